"""The days that a run covers."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from epidesk.core.errors import ImpossibleSetting
from epidesk.core.formats import format_date, format_number
from epidesk.core.i18n import N_, tr
from epidesk.core.series import MAX_DAYS, Array
from epidesk.core.units import Unit

DAY_ZERO = date(2020, 1, 1)
"""The start of a timeline that has no calendar. Users see only day numbers."""
_UNITS = N_("hours"), N_("weeks"), N_("months"), N_("years")
"""Those that Stella offers."""


@dataclass(frozen=True)
class Timeline:
    start: date
    days: int
    projection: int = 0
    """The index of the first projected day. Interventions act from there on."""
    dated: bool = True
    first: float = 0.0
    step: float = 1.0
    time_unit: str = ""
    """Without a calendar, the rows may start at any time and be any `step` apart, in the user's own unit.

    `days` then counts rows, and interventions count whole units from `origin`. Empty is days.
    """

    def __post_init__(self) -> None:
        if not 1 <= self.days <= MAX_DAYS:
            raise ImpossibleSetting(
                tr("A study can cover from 1 to {most} days. Change its first or its last day.").format(
                    most=format_number(MAX_DAYS)
                )
            )

    @property
    def end(self) -> date:
        return self.day(self.days - 1)

    def day(self, index: float) -> date:
        return self.start + timedelta(round(float(index)))

    def index(self, day: date) -> int:
        return (day - self.start).days

    def label(self, index: int) -> str:
        if self.dated:
            return format_date(self.day(index))
        number = format_number(self.first + index * self.step, digits=6, group=False)
        return f"{self.heading}: {number}" if self.time_unit else tr("Day {number}").format(number=number)

    @property
    def heading(self) -> str:
        """Of a column or an axis of `x`."""
        if self.time_unit:
            word = self.time_unit.lower()
            return tr("Time ({unit})").format(unit=tr(word) if word in _UNITS else self.time_unit)
        return tr("Date") if self.dated else tr("Day")

    @property
    def whole_days(self) -> bool:
        """Whether its rows are the days from day 0, or those of a calendar."""
        return (self.first, self.step, self.time_unit) == (0, 1, "")

    @property
    def unit(self) -> Unit:
        return Unit.DATE if self.dated else Unit.NUMBER if self.time_unit else Unit.DAYS

    @property
    def origin(self) -> int:
        """The x value of the first day on a chart."""
        return self.start.toordinal() if self.dated else math.floor(self.first)

    @property
    def last(self) -> int:
        """The x value of the last day."""
        return self.origin + math.floor(self.first % 1 + (self.days - 1) * self.step + 1e-9)

    @property
    def x(self) -> Array:
        if self.whole_days:
            return np.arange(self.origin, self.origin + self.days, dtype=float)
        return np.round(self.first + np.arange(self.days, dtype=float) * self.step, 12)
