"""Arrays. Each element becomes a variable of its own, named as in `Infected[Young,North]`."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple
from xml.etree.ElementTree import Element

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.engine.flows.formulas.names import key, unquoted
from epidesk.engine.flows.problems import MOST_VARIABLES, size_limits
from epidesk.files.xmile.document import number, tidy
from epidesk.files.xmile.support import unsupported


def bare(name: str) -> str:
    """The key of a name that may be in quotes."""
    return key(unquoted(name.strip()))


def subscripts(text: str) -> list[str]:
    return [each.strip() for each in re.findall(r'(?:"[^"]*"|[^,])+', text)]


@dataclass(frozen=True, eq=False)
class Dimension:
    name: str
    elements: tuple[str, ...]
    named: bool

    @cached_property
    def places(self) -> dict[str, int]:
        return {key(each): at for at, each in enumerate(self.elements)}

    def place(self, text: str) -> int | None:
        """Of an element given as `Young`, `Age.Young` or `1`."""
        for name in (bare(text), bare(text.partition(".")[2]) if text[:1].isalpha() else ""):
            if name in self.places:
                return self.places[name]
        return int(text) - 1 if re.fullmatch(r"[0-9]{1,6}", text) and 0 < int(text) <= len(self.elements) else None

    def within(self, other: "Dimension") -> bool:
        return self is other or (self.named and self.places.keys() <= other.places.keys())


Position = tuple[tuple[Dimension, int], ...]
"""The element that a formula is for."""


class Axis(NamedTuple):
    """What a `*` or a range runs over. `turn` tells apart the two of a square array."""

    places: tuple[int, ...]
    dimension: Dimension
    turn: int


class Dimensions:
    def __init__(self, root: Element) -> None:
        self._declared = {bare(each.get("name", "")): each for each in root.iterfind("dimensions/dim")}
        self._read: dict[str, Dimension] = {}

    def find(self, name: str) -> Dimension | None:
        """Only those in use are read, since files declare others."""
        if (name := bare(name)) in self._declared and name not in self._read:
            declared = self._declared[name]
            elements = tuple(tidy(each.get("name", "")) for each in declared.iterfind("elem"))
            size = len(elements) or int(number(declared.get("size"), "dim size"))
            if not 0 < size <= MOST_VARIABLES:
                raise EpiDeskError(size_limits())
            numbered = tuple(str(each + 1) for each in range(size))
            self._read[name] = Dimension(tidy(declared.get("name", "")), elements or numbered, bool(elements))
        return self._read.get(name)

    def of(self, variable: Element) -> tuple[Dimension, ...]:
        found = []
        for name in (each.get("name", "") for each in variable.iterfind("dimensions/dim")):
            if (dimension := self.find(name)) is None:
                raise EpiDeskError(tr("Nothing in the model is called “{name}”.").format(name=name[:80]))
            found.append(dimension)
        if len(found) > 10 or math.prod(len(each.elements) for each in found) > MOST_VARIABLES:
            raise EpiDeskError(size_limits())
        return tuple(found)

    def covered(self, shape: Sequence[Dimension], text: str) -> list[tuple[int, ...]]:
        """The elements that an `<element subscript=…>` defines."""
        parts, choices = subscripts(text), []
        for dimension, part in zip(shape, parts, strict=False):
            if (place := dimension.place(part)) is not None:
                choices.append([place])
            elif (group := self.find(part)) and group.within(dimension):
                choices.append([dimension.places[each] for each in group.places])
        if not len(choices) == len(shape) == len(parts):
            raise unknown_subscript(text)
        return list(product(*choices))

    def pick(
        self, shape: Sequence[Dimension], parts: Sequence[str], here: Position, free: Callable[[Axis], int] | None
    ) -> tuple[int, ...] | None:
        """The element that subscripts name, or None beyond an end. Inside `SUM` and its like, `free` chooses."""
        if len(parts) != len(shape):
            raise unknown_subscript(", ".join(parts))
        places, turns = [], Counter[object]()
        for dimension, part in zip(shape, parts, strict=True):
            if (place := dimension.place(part)) is None:
                step = re.fullmatch(r"([^+-]+)([+-])\s*([0-9]{1,6})", part)
                named = self.find(step[1] if step else part) or (dimension if part == "*" and not free else None)
                if named and (bound := _bound(named, dimension, here, turns[named], shape.count(dimension))):
                    turns[named] += 1
                    place = bound[0] + (int(step[2] + step[3]) if step else 0)
                elif free and not step and (span := self._span(dimension, part)):
                    place = free(Axis(span, dimension, turns[span, dimension]))
                    turns[span, dimension] += 1
                else:
                    raise unknown_subscript(part)
            places.append(place)
        inside = all(0 <= place < len(each.elements) for place, each in zip(places, shape, strict=True))
        return tuple(places) if inside else None

    def _span(self, dimension: Dimension, part: str) -> tuple[int, ...]:
        if part == "*":
            return tuple(range(len(dimension.elements)))
        if group := self.find(part.removeprefix("*").lstrip().removeprefix(":").removesuffix(".*")):
            return tuple(dimension.places[each] for each in group.places) if group.within(dimension) else ()
        first, last = (dimension.place(each.strip()) for each in part.partition(":")[::2])
        return () if first is None or last is None else tuple(range(first, last + 1))


def _bound(named: Dimension, dimension: Dimension, here: Position, turn: int, repeats: int) -> list[int]:
    """The place in `dimension` of the formula's own element of `named`, or of a part of it. Empty if it has none."""
    own = [each for each in here if each[0] is named] or [each for each in here if each[0].within(named)]
    if not own or len(own) > repeats:
        return []
    source, at = own[min(turn, len(own) - 1)]
    if source is dimension:
        return [at]
    name = key(source.elements[at])
    return [dimension.places[name]] if source.named and name in dimension.places else []


def unknown_subscript(text: str) -> EpiDeskError:
    return unsupported(tr("the array subscript [{text}] here").format(text=text[:80]))


def element_name(name: str, shape: Sequence[Dimension], places: Sequence[int]) -> str:
    elements = ",".join(each.elements[at] for each, at in zip(shape, places, strict=True))
    return f"{name}[{elements}]" if shape else name
