"""A program with its values: where it starts, and the stretches over which its parameters hold still."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from epidesk.core.errors import BatchTooLarge
from epidesk.core.progress import Progress
from epidesk.core.series import Array
from epidesk.engine.arrays import Number
from epidesk.engine.flows import times
from epidesk.engine.flows.solving.generated import Bind, T
from epidesk.engine.flows.solving.program import Program, too_much

_MOST_BATCH_CELLS = 3e7


class Setting:
    def __init__(
        self,
        program: Program,
        given: Mapping[str, Number],
        inputs: Mapping[str, Array],
        width: int,
        stop: float | None,
        progress: Progress,
    ) -> None:
        """`inputs` have a row for each row of the results, and `width` is the number of draws, or 0."""
        self.program, self.given, self.width, self.progress = program, given, width, progress
        self.clock = clock = program.structure.clock
        self.inputs = {name: rows if width else rows.reshape(len(rows)) for name, rows in inputs.items()}
        self.steps = times.steps(clock)
        self.reach = len(self.steps) - 1
        """The last step that is wanted."""
        if stop is not None:
            self.reach = min(max(int(np.searchsorted(self.steps, stop)), 1), self.reach)
        self._stride = times.stride(clock)
        self.given = self.parameters(clock.start)
        found = program.evaluate(program.initial, self.given, arrays=bool(width))
        self.initial = [found[each] for each in program.initial]
        self.state: Sequence[Any] = self.initial
        """As the steppers take it."""
        if width:
            self.state = (np.array([np.broadcast_to(each, width) for each in self.initial]).reshape(-1, width),)

    def check_room(self, states: int) -> None:
        """Refuse a batch that would keep this many states."""
        if self.width > 1 and states * len(self.initial) * self.width > _MOST_BATCH_CELLS:
            raise BatchTooLarge(str(too_much()))

    def shaped(self, moments: Array) -> Array:
        return moments[:, None] if self.width else moments

    def parameters(self, moments: Any) -> dict[str, Any]:
        """Each parameter at a time, or at each of several."""
        found: dict[str, Any] = dict(self.given)
        if self.inputs:
            steps = np.floor((np.asarray(moments) - self.clock.start) / self.clock.step + 1e-8).astype(int)
            for name, rows in self.inputs.items():
                value = rows[np.clip(steps // self._stride, 0, len(rows) - 1)]
                found[name] = value if np.ndim(value) else float(value)
        return found

    def stretches(self, bind: Bind[T], breaks: Iterable[int] = ()) -> Iterator[tuple[int, int, T]]:
        """The first and last step of each, with what `bind` gives for it. They also end at the steps in `breaks`."""
        last = len(self.steps) - 1
        changes = {0}
        for rows in self.inputs.values():
            changed = (rows[1:] != rows[:-1]).reshape(len(rows) - 1, -1).any(axis=1)
            changes.update(((np.flatnonzero(changed) + 1) * self._stride).tolist())
        for first, end in pairwise([*sorted(each for each in changes.union(breaks) if each < last), last]):
            if first >= self.reach:
                return
            if first in changes:
                bound = bind(self.given, self.parameters(self.steps[first]))
            yield first, end, bound
