"""From reported counts to one count a day. Every repair keeps the total, stays local in time, and is listed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from epidesk.core.formats import format_date, format_number
from epidesk.core.i18n import tr
from epidesk.core.series import Array, Series
from epidesk.core.weeks import WEEK, format_week

Days = NDArray[np.int64]
"""`date.toordinal()` values."""
SMALL = 3
"""A region that has counts as low as this may well have had none in a week."""
_LISTED_DAYS = 12
LONG_RISE = 40
"""No epidemic rises for more periods than this."""


class Period(Enum):
    DAY = auto()
    WEEK = auto()
    MONTH = auto()
    MIXED = auto()
    """Rows of different lengths, which are shared among their days before they are cleaned."""


@dataclass(frozen=True)
class Cleaned:
    series: Series
    raw: Series
    repairs: tuple[str, ...]


def _runs(days: Days | Sequence[int], step: int, written: Callable[[date], str]) -> str:
    runs = np.split(np.asarray(days), np.flatnonzero(np.diff(days) != step) + 1)
    texts = [
        "–".join(written(date.fromordinal(day)) for day in dict.fromkeys((int(run[0]), int(run[-1]))))
        for run in runs[:_LISTED_DAYS]
    ]
    shown, more = ", ".join(texts), len(runs) - len(texts)
    return tr("{days} and {count} more").format(days=shown, count=more) if more else shown


def listed(days: Days | Sequence[int]) -> str:
    """The dates, with consecutive days as ranges."""
    return _runs(days, 1, format_date)


def listed_weeks(last_days: Days) -> str:
    """As epidemiological weeks: those that hold most of their days."""
    return _runs(last_days - 3, WEEK, format_week)


def _on_days(days: Days, values: Array) -> Series:
    result = np.full(days[-1] - days[0] + 1, np.nan)
    result[days - days[0]] = values
    return Series(date.fromordinal(int(days[0])), result)


def looks_cumulative(values: Array) -> bool:
    """Running totals rise and seldom fall. Daily counts fall, or go back to zero, about every other day."""
    started = np.trim_zeros(values, "f")
    steps = np.diff(started)
    rises, falls = int((steps > 0).sum()), int((steps < 0).sum())
    return len(steps) > 1 and rises > 0 and falls <= 0.15 * rises and bool((started == 0).mean() <= 0.1)


def falls_often(totals: Array) -> bool:
    """Too often for a running total."""
    steps = np.diff(totals)
    return len(steps) >= 10 and bool((steps < 0).mean() > 0.3)


def has_plateau(values: Array) -> bool:
    """Whether rising weeks or months stand still as only a running total does, or rise for longer than any epidemic."""
    steps, levels = np.diff(values), values[1:]
    still, slow = steps == 0, (steps >= 0) & (steps <= 0.02 * levels) & (levels >= 20)
    repeated = (still & (levels >= 100)).any() or (still[1:] & still[:-1] & (levels[1:] >= 10)).any()
    return bool(repeated or (slow[2:] & slow[1:-1] & slow[:-2]).any() or len(values) > LONG_RISE)


def _backlogs(daily: Array) -> Days:
    """Days many times larger than the fortnight on either side."""
    window = np.ones(4 * WEEK + 1)
    around = np.convolve(daily, window)[2 * WEEK : -2 * WEEK] - daily
    known = np.convolve(np.ones(len(daily)), window)[2 * WEEK : -2 * WEEK] - 1
    return np.flatnonzero((daily > 50) & (known >= 2 * WEEK) & (daily * known > 6 * around))


def _slips(totals: Array, reported_as_totals: bool) -> NDArray[np.bool_]:
    """Totals that fall and soon come back are slips of the pen, not corrections of the past."""
    slips = np.zeros(len(totals), bool)
    for at in np.flatnonzero(np.diff(totals) < 0) + 1:
        if slips[at - 1]:
            continue
        back = np.flatnonzero(totals[at:] >= totals[at - 1])
        length = back[0] if len(back) else len(totals) - at
        contradicted = (totals[:at] > totals[at]).sum()
        if reported_as_totals and contradicted > 1 and totals[at] < totals[at - 1] / 2:
            recovered = np.flatnonzero(totals[at:] >= totals[at - 1] / 2)
            length = recovered[0] if len(recovered) else len(totals) - at
            # Zeros stand for rows not yet filled in, unless they undo a handful of counts for good.
            unfilled = not totals[at : at + length].any() and (length <= contradicted or totals[at - 1] > 50)
            slips[at : at + length] = unfilled or length <= min(WEEK, contradicted)
        elif len(back) and length <= min(contradicted, 3):
            slips[at : at + length] = True
    return slips


def _spread_lumps(daily: Array) -> tuple[Array, Days]:
    """Share out counts that come on one weekday with zeros between. Days after the last lump are not yet known."""
    events = np.flatnonzero(daily)
    runs = np.split(events, np.flatnonzero(np.diff(events) % WEEK != 0) + 1)
    weekly = [run for run in runs if len(run) >= 3 and (np.diff(run) == WEEK).sum() >= 2]
    result, lumps = daily.copy(), []
    for day in (int(day) for run in weekly for day in run):
        first = max(day - WEEK + 1, 0)
        if not daily[first:day].any():
            result[first : day + 1] = daily[day] / (day + 1 - first)
            lumps.append(day)
    if lumps and lumps[-1] == events[-1] and len(daily) - lumps[-1] <= WEEK:
        result = result[: lumps[-1] + 1]
    return result, np.array(lumps, np.int64)


def _period_before(days: Days, period: Period) -> int:
    """How many days the first row stands for: 1 unless the rows are weeks or months."""
    if period is not Period.DAY:
        return {Period.WEEK: WEEK, Period.MIXED: 1}.get(period) or date.fromordinal(int(days[0])).day
    steps = np.diff(days)
    return WEEK if len(steps) and (steps % WEEK == 0).mean() > 0.8 and np.median(steps) == WEEK else 1


def _counted_before(totals: Array, days: Days, period: int, first_count: float, trusted: bool) -> float:
    """The part of the first total that sums a past which the file does not show."""
    later = min(np.searchsorted(days, days[0] + 2 * WEEK), len(days) - 1)
    pace = (totals[later] - totals[0]) / max(days[later] - days[0], 1)
    before = float(totals[0] - max(first_count, 0.0))
    return before if len(days) > 1 and before > (10 if trusted else max(50, (2 * WEEK + period) * pace)) else 0.0


def _jumps(totals: Array) -> NDArray[np.bool_]:
    """Totals with a digit too many."""
    before, middle, after = totals[:-2], totals[1:-1], totals[2:]
    jumps = np.zeros(len(totals), bool)
    jumps[1:-1] = (middle > 2 * after) & (after >= before) & (before > 0)
    return jumps


def _about_periods(reported: Days, period: Period, length: int, cumulative: bool) -> list[str]:
    """How rows became days, and what was done where there are none."""
    if period is Period.MONTH:
        return [tr("The rows are monthly totals. Each was shared equally among the days of its month.")]
    if period is Period.MIXED:
        return [tr("The rows are periods of different lengths. Each was shared equally among its days.")]
    if length == WEEK and (len(reported) > 1 or period is Period.WEEK):
        remarks = [tr("The counts are weekly. Where days are needed, each is shared equally among its seven.")]
        missing = np.setdiff1d(np.arange(reported[0], reported[-1], WEEK), reported)
        if len(missing) and period is Period.WEEK:
            message = (
                tr("The totals of {weeks} are missing. The next rise was shared equally among those weeks.")
                if cumulative
                else tr("Weeks are missing, and were left unknown: {weeks}.")
            )
            remarks.append(message.format(weeks=listed_weeks(missing)))
        return remarks
    missing = np.setdiff1d(np.arange(reported[0], reported[-1]), reported)
    message = (
        tr("There is no total for {days}. The next rise was shared equally among those days.")
        if cumulative
        else tr("There is no count for {days}. Those days were taken as zero.")
    )
    return [message.format(days=listed(missing))] if len(missing) else []


def clean_counts(
    days: Days,
    values: Array,
    *,
    cumulative: bool,
    period: Period = Period.DAY,
    first_count: float | None = None,
    trusted: bool = False,
) -> Cleaned:
    """`days` are sorted and different.

    Given `first_count`, the first row's own count or else zero, an opening total is left out: any but
    a tiny one if that count is `trusted`, and otherwise only one too large for the days that follow.
    """
    repairs, length = [], _period_before(days, period)
    totals = values if cumulative else np.cumsum(values)
    before = 0.0 if first_count is None else _counted_before(totals, days, length, first_count, trusted)
    if before:
        message = tr("The file starts with {count} already counted. They have no date and were left out.")
        repairs.append(message.format(count=format_number(before, 0)))
        totals = totals - before
        if totals[0] == 0 and len(days) > 1:
            length, days, totals = int(days[1] - days[0]), days[1:], totals[1:]
    raw = _on_days(days, np.diff(totals, prepend=0.0))
    reported, steps = days, np.diff(days)

    if cumulative and (jumps := _jumps(totals + before)).any():
        message = tr("The total jumps on {days} and comes back. The totals on either side were trusted instead.")
        repairs.append(message.format(days=listed(days[jumps])))
        days, totals = days[~jumps], totals[~jumps]
    if (slips := _slips(totals + before, cumulative)).any():
        message = tr("The total dips on {days}. The totals on either side were trusted instead.")
        repairs.append(message.format(days=listed(days[slips])))
        days, totals = days[~slips], totals[~slips]
    if (falls := np.diff(totals, prepend=0.0) < 0).any():
        message = tr("Negative corrections, {count} in all, were taken from the days just before {days}.")
        size = -np.diff(totals, prepend=0.0)[falls].sum()
        repairs.append(message.format(count=format_number(size, 0), days=listed(days[falls])))
        totals = np.maximum(np.minimum.accumulate(totals[::-1])[::-1], 0.0)

    first = int(days[0]) - length
    every = np.arange(first, days[-1] + 1)
    known_days, known = np.append(first, days), np.append(0.0, totals)
    repairs += _about_periods(reported, period, length, cumulative)
    covered = np.ones(len(every) - 1, bool)
    if not cumulative:
        # A count covers its own day, week or month, and not a gap before it.
        lengths = (
            np.array([date.fromordinal(day).day for day in reported.tolist()])
            if period is Period.MONTH
            else np.full(len(reported), length)
        )
        idle = np.setdiff1d((reported - lengths)[1:][steps > lengths[1:]], known_days)
        flat = known[np.searchsorted(known_days, idle) - 1]
        order = np.argsort(np.append(known_days, idle))
        known_days, known = np.append(known_days, idle)[order], np.append(known, flat)[order]
        if period is not Period.DAY:
            next_row = np.minimum(np.searchsorted(reported, every[1:]), len(reported) - 1)
            covered = reported[next_row] - every[1:] < lengths[next_row]
    daily = np.maximum(np.diff(np.interp(every, known_days, known)), 0.0)
    daily, lumps = _spread_lumps(daily) if period is Period.DAY else (daily, days[:0])
    if len(lumps):
        message = tr("From {first} to {last}, {count} weekly lumps were each shared among the seven days up to them.")
        ends = {"first": listed([first + 1 + lumps[0]]), "last": listed([first + 1 + lumps[-1]])}
        repairs.append(message.format(count=len(lumps), **ends))
    if period is Period.DAY and len(backlogs := _backlogs(daily)):
        message = tr("The counts on {days} stand far above their neighbours, as backlogs do. They were kept.")
        repairs.append(message.format(days=listed(first + 1 + backlogs)))
    if not covered.all():
        daily[~covered] = np.nan
        if period is not Period.WEEK:
            repairs.append(
                tr("Days are missing, and were left unknown: {days}.").format(days=listed(every[1:][~covered]))
            )
    return Cleaned(Series(date.fromordinal(first + 1), daily), raw, tuple(repairs))


def clean_levels(days: Days, values: Array) -> Cleaned:
    """For mobility, isolation and Rt, which have no total to keep."""
    every = np.arange(days[0], days[-1] + 1)
    raw, missing = _on_days(days, values), np.setdiff1d(every, days)
    message = tr("There is no value for {days}. Those days were interpolated.")
    repairs = (message.format(days=listed(missing)),) if len(missing) else ()
    return Cleaned(Series(raw.start, np.interp(every, days, values)), raw, repairs)
