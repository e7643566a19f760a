"""The regions on a map, week by week."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from epidesk.core.formats import format_date, format_number
from epidesk.core.i18n import language, tr
from epidesk.core.series import Array
from epidesk.core.weeks import week_name
from epidesk.surveillance.channel import Stage
from epidesk.surveillance.maps.map import Classes, Grades, Map
from epidesk.surveillance.situation import Situation
from epidesk.surveillance.watch.charts import STAGE_COLOURS
from epidesk.surveillance.watch.definition import SERIES
from epidesk.surveillance.watch.standing import PER, Scope, Standing

_YEAR_WEEKS = 52


def _week_names(situation: Situation, incomplete: int) -> tuple[str, ...]:
    weekly = situation.counts.weekly
    starts = [weekly.first_day(week) for week in range(weekly.periods)]
    names = [tr("{week}, from {day}").format(week=week_name(day), day=format_date(day)) for day in starts]
    whole = max(len(names) - incomplete, 0)
    return (*names[:whole], *(tr("{week} (estimated where incomplete)").format(week=each) for each in names[whole:]))


@lru_cache(maxsize=3)
def _map(situation: Situation, scope: Scope, by_stage: bool, _language: str) -> Map:
    weekly = situation.counts.weekly
    places = np.array([at for at in scope.places(weekly) if weekly.places[at].code], int)
    series, people = tr(SERIES[weekly.series]), situation.populations(places)
    recent = weekly.periods - situation.nowcast.shape[2]

    def counts(week: int) -> Array:
        return np.asarray(weekly.values[places, week] if week < recent else situation.nowcast[0, places, week - recent])

    year = weekly.values[places, -_YEAR_WEEKS:] * PER / people[:, None]
    grades = Grades.up_to(float(np.quantile(year[year > 0], 0.97)) if (year > 0).any() else 0.0)
    order = np.array([list(STAGE_COLOURS).index(each) for each in Stage])

    def classes(week: int) -> Classes:
        return order[situation.stages[places, week]] if by_stage else grades.of(counts(week) * PER / people)

    def describe(at: int, week: int) -> str:
        count = counts(week)[at]
        return "\n".join(
            (
                weekly.places[places[at]].name,
                f"{series}: {format_number(count, 0)}",
                f"{tr('Per 100,000 people')}: {format_number(count * PER / people[at])}",
                f"{tr('Stage')}: {situation.stage(places[at], week).label}",
            )
        )

    notes = situation.undercount_warnings(places.tolist())
    if by_stage and not situation.stages.any():
        notes.append(tr("No region has the three earlier years that a stage needs."))
    return Map(
        "map",
        "",
        scope.level,
        tuple(weekly.places[at].code for at in places),
        tr("Stage") if by_stage else tr("{series} in the week per 100,000 people").format(series=series),
        tuple((stage.label, colour) for stage, colour in STAGE_COLOURS.items()) if by_stage else grades.legend,
        classes,
        describe,
        note=" ".join(notes),
        moments=_week_names(situation, int(situation.incomplete[places].max(initial=0))),
        moment=weekly.periods - 1,
    )


def map_of(standing: Standing, *, by_stage: bool) -> Map:
    drawn = _map(standing.situation, standing.scope, by_stage, language())
    title = tr("{level} by stage") if by_stage else tr("{level} by incidence")
    return replace(drawn, title=title.format(level=standing.scope.title), chosen=standing.place.code)
