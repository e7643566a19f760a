"""A structure reduced to a list of numbered operations, each on earlier ones. Equal operations are shared."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import IntFlag, auto
from functools import cached_property
from typing import Any, NamedTuple

from epidesk.core.i18n import tr
from epidesk.engine.flows.formulas.tree import Span
from epidesk.engine.flows.problems import ModelError, Problem
from epidesk.engine.flows.solving.operations import COMPARISONS, OPERATIONS, Operation, reading
from epidesk.engine.flows.structure import Structure, Variable

MOST_OPERATIONS = 50_000
NUMBER, GIVEN, PARAMETER, TIME, STOCK, CURVE = "number", "given", "parameter", "time", "stock", "curve"
"""`GIVEN` is a parameter at the start, and `PARAMETER` the same as interventions change it."""
_SWITCHES = (*COMPARISONS, "INT", "MOD", "MIN", "MAX", "ABS", CURVE)


class Follows(IntFlag):
    PARAMETER = auto()
    TIME = auto()
    STOCK = auto()


MOVING = int(Follows.TIME | Follows.STOCK)
_FOLLOWS = {PARAMETER: Follows.PARAMETER.value, TIME: Follows.TIME.value, STOCK: Follows.STOCK.value}


class Instruction(NamedTuple):
    kind: str
    """A key of `OPERATIONS`, or one of the kinds above."""
    arguments: tuple[int, ...] = ()
    detail: Any = None
    """A number's value, a parameter's key, a stock's place or a curve."""

    @property
    def operation(self) -> Operation:
        return reading(self.detail) if self.kind == CURVE else OPERATIONS[self.kind]


class Program:
    """Everything but `instructions` refers to instructions by their number."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.instructions: list[Instruction] = []
        self.follows: list[int] = []
        """The `Follows` of each: what it changes with during a run."""
        self.origins: list[tuple[Variable, Span]] = []
        self.origin: tuple[Variable, Span] = Variable(""), (0, 0)
        """The place in a formula that new instructions come from."""
        self.holders: list[Variable] = []
        """The variable of each stock: the structure's own, then those hidden in delays, then running totals."""
        self.initial: list[int] = []
        self.rates: list[int] = []
        self.values: dict[str, int] = {}
        """Each variable, by its key."""
        self.totals: dict[str, int] = {}
        self.pipes: list[int] = []
        """The place of the first hidden stock of each fixed delay."""
        self.orders: dict[str, float] = {}
        """The parameters that set the order of a delay, with the values that this program holds for."""
        self._numbers: dict[Instruction, int] = {}
        self._needed: dict[tuple[int, ...], list[int]] = {}

    def add(self, kind: str, *arguments: int, detail: Any = None) -> int:
        instruction = Instruction(kind, arguments, detail)
        number = self._numbers.setdefault(instruction, len(self.instructions))
        if number == len(self.instructions):
            if number >= MOST_OPERATIONS:
                raise too_much()
            follows = _FOLLOWS.get(kind, 0)
            for each in arguments:
                follows |= self.follows[each]
            self.instructions.append(instruction)
            self.follows.append(follows)
            self.origins.append(self.origin)
        return number

    def number(self, value: float) -> int:
        return self.add(NUMBER, detail=float(value))

    def needed(self, wanted: Iterable[int]) -> list[int]:
        """These instructions and all that they use, in order."""
        if (wanted := tuple(wanted)) not in self._needed:
            found, waiting = set(), list(wanted)
            while waiting:
                if (number := waiting.pop()) not in found:
                    found.add(number)
                    waiting += self.instructions[number].arguments
            self._needed[wanted] = sorted(found)
        return self._needed[wanted]

    def evaluate(
        self,
        wanted: Iterable[int],
        given: Mapping[str, Any],
        *,
        arrays: bool,
        parameters: Mapping[str, Any] | None = None,
        time: Any = None,
        stock: Callable[[int], Any] = lambda _: 0.0,
    ) -> dict[int, Any]:
        """The values of these instructions and of all that they use."""
        found: dict[int, Any] = {}
        read = found.__getitem__
        for number in self.needed(wanted):
            kind, arguments, detail = self.instructions[number]
            if arguments:
                found[number] = (OPERATIONS.get(kind) or reading(detail))[arrays](*map(read, arguments))
            elif kind == NUMBER:
                found[number] = detail
            elif kind == STOCK:
                found[number] = stock(detail)
            elif kind == TIME:
                found[number] = self.structure.clock.start if time is None else time
            else:
                found[number] = parameters[detail] if parameters and kind == PARAMETER else given[detail]
        return found

    @cached_property
    def switches(self) -> list[int]:
        """The instructions at which the rates can jump or bend during a run."""
        used = self.needed(self.rates)
        return [each for each in used if self.instructions[each].kind in _SWITCHES and self.follows[each] & MOVING]

    def leaves(self, wanted: Sequence[int], *kinds: str) -> set[Any]:
        """The parameters or stocks that these instructions read."""
        used = (self.instructions[number] for number in self.needed(wanted))
        return {each.detail for each in used if each.kind in kinds}


def too_much() -> ModelError:
    message = tr("The model is too large to run. Shorten the run, lengthen its step, or use fewer or shorter delays.")
    return ModelError(Problem("", message))
