"""The regions side by side, and the chosen one's weeks."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from epidesk.core.figure import Quantity, Ranked, Table
from epidesk.core.formats import format_number, format_value
from epidesk.core.i18n import language, tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.core.weeks import week_name
from epidesk.surveillance.channel import Stage
from epidesk.surveillance.situation import Direction, Situation
from epidesk.surveillance.watch.definition import SERIES, key_of
from epidesk.surveillance.watch.standing import PER, Scope, Standing, period_name, rate_decimals
from epidesk.surveillance.watch.wording import doubt, record, with_interval

_MOST_IN_A_BULLETIN = 12
_WEEKS_LISTED = 6
Cells = Sequence[str | Quantity]


def _quantities(values: Array, unit: Unit = Unit.PEOPLE, decimals: int | None = None) -> Cells:
    return [Quantity(each, unit, decimals=decimals) for each in values.tolist()]


def _trends(situation: Situation, places: list[int], marks: list[str]) -> Cells:
    """They sort by direction, and then by pace."""

    @cache
    def trend(direction: int, percent: int, mark: str) -> Ranked:
        text = Direction(direction).label
        if direction in (Direction.RISING, Direction.FALLING):
            text += f" ({format_value(percent / 100, Unit.SHARE, signed=True)})"
        return Ranked(text + mark, direction * 10_000 + percent)

    percents = np.clip(np.nan_to_num(situation.growth[places] * 100), -100, 5000).round().astype(int)
    return list(map(trend, situation.directions[places].tolist(), percents.tolist(), marks))


def by_urgency(situation: Situation, places: list[int]) -> list[int]:
    """By stage. Within one, the rising come first, and then the highest incidence."""
    last = situation.nowcast[0, places, -1]
    rising = situation.directions[places] == Direction.RISING
    keys = (last, last / situation.populations(places), rising * 1.0, situation.stages[places, -1])
    return [places[at] for at in np.lexsort([-np.nan_to_num(each) for each in keys])]


def regions_table(situation: Situation, places: list[int], *, brief: bool = False) -> Table:
    """It has no title."""
    weekly, estimated = situation.counts.weekly, situation.nowcast[0, places, -1]
    week, ahead = week_name(situation.start), period_name(weekly, situation.starts[-1])
    marks = np.where((situation.odd.any(axis=1) | situation.doubtful)[places], "*", "").tolist()
    stage = cache(lambda each, mark: Ranked(Stage(each).label + mark, each))
    columns: dict[str, Cells] = {
        tr("Region"): [weekly.places[at].name for at in places],
        tr("Stage"): list(map(stage, situation.stages[places, -1].tolist(), marks)),
        tr("{series} in {week}").format(series=tr(SERIES[weekly.series]), week=week): _quantities(
            weekly.values[places, -1]
        ),
    }
    note = tr("The forecast is of that week alone, between the ends of its 90% interval.")
    note = f"{tr('The trend sets the last two weeks against the two before.')} {note}"
    if not situation.stages.any():
        del columns[tr("Stage")]
        note = f"{tr('No region has the three earlier years that a stage needs.')} {note}"
    if situation.incomplete[places].any():
        columns[tr("Estimated once complete")] = _quantities(estimated)
        note = f"{tr('Where weeks are incomplete, all but the notified count rests on their estimate.')} {note}"
    if np.isfinite(incidence := estimated * PER / situation.populations(places)).any():
        columns[tr("Per 100,000 people")] = _quantities(incidence, Unit.NUMBER, decimals=rate_decimals(incidence))
    columns[tr("Trend a week")] = _trends(situation, places, marks)
    if any(marks):
        note = f"*{tr('In doubt: one of the last weeks looks like a lump, or may be incomplete.')} {note}"
    heading, ends = tr("Forecast for {week}").format(week=ahead), situation.forecast[:, places, -1]
    if brief:  # in one column, so that the table fits a page
        columns[heading] = [with_interval(each) for each in ends.T]
    else:
        columns |= dict(zip((heading, tr("Lower end"), tr("Upper end")), map(_quantities, ends), strict=True))
        columns[tr("Relative error")] = _quantities(situation.relative_error[places], Unit.NUMBER, decimals=2)
        note += " " + tr("With a relative error under 1, it beat repeating the last week over the last year.")
    note = " ".join([*situation.undercount_warnings(places), note])
    keys = tuple(key_of(weekly.places[at]) for at in places)
    return Table("", tuple(columns), tuple(zip(*columns.values(), strict=True)), note, keys=keys)


@lru_cache(maxsize=3)
def _every_region(situation: Situation, scope: Scope, _language: str) -> Table:
    return regions_table(situation, by_urgency(situation, scope.places(situation.counts)))


def every_region(standing: Standing) -> Table:
    table = _every_region(standing.situation, standing.scope, language())
    return replace(table, title=f"{standing.scope.title}, {standing.week}", chosen=key_of(standing.place))


def needing_attention(standing: Standing) -> Table:
    """Those in mobilisation or worse and, of those that have no stage, the rising ones."""
    situation = standing.situation
    ranked = np.array(by_urgency(situation, standing.scope.places(situation.counts)), int)
    stages, rising = situation.stages[ranked, -1], situation.directions[ranked] == Direction.RISING
    wanted = (stages >= Stage.MOBILISATION) | ((stages == Stage.TOO_LITTLE_DATA) & rising)
    shown = (ranked[wanted] if wanted.any() else ranked)[:_MOST_IN_A_BULLETIN]
    table = regions_table(situation, shown.tolist(), brief=True)
    rule = (
        tr("In mobilisation, alert or epidemic, or rising with no stage: {count} of {total}. Shown here: {shown}.")
        if wanted.any()
        else tr("None of the {total} is in mobilisation, alert or epidemic, or rising with no stage. Shown: {shown}.")
    )
    counts = {"count": int(wanted.sum()), "total": len(ranked), "shown": len(table.rows)}
    note = rule.format(**{name: format_number(count, 0) for name, count in counts.items()})
    title = tr("{level} that need attention, {week}") if wanted.any() else "{level}, {week}"
    title = title.format(level=standing.scope.title, week=standing.week)
    return replace(table, title=title, note=f"{note} {table.note}")


def recent_weeks(standing: Standing) -> Table:
    """The last weeks, and then the forecast's."""
    past, rows = standing.weekly.periods, list[tuple[str | Quantity, ...]]()
    values, people = np.hstack([standing.estimated, standing.forecast]), standing.place.population or np.nan
    first, rates = max(past - max(_WEEKS_LISTED, standing.unsure + 1), 0), values[0] * PER / people
    odd = -1 - np.flatnonzero(standing.situation.odd[standing.watch.place, ::-1])
    for week in range(first, values.shape[1]):
        start = standing.weekly.first_day(week) if week < past else standing.situation.starts[week - past]
        whole, kind = week < past - standing.unsure, tr("Odd") if week - past in odd else tr("Complete")
        rows.append(
            (
                period_name(standing.weekly, start),
                Quantity(start.toordinal(), Unit.DATE),
                kind if whole else doubt(standing) if week < past else tr("Forecast"),
                Quantity(standing.notified[week] if week < past else np.nan, Unit.PEOPLE),
                *(Quantity(np.nan if whole else each, Unit.PEOPLE) for each in values[:, week]),
                Quantity(rates[week], Unit.NUMBER, decimals=rate_decimals(rates[first:])),
            )
        )
    columns = (
        *(tr("Week"), tr("First day"), tr("Data"), tr("Notified")),
        *(tr("Expected"), tr("Lower end"), tr("Upper end"), tr("Per 100,000 people")),
    )
    title = tr("{series} a week: {region}").format(series=standing.series, region=standing.place.name)
    note = tr("The forecast's ends are those of its 90% interval.")
    kept = len(columns) - (not standing.place.population)
    return Table(title, columns[:kept], tuple(row[:kept] for row in rows), f"{note} {record(standing)}".strip())
