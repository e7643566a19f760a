"""A headline figure over two knobs at once."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from epidesk.analysis.batches import headline_values, why_impossible
from epidesk.analysis.cautions import Cautions, further_warnings
from epidesk.analysis.ranges import (
    as_new_scenario,
    can_vary,
    check_dynamic,
    checked_range,
    chosen_headline,
    describe_added,
    describe_values,
    evenly_spaced,
    first_range,
    variable_knobs,
    with_every_intervention,
    with_interventions,
)
from epidesk.core.errors import EpiDeskError, ImpossibleSetting
from epidesk.core.figure import Axis, Figure, Grid
from epidesk.core.formats import format_value
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.units import Unit
from epidesk.engine.declaration import Headline
from epidesk.engine.parameter import Parameter
from epidesk.study.analysis_settings import Range
from epidesk.study.knobs import knob_value
from epidesk.study.study import Scenario, Study

_CELLS = 41
_CELLS_WITH_FIT = 6


@dataclass(frozen=True, eq=False)
class HeatMap:
    scenario: Scenario
    """What each cell varies, with any intervention that was added for the map."""
    headline: Headline
    x: Parameter
    y: Parameter
    grid: Grid
    note: str
    cautions: Cautions
    """Of the corners and of the lowest cell."""

    def _title(self) -> str:
        return tr("{result}, by “{x}” and “{y}”").format(result=self.grid.label, x=self.x.title, y=self.y.title)

    def lowest(self) -> tuple[float, float] | None:
        """The x and y of the cell with the lowest result."""
        cell = self.grid.marked
        return cell and (float(self.grid.x[cell[1]]), float(self.grid.y[cell[0]]))

    def describe_lowest(self) -> str:
        if not (cell := self.lowest()):
            return ""
        return tr("The ring marks the lowest: {value}, with {settings}.").format(
            value=format_value(float(np.nanmin(self.grid.values)), self.grid.unit),
            settings=describe_values(dict(zip((self.x, self.y), cell, strict=True))),
        )

    def _describe_present(self) -> str:
        if not self.grid.present:
            return ""
        settings = describe_values(dict(zip((self.x, self.y), self.grid.present, strict=True)))
        if self.grid.contains(*self.grid.present):
            return tr("The cross marks the current setting.")
        return tr("The current setting is off the map: {settings}.").format(settings=settings)

    def figure(self) -> Figure:
        x, y = (
            Axis(tr("{name}, in days").format(name=each.title) if each.unit is Unit.DAYS else each.title, each.unit)
            for each in (self.x, self.y)
        )
        note = self.cautions.added_to(self.note, self.describe_lowest(), self._describe_present())
        return Figure("heat_map", self._title(), x, y, grid=self.grid, note=note)

    def with_cell(self, study: Study, x: float, y: float) -> Study:
        """The study with that cell as a scenario."""
        values = {self.x.name: x, self.y.name: y}
        if reason := why_impossible(study, self.scenario, values):
            raise ImpossibleSetting(reason)
        return as_new_scenario(study, self.scenario, values)


def heat_axes(study: Study) -> tuple[Range, Range]:
    """The chosen ranges. By default, an intervention's start by its length, or else the first two knobs."""
    widest = with_every_intervention(study)
    names = list(variable_knobs(widest, widest.scenario))
    timing = [name for name in names if name.endswith(("#1.start", "#1.days"))]
    x, y = (
        each if each and can_vary(study, each.knob) else None for each in (study.analysis.heat_x, study.analysis.heat_y)
    )
    x = x or first_range(study, (name for name in timing + names if not y or name != y.knob))
    return x, y or first_range(study, (name for name in timing + names if name != x.knob))


def heat_map(study: Study, progress: Progress = no_progress) -> HeatMap:
    """For the active scenario and the chosen headline figure."""
    check_dynamic(study)
    headline, axes = chosen_headline(study), heat_axes(study)
    varied = with_interventions(study, [each.knob for each in axes])
    knobs, steps = [], []
    for each in axes:
        knob, span = checked_range(varied, varied.scenario, each)
        knobs.append(knob)
        steps.append(evenly_spaced(knob, span, _CELLS_WITH_FIT if study.model.needs_new_fit(knob.name) else _CELLS))
    x, y = knobs
    if x.name == y.name:
        raise EpiDeskError(tr("A heat map needs two different inputs."))
    across, down = np.meshgrid(*steps)
    changes = {x.name: across.ravel(), y.name: down.ravel()}
    values = headline_values(varied, varied.scenario, headline.name, changes, progress).reshape(across.shape)
    sentences = [tr("Scenario: {name}").format(name=study.scenario.name) + ".", describe_added(study, varied, changes)]
    if np.isnan(values).any():
        sentences.append(tr("Grey cells have no result."))
    lowest = None if np.isnan(values).all() else divmod(int(np.nanargmin(values)), values.shape[1])
    present = None  # the scenario has no setting of an intervention that was added for the map
    if varied == study:
        present = knob_value(study, study.scenario, x.name), knob_value(study, study.scenario, y.name)
    grid = Grid(headline.title, headline.unit, steps[0], steps[1], values, lowest, present)
    cells = [*filter(None, [lowest]), *product((0, -1), repeat=2)]
    tried = ({x.name: float(across[cell]), y.name: float(down[cell])} for cell in cells)
    cautions = Cautions.of(study, headline, further_warnings(varied, varied.scenario, tried))
    return HeatMap(varied.scenario, headline, x, y, grid, " ".join(filter(None, sentences)), cautions)
