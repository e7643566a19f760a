"""What a file's diagram and interface say: where things stand, which have sliders, and which are charted."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from epidesk.core.text import plain
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.formulas.parser import parse
from epidesk.engine.flows.formulas.tree import Call, Name, Node, walk
from epidesk.engine.flows.structure import UNBOUNDED, Auxiliary, Constant, Flow, Point, Stock, Structure, Variable
from epidesk.files.xmile.arrays import bare
from epidesk.files.xmile.document import optional_number
from epidesk.files.xmile.support import KINDS, variables_of
from epidesk.study.building.variables import needed_by

_MOST_CHARTS, _GAP, _FARTHEST = 4, 100.0, 1e6
_CONTROLS = ("slider", "knob", "numeric_input", "switch")
_SHARE = re.compile(r"fraction|proportion|probabilit|infectivity|efficacy|fracao|proporcao|probabilidade|eficacia")
_LARGE = 1000
"""A constant of this size is a population more often than a lever."""

Ends = tuple[float, float]


def _family(name: str) -> str:
    """The key of an element's array."""
    return key(name.rpartition("[")[0] or name)


def _centre(drawn: Element) -> Point | None:
    """With a size, x and y are the top left corner."""
    x, y, width, height = (optional_number(drawn.get(name)) for name in ("x", "y", "width", "height"))
    if x is None or y is None:
        return None
    centre = (x + width / 2, y + height / 2) if width and height else (x, y)
    return centre if max(map(abs, centre)) < _FARTHEST else None


def _positions(model: Element) -> dict[str, Point]:
    """Each further view goes under the last."""
    sheets = [[(each, shown) for each in variables_of(model) for shown in each.findall("display")]]
    for view in model.iterfind("views/view"):
        if view.get("type", "stock_flow") == "stock_flow":
            sheets.append([(each, each) for each in view if each.tag in KINDS])
    found: dict[str, Point] = {}
    top = 0.0
    for sheet in sheets:
        own = {bare(named.get("name", "")): at for named, drawn in sheet if (at := _centre(drawn))}
        for name, (x, y) in own.items():
            found.setdefault(name, (x, y + top))
        top += max((y + _GAP for _, y in own.values()), default=0.0)
    return found


def _entities(shown: Element) -> Iterator[str]:
    for each in shown.iterfind("entity"):
        yield re.sub(r",_", ",", bare(each.get("name", "").removeprefix(".")))


def _ends(element: Element | None) -> Ends | None:
    low, high = (None if element is None else optional_number(element.get(name)) for name in ("min", "max"))
    return (low, high) if low is not None and high is not None and -UNBOUNDED < low < high < UNBOUNDED else None


def _divisors(node: Node) -> Iterator[str]:
    """The names that cannot be zero: factors of a divisor, and the times of delays."""
    for call in walk(node):
        if isinstance(call, Call) and call.function.startswith(("/", "DELAY", "SMTH")):
            waiting = [call.arguments[1]]
            while waiting:
                if isinstance(each := waiting.pop(), Name):
                    yield key(each.name)
                elif isinstance(each, Call) and each.function == "*":
                    waiting += each.arguments


def _parameters(structure: Structure, model: Element) -> tuple[Constant, ...]:
    """Those with a control in the file come first, then those that move the stocks."""
    controls = {
        name: (0.0, 1.0) if control.tag == "switch" else _ends(control)
        for control in model.iter()
        if control.tag in _CONTROLS
        for name in _entities(control)
    }
    ranges = {key(each.get("name", "")): _ends(each.find("range")) for each in variables_of(model)}
    moving = {each.key for each in needed_by(structure, (*structure.stocks, *structure.flows))}
    trees = (parse(each.formula) for each in structure if isinstance(each, Stock | Flow | Auxiliary))
    divisors = {name for tree in trees for name in _divisors(tree)}

    def slider(each: Constant) -> Ends | None:
        given = (found.get(name) for found in (controls, ranges) for name in (each.key, _family(each.name)))
        if ends := next(filter(None, given), None):
            return min(ends[0], each.value), max(ends[1], each.value)
        if each.key in divisors and each.value > 0:
            return float(f"{each.value / 5:.1g}"), float(f"{each.value * 3:.1g}")
        return (0.0, 1.0) if 0.2 <= (each.value or 1) <= 1 and _SHARE.search(plain(each.name)) else None

    def rank(each: Constant) -> tuple[bool, ...]:
        controlled = each.key in controls or _family(each.name) in controls
        return not controlled, each.key not in moving, abs(each.value) >= _LARGE

    return tuple(replace(each, slider=slider(each)) for each in sorted(structure.parameters, key=rank))


def _charted(structure: Structure, model: Element) -> list[str]:
    """The first few on the file's graphs. The stocks have a chart together already."""
    plotted = (name for graph in model.iter("graph") for plot in graph.iter("plot") for name in _entities(plot))
    wanted = (name for name in dict.fromkeys(plotted) if isinstance(structure.by_key.get(name), Flow | Auxiliary))
    return list(wanted)[:_MOST_CHARTS]


def with_appearance(structure: Structure, model: Element) -> Structure:
    """An array's elements repeat the diagram, one under another."""
    positions, charted, copies = _positions(model), _charted(structure, model), Counter[str]()
    heights = [at[1] for each in structure.stocks if (at := positions.get(_family(each.name)))] or [0.0]
    pitch = max(heights) - min(heights) + _GAP

    def position(each: Variable) -> Point | None:
        if each.key in positions or (family := _family(each.name)) not in positions:
            return positions.get(each.key)
        copies[family] += 1
        return positions[family][0], positions[family][1] + (copies[family] - 1) * pitch

    ranked = replace(structure, parameters=_parameters(structure, model))
    return ranked.holding(replace(each, position=position(each), charted=each.key in charted) for each in ranked)
