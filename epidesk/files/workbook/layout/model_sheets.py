"""The sheets that any model's declaration gives: inputs, parameters, outputs, tables and charts."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from epidesk.analysis.statement import caveat_tables
from epidesk.core.figure import INK, Curve, Figure, Quantity, Stroke, Table
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import N_, tr
from epidesk.core.series import MAX_DAYS, Array
from epidesk.core.text import unique_name
from epidesk.core.units import Unit
from epidesk.engine.declaration import Chart
from epidesk.engine.parameter import Parameter
from epidesk.engine.quantities import Input
from epidesk.engine.run import Run
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.format.constants import Cell, letter
from epidesk.files.workbook.format.page import (
    GENERAL,
    Column,
    Page,
    Plot,
    Trace,
    absolute,
    address,
    cell,
    cells,
    day_column,
    entry,
    lettered,
    number_format,
)
from epidesk.files.workbook.format.sameness import storable
from epidesk.study.running import Outcome
from epidesk.study.study import Study
from epidesk.study.summary import model_tables, scenario_table
from epidesk.views.model_charts import build_figure, offered_charts

ON_OPENING = N_("Changes here take effect when EpiDesk opens the file.")
AS_SAVED = N_("These are the results when the file was saved.")
_NAME_ROOM = 27
"""A sheet's name has at most 31 characters, and may need a number after it."""


def scenario_title(study: Study) -> str:
    return f"{study.title} — {study.scenario.name}"


def input_column(run: Run, declared: Input, group: str = "") -> Column:
    return entry(
        declared.title,
        declared.name,
        cells(run.inputs[declared.name]),
        number_format(declared.unit),
        idle=run.timeline.projection if declared.projected_only else 0,
        group=group,
        width=16,
        allowed=(declared.minimum, declared.maximum),
    )


def _help(parameter: Parameter) -> str:
    labels = [tr("No"), tr("Yes")] if parameter.unit is Unit.SWITCH else [tr(each) for _, each in parameter.choices]
    return " ".join([tr(parameter.help), *(f"{index} = {label}." for index, label in enumerate(labels))])


def parameters_page(
    study: Study,
    declared: Iterable[Parameter],
    live: Mapping[str, str] = FrozenMap(),
    why_not: Callable[[Parameter], str] = lambda _: "",
) -> Page:
    """The active scenario's values. `live` has the defined names of those that formulas read, which come first."""
    listed, values = sorted(declared, key=lambda each: each.name not in live), study.resolved(study.scenario)
    offsets = [constants.SERIAL_OFFSET * (each.unit is Unit.DATE) for each in listed]
    at_once, later = tr("The formulas and charts follow at once."), tr("Takes effect when EpiDesk opens the file.")
    effects = [at_once if each.name in live else f"{why_not(each)} {later}".lstrip() for each in listed]
    columns = [
        Column(tr("Parameter"), [each.title for each in listed], width=40),
        entry(
            tr("Value"),
            "value",
            [cell(values[each.name], each.unit) for each in listed],
            [GENERAL if each.unit is Unit.NUMBER else number_format(each.unit) for each in listed],
            width=16,
            allowed=[(each.minimum - by, each.maximum - by) for each, by in zip(listed, offsets, strict=True)],
        ),
        Column(tr("If you change it"), effects, width=50, wrap=True),
        Column(tr("Meaning"), [_help(each) for each in listed], width=80, wrap=True),
        Column(tr("Key"), [each.name for each in listed], key="name", width=26, hidden=True),
    ]
    advice = tr("The values in column C. They take effect when EpiDesk opens the file.")
    if names := {live[each.name]: absolute("C", at) for at, each in enumerate(listed) if each.name in live}:
        columns.append(Column(tr("Name in the formulas"), [live.get(each.name) for each in listed], width=34))
        advice = tr("The values down to {last} act at once, in the scenario that Modelo shows.")
        advice = advice.format(last=address("C", len(names) - 1))
        advice += f" {tr('The rest act when EpiDesk opens the file.')}" * (len(names) < len(listed))
    title = scenario_title(study)
    return Page(constants.PARAMETERS, title, lettered(columns), advice=advice, names=names, hidden=not listed)


class SheetNames:
    """Names for the sheets of tables and charts. Excel refuses some characters, and two that differ only in case."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._used = {each.casefold() for each in (*taken, *constants.RESERVED)}

    def new(self, wanted: str) -> str:
        words = re.sub(r"\s*\(.*|[\[\]:*?/\\']", " ", storable(wanted))
        name = textwrap.shorten(words, _NAME_ROOM, placeholder="…")
        name = name if name.strip("…") else words.strip()[:_NAME_ROOM] or "_"
        self._used.add(folded := unique_name(name.casefold(), self._used))
        return name + folded.removeprefix(name.casefold())


def _table_format(value: str | Quantity) -> str:
    if isinstance(value, str):
        return GENERAL
    if value.unit is Unit.NUMBER:
        return "#,##0.00" if abs(value.value) >= 1 else "0.0000"
    if value.unit is Unit.DAYS or (value.signed and value.unit is Unit.DATE):
        return "#,##0" if value.value % 1 == 0 else "#,##0.0"
    return "0.00%" if value.unit is Unit.SHARE else number_format(value.unit)


def table_page(table: Table, name: str) -> Page:
    def plain(value: str | Quantity) -> Cell:
        return value if isinstance(value, str) else cell(value.value, Unit.NUMBER if value.signed else value.unit)

    columns = []
    for at, heading in enumerate(table.columns):
        values = [row[at] for row in table.rows]
        width = min(max((len(each) + 3 for each in values if isinstance(each, str)), default=0), 60)
        money = any(isinstance(each, Quantity) and each.unit is Unit.MONEY for each in values)
        formats = [*map(_table_format, values)]
        columns.append(
            Column(heading, [*map(plain, values)], formats, width=max(width, 22 if money else 15), wrap=width == 60)
        )
    note = f"{table.note} {tr(AS_SAVED)}".strip()
    return Page(name, table.title, lettered(columns), note=note)


def result_tables(outcome: Outcome) -> list[Table]:
    return [replace(scenario_table(outcome), title=tr("Results")), *model_tables(outcome)]


def table_pages(outcome: Outcome, names: SheetNames) -> list[Page]:
    return [table_page(each, names.new(each.title)) for each in (*result_tables(outcome), *caveat_tables(outcome))]


def _all_curves(figure: Figure) -> Iterator[tuple[str, Curve]]:
    """Each with its column's heading. A native chart has only series, so bands and levels become dotted lines."""
    yield from ((each.label, each) for each in figure.curves)
    for band in figure.bands:
        name = band.label or figure.bands[0].label or figure.y.label
        lower = Curve(band.label, band.x, band.low, band.colour, Stroke.DOTTED)
        yield tr("{name}, lower limit").format(name=name), lower
        yield tr("{name}, upper limit").format(name=name), replace(lower, label="", y=band.high)
    for rule in figure.rules:
        if not rule.vertical and figure.curves:
            x = figure.curves[0].x
            yield rule.label, Curve(rule.label, x, np.full(len(x), rule.value), INK, Stroke.DOTTED)


def _calendar(figure: Figure, curves: Sequence[Curve]) -> Array | None:
    """Every day that the curves span, if they are day-by-day ones."""
    days = np.concatenate([each.x for each in curves])
    if figure.x.unit is not Unit.DATE or np.any(days % 1 != 0) or np.ptp(days) > MAX_DAYS:
        return None
    if any(np.any(np.diff(each.x) != 1) for each in curves if each.stroke is not Stroke.POINTS):
        return None
    return np.arange(days.min(), days.max() + 1)


def _curve_page(figure: Figure, name: str, headed: Sequence[tuple[str, Curve]]) -> Page:
    curves = [curve for _, curve in headed]
    calendar = _calendar(figure, curves)
    columns: list[Column] = []
    traces, shared, x_letter = [], None, ""
    for heading, curve in headed:
        x, y = curve.x, curve.y
        if calendar is not None:
            x, y = calendar, np.full(len(calendar), np.nan)
            y[(curve.x - calendar[0]).astype(int)] = curve.y
        if shared is None or not np.array_equal(x, shared):
            columns.append(Column(figure.x.label or tr("Date"), cells(x, figure.x.unit), number_format(figure.x.unit)))
            shared, x_letter = x, letter(len(columns))
        axis = figure.secondary if curve.secondary and figure.secondary else figure.y
        columns.append(Column(heading or axis.label, cells(y, axis.unit), number_format(axis.unit), width=18))
        width = 2.5 if curve.bold else 1.5
        trace = Trace(name, x_letter, letter(len(columns)), len(x), curve.label, curve.colour, curve.stroke)
        traces.append(replace(trace, width=width, secondary=curve.secondary))
    days = 0 if calendar is None else len(calendar)
    ends = float(min(each.x.min() for each in curves)), float(max(each.x.max() for each in curves))
    across = replace(figure.x, limits=ends) if figure.x.unit is Unit.DAYS and ends[0] < ends[1] else figure.x
    plot = Plot(figure.title, across, figure.y, tuple(traces), secondary=figure.secondary, log=figure.log, days=days)
    return Page(name, "", lettered(columns), note=figure.note, plot=plot)


def _bar_page(figure: Figure, name: str) -> Page:
    """Bars that share a row are stacked, after an unseen one where the row does not begin at zero."""
    labels = list(dict.fromkeys(bar.label for bar in figure.bars))
    columns, traces = [Column(figure.y.label or tr("Name"), [*labels], width=30)], []

    def add(heading: str, values: Mapping[str, float]) -> str:
        numbers = [cell(values.get(label, np.nan)) for label in labels]
        columns.append(Column(heading, numbers, number_format(figure.x.unit), width=20))
        return letter(len(columns))

    starts = {label: min(bar.start for bar in figure.bars if bar.label == label) for label in labels}
    if any(starts.values()):
        traces.append(Trace(name, "B", add(tr("Start"), starts), len(labels), "", ""))
    for legend in dict.fromkeys(bar.legend for bar in figure.bars):
        bars = [bar for bar in figure.bars if bar.legend == legend]
        lengths = add(legend or figure.x.label, {bar.label: bar.end - bar.start for bar in bars})
        below = {bar.label: bar.end - bar.interval[0] for bar in bars if bar.interval}
        above = {bar.label: bar.interval[1] - bar.end for bar in bars if bar.interval}
        errors = (add(tr("Interval, below"), below), add(tr("Interval, above"), above)) if below else None
        traces.append(Trace(name, "B", lengths, len(labels), legend, bars[0].colour, errors=errors))
    across, reach = figure.x, [end for bar in figure.bars for end in bar.interval or () if np.isfinite(end)]
    if reach and min(reach) >= 0 < max(reach):  # left to itself, the axis would cut the intervals short
        across = replace(across, limits=(0.0, max(*reach, *(bar.end for bar in figure.bars)) * 1.02))
    plot = Plot(figure.title, across, figure.y, tuple(traces), bars=True)
    # A bar chart cannot draw reference lines, which the note may speak of.
    return Page(name, "", lettered(columns), note="" if figure.rules else figure.note, plot=plot)


def figure_page(figure: Figure, name: str, title: str) -> Page | None:
    """A native chart with its numbers beside it. None if there is nothing to draw."""
    if curves := [(heading, each) for heading, each in _all_curves(figure) if len(each.x)]:
        return replace(_curve_page(figure, name, curves), title=title)
    return replace(_bar_page(figure, name), title=title) if figure.bars else None


def chart_pages(outcome: Outcome, names: SheetNames) -> Iterator[tuple[Page, Chart, Figure]]:
    """Each with what it shows."""
    for chart in offered_charts(outcome.study):
        figure = build_figure(outcome, chart.name)
        if not figure.is_blank() and (page := figure_page(figure, names.new(chart.title), outcome.study.title)):
            yield page, chart, figure


def declared_pages(outcome: Outcome, names: SheetNames) -> list[Page]:
    """The inputs and results of a model whose equations are not written as formulas."""
    study, run = outcome.study, outcome.active
    model, title = study.model, scenario_title(study)
    note = tr("These results are values. Change the inputs or the parameters, then open the file in EpiDesk.")
    pages = []
    if run is None:
        pages.append(Page(constants.MODEL, title, note=outcome.errors[study.active]))
    elif model.dynamic:
        outputs = (
            Column(each.title, cells(run[name], each.unit), number_format(each.unit), width=17)
            for name, each in model.outputs.items()
        )
        pages.append(Page(constants.MODEL, title, lettered([day_column(run.timeline), *outputs]), note=note))
    if run and model.inputs:
        inputs = (input_column(run, each) for each in model.inputs.values())
        columns = lettered([day_column(run.timeline, read=True), *inputs])
        advice = tr("The inputs of each day. They take effect when EpiDesk opens the file.")
        pages.append(Page(constants.INPUTS, title, columns, note=tr(ON_OPENING), advice=advice))
    pages += [*table_pages(outcome, names), *(page for page, *_ in chart_pages(outcome, names))]
    return [*pages, parameters_page(study, model.parameters.values())]
