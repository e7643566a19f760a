"""Running a structure, once or for a batch of draws, and reading any variable at any time."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epidesk.core.progress import Progress, no_progress
from epidesk.core.series import Array
from epidesk.engine.arrays import Number
from epidesk.engine.flows import times
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.problems import ModelError
from epidesk.engine.flows.solving import diagnosis
from epidesk.engine.flows.solving.adaptive import AdaptivePath
from epidesk.engine.flows.solving.fixed import FixedPath
from epidesk.engine.flows.solving.lowering import lower
from epidesk.engine.flows.solving.setting import Setting
from epidesk.engine.flows.structure import Method, Structure


class Solution:
    """Values are worked out when asked for. They have a row for each time, and in a batch a column for each draw."""

    def __init__(self, setting: Setting, limited: bool) -> None:
        self._setting, self._program = setting, setting.program
        self._path = (AdaptivePath if setting.clock.method is Method.AUTOMATIC else FixedPath)(setting)
        self.times = setting.steps[: setting.reach + 1 : times.stride(setting.clock)]
        """The rows of the results."""
        self._floored = [at for at, stock in enumerate(self._program.structure.stocks) if stock.non_negative]
        self.limited = limited
        """Some non-negative stock ran out, so its outflows were cut."""

    def _stocks(self, moments: Array) -> Callable[[int], Array]:
        read, floored = self._path.reader(moments), self._floored
        return lambda at: np.maximum(read(at), 0.0) if at in floored else read(at)

    @cached_property
    def _rows(self) -> Callable[[int], Array]:
        return cache(self._stocks(self.times))

    def _read(self, numbers: list[int], moments: Array) -> list[Array]:
        setting = self._setting
        with np.errstate(all="ignore"):
            found = self._program.evaluate(
                numbers,
                setting.given,
                arrays=True,
                parameters=setting.parameters(moments),
                time=setting.shaped(moments),
                stock=self._rows if moments is self.times else self._stocks(moments),
            )
        shape = (len(moments), setting.width) if setting.width else (len(moments),)
        return [found[each] if np.shape(found[each]) == shape else np.full(shape, found[each]) for each in numbers]

    def _one(self, number: int, moments: ArrayLike | None) -> Array:
        if moments is None:
            return self._read([number], self.times)[0]
        rising, places = np.unique(np.asarray(moments, dtype=float), return_inverse=True)
        steps, slack = self._setting.steps, 1e-9 * self._setting.clock.step
        values = self._read([number], rising)[0][places]
        values[((rising < steps[0] - slack) | (rising > steps[self._setting.reach] + slack))[places]] = np.nan
        return values

    def value(self, name: str, moments: ArrayLike | None = None) -> Array:
        """A variable on each row, or at any times. It is NaN outside the run, and where its formula is impossible."""
        return self._one(self._program.values[key(name)], moments)

    def total(self, name: str, moments: ArrayLike | None = None) -> Array:
        """The running total, from the start, of a variable that `solve` was asked to total."""
        return self._one(self._program.totals[key(name)], moments)

    def values(self) -> dict[str, Array]:
        """Every variable of a single run, by key. Raises `ModelError` if any is impossible on some row."""
        names, numbers = list(self._program.values), list(self._program.values.values())
        found = self._read(numbers, self.times)
        for row in np.flatnonzero(~np.isfinite(found).all(axis=0))[:1]:
            state = [self._rows(at)[row] for at in range(len(self._program.rates))]
            if error := diagnosis.impossible_formula(self._setting, numbers, self.times[row], state):
                raise error
        return dict(zip(names, found, strict=True))

    @property
    def possible(self) -> Any:
        """In a batch, the draws that reached the end."""
        return (np.abs(self._path.final) < diagnosis.RUNAWAY).all(axis=0)

    @property
    def overdrawn(self) -> bool:
        """Whether a non-negative stock went below zero by more than rounding."""
        held = self._path.states[:, self._floored] if self._floored else np.zeros(1)
        return bool((held < 0).any() and (held < -1e-12 * np.fmax.reduce(held, axis=0)).any())

    def failure(self) -> ModelError | None:
        """Why a single run did not reach the end."""
        setting, path, rates = self._setting, self._path, self._program.rates
        sizes, stuck = np.abs(path.states), getattr(path, "stuck", None)
        if stuck is None and sizes.max(initial=0.0) < diagnosis.RUNAWAY:
            return None
        for row in np.flatnonzero(~(sizes < diagnosis.RUNAWAY).all(axis=1))[:1]:
            stock, before = int(np.argmin(sizes[row] < diagnosis.RUNAWAY)), max(row - 1, 0)
            wanted = rates if row else self._program.initial
            suspects = (diagnosis.impossible_formula(setting, wanted, at, path.states[before]) for at in
                        (path.times[before], path.times[row], path.times[[before, row]].mean()))  # fmt: skip
            return next(filter(None, suspects), None) or self._in_passing(before, stock, path.times[row])
        assert stuck
        time, state, stock = stuck
        for at in (path.times[-1], time, *setting.steps[abs(setting.steps - time) < 1e-3 * setting.clock.step]):
            if error := diagnosis.impossible_formula(setting, rates, at, state):
                return error
        if (sizes[-1] > 1e3 * (sizes[: np.searchsorted(path.times, time - setting.clock.step) + 1].max() + 1)).any():
            return diagnosis.runaway(setting, int(sizes[-1].argmax()), time)
        return self._just_ahead(len(sizes) - 1, 1e-3) or diagnosis.too_fast(setting, stock, time)

    def _in_passing(self, row: int, stock: int, time: float) -> ModelError:
        broken = np.isnan(self._path.states[min(row + 1, len(self._path.times) - 1), stock])
        return (broken and self._just_ahead(row, 1.0)) or diagnosis.runaway(self._setting, stock, time)

    def _just_ahead(self, row: int, steps: float) -> ModelError | None:
        """A formula may fail only at a state that the method tried on its way."""
        setting, program, time, state = self._setting, self._program, self._path.times[row], self._path.states[row]
        parameters, ahead = setting.parameters(time), steps * setting.clock.step
        found = program.evaluate(
            program.rates, setting.given, arrays=True, parameters=parameters, time=time, stock=state.__getitem__
        )
        state = state + ahead * np.array([found[each] for each in program.rates])
        return diagnosis.impossible_formula(setting, program.rates, time + ahead, state)


def solve(
    structure: Structure,
    values: Mapping[str, Number] | None = None,
    inputs: Mapping[str, Array] | None = None,
    *,
    draws: int = 0,
    totals: Iterable[str] = (),
    stop: float | None = None,
    progress: Progress = no_progress,
) -> Solution:
    """Raises `ModelError`, except for the draws of a batch, which are marked in `Solution.possible`.

    `values` replace parameters, by key, and may have one value for each of the `draws`. `inputs` replace them
    row by row. `stop` ends the run early.
    """
    given: dict[str, Number] = {each.key: float(each.value) for each in structure.parameters}
    given |= {name: value if np.ndim(value) else float(value) for name, value in (values or {}).items()}
    totalled = tuple(map(key, totals))
    shaping = lower(structure, False, totalled, ()).orders
    orders = tuple((name, float(given[name])) for name in shaping if given[name] != shaping[name])
    with np.errstate(all="ignore"):
        for limited in (False, True):  # most runs never empty a stock, and are quicker without the limits
            setting = Setting(lower(structure, limited, totalled, orders), given, inputs or {}, draws, stop, progress)
            solution = Solution(setting, limited)
            if limited or not solution.overdrawn:
                break
        if not draws and (error := solution.failure()):
            raise error
    return solution
