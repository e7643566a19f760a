"""Euler's method and RK4 with the model's own step, as Stella and Vensim run them."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from epidesk.core.series import Array
from epidesk.engine.flows.solving.generated import binder, fixed_steps
from epidesk.engine.flows.solving.pipes import Pipe
from epidesk.engine.flows.solving.program import too_much
from epidesk.engine.flows.solving.setting import Setting
from epidesk.engine.flows.structure import Method

MOST_WORK, MOST_CELLS = 3e8, 1e7
"""Operations in a run, and values of stocks that it keeps."""
_PIPE_WORK = 200


class FixedPath:
    def __init__(self, setting: Setting) -> None:
        program, fourth_order = setting.program, setting.clock.method is Method.RK4
        self.times, stocks = setting.steps[: setting.reach + 1], len(program.rates)
        work = len(self.times) * (len(program.needed(program.rates)) + 3 * stocks) * (4 if fourth_order else 1)
        work += len(self.times) * len(program.pipes) * _PIPE_WORK
        if work > MOST_WORK or len(self.times) * stocks > MOST_CELLS:
            raise too_much()
        setting.check_room(len(self.times))
        state, moments = setting.state, self.times.tolist()
        kept: list[Any] = list(state)
        advance = fixed_steps(len(state), fourth_order)
        pipes = [Pipe(setting, place) for place in program.pipes]
        for first, last, rates in setting.stretches(binder(program, bool(setting.width))):
            steps = pairwise(moments[first : last + 1])
            if not pipes:
                state = advance(rates, state, steps, setting.clock.step, kept.extend)
                continue
            for step in steps:
                state = advance(rates, state, [step], setting.clock.step, len)
                for pipe in pipes:
                    state = pipe.moved_on(state)
                kept.extend(state)
        self.states: Array = np.array(kept) if setting.width else np.array(kept).reshape(len(moments), stocks)
        """By time and stock, and in a batch by draw."""

    @property
    def final(self) -> Array:
        return np.asarray(self.states[-1])

    def reader(self, moments: Array) -> Callable[[int], Array]:
        """From a stock's place to its values. Between steps, it moves in a straight line."""
        states = self.states
        if np.array_equal(moments, self.times):
            return lambda stock: states[:, stock]
        step = np.clip(np.searchsorted(self.times, moments, side="right") - 1, 0, len(self.times) - 2)
        part = ((moments - self.times[step]) / np.diff(self.times)[step]).reshape(-1, *[1] * (states.ndim - 2))
        return lambda stock: states[step, stock] + part * (states[step + 1, stock] - states[step, stock])
