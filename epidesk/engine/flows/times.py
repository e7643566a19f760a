"""The moments of a run: its steps, the rows of its results, and how to name one."""

import math
import re
from dataclasses import replace
from functools import lru_cache

import numpy as np

from epidesk.core.series import MAX_DAYS, Array
from epidesk.core.text import words
from epidesk.engine.flows.structure import Clock
from epidesk.engine.timeline import DAY_ZERO, Timeline

_DAYS = ("", "d", "day", "days", "dia", "dias")
HOUR, WEEK, MONTH, YEAR = 1 / 24, 7.0, 365.25 / 12, 365.25
_DAYS_IN = {
    r"h|hours?|horas?": HOUR,
    r"d|days?|dias?": 1.0,
    r"(epi)?weeks?|semanas?|se": WEEK,
    r"months?|mes|meses": MONTH,
    r"years?|anos?": YEAR,
}


def step_count(clock: Clock) -> int:
    return math.floor((clock.stop - clock.start) / clock.step + 1e-6)


@lru_cache(maxsize=16)
def stride(clock: Clock) -> int:
    """The steps from one row to the next. It is 1 unless there would be more rows than a study can hold."""
    steps = step_count(clock)
    least = math.ceil(steps / (MAX_DAYS - 1))
    even = [each for each in range(least, 8 * least) if steps % each == 0] or [least]
    per_unit = round(1 / clock.step, 6)  # whole times should keep their rows
    return next((each for each in even if least > 1 and per_unit % each == 0), even[0])


@lru_cache(maxsize=16)
def steps(clock: Clock) -> Array:
    return np.round(clock.start + np.arange(step_count(clock) + 1) * clock.step, 12)


def in_days(clock: Clock) -> bool:
    return clock.unit.strip().lower() in _DAYS


def days_in(text: str) -> float:
    """The length of the unit of time that a text names, or 0."""
    return next((days for pattern, days in _DAYS_IN.items() if re.search(rf"\b({pattern})\b", words(text))), 0.0)


def unit_days(clock: Clock) -> float:
    return days_in(clock.unit) if clock.unit.strip() else 1.0


@lru_cache(maxsize=16)
def timeline(clock: Clock) -> Timeline:
    unit, step = "" if in_days(clock) else clock.unit, clock.step * stride(clock)
    plain = Timeline(DAY_ZERO, step_count(clock) // stride(clock) + 1, dated=False)
    if clock.first_day and not unit and step == 1:
        return replace(plain, start=clock.first_day, dated=True)
    return replace(plain, first=clock.start, step=step, time_unit=unit)


def moment(clock: Clock, time: float) -> str:
    """The row in which a time falls: "Day 12", a date, or a time in the model's unit."""
    line = timeline(clock)
    return line.label(math.floor((time - clock.start) / line.step + 1e-4))
