"""One thing counted in many places, by day or by week: what a file gives, and what surveillance works from."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from datetime import date, timedelta
from enum import Enum
from functools import cached_property
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from epidesk.core.i18n import N_
from epidesk.core.series import Array
from epidesk.core.weeks import WEEK


class Level(Enum):
    COUNTRY = N_("Country")
    STATE = N_("State")
    HEALTH_REGION = N_("Health region")
    CITY = N_("City")
    OTHER = N_("Region")


@dataclass(frozen=True)
class Place:
    name: str
    code: str = ""
    """A state's two letters, a city's seven digits, a health region's five, a country's three letters, or none."""
    level: Level = Level.OTHER
    population: float | None = None


@dataclass(frozen=True, eq=False)
class Counts:
    """An immutable value. Its arrays have a row for each place and a column for each period. NaN means unknown.

    Places of several levels can stand together, so only rows of one level may be added up.
    """

    series: str
    """cases, deaths or admissions."""
    start: date
    """The first day of the first period."""
    step: int
    """The days in a period: 1 or 7."""
    places: tuple[Place, ...]
    values: Array
    _: KW_ONLY
    nowcast: Array | None = None
    """The publisher's estimate of the final counts, with its interval: `[value, low or high, place, period]`."""
    by_delay: Array | None = None
    """From a line list, all places together: `[period, d]` were entered `d` periods after their own."""
    home: str = ""
    """The code of the place whose list of patients this is. Other places have only the patients who appear in it."""

    def __post_init__(self) -> None:
        for each in (self.values, self.nowcast, self.by_delay):
            if each is not None:
                each.flags.writeable = False

    @cached_property
    def _identity(self) -> bytes:
        digest = blake2b(digest_size=16)
        for value in (getattr(self, each.name) for each in fields(self)):
            if isinstance(value, np.ndarray):
                digest.update(np.where(np.isnan(value), np.nan, value + 0.0).tobytes())
            else:
                digest.update(repr(value).encode())
        return digest.digest()

    def __hash__(self) -> int:
        return hash(self._identity)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Counts) and self._identity == other._identity

    @property
    def periods(self) -> int:
        return int(self.values.shape[1])

    def first_day(self, period: int) -> date:
        return self.start + timedelta(period * self.step)

    @property
    def end(self) -> date:
        """The last day of the last period."""
        return self.first_day(self.periods) - timedelta(1)

    def until(self, last: date) -> "Counts":
        """The periods that had ended by that day. A nowcast knew of later ones, so it goes if any period does."""
        kept = max(((last - self.start).days + 1) // self.step, 0)
        if kept >= self.periods:
            return self
        by_delay = self.by_delay
        if by_delay is not None:
            entered = np.arange(kept)[:, None] + np.arange(by_delay.shape[1])
            by_delay = np.where(entered < kept, by_delay[:kept], 0.0)
        return replace(self, values=self.values[:, :kept], nowcast=None, by_delay=by_delay)

    def of(self, places: Sequence[int] | NDArray[np.int64]) -> "Counts":
        """Only those places, by their indices."""
        rows = np.asarray(places)
        nowcast = None if self.nowcast is None else self.nowcast[:, rows]
        return replace(self, places=tuple(self.places[row] for row in rows), values=self.values[rows], nowcast=nowcast)

    def in_weeks(self, values: Array) -> Array:
        """An array whose last axis is these periods, added up into whole epidemiological weeks."""
        if self.step == WEEK:
            return values
        days = values[..., -self.start.toordinal() % WEEK :]
        weeks = days.shape[-1] // WEEK
        return np.asarray(days[..., : weeks * WEEK].reshape(*days.shape[:-1], weeks, WEEK).sum(axis=-1))

    @cached_property
    def weekly(self) -> "Counts":
        """By whole epidemiological weeks. A week with an unknown day is unknown."""
        if self.step == WEEK:
            return self
        sunday = self.start + timedelta(-self.start.toordinal() % WEEK)
        return Counts(self.series, sunday, WEEK, self.places, self.in_weeks(self.values), home=self.home)
