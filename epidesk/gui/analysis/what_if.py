"""The pages that vary a scenario: uncertainty, tornado, heat map and goal seek."""

from functools import partial

from PySide6.QtWidgets import QCheckBox

from epidesk.analysis.goal import HIGHEST, LOWEST, Answer, goal_range, target_parameter
from epidesk.analysis.heat_map import HeatMap, heat_axes
from epidesk.analysis.ranges import chosen_headline
from epidesk.analysis.sampling import DRAWS, SEED
from epidesk.analysis.tornado import Tornado
from epidesk.analysis.uncertainty import headline_table, impossible_note, no_width_note, spread_of
from epidesk.core.figure import Table
from epidesk.core.i18n import N_, tr
from epidesk.core.progress import Progress
from epidesk.gui.analysis.fields import Slot, labelled
from epidesk.gui.analysis.page import Page
from epidesk.gui.analysis.range_list import RangeList
from epidesk.gui.widgets.basics import Part, Picker, button, label, row
from epidesk.gui.widgets.notice import Notice
from epidesk.gui.widgets.result_table import ResultTable
from epidesk.study.analysis_settings import Range
from epidesk.study.running import run_scenario
from epidesk.study.study import Study
from epidesk.views.view import Work


def _work_out_spread(study: Study, progress: Progress) -> tuple[Table, str]:
    """The intervals, and what must be said of them."""
    run_scenario(study, study.scenario, progress)  # an impossible scenario is refused, though some draws may not be
    spread = spread_of(study, study.scenario, (), None, progress)
    fixed = spread.impossible < spread.draws and not spread.interval(next(iter(spread.headlines))).has_width
    remarks = impossible_note(spread), *spread.warnings, no_width_note() * fixed
    return headline_table(study, spread), " ".join(filter(None, remarks))


class UncertaintyPage(Page[tuple[Table, str]]):
    title = N_("Uncertainty")
    question = N_("How sure is it? The model runs many times, with each input drawn evenly from its range.")

    def build(self) -> list[Part]:
        self._switch = QCheckBox(tr("Show bands and intervals"))
        self._switch.setAccessibleName(self._switch.text())
        self._switch.clicked.connect(lambda on: self.change(bands=on))
        self._remark, self._table = Notice("information"), ResultTable()
        self._ranges = RangeList(self.document, self.change)
        self._draws, self._seed = Slot(self.refuse), Slot(self.refuse)
        self._draws.entered.connect(lambda value: self.change(draws=int(value)))
        self._seed.entered.connect(lambda value: self.change(seed=int(value)))
        hint = label(tr("A scenario with a value of its own gets the range in proportion to it."), "muted", wrap=True)
        numbers = labelled(DRAWS.title, self._draws), labelled(SEED.title, self._seed)
        return [row(self._switch, None), self._remark, self._ranges, hint, *numbers, self._table]

    def show_settings(self, study: Study) -> None:
        self._switch.setChecked(study.analysis.bands)
        self._ranges.show_ranges(study)
        self._draws.show_value(DRAWS, study.analysis.draws)
        self._seed.show_value(SEED, study.analysis.seed)

    def show_chart(self) -> None:
        """Bands are on the model's own charts."""
        charts = self.document.study.model.charts
        if self.results.chart not in charts:
            self.results.show_chart(next(iter(charts)))

    def work(self, study: Study) -> Work | None:
        return _work_out_spread if study.analysis.bands else None

    def show_result(self, result: tuple[Table, str] | None) -> None:
        self._table.setVisible(result is not None)
        self._remark.say(result[1] if result else "")
        if result:
            self._table.show_table(result[0])

    def show_stale(self, stale: bool) -> None:
        self._table.setEnabled(not stale)


class TornadoPage(Page[Tornado]):
    title = N_("Sensitivity")
    question = N_("What matters most? Each input goes to both ends of its range while the others stay.")
    chart = "tornado"

    def build(self) -> list[Part]:
        self._headline, self._ranges = self.headline_picker(), RangeList(self.document, self.change)
        hint = tr("The scenario's own sliders and interventions are tried too: 10% either way, or a week for a date.")
        if self.document.study.data:
            hint += " " + tr(
                "The model is fitted to the same data each time, so a constant can work against intuition."
            )
        return [labelled(tr("Result"), self._headline), label(hint, "muted", wrap=True), self._ranges]

    def show_settings(self, study: Study) -> None:
        self.show_headlines(self._headline, study)
        self._ranges.show_ranges(study)


class HeatMapPage(Page[HeatMap]):
    title = N_("Heat map")
    question = N_("What if two things change together? Click a cell of the map to make it a scenario.")
    chart = "heat_map"

    def build(self) -> list[Part]:
        self._headline = self.headline_picker()
        self._axes = [
            self.knob_range(title, partial(self._store, at))
            for at, title in enumerate((tr("Horizontal axis"), tr("Vertical axis")))
        ]
        self.results.plot.cell_clicked.connect(self._cell_clicked)
        self._take_lowest = button(tr("Make the lowest a scenario"), self._lowest_chosen, role="primary")
        return [labelled(tr("Result"), self._headline), *self._axes, row(None, self._take_lowest)]

    def _store(self, index: int, new: Range) -> None:
        """Choosing the other axis's input swaps the two."""
        axes = list(heat_axes(self.document.study))
        if new.knob == axes[1 - index].knob:
            axes.reverse()
        else:
            axes[index] = new
        self.change(heat_x=axes[0], heat_y=axes[1])

    def show_settings(self, study: Study) -> None:
        self.show_headlines(self._headline, study)
        for editor, shown in zip(self._axes, heat_axes(study), strict=True):
            self.show_knob_range(editor, study, shown)

    def show_stale(self, stale: bool) -> None:
        self._take_lowest.setEnabled(not stale and bool(self.result and self.result.lowest()))

    def _lowest_chosen(self) -> None:
        if self.result and (cell := self.result.lowest()):
            self.document.edit(tr("New scenario"), partial(self.result.with_cell, x=cell[0], y=cell[1]))
            self.results.show_chart(next(iter(self.document.study.model.charts)))

    def _cell_clicked(self, x: float, y: float) -> None:
        if self.result and not self.stale and self.results.chart == self.chart:
            self.document.edit(tr("New scenario"), partial(self.result.with_cell, x=x, y=y))


class GoalPage(Page[Answer]):
    title = N_("Goal seek")
    question = N_("What would it take? Set a target for a result, and choose the input that may change.")
    chart = "goal"

    def build(self) -> list[Part]:
        self._headline, self._side, self._end = self.headline_picker(), Picker(tr("Comparison")), Picker(tr("Find"))
        self._side.picked.connect(lambda key: self.change(goal_at_least=bool(key)))
        self._end.picked.connect(lambda key: self.change(goal_end=key))
        self._target = Slot(self.refuse)
        self._target.entered.connect(lambda value: self.change(goal_target=value))
        self._range = self.knob_range(tr("By changing"), lambda new: self.change(goal=new))
        self._met, self._missed = Notice("information"), Notice()
        self._accept = button(tr("Make it a scenario"), self._add_scenario, role="primary")
        target = row(self._side, self._target)
        target.setStretch(0, 1)
        choices = labelled(tr("Result"), self._headline), target, self._range, labelled(tr("Find"), self._end)
        return [*choices, self._met, self._missed, row(None, self._accept)]

    def show_settings(self, study: Study) -> None:
        settings = study.analysis
        self.show_headlines(self._headline, study)
        sides = {"": tr("must be at most"), "floor": tr("must be at least")}
        self._side.show_choices(sides, "floor" if settings.goal_at_least else "")
        ends = {
            "": tr("the value that just meets it"),
            LOWEST: tr("the lowest that meets it"),
            HIGHEST: tr("the highest that meets it"),
        }
        self._end.show_choices(ends, settings.goal_end)
        self.show_knob_range(self._range, study, goal_range(study))
        parameter, target = target_parameter(chosen_headline(study)), settings.goal_target
        if target is None:
            target = self.result.target if self.result and self.result.headline is chosen_headline(study) else 0.0
        self._target.show_value(parameter, min(max(target, parameter.minimum), parameter.maximum))

    def show_result(self, result: Answer | None) -> None:
        self._met.say(result.text if result and result.reached else "")
        missed = [result.text] if result and not result.reached else []
        self._missed.say(" ".join([*missed, *(result.cautions.further if result else ())]))

    def show_stale(self, stale: bool) -> None:
        for widget in (self._met, self._missed, self._accept):
            widget.setEnabled(not stale and self.result is not None)

    def _add_scenario(self) -> None:
        if self.result:
            self.document.edit(tr("New scenario"), self.result.with_scenario)
