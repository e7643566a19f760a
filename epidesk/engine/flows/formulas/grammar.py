"""The grammar, with XMILE's precedence. Importing this loads lark, so `parser` does so only when it must."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from epidesk.core.i18n import tr
from epidesk.engine.flows.formulas.functions import FUNCTIONS
from epidesk.engine.flows.formulas.names import KEYWORDS, QUOTED, WORD, unquoted
from epidesk.engine.flows.formulas.tree import NEGATE, Apply, Call, FormulaError, Literal, Name, Node, Span

DEEPEST = 100
_RULES = r"""
?start: either
?either: both | either OR both -> infix
?both: equality | both AND equality -> infix
?equality: order | equality EQUALITY order -> infix
?order: sum | order ORDER sum -> infix
?sum: product | sum SIGN product -> infix
?product: unary | product (FACTOR | MOD) unary -> infix
?unary: power | (SIGN | NOT) unary -> prefix | IF either THEN either ELSE either -> choice
?power: atom | atom POWER unary -> infix
?atom: NUMBER -> number
    | name
    | "(" either ")"
    | name "(" (either (_SEPARATOR either)*)? ")" -> call
    | (IF | AND | OR | MOD) "(" either (_SEPARATOR either)+ ")" -> call
name: (WORD (WORD | NUMBER)* | QUOTED) SUBSCRIPT?
EQUALITY.2: "=" | "<>"
ORDER: "<=" | ">=" | "<" | ">"
SIGN: "+" | "-" | "−"
FACTOR: "*" | "/" | "×" | "÷"
POWER: "^"
SUBSCRIPT: /\[[^\[\]]*\]/
%ignore /\s+/
%ignore /\{[^{}]*\}/
"""
_NUMBERS = {",": r"(\d+\.?\d*|\.\d+)", ";": r"(\d+([.,]\d+)*|[.,]\d+)"}
_SIGNS = {"−": "-", "×": "*", "÷": "/"}


@cache
def _parser(separator: str) -> Lark:
    terminals = (
        *(rf"{word}.2: /{word}(?![\w$])/i" for word in KEYWORDS),
        f"WORD: /{WORD}/",
        f"QUOTED: /{QUOTED}/",
        f"NUMBER: /{_NUMBERS[separator]}([eE][+-]?\\d+)?%?/",
        f'_SEPARATOR: "{separator}"',
    )
    return Lark(_RULES + "\n".join(terminals), parser="lalr", lexer="basic")


def _span(first: Token, last: Token | None = None) -> Span:
    return first.start_pos or 0, (last or first).end_pos or 0


def _name(parts: list[Token]) -> Name:
    subscript = parts[-1] if parts[-1].type == "SUBSCRIPT" else ""
    words = parts[:-1] if subscript else parts
    return Name(unquoted(" ".join(words)) + subscript, _span(parts[0], parts[-1]))


def _function(parts: list[Token]) -> str:
    """The function that a name is, if any. One in quotes never is."""
    word = parts[0].upper().replace("IF_THEN_ELSE", "IF") if len(parts) == 1 else ""
    return word if word in FUNCTIONS or word == "LOOKUP" else ""


def _call(parts: list[Token], arguments: tuple[Node, ...]) -> Node:
    name, function = _name(parts), _function(parts)
    if function == "LOOKUP" and arguments and isinstance(curve := arguments[0], Name):
        return Apply(curve.name, arguments[1:], curve.span)
    return Call(function, arguments, name.span) if function in FUNCTIONS else Apply(name.name, arguments, name.span)


def _node(tree: Tree[Token], number: Callable[[str, Span], float], depth: int) -> Node:
    if depth > DEEPEST:
        raise FormulaError(
            tr("The formula is more than {most} operations deep. Move part of it to an auxiliary.").format(most=DEEPEST)
        )
    below = partial(_node, number=number, depth=depth + 1)
    parts: list[Any] = tree.children
    match tree.data:
        case "number":
            return Literal(number(parts[0], _span(parts[0])))
        case "name":
            function = _function(parts)
            return _call(parts, ()) if function in FUNCTIONS and not FUNCTIONS[function].most else _name(parts)
        case "infix":
            return Call(_SIGNS.get(parts[1], parts[1].upper()), (below(parts[0]), below(parts[2])), _span(parts[1]))
        case "prefix":
            function = "NOT" if parts[0].type == "NOT" else NEGATE
            return below(parts[1]) if parts[0] == "+" else Call(function, (below(parts[1]),), _span(parts[0]))
        case "choice":
            return Call("IF", tuple(map(below, parts[1::2])), _span(parts[0]))
        case _:
            name: list[Any] = parts[0].children if isinstance(parts[0], Tree) else parts[:1]
            return _call(name, tuple(map(below, parts[1:])))


def read(text: str, separator: str, number: Callable[[str, Span], float]) -> Node:
    try:
        return _node(_parser(separator).parse(text), number, 1)
    except UnexpectedInput as error:
        if isinstance(error, UnexpectedToken) and error.token.type != "$END":
            span = _span(error.token)
        elif isinstance(error, UnexpectedCharacters):
            span = error.pos_in_stream or 0, (error.pos_in_stream or 0) + 1
        else:
            unclosed = text.count("(") > text.count(")")
            message = tr("A closing bracket is missing.") if unclosed else tr("The formula stops before its end.")
            raise FormulaError(message, (len(text), len(text))) from None
        message = tr("“{text}” was not expected at character {place}.")
        raise FormulaError(message.format(text=text[span[0] : span[1]][:40], place=span[0] + 1), span) from None
