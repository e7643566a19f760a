"""Joining what was read from files of different layouts."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.series import MAX_DAYS, Series
from epidesk.core.weeks import WEEK
from epidesk.files.tables.choices import EVENTS
from epidesk.files.tables.region_data import CountsData, RegionData, is_dose
from epidesk.study.study import Source
from epidesk.surveillance.counts import Counts, Level
from epidesk.surveillance.diseases import disease_title


def _joined_counts(older: Counts, newer: Counts) -> tuple[Counts, bool]:
    """All the places and periods of both, and whether any cell was in both. There the second wins."""
    if older.step != newer.step:
        older, newer = older.weekly, newer.weekly
    start, step = min(older.start, newer.start), older.step
    places = {each.code or each.name: each for each in (*older.places, *newer.places)}
    order = sorted(places, key=lambda key: list(Level).index(places[key].level))
    row = {key: at for at, key in enumerate(order)}
    offsets = [round((each.start - start).days / step) for each in (older, newer)]
    layers = np.full((4, len(order), max(offsets[0] + older.periods, offsets[1] + newer.periods)), np.nan)
    overlap = False
    for counts, offset in zip((older, newer), offsets, strict=True):
        rows, columns = [row[each.code or each.name] for each in counts.places], slice(offset, offset + counts.periods)
        nowcast = np.full((3, *counts.values.shape), np.nan) if counts.nowcast is None else counts.nowcast
        known = ~np.isnan(counts.values)
        overlap = bool((known & ~np.isnan(layers[0, rows, columns])).any())
        layers[:, rows, columns] = np.where(
            known, np.concatenate([counts.values[None], nowcast]), layers[:, rows, columns]
        )
    latest, offset = max(zip((newer, older), offsets[::-1], strict=True), key=lambda pair: pair[0].end)
    delays = None if latest.by_delay is None else np.pad(latest.by_delay, ((offset, 0), (0, 0)))
    estimates = None if np.isnan(layers[1]).all() else layers[1:]
    all_places = tuple(places[key] for key in order)
    home = newer.home if older.home == newer.home else ""
    both = Counts(older.series, start, step, all_places, layers[0], nowcast=estimates, by_delay=delays, home=home)
    return both, overlap


def _joined_sources(older: Source, newer: Source, *, overlap: bool) -> Source:
    remark = [tr("Where the files have the same dates, the later in the list was used.")] if overlap else []
    repairs = tuple(dict.fromkeys((*older.repairs, *newer.repairs, *remark)))
    return replace(newer, credit=f"{older.credit}; {newer.credit}", repairs=repairs)


def one_disease(readings: Sequence[CountsData | RegionData]) -> str:
    diseases = list(dict.fromkeys(each.disease for each in readings if each.disease))
    if len(diseases) > 1:
        message = tr("The files are of different diseases: {names}. Make a study of each.")
        raise EpiDeskError(message.format(names=", ".join(map(disease_title, diseases))))
    return "".join(diseases)


def joined(readings: Sequence[CountsData]) -> CountsData:
    disease = one_disease(readings)
    counts: dict[str, Counts] = {}
    origins: dict[str, Source] = {}
    for reading in readings:
        for name, new in reading.counts.items():
            if name in counts:
                counts[name], overlap = _joined_counts(counts[name], new)
                origins[name] = _joined_sources(origins[name], reading.origins[name], overlap=overlap)
            else:
                counts[name], origins[name] = new, reading.origins[name]
    return CountsData(counts, origins, disease)


def _follow(one: Series, other: Series) -> bool:
    """Whether they cover different times, as two years' files do."""
    shared = min(one.end, other.end) - max(one.start, other.start)
    whole = max(one.end, other.end) - min(one.start, other.start)
    return shared < timedelta(min(len(one), len(other)) / 2) and whole.days < MAX_DAYS - WEEK


def _overlaid(older: Series, newer: Series) -> Series:
    return older.replaced(
        newer.start, np.where(np.isnan(newer.values), older.window(newer.start, len(newer)), newer.values)
    )


def _extended(older: RegionData, newer: RegionData, name: str) -> RegionData:
    one, other = older.series[name], newer.series[name]
    counts = {}
    if name in older.counts and name in newer.counts:
        counts[name] = _joined_counts(
            replace(older.counts[name], places=newer.counts[name].places), newer.counts[name]
        )[0]
    overlap = min(one.end, other.end) >= max(one.start, other.start)
    return replace(
        newer,
        series={name: _overlaid(one, other)},
        raw={name: _overlaid(older.raw[name], newer.raw[name])},
        origins={name: _joined_sources(older.origins[name], newer.origins[name], overlap=overlap)},
        counts=counts,
    )


def merged(readings: Sequence[RegionData]) -> RegionData:
    """The series of several files. Counts of different times join. Otherwise the later file wins, doses as a whole."""
    owners: dict[str, RegionData] = {}
    for reading in readings:
        if any(name.startswith("dose1.") for name in reading.series):
            owners = {name: owner for name, owner in owners.items() if not is_dose(name)}
        for name in reading.series:
            old = owners.get(name) if name in EVENTS else None
            pairs = ((old.whole_region, reading.whole_region), (old.disease, reading.disease)) if old else ()
            alike = all(one == other or not (one and other) for one, other in pairs)
            follows = old and alike and _follow(old.series[name], reading.series[name])
            owners[name] = _extended(old, reading, name) if old and follows else reading
    leading = sorted(readings, key=lambda reading: reading is not owners.get("deaths"))
    return RegionData(
        next((each.region for each in leading if each.region), ""),
        next((each.population for each in leading if each.population), None),
        {name: owner.series[name] for name, owner in owners.items()},
        {name: owner.raw[name] for name, owner in owners.items()},
        {name: owner.origins[name] for name, owner in owners.items()},
        {name: owner.counts[name] for name, owner in owners.items() if name in owner.counts},
        next((each.disease for each in leading if each.disease), ""),
    )
