"""A study from a workbook of the paper's layout that EpiDesk did not write.

What the paper leaves open is taken from the workbook's stored results. Then EpiDesk's own run is
compared with them.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import product

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_date
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.core.series import Array, Series
from epidesk.engine.arrays import lagged
from epidesk.engine.quantities import Item
from epidesk.engine.run import Run
from epidesk.files.workbook.cells.package import Package
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.kinds import paper
from epidesk.files.workbook.reading.foreign_cells import DatedSheet, effectiveness_table, find_doses, paper_tables
from epidesk.files.workbook.reading.opened import Comparison, Difference, Opened
from epidesk.models.parts import hospital
from epidesk.study.registry import get_model
from epidesk.study.running import run_scenario
from epidesk.study.study import Scenario, Source, Study

_TOLERANCE = 1e-6
"""Relative. Two programs with the same formulas agree far better than this."""


def _steady(values: Array) -> float | None:
    """The value that a ratio has on most days."""
    known = values[np.isfinite(values) & (values > 0)]
    if not len(known):
        return None
    middle = float(np.sort(known)[len(known) // 2])
    return float(f"{middle:.12g}") if np.isclose(known, middle, rtol=1e-9, atol=0).mean() > 0.5 else None


class _Reader:
    def __init__(self, package: Package) -> None:
        grids = [package.grid(name) for name in paper_tables(package)]
        self.inputs = DatedSheet(grids[1], "BCDEFGHIJKLMOPQR")
        self.compared = DatedSheet(grids[2], "".join(["B", *paper.OBSERVED_COLUMNS, *paper.PROJECTED_COLUMNS]))
        try:
            self.results: DatedSheet | None = DatedSheet(grids[0], "".join(["B", *paper.MODEL_COLUMNS]))
        except EpiDeskError:
            if not grids[0].marks.uncalculated:
                raise
            self.results = None
        self.start = min(self.inputs.start, self.compared.start)
        self.days = (self.inputs.end - self.start).days + 1
        self._vaccines, self._booster = effectiveness_table(self.inputs)
        self._doses = find_doses(self.inputs, list(self._vaccines))
        names = dict.fromkeys(key.partition(".")[2] for key in self._doses)
        self.model = get_model(paper.MODEL_KEY, tuple(Item(name, f"dose2.{name}" not in self._doses) for name in names))
        self.factors = {
            name: self.inputs.typed(at, self.model.inputs[name])
            for name, at in (("behaviour", "C"), ("infectivity", "D"))
        }
        behaviour, infectivity = (each.window(self.start, self.days) for each in self.factors.values())
        self.factor = behaviour * infectivity

    def stored(self, column: str) -> Array:
        return self.results.stored(column, self.start, self.days) if self.results else np.full(self.days, np.nan)

    def effectiveness(self) -> dict[str, float]:
        parameters, values = self.model.parameters, {}
        for item in self.model.items:
            if item.name not in self._vaccines:
                message = tr("the vaccine “{name}” is missing from the table of effectiveness.")
                raise self.inputs.grid.error(message.format(name=item.name))
            for dose, column in ((1, "P"), (2, "Q"))[: 1 if item.flag else 2]:
                name = f"effectiveness{dose}.{item.name}"
                values[name] = self._vaccines[item.name].value(column, parameters[name])
        if self._booster is None:
            raise self.inputs.grid.error(tr("the booster's effectiveness is missing from the table of effectiveness."))
        return values | {"booster_effectiveness": self._booster.value("R", parameters["booster_effectiveness"])}

    def doses(self) -> dict[str, Series]:
        """An empty cell is no doses."""
        columns = self._doses | {"boosters": "L"}
        typed = {name: self.inputs.typed(at, self.model.inputs[name]) for name, at in columns.items()}
        return {name: Series(each.start, np.nan_to_num(each.values)) for name, each in typed.items()}

    def deaths(self) -> Series:
        """Published series have negative days, and the workbook's results include them."""
        deaths = self.compared.typed("C", replace(self.model.observed["deaths"], minimum=-1e12)).trimmed()
        if not np.any(deaths.values > 0):
            raise self.compared.grid.error(tr("column C has no observed deaths."))
        return deaths

    def constants(self) -> dict[str, float]:
        """The population, f and 1/k, where the stored results show that they are not the paper's."""
        deaths, defaults = self.stored("S"), self.model.defaults
        with np.errstate(all="ignore"):
            found = {
                "population": _steady(self.compared.stored("K", self.start, self.days) / deaths),
                "fatality_ratio": _steady(deaths / lagged(self.stored("N"), round(defaults["infection_to_death"]))),
                "infectious_days": _steady(np.round(1 / self.stored("E"), 6)),
            }
        values = {}
        for name, value in found.items():
            parameter = self.model.parameters[name]
            if value and parameter.minimum <= value <= parameter.maximum and not (parameter.discrete and value % 1):
                values[name] = value
        return {name: value for name, value in values.items() if not math.isclose(value, defaults[name], rel_tol=1e-9)}

    def first_projected_days(self) -> Iterator[date]:
        """The candidates, likeliest first."""
        if self.results:
            formulas = self.results.grid.marks.formulas
            for day, row in self.results.rows.items():
                if self.inputs.grid.name in formulas.get(row.place("C"), ("",))[0]:
                    yield day
                    break
        filled = np.flatnonzero(np.isfinite(self.factor))
        if not len(filled):
            raise self.inputs.grid.error(tr("columns C and D have no behaviour and infectivity."))
        if filled[0]:
            yield self.start + timedelta(int(filled[0]))
        yield date.fromordinal(round(self.model.defaults["first_projected_day"]))
        with np.errstate(all="ignore"):
            bases = self.stored("C") / self.factor
        if len(known := np.flatnonzero(np.isfinite(bases))):
            others = known[~np.isclose(bases[known], bases[known[-1]], rtol=1e-9, atol=0)]
            first = int(others[-1] + 1 if len(others) else known[0])
            # Starting after factors that someone typed would drop them, and still seem to reproduce the results.
            if len(np.unique(self.factor[filled[filled < first]])) <= 1:
                yield self.start + timedelta(first)

    def base_rate(self, projected: date) -> float | None:
        """The first projected day's b / behaviour / infectivity."""
        with np.errstate(all="ignore"):
            bases = (self.stored("C") / self.factor)[max((projected - self.start).days, 0) :]
        bases = bases[(bases > 0) & (bases <= self.model.parameters["base_rate"].maximum)]
        return float(bases[0]) if len(bases) else None

    def compare(self, run: Run) -> Comparison | None:
        start, days = run.timeline.start, run.timeline.days
        person = 1 / run.scalar("population")
        daily = self.compared.stored("K", start, days)
        if np.isnan(daily).all() and self.results:
            daily = self.results.stored("S", start, days) / person
        if np.isnan(daily).all():
            return None
        # On any one day, causes come before effects: b, the flows, then the stocks.
        columns = [(self.results, at, paper.MODEL_COLUMNS[at]) for at in "CNOPQRSEFGIJKLMHTUVW"]
        found = []
        for sheet, at, name in (*columns, *((self.compared, at, paper.PROJECTED_COLUMNS[at]) for at in "KN")):
            theirs = sheet.stored(at, start, days) if sheet else np.full(days, np.nan)
            floor = 1e-3 * (1 if sheet is self.compared else person)
            apart = np.flatnonzero(np.abs(theirs - run[name]) > _TOLERANCE * np.abs(theirs) + floor)
            if sheet and len(apart):
                day, title = run.timeline.day(apart[0]), run.model.outputs[name].title
                values = float(theirs[apart[0]]), float(run[name][apart[0]])
                cell = f"{constants.letter(sheet.columns[at])}{sheet.rows[day].line}"
                found.append(Difference(day, sheet.grid.name, cell, title, *values))
        covered = np.flatnonzero(np.isfinite(daily))[-1] + 1
        theirs, ours = np.nancumsum(daily[:covered]), run["total_deaths"][:covered]
        first = min(found, key=lambda each: each.day, default=None)
        return Comparison(float(theirs[-1]), float(ours[-1]), float(np.abs(theirs - ours).max()), first)


def _with(study: Study, **values: float) -> Study:
    return replace(study, defaults=study.defaults.updated(values))


def _attempt(reader: _Reader, study: Study, projected: date, smooth: bool) -> tuple[Study, Run | None]:
    days = (reader.inputs.end - projected).days + 1
    typed = {name: Series(projected, each.window(projected, days)).trimmed() for name, each in reader.factors.items()}
    scenario = replace(study.scenario, typed=FrozenMap((name, each) for name, each in typed.items() if len(each)))
    study = replace(study, scenarios=(scenario,))
    study = _with(study, first_projected_day=float(projected.toordinal()), smooth_deaths=float(smooth))
    base = reader.base_rate(projected)
    for candidate in (study, _with(study, base_rate=base)) if base else (study,):
        try:
            run = run_scenario(candidate, scenario)
        except EpiDeskError:
            continue
        if candidate is not study or base is None or math.isclose(run.fit.base_rate, base, rel_tol=1e-12):
            return candidate, run
    return candidate, None


def _check_projected(reader: _Reader, projected: date) -> None:
    """A spreadsheet takes an empty factor for zero, which nobody means."""
    for day, row in reader.inputs.rows.items():
        for column in "CD" if day >= projected else "":
            row.number(column)


def _remarks(study: Study, found: dict[str, float], compared: bool) -> Iterator[str]:
    values, parameters = study.resolved(study.scenario), study.model.parameters
    day = format_date(date.fromordinal(round(values["first_projected_day"])))
    deaths = tr("Deaths enter as their 7-day mean.") if values["smooth_deaths"] else tr("Deaths enter as reported.")
    yield f"{tr('The projection starts on {day}.').format(day=day)} {deaths}"
    for name in (*found, *(("base_rate",) if values["base_rate"] else ())):
        message = tr("“{name}” is {value}, as the workbook's results show.")
        yield message.format(name=parameters[name].title, value=parameters[name].format(values[name]))
    if not compared:
        yield tr(
            "The results could not be compared with the workbook's own. If it has no stored values, the base b and "
            "the other constants are the paper's: save it from Excel or LibreOffice, and open it again."
        )


def read_foreign(package: Package, title: str, progress: Progress) -> Opened:
    reader = _Reader(package)
    found = reader.constants()
    values = {
        "first_day": float(reader.start.toordinal()),
        "last_day": float(reader.inputs.end.toordinal()),
        **reader.effectiveness(),
        **found,
        **(hospital.capacities(found["population"]) if "population" in found else {}),
    }
    credit = partial(tr("The workbook “{name}”, sheet “{sheet}”.").format, name=title)
    doubt = tr("They may be its author's scenario rather than the doses that were given.")
    sources = (
        Source(tr("Deaths"), credit(sheet=constants.COMPARISON)),
        Source(tr("Doses"), f"{credit(sheet=constants.INPUTS)} {doubt}", estimated=True),
    )
    blank = Study(
        paper.MODEL_KEY,
        title,
        (Scenario(tr("As in the workbook")),),
        items=reader.model.items,
        defaults=FrozenMap(values),
        data=FrozenMap({"deaths": reader.deaths(), **reader.doses()}),
        sources=sources,
    )
    attempts = []
    days = [day for day in dict.fromkeys(reader.first_projected_days()) if reader.start < day <= reader.inputs.end]
    for projected, smooth in product(days or [reader.inputs.end], (False, True)):
        progress(0.5)
        study, run = _attempt(reader, blank, projected, smooth)
        comparison = reader.compare(run) if run else None
        # The best attempt agrees throughout or, failing that, for longest.
        until = date.min if comparison is None else comparison.first.day if comparison.first else date.max
        attempts.append(((until, not smooth), study, projected, comparison))
    _, study, projected, comparison = max(attempts, key=lambda each: each[0])
    _check_projected(reader, projected)
    return Opened(study, tuple(_remarks(study, found, comparison is not None)), comparison, foreign=True)
