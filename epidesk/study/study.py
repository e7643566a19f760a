"""The document: a study and its scenarios, as immutable values. `edit` makes changed copies."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

from epidesk.core.figure import PALETTE
from epidesk.core.frozen import FrozenMap
from epidesk.core.series import Series
from epidesk.engine.model import Model
from epidesk.engine.quantities import Item
from epidesk.study.analysis_settings import AnalysisSettings
from epidesk.study.registry import get_model
from epidesk.study.step import Step

if TYPE_CHECKING:
    from epidesk.engine.fitting.record import Fitting


@dataclass(frozen=True)
class Intervention:
    """A change to a group of day-by-day inputs. `kind` is one that the model declares."""

    kind: str
    start: date
    days: int | None
    """None lasts until the end."""
    amount: float
    ramp_in: int = 0
    """It reaches full strength on this day, counting its start as day 1."""
    ramp_out: int = 0
    """It fades over this many of its last days."""


@dataclass(frozen=True)
class Scenario:
    name: str
    colour: str = PALETTE[0]
    visible: bool = True
    values: FrozenMap[float] = field(default_factory=FrozenMap)
    """Parameters in which it differs from the study."""
    typed: FrozenMap[Series] = field(default_factory=FrozenMap)
    """Days on which a typed value replaces the base of an input. Other days are NaN."""
    interventions: tuple[Intervention, ...] = ()


@dataclass(frozen=True)
class Source:
    """Where some of the study's numbers come from."""

    subject: str
    credit: str
    estimated: bool = False
    repairs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Study:
    model_key: str
    title: str
    scenarios: tuple[Scenario, ...]
    """At least one, with different names."""
    baseline: int = 0
    active: int = field(default=0, compare=False)
    """The scenario being edited. Choosing another is not an edit, so it does not count in equality."""
    items: tuple[Item, ...] = ()
    defaults: FrozenMap[float] = field(default_factory=FrozenMap)
    """Starting values from the example or the user's data. A reset goes back to these."""
    values: FrozenMap[float] = field(default_factory=FrozenMap)
    """Parameters that the user changed for every scenario."""
    data: FrozenMap[Series] = field(default_factory=FrozenMap)
    """Observed series, cleaned, under the names in `models.parts.observed`."""
    raw: FrozenMap[Series] = field(default_factory=FrozenMap)
    """The same series before cleaning, where that differs."""
    sources: tuple[Source, ...] = ()
    analysis: AnalysisSettings = field(default_factory=AnalysisSettings)
    story: tuple[Step, ...] = ()
    pinned: tuple[str, ...] = ()
    """The knobs that presentation mode shows (see `knobs`)."""
    definition: Hashable = None
    """What its model is built from, where the user supplies that. An immutable value, whose type the model fixes."""
    fitting: "Fitting | None" = None
    """The counts that it is fitted to, and how."""

    @property
    def model(self) -> Model:
        return get_model(self.model_key, self.items, self.definition)

    @property
    def scenario(self) -> Scenario:
        return self.scenarios[self.active]

    def resolved(self, scenario: Scenario) -> dict[str, float]:
        """Every parameter's value in a scenario."""
        values = dict(self.model.defaults)
        for layer in (self.defaults, self.values, scenario.values):
            values.update(layer.items())
        return values
