"""The order in which variables can be worked out, at the start and during a run."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from epidesk.core.i18n import language, tr
from epidesk.core.text import abridged
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.formulas.parser import parse
from epidesk.engine.flows.formulas.tree import Call, FormulaError, Name, Node, children
from epidesk.engine.flows.problems import ModelError, Problem, faults, problem_in, too_large
from epidesk.engine.flows.structure import Auxiliary, Flow, Stock, Structure


def read_first(call: Call, starting: bool) -> tuple[Node, ...]:
    """The values that a call needs before it can give its own. A delay's input can wait, which lets it close a loop."""
    function, values = call.function, call.arguments
    if function.startswith(("DELAY", "SMTH")):
        if starting:
            return (values[-1] if len(values) == 3 + function.endswith("N") else values[0],)
        return values[1:2] if function.startswith("DELAY") else ()
    return () if function == "INIT" and not starting else values


def _names(node: Node, starting: bool) -> Iterator[str]:
    if isinstance(node, Name):
        yield key(node.name)
    for each in read_first(node, starting) if isinstance(node, Call) else children(node):
        yield from _names(each, starting)


def in_order(structure: Structure, starting: bool) -> list[Stock | Flow | Auxiliary]:
    """Raises `ModelError` for a circular definition. Formulas that cannot be read are left out."""
    variables: list[Stock | Flow | Auxiliary] = [*structure.flows, *structure.auxiliaries]
    known, uses = {each.key: each for each in (*(structure.stocks if starting else ()), *variables)}, {}
    for name, variable in known.items():
        try:
            uses[name] = [each for each in _names(parse(variable.formula), starting) if each in known]
        except FormulaError:
            continue
    try:
        return [known[name] for name in TopologicalSorter(uses).static_order()]
    except CycleError as error:
        circle = [known[name] for name in reversed(error.args[1])]
        message = (
            tr("Its starting value depends on itself: {circle}. Give one of these a starting number.")
            if starting
            else tr("Its definition is circular: {circle}. A loop must pass through a box.")
        )
        path = abridged([each.title for each in circle], 12, " → ")
        raise ModelError(problem_in(circle[0], message.format(circle=path))) from None


def problems(structure: Structure) -> list[Problem]:
    """All that can be found wrong without running it."""
    found = list(faults(structure, language()))
    try:
        for starting in () if too_large(structure) else (False, True):
            in_order(structure, starting)
    except ModelError as error:
        found.append(error.problem)
    return found
