"""Placing the data's rows on the model's own axis of time."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_date, format_number
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.text import fold, words
from epidesk.engine.fitting.record import Column, Kind, Observations, Recipe
from epidesk.engine.flows.structure import Clock, Structure
from epidesk.engine.flows.times import days_in, unit_days
from epidesk.study.knobs import timeline_of
from epidesk.study.study import Study


def clock_of(study: Study) -> Clock:
    """A built-in model's counts days from its first."""
    if isinstance(study.definition, Structure):
        return study.definition.clock
    timeline = timeline_of(study, study.scenarios[study.baseline])
    return Clock(stop=timeline.days - 1.0, first_day=timeline.start if timeline.dated else None)


def numbers(column: Column) -> Array:
    if column.problem:
        raise EpiDeskError(column.problem)
    return np.array(column.values, dtype=float)


def column_of(data: Observations, heading: str) -> Column:
    """Whatever its case and accents."""
    exact = [each for each in data.columns if each.heading == heading]
    for column in exact or (each for each in data.columns if fold(each.heading) == fold(heading)):
        return column
    message = tr("{name} has no column of numbers or dates called “{heading}”. It has: {names}.")
    names = ", ".join(each.heading for each in data.columns)
    raise EpiDeskError(message.format(name=data.name, heading=heading, names=names))


def _on_calendar(clock: Clock, first: float) -> bool:
    return clock.first_day is not None and -31 <= first - clock.first_day.toordinal() <= clock.stop - clock.start


def likeliest_time(data: Observations, clock: Clock) -> str:
    """Dates that are on the model's calendar, then times in its unit, then any dates, then the first column."""

    def rank(column: Column) -> int:
        known = [each for each in column.values if each is not None]
        if column.dated:
            return 0 if known and _on_calendar(clock, min(known)) else 2
        if len(set(known)) < len(known):
            return 5
        named = days_in(column.heading)
        timed = named == unit_days(clock) if named else words(column.heading) in ("t", "time", "tempo")
        steps = np.diff(known)
        return 1 if timed and ((steps > 0).all() or (steps < 0).all()) else 3 if named else 4

    return min(data.columns, key=rank).heading


def _periods(times: Array, dated: bool) -> Array:
    """What each row's count covers: the usual spacing where rows are missing from it, else the time since the last."""
    steps = np.diff(times)
    if not len(steps):
        return np.ones(1)
    multiples, usual = steps / steps.min(), float(np.median(steps))
    if np.allclose(multiples, multiples.round(), atol=0.02) and (multiples < 1.5).mean() >= 0.4:
        return np.full(len(times), steps.min())
    return np.append(usual, np.minimum(steps, 31) if dated and 28 <= usual <= 31 else steps)


@dataclass(frozen=True, eq=False)
class Rows:
    """In order of time. Times are in the model's unit."""

    order: NDArray[np.intp]
    """Their places in the data's columns."""
    since_first: Array
    periods: Array
    lead: float
    """From the model's start to the first row."""
    first: float
    """The first row's own date or time."""
    per_unit: float
    """The days in the model's unit if the rows are dated, and otherwise 0."""
    scale: float
    """The model's unit in that of the rows."""

    def own_time(self, since_first: Array) -> Array:
        return self.first + since_first * self.scale


def numbers_weeks(column: Column, clock: Clock) -> bool:
    """Whole weeks for a model in days. Like dates, they need not count from the outbreak's start."""
    whole = all(each is None or each % 1 == 0 for each in column.values)
    return not column.dated and whole and days_in(column.heading) == 7 and unit_days(clock) == 1


def rows_of(data: Observations, recipe: Recipe, clock: Clock) -> Rows:
    column = column_of(data, recipe.time)
    times = numbers(column)
    order = np.argsort(times, kind="stable")[: np.isfinite(times).sum()]
    times = times[order]
    if len(times) < 2:
        raise EpiDeskError(tr("It is not a series: it has fewer than two dates."))
    for twice in times[1:][np.diff(times) == 0][:1]:
        when = format_date(date.fromordinal(int(twice))) if column.dated else format_number(twice, digits=6)
        message = tr("“{heading}” has {when} more than once. Choose the column of times, or keep one row for each.")
        raise EpiDeskError(message.format(heading=column.heading, when=when))
    scale = unit_days(clock) if column.dated else 1 / 7 if numbers_weeks(column, clock) else 1.0
    if not scale:
        message = tr("The model counts time in “{unit}”, which dates cannot be turned into. Use a column of times.")
        raise EpiDeskError(message.format(unit=clock.unit))
    periods, first = _periods(times, column.dated) / scale, float(times[0])
    counted = any(each.kind is Kind.NEW for each in recipe.matches)
    if not column.dated and scale == 1:
        lead = first - clock.start
    elif column.dated and clock.first_day and _on_calendar(clock, first):
        opens = counted and re.search(r"\b(inicio|start(ing)?|begin(ning)?)\b", words(column.heading))
        lead = (first - clock.first_day.toordinal()) / scale + (periods[0] - 1 / scale if opens else 0.0)
    else:
        lead = periods[0] * counted
    lead = float(lead) if recipe.lead is None else recipe.lead
    return Rows(order, (times - first) / scale, periods, lead, first, scale * column.dated, scale)
