"""What matters most: a headline figure at both ends of each knob's range, one knob at a time."""

import math
from dataclasses import dataclass, field

import numpy as np

from epidesk.analysis.batches import headline_values
from epidesk.analysis.cautions import Cautions, further_warnings
from epidesk.analysis.ranges import (
    check_dynamic,
    checked_range,
    chosen_headline,
    owner,
    range_about,
    uncertain_ranges,
    values_for,
    variable_knobs,
)
from epidesk.analysis.sampling import fitted_draws
from epidesk.core.figure import PALETTE, Axis, Bar, Figure, Quantity, Rule, Table
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.series import Array
from epidesk.engine.declaration import Headline
from epidesk.engine.parameter import Parameter
from epidesk.study.knobs import find_knob, knob_value
from epidesk.study.running import run_scenario
from epidesk.study.study import Study

_MOST_BARS = 12


@dataclass(frozen=True)
class Swing:
    knob: Parameter
    low: float
    high: float
    at_low: float
    """The headline figure with the knob at `low`. NaN if that is impossible."""
    at_high: float


@dataclass(frozen=True)
class Tornado:
    scenario: str
    headline: Headline
    present: float
    swings: tuple[Swing, ...]
    """The widest first."""
    cautions: Cautions = field(default_factory=Cautions)
    """Of the ranges' ends."""

    def width(self, swing: Swing) -> float:
        """Zero for what is only rounding."""
        values = [each for each in (self.present, swing.at_low, swing.at_high) if math.isfinite(each)]
        return max(values) - min(values) if values and not math.isclose(max(values), min(values)) else 0.0

    def _note(self) -> str:
        sentences = [
            tr("From {value} in “{name}”.").format(value=Quantity(self.present, self.headline.unit), name=self.scenario)
        ]
        if not self.swings:
            sentences.append(tr("No input has a range. Give at least one a range under Analysis."))
        if idle := sum(not self.width(each) for each in self.swings):
            sentences.append(tr("Inputs with no effect here: {count}.").format(count=idle))
        if names := [each.knob.title for each in self.swings if math.isnan(each.at_low + each.at_high)]:
            sentences.append(tr("No result at one end: {names}.").format(names=", ".join(names)))
        return self.cautions.added_to(*sentences)

    def _title(self) -> str:
        return tr("What moves “{name}” most").format(name=self.headline.title)

    def figure(self) -> Figure:
        bars: list[Bar] = []
        for each in [each for each in self.swings if self.width(each)][:_MOST_BARS]:
            label = tr("{name}: {low} to {high}").format(
                name=each.knob.title, low=each.knob.format(each.low), high=each.knob.format(each.high)
            )
            pair = (
                Bar(label, self.present, each.at_low, PALETTE[0], legend=tr("Input at its low end")),
                Bar(label, self.present, each.at_high, PALETTE[4], legend=tr("Input at its high end")),
            )
            same_side = (each.at_low - self.present) * (each.at_high - self.present) > 0
            bars += sorted(pair, key=lambda bar: -abs(bar.end - bar.start)) if same_side else pair
        return Figure(
            "tornado",
            self._title(),
            Axis(self.headline.title, self.headline.unit),
            Axis(""),
            bars=tuple(bars),
            rules=(Rule("", self.present, vertical=True),),
            note=self._note(),
        )

    def table(self) -> Table:
        unit = self.headline.unit
        rows: tuple[tuple[str | Quantity, ...], ...] = tuple(
            (
                each.knob.title,
                *(Quantity(end, each.knob.unit) for end in (each.low, each.high)),
                *(Quantity(value, unit) for value in (each.at_low, each.at_high)),
            )
            for each in self.swings
        )
        columns = (tr("Input"), tr("Low"), tr("High"), tr("Result at low"), tr("Result at high"))
        return Table(self._title(), columns, rows, self._note())


def _ends(study: Study) -> dict[str, Array]:
    """The uncertainty ranges, the fitted values' intervals, and a range about each of the scenario's other knobs."""
    scenario, ends = study.scenario, {}
    for each in uncertain_ranges(study):
        _, span = checked_range(study, owner(study, each.knob) or scenario, each)
        if (values := values_for(study, scenario, span.knob, np.array([span.low, span.high]))) is not None:
            ends[span.knob] = values
    for name, drawn in fitted_draws(study, scenario).items():
        ends.setdefault(name, np.percentile(drawn, (2.5, 97.5)))
    for name, knob in variable_knobs(study, scenario).items():
        if not knob.shared and name not in ends and not name.endswith((".ramp_in", ".ramp_out")):
            span = range_about(knob, knob_value(study, scenario, name))
            ends[name] = np.array([span.low, span.high])
    return ends


def tornado(study: Study, progress: Progress = no_progress) -> Tornado:
    """For the active scenario and the chosen headline figure."""
    check_dynamic(study)
    scenario, headline, ends = study.scenario, chosen_headline(study), _ends(study)
    present, swings = run_scenario(study, scenario, progress).headline(headline.name), []
    for done, (name, values) in enumerate(ends.items()):
        progress(done / len(ends))
        results = headline_values(study, scenario, headline.name, {name: values})
        swings.append(Swing(find_knob(study, scenario, name), *values.tolist(), *results.tolist()))
    unsorted = Tornado(scenario.name, headline, present, ())
    tried = ({each.knob.name: end} for each in swings if unsorted.width(each) for end in (each.low, each.high))
    cautions = Cautions.of(study, headline, further_warnings(study, scenario, tried))
    return Tornado(scenario.name, headline, present, tuple(sorted(swings, key=unsorted.width, reverse=True)), cautions)
