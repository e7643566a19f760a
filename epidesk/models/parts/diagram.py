"""The diagram of any model that is written as stocks and flows."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import zip_longest

from epidesk.core.i18n import N_, Verbatim
from epidesk.core.series import Array
from epidesk.engine.declaration import Declaration
from epidesk.engine.diagram import Arrow, Box, Diagram
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.structure import Auxiliary, Flow, Structure, Variable
from epidesk.engine.flows.times import in_days
from epidesk.engine.run import Run
from epidesk.models.parts.outbreak import colour

DIAGRAM = "diagram"
Reader = Callable[[str, Run], Array]


def _output(name: str, run: Run) -> Array:
    return run[name]


def _reads(structure: Structure, flow: Flow, boxes: set[str]) -> tuple[str, ...]:
    """The boxes in its formula or, if it names none but its own, those in the auxiliaries that it names."""
    own, seen = {key(flow.source), key(flow.target)}, set[str]()
    readers: list[Variable] = [flow]
    while readers:
        names = [
            name for name in dict.fromkeys(key(name) for each in readers for name in each.reads) if name not in seen
        ]
        if found := tuple(name for name in names if name in boxes - own):
            return found
        seen.update(names)
        readers = [each for each in map(structure.find, names) if isinstance(each, Auxiliary)]
    return ()


def _arrows(structure: Structure, flow: Flow, boxes: set[str], read: Reader) -> Iterator[Arrow]:
    """A flow that fills or drains several boxes has an arrow for each, named by its key and a number."""
    ends = ([name for name in map(key, names) if name in boxes] for names in (flow.sources, flow.targets))
    for number, (source, target) in enumerate(zip_longest(*ends, fillvalue="")):
        name, reads = (f"{flow.key} {number}", ()) if number else (flow.key, _reads(structure, flow, boxes))
        yield Arrow(name, Verbatim(flow.title), source, target, value=partial(read, flow.key), reads=reads)


def _one(unit: str) -> str:
    """A file names its unit of time in the plural as often as not."""
    word = unit.strip().lower()
    word = "mês" if word == "meses" else word.removesuffix("s") if len(word) > 3 else word
    return word if word in (N_("hour"), N_("week"), N_("month"), N_("year")) else Verbatim(word)


def declare(structure: Structure, *, read: Reader = _output, scale: str = "") -> Declaration:
    """`read` gives a stock's or a flow's daily values from its key. Running totals of other arrows are left out."""
    joined = {key(end) for flow in structure.flows for end in (flow.source, flow.target)}
    stocks = [each for each in structure.stocks if not each.counter or each.key in joined]
    boxes = tuple(
        Box(
            each.key,
            Verbatim(each.title),
            value=partial(read, each.key),
            colour=colour(each.key),
            position=each.position,
        )
        for each in stocks
    )
    arrows = (arrow for flow in structure.flows for arrow in _arrows(structure, flow, {b.name for b in boxes}, read))
    per = N_("day") if in_days(structure.clock) else _one(structure.clock.unit)
    return Declaration(diagrams=(Diagram(DIAGRAM, N_("Diagram"), boxes, tuple(arrows), scale=scale, per=per),))
