"""A model's variables and its clock, as a structure."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.formulas.printing import to_text
from epidesk.engine.flows.formulas.tree import Call, Literal, Node
from epidesk.engine.flows.problems import MOST_VARIABLES, size_limits
from epidesk.engine.flows.solving.operations import OPERATIONS
from epidesk.engine.flows.structure import (
    UNBOUNDED,
    Auxiliary,
    Clock,
    Constant,
    Curve,
    Flow,
    Lookup,
    Method,
    Stock,
    Structure,
    Variable,
)
from epidesk.files.xmile.arrays import Dimension, Dimensions, Position, bare, element_name
from epidesk.files.xmile.document import OWN, number, optional_number, switch, text_of, tidy
from epidesk.files.xmile.equations import Equations
from epidesk.files.xmile.support import KINDS, unsupported, variables_of

_METHODS = {"euler": Method.EULER, "rk4": Method.RK4}
_LONGEST_NOTE = 2000
_MOST_PARTS = 1_000_000
"""Tags and characters of tables, counted again for each element of an array that shares them."""


def _first(tag: str, *places: Element) -> Element | None:
    return next((found for each in places if (found := each.find(tag)) is not None), None)


def _clock(specs: Element | None) -> Clock:
    if specs is None:
        raise EpiDeskError(tr("It has no <{tag}>.").format(tag="sim_specs"))
    wanted = specs.get("method", "").strip() or "euler"
    methods = [_METHODS[name] for each in wanted.split(",") if (name := each.strip().lower()) in _METHODS]
    if not methods:
        raise unsupported(tr("the method {name}: choose Euler or RK4").format(name=wanted[:40]))
    step, given = 1.0, specs.find("dt")
    if given is not None:
        step = number(given.text, "dt")
        step = 1 / step if step and switch(given.get("reciprocal", "false"), "dt reciprocal") else step
    start, stop = (number(specs.findtext(tag), tag) for tag in ("start", "stop"))
    clock = Clock(start, stop, step, methods[0], tidy(specs.get("time_units", ""))[:40])
    with suppress(ValueError):
        first_day = date.fromisoformat(specs.get(f"{OWN}first_day", ""))
        clock = replace(clock, first_day=first_day if 1800 < first_day.year < 2200 else None)
    own_step, exported = (optional_number(specs.get(OWN + name)) for name in ("automatic_step", "dt"))
    if own_step and exported and math.isclose(exported, step) and clock.method is Method.RK4:
        return replace(clock, step=own_step, method=Method.AUTOMATIC)  # nobody has changed it since the export
    return clock


def _points(table: Element, tag: str) -> list[float]:
    found = table.find(tag)
    text = (found.text or "").strip() if found is not None else ""
    separator = (found.get("sep") if found is not None else None) or ","
    return [number(each, tag) for each in text.removesuffix(separator).split(separator)] if text else []


def _curve(table: Element | None) -> Curve | None:
    if table is None:
        return None
    kind = table.get("type", "discrete" if table.get("discrete", "").lower() == "true" else "continuous").lower()
    if kind not in ("continuous", "extrapolate", "discrete"):
        raise unsupported(f"<gf type={kind[:40]}>")
    x, y = _points(table, "xpts"), _points(table, "ypts")
    if not x and (scale := table.find("xscale")) is not None:
        x = np.linspace(number(scale.get("min"), "xscale"), number(scale.get("max"), "xscale"), len(y)).tolist()
    if kind == "discrete" and len(x) == len(y) and x == sorted(x):
        changes = [at for at in range(len(y)) if not at or y[at] != y[at - 1]]
        x, y = [x[at] for at in changes], [y[at] for at in changes]
    return Curve(tuple(x), tuple(y), stepwise=kind == "discrete", extrapolates=kind == "extrapolate")


def _value(tree: Node) -> float:
    """Of a formula of numbers alone, such as `1/14`. Any other gives NaN."""
    if isinstance(tree, Call) and tree.function in OPERATIONS and len(tree.arguments) <= 2:
        values = [_value(each) for each in tree.arguments]
        return OPERATIONS[tree.function].on_floats(*values) if all(map(math.isfinite, values)) else math.nan
    return tree.value if isinstance(tree, Literal) else math.nan


def _shared_parts(variable: Element) -> int:
    """What is read for one element: all that they have in common, and the largest of their own."""
    sizes = {each: sum(1 + len(part.text or "") * ("pts" in part.tag) for part in each.iter()) for each in variable}
    own = [sizes.pop(each) for each in variable.findall("element")]
    return sum(sizes.values()) + max(own, default=0)


@contextmanager
def _about(name: str) -> Iterator[None]:
    try:
        yield
    except EpiDeskError as error:
        raise EpiDeskError(f"“{name[:80]}”: {error}") from None


class _Reader:
    def __init__(self, root: Element, model: Element) -> None:
        self._dimensions = Dimensions(root)
        self.declared = [each for each in variables_of(model) if each.tag in KINDS]
        self._shapes: dict[str, tuple[str, tuple[Dimension, ...]]] = {}
        count = parts = 0
        for each in self.declared:
            with _about(name := tidy(each.get("name", ""))):
                if key(name) in self._shapes:
                    raise EpiDeskError(tr("Two variables have this name. Rename one of them."))
                self._shapes[key(name)] = name, (shape := self._dimensions.of(each))
            size = math.prod(len(one.elements) for one in shape)
            count, parts = count + size, parts + (size - 1) * _shared_parts(each)
            if count > MOST_VARIABLES or parts > _MOST_PARTS:
                raise EpiDeskError(size_limits())
        self._equations = Equations(root, self._dimensions, self._shapes)
        behaviours = (*model.findall("behavior")[:1], *root.findall("behavior")[:1])
        self._floors = {
            kind: _first("non_negative", *(each for one in behaviours for each in (*one.findall(kind), one)))
            for kind in ("stock", "flow")
        }
        self.ends: dict[str, dict[str, list[str]]] = {"inflow": defaultdict(list), "outflow": defaultdict(list)}
        """The stocks that list each flow."""

    def _non_negative(self, kind: str, *parts: Element) -> bool:
        own = _first("non_negative", *parts)
        found = self._floors[kind] if own is None else own
        return found is not None and switch(found.text, "non_negative")

    def variables(self, declared: Element) -> Iterator[Variable]:
        """One for each of its elements."""
        name, shape = self._shapes[key(declared.get("name", ""))]
        own: dict[tuple[int, ...], Element] = {}
        with _about(name):
            if len(declared.findall("eqn")) > 1:
                raise unsupported(tr("several equations in one variable"))
            for each in declared.iterfind("element"):
                for places in self._dimensions.covered(shape, each.get("subscript", "")):
                    if own.setdefault(places, each) is not each:
                        raise unsupported(tr("several equations in one variable"))
        for places in product(*(range(len(each.elements)) for each in shape)):
            with _about(title := element_name(name, shape, places)):
                parts = (own[places], declared) if places in own else (declared,)
                yield self._variable(title, parts, tuple(zip(shape, places, strict=True)))

    def _variable(self, name: str, parts: tuple[Element, ...], here: Position) -> Variable:
        def text(tag: str) -> str:
            return next(filter(None, (text_of(each, tag) for each in parts)), "")

        declared, equation = parts[-1], text("eqn")
        kind, curve = declared.tag, _curve(_first("gf", *parts))
        common: dict[str, Any] = {
            "note": " ".join(text("doc")[:_LONGEST_NOTE].split()),
            "units": tidy(text("units")[:80]),
            "label": "" if here else tidy(declared.get(f"{OWN}label", ""))[:500],
        }
        if kind == "gf" and not equation:
            return Lookup(name, curve or _curve(parts[0]) or Curve((), ()), **common)
        if curve and kind == "aux" and equation in ("", "0+0"):  # as Vensim's tables are exported
            return Lookup(name, curve, **common)
        tree = self._equations.formula(equation, here)
        if kind == "stock":
            if curve:
                raise unsupported("<gf>")
            return self._stock(Stock(name, to_text(tree), **common), parts, here)
        if kind == "flow" or key(name) in self.ends["inflow"] or key(name) in self.ends["outflow"]:
            source, *sources = self.ends["outflow"].pop(key(name), [""])
            target, *targets = self.ends["inflow"].pop(key(name), [""])
            return Flow(
                name, to_text(tree), source, target, other_sources=tuple(sources), other_targets=tuple(targets),
                non_negative=kind == "flow" and self._non_negative(kind, *parts), curve=curve, **common,
            )  # fmt: skip
        curve = _curve(declared) if kind == "gf" else curve
        if (floor := _first("non_negative", *parts)) is not None and switch(floor.text, "non_negative"):
            raise unsupported("<aux><non_negative>")
        if curve or not abs(value := _value(tree)) < UNBOUNDED:
            return Auxiliary(name, to_text(tree), curve=curve, **common)
        unit = Unit.SHARE if declared.get(f"{OWN}share") else Unit.NUMBER
        return Constant(name, value, unit=unit, **common)

    def _stock(self, stock: Stock, parts: tuple[Element, ...], here: Position) -> Stock:
        flows: dict[str, list[str]] = {}
        for side, ends in self.ends.items():
            named = next(filter(None, (each.findall(side) for each in parts)), [])
            if len(named) * math.prod(len(each.elements) for each, _ in here) > MOST_VARIABLES:
                raise EpiDeskError(size_limits())
            flows[side] = [self._equations.flow(each.text or "", here) for each in named]
            for flow in flows[side]:
                ends[bare(flow)].append(stock.name)
        limited, outflows = self._non_negative("stock", *parts), tuple(flows["outflow"])
        priority = outflows if limited and len(outflows) > 1 else ()
        return replace(stock, non_negative=limited, priority=priority, counter=bool(parts[-1].get(f"{OWN}counter")))


def read_structure(root: Element, model: Element) -> Structure:
    clock, reader = _clock(_first("sim_specs", model, root)), _Reader(root, model)
    stocks_first = sorted(reader.declared, key=lambda each: each.tag != "stock")
    found = [variable for each in stocks_first for variable in reader.variables(each)]
    for flow, stocks in (each for ends in reader.ends.values() for each in ends.items()):
        with _about(stocks[0]):
            raise EpiDeskError(tr("There is no arrow called “{name}”.").format(name=flow[:80]))
    return Structure(clock=clock).holding(found)
