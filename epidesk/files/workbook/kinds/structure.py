"""A user's own model: a row for each variable, and the points of its tables. Edits in them come back."""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import fields, replace
from functools import partial
from typing import Any, NamedTuple

from epidesk.core.i18n import N_, tr
from epidesk.core.units import Unit
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.formulas.parser import parse
from epidesk.engine.flows.formulas.tree import FormulaError, references
from epidesk.engine.flows.problems import too_large
from epidesk.engine.flows.structure import (
    UNBOUNDED,
    Auxiliary,
    Constant,
    Curve,
    Flow,
    Lookup,
    Stock,
    Structure,
    Variable,
)
from epidesk.files.workbook.cells.grid import Row
from epidesk.files.workbook.cells.sheets import Sheets
from epidesk.files.workbook.format.constants import NO, POINTS, VARIABLES, YES, Cell
from epidesk.files.workbook.format.page import GENERAL, TEXT, Column, Page, entry, lettered
from epidesk.files.workbook.kinds.live.pages import StocksAndFlows
from epidesk.study.building.studies import structure_of
from epidesk.study.study import Study

_GROUPS = {"stocks": Stock, "flows": Flow, "auxiliaries": Auxiliary, "parameters": Constant, "lookups": Lookup}
_KINDS = {"Caixa": Stock, "Seta": Flow, "Auxiliar": Auxiliary, "Parâmetro": Constant, "Tabela": Lookup}
_UNITS = {
    "Número": Unit.NUMBER, "Proporção": Unit.SHARE, "Dias": Unit.DAYS, "Pessoas": Unit.PEOPLE, "Contagem": Unit.COUNT,
    "Reais": Unit.MONEY, "Data": Unit.DATE, "Sim ou não": Unit.SWITCH,
}  # fmt: skip
_SHAPES = {"Linear": (False, False), "Degraus": (True, False), "Prolongada": (False, True), "Ambos": (True, True)}
"""Whether a curve is stepwise, and whether it extrapolates. These words are never translated."""


def _word(words: dict[str, Any], value: Any) -> str:
    return next(word for word, each in words.items() if each == value)


def _names(row: Row, column: str) -> tuple[str, ...]:
    """In quotes, as they are written, or plainly between semicolons."""
    with suppress(ValueError, RecursionError):
        return tuple(map(str, json.loads(f"[{row.text(column)}]")))
    return tuple(each.strip() for each in row.text(column).split(";"))


class _Form(NamedTuple):
    write: Callable[[Any], Cell]
    read: Callable[[Row, str], Any]
    format: str = GENERAL


_TEXT = _Form(lambda text: text or None, Row.text, TEXT)
_NUMBER = _Form(lambda number: None if abs(number) == UNBOUNDED else float(number), Row.number)
_FLAG = _Form(lambda flag: YES if flag else NO, Row.flag)
_NAMES = _Form(lambda names: json.dumps(names, ensure_ascii=False)[1:-1] or None, _names, TEXT)
_UNIT = _Form(lambda unit: _word(_UNITS, unit), lambda row, column: row.choice(column, _UNITS))
_SINGLE = (
    ("name", N_("Name"), _TEXT, 28),
    ("label", N_("Shown as"), _TEXT, 28),
    ("formula", N_("Formula, or a box's starting value"), _TEXT, 60),
    ("source", N_("From"), _TEXT, 20),
    ("target", N_("To"), _TEXT, 20),
    ("value", N_("Starting value"), _NUMBER, 14),
    ("minimum", N_("Minimum"), _NUMBER, 12),
    ("maximum", N_("Maximum"), _NUMBER, 12),
    ("unit", N_("Format"), _UNIT, 12),
    ("units", N_("Unit"), _TEXT, 14),
    ("note", N_("Meaning"), _TEXT, 50),
    ("non_negative", N_("Never below zero"), _FLAG, 12),
    ("counter", N_("Running total"), _FLAG, 12),
    ("charted", N_("Own chart"), _FLAG, 12),
    ("shared", N_("Every scenario"), _FLAG, 12),
    ("other_sources", N_("Also from"), _NAMES, 20),
    ("other_targets", N_("Also to"), _NAMES, 20),
    ("priority", N_("Served first"), _NAMES, 20),
    ("kind", N_("Kind of arrow"), _TEXT, 12),
)
_PAIRS = (("slider", N_("Slider")), ("spread", N_("Uncertainty")), ("position", N_("Diagram")))


def _end(end: int, pair: tuple[float, float]) -> float:
    return float(pair[end])


def _variables_page(structure: Structure) -> Page:
    def column(heading: str, name: str, cell: Callable[[Any], Cell], field: str, **more: Any) -> Column:
        values = (getattr(each, field, None) for each in structure)
        return entry(heading, name, [None if each is None else cell(each) for each in values], **more)

    columns = [column(tr("Type"), "type", lambda kind: _word(_KINDS, kind), "__class__", width=12)]
    for name, heading, form, width in _SINGLE:
        columns.append(column(tr(heading), name, form.write, name, format=form.format, width=width))
    columns.append(column(tr("Table"), "curve", lambda it: _word(_SHAPES, (it.stepwise, it.extrapolates)), "curve"))
    for name, group in _PAIRS:
        for end, heading in enumerate(("x", "y") if name == "position" else (tr("Minimum"), tr("Maximum"))):
            columns.append(column(heading, f"{name}{end}", partial(_end, end), name, group=tr(group), width=9))
    advice = tr("Change the model's formulas here, or add rows. EpiDesk reads them when it opens the file.")
    return Page(VARIABLES, tr("The model, a variable to a row"), lettered(columns), note=advice, advice=advice)


def _points_page(structure: Structure) -> Page:
    curves = [(each.name, curve) for each in structure if (curve := getattr(each, "curve", None))]
    columns = (
        entry(tr("Name"), "name", [name for name, curve in curves for _ in curve.x], TEXT, width=28),
        entry("x", "x", [float(x) for _, curve in curves for x in curve.x]),
        entry("y", "y", [float(y) for _, curve in curves for y in curve.y]),
    )
    note = tr("Keep each table's x in rising order. An added point takes effect when EpiDesk opens the file.")
    return Page(POINTS, tr("The points of the model's tables"), lettered(columns), note=note)


def _points(sheets: Sheets) -> dict[str, tuple[list[float], list[float]]]:
    found: dict[str, tuple[list[float], list[float]]] = {}
    for row in sheets.table(POINTS, "name").rows():
        for values, column in zip(found.setdefault(key(row.text("name")), ([], [])), "xy", strict=True):
            values.append(row.number(column))
    return found


def _variable(row: Row, points: dict[str, tuple[list[float], list[float]]]) -> Variable:
    """An empty cell takes the field's default."""
    kind = row.choice("type", _KINDS)
    own, given = {each.name for each in fields(kind)}, dict[str, Any](name=row.text("name"))
    for name, _, form, _ in _SINGLE:
        if name in own and (name == "formula" or not row.blank(name)):
            given[name] = form.read(row, name)
    for name, _ in _PAIRS:
        if name in own and not (row.blank(f"{name}0") and row.blank(f"{name}1")):
            given[name] = row.number(f"{name}0"), row.number(f"{name}1")
    if "curve" in own and not row.blank("curve"):
        x, y = points.get(key(given["name"]), ([], []))
        given["curve"] = Curve(tuple(x), tuple(y), *row.choice("curve", _SHAPES))
    variable: Variable = kind(**given)
    return variable


def _understood(structure: Structure, variable: Variable) -> Variable:
    """A formula typed as in Excel takes XMILE's spelling. One that makes no sense stays, for the model to point at."""
    if isinstance(variable, Stock | Flow | Auxiliary):
        try:
            known = all(structure.find(each.name) for each in references(parse(variable.formula)))
        except FormulaError:
            known = False
        with suppress(FormulaError):
            return variable if known else replace(variable, formula=structure.from_typed(variable.formula))
    return variable


def _grouped(structure: Structure, variables: list[Variable]) -> Structure:
    groups: dict[str, Any] = {
        name: tuple(each for each in variables if type(each) is kind) for name, kind in _GROUPS.items()
    }
    return replace(structure, **groups)


class OwnModel(StocksAndFlows):
    settings_type = Structure

    def settings(self, study: Study) -> Structure:
        """Its clock and its notes."""
        return _grouped(structure_of(study), [])

    def definition_pages(self, study: Study) -> list[Page]:
        structure = structure_of(study)
        has_curves = any(getattr(each, "curve", None) for each in structure)
        return [_variables_page(structure), *([_points_page(structure)] if has_curves else [])]

    def read_definition(self, sheets: Sheets, settings: Structure) -> Structure:
        table = sheets.table(VARIABLES, "type")
        rows = table.rows()
        points = _points(sheets) if POINTS in sheets.saved or sheets.has(POINTS) else {}
        variables = [_variable(row, points) for row in rows]
        structure = _grouped(settings, variables)
        if large := too_large(structure):
            raise table.grid.error(large.message)
        typed = zip(variables, (row.touched("formula") for row in rows), strict=True)
        return _grouped(settings, [_understood(structure, each) if touched else each for each, touched in typed])

    def changes(self, saved: Study, study: Study) -> Iterator[str]:
        old, new = structure_of(saved), structure_of(study)
        for each in new:
            if (earlier := old.find(each.name)) is None:
                yield tr("“{name}” was added to the model.").format(name=each.title)
            elif (before := getattr(earlier, "formula", "")) != (after := getattr(each, "formula", "")):
                message = tr("“{name}” changed from {old} to {new}.")
                yield message.format(name=each.title, old=f"“{old.shown(before)}”", new=f"“{new.shown(after)}”")
        removed = (each.title for each in old if new.find(each.name) is None)
        yield from (tr("“{name}” was removed from the model.").format(name=title) for title in removed)
