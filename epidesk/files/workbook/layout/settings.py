"""Immutable values as rows of a path and a cell, worked out from their types.

`story` holds a tuple's length, and `story.2.caption` a field of its second member. A field that a
file lacks takes its default, so adding one to a dataclass keeps older files readable.

The types are frozen dataclasses, tuples, `FrozenMap`, enums, dates, text, numbers, switches, and any of
them or None. A union of dataclasses is told apart by the class's name.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import MISSING, fields, is_dataclass
from datetime import date
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import tr
from epidesk.files.workbook.cells.grid import Grid, Row
from epidesk.files.workbook.format.constants import NO, YES, Cell

_EXACT_INTEGERS = 1e15
_hints: Callable[[Any], dict[str, Any]] = cache(get_type_hints)


def _choices(kind: Any) -> tuple[Any, ...]:
    """The types that a value may have, None aside."""
    return tuple(each for each in get_args(kind) if each is not NoneType) if _is_union(kind) else (kind,)


def _is_union(kind: Any) -> bool:
    return get_origin(kind) in (UnionType, Union)


def _members(kind: Any, count: int) -> tuple[Any, ...]:
    """The type of each member of a tuple, or of each pair of a map."""
    kinds = get_args(kind)
    if get_origin(kind) is FrozenMap:
        return (tuple[str, kinds[0]],) * count  # type: ignore[valid-type]
    return kinds[:1] * count if kinds[-1] is Ellipsis else kinds


def _plain(value: Any) -> Cell:
    if isinstance(value, bool):
        return YES if value else NO
    if isinstance(value, Enum):
        return value.name
    if isinstance(value, date):
        return value.isoformat()
    if value is None or isinstance(value, str):
        return value or None
    exact = abs(value) < _EXACT_INTEGERS if isinstance(value, int) else math.isfinite(value)
    return float(value) if exact else str(value)


def flatten(path: str, value: Any, kind: Any) -> Iterator[tuple[str, Cell]]:
    if is_dataclass(value):
        if len(_choices(kind)) > 1:
            yield path, type(value).__name__
        for each in (each for each in fields(value) if each.init):
            yield from flatten(f"{path}.{each.name}", getattr(value, each.name), _hints(type(value))[each.name])
    elif isinstance(value, tuple | Mapping):
        members = tuple(value.items()) if isinstance(value, Mapping) else value
        yield path, float(len(members))
        for number, pair in enumerate(zip(members, _members(_choices(kind)[0], len(members)), strict=True), 1):
            yield from flatten(f"{path}.{number}", *pair)
    else:
        yield path, _plain(value)


class Settings:
    """The inverse of `flatten`."""

    def __init__(self, rows: Mapping[str, Row], grid: Grid) -> None:
        self._rows, self._grid = rows, grid
        self._parents = {path[:at] for path in rows for at, mark in enumerate(path) if mark == "."}

    def has(self, path: str) -> bool:
        return path in self._rows or path in self._parents

    def row(self, path: str) -> Row:
        if path not in self._rows:
            raise self._grid.error(tr("the row “{name}” is missing.").format(name=path))
        return self._rows[path]

    def read(self, path: str, kind: Any) -> Any:
        if _is_union(kind):
            if path not in self._parents and self.row(path).blank("value"):
                return None
            first, *others = _choices(kind)
            classes = {each.__name__: each for each in (first, *others) if others}
            kind = self.row(path).choice("value", classes) if others else first
        if isinstance(kind, type) and is_dataclass(kind):
            wanted = (
                each.name
                for each in fields(kind)
                if each.init and (self.has(f"{path}.{each.name}") or each.default is each.default_factory is MISSING)
            )
            return kind(**{name: self.read(f"{path}.{name}", _hints(kind)[name]) for name in wanted})
        row = self.row(path)
        if (collection := get_origin(kind)) in (tuple, FrozenMap):
            kinds = _members(kind, row.whole("value", 0, len(self._rows)))
            return collection(self.read(f"{path}.{number}", each) for number, each in enumerate(kinds, 1))
        if get_origin(kind) is Literal:
            return row.choice("value", {str(each): each for each in get_args(kind)})
        if issubclass(kind, Enum):
            return row.choice("value", kind.__members__)
        text = row.text("value")
        if kind is int and text.isdecimal() and len(text) < 100:
            return int(text)
        if kind is float and text in ("nan", "inf", "-inf") and (not row.saved or not row.touched("value")):
            return float(text)
        return {str: row.text, bool: row.flag, int: row.whole, float: row.number, date: row.day}[kind]("value")
