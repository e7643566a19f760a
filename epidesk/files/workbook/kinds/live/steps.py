"""The steps that the formulas take from one row to the next, and how many they need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from epidesk.core.formats import format_value
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.engine.flows import times
from epidesk.engine.flows.solving.generated import binder, fixed_steps
from epidesk.engine.flows.solving.operations import COMPARISONS
from epidesk.engine.flows.solving.program import CURVE, Follows, Program
from epidesk.engine.flows.structure import Method
from epidesk.files.workbook.kinds.live.columns import MOST_CELLS, MOST_COLUMNS, too_large
from epidesk.files.workbook.kinds.live.terms import NoFormulas

TOLERANCE = 1e-3
"""Of each stock's peak."""
_AIM, _WORST = TOLERANCE / 100, TOLERANCE * 20
"""The aim leaves room for rates three times as fast. Beyond the worst, values serve the reader better."""
_COUNTS = (2, 4, 8, 16, 32, 64)
_SPARE_CELLS = {4: 160_000, 8: 100_000, 16: 10_000}
"""These steps are taken whatever the error, if they fit in so many cells."""
_WILLING_CELLS = 250_000
"""The aim is worth this many. More are spent only to meet the tolerance."""
_INSIDE = 1e-7
"""The part of a row by which a step's ends are read from within, so that a jump on an end is no jump."""


@dataclass(frozen=True, eq=False)
class Trajectory:
    count: int
    """Steps to a row."""
    states: Array
    """By row and stock. The rows before the first live one are NaN."""


class Stepper:
    """`daily` has the inputs that lead to each row from the one before."""

    def __init__(
        self, program: Program, given: Mapping[str, float], daily: Mapping[str, Array], moments: Array, live: range
    ) -> None:
        self._program, self._given, self._daily, self._moments, self._live = program, given, daily, moments, live
        self.clock = clock = program.structure.clock
        self.length = clock.step * times.stride(clock)
        """Of a row."""
        self.automatic = clock.method is Method.AUTOMATIC
        self.inside = _INSIDE * self.length * self.automatic
        self.path = cache(self._path)

    def _path(self, count: int) -> Trajectory:
        program, step, bind = self._program, self.length / count, binder(self._program, False)
        found = program.evaluate(program.initial, self._given, arrays=False)
        state: Sequence[float] = [found[each] for each in program.initial]
        advance, kept, held = fixed_steps(len(state), self.clock.method is not Method.EULER), [state], None
        daily, moments, inside = (
            {name: rows.tolist() for name, rows in self._daily.items()},
            self._moments.tolist(),
            self.inside,
        )
        for row in self._live[1:]:
            if (now := {name: rows[row] for name, rows in daily.items()}) != held:
                rates, held = bind(self._given, {**self._given, **now}), now
            edges = [round(moments[row - 1] + each * step, 12) for each in range(count + 1)]
            ends = [(edges[each] + inside, edges[each + 1] - inside) for each in range(count)]
            kept.append(state := advance(rates, state, ends, step, lambda _: None))
        states = np.full((self._live.stop, len(state)), np.nan)
        states[self._live.start :] = np.reshape(kept, (len(kept), len(state)))
        return Trajectory(count, states)

    @property
    def gain(self) -> int:
        """How much smaller the error is than the difference from half the steps: 15 in theory, or 1 at a jump."""
        program, jumps = self._program, (*COMPARISONS, "INT", "MOD")
        moving = (each for each in program.needed(program.rates) if program.follows[each] & ~Follows.PARAMETER.value)
        instructions = (program.instructions[each] for each in moving)
        return 1 if any(kind in jumps or (kind == CURVE and curve.stepwise) for kind, _, curve in instructions) else 8

    def floor(self, path: Trajectory) -> float:
        """A stock that never exceeds this holds only rounding errors."""
        return float(f"{1e-12 * np.nanmax(np.abs(path.states), initial=1e-100):.0e}")

    def differences(self, path: Trajectory, other: Array) -> Array:
        """For each stock, as a share of its peak. `other` may lack the last stocks."""
        ours, theirs = path.states[self._live.start :, : other.shape[1]], other[self._live.start :]
        found = np.abs(ours - theirs).max(axis=0) / np.maximum(np.abs(ours).max(axis=0), self.floor(path))
        return np.where(np.isfinite(found), found, np.inf)

    def estimate(self, path: Trajectory) -> Array:
        """A model's own fixed steps are the very ones that EpiDesk takes."""
        if not self.automatic:
            return np.zeros(path.states.shape[1])
        return self.differences(path, self.path(path.count // 2).states) / self.gain

    def choose(self, width: int, expected: Array) -> tuple[Trajectory, float]:
        """The steps to take, and how far they are from the `expected` stocks. One step takes `width` columns."""

        def fits(count: int, cells: float) -> bool:
            columns = (count * 1.5 if self.automatic else count) * width
            return columns <= MOST_COLUMNS * 0.9 and columns * len(self._live) <= cells * 0.95

        counts = [
            each for each in (_COUNTS if self.automatic else (times.stride(self.clock),)) if fits(each, MOST_CELLS)
        ]
        if not counts:
            raise too_large()
        least = max((each for each in counts if fits(each, _SPARE_CELLS.get(each, 0))), default=counts[0])
        for count in counts[counts.index(least) :]:
            path = self.path(count)
            missed = float(self.differences(path, expected).max(initial=0.0))
            error = float(self.estimate(path).max(initial=0.0))
            if missed <= TOLERANCE / 2 and error <= (_AIM if fits(count * 2, _WILLING_CELLS) else TOLERANCE / 2):
                break
        if not missed <= _WORST:
            message = tr("it changes too fast for the steps that fit in a sheet, which would be more than {share} off")
            raise NoFormulas(message.format(share=format_value(_WORST, Unit.SHARE)))
        return path, missed
