"""Series that a day-by-day loop can read as the paper does: `s[t - 14]`, even before the first day, and
that one run can resume from another.

Python counts a negative index from the end, so each series is followed by the value that it had
before the run began. Days are plain floats where they can be, which is ten times faster.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

import numpy as np

from epidesk.core.series import Array
from epidesk.engine.arrays import Number, rows

LONGEST_LAG = 90


def readable(series: Array) -> list[Any]:
    """A known series, with zeros before it."""
    days = rows(series[:1]) * len(series) if series.strides[0] == 0 else rows(series)
    return days + [0.0] * LONGEST_LAG


def joined(days: list[Array]) -> Array:
    """Days of bands as one series, in a quarter of the time of `np.array`."""
    return np.frombuffer(b"".join(cast(list[bytes], days))).reshape(len(days), -1)


class History:
    """A series that the loop fills in, from `start` on. `past` has the days already known."""

    def __init__(
        self, shape: tuple[int, ...], past: Array | None = None, before: float = 0.0, *, start: int, batch: bool
    ) -> None:
        self._known, self._start, self._batch = 0 if past is None else len(past), start, batch
        self._store = store = np.empty((shape[0] + LONGEST_LAG, *shape[1:]))
        self.series, store[shape[0] :] = store[: shape[0]], before
        if past is not None:
            store[: len(past)] = past

    def listed(self) -> Any:
        """A single run gets its days in a list, which is quicker to index. A batch writes straight into its array."""
        store, known = self._store, self._known
        if self._batch:
            return store
        days, recent = np.ndarray.tolist if store.ndim == 1 else list, max(self._start - LONGEST_LAG, 0)
        return [None] * recent + days(store[recent:known]) + days(store[-1:]) * (len(store) - known)

    def keep(self, listed: Any) -> None:
        if not self._batch and (new := listed[self._known : len(self.series)]):
            self.series[self._known :] = new if self.series.ndim == 1 else joined(new)


@dataclass(frozen=True)
class Ledger:
    """The histories of s, i, ni and no, to be filled in from `start`. That of no runs on past the last day."""

    histories: tuple[History, History, History, History]
    start: int
    infections_known: int
    batch: bool

    @classmethod
    def opened(cls, days: int, to_death: int, reads: Sequence[Array], *numbers: Number, batch: bool) -> "Ledger":
        """With everyone susceptible. A day holds as many bands and draws as all that the equations read."""
        day = np.broadcast(*numbers, *(each[0] for each in reads)).shape
        new = partial(History, start=0, batch=batch)
        deaths = new((days + to_death, *day), np.zeros((to_death, *day)))
        return cls((new((days, *day), before=1.0), new((days, *day)), new((days, *day)), deaths), 0, 0, batch)

    def resumed(self, start: int, projection: int, days: int, reads: Sequence[Array]) -> "Ledger":
        """For a run that is this one until `start`, and has its infections until `projection` in any case."""
        s, i, ni, no = self.series
        day, to_death = np.broadcast(s[0], *(each[0] for each in reads)).shape, len(no) - len(ni)
        new, known = partial(History, start=start, batch=self.batch), max(start, projection)
        histories = (
            new((days, *day), s[:start], before=1.0),
            new((days, *day), i[:start]),
            new((days, *day), ni[:known]),
            new((days + to_death, *day), no[: start + to_death]),
        )
        return Ledger(histories, start, known, self.batch)

    @property
    def series(self) -> tuple[Array, ...]:
        return tuple(each.series for each in self.histories)


def days_in_common(one: Array, other: Array, tolerance: float = 0.0) -> int:
    """For how many of their first days two series are equal, in every band and draw."""
    days = min(len(one), len(other))
    if one is other or not days:
        return days
    one, other = one[:days], other[:days]
    same = (np.abs(one - other) <= tolerance if tolerance else one == other).reshape(days, -1)
    return days if same.all() else int(same.argmin()) // same.shape[1]
