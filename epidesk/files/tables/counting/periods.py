"""What each row stands for: a day, a week, a month or a period of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_date
from epidesk.core.i18n import tr
from epidesk.core.series import MAX_DAYS
from epidesk.core.text import fold
from epidesk.core.weeks import WEEK
from epidesk.files.tables.choices import Choices, Option, Role
from epidesk.files.tables.counting.cleaning import Days, Period, listed
from epidesk.files.tables.recognising import headings
from epidesk.files.tables.recognising.layout import Layout

_SUNDAY, _SATURDAY = 0, 6
FIRST, LAST = "first", "last"


def _no_days() -> Days:
    return np.array([], np.int64)


@dataclass(frozen=True)
class Timed:
    rows: pd.DataFrame
    """Each has the last "day" of its period, and that period's "span" in days."""
    period: Period
    file_days: Days
    """The periods that any region has."""
    remarks: tuple[str, ...] = ()
    options: tuple[Option, ...] = ()
    zeros: Days = field(default_factory=_no_days)
    """Periods that are zero if they have no row."""
    sparse: bool = False
    """Whether the file lists no zeros, so that a small region's missing weeks are zeros."""

    @property
    def year(self) -> int:
        """In the middle of the rows."""
        return date.fromordinal(int(self.rows["day"].median())).year


def no_numbers(until: date | None) -> EpiDeskError:
    if until:
        return EpiDeskError(tr("It has no numbers for this region up to {day}.").format(day=format_date(until)))
    return EpiDeskError(tr("It has no numbers for this region."))


def _month_ends(days: Days) -> Days | None:
    """The last day of each month, if the days all are the first or all the last of theirs."""
    if not 2 < len(days) <= 500:
        return None
    distinct = list(map(date.fromordinal, days.tolist()))
    ends = np.array([(pd.Timestamp(day) + pd.offsets.MonthEnd(0)).toordinal() for day in distinct])
    return ends if all(day.day == 1 for day in distinct) or (days == ends).all() else None


def _aligned(days: Days) -> Days | None:
    """If the days are weekly, each on their usual weekday. A few may be off it, as bulletins are after a holiday."""
    weekday = int(np.bincount(days % WEEK).argmax()) if len(days) else 0
    usual = days % WEEK == weekday
    if usual.sum() < max(2, 0.75 * len(days)):
        return None
    aligned = days - ((days - weekday + 3) % WEEK - 3)
    for at in np.flatnonzero(~usual):
        other = aligned[at] + WEEK * np.sign(days[at] - aligned[at])
        if (aligned == aligned[at]).sum() > 1 and other not in aligned:
            aligned[at] = other
    steps = np.diff(np.unique(aligned))
    return aligned if len(steps) >= max(len(days) - 2, 1) and (steps == WEEK).mean() >= 0.5 else None


def _is_international(layout: Layout) -> bool:
    """WHO, Our World in Data and extracts of them date a week by its last day."""
    said = {fold(each.heading) for each in layout.columns}
    extract = (
        said & {"datereported", "isocode", "whoregion"} or {"date", "location"} <= said or {"date", "country"} <= said
    )
    named = any(word in ("who", "owid") for word in layout.captions.file_words)
    return bool(extract) or named or any(each.weeks_end for each in layout.publishers)


def _week_dates(weekday: int, layout: Layout, choices: Choices) -> tuple[str, list[str], list[Option]]:
    """Whether a week's date is its first or its last day, and what was assumed."""
    heading = next((each.heading for each in layout.having(Role.DATE)), "")
    said = FIRST if headings.starts_period(heading) else LAST if headings.ends_period(heading) else ""
    if not choices.week_dates and (said or weekday == _SATURDAY):
        return said or LAST, [], []
    totals = any(each.meaning.cumulative for each in layout.used)
    usual = FIRST if weekday == _SUNDAY and not totals and not _is_international(layout) else LAST
    end = choices.week_dates or usual
    message = (
        tr("Each date was assumed to be the first day of its week.")
        if end == FIRST
        else tr("Each date was assumed to be the last day of its week.")
    )
    option = Option("week_dates", tr("A week's date is"), {FIRST: tr("Its first day"), LAST: tr("Its last day")}, end)
    return end, [] if choices.week_dates else [message], [option]


def _from_days(rows: pd.DataFrame, file_days: Days, layout: Layout, choices: Choices) -> Timed:
    """The whole file's dates are tried first, since a small region may have few of its own."""
    own = np.unique(rows["day"])
    if not any(each.meaning.cumulative for each in layout.columns) and (ends := _month_ends(own)) is not None:
        moved = ends[np.searchsorted(own, rows["day"])]
        spans = np.array([date.fromordinal(day).day for day in ends.tolist()])[np.searchsorted(own, rows["day"])]
        return Timed(rows.assign(day=moved, span=spans), Period.MONTH, ends)
    for days in () if layout.lists_doses else (file_days, own):
        if (aligned := _aligned(days)) is None:
            continue
        end, remarks, options = _week_dates(int(aligned[0] % WEEK), layout, choices)
        if len(odd := np.intersect1d(days[aligned != days], own)):
            message = tr("The rows are weekly, but {days} fell on another weekday. Each went to the nearest week.")
            remarks.append(message.format(days=listed(odd)))
        last = aligned + (WEEK - 1) * (end == FIRST)
        weeks = rows.assign(day=last[np.searchsorted(days, rows["day"])], span=WEEK)
        return Timed(weeks, Period.WEEK, np.unique(last), tuple(remarks), tuple(options))
    return Timed(rows.assign(span=1), Period.DAY, file_days)


def _fitted(periods: Sequence[tuple[int, int]]) -> dict[tuple[int, int], tuple[int, int]]:
    """One region's last days and spans. A long period gives way to shorter ones: by its edge, or altogether."""
    origin = min(last - span for last, span in periods)
    covered = np.zeros(max(last for last, _ in periods) - origin + 1, bool)
    changed = {}
    for last, span in sorted(periods, key=lambda period: period[1]):
        days = np.arange(last - span + 1, last + 1) - origin
        free = days[~covered[days]]
        if span > WEEK and len(free) < span:
            edges = len(free) > max(span - 2 * WEEK, span / 2) and free[-1] - free[0] + 1 == len(free)
            changed[last, span] = (int(free[-1]) + origin, len(free)) if edges else (last, 0)
            days = free if edges else free[:0]
        covered[days] = True
    return changed


def _without_overlaps(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    keys = ["group", "day", "span"]
    distinct = rows[keys].drop_duplicates()
    changes = [
        (group, *old, *new)
        for group, own in distinct.groupby("group")
        if own["span"].max() > own["span"].min() + 3
        for old, new in _fitted(list(zip(own["day"].tolist(), own["span"].tolist(), strict=True))).items()
    ]
    if not changes:
        return rows, []
    table = pd.DataFrame(changes, columns=[*keys, "last", "days"])
    found = rows[keys].merge(table, how="left", on=keys)
    day, span = (found[new].fillna(found[old]).to_numpy(np.int64) for new, old in (("last", "day"), ("days", "span")))
    dropped, clipped = np.unique(table["day"][table["days"] == 0]), np.unique(table["day"][table["days"] > 0])
    messages = (
        (dropped, tr("The periods ending on {days} are also given in shorter ones, which were used instead.")),
        (clipped, tr("The periods ending on {days} overlap a week by a few days. Both kept their whole count.")),
    )
    remarks = [message.format(days=listed(days)) for days, message in messages if len(days)]
    return rows.assign(day=day, span=span)[span > 0], remarks


def _from_spans(rows: pd.DataFrame, file_days: Days) -> Timed:
    remarks: list[str] = []
    if rows["span"].max() > rows["span"].min() + 3:
        rows, remarks = _without_overlaps(rows)
    spans, days = np.unique(rows["span"]), np.unique(rows["day"])
    if spans.tolist() == [1]:
        period = Period.DAY
    elif spans.tolist() == [WEEK] and len(set(days % WEEK)) == 1:
        period, file_days = Period.WEEK, file_days[file_days % WEEK == days[0] % WEEK]
    elif 28 <= spans[0] <= spans[-1] <= 31 and all(date.fromordinal(day + 1).day == 1 for day in days.tolist()):
        period = Period.MONTH
    else:
        period = Period.MIXED
        old = (rows["day"] - rows["span"] <= days[-1] - MAX_DAYS + 32).to_numpy()
        if old.any():
            message = tr("A series has 40 years at most, so the periods up to {day} were left out.")
            remarks.append(message.format(day=listed([rows["day"][old].max()])))
            rows = rows[~old]
    return Timed(rows, period, file_days, tuple(remarks))


def by_period(rows: pd.DataFrame, file_days: Days, layout: Layout, choices: Choices, until: date | None) -> Timed:
    """`rows` have the "day" that the file gives, and a "span" if it gives one. Periods not over by `until` go."""
    last = (until or date.max).toordinal()
    rows, file_days = rows[rows["day"] <= last] if until else rows, file_days[file_days <= last]
    if not len(rows):
        return Timed(rows, Period.DAY, file_days)
    timed = _from_spans(rows, file_days) if rows["span"].all() else _from_days(rows, file_days, layout, choices)
    if not until:
        return timed
    return replace(
        timed, rows=timed.rows[timed.rows["day"] <= last], file_days=timed.file_days[timed.file_days <= last]
    )
