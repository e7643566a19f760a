"""A surveillance study's sheets: each series' counts, with places down and weeks or days across."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from epidesk.core.formats import format_date
from epidesk.core.i18n import N_, tr
from epidesk.core.series import MAX_DAYS, Array
from epidesk.core.units import Unit
from epidesk.files.workbook.cells.grid import Row
from epidesk.files.workbook.cells.sheets import Sheets
from epidesk.files.workbook.format.constants import SETTINGS
from epidesk.files.workbook.format.page import TEXT, Block, Page, entry, lettered, number_format
from epidesk.files.workbook.kinds.kind import Kind
from epidesk.study.study import Study
from epidesk.surveillance.counts import Counts, Level, Place
from epidesk.surveillance.watch.definition import SERIES, Focus, Watch, key_of

_COUNTS = {"cases": "Casos", "admissions": "Internações", "deaths": "Óbitos"}
_LEVELS = {
    Level.COUNTRY: "País",
    Level.STATE: "Estado",
    Level.HEALTH_REGION: "Região de saúde",
    Level.CITY: "Município",
    Level.OTHER: "Outra",
}
_ENDS = ("estimativa", "mínimo", "máximo")
"""The format fixes these words, whatever the translations become."""
_SUMS = N_("Sums of regions are not recalculated.")


@dataclass(frozen=True)
class SeriesSheets:
    """Which sheets a series has, and what they do not hold."""

    series: str
    step: int
    nowcast: bool = False
    delays: bool = False
    home: str = ""

    def sheet(self, kind: str = "") -> str:
        return " - ".join(filter(None, (_COUNTS[self.series], kind)))


@dataclass(frozen=True)
class Contents:
    focus: Focus
    tables: tuple[SeriesSheets, ...]


def _held(counts: Counts) -> SeriesSheets:
    return SeriesSheets(
        counts.series, counts.step, counts.nowcast is not None, counts.by_delay is not None, counts.home
    )


def _watch(study: Study) -> Watch:
    assert isinstance(study.definition, Watch)
    return study.definition


def _ends(place: Place) -> list[str]:
    return [f"{key_of(place)}: {end}" for end in _ENDS]


def _pages(counts: Counts) -> list[Page]:
    held, places, series = _held(counts), counts.places, tr(SERIES[counts.series])
    days = [counts.first_day(period) for period in range(counts.periods)]
    people = [float(each.population) if each.population else None for each in places]
    columns = (
        entry(tr("Region"), "place", [each.name for each in places], TEXT, width=30),
        entry(tr("Code"), "code", [each.code for each in places], TEXT, width=10),
        entry(tr("Level"), "level", [_LEVELS[each.level] for each in places], TEXT, width=16),
        entry(tr("Population"), "population", people, number_format(Unit.PEOPLE)),
    )
    note = f"{tr('Each column is headed by its first day. An empty cell is unknown.')} {tr(_SUMS)}"
    advice = tr("Correct a count or a population, or add the next week as a column.")
    pages = [Page(held.sheet(), series, lettered(columns), note=note, block=Block(days, counts.values), advice=advice)]
    if counts.nowcast is not None:
        known = np.isfinite(counts.nowcast).any(axis=0)
        rows, first = np.flatnonzero(known.any(axis=1)), int(known.any(axis=0).argmax())
        labels = [entry(tr("Region"), "place", [name for at in rows for name in _ends(places[at])], TEXT, width=36)]
        block = Block(days[first:], counts.nowcast[:, rows, first:].swapaxes(0, 1).reshape(-1, len(days) - first))
        title = tr("{series}: the publisher's estimate of the final counts").format(series=series)
        pages.append(Page(held.sheet("estimativas"), title, lettered(labels), block=block))
    if counts.by_delay is not None:
        delays = entry(tr("Delay"), "delay", [*map(float, range(counts.by_delay.shape[1]))])
        title = tr("{series}: all regions, by how many periods later they were entered").format(series=series)
        pages.append(Page(held.sheet("atrasos"), title, lettered([delays]), block=Block(days, counts.by_delay.T)))
    return pages


def _places(rows: Sequence[Row]) -> tuple[Place, ...]:
    found, levels = dict[str, Place](), {word: level for level, word in _LEVELS.items()}
    for row in rows:
        population = None if row.blank("population") else row.number("population")
        if population is not None and population <= 0:
            raise row.error("population", tr("a population must be above zero. Leave it empty if it is unknown."))
        level = row.choice("level", levels) if row.text("level") else Level.OTHER
        place = Place(row.text("place"), row.text("code"), level, population)
        if found.setdefault(key_of(place), place) is not place:
            raise row.error("place", tr("The name “{name}” is already in use.").format(name=key_of(place)))
    return tuple(found.values())


def _block(sheets: Sheets, name: str, anchor: str, step: int, days: range | None) -> tuple[list[Row], range, Array]:
    """The rows, and their numbers on `days`, which are ordinals: by default from the sheet's first to its last."""
    block = sheets.block(name, anchor)
    ordinals, grid = np.array([day.toordinal() for day in block.days], int), sheets.grid(name)
    if days is None:
        if not (block.rows and block.days and np.ptp(ordinals) < MAX_DAYS * step):
            raise grid.error(tr("it needs at least one region, and dates that follow one another."))
        days = range(ordinals.min(), ordinals.max() + 1, step)
    if (astray := ordinals[(ordinals - days.start) % step > 0]).size:
        message = tr("{day} is not a whole number of weeks after the first date.")
        raise grid.error(message.format(day=format_date(date.fromordinal(astray[0]))))
    for row, at in np.argwhere(block.values < 0)[:1]:
        message = tr("its count for {day} is negative.").format(day=format_date(block.days[at]))
        raise block.rows[row].error(anchor, message)
    inside = (days.start <= ordinals) & (ordinals < days.stop)
    values = np.full((len(block.rows), len(days)), np.nan)
    values[:, (ordinals[inside] - days.start) // step] = block.values[:, inside]
    return list(block.rows), days, values


def _read(sheets: Sheets, held: SeriesSheets) -> Counts:
    told = len(sheets.changes)
    rows, days, values = _block(sheets, held.sheet(), "place", held.step, None)
    places, nowcast, by_delay = _places(rows), None, None
    if sheets.changes[told:] and len({each.level for each in places}) > 1:
        sheets.changes[-1] += f" {tr(_SUMS)}"
    if held.nowcast:
        rows, _, numbers = _block(sheets, held.sheet("estimativas"), "place", held.step, days)
        nowcast = np.full((3, *values.shape), np.nan)
        index = {name: (end, at) for at, place in enumerate(places) for end, name in enumerate(_ends(place))}
        for row, line in zip(rows, numbers, strict=True):
            if row.text("place") in index:
                nowcast[index[row.text("place")]] = line
    if held.delays:
        rows, _, numbers = _block(sheets, held.sheet("atrasos"), "delay", held.step, days)
        delays = [row.whole("delay", 0, MAX_DAYS) for row in rows]
        by_delay = np.zeros((len(days), max(delays, default=0) + 1))
        by_delay[:, delays] = np.nan_to_num(numbers.T)
    start = date.fromordinal(days.start)
    return Counts(held.series, start, held.step, places, values, nowcast=nowcast, by_delay=by_delay, home=held.home)


class Surveillance(Kind):
    settings_type = Contents

    def settings(self, study: Study) -> Contents:
        watch = _watch(study)
        return Contents(watch.focus, tuple(map(_held, watch.tables)))

    def definition_pages(self, study: Study) -> list[Page]:
        return [page for counts in _watch(study).tables for page in _pages(counts)]

    def read_definition(self, sheets: Sheets, settings: Contents) -> Watch:
        if not settings.tables or any(
            each.series not in _COUNTS or each.step not in (1, 7) for each in settings.tables
        ):
            raise sheets.grid(SETTINGS).error(tr("the series of a surveillance study can be changed only in EpiDesk."))
        return Watch(tuple(_read(sheets, each) for each in settings.tables), settings.focus)
