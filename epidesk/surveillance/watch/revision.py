"""Laying a newer file's counts over a study's, and saying what that changed."""

from dataclasses import replace

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_date, format_number, format_value
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.core.weeks import week_name
from epidesk.surveillance.counts import Counts
from epidesk.surveillance.watch.definition import SERIES, key_of

_SUSPECT = 0.25
"""Revisions seldom move weeks that are two months old by this share."""
_SETTLED_WEEKS = 8


def _rows(old: Counts, new: Counts) -> list[int]:
    """Where each of the newer file's places goes. A lone place with no code is the study's lone place."""
    if len(old.places) == len(new.places) == 1 and not new.places[0].code:
        return [0]
    known = {key_of(place): at for at, place in enumerate(old.places)}
    return [known.setdefault(key_of(place), len(known)) for place in new.places]


def is_earlier(old: Counts, new: Counts) -> bool:
    """Such a file only adds the years before the study's."""
    return new.end < old.end and new.start < old.start


def check(old: Counts, new: Counts) -> None:
    """Refuse a file that is not of the same things, or that has no week to add."""
    if min(_rows(old, new)) >= len(old.places):
        raise EpiDeskError(tr("This file has none of the study's regions. Import it as a new study."))
    if new.end < old.end and not is_earlier(old, new):
        raise EpiDeskError(
            tr("This file is older: it ends on {day}, and the study's data on {last}.").format(
                day=format_date(new.end), last=format_date(old.end)
            )
        )
    if old.step != new.step:
        old, new = old.weekly, new.weekly
    if (new.start - old.start).days % old.step:
        raise EpiDeskError(tr("This file's weeks start on another day of the week. Import it as a new study."))


def seems_unrelated(old: Counts, new: Counts) -> bool:
    """It is another place's list, or lacks the places with most of the study's counts, or rewrites settled weeks."""
    before, after = old.weekly, joined(old, new).weekly
    shared = [row for row in _rows(old, new) if row < len(old.places)]
    if old.home != new.home:
        return True
    if np.nansum(before.values[shared]) < np.nansum(before.values) / 4:
        return True
    first = (before.start - after.start).days // after.step
    settled = slice(max((new.weekly.start - before.start).days // after.step, 0), -_SETTLED_WEEKS)
    then, now = before.values[shared, settled], after.values[shared, first : first + before.periods][:, settled]
    return bool(np.nansum(np.abs(now - then)) > _SUSPECT * np.nansum(then) + 100)


def joined(old: Counts, new: Counts) -> Counts:
    """What the newer file leaves out, such as earlier years, stays. A daily file and a weekly one join by week."""
    check(old, new)
    if old.step != new.step:
        old, new = old.weekly, new.weekly
    rows, start = _rows(old, new), min(old.start, new.start)
    places = (*old.places, *(place for row, place in zip(rows, new.places, strict=True) if row >= len(old.places)))
    periods = ((max(old.end, new.end) - start).days + 1) // old.step

    def placed(counts: Counts, values: Array, where: list[int] | slice) -> Array:
        result, first = np.full((*values.shape[:-2], len(places), periods), np.nan), (counts.start - start).days
        result[..., where, first // old.step : first // old.step + counts.periods] = values
        return result

    before, now = placed(old, old.values, slice(len(old.places))), placed(new, new.values, rows)
    latest, where = new, list(rows)
    if is_earlier(old, new):
        latest, where, before, now = old, list(range(len(old.places))), now, before
    delays = latest.by_delay
    if delays is not None:
        first = (latest.start - start).days // old.step
        delays = np.pad(delays, ((first, periods - first - latest.periods), (0, 0)))
    return replace(
        latest,
        start=start,
        places=places,
        values=np.where(np.isnan(now), before, now),
        nowcast=None if latest.nowcast is None else placed(latest, latest.nowcast, where),
        by_delay=delays,
    )


def _regions_left_out(old: Counts, new: Counts) -> list[str]:
    if not (count := len(set(range(len(old.places))) - set(_rows(old, new)))):
        return []
    return [tr("Regions that it lacks, whose new weeks are unknown: {count}.").format(count=format_number(count, 0))]


def revisions(old: Counts, new: Counts, place: int) -> list[str]:
    """Sentences on what `joined` changes: everywhere, and in one of the study's places."""
    before, after = old.weekly, joined(old, new).weekly
    first = (before.start - after.start).days // after.step
    if is_earlier(old, new):
        message = tr("{series} now start in {week}. Earlier weeks added: {count}.")
        return [message.format(series=tr(SERIES[old.series]), week=week_name(after.start), count=first)]
    then, now = before.values, after.values[: len(before.places), first : first + before.periods]
    changed = ~np.isclose(then, now, equal_nan=True)
    sentences = [
        tr("{series} now go up to {week}. New weeks: {count}.").format(
            series=tr(SERIES[old.series]),
            week=week_name(after.first_day(after.periods - 1)),
            count=after.periods - first - before.periods,
        )
    ]
    if not changed.any():
        sentences.append(tr("No earlier week was revised."))
    else:
        sentences.append(
            tr("Weeks revised: {weeks}, the first being {week}. Regions revised: {regions}.").format(
                weeks=changed.any(axis=0).sum(),
                week=week_name(before.first_day(int(changed.any(axis=0).argmax()))),
                regions=format_number(changed.any(axis=1).sum(), 0),
            )
        )
    if changed[place].any():
        was, became = (float(np.nansum(each[place, changed[place]])) for each in (then, now))
        sentences.append(
            tr("In {region}, the revised weeks went from {before} to {after} ({change}).").format(
                region=old.places[place].name,
                before=format_number(was, 0),
                after=format_number(became, 0),
                change=format_value(became - was, Unit.PEOPLE, signed=True),
            )
        )
    if added := len(after.places) - len(before.places):
        sentences.append(tr("New regions: {count}.").format(count=format_number(added, 0)))
    return sentences + _regions_left_out(old, new)
