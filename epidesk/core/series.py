"""An immutable day-by-day series."""

from collections.abc import Mapping
from datetime import date, timedelta

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
MAX_DAYS = 14_610
"""The longest timeline and the longest series: 40 years."""


class Series:
    """One value for each day from `start` on. NaN means unknown, never zero."""

    __slots__ = ("_hash", "start", "values")

    def __init__(self, start: date, values: ArrayLike) -> None:
        self.start = start
        self.values: Array = np.array(values, dtype=float) + 0.0  # adding zero turns -0.0 into 0.0
        self.values[np.isnan(self.values)] = np.nan  # one bit pattern, so that equal series hash alike
        self.values.flags.writeable = False
        self._hash = hash((start, self.values.tobytes()))

    def __len__(self) -> int:
        return len(self.values)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Series)
            and self.start == other.start
            and np.array_equal(self.values, other.values, equal_nan=True)
        )

    def __repr__(self) -> str:
        return f"Series({self.start} to {self.end}, total {np.nansum(self.values):g})"

    @property
    def end(self) -> date:
        """The last day, inclusive."""
        return self.start + timedelta(len(self) - 1)

    def window(self, start: date, days: int, fill: float = np.nan) -> Array:
        """A writable copy of `days` values from `start`, with `fill` wherever the value is unknown."""
        result = np.full(days, fill)
        offset = (self.start - start).days
        first, last = max(offset, 0), min(offset + len(self), days)
        if first < last:
            known = self.values[first - offset : last - offset]
            result[first:last] = np.where(np.isnan(known), fill, known)
        return result

    def until(self, last: date) -> "Series":
        return Series(self.start, self.values[: max((last - self.start).days + 1, 0)])

    def replaced(self, start: date, values: ArrayLike) -> "Series":
        """The series with `values` written from `start` on, growing as needed. NaN erases a day."""
        new = np.asarray(values, dtype=float)
        first = min(self.start, start)
        offset = (start - first).days
        merged = self.window(first, max((self.end - first).days + 1, offset + len(new)))
        merged[offset : offset + len(new)] = new
        return Series(first, merged)

    def trimmed(self) -> "Series":
        """Without the unknown days at either end. The result may be empty."""
        known = np.flatnonzero(~np.isnan(self.values))
        if not len(known):
            return Series(self.start, [])
        return Series(self.start + timedelta(int(known[0])), self.values[known[0] : known[-1] + 1])


def written_over(series: Series | None, days: Mapping[date, float]) -> Series:
    """The series, longer if need be, with these days' values."""
    ends = [*days, *((series.start, series.end) if series else ())]
    start = min(ends, default=date.min)
    length = (max(ends) - start).days + 1 if ends else 0
    values = (series or Series(start, [])).window(start, length)
    values[[(day - start).days for day in days]] = list(days.values())
    return Series(start, values)
