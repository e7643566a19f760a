"""Taking what was changed in the working sheets into the study. The visible cells win."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np

from epidesk.core.errors import EpiDeskError, ImpossibleSetting
from epidesk.core.formats import format_number
from epidesk.core.i18n import Verbatim, tr
from epidesk.core.progress import Progress
from epidesk.core.series import Series, written_over
from epidesk.core.text import fold
from epidesk.core.units import Unit
from epidesk.engine.parameter import EARLIEST, LATEST
from epidesk.engine.quantities import Input
from epidesk.engine.timeline import Timeline
from epidesk.files.workbook.cells.grid import Row, check_length, check_unbroken
from epidesk.files.workbook.cells.keyed_table import Table
from epidesk.files.workbook.cells.sheets import Sheets
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.format.sameness import same
from epidesk.files.workbook.kinds import paper
from epidesk.files.workbook.layout.fit_sheets import count_keys
from epidesk.files.workbook.reading.differences import from_to, on_days
from epidesk.files.workbook.reading.typed_days import differing, inputs_run, pin
from epidesk.study import edit
from epidesk.study.fitting.choices import without_fitting
from epidesk.study.knobs import knob_value, timeline_of
from epidesk.study.study import Study

Days = Mapping[date, float]


def _built_in(study: Study) -> Hashable:
    """All that shapes the active scenario's inputs but that no formula reads."""
    scenario, values = study.scenario, study.resolved(study.scenario)
    fixed = tuple(
        values[name]
        for name, each in study.model.parameters.items()
        if (each.in_fit or not each.shared) and name not in paper.LIVE_NAMES and not paper.in_effectiveness_table(name)
    )
    with suppress(EpiDeskError):
        return fixed, scenario.typed, scenario.interventions, timeline_of(study, scenario)
    return None


class Edits:
    """`study` becomes the study with the edits. The working sheets were written from `saved`."""

    def __init__(self, sheets: Sheets, saved: Study, study: Study, progress: Progress) -> None:
        self._then, self._saved, self._progress, self._say = sheets.saved, saved, progress, sheets.say
        self.study, self.changes, self._stretches = study, sheets.changes, sheets.stretches.get(constants.INPUTS)
        if constants.PARAMETERS in self._then:
            self._parameters(sheets.table(constants.PARAMETERS, "name"))
        if constants.COMPARISON in self._then:
            self._deaths(sheets.table(constants.COMPARISON, "date"))
        if constants.INPUTS in self._then:
            anchor = "date" if "date" in self._then[constants.INPUTS] else "day"
            self._inputs(sheets.table(constants.INPUTS, anchor), anchor)
        if constants.FIT_DATA in self._then and sheets.has(constants.FIT_DATA):
            self._counts(sheets.table(constants.FIT_DATA, next(iter(self._then[constants.FIT_DATA]))))

    def _set(self, row: Row, key: str, name: str, new: float | None = None) -> None:
        parameter, old = self.study.model.parameters[name], knob_value(self._saved, self._saved.scenario, name)
        value = row.value(key, parameter) if new is None else new
        if not same(old, value) and (row.touched(key) or new is not None):
            self.study = row.located(key, lambda: edit.set_knob(self.study, name, value))
            self._say(row, key, from_to(parameter, old, value))

    def _parameters(self, table: Table) -> None:
        for row in table.rows("name"):
            if row.text("name") in self.study.model.parameters.keys() & self._saved.model.parameters.keys():
                self._set(row, "value", row.text("name"))

    def _effectiveness(self, table: Table, first: int) -> None:
        """`first` is the first row under the headings."""
        # Read without `Row.text`, since any other remark in this column is not something that the study takes.
        named = ((str(table.grid.cells.get(row.place("vaccine"))), row) for row in reversed(table.rows("vaccine")))
        rows = {fold(name) or name: row for name, row in named}
        for item in self.study.items:
            row = rows.get(fold(item.name) or item.name)
            if row is None:
                message = tr("the vaccine “{name}” is missing from the table of effectiveness.")
                raise table.grid.error(message.format(name=item.name))
            for key in ("effectiveness1", "effectiveness2")[: 1 if item.flag else 2]:
                self._set(row, key, f"{key}.{item.name}")
        key = "booster_effectiveness"
        if not (filled := [row for row in table.rows(key) if row.line >= first]):
            raise table.grid.error(tr("the booster's effectiveness is missing from the table of effectiveness."))
        self._set(filled[0], key, key)

    def _deaths(self, table: Table) -> None:
        rows, declared, known = table.days(), self.study.model.observed["deaths"], self.study.data.get("deaths")
        touched = {day: row for day, row in rows.items() if row.touched("deaths")}
        edits = {
            day: math.nan if row.blank("deaths") else row.value("deaths", declared) for day, row in touched.items()
        }
        old = {day: known.window(day, 1)[0] if known else math.nan for day in edits}
        edits = {day: value for day, value in edits.items() if not np.array_equal(value, old[day], equal_nan=True)}
        if edits:
            series = written_over(known, edits)
            check_length(len(series), rows[max(edits)], "date")
            self.study = edit.type_observed(self.study, "deaths", series.start, series.values)
            self._say(rows[min(edits)], "deaths", on_days(declared.title, list(edits)))

    def _counts(self, table: Table) -> None:
        """As in the window, other counts leave the fitted values, but not their intervals."""
        rows, fitting = table.rows(), self.study.fitting
        if table.intact or fitting is None:
            return
        keys, columns = count_keys(fitting.data), list(fitting.data.columns)
        time = next((key for key, at in keys.items() if columns[at].heading == fitting.recipe.time), next(iter(keys)))
        rows = [row for row in rows if row.grid.meant_as_day(row.place(time))]  # not a remark or a total
        before = Counter(zip(*(columns[at].values for at in keys.values()), strict=False))
        for key, at in keys.items():
            whole = all(each is None or each % 1 == 0 for each in columns[at].values)
            unit = Unit.DATE if columns[at].dated else Unit.COUNT if whole else Unit.NUMBER
            limits = (EARLIEST, LATEST) if columns[at].dated else (-math.inf, math.inf)
            declared = Input(key, Verbatim(columns[at].heading), unit, *limits)
            values = tuple(None if row.blank(key) else row.value(key, declared) for row in rows)
            columns[at] = replace(columns[at], values=values)
        if Counter(zip(*(columns[at].values for at in keys.values()), strict=True)) == before:  # only sorted
            return
        fitting = replace(fitting, data=replace(fitting.data, columns=tuple(columns)), fit=None)
        self.study = replace(without_fitting(self.study), fitting=fitting, sources=self.study.sources)
        self.changes.append(f"{table.what_changed()} {tr('Fit again, under Fit: the parameters have not changed.')}")

    def _derived(self, rows: Mapping[date, Row], key: str) -> set[int | None]:
        """The saved rows in which an input of a stock-and-flow model was a formula."""
        if not self._saved.model.has_structure:
            return set()
        if self._stretches is None:
            return {row.index for row in rows.values() if row.place(key) in row.grid.marks.formulas}
        column, first_row = 1 + list(self._then[constants.INPUTS]).index(key), constants.FIRST_ROW
        formulas = (each for each in self._stretches if each[0] == column and isinstance(each[3], str))
        return {row - first_row for _, first, last, _ in formulas for row in range(first, last + 1)}

    def _touched(self, rows: Mapping[date, Row], declared: Input, timeline: Timeline) -> dict[date, float]:
        """An empty count is zero. Other empty cells are left to the scenario where no formula reads them."""
        key, edits = declared.name, {}
        then, idle = self._then[constants.INPUTS][key], timeline.projection if declared.projected_only else 0
        formulas = self._derived(rows, key)
        for day, row in rows.items():
            derived = row.index in formulas
            if derived and row.place(key) in row.grid.marks.formulas:  # it follows a parameter, which is read itself
                continue
            if derived:
                row.grid.typed_over.add(row.place(key))
            elif not row.touched(key):
                continue
            index, counted = timeline.index(day), declared.unit in (Unit.COUNT, Unit.PEOPLE)
            if row.blank(key) and not counted and not idle <= index < len(then):
                continue
            value = 0.0 if row.blank(key) and counted else row.value(key, declared)
            if derived or not (0 <= index < len(then) and same(then[index], value)):
                edits[day] = value
        return edits

    def _inputs(self, table: Table, anchor: str) -> None:
        rows, live = table.days(), "vaccine" in self._then[constants.INPUTS]
        if not rows:
            raise table.grid.error(tr("column B has no dates, one day to a row."))
        check_unbroken(rows, anchor)
        timeline = timeline_of(self._saved, self._saved.scenario)
        if live:
            self._effectiveness(table, min(row.line for row in rows.values()))
            self._set(rows[max(rows)], anchor, "last_day", float(max(rows).toordinal()))
        inputs = [each for name, each in self.study.model.inputs.items() if name in self._then[constants.INPUTS]]
        edits = {each.name: self._touched(rows, each, timeline) for each in inputs}
        for each in inputs:
            if days := edits[each.name]:
                self._say(rows[min(days)], each.name, on_days(each.title, list(days), timeline.dated))
        wanted = {name: written_over(None, days) for name, days in edits.items() if days}
        # When the formulas saw every change, the sheet's untouched days are part of what its user saw too.
        whole = live and self.study != self._saved and _built_in(self.study) == _built_in(self._saved)
        if whole:
            then = {each.name: np.array(self._then[constants.INPUTS][each.name], dtype=float) for each in inputs}
            wanted = {name: written_over(Series(timeline.start, then[name]), days) for name, days in edits.items()}
        if wanted:
            self._pin(wanted, edits if whole else None)

    def _pin(self, wanted: Mapping[str, Series], edits: Mapping[str, Days] | None) -> None:
        """With `edits`, `wanted` also has untouched days, and holding those is worth a sentence."""
        try:
            run = inputs_run(self.study, self._progress)
        except ImpossibleSetting:  # the dates are impossible, so there are no sliders to undo
            for name, series in wanted.items():
                old = self.study.scenario.typed.get(name, series).window(series.start, len(series))
                values = np.where(np.isnan(series.values), old, series.values)
                self.study = edit.type_input(self.study, name, series.start, values)
            return
        timeline = run.timeline
        windows = {name: series.window(timeline.start, timeline.days) for name, series in wanted.items()}
        self.study, remarks = pin(self.study, run, windows, self._progress)
        self.changes += remarks
        for name, series in wanted.items():
            title = self.study.model.inputs[name].title
            if series.start < timeline.start or series.end > timeline.end:
                message = tr("“{name}” has days outside the study's period, which were left out.")
                self.changes.append(message.format(name=title))
            if edits is not None and (held := differing(windows[name], run.inputs[name]).sum() - len(edits[name])) > 0:
                message = tr(
                    "“{name}” is held as the workbook shows it on {count} days, so that this scenario's results match. "
                    "The other scenarios follow the data. To compare them like for like, select those days under Day "
                    "by day and click Restore."
                )
                self.changes.insert(0, message.format(name=title, count=format_number(held)))
