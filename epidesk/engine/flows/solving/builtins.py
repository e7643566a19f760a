"""XMILE's functions in terms of plain operations. Delays and smooths become hidden stocks."""

import math
from collections.abc import Sequence
from functools import partial, reduce

from epidesk.engine.flows.solving.program import MOVING, TIME, Follows, Program
from epidesk.engine.flows.structure import Method

HOLDING = {
    "DELAY": 3, "DELAY1": 1, "DELAY3": 3, "DELAYN": 0, "SMTH1": 1, "SMTH3": 3, "SMTHN": 0, "TREND": 1, "FORCST": 1,
}  # fmt: skip
"""The functions that hold stocks, with how many. Zero is given by the third value."""
_SLACK = 1e-9
"""The part of a step by which time may fall short of a moment, through rounding, and still have reached it."""


def _on_the_step(program: Program, number: int) -> int:
    """A function of time alone, held through each step, so that `TIME = 10` lasts as long as under Euler's method."""
    if program.follows[number] & MOVING != Follows.TIME:
        return number
    add, clock = program.add, program.structure.clock
    start, step = program.number(clock.start), program.number(clock.step)
    steps = add("INT", add("+", add("/", add("-", add(TIME), start), step), program.number(_SLACK)))
    held: dict[int, int] = {}
    for each in program.needed([number]):
        kind, arguments, detail = program.instructions[each]
        held[each] = (
            add("+", start, add("/", steps, program.number(1 / clock.step)))
            if kind == TIME
            else add(kind, *(held[argument] for argument in arguments), detail=detail)
        )
    return held[number]


def call(program: Program, function: str, values: Sequence[int], time: int) -> int:
    """Any function that holds no stock."""
    add, number, clock = program.add, program.number, program.structure.clock
    zero = number(0)

    def since(moment: int) -> int:
        return add("-", time, add("-", moment, number(_SLACK * clock.step)))

    match function, values:
        case "TIME", _:
            return time
        case "DT" | "STARTTIME" | "STOPTIME" | "PI", _:
            return number({"DT": clock.step, "STARTTIME": clock.start, "STOPTIME": clock.stop, "PI": math.pi}[function])
        case "NOT", [only]:
            return add("=", only, zero)
        case "AND", _:  # through IF, so that the first value can guard the second
            return reduce(lambda a, b: add("IF", a, add("<>", b, zero), zero), values)
        case "OR", _:
            return reduce(lambda a, b: add("IF", a, number(1), add("<>", b, zero)), values)
        case "MIN" | "MAX" | "SUM", _:
            return reduce(partial(add, "+" if function == "SUM" else function), values)
        case "MEAN", _:
            return add("/", call(program, "SUM", values, time), number(len(values)))
        case "SAFEDIV", [top, bottom, *otherwise]:
            return add("IF", bottom, add("/", top, bottom), otherwise[0] if otherwise else zero)
        case "SINWAVE" | "COSWAVE", [height, period]:
            return add("*", height, add(function[:3], add("*", add("/", number(math.tau), period), time)))
        case "STEP", [height, start]:
            return add("IF", add(">=", since(start), zero), height, zero)
        case "RAMP", [slope, start, *end]:
            return add("*", slope, add("MAX", add("-", add("MIN", time, end[0]) if end else time, start), zero))
        case "PULSE", [amount, first, *interval]:
            gone = phase = since(first)
            if interval:
                phase = add("IF", add(">", interval[0], zero), add("MOD", gone, interval[0]), gone)
            on = add("IF", add(">=", gone, zero), add("<", phase, number(clock.step)), zero)
            return add("IF", on, add("/", amount, number(clock.step)), zero)
        case "=" | "<>", _ if clock.method is Method.AUTOMATIC:
            return add(function, *(_on_the_step(program, each) for each in values))
    return add(function, *values)


def starting_value(function: str, values: Sequence[int]) -> int | None:
    """Among a holding function's values, the optional last one that says where it starts."""
    return values[-1] if len(values) == (4 if function in ("DELAYN", "SMTHN", "FORCST") else 3) else None


def hidden_start(program: Program, function: str, order: int, values: Sequence[int]) -> int:
    """What each hidden stock starts with, from the function's values at the start."""
    add, given = program.add, starting_value(function, values)
    if function in ("TREND", "FORCST"):
        growth = program.number(0) if given is None else add("*", given, values[1])
        return add("/", values[0], add("+", program.number(1), growth))
    level = values[0] if given is None else given
    return add("*", level, add("/", values[1], program.number(order))) if function.startswith("DELAY") else level


def hidden_rates(program: Program, function: str, stocks: Sequence[int], entering: int, time: int) -> list[int]:
    add, stage = program.add, program.add("/", time, program.number(len(stocks)))
    if function.startswith("DELAY"):
        leaving = [add("/", stock, stage) for stock in stocks]
        return [add("-", *pair) for pair in zip([entering, *leaving], leaving, strict=False)]
    return [add("/", add("-", *pair), stage) for pair in zip([entering, *stocks], stocks, strict=False)]


def trend(program: Program, function: str, average: int, values: Sequence[int]) -> int:
    add, (level, time) = program.add, values[:2]
    growth = call(program, "SAFEDIV", (add("-", level, average), add("*", add("ABS", average), time)), 0)
    return growth if function == "TREND" else add("*", level, add("+", program.number(1), add("*", growth, values[2])))
