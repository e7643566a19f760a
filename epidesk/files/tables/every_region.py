"""The counts of every region of a table at once."""

from dataclasses import replace
from datetime import date

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.series import Array
from epidesk.core.weeks import WEEK
from epidesk.files.tables import remarks as say
from epidesk.files.tables.choices import Ambiguous, Choices, Role
from epidesk.files.tables.counting.cleaning import Period, listed_weeks
from epidesk.files.tables.counting.matrix import Grid, count_matrix, nowcasts, summed
from epidesk.files.tables.counting.patients import Patients
from epidesk.files.tables.gathering.place_labels import place_in_name
from epidesk.files.tables.gathering.region import Region
from epidesk.files.tables.gathering.tally import Tally
from epidesk.files.tables.opening.containers import explained
from epidesk.files.tables.region_data import CountsData
from epidesk.files.tables.table import Table
from epidesk.study.study import Source
from epidesk.surveillance.counts import Counts, Place
from epidesk.surveillance.places import RECENT, place_named


class _Sums:
    """The regions to give, and the regions with rows of their own that add up to each."""

    def __init__(self, table: Table, choices: Choices) -> None:
        self._table = table
        self.remarks: list[str] = []
        self.rows: dict[Region, list[int]] = {}
        numbers: dict[Region, int] = {}
        for region in table.regions.watched:
            try:
                members = table.members(region, choices, self.remarks)
            except Ambiguous:
                message = tr("Rows with a blank region could be the total or other places, so {region} was left out.")
                self.remarks.append(message.format(region=region.name))
                continue
            self.rows[region] = [numbers.setdefault(each, len(numbers)) for each in members]
            if len(self.rows) == 1 and not table.regions.records:
                self.remarks += say.about_region(region, members, table.regions)
        self.members = list(numbers)
        if not numbers:
            raise EpiDeskError(tr("None of its places was recognised."))

    def places(self, year: int, stated: Array | None = None) -> tuple[Place, ...]:
        places = [region.place(year) for region in self.rows]
        if self._table.regions.unnamed:
            name = self._table.draft.name
            places = [place_named(place_in_name(name), year) or Place(tr("My region"))]
            if places[0].code:
                self.remarks.append(
                    tr("The file names no region. It was taken to be {region}.").format(region=places[0].name)
                )
        if stated is None or np.isnan(stated).all():
            return tuple(places)
        people = (float(np.nansum(stated[rows])) for rows in self.rows.values())
        return tuple(
            replace(place, population=own or place.population) for place, own in zip(places, people, strict=True)
        )


def _gaps(values: Array, grid: Grid) -> list[str]:
    known = ~np.isnan(values)
    gaps = ~known & np.logical_or.accumulate(known, axis=1)
    if grid.step != WEEK or not gaps.any():
        return []
    message = tr("Weeks are missing in {count} of the regions, and were left unknown: {weeks}.")
    return [message.format(count=int(gaps.any(axis=1).sum()), weeks=listed_weeks(grid.ends[gaps.any(axis=0)]))]


def _from_list(
    table: Table, tally: Tally, sums: _Sums, choices: Choices, until: date | None, progress: Progress
) -> CountsData:
    patients = Patients(tally, sums.members, choices, until, progress)
    home = table.main_region.place(RECENT).code if table.about_home() else ""
    counts, origins = {}, {}
    for role in patients.series:
        grid, own = patients.grid(role), patients.weekly(role)
        places = sums.places(date.fromordinal(int(grid.ends[grid.periods * 3 // 4])).year)
        values = np.array([own[rows].sum(axis=0) for rows in sums.rows.values()])
        delays = patients.by_delay(role)
        counts[role.value] = Counts(role.value, grid.start, WEEK, places, values, by_delay=delays, home=home)
        repairs = dict.fromkeys(
            (*patients.remarks(role, weekly=True), *table.about_home(), *say.about_parts(table.draft))
        )
        origins[role.value] = Source(tr(role.label), table.draft.credit, repairs=tuple(repairs))
    return CountsData(counts, origins, patients.disease)


def _from_counts(table: Table, sums: _Sums, choices: Choices, until: date | None, progress: Progress) -> CountsData:
    members, layout = sums.members, table.draft.layout
    timed, measured, stated = table.measured(members, choices, until, lambda done: progress(done / 2), summed=True)
    places = sums.places(timed.year, stated)
    remarks = [*sums.remarks, *timed.remarks, *measured.remarks]
    measures = measured.measures
    if timed.period in (Period.MONTH, Period.MIXED):
        short = {
            key: [replace(one, rows=one.rows[one.rows["span"] <= WEEK]) for one in each]
            for key, each in measures.items()
        }
        measures = {key: kept for key, each in short.items() if (kept := [one for one in each if len(one.rows)])}
        if not measures:
            raise EpiDeskError(tr("Its rows are months or years. Surveillance needs weeks or days."))
        remarks.append(tr("Rows for whole months or years were left out."))
    counts: dict[str, Counts] = {}
    origins = {}
    for role in (role for role in (Role.CASES, Role.DEATHS, Role.ADMISSIONS) if (role, "") in measures):
        days = np.concatenate([timed.zeros, *(each.rows["day"].unique() for each in measures[role, ""])])
        grid = Grid.over(days, 1 if timed.period is Period.DAY else WEEK)
        try:
            own, repairs = count_matrix(
                role, measures[role, ""], timed, layout, grid, len(members), lambda done: progress(0.5 + done / 2)
            )
        except EpiDeskError:
            if role is Role.ADMISSIONS and counts:
                continue
            raise
        values = np.array([summed(own, rows, grid.step) for rows in sums.rows.values()])
        nowcast = nowcasts(measures, role, grid, len(members))
        if nowcast is not None:
            nowcast = np.stack([nowcast[:, rows].sum(axis=1) for rows in sums.rows.values()], axis=1)
        counts[role.value] = Counts(role.value, grid.start, grid.step, places, values, nowcast=nowcast)
        named = np.array([not (each.unknown or each.blank > 1) for each in members])
        said = tuple(dict.fromkeys((*remarks, *repairs, *_gaps(own[named], grid))))
        origins[role.value] = Source(tr(role.label), table.draft.credit, repairs=said)
    if not counts:
        raise EpiDeskError(tr("It has no cases, deaths or admissions."))
    return CountsData(counts, origins, table.disease(choices))


def every_region(
    table: Table, choices: Choices, until: date | None = None, progress: Progress = no_progress
) -> CountsData:
    with explained(table.draft.name):
        sums = _Sums(table, choices)
        if isinstance(table.contents, Tally):
            return _from_list(table, table.contents, sums, choices, until, progress)
        return _from_counts(table, sums, choices, until, progress)
