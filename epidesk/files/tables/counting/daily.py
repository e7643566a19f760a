"""From the columns that count one thing to its cleaned daily series."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.core.text import fold
from epidesk.files.tables.choices import EVENTS, Role
from epidesk.files.tables.counting.cleaning import LONG_RISE, SMALL, Cleaned, Period, clean_counts, falls_often, listed
from epidesk.files.tables.counting.combining import (
    Combined,
    combine_daily,
    combine_periods,
    combine_totals,
    runs_as_total,
    seldom_falls,
    without_double_count,
)
from epidesk.files.tables.counting.periods import Timed
from epidesk.files.tables.recognising import headings
from epidesk.files.tables.recognising.layout import Layout
from epidesk.files.tables.recognising.splits import is_one_group, parts_of_whole
from epidesk.surveillance.diseases import COVID

Key = tuple[Role, str]
"""A series, with its vaccine's maker if it has one, or with the series that it estimates."""


@dataclass(frozen=True)
class Measure:
    """The cells of one series, beside their "day", "span", "place" and "group"."""

    key: Key
    heading: str
    cumulative: bool | None
    rows: pd.DataFrame
    repairs: tuple[str, ...] = ()
    per: int = 0
    """As in `Meaning`."""


def together(measures: list[Measure]) -> pd.DataFrame:
    """The rows of several columns, each column in groups of its own."""
    names = list(dict.fromkeys(each.heading for each in measures))
    return pd.concat(
        [each.rows.assign(group=each.rows["group"] * len(names) + names.index(each.heading)) for each in measures],
        ignore_index=True,
    )


def _lists_events(rows: pd.DataFrame) -> bool:
    """Whether each row is one person, marked 1 or 0, so that equal rows are not copies."""
    return bool(rows["value"].isin((0, 1)).all() and rows.groupby("day").size().nunique() > 2)


def rolling_days(rows: pd.DataFrame, heading: str) -> int:
    """A sum over the last week, given on every day, counts each event seven times."""
    days = headings.rolling_days(heading)
    counted = np.unique(rows["day"][rows["value"] != 0]) if days > 1 else ()
    return 1 if len(counted) < 3 or (np.diff(counted) == 1).mean() < 0.5 else days


def _new_counts(rows: pd.DataFrame, heading: str, timed: Timed, *, records: bool) -> Combined:
    if timed.period is Period.MIXED:
        return combine_periods(rows)
    new = combine_daily(rows, records=records)
    if (days := rolling_days(rows, heading)) > 1:
        message = tr("“{column}” adds up {days} days on every day, so it was divided by {days}.")
        return Combined(new.days, new.values / days, (*new.repairs, message.format(column=heading, days=days)))
    unlisted = timed.sparse and new.values.min() <= SMALL
    if not len(zeros := np.setdiff1d(timed.file_days if unlisted else timed.zeros, new.days)):
        return new
    message = (
        tr("The file lists no zeros, so weeks with no row were taken as zero.")
        if unlisted
        else tr("The printed total agrees, so periods with no number were taken as zero.")
    )
    order = np.argsort(every := np.append(new.days, zeros))
    return Combined(every[order], np.append(new.values, np.zeros(len(zeros)))[order], (*new.repairs, message))


def _without_unfilled(totals: Combined, daily: Combined) -> Combined:
    """A running total's formula is often filled down over days that have not been typed yet."""
    later = totals.days > daily.days[-1]
    if later.all() or not later.any() or np.ptp(totals.values[int(later.argmax()) - 1 :]):
        return totals
    note = tr("The rows for {days} have not been filled in, and were left out.").format(days=listed(totals.days[later]))
    return Combined(totals.days[~later], totals.values[~later], (*totals.repairs, note))


def no_running_total(heading: str) -> EpiDeskError:
    message = tr("“{column}” falls too often to be a running total. Say that it is daily, if it is.")
    return EpiDeskError(message.format(column=heading))


def _check_kept(cleaned: Cleaned, heading: str) -> None:
    """A correction that wipes out much of the past is more likely a slip, or a total that starts again."""
    raw = cleaned.raw
    reported = np.nancumsum(raw.values)
    kept = np.cumsum(cleaned.series.window(raw.start, len(raw), 0.0))
    known = np.flatnonzero(~np.isnan(raw.values))
    stood = np.minimum(reported[known[:-1]], reported[known[1:]])  # on two rows running, so not one stray digit
    wiped = known[1:][(stood > 100) & (kept[known[1:]] < 0.7 * stood)]
    if len(wiped) and len(falls := np.flatnonzero(raw.values[wiped[-1] :] < -0.25 * reported[wiped[-1]])):
        at = wiped[-1] + falls[0]
        raise EpiDeskError(
            tr(
                "The total of “{column}” falls from {before} to {after} on {day}, and stays there. Mend that cell or, "
                "if the count starts again, use daily counts."
            ).format(
                column=heading,
                before=format_number(reported[at - 1], 0),
                after=format_number(reported[at], 0),
                day=listed([raw.start.toordinal() + int(at)]),
            )
        )


def _rank(measure: Measure, layout: Layout) -> tuple[int, ...]:
    """Of a series named in a cell, the shortest name is the whole: "obito", and not "obitocovid"."""
    heading, key = measure.heading, fold(measure.heading)
    rank = (headings.is_smoothed(heading), measure.cumulative is None)
    if not layout.having(Role.SERIES):
        return rank
    probable = "provave" in key and layout.captions.disease != COVID  # what bulletins count
    return *rank, is_one_group(heading), key != "casos", not probable, len(heading)


def only_from(role: Role, used: Sequence[str], others: Sequence[str]) -> str:
    message = tr("“{series}” comes from {used} alone. These were not read: {others}.")
    return message.format(
        series=tr(role.label), used=", ".join(f"“{each}”" for each in used), others=", ".join(others[:12])
    )


def chosen_columns(
    role: Role, measures: list[Measure], layout: Layout
) -> tuple[dict[bool, list[Measure]], bool, list[str]]:
    """The columns to use, by whether they are running totals; whether each row is one person; and what was assumed."""
    repairs = [repair for each in measures for repair in each.repairs]
    records = layout.lists_doses or _lists_events(measures[0].rows)
    kinds, assumed = defaultdict(list), {}
    stated = {each.cumulative for each in measures}
    # The parts of a whole are of one kind, which the smallest of them may be too sparse to show.
    split = parts_of_whole([each.heading for each in measures if each.cumulative is None])
    for each in measures:
        cumulative = each.cumulative
        if cumulative is None:
            judged = split if each.heading in split else [each.heading]
            column = together([other for other in measures if other.heading in judged])
            own_periods = column["span"].max() > column["span"].min() + 3
            cumulative = True not in stated and not records and not own_periods and runs_as_total(column)
            if cumulative:
                assumed[each.heading] = tr("“{column}” seldom falls, so it was read as a running total.")
            elif True in stated and False in stated:
                continue
            elif not (True in stated or records) and column["span"].min() > 1 and seldom_falls(column):
                assumed[each.heading] = tr(
                    "“{column}” keeps rising, but nothing shows a running total, so it was assumed to hold each "
                    "period's new counts. Say so if it is a running total."
                )
        kinds[cumulative].append(each)
    for cumulative, alike in kinds.items():
        if role in EVENTS and (parts := parts_of_whole([each.heading for each in alike])):
            kinds[cumulative] = [each for each in alike if each.heading in parts]
            repairs.append(tr("It is the sum of: {columns}.").format(columns=", ".join(parts)))
        elif role is not Role.BOOSTERS:
            best = min(alike, key=lambda each: _rank(each, layout))
            kinds[cumulative] = [each for each in alike if each.heading == best.heading]
            if layout.having(Role.SERIES) and (others := {each.heading for each in alike} - {best.heading}):
                repairs.append(only_from(role, [best.heading], sorted(others)))
            if role in (Role.DEATHS, Role.CASES) and is_one_group(best.heading):
                repairs.append(tr("“{column}” counts only part of the population.").format(column=best.heading))
    used = {each.heading for alike in kinds.values() for each in alike}
    repairs += [message.format(column=heading) for heading, message in assumed.items() if heading in used]
    return dict(kinds), records, repairs


def daily_counts(role: Role, measures: list[Measure], timed: Timed, layout: Layout) -> Cleaned:
    """Running totals are preferred to daily counts, because publishers carry their corrections there."""
    kinds, records, repairs = chosen_columns(role, measures, layout)
    frames = {}
    for cumulative, alike in kinds.items():
        frames[cumulative], noted = without_double_count(together(alike))
        repairs += noted
    daily = _new_counts(frames[False], kinds[False][0].heading, timed, records=records) if False in kinds else None
    totals = combine_totals(frames[True]) if True in kinds else None
    if totals and daily:
        totals = _without_unfilled(totals, daily)
    if totals and daily and len(totals.days) < (daily.values != 0).sum() / 2:
        totals = None  # a total noted only now and then
    if totals and falls_often(totals.values):
        if not daily:
            raise no_running_total(kinds[True][0].heading)
        totals = None
    combined = totals or daily
    assert combined is not None
    heading = kinds[totals is not None][0].heading
    if headings.is_smoothed(heading) and headings.rolling_days(heading) == 1:
        repairs.append(tr("“{column}” is an average, not each day's own count.").format(column=heading))
    if (
        not totals
        and timed.period is not Period.MIXED
        and len(combined.days) > LONG_RISE
        and (np.diff(combined.values) < 0).mean() < 0.02
        and runs_as_total(frames[False])
    ):
        message = tr("“{column}” was read as daily counts, but it seldom falls. Say so if it is a running total.")
        repairs.append(message.format(column=heading))
    # Earlier doses still protect, so their opening total is kept.
    first_count = None
    if totals and role in EVENTS:
        first_count = float(daily.values[daily.days <= totals.days[0]].sum()) if daily else 0.0
    # Some publishers' first rows have a total and a count of zero, so only others' counts are taken at their word.
    trusted = bool(daily) and not layout.publishers
    cleaned = clean_counts(
        combined.days,
        combined.values,
        cumulative=bool(totals),
        period=timed.period,
        first_count=first_count,
        trusted=trusted,
    )
    if totals and not layout.publishers:  # publishers do revise their totals
        _check_kept(cleaned, heading)
    return replace(cleaned, repairs=tuple(dict.fromkeys((*repairs, *combined.repairs, *cleaned.repairs))))
