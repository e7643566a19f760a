"""A structure with the same run, in the names, functions and methods that every XMILE program has."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import reduce

import numpy as np

from epidesk.engine.flows.formulas.functions import FUNCTIONS
from epidesk.engine.flows.formulas.names import KEYWORDS, key
from epidesk.engine.flows.formulas.parser import parse
from epidesk.engine.flows.formulas.printing import to_text
from epidesk.engine.flows.formulas.tree import NEGATE, Apply, Call, Literal, Name, Node
from epidesk.engine.flows.problems import ModelError
from epidesk.engine.flows.solving.solution import solve
from epidesk.engine.flows.structure import Auxiliary, Clock, Flow, Method, Stock, Structure, Variable
from epidesk.engine.flows.times import step_count

CLOSE_ENOUGH = 1e-4
"""Of a stock's peak: how far the exported method may be from the automatic one."""
_PARTS, _MOST_STEPS = (4, 8, 16, 32, 64, 128, 256), 50_000
_RESERVED = {each.lower() for each in (*KEYWORDS, *FUNCTIONS, "LOOKUP", "INF", "NAN", "SELF", "PREVIOUS")}
_TROUBLESOME = re.compile(r'[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff\[\]{}".,\\·]')
_SPELLED_OUT = {
    ("SAFEDIV", 2): "IF b = 0 THEN 0 ELSE a / b",
    ("SAFEDIV", 3): "IF b = 0 THEN c ELSE a / b",
    ("SINWAVE", 2): "a * SIN(2 * PI / b * TIME)",
    ("COSWAVE", 2): "a * COS(2 * PI / b * TIME)",
    ("RAMP", 3): "a * MAX(MIN(TIME, c) - b, 0)",
    ("PULSE", 2): "PULSE(a, b, 0)",
}
_WITHOUT_THE_STEP = {
    ("PULSE", 2): "IF TIME >= b AND TIME < b + dt_ THEN a / dt_ ELSE 0",
    ("PULSE", 3): "IF TIME >= b AND (IF c > 0 THEN (TIME - b) MOD c ELSE TIME - b) < dt_ THEN a / dt_ ELSE 0",
    ("DT", 0): "dt_",
}
"""Under the automatic method these follow the model's step, which is not the one that is exported."""


def _filled(template: Node, values: dict[str, Node]) -> Node:
    if isinstance(template, Call):
        return Call(template.function, tuple(_filled(each, values) for each in template.arguments))
    return values[template.name] if isinstance(template, Name) else template


def _standard(node: Node, names: dict[str, str], clock: Clock, compared: bool = False) -> Node:
    if isinstance(node, Literal | Name):
        return Name(names[key(node.name)]) if isinstance(node, Name) else node
    function, automatic = node.function if isinstance(node, Call) else "", clock.method is Method.AUTOMATIC
    arguments = tuple(_standard(each, names, clock, compared or function in ("=", "<>")) for each in node.arguments)
    if isinstance(node, Apply):
        return Apply(names[key(node.name)], arguments)
    template = (_SPELLED_OUT | (_WITHOUT_THE_STEP if automatic else {})).get((function, len(arguments)))
    if function == "TIME" and automatic and compared:
        template = "STARTTIME + INT((TIME - STARTTIME) / dt_ + 1e-9) * dt_"
    if template:
        return _filled(parse(template), {**dict(zip("abc", arguments, strict=False)), "dt_": Literal(clock.step)})
    if function in ("MIN", "MAX", "SUM", "MEAN"):
        total = _paired(function if function in ("MIN", "MAX") else "+", arguments)
        return Call("/", (total, Literal(len(arguments)))) if function == "MEAN" else total
    if function == NEGATE and isinstance(arguments[0], Call) and arguments[0].function == "^":
        return Call("*", (Literal(-1.0), *arguments))  # programs differ on -a^b
    return Call(function, arguments)


def _paired(function: str, terms: tuple[Node, ...]) -> Node:
    """From the left, as the engine does, but in groups where that would be too deep."""
    if len(terms) > 20:
        terms = _paired(function, terms[: len(terms) // 2]), _paired(function, terms[len(terms) // 2 :])
    return reduce(lambda a, b: Call(function, (a, b)), terms)


def _free_name(title: str, taken: set[str]) -> str:
    name = " ".join(_TROUBLESOME.sub(" ", title).replace("_", " ").split())[:200] or "x"
    free = next(
        each
        for each in (name, *(f"{name} {number}" for number in range(2, len(taken) + 3)))
        if key(each) not in taken and key(each) not in _RESERVED
    )
    taken.add(key(free))
    return free


def portable(structure: Structure) -> Structure:
    """Variables are named as users see them, and keep that as their label where the name had to change."""
    taken: set[str] = set()
    names = {each.key: _free_name(each.title, taken) for each in structure}

    def changed(each: Variable) -> Variable:
        name = names[each.key]
        changes: dict[str, object] = {"name": name, "label": "" if name == each.title else each.title}
        if isinstance(each, Stock | Flow | Auxiliary):
            changes["formula"] = to_text(_standard(parse(each.formula), names, structure.clock))
        if isinstance(each, Stock):
            changes["priority"] = tuple(names[flow.key] for flow in structure.ends(each)[1])
        return replace(each, **changes)  # type: ignore[arg-type]

    copies: dict[tuple[str, str], str] = {}

    def single(flow: Flow) -> Iterator[Flow]:
        """Stella joins a flow to one stock at each end, so any further end gets a flow of its own."""
        sources, targets = ([names[key(each)] for each in ends] or [""] for ends in (flow.sources, flow.targets))
        yield (own := replace(flow, source=sources[0], target=targets[0], other_sources=(), other_targets=()))
        for source in sources[1:]:
            name = copies[source, own.name] = _free_name(f"{own.name} {source}", taken)
            yield Flow(name, own.formula, source, non_negative=own.non_negative, curve=own.curve, units=own.units)
        for target in targets[1:]:
            yield Flow(_free_name(f"{own.name} {target}", taken), to_text(Name(own.name)), "", target, units=own.units)

    named = structure.holding(map(changed, structure))
    flows = tuple(each for flow in named.flows for each in single(flow))
    stocks = tuple(
        replace(stock, priority=tuple(copies.get((stock.name, flow), flow) for flow in stock.priority))
        for stock in named.stocks
    )
    return replace(named, stocks=stocks, flows=flows)


def fixed_clock(original: Structure, exported: Structure) -> tuple[Clock, float]:
    """RK4 at the longest step that follows the automatic method, with its largest gap as a share of a stock's peak."""
    clock, wanted = original.clock, solve(original)
    best = replace(clock, method=Method.RK4), np.inf
    for parts in [each for each in _PARTS if each * step_count(clock) <= _MOST_STEPS] or [1]:
        trial = replace(clock, method=Method.RK4, step=clock.step / parts)
        with suppress(ModelError):  # too long a step may blow up
            found, gap = solve(replace(exported, clock=trial)), 0.0
            for before, after in zip(original.stocks, exported.stocks, strict=True):
                values = wanted.value(before.name)
                apart = np.abs(found.value(after.name, wanted.times) - values)
                gap = max(gap, float(np.nanmax(apart) / max(np.abs(values).max(), 1e-9)))
            best = trial, gap
        if best[1] <= CLOSE_ENOUGH:
            break
    return best
