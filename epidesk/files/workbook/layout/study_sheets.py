"""The sheets that hold the study itself, as cells that people can read and change."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_type_hints

import numpy as np

from epidesk.core.i18n import tr
from epidesk.core.series import Series
from epidesk.core.units import Unit
from epidesk.engine.fitting.record import Fitting
from epidesk.engine.quantities import Input
from epidesk.engine.timeline import DAY_ZERO
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.format.constants import NO, YES, Cell, serial
from epidesk.files.workbook.format.page import (
    DATE,
    GENERAL,
    TEXT,
    Column,
    Page,
    cell,
    cells,
    entry,
    lettered,
    number_format,
)
from epidesk.files.workbook.layout.model_sheets import ON_OPENING
from epidesk.files.workbook.layout.settings import flatten
from epidesk.study.knobs import day_offset
from epidesk.study.study import Study

_ELSEWHERE = "model_key scenarios baseline active defaults values data raw sources definition"
SETTING_TYPES = {
    name: kind
    for name, kind in get_type_hints(Study, localns={"Fitting": Fitting}).items()
    if name not in _ELSEWHERE.split()
}
"""The fields of a study that the sheet of settings holds: all that have no other place."""


def _scenarios(study: Study) -> Page:
    each = study.scenarios
    columns = (
        Column(tr("No."), [float(at + 1) for at in range(len(each))], key="number", width=6),
        entry(tr("Name"), "name", [one.name for one in each], TEXT, width=42),
        entry(tr("Colour"), "colour", [one.colour for one in each], TEXT),
        entry(tr("Visible"), "visible", [YES if one.visible else NO for one in each], TEXT),
        entry(tr("Baseline"), "baseline", [YES if at == study.baseline else NO for at in range(len(each))], TEXT),
    )
    note = tr("The first sheets show the scenario “{name}”.").format(name=study.scenario.name)
    return Page(
        constants.SCENARIOS, tr("Scenarios"), lettered(columns), note=note, hidden=not study.model.has_scenarios
    )


def _interventions(study: Study) -> Page:
    owned = [(at, each) for at, scenario in enumerate(study.scenarios) for each in scenario.interventions]
    changes = [each for _, each in owned]
    kinds = [study.model.interventions[each.kind] for each in changes]
    if day_offset(study, study.scenario):
        start = entry(tr("Start"), "start_day", [float((each.start - DAY_ZERO).days) for each in changes])
    else:
        start = entry(tr("Start"), "start", [serial(each.start) for each in changes], DATE)
    formats = [number_format(kind.amount.unit) for kind in kinds]
    columns = (
        entry(tr("No."), "scenario", [float(at + 1) for at, _ in owned], GENERAL, width=6),
        entry(tr("Scenario"), "scenario_name", [study.scenarios[at].name for at, _ in owned], TEXT, width=36),
        entry(tr("Intervention"), "title", [kind.title for kind in kinds], TEXT, width=26),
        start,
        entry(tr("Length"), "days", [None if each.days is None else float(each.days) for each in changes]),
        entry(tr("Value"), "amount", [float(each.amount) for each in changes], formats),
        entry(tr("Builds up over"), "ramp_in", [float(each.ramp_in) for each in changes]),
        entry(tr("Fades over"), "ramp_out", [float(each.ramp_out) for each in changes]),
        entry(tr("Key"), "kind", [each.kind for each in changes], TEXT),
    )
    note = tr("With no length, it lasts until the end. Changes here take effect when EpiDesk opens the file.")
    advice = tr(
        "When each one starts, how long it lasts and how strong it is. They take effect when EpiDesk opens the file."
    )
    return Page(
        constants.INTERVENTIONS,
        tr("Interventions"),
        lettered(columns),
        note=note,
        advice=advice * bool(changes),
        hidden=not study.model.interventions,
    )


def _values(study: Study) -> Page:
    layers: list[tuple[Cell, str, Mapping[str, float]]] = [
        (constants.STARTING, tr("Starting value"), study.defaults),
        (constants.EVERY, tr("Every scenario"), study.values),
        *((float(at), each.name, each.values) for at, each in enumerate(study.scenarios, 1)),
    ]
    known = study.model.parameters
    rows = [(owner, name, known[key], value) for owner, name, values in layers for key, value in values.items()]
    formats = [number_format(each.unit) for _, _, each, _ in rows]
    columns = (
        entry(tr("No."), "scenario", [owner for owner, *_ in rows], GENERAL, width=8),
        entry(tr("Scenario"), "scenario_name", [name for _, name, _, _ in rows], TEXT, width=36),
        entry(tr("Parameter"), "title", [each.title for _, _, each, _ in rows], TEXT, width=42),
        entry(tr("Value"), "value", [cell(value, each.unit) for _, _, each, value in rows], formats, width=16),
        entry(tr("Key"), "name", [each.name for _, _, each, _ in rows], TEXT, width=28),
    )
    title = tr("Values that differ from the model's defaults")
    return Page(constants.VALUES, title, lettered(columns), note=tr(ON_OPENING), hidden=True)


def _series_columns(series: Sequence[tuple[str, str, Input, Series]], cover: range = range(0)) -> dict[str, Column]:
    """A row for every day that some series has, and for the ordinals in `cover`."""
    spans = [np.arange(len(each)) + each.start.toordinal() for *_, each in series]
    days = np.unique(np.concatenate([np.arange(cover.start, cover.stop), *spans]))
    columns = [Column(tr("Date"), cells(days * 1.0, Unit.DATE), DATE, key="date", width=12)]
    for (key, group, declared, each), span in zip(series, spans, strict=True):
        values = np.full(len(days), np.nan)
        values[np.searchsorted(days, span)] = each.values
        columns.append(entry(declared.title, key, cells(values), number_format(declared.unit), group=group))
    return lettered(columns)


def _typed(study: Study) -> Page:
    series = [
        (f"{number}:{name}", scenario.name, study.model.inputs[name], each)
        for number, scenario in enumerate(study.scenarios, 1)
        for name, each in scenario.typed.items()
    ]
    title = tr("Days typed over a scenario's base")
    return Page(constants.TYPED, title, _series_columns(series), note=tr(ON_OPENING), hidden=True)


def data_page(study: Study, cover: range = range(0)) -> Page:
    def listed(prefix: str, group: str, series: Mapping[str, Series]) -> Iterator[tuple[str, str, Input, Series]]:
        for name, each in series.items():
            yield prefix + name, group, study.model.observed.get(name) or Input(name, name, Unit.NUMBER), each

    series = [*listed("", tr("Observed data"), study.data), *listed(constants.RAW, tr("Before cleaning"), study.raw)]
    note = tr("An empty cell is unknown, which is not the same as zero.")
    return Page(constants.DATA, tr("Observed data"), _series_columns(series, cover), note=note, hidden=not series)


def _sources(study: Study) -> Page:
    rows: list[tuple[Cell, ...]] = []
    for source in study.sources:
        rows.append((source.subject, source.credit, YES if source.estimated else NO, None))
        rows.extend((None, None, None, repair) for repair in source.repairs)
    headings = (
        (tr("Subject"), "subject", 26),
        (tr("Source"), "credit", 70),
        (tr("Estimated"), "estimated", 11),
        (tr("Repairs"), "repair", 60),
    )
    columns = (
        entry(heading, key, [row[at] for row in rows], TEXT, width=width, wrap=width > 45)
        for at, (heading, key, width) in enumerate(headings)
    )
    return Page(constants.SOURCES, tr("Sources"), lettered(columns), note=study.model.citation)


def _spans(study: Study) -> tuple[tuple[str, int, int], ...]:
    """Where a series begins or ends with unknown days, its cells alone do not tell its extent."""
    series = {
        **study.data,
        **{constants.RAW + name: each for name, each in study.raw.items()},
        **{f"{at}:{name}": each for at, one in enumerate(study.scenarios, 1) for name, each in one.typed.items()},
    }
    return tuple(
        (key, round(serial(each.start)), len(each))
        for key, each in series.items()
        if not len(each) or np.isnan(each.values[[0, -1]]).any()
    )


def _settings(study: Study, definition: object, definition_type: Any) -> Page:
    labels = {
        "format_version": tr("Format version"),
        "program": tr("Saved by"),
        "model": tr("Model"),
        "active": tr("Scenario shown"),
        "title": tr("Title"),
        "items": tr("Vaccines or regions"),
        "analysis": tr("Analysis"),
        "story": tr("Story"),
        "pinned": tr("Pinned sliders"),
        "spans": tr("Series with unknown ends"),
    }
    parts = (
        ("format_version", constants.FORMAT_VERSION, int),
        ("program", constants.PROGRAM, str),
        ("model", study.model_key, str),
        ("active", study.active + 1, int),
        *((name, getattr(study, name), kind) for name, kind in SETTING_TYPES.items()),
        ("spans", _spans(study), tuple[tuple[str, int, int], ...]),
        *([("definition", definition, definition_type)] if definition_type else []),
    )
    rows = [
        (None if at else labels.get(root), path, value)
        for root, part, kind in parts
        for at, (path, value) in enumerate(flatten(root, part, kind))
    ]
    values = [value for *_, value in rows]
    formats = [TEXT if isinstance(each, str) else GENERAL for each in values]
    columns = (
        Column(tr("Subject"), [label for label, *_ in rows], width=32),
        entry(tr("Value"), "value", values, formats, width=70, wrap=True),
        Column(tr("Key"), [path for _, path, _ in rows], key="path", width=30),
    )
    return Page(constants.SETTINGS, tr("The study's settings"), lettered(columns), hidden=True)


def record_pages(study: Study, definition: object, definition_type: Any) -> list[Page]:
    """`definition` is the part of the study's own that goes among the settings."""
    own = _scenarios(study), _interventions(study), _values(study), _typed(study)
    return [*own, data_page(study), _sources(study), _settings(study, definition, definition_type)]
