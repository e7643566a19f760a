"""Straight-line Python for the inner loops, which is ten times as fast as interpreting a program.

The source is made of this file's templates and of counters alone. Every number, parameter, curve and function
is passed in as a value, so nothing that a user typed is ever part of it.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any, TypeVar

import numpy as np

from epidesk.engine.flows.formulas.tree import NEGATE
from epidesk.engine.flows.solving.program import MOVING, STOCK, TIME, Program

Rates = Callable[..., Sequence[Any]]
"""From the time and each stock to each stock's rate. In a batch the one "stock" is a matrix of stocks by draws."""
Trial = Callable[..., tuple[Any, ...]]
"""It tries a step `h` from `t` to `u`, given the state `y`, its rates `k` and a `floor` under each stock's size.

It gives the new state, its rates, what the path bulges by, and the relative error of each stock, or of each draw.
"""
T = TypeVar("T")
Bind = Callable[[Mapping[str, Any], Mapping[str, Any]], T]
"""From the parameters as given, and as they now are. What holds still is worked out once."""

_ANY = {"+": "{0} + {1}", "-": "{0} - {1}", "*": "{0} * {1}", NEGATE: "-{0}"}
_ON_ARRAYS = _ANY | {"/": "divide({0}, {1})"}
_ON_FLOATS = _ANY | {
    "/": "{0} / ({1} or nan)",
    "MIN": "{0} if {0} < {1} else {1} if {1} <= {0} else nan",
    "MAX": "{0} if {0} > {1} else {1} if {1} >= {0} else nan",
    "SIN": "sin({0}) if {0} * 0.0 == 0.0 else nan",
    "COS": "cos({0}) if {0} * 0.0 == 0.0 else nan",
    "EXP": "inf if {0} > 709.78 else exp({0})",
}
_NAMES = {"abs": abs, "nan": math.nan, "inf": math.inf, "sin": math.sin, "cos": math.cos, "exp": math.exp}
_LONGEST_NESTED, _MOST_INLINED = 120, 2000
"""Characters of an expression that goes inside another, and operations that are written out again for each stage."""

# Dormand and Prince (1980), with the dense output of Hairer, Nørsett and Wanner (1993), section II.6.
_NODES = (1 / 5, 3 / 10, 4 / 5, 8 / 9)
_WEIGHTS = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
_ERROR = (71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)
_BULGE = (
    -12715105075 / 11282082432, 0, 87487479700 / 32700410799, -10690763975 / 1880347072,
    701980252875 / 199316789632, -1453857185 / 822651844, 69997945 / 29380423,
)  # fmt: skip


@lru_cache(maxsize=64)
def _function(*lines: str) -> Callable[..., Any]:
    namespace: dict[str, Any] = {"__builtins__": {}, "divide": np.divide, "empty": np.empty, **_NAMES}
    exec("\n    ".join(lines), namespace)
    return namespace["made"]  # type: ignore[no-any-return]


def _listed(pattern: str, count: int) -> str:
    return "".join(pattern.replace("#", str(place)) + ", " for place in range(count))


def _defined(heading: str, lines: Iterable[str]) -> list[str]:
    return [f"def {heading}:", *(f"    {line}" for line in lines)]


class _Code:
    """A program's rates: `body` goes from the time `t` and the stocks `y#` to the expressions in `results`."""

    def __init__(self, program: Program, arrays: bool, *, exact: bool = True) -> None:
        """Unless `exact`, it multiplies by a steady divisor's inverse, which is quicker but rounds differently."""
        self._program, self._arrays = program, arrays
        self._still: list[int] = []
        self._functions: list[Callable[..., Any]] = []
        self._inverses: dict[str, str] = {}
        self.body: list[str] = []
        templates, names = _ON_ARRAYS if arrays else _ON_FLOATS, dict[int, str]()
        needed, uses = program.needed(program.rates), Counter(program.rates)
        for kind, arguments, _ in map(program.instructions.__getitem__, needed):
            for place, each in enumerate(arguments):
                uses[each] += templates.get(kind, "").count(f"{{{place}}}") or 1
        for number in needed:
            kind, arguments, detail = instruction = program.instructions[number]
            if not program.follows[number] & MOVING:
                names[number] = f"c{len(self._still)}"
                self._still.append(number)
            elif kind in (TIME, STOCK):
                names[number] = "t" if kind == TIME else f"y{detail:d}"
            else:
                if kind == "/" and not exact and not program.follows[arguments[1]] & MOVING:
                    template = "{0} * " + self._inverses.setdefault(names[arguments[1]], f"i{len(self._inverses)}")
                elif not (template := templates.get(kind, "")):
                    template = f"f{len(self._functions)}({_listed('{#}', len(arguments))})"
                    self._functions.append(instruction.operation[arrays])
                names[number] = text = f"({template.format(*(names[each] for each in arguments))})"
                if uses[number] > 1 or len(text) > _LONGEST_NESTED:
                    names[number] = f"v{len(self.body)}"
                    self.body.append(f"{names[number]} = {text}")
        self.results = [names[each] for each in program.rates]

    def rates(self) -> list[str]:
        stocks = _listed("y#", len(self.results))
        if not self._arrays:
            return _defined(f"rates(t, {stocks})", [*self.body, f"return ({''.join(f'{a}, ' for a in self.results)})"])
        filling = (f"k[{place}] = {each}" for place, each in enumerate(self.results))
        return _defined("rates(t, y)", [f"[{stocks}] = y", *self.body, "k = empty(y.shape)", *filling, "return (k,)"])

    def binder(self, *lines: str) -> Bind[Any]:
        """For whatever these lines return."""
        made = _function(
            f"def made({_listed('f#', len(self._functions))}{_listed('c#', len(self._still))}):",
            *(f"{inverse} = 1.0 / ({divisor} or nan)" for divisor, inverse in self._inverses.items()),
            *lines,
        )

        def bind(given: Mapping[str, Any], parameters: Mapping[str, Any]) -> Any:
            found = self._program.evaluate(self._still, given, arrays=self._arrays, parameters=parameters)
            return made(*self._functions, *[found[number] for number in self._still])

        return bind


@lru_cache(maxsize=64)
def binder(program: Program, arrays: bool) -> Bind[Rates]:
    code = _Code(program, arrays)
    return code.binder(*code.rates(), "return rates")


@lru_cache(maxsize=32)
def fixed_steps(count: int, fourth_order: bool) -> Callable[..., Sequence[Any]]:
    """A function that takes `count` stocks through pairs of times by Euler's method or RK4, and `keep`s each state."""

    def stage(result: str, time: str, state: str) -> str:
        return f"    [{_listed(result + '#', count)}] = rates({time}, {_listed(state, count)})"

    later = [stage("b", "t + g", "y# + g * a#"), stage("c", "t + g", "y# + g * b#"), stage("d", "u", "y# + h * c#")]
    change = "s * (a# + 2.0 * (b# + c#) + d#)" if fourth_order else "h * a#"
    return _function(
        "def made(rates, y, times, h, keep):",
        "g, s = h / 2, h / 6",
        f"[{_listed('y#', count)}] = y",
        "for t, u in times:",
        stage("a", "t", "y#"),
        *(later if fourth_order else ()),
        f"    y = [{_listed('y#', count)}] = ({_listed('y# + ' + change, count)})",
        "    keep(y)",
        "return y",
    )


@lru_cache(maxsize=32)
def trial_on_floats(program: Program) -> Bind[tuple[Rates, Trial]]:
    """The rates are written into each stage, since a call costs as much as a small model's arithmetic."""
    code, count = _Code(program, False, exact=bool(program.switches)), len(program.rates)
    read = sorted(program.leaves(program.rates, STOCK))

    def mixed(weights: Sequence[float]) -> str:
        return "(" + " + ".join(f"{weight!r} * k{stage}_#" for stage, weight in enumerate(weights) if weight) + ")"

    lines = [f"[{_listed('x#', count)}] = [{_listed('y#', count)}] = y", f"[{_listed('k0_#', count)}] = k"]
    for stage, weights in enumerate(_WEIGHTS, 1):
        lines.append(f"t = now + {_NODES[stage - 1]!r} * h" if stage <= len(_NODES) else "t = u")
        lines.append(f"g = {weights[0]!r} * h")
        change = mixed([each / weights[0] for each in weights]).replace("(1.0 * ", "(")
        moved = range(count) if stage == len(_WEIGHTS) else read
        lines += (f"y# = x# + g * {change}".replace("#", str(place)) for place in moved)
        if len(program.needed(program.rates)) <= _MOST_INLINED:
            lines += (*code.body, *(f"k{stage}_{place} = {each}" for place, each in enumerate(code.results)))
        else:
            lines.append(f"[{_listed(f'k{stage}_#', count)}] = rates(t, {_listed('y#', count)})")
    parts = "y#", "k6_#", mixed(_BULGE), f"abs{mixed(_ERROR)} / (abs(y#) + abs(x#) + floor)"
    lines.append("return " + ", ".join(f"({_listed(each, count)})" for each in parts))
    return code.binder(*code.rates(), *_defined("trial(now, u, h, y, k, floor)", lines), "return rates, trial")


def trial_on_arrays(program: Program, draws: int) -> Bind[tuple[Rates, Trial]]:
    """A matrix product mixes each stage."""
    stocks, bind = len(program.rates), binder(program, True)
    stages = np.empty((len(_ERROR), stocks, draws))
    flat, weights = stages.reshape(len(stages), -1), [np.array(each) for each in _WEIGHTS]
    closing = np.array((_ERROR, _BULGE))

    def trial(rates: Rates, t: float, u: float, h: float, y: Any, k: Any, floor: float) -> tuple[Any, ...]:
        stages[0] = k[0]
        for stage, time in enumerate((*(t + node * h for node in _NODES), u, u), 1):
            new = np.dot(h * weights[stage - 1], flat[:stage]).reshape(stocks, draws)
            new += y[0]
            stages[stage] = (ends := rates(time, new))[0]
        error, bulge = (np.dot(each, flat).reshape(stocks, draws) for each in closing)
        size = np.abs(new)
        size += np.abs(y[0])
        size += floor
        error /= size
        return (new,), ends, (bulge,), np.abs(error, out=error).max(axis=0)

    return lambda given, parameters: (rates := bind(given, parameters), partial(trial, rates))
