"""Reading a formula in XMILE's spelling."""

import math
from collections.abc import Callable
from functools import lru_cache

from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.engine.flows.formulas.functions import FUNCTIONS, MANY
from epidesk.engine.flows.formulas.tree import Call, FormulaError, Node, Span, references, walk

LONGEST = 4000
"""Characters in a formula."""


def plain_number(text: str, span: Span) -> float:
    value = float(text.removesuffix("%"))
    if not math.isfinite(value):
        raise FormulaError(tr("“{text}” is not a number.").format(text=text[:40]), span)
    return float(f"{value / 100:.15g}") if text.endswith("%") else value


def read(text: str, separator: str = ",", number: Callable[[str, Span], float] = plain_number) -> Node:
    if len(text) > LONGEST:
        message = tr("The formula is longer than {most} characters. Move part of it to an auxiliary.")
        raise FormulaError(message.format(most=format_number(LONGEST)), (LONGEST, len(text)))
    if not text.strip():
        raise FormulaError(tr("There is no formula yet."))
    from epidesk.engine.flows.formulas import grammar

    return grammar.read(text, separator, number)


def check_arguments(tree: Node) -> Node:
    for node in walk(tree):
        if isinstance(node, Call) and node.function in FUNCTIONS:
            fewest, most, _ = FUNCTIONS[node.function]
            if not fewest <= len(node.arguments) <= most:
                wanted = str(fewest) if fewest == most else f"{fewest}+" if most == MANY else f"{fewest}–{most}"
                message = tr("{function} has the wrong number of values: it takes {wanted}, and has {given}.")
                raise FormulaError(
                    message.format(function=node.function, wanted=wanted, given=len(node.arguments)), node.span
                )
    return tree


@lru_cache(maxsize=4096)
def parse(formula: str) -> Node:
    """Raises `FormulaError`. Names are not looked up."""
    return check_arguments(read(formula))


def is_readable(formula: str) -> bool:
    try:
        parse(formula)
    except FormulaError:
        return False
    return True


def names_in(formula: str) -> list[str]:
    """The variables and tables as it spells them, each once. There are none in one that cannot be read."""
    return list(dict.fromkeys(each.name for each in references(parse(formula)))) if is_readable(formula) else []
