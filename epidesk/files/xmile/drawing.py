"""An export's diagram: stocks where the window has them, pipes between them, and the rest near what uses it."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import count, pairwise, product
from xml.etree.ElementTree import Element, SubElement

from epidesk.engine.flows.formulas.names import key, written
from epidesk.engine.flows.structure import Flow, Point, Stock, Structure, Variable
from epidesk.views.box_places import place, position_of
from epidesk.views.diagram import MOST_BOXES

_HALF = 22.5, 17.5
"""Of a stock's width and height in Stella."""
_MARGIN, _STUB, _LANE, _ROOM = 80.0, 90.0, 45.0, 1.6
_CELL = 70.0, 50.0
"""What a circle and its name take."""
_MOST_PLOTS = 8


def _stocks(structure: Structure) -> dict[str, Point]:
    saved = {each.key: each.position for each in structure.stocks if each.position}
    names = [each.key for each in structure.stocks]
    if len(saved) == len(names):
        return saved
    if len(names) > MOST_BOXES:
        slots = {name: (float(at % 10), float(at // 10)) for at, name in enumerate(names)}
    else:
        joined = ((key(each.source), key(each.target)) for each in structure.flows)
        slots = place(names, [(a, b) for a, b in joined if a and b and a != b], saved)
    return {name: position_of((x * _ROOM, y * _ROOM)) for name, (x, y) in slots.items()}


def _pipe(source: Point | None, target: Point | None, stocks: list[Point], turn: int) -> list[Point]:
    """Its corners, with level and upright stretches only. `turn` counts earlier pipes between the same ends."""
    if not (source and target):
        x, y = source or target or (0.0, -_STUB)
        side = 1 if source else -1
        crowded = any(abs(b - y) < _LANE and 0 < (a - x) * side < 4 * _STUB for a, b in stocks)
        if crowded or turn:
            x += (0, 14, -14)[turn % 3]
            line = [(x, y + side * _HALF[1]), (x, y + side * (_STUB + turn * _LANE / 2))]
        else:
            line = [(x + side * _HALF[0], y), (x + side * (_HALF[0] + _STUB), y)]
        return line[::side]
    (x, y), (to_x, to_y) = source, target
    across, down = math.copysign(1, to_x - x), math.copysign(1, to_y - y)
    level, upright = abs(to_y - y) < _HALF[1], abs(to_x - x) < _HALF[0]
    low, high = min(source, target), max(source, target)
    if level:
        between = sum(low[0] < a < high[0] and abs(b - y) < _LANE for a, b in stocks)
        if not (turn or between or upright):
            return [(x + across * _HALF[0], y), (to_x - across * _HALF[0], y)]
        lane, shift = y + across * (_LANE * 1.4 + _LANE / 2 * (turn + between)), 10 * across
        edge = across * _HALF[1]
        return [(x + shift, y + edge), (x + shift, lane), (to_x - shift, lane), (to_x - shift, to_y + edge)]
    if upright:
        if not turn and not any(min(y, to_y) < b < max(y, to_y) and abs(a - x) < _LANE for a, b in stocks):
            return [(x, y + down * _HALF[1]), (x, to_y - down * _HALF[1])]
        lane = x + _STUB + turn * _LANE / 2
        return [(x + _HALF[0], y + 10 * down), (lane, y + 10 * down), (lane, to_y), (to_x + _HALF[0], to_y)]
    lane = (y + to_y) / 2 + turn * _LANE / 2
    x, to_x = x + 10 * across, to_x - 10 * across
    return [(x, y + down * _HALF[1]), (x, lane), (to_x, lane), (to_x, to_y - down * _HALF[1])]


def _valve(pipe: list[Point]) -> Point:
    (x, y), (to_x, to_y) = list(pairwise(pipe))[(len(pipe) - 1) // 2]
    return (x + to_x) / 2, (y + to_y) / 2


def _cell(at: Point) -> tuple[int, int]:
    return round(at[0] / _CELL[0]), round(at[1] / _CELL[1])


def _around(x: int, y: int) -> Iterator[tuple[int, int]]:
    for reach in count():
        ring = (each for each in product(range(-reach, reach + 1), repeat=2) if reach in map(abs, each))
        yield from ((x + a, y + b) for a, b in sorted(ring, key=lambda each: (math.hypot(*each), each[1])))


def _reads(variable: Variable) -> list[str]:
    return [] if isinstance(variable, Stock) else list(dict.fromkeys(map(key, variable.reads)))


def _place_the_rest(structure: Structure, at: dict[str, Point]) -> None:
    taken = {_cell((x + a, y + b)) for x, y in at.values() for a in (-20, 20) for b in (-15, 0, 25)}
    waiting = [(each, at[each.key]) for each in structure if each.key in at]
    below = 0.0, max((y for _, y in at.values()), default=0.0) + 3 * _CELL[1]
    loose = (each for each in structure if each.key not in at)

    def put(variable: Variable, near: Point) -> None:
        cell = next(each for each in _around(*_cell(near)) if each not in taken)
        taken.add(cell)
        at[variable.key] = cell[0] * _CELL[0], cell[1] * _CELL[1]
        waiting.append((variable, at[variable.key]))

    while True:
        while waiting:
            user, (x, y) = waiting.pop(0)
            for name in _reads(user):
                if name not in at:
                    put(structure.by_key[name], (x, y - _CELL[1]))
        if (unread := next(loose, None)) is None:
            return
        put(unread, below)


def view_of(structure: Structure, caption: str) -> Element:
    at, pipes, turns = _stocks(structure), dict[str, list[Point]](), Counter[object]()
    boxes, kept = list(at.values()), all(each.position for each in structure.stocks)
    for flow in structure.flows:
        source, target = key(flow.source), key(flow.target)
        ends = frozenset((source, target)) if source and target else (source, target)
        pipes[flow.key] = _pipe(at.get(source), at.get(target), boxes, turns[ends])
        at[flow.key] = _valve(pipes[flow.key])
        turns[ends] += 1
    at |= {each.key: each.position for each in structure if kept and each.position and each.key not in at}
    _place_the_rest(structure, at)
    points = [*at.values(), *(point for pipe in pipes.values() for point in pipe)]
    left, top = (_MARGIN - least if (least := min(each)) < _HALF[0] else 0.0 for each in zip(*points, strict=True))
    view = Element("view", type="stock_flow")

    def add(parent: Element, tag: str, point: Point, **more: str) -> Element:
        return SubElement(parent, tag, x=f"{point[0] + left:.10g}", y=f"{point[1] + top:.10g}", attrib=more)

    for each in structure:
        tag = "stock" if isinstance(each, Stock) else "flow" if isinstance(each, Flow) else "aux"
        drawn = add(view, tag, at[each.key], name=each.name)
        if each.key in pipes:
            corners = SubElement(drawn, "pts")
            for point in pipes[each.key]:
                add(corners, "pt", point)
    links = ((structure.by_key[name], each) for each in structure for name in _reads(each))
    for uid, (read, reader) in enumerate(links, 1):
        (x, y), (to_x, to_y) = at[read.key], at[reader.key]
        bend = 40 * (isinstance(read, Stock) and isinstance(reader, Flow))  # or it would lie on the pipe
        angle = (math.degrees(math.atan2(y - to_y, to_x - x)) - bend) % 360
        link = SubElement(view, "connector", uid=str(uid), angle=f"{angle:.1f}")
        SubElement(link, "from").text, SubElement(link, "to").text = written(read.name), written(reader.name)
    corner = _MARGIN / 2 - left, max(y for _, y in points) + _MARGIN
    graph = add(view, "graph", corner, width="500", height="300", type="time_series")
    plotted = [each for each in structure if each.charted] or structure.stocks
    for index, each in enumerate(plotted[:_MOST_PLOTS]):
        SubElement(SubElement(graph, "plot", index=str(index)), "entity", name=written(each.name))
    if caption:
        add(view, "text_box", (corner[0] + 540, corner[1]), width="360", height="300").text = caption
    return view
