"""Writing a tree as text, and renaming within a formula."""

from collections.abc import Callable, Mapping

from epidesk.core.i18n import PORTUGUESE, language
from epidesk.engine.flows.formulas.functions import FUNCTIONS, aliased
from epidesk.engine.flows.formulas.names import key, words_in, written
from epidesk.engine.flows.formulas.parser import parse
from epidesk.engine.flows.formulas.tree import NEGATE, Apply, Call, FormulaError, Literal, Name, Node, references

_LEVELS = (("OR",), ("AND",), ("=", "<>"), ("<", "<=", ">", ">="), ("+", "-"), ("*", "/", "MOD"), (NEGATE,), ("^",))
_BINDING = {operator: level for level, operators in enumerate(_LEVELS, 1) for operator in operators}
_UNARY, _ATOM = _BINDING[NEGATE], len(_LEVELS) + 1


def number_text(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def to_text(tree: Node, *, portuguese: bool = False, spell: Callable[[str], str] = written) -> str:
    """In XMILE's spelling, or in that of Excel in Portuguese, with no more brackets than it needs."""

    def within(node: Node, level: int) -> str:
        text, binding = write(node)
        return text if binding >= level else f"({text})"

    def call(name: str, arguments: tuple[Node, ...]) -> tuple[str, int]:
        return f"{name}({('; ' if portuguese else ', ').join(within(each, 0) for each in arguments)})", _ATOM

    def write(node: Node) -> tuple[str, int]:
        match node:
            case Literal(value):
                text = number_text(value)
                return text.replace(".", ",") if portuguese else text, _UNARY if value < 0 else _ATOM
            case Name(name):
                return spell(name), _ATOM
            case Apply(name, arguments):
                return call(spell(name), arguments)
            case Call(function, (only,)) if function == NEGATE:  # Excel would read -a^b as (-a)^b
                return f"-{within(only, _ATOM if portuguese else _UNARY)}", _UNARY
            case Call("^", (base, power)):
                return f"{within(base, _ATOM)}^{within(power, _ATOM)}", _BINDING["^"]
            case Call("IF", (test, yes, no)) if not portuguese:
                return f"IF {within(test, 1)} THEN {within(yes, 1)} ELSE {within(no, 0)}", 0
            case Call(function, (first, *rest)) if function in _BINDING and not (portuguese and function.isalpha()):
                level = _BINDING[function]
                return f" {function} ".join((within(first, level), *(within(each, level + 1) for each in rest))), level
            case _:
                name = (portuguese and FUNCTIONS[node.function].portuguese) or node.function
                text, binding = call(name, node.arguments) if node.arguments else (name, _ATOM)
                return text, _UNARY if name == "NOT" else binding

    return write(tree)[0]


def shown(formula: str, titles: Mapping[str, str]) -> str:
    """For the interface language, with the `titles` of variables by key. One that cannot be read stays as it is."""
    try:
        tree = parse(formula)
    except FormulaError:
        return formula

    def spell(name: str) -> str:
        text = written(titles.get(key(name), name))
        return f'"{text}"' if aliased(text) == "TIME" else text

    return to_text(tree, portuguese=language() == PORTUGUESE, spell=spell)


def renamed(formula: str, old: str, new: str) -> str:
    """The rest of the text stays as it was, even in a formula that cannot be read yet."""
    try:
        found = [(each.name, each.span) for each in references(parse(formula))]
    except FormulaError:
        found = words_in(formula)
    for start, end in sorted((span for name, span in found if key(name) == key(old)), reverse=True):
        formula = formula[:start] + written(new) + formula[end:]
    return formula
