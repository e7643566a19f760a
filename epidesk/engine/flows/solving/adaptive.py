"""The automatic method: Dormand and Prince's, with steps chosen to hold the error. A batch's draws share them."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from epidesk.core.series import Array
from epidesk.engine.flows.solving.generated import trial_on_arrays, trial_on_floats
from epidesk.engine.flows.solving.program import CURVE, Follows
from epidesk.engine.flows.solving.setting import Setting

TOLERANCE = 3e-6
"""A step's error in a stock, relative to that stock, since an epidemic can come back from almost nothing."""
_INSIDE = 1e-7
"""The part of a step by which a stretch's ends are read from within, so that a jump on an end is no jump."""
_LONGEST, _SHORTEST, _SHORTEST_SWITCHING = 16, 1e-6, 1 / 16
"""In the model's own steps. The last is for a rule that keeps switching on and off."""
_CHECK_EVERY = 64
_PATIENCE, _MOST_TRIALS, _MOST_WORK = 1500, 100_000, 1e8


def _breaks(setting: Setting) -> tuple[set[int], set[int]]:
    """The steps at or around which a function of time switches, and those within which it does.

    A long step could otherwise pass over a pulse.
    """
    program, steps = setting.program, setting.steps
    timed = [each for each in program.switches if not program.follows[each] & Follows.STOCK]
    if not timed:
        return set(), set()
    moments = (steps[:-1, None] + np.array([_INSIDE, 0.5, 1 - _INSIDE]) * setting.clock.step).ravel()
    parameters = setting.parameters(moments)
    found = program.evaluate(timed, setting.given, arrays=True, parameters=parameters, time=setting.shaped(moments))
    changed = np.zeros(len(moments) - 1, dtype=bool)
    for number in timed:
        kind, arguments, curve = program.instructions[number]
        first, branch = found[arguments[0]], found[number]
        if kind == CURVE:
            branch = branch if curve.stepwise else np.searchsorted(curve.x, first)
        elif kind == "MOD":
            branch = np.floor(first / found[arguments[1]])
        elif kind in ("MIN", "MAX", "ABS"):
            branch = branch == first
        branch = np.nan_to_num(branch)
        changed |= (branch[1:] != branch[:-1]).reshape(len(changed), -1).any(axis=1)
    step, place = np.divmod(np.flatnonzero(changed), 3)
    within = set(step[place < 2].tolist())
    return within.union((step + 1).tolist()), within


class AdaptivePath:
    """A single run that cannot go on ends early, with `stuck`. In a batch, such a draw becomes NaN."""

    def __init__(self, setting: Setting) -> None:
        self._width, self._count = setting.width, len(setting.initial)
        self._moments: list[float] = []
        self._kept: list[Any] = []
        """At each moment: the state, its rates, and the bulge of the step that led there.

        The moment between two stretches comes twice, since the rates jump there.
        """
        self.stuck: tuple[float, Sequence[float], int] | None = None
        """The time and state at which to look for the cause, and the stock with the largest error."""
        self._integrate(setting)
        self.times = np.array(self._moments)

    def _integrate(self, setting: Setting) -> None:
        program, batch, unit, state = setting.program, bool(setting.width), setting.clock.step, setting.state
        bind = trial_on_arrays(program, self._width) if batch else trial_on_floats(program)
        steps, inside = setting.steps.tolist(), _INSIDE * unit
        sizes, length = np.abs(np.array(state)), steps[-1] - steps[0]
        floor = 1e-6 * float(np.min(sizes, where=sizes > 1e-20, initial=1.0))
        cost = 6 * len(program.needed(program.rates)) + 60 * self._count + 1
        allowed, switches = min(_MOST_TRIALS, _MOST_WORK / cost), program.switches
        # The estimate of a step's error is too low where a formula switches within it.
        usual = TOLERANCE / (10 if any(program.follows[each] & Follows.STOCK for each in switches) else 1)
        longest, shortest, wanted, trials = max(_LONGEST * unit, length / 200), _SHORTEST * unit, unit / 4, 0
        breaks, troubled = _breaks(setting)
        moments, kept = self._moments, self._kept
        for first, last, (rates, trial) in setting.stretches(bind, breaks):
            now, end, tolerance = steps[first], steps[last], TOLERANCE / 300 if first in troubled else usual
            slopes, far_enough = rates(now + inside, *state), min(end, steps[setting.reach])
            moments.append(now)
            kept += (*state, *slopes, *slopes)
            while now < far_enough:  # the steps are those of the whole run, wherever it is stopped
                if finishes := now + 1.05 * wanted >= end:
                    step, after = end - now, end
                    new, ends, bulge, errors = trial(now, end - inside, step, state, slopes, floor)
                else:
                    step, after = wanted, now + wanted
                    new, ends, bulge, errors = trial(now, after, step, state, slopes, floor)
                if batch and np.isnan(errors.max()):  # draws that were given up no longer count
                    errors = np.where(np.isfinite(state[0]).all(axis=0), errors, 0.0)
                error = (float(errors.max()) if batch else sum(errors)) * step / tolerance
                trials += 1
                if batch and not trials % _CHECK_EVERY:  # a fast rate can take a hundred times the usual steps
                    setting.check_room(len(kept))
                    setting.progress((now - steps[0]) / length)
                if trials > _PATIENCE:
                    if switches and trials > _PATIENCE + (now - steps[0]) / unit / _SHORTEST_SWITCHING:
                        shortest = _SHORTEST_SWITCHING * unit
                    if trials > allowed / 5 + allowed * (now - steps[0]) / length:
                        if batch:  # the hardest draws are given up, so that the others can go on
                            new[0][:, ~(errors < np.nanmax(errors) / 1e3)], error, trials = np.nan, 0.0, trials // 2
                        else:
                            self.stuck = after, state, int(np.argmax(errors))
                            return
                if not error <= 1:
                    if step > 1.1 * shortest:
                        wanted = max(step * (max(0.9 * error**-0.2, 0.2) if error < 1e9 else 0.2), shortest)
                        continue
                    failed = self._unstable(state, new, step * (errors if batch else sum(errors)), bool(switches))
                    if batch:
                        new[0][:, failed] = np.nan
                    elif failed:
                        self.stuck = after, state, int(np.argmax(errors))
                        return
                moments.append(after)
                kept += new + ends + bulge
                if batch and trials > _PATIENCE:
                    self._thin(steps[0], unit)
                now, state, slopes = after, new, ends
                if not finishes or step >= wanted:
                    wanted = step * (0.9 * error**-0.2 if error > 2e-4 else 5.0)
                    wanted = longest if wanted > longest else shortest if wanted < shortest else wanted

    def _thin(self, start: float, unit: float) -> None:
        """Join the last two steps if no step of the model falls in them, so that only readings between those suffer."""
        first, middle, last = self._moments[-3:] if len(self._moments) > 2 else (0.0, 0.0, 0.0)
        if first < middle and (first - start) // unit == (last - start) // unit:
            del self._moments[-2], self._kept[-6:-3]
            self._kept[-1] = np.zeros_like(self._kept[-1])

    def _unstable(self, state: Any, new: Any, error: Any, switching: bool) -> Any:
        """A jump leaves a small error however short the step, and that is accepted. A large one is not."""
        before, after = (np.abs(each[0] if self._width else each) for each in (state, new))
        small = np.abs(after - before).max(axis=0) <= 1e-3 * (before.max(axis=0) + 1)
        return ~((error <= TOLERANCE) | np.isfinite(error) & (small | switching & (error < 0.05)))

    @cached_property
    def _table(self) -> Array:
        """What a single run kept, by moment, part and stock."""
        return np.fromiter(self._kept, float, len(self._kept)).reshape(len(self.times), 3, self._count)

    @cached_property
    def states(self) -> Array:
        """By time and stock, and in a batch by draw."""
        return np.array(self._kept[::3]) if self._width else self._table[:, 0]

    @property
    def final(self) -> Array:
        return np.asarray(self._kept[-3] if self._width else self.states[-1])

    def reader(self, moments: Array) -> Callable[[int], Array]:
        """From a stock's place to its values. `moments` must not fall."""
        step = np.searchsorted(self.times[1:-1], moments, side="right")
        began = self.times[step]
        length = self.times[step + 1] - began
        gone = (moments - began) / length
        left = 1 - gone
        arch = length * gone * left
        weights = np.array((gone * gone * (1 + 2 * left), arch * left, -arch * gone, arch * gone * left))

        def single(stock: int) -> Array:
            values, rates, bulges = self._table[:, :, stock].T
            terms = np.array((values[1:] - values[:-1], rates[:-1], rates[1:], bulges[1:]))
            return np.asarray(values[step] + np.einsum("wt,wt->t", weights, terms.take(step, axis=1)))

        def batch(stock: int) -> Array:
            result, (used, firsts) = np.empty((len(moments), self._width)), np.unique(step, return_index=True)
            mixing = np.column_stack((np.ones(len(moments)), *weights))
            for at, first, last in zip(used.tolist(), firsts.tolist(), [*firsts[1:].tolist(), len(step)], strict=True):
                before, rate, _, after, end, bulge = (each[stock] for each in self._kept[3 * at : 3 * at + 6])
                np.matmul(mixing[first:last], [before, after - before, rate, end, bulge], out=result[first:last])
            return result

        return batch if self._width else single
