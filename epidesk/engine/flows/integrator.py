"""The one integrator: a Taylor-series method with a step chosen to hold the error.

Rates hold still within a day. A step never crosses a change of rate, but it spans many whole days where
there is none, and they are read off its polynomial. The draws of a batch share their steps.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from struct import Struct
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epidesk.core.errors import ImpossibleSetting
from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.engine.arrays import Number, rows
from epidesk.engine.flows.system import System

FASTEST_RATE = 100.0
"""A day. Steps shrink as rates grow, so this bounds the work."""
_TOLERANCE = 1e-9
"""The relative size of the last term kept. The error of a step is smaller still."""
_DAY_ORDER, _LONG_ORDER = 10, 16
_LONGEST = 64
"""Days in a step."""
_POWERS = np.arange(1.0, _LONGEST + 1)[:, None] ** np.arange(_LONG_ORDER + 1)

Require = Callable[[ArrayLike, Callable[[], str]], None]


def refuse(possible: ArrayLike, message: Callable[[], str]) -> None:
    if not np.all(possible):
        raise ImpossibleSetting(message())


def _too_fast() -> str:
    return tr(
        "These values move people between compartments at a rate below zero or above {most} a day, which no "
        "epidemic does. Lower the transmission or lengthen the periods."
    ).format(most=format_number(FASTEST_RATE))


def _overfull() -> str:
    return tr("The people infected or immune at the start are more than the population. Lower them, or raise it.")


def _screened(value: Any, most: float, require: Require, message: Callable[[], str], daily: bool = False) -> Any:
    """The value, with zero in impossible draws so that they cannot spoil the others' steps."""
    possible = (value >= 0) & (value <= most)
    if possible is True:
        return float(value)
    if possible is not False and possible.all():
        return value if np.ndim(value) else float(value)
    require(possible.all(axis=0) if daily else possible, message)
    return np.where(possible, value, 0.0) if np.ndim(value) else 0.0


class _Path:
    """The days' values, as `values[variable, day, draw]`.

    A single run's polynomials are kept and evaluated together, since numpy's overhead would dominate each.
    """

    def __init__(self, state: list[Any], days: int, width: int) -> None:
        self.values = np.empty((len(state), days + 1, width))
        self._draws = slice(None) if width > 1 else 0
        self._spans: list[int] = []
        self._coefficients: list[bytes] = []
        self._pack = Struct(f"{len(state) * (_LONG_ORDER + 1)}d").pack
        self.put(0, state)

    def put(self, day: int, state: list[Any]) -> None:
        self.values[:, day, self._draws] = state

    def read_off(self, series: Sequence[Any], day: int, count: int) -> None:
        """The `count` days after `day`, which is where the series starts."""
        if self._draws == 0:
            self._spans += day, count
            self._coefficients.append(self._pack(*series))
        else:
            terms = np.reshape(series, (len(self.values), _LONG_ORDER + 1, -1))
            self.values[:, day + 1 : day + 1 + count] = _POWERS[:count] @ terms

    def finish(self) -> Array:
        if self._spans:
            day, count = np.array(self._spans).reshape(-1, 2).T
            step, after = np.nonzero(np.arange(longest := count.max()) < count[:, None])
            series = np.frombuffer(b"".join(self._coefficients)).reshape(-1, _LONG_ORDER + 1)
            reached = (series @ _POWERS[:longest].T).reshape(len(day), len(self.values), longest)
            self.values[:, day[step] + after + 1, 0] = reached[step, :, after].T
        return np.maximum(self.values, 0.0, out=self.values)  # only a compartment that has underflowed is below zero


def _advance(system: System, state: list[Any], rates: list[Any], day: int, end: int, path: _Path) -> list[Any]:
    """Go from `day` to `end` at fixed rates, in steps of whole days or else in parts of one."""
    order = _DAY_ORDER if end - day == 1 else _LONG_ORDER
    (expand, evaluate), batch = system.expansion(order), isinstance(state[0], np.ndarray)
    part = 0.0
    while day < end:
        series, before, last = expand(state, rates)
        if batch:
            before, last = float(before.max()), float(last.max())
        # The term before the last guards against a last term that happens to vanish.
        pace = max((last / _TOLERANCE) ** (1 / order), (before / (100 * _TOLERANCE)) ** (1 / (order - 1)), 1 / _LONGEST)
        if pace * (1 - part) > 1:
            state, part = evaluate(series, 1 / pace), part + 1 / pace
        elif part or order == _DAY_ORDER:
            state, part, day = evaluate(series, 1 - part), 0.0, day + 1
            path.put(day, state)
        else:
            days = min(int(1 / pace), end - day)
            path.read_off(series, day, days)
            state, day = evaluate(series, float(days)), day + days
    return state


def integrate(
    system: System,
    initial: Mapping[str, Number],
    constant: Mapping[str, Number],
    daily: Mapping[str, Array],
    require: Require = refuse,
) -> dict[str, Array]:
    """Each variable at the start and after each day, so with one row more than the `daily` rates.

    Compartments are fractions of the population, and those not in `initial` start empty. Shapes are
    those of `arrays`. A model passes `run.require`, which marks a batch's impossible draws.
    """
    state = [_screened(initial.get(name, 0.0), 1 + 1e-6, require, _overfull) for name in system.compartments]
    state += [_screened(initial.get(name, 0.0), 1e9, require, _overfull) for name in system.variables[len(state) :]]
    fixed = {name: _screened(rate, FASTEST_RATE, require, _too_fast) for name, rate in constant.items()}
    varying = {name: _screened(rate, FASTEST_RATE, require, _too_fast, daily=True) for name, rate in daily.items()}
    days, shape = len(next(iter(daily.values()))), np.broadcast_shapes(*(rate.shape[1:] for rate in daily.values()))
    width = max(getattr(value, "size", 1) for value in (*state, *fixed.values(), np.empty(shape)))
    if width > 1:
        state = [np.full(width, value) for value in state]
    else:  # a batch whose draws agree costs no more than a single run
        state = [np.asarray(value).item() for value in state]
        fixed = {name: np.asarray(rate).item() for name, rate in fixed.items()}
    changes = np.zeros(days + 1, dtype=bool)
    changes[[0, -1]] = True
    for rate in varying.values():
        changes[1:-1] |= (rate[1:] != rate[:-1]).any(axis=tuple(range(1, rate.ndim)))
    edges = np.flatnonzero(changes)
    held = [rows(varying[name][edges[:-1]]) if name in varying else [fixed[name]] * len(edges) for name in system.rates]
    path = _Path(state, days, width)
    for (start, end), *rates in zip(pairwise(edges.tolist()), *held, strict=False):
        state = _advance(system, state, rates, start, end, path)
    values = path.finish()
    return dict(zip(system.variables, values if shape else values[..., 0], strict=True))


def increments(total: Array) -> Array:
    """Each day's rise in a running total, with zero on the first day."""
    return np.maximum(np.diff(total, axis=0, prepend=total[:1]), 0.0)
