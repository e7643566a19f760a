"""What a structure still lacks, or has wrong, with the place to point at."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from itertools import pairwise

from epidesk.core.errors import ImpossibleSetting
from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.core.series import MAX_DAYS
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.formulas.parser import parse
from epidesk.engine.flows.formulas.tree import Apply, FormulaError, Span, references
from epidesk.engine.flows.structure import Auxiliary, Clock, Constant, Flow, Lookup, Stock, Structure, Variable

MOST_STOCKS, MOST_VARIABLES, MOST_TEXT, LONGEST_NAME, MOST_STEPS = 300, 2000, 100_000, 500, 200_000
_MOST_SUGGESTIONS = 20


@dataclass(frozen=True)
class Problem:
    name: str
    """The variable at fault. Empty is the model as a whole."""
    message: str
    span: Span = (0, 0)
    """The stretch of its formula, as it is kept."""


class ModelError(ImpossibleSetting):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.message)
        self.problem = problem


def problem_in(variable: Variable, message: str, span: Span = (0, 0)) -> Problem:
    return Problem(variable.name, f"“{variable.title[:80]}”: {message}", span)


def too_large(structure: Structure) -> Problem | None:
    text = sum(len(each.formula) for each in structure if isinstance(each, Stock | Flow | Auxiliary))
    if len(structure.stocks) <= MOST_STOCKS and sum(1 for _ in structure) <= MOST_VARIABLES and text <= MOST_TEXT:
        return None
    return Problem("", size_limits())


def size_limits() -> str:
    message = tr("A model can have {stocks} boxes, {variables} variables and {text} characters of formulas at most.")
    stocks, variables, characters = map(format_number, (MOST_STOCKS, MOST_VARIABLES, MOST_TEXT))
    return message.format(stocks=stocks, variables=variables, text=characters)


def table_limits() -> str:
    message = tr("A table needs from 1 to {most} pairs of numbers, in rising order of the first.")
    return message.format(most=format_number(MAX_DAYS))


def clock_problem(clock: Clock) -> Problem | None:
    length = clock.stop - clock.start
    if not (0 < clock.step <= length * (1 + 1e-9) and max(abs(clock.start), abs(clock.stop)) < 1e9):
        return Problem("", tr("The run must stop after it starts, and its step must be above zero and fit in it."))
    if length / clock.step > MOST_STEPS:
        message = tr("A run can have {most} steps at most. Shorten it, or lengthen its step.")
        return Problem("", message.format(most=format_number(MOST_STEPS)))
    return None


def _in_formula(structure: Structure, variable: Stock | Flow | Auxiliary, suggest: bool) -> Iterator[Problem]:
    try:
        tree = parse(variable.formula)
    except FormulaError as error:
        yield problem_in(variable, str(error), error.span)
        return
    for each in {(type(each), key(each.name)): each for each in references(tree)}.values():
        found = structure.find(each.name)
        if isinstance(each, Apply):
            if len(each.arguments) == 1 and getattr(found, "curve", None):
                continue
            message = tr("EpiDesk has no function called “{name}”.")
        elif isinstance(found, Lookup):
            message = tr("“{name}” is a table. Give it a value in brackets.")
        elif found is None:
            message = tr("Nothing in the model is called “{name}”.")
        else:
            continue
        message = message.format(name=each.name[:80])
        if found is None and suggest:
            titles = {key(other.title): other.title for other in structure if other is not variable}
            suggest = False
            for nearest in get_close_matches(key(each.name), titles, n=1):
                message += " " + tr("Did you mean “{name}”?").format(name=titles[nearest])
        yield problem_in(variable, message, each.span)


def _in_settings(structure: Structure, variable: Variable) -> Iterator[str]:
    if not 0 < len(variable.key) <= LONGEST_NAME:
        yield tr("A name needs from 1 to {most} characters.").format(most=LONGEST_NAME)
    if isinstance(variable, Flow):
        for end in (*variable.sources, *variable.targets):
            if not isinstance(structure.find(end), Stock):
                yield tr("There is no box called “{name}”.").format(name=end)
    if isinstance(variable, Constant) and not (
        math.isfinite(variable.value) and variable.minimum <= variable.value <= variable.maximum
    ):
        yield tr("Its value is outside its own limits.")
    if (curve := getattr(variable, "curve", None)) and not (
        0 < len(curve.x) == len(curve.y) <= MAX_DAYS
        and all(map(math.isfinite, (*curve.x, *curve.y)))
        and all(before <= after for before, after in pairwise(curve.x))
    ):
        yield table_limits()


@lru_cache(maxsize=16)
def faults(structure: Structure, language: str) -> tuple[Problem, ...]:
    """Those that each variable shows alone. `solving.order.problems` adds circular definitions."""
    if large := too_large(structure):
        return (large,)
    found = list(filter(None, [clock_problem(structure.clock)]))
    if not (structure.stocks or structure.flows or structure.auxiliaries):
        found.append(Problem("", tr("The model is empty. Add a box to begin.")))
    counts = Counter(each.key for each in structure)
    for variable in structure:
        if counts.pop(variable.key, 1) > 1:
            found.append(problem_in(variable, tr("Two variables have this name. Rename one of them.")))
        found += (problem_in(variable, message) for message in _in_settings(structure, variable))
        if isinstance(variable, Stock | Flow | Auxiliary):
            found += _in_formula(structure, variable, len(found) < _MOST_SUGGESTIONS)
    return tuple(found)
