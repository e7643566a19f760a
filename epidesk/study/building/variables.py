"""Adding, changing and removing a structure's variables."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.series import MAX_DAYS
from epidesk.core.text import plain
from epidesk.engine.flows.formulas.names import key, written
from epidesk.engine.flows.formulas.parser import is_readable, parse
from epidesk.engine.flows.formulas.tree import Call, Name, walk
from epidesk.engine.flows.problems import table_limits
from epidesk.engine.flows.structure import Auxiliary, Constant, Curve, Flow, Lookup, Point, Stock, Structure, Variable

LONGEST_NAME = 60
_FIRST_PEOPLE = "1000"
_MOST_OWN_CHARTS = 4


def put(structure: Structure, *variables: Variable) -> Structure:
    """Each takes the place of the one with its name, or else goes last."""
    return structure.holding({(type(each), each.key): each for each in (*structure, *variables)}.values())


def change(structure: Structure, name: str, **fields: Any) -> Structure:
    return put(structure, replace(structure.by_key[key(name)], **fields))


def _without(structure: Structure, keys: set[str]) -> Structure:
    return structure.holding(each for each in structure if each.key not in keys)


def _taken(variables: Iterable[Variable]) -> set[str]:
    return {key(text) for each in variables for text in (each.name, each.title)}


def free_name(structure: Structure, wanted: str) -> str:
    taken, wanted = _taken(structure), wanted[: LONGEST_NAME - 4].strip()
    return next(name for number in count(1) if key(name := f"{wanted} {number}" if number > 1 else wanted) not in taken)


def checked_name(structure: Structure, name: str, old: str = "") -> str:
    """Tidied, or an error. `old` is the variable that would take it."""
    name = " ".join(name.split())
    if not plain(name).strip("_ "):
        raise EpiDeskError(tr("A name needs a letter or a digit."))
    if len(name) > LONGEST_NAME:
        raise EpiDeskError(tr("A name can have {most} characters at most.").format(most=LONGEST_NAME))
    if key(name) in _taken(each for each in structure if each.key != key(old)):
        raise EpiDeskError(tr("The name “{name}” is already in use.").format(name=name))
    return name


def needed_by(structure: Structure, variables: Iterable[Variable]) -> list[Variable]:
    """The parameters, auxiliaries and curves that their formulas use, directly or through an auxiliary."""
    found: dict[str, Variable] = {}
    waiting = list(variables)
    while waiting:
        for each in map(structure.find, waiting.pop(0).reads):
            if isinstance(each, Constant | Auxiliary | Lookup) and each.key not in found:
                found[each.key] = each
                waiting.append(each)
    return list(found.values())


def unknown_names(structure: Structure, variable: Variable) -> list[str]:
    return [name for name in variable.reads if structure.find(name) is None]


def add_box(structure: Structure, name: str, position: Point | None = None) -> Structure:
    """The first box holds the people. A late one would be lost beside the others, so it gets its own chart."""
    charted = bool(structure.flows) and sum(each.charted for each in structure) < _MOST_OWN_CHARTS
    people = "0" if structure.stocks else _FIRST_PEOPLE
    return put(structure, Stock(checked_name(structure, name), people, position=position, charted=charted))


def add_parameter(structure: Structure, name: str) -> Structure:
    return put(structure, Constant(checked_name(structure, name.replace("_", " ")), 1.0, shared=True))


def add_auxiliary(structure: Structure, name: str) -> Structure:
    return put(structure, Auxiliary(checked_name(structure, name), "0"))


def add_table(structure: Structure, name: str) -> Structure:
    return put(structure, Lookup(checked_name(structure, name)))


def with_points(curve: Curve, numbers: Mapping[tuple[int, int], float]) -> Curve:
    """By row, with 0 for x and 1 for y. NaN removes a point. A new one is completed from the one before it."""
    points = [list(each) for each in zip(curve.x, curve.y, strict=True)]
    for (row, side), number in sorted(numbers.items()):
        while row >= len(points):
            points.append([points[-1][0] + 1, points[-1][1]] if points else [0.0, 0.0])
        points[row][side] = number
    kept = sorted((each for each in points if all(map(math.isfinite, each))), key=lambda each: each[0])
    if not 0 < len(kept) <= MAX_DAYS:
        raise EpiDeskError(table_limits())
    return replace(curve, x=tuple(x for x, _ in kept), y=tuple(y for _, y in kept))


def place_boxes(structure: Structure, positions: Mapping[str, Point]) -> Structure:
    """By key. A box that is left out goes back to the automatic layout."""
    return replace(structure, stocks=tuple(replace(box, position=positions.get(box.key)) for box in structure.stocks))


def chain_of(structure: Structure, box: Stock) -> list[Stock]:
    """The boxes of people that arrows join to it, itself included: one population."""
    people = {each.key for each in structure.stocks if not each.counter} | {box.key}
    pairs = [ends for flow in structure.flows if (ends := {key(flow.source), key(flow.target)}) <= people]
    chain = {box.key}
    while more := {end for ends in pairs if ends & chain for end in ends} - chain:
        chain |= more
    return [each for each in structure.stocks if each.key in chain]


def summed(structure: Structure, auxiliary: Auxiliary) -> set[str]:
    """The keys of the boxes that it adds up, if that is all it does."""
    if auxiliary.curve or not is_readable(auxiliary.formula):
        return set()
    terms = [each for each in walk(parse(auxiliary.formula)) if not (isinstance(each, Call) and each.function == "+")]
    boxes = {key(each.name) for each in terms if isinstance(each, Name)} & {box.key for box in structure.stocks}
    return boxes if len(boxes) == len(terms) else set()


def sum_of(structure: Structure, keys: set[str]) -> str:
    return " + ".join(written(box.name) for box in structure.stocks if box.key in keys) or "0"


def with_totals(before: Structure, after: Structure) -> Structure:
    """A sum of a whole population takes in the boxes that joined it, and lets go of those that hold no people."""
    for total in before.auxiliaries:
        members = summed(before, total)
        boxes = [box for box in before.stocks if box.key in members and not box.counter]
        chains = [{each.key for each in chain_of(before, box)} for box in boxes]
        whole = all(chain <= members for chain in chains) and (len(boxes) == 1 or len(chains[0] if chains else ()) > 1)
        named = len(members) > 1 or total.key.startswith(key(tr("Total population")))
        if boxes and whole and named and total.key in after.by_key:
            kept = (box for box in after.stocks if box.key in members and not box.counter)
            now = {each.key for box in kept for each in chain_of(after, box)}
            if now != members:
                after = change(after, total.key, formula=sum_of(after, now))
    return after


def set_counter(structure: Structure, name: str, counter: bool) -> Structure:
    return with_totals(structure, change(structure, name, counter=counter))


def _unbranched(structure: Structure, gone: Flow) -> Structure:
    """Those who took a branch go the other way again."""
    if gone.kind != "branch":
        return structure
    for name in gone.reads:
        share = f"{written(name)} * "
        if gone.formula.startswith(share):
            siblings = (each for each in structure.flows if key(each.source) == key(gone.source))
            rest = f"(1 - {written(name)}) * "
            return put(structure, *(replace(each, formula=each.formula.replace(rest, "", 1)) for each in siblings))
    return structure


def remove(structure: Structure, name: str) -> Structure:
    """A box takes its arrows with it, and anything takes the parameters and auxiliaries that only it used."""
    before, gone = structure, [structure.by_key[key(name)]]
    gone += [flow for flow in structure.flows if gone[0].key in (key(flow.source), key(flow.target))]
    structure = _without(structure, {each.key for each in gone})
    for flow in gone:
        structure = _unbranched(structure, flow) if isinstance(flow, Flow) else structure
    for flow in structure.flows:
        others = {
            field: tuple(end for end in getattr(flow, field) if key(end) != gone[0].key)
            for field in ("other_sources", "other_targets")
        }
        structure = change(structure, flow.key, **others) if flow.other_sources or flow.other_targets else structure
    spare = {each.key for each in needed_by(before, gone) if not each.charted}
    spare -= {each.key for each in needed_by(structure, (each for each in structure if each.key not in spare))}
    return with_totals(before, _without(structure, spare))
