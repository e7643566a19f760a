"""A stock-and-flow model as plain data. The running code, the diagram, Excel's formulas and XMILE all render it.

A structure may be half built: nothing is checked here. Formulas are text in XMILE's spelling.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, fields, replace
from datetime import date
from enum import Enum
from functools import cached_property

from epidesk.core.units import Unit
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.formulas.parser import names_in
from epidesk.engine.flows.formulas.printing import renamed, shown
from epidesk.engine.flows.formulas.typed import from_typed

MODEL_KEY = "custom"
"""The `Study.model_key` of a study whose `definition` is a structure."""
UNBOUNDED = 1e15
Point = tuple[float, float]


@dataclass(frozen=True)
class Variable:
    name: str
    """What formulas call it: any text, compared by `key`."""
    _: KW_ONLY
    label: str = ""
    """What users see instead of the name, already translated. It lets scripts use one name in every language."""
    note: str = ""
    units: str = ""
    """Free text, never checked."""
    position: Point | None = None
    """Its centre in the diagram, in XMILE's pixels, with y downwards. None is placed automatically."""
    charted: bool = False
    """It has a chart of its own."""

    @property
    def key(self) -> str:
        return key(self.name)

    @property
    def title(self) -> str:
        return self.label or self.name

    @property
    def reads(self) -> list[str]:
        """The names in its formula, if it has one that can be read."""
        return names_in(getattr(self, "formula", ""))


@dataclass(frozen=True)
class Stock(Variable):
    formula: str = "0"
    """Its value at the start."""
    _: KW_ONLY
    non_negative: bool = False
    """Its outflows are cut to what it holds."""
    priority: tuple[str, ...] = ()
    """The outflows that are served first when it runs out. The others follow in the structure's order."""
    counter: bool = False
    """It is a running total, and holds no people."""


@dataclass(frozen=True)
class Curve:
    """A graphical function: straight between its points, and flat outside them."""

    x: tuple[float, ...]
    y: tuple[float, ...]
    stepwise: bool = False
    """Each value holds until the next point."""
    extrapolates: bool = False
    """The first and last lines carry on outside the points."""


@dataclass(frozen=True)
class Flow(Variable):
    formula: str = ""
    """The amount that moves in one unit of time."""
    source: str = ""
    """A stock's name. Empty is outside the model."""
    target: str = ""
    _: KW_ONLY
    other_sources: tuple[str, ...] = ()
    other_targets: tuple[str, ...] = ()
    """Further stocks that gain the whole flow, such as running totals."""
    non_negative: bool = False
    curve: Curve | None = None
    kind: str = ""
    """The kind of arrow that wrote its formula, for the editor. It has no effect on a run."""

    @property
    def sources(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.source, *self.other_sources)))

    @property
    def targets(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.target, *self.other_targets)))


@dataclass(frozen=True)
class Auxiliary(Variable):
    formula: str = ""
    _: KW_ONLY
    curve: Curve | None = None
    """Its value is this function of the formula. A day-by-day input is a stepwise curve of `TIME`."""


@dataclass(frozen=True)
class Constant(Variable):
    """A parameter: a number with a slider, which scenarios and interventions can change."""

    value: float = 0.0
    minimum: float = -UNBOUNDED
    maximum: float = UNBOUNDED
    _: KW_ONLY
    unit: Unit = Unit.NUMBER
    slider: tuple[float, float] | None = None
    """None picks ends around the value."""
    spread: tuple[float, float] | None = None
    """Its default range in an uncertainty analysis, as multiples of its value."""
    shared: bool = False
    """An edit applies to every scenario."""


@dataclass(frozen=True)
class Lookup(Variable):
    """A curve that formulas call by name."""

    curve: Curve = Curve((0.0, 1.0), (0.0, 1.0))


class Method(Enum):
    AUTOMATIC = "automatic"
    """Steps are chosen to hold the error."""
    EULER = "euler"
    RK4 = "rk4"


@dataclass(frozen=True)
class Clock:
    start: float = 0.0
    stop: float = 365.0
    step: float = 1.0
    """XMILE's DT. Results are given at each step. The automatic method takes its own steps between them."""
    method: Method = Method.AUTOMATIC
    unit: str = ""
    """The unit of time, as free text. Empty is days."""
    first_day: date | None = None
    """The date at `start`, for a model in whole days that has a calendar."""


@dataclass(frozen=True)
class Structure:
    stocks: tuple[Stock, ...] = ()
    flows: tuple[Flow, ...] = ()
    auxiliaries: tuple[Auxiliary, ...] = ()
    parameters: tuple[Constant, ...] = ()
    lookups: tuple[Lookup, ...] = ()
    clock: Clock = Clock()
    notes: tuple[str, ...] = ()
    """What a reader of its results should know, a sentence each."""

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(getattr(self, each.name) for each in fields(self)))

    def __iter__(self) -> Iterator[Variable]:
        return iter((*self.stocks, *self.flows, *self.auxiliaries, *self.parameters, *self.lookups))

    def holding(self, variables: Iterable[Variable]) -> "Structure":
        """With these variables in place of its own, each among its kind and in the order given."""
        found = list(variables)
        return replace(
            self,
            stocks=tuple(each for each in found if isinstance(each, Stock)),
            flows=tuple(each for each in found if isinstance(each, Flow)),
            auxiliaries=tuple(each for each in found if isinstance(each, Auxiliary)),
            parameters=tuple(each for each in found if isinstance(each, Constant)),
            lookups=tuple(each for each in found if isinstance(each, Lookup)),
        )

    @cached_property
    def by_key(self) -> dict[str, Variable]:
        return {each.key: each for each in self}

    def find(self, name: str) -> Variable | None:
        return self.by_key.get(key(name))

    @cached_property
    def _ends(self) -> dict[str, tuple[list[Flow], list[Flow]]]:
        ends: dict[str, tuple[list[Flow], list[Flow]]] = defaultdict(lambda: ([], []))
        for flow in self.flows:
            for side, names in enumerate((flow.targets, flow.sources)):
                for name in names:
                    ends[key(name)][side].append(flow)
        return dict(ends)

    def ends(self, stock: Stock) -> tuple[list[Flow], list[Flow]]:
        """A stock's inflows, and its outflows in the order in which they are served."""
        rank = {key(name): place for place, name in enumerate(stock.priority)}
        inflows, outflows = self._ends.get(stock.key, ([], []))
        return list(inflows), sorted(outflows, key=lambda flow: rank.get(flow.key, len(rank)))

    def shown(self, formula: str) -> str:
        """A formula as users see it: with labels, and spelled as their language's Excel would."""
        return shown(formula, {each.key: each.title for each in self})

    def from_typed(self, text: str) -> str:
        """The formula to keep for what a user typed. Raises `FormulaError`."""
        return from_typed(text, {each.title: each.name for each in self} | {each.name: each.name for each in self})

    def renamed(self, old: str, new: str) -> "Structure":
        """With a variable renamed in every formula and arrow. It loses its label."""

        def name(text: str) -> str:
            return new if text and key(text) == key(old) else text

        def changed(each: Variable) -> Variable:
            changes: dict[str, object] = {"name": new, "label": ""} if each.key == key(old) else {}
            if isinstance(each, Stock | Flow | Auxiliary):
                changes["formula"] = renamed(each.formula, old, new)
            if isinstance(each, Stock):
                changes["priority"] = tuple(map(name, each.priority))
            if isinstance(each, Flow):
                changes |= {end: name(getattr(each, end)) for end in ("source", "target")}
                changes |= {ends: tuple(map(name, getattr(each, ends))) for ends in ("other_sources", "other_targets")}
            return replace(each, **changes)  # type: ignore[arg-type]

        return self.holding(map(changed, self))
