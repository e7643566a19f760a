"""A data file, read through: its regions, and the series of any of them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.series import Array
from epidesk.core.text import words
from epidesk.core.weeks import WEEK
from epidesk.files.tables import remarks as say
from epidesk.files.tables.cells.numbers import read_numbers
from epidesk.files.tables.choices import EVENTS, MEASURES, PLACES, Choices, Role, typed_option
from epidesk.files.tables.counting.cleaning import Cleaned, Period, listed_weeks
from epidesk.files.tables.counting.daily import Key, Measure
from epidesk.files.tables.counting.matrix import Grid, nowcasts
from epidesk.files.tables.counting.measuring import Measured, cleaned_series, measure_rows
from epidesk.files.tables.counting.patients import Patients, home_of
from epidesk.files.tables.counting.periods import Timed, no_numbers
from epidesk.files.tables.counting.selecting import Selection
from epidesk.files.tables.counting.vaccines import named_series
from epidesk.files.tables.draft import Draft
from epidesk.files.tables.gathering.blank_rows import BlankRows
from epidesk.files.tables.gathering.region import Region
from epidesk.files.tables.gathering.regions import Regions
from epidesk.files.tables.gathering.store import Store
from epidesk.files.tables.gathering.tally import Tally
from epidesk.files.tables.opening.containers import explained
from epidesk.files.tables.recognising import headings
from epidesk.files.tables.recognising.layout import Layout
from epidesk.files.tables.region_data import RegionData, is_dose, series_title
from epidesk.study.study import Source
from epidesk.surveillance.counts import Counts, Place
from epidesk.surveillance.diseases import ALL, COVID


def _check_layout(draft: Draft) -> None:
    layout = draft.layout
    if all(len(part.head) <= each.first_row for part, each in draft.parts):
        raise EpiDeskError(tr("It has headings and no rows."))
    if not layout.is_dated:
        raise EpiDeskError(tr("It is not a series: no column or heading holds dates."))
    if not (layout.having(*MEASURES) or layout.lists_doses or layout.system):
        message = tr("No column was recognised as deaths, cases, doses, mobility, isolation or Rt: {names}.")
        message = message.format(names=", ".join(each.heading[:60] for each in layout.columns[:20]))
        if any(headings.is_share(" ".join((each.heading, *each.examples))) for each in layout.columns):
            message += " " + tr("Shares and percentages are not counts.")
        raise EpiDeskError(message)


def _stated_people(rows: pd.DataFrame, layout: Layout, count: int) -> Array:
    """Each group's last population in the file, or NaN."""
    at = layout.position(Role.POPULATION)
    if at is None:
        return np.full(count, np.nan)
    # Without IBGE's footnotes, and without the marks between thousands: no one counts people in thousandths.
    bare = {cell: re.sub(r"\(\d+\)$|[.,](?=\d{3}(\D|$))", "", cell) for cell in rows[at].unique()}
    cells = rows[at].map(bare)
    try:
        people = pd.Series(read_numbers(cells, layout.used[at].heading, whole=True))
    except EpiDeskError:
        return np.full(count, np.nan)
    order = np.argsort(rows["day"].to_numpy(), kind="stable")
    latest = people.iloc[order].groupby(rows["group"].to_numpy()[order]).last()
    return latest.where(latest >= 1).reindex(range(count)).to_numpy()


def _own_periods(
    name: str, cleaned: Cleaned, timed: Timed, measures: Mapping[Key, list[Measure]], place: Place
) -> Counts | None:
    """A series by the file's days or weeks. Months and years have none."""
    series, rows = cleaned.series, timed.rows
    weeks = rows["day"][rows["span"] <= WEEK].to_numpy()
    if timed.period is Period.DAY:
        grid = Grid(series.start.toordinal(), 1, len(series))
    elif timed.period is Period.WEEK and len(series) >= WEEK:
        grid = Grid(series.end.toordinal() + 1 - len(series) // WEEK * WEEK, WEEK, len(series) // WEEK)
    elif timed.period is Period.MIXED and len(weeks):
        grid = Grid.over(weeks, WEEK)
    else:
        return None
    values = series.window(grid.start, grid.periods * grid.step).reshape(1, -1, grid.step).sum(axis=2).round(6)
    if timed.period is Period.MIXED:
        values += 0 * grid.filled(np.zeros(len(weeks), np.int64), weeks, np.ones(len(weeks)), 1)
    nowcast = nowcasts(measures, name, grid, int(rows["group"].max()) + 1)
    nowcast = None if nowcast is None else nowcast.sum(axis=1, keepdims=True)
    return Counts(name, grid.start, grid.step, (place,), values, nowcast=nowcast)


class Table:
    def __init__(self, draft: Draft, progress: Progress = no_progress) -> None:
        self.draft, layout = draft, draft.layout
        with explained(draft.name):
            _check_layout(draft)
            self.contents = (Tally if layout.system else Store)(draft.parts, draft.choices, progress)
            if isinstance(self.contents, Store) and len(self.contents.dates) < 2:
                raise EpiDeskError(tr("It is not a series: it has fewer than two dates."))
        state = "".join({each.state for each in layout.publishers})
        titled = layout.captions.place
        whole = titled if layout.having(*PLACES) and not titled.keys() & {Role.CITY, Role.CODE} else {}
        self.regions = Regions(
            self.contents.places,
            {Role.STATE: state} if state else whole,
            summed=layout.summed,
            city_groups=layout.city_groups,
            records=bool(layout.system),
            omits_zeros=bool(whole),
        )
        self._blank = BlankRows(self.contents, layout) if isinstance(self.contents, Store) else None

    @cached_property
    def main_region(self) -> Region:
        """The one to show first."""
        top = self.regions.all[0]
        return home_of(self.contents, top) if isinstance(self.contents, Tally) else top

    def about_home(self) -> list[str]:
        if self.main_region is self.regions.all[0]:
            return []
        message = tr("This seems to be the list of {region}. Other places have only the patients who appear in it.")
        return [message.format(region=self.main_region.name)]

    def members(self, region: Region, choices: Choices, remarks: list[str]) -> list[Region]:
        return self._blank.members(region, choices, remarks) if self._blank else region.members

    def disease(self, choices: Choices) -> str:
        layout = self.draft.layout
        return choices.disease if choices.disease not in ("", ALL) else layout.captions.disease or layout.usual_disease

    def measured(
        self, members: Sequence[Region], choices: Choices, until: date | None, progress: Progress, *, summed: bool
    ) -> tuple[Timed, Measured, Array]:
        """The rows of a table of counts as numbers, and the population that it states for each member."""
        layout, store = self.draft.layout, self.contents
        assert isinstance(store, Store)
        selection = Selection(store, layout, members, choices, until, progress)
        timed = selection.timed
        if not len(timed.rows):
            raise no_numbers(until)
        stated = _stated_people(timed.rows, layout, len(members))
        year = timed.year
        known = np.array([each.people(year) or np.nan for each in members])
        people = np.where(np.isnan(stated), known, stated)
        if choices.population and len(members) == 1:
            people[:] = choices.population
        measured = measure_rows(timed.rows, layout, choices, people, summed=summed)
        remarks = (*say.about_table(self.draft, store, choices, yearless=selection.yearless), *timed.remarks)
        options = timed.options
        if selection.yearless and len(self.draft.parts) == 1 and not layout.captions.tabnet:
            options += (typed_option("year", str(store.years[0])),)
        if len(members) == 1 and any(each.per for alike in measured.measures.values() for each in alike):
            options += (typed_option("population", format_number(people[0], 0)),)
        stated[bool(layout.having(Role.GROUP)) & ~np.isnan(known)] = np.nan  # it may be one age group's
        return replace(timed, remarks=remarks, options=options), measured, stated

    def read(
        self, wanted: Region | str | None, choices: Choices, until: date | None = None, progress: Progress = no_progress
    ) -> RegionData:
        """Rows dated after `until` are dropped before anything is cleaned."""
        with explained(self.draft.name):
            region = wanted if isinstance(wanted, Region) else self.regions.find(wanted)
            self._check_columns(region)
            remarks: list[str] = []
            members = self.members(region, choices, remarks)
            remarks = [*say.about_region(region, members, self.regions), *remarks]
            name = "" if self.regions.unnamed and isinstance(wanted, Region) else region.title
            if isinstance(self.contents, Tally):
                return self._from_list(
                    name, region, Patients(self.contents, members, choices, until, progress), remarks
                )
            remarks += self._against_parts(region, choices)
            timed, measured, stated = self.measured(members, choices, until, progress, summed=len(members) > 1)
            series = cleaned_series(measured, timed, self.draft.layout)
            cleaned = named_series(series, itemised=bool(self.draft.layout.having(Role.DOSE_NUMBER)))
            if not cleaned:
                raise no_numbers(until)
            remarks += [*timed.remarks, *measured.remarks, *_missing_parts(timed, members)]
            people = choices.population or float(np.nansum(stated)) or region.people(timed.year)
            place = replace(region.place(timed.year), population=people)
            found = (
                _own_periods(key, cleaned[key], timed, measured.measures, place) for key in cleaned if key in EVENTS
            )
            disease = self.disease(choices)
            return RegionData(
                name,
                people,
                {key: each.series for key, each in cleaned.items()},
                {key: each.raw for key, each in cleaned.items()},
                self._origins(
                    cleaned, tuple(remarks), confirmed=disease == COVID or not (disease or timed.period is Period.WEEK)
                ),
                {each.series: each for each in found if each},
                disease,
                (*timed.options, *measured.options),
            )

    def _from_list(self, name: str, region: Region, patients: Patients, remarks: list[str]) -> RegionData:
        series = {role.value: patients.daily(role) for role in patients.series}
        any_series = next(iter(series.values()))
        place = region.place((any_series.start + (any_series.end - any_series.start) * 0.75).year)
        remarks += [*self.about_home(), *say.about_parts(self.draft)]
        origins, counts = {}, {}
        for role in patients.series:
            repairs = (*patients.remarks(role, weekly=False), *remarks)
            origins[role.value] = Source(tr(role.label), self.draft.credit, repairs=repairs)
            values, delays = patients.weekly(role).sum(axis=0, keepdims=True), patients.by_delay(role)
            counts[role.value] = Counts(role.value, patients.grid(role).start, WEEK, (place,), values, by_delay=delays)
        return RegionData(name, place.population, series, series, origins, counts, patients.disease, patients.options)

    def _check_columns(self, region: Region) -> None:
        """A region that is only a word in an unread heading must not get another column's numbers."""
        for column in self.draft.layout.columns if self.regions.unnamed and region.name else ():
            if column.passed_over in MEASURES and f" {words(region.name)} " in f" {words(column.heading)} ":
                message = tr("“{region}” is in the column “{column}”, which was not read. Say what that column holds.")
                raise EpiDeskError(message.format(region=region.name, column=column.heading))

    def _against_parts(self, region: Region, choices: Choices) -> list[str]:
        """A TabNet table's row of totals should be the sum of the rows above it."""
        if not (self.draft.layout.captions.tabnet and region.places and region.parts):
            return []
        members = [region, *(member for part in region.parts for member in part.members)]
        _, measured, _ = self.measured(members, choices, None, no_progress, summed=True)
        rows = next((each[0].rows for key, each in measured.measures.items() if key[0] in EVENTS), None)
        if rows is None or any(each.meaning.per for each in self.draft.layout.used):
            return []
        printed, found = (rows["value"][(rows["place"] == 0) == own].sum() for own in (True, False))
        message = tr("Its printed total is {printed}, but the regions in it add up to {found}. The total was used.")
        return (
            []
            if np.isclose(printed, found)
            else [message.format(printed=format_number(printed, 0), found=format_number(found, 0))]
        )

    def _origins(self, cleaned: dict[str, Cleaned], remarks: tuple[str, ...], *, confirmed: bool) -> dict[str, Source]:
        """COVID-19's cases are `confirmed` ones. Other diseases' are usually probable or notified."""
        credit = self.draft.credit
        titles = {name: series_title(name, cleaned) for name in cleaned}
        titles |= {} if confirmed else {Role.CASES.value: tr(Role.CASES.label)}
        doses = tuple(f"{titles[name]}: {each}" for name in filter(is_dose, cleaned) for each in cleaned[name].repairs)
        return {
            name: Source(tr("Doses"), credit, repairs=(*remarks, *doses))
            if is_dose(name)
            else Source(titles[name], credit, repairs=(*remarks, *each.repairs))
            for name, each in cleaned.items()
        }


def _missing_parts(timed: Timed, members: Sequence[Region]) -> list[str]:
    if timed.period is not Period.WEEK or len(members) < 2 or timed.sparse or len(timed.zeros):
        return []
    named = timed.rows[np.array([not (each.unknown or each.blank) for each in members])[timed.rows["group"]]]
    present = named.groupby("day")["group"].nunique()
    weeks = present.index[present < named["group"].nunique()].to_numpy()
    message = tr("Some of its regions are missing in {weeks}, so those sums are too low.")
    return [message.format(weeks=listed_weeks(weeks))] if len(weeks) else []
