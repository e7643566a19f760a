"""The sheets of a stock-and-flow model, with live formulas where it can have them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from epidesk.core.figure import Figure, Stroke
from epidesk.core.formats import format_number, format_value
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.engine.declaration import Chart, Scope
from epidesk.engine.flows.problems import ModelError
from epidesk.engine.flows.structure import Method
from epidesk.engine.parameter import Parameter
from epidesk.engine.run import Run
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.format.page import Column, Page, absolute, cell, lettered
from epidesk.files.workbook.kinds.kind import Kind
from epidesk.files.workbook.kinds.live.columns import too_large
from epidesk.files.workbook.kinds.live.names import ERROR
from epidesk.files.workbook.kinds.live.results import LiveModel
from epidesk.files.workbook.kinds.live.steps import TOLERANCE
from epidesk.files.workbook.kinds.live.terms import NoFormulas
from epidesk.files.workbook.layout.model_sheets import (
    AS_SAVED,
    SheetNames,
    chart_pages,
    declared_pages,
    parameters_page,
    scenario_title,
    table_pages,
)
from epidesk.study.running import Outcome
from epidesk.study.study import Study


def _checked(page: Page, note: str, live: LiveModel) -> Page:
    """The note gives way to an alarm when the steps fail. Text in a formula has at most 255 characters."""
    alarm = tr(
        "Do not trust these curves: with these values the steps are too coarse, or a formula is impossible. "
        "Open the file in EpiDesk and save it again."
    )
    limit = 2 * live.error if TOLERANCE < live.error < 1 else TOLERANCE
    formula = f'IF(IF(ISERROR({ERROR}),TRUE,{ERROR}>{limit:.2G}),"{alarm}","{note}")'
    return replace(page, note=note, warning=formula, alarm=alarm)


def _method(live: LiveModel) -> str:
    method = "Euler" if live.stepper.clock.method is Method.EULER else "Runge–Kutta 4"
    text = tr("Live formulas ({method}; steps to a row: {count}, in the hidden sheet {sheet}).")
    text = text.format(method=method, count=format_number(live.steps), sheet=constants.CALCULATION)
    if live.missed > TOLERANCE:
        message = tr("This model changes abruptly, so they differ from EpiDesk by up to {share} of a peak.")
        return f"{text} {message.format(share=format_value(live.missed, Unit.SHARE))}"
    if live.equations.extras.fitted:
        return f"{text} {tr('They begin where the fit ends.')}"
    return f"{text} {tr('Change the yellow cells in Parâmetros.')}"


def _parameter_pages(study: Study, live: LiveModel) -> list[Page]:
    """What a fit depends on cannot be live, so the formulas read the fit's own values."""
    model, used = study.model, live.parameters_used() - live.program.orders.keys()
    fitted = [key for key in live.names if key in used and model.needs_new_fit(key)]
    following = {key: live.names[key] for key in used.difference(fitted)}

    def why_not(parameter: Parameter) -> str:
        return tr("It needs a new fit.") if model.needs_new_fit(parameter.name) else ""

    page = parameters_page(study, model.parameters.values(), following, why_not)
    pages = [_checked(page, tr("Type in the yellow cells. The next column says when each takes effect."), live)]
    if held := [*fitted, *(key for key in live.program.orders if key in live.parameters_used())]:
        known = [each for each in live.equations.structure.parameters if each.key in held]
        columns = (
            Column(tr("Parameter"), [each.title for each in known], width=44),
            Column(tr("Value"), [cell(each.value) for each in known], "#,##0.0###", width=18),
            Column(tr("Name in the formulas"), [live.names[each.key] for each in known], width=34),
        )
        names = {live.names[each.key]: absolute("C", at) for at, each in enumerate(known)}
        note = tr("Only EpiDesk can change these. Use Parâmetros, then open the file in EpiDesk.")
        title = tr("The values that the formulas hold fixed")
        pages.append(Page(constants.HELD, title, lettered(columns), note=note, names=names))
    return pages


def _following(page: Page, chart: Chart, figure: Figure, study: Study, run: Run, live: LiveModel) -> Page:
    """The active scenario's curves read Modelo. The other scenarios' stay as they were saved."""
    lines = [each for each in chart.lines if each.output in live.outputs]
    columns, curves = dict(page.columns), [each for each in figure.curves if len(each.x)]
    first, stale = cell(run.timeline.x[0], run.timeline.unit), False
    for curve, trace in zip(curves, page.plot.traces if page.plot else (), strict=False):
        shown = (each for each in lines if curve.y is run[each.output] and (curve.bold or each.scope is Scope.ACTIVE))
        if (line := next(shown, None)) is None:
            stale = stale or curve.stroke is not Stroke.POINTS
            continue
        place, top = live.outputs[line.output], list(columns[trace.x].values).index(first)
        source, values = live.sheet.columns[place], list(columns[trace.y].values)
        start = min(at for at, _, template in source.stretches() if template)
        values[top + start : top + len(source.values)] = source.values[start:]
        formulas = [(top + start, live.sheet.cell(place, 0.0).moved(-top).text), (top + len(source.values), "")]
        columns[trace.y] = replace(columns[trace.y], values=values, formulas=formulas, group=tr("Live"))
    if columns == page.columns:
        return replace(page, note=f"{page.note} {tr(AS_SAVED)}".strip())
    note = tr("This chart follows the formulas.")
    if stale:
        note = tr("The curves marked “Live” in the table follow the formulas. The others are as they were saved.")
    return _checked(replace(page, title=scenario_title(study), columns=columns), note, live)


def _live_pages(outcome: Outcome, names: SheetNames, run: Run, live: LiveModel) -> list[Page]:
    study, title = outcome.study, scenario_title(outcome.study)
    pages = [_checked(Page(constants.MODEL, title, lettered(live.sheet.columns)), _method(live), live)]
    if live.inputs.cells:
        page = Page(constants.INPUTS, title, lettered(live.inputs.sheet.columns))
        note = tr("The inputs of each day, with the interventions. Type a number over any day, and the curves follow.")
        pages.append(replace(page, note=note, advice=note) if run.timeline.whole_days else page)
    pages += table_pages(outcome, names)
    pages += (_following(*each, study, run, live) for each in chart_pages(outcome, names))
    note = tr("Each row leads from the boxes of the row above to its own. A second run with half the steps checks it.")
    steps = Page(
        constants.CALCULATION, tr("The steps behind Modelo"), lettered(live.calculation.sheet.columns),
        note=note if live.stepper.automatic else "", hidden=True, compact=True, names={ERROR: live.error_cell},
    )  # fmt: skip
    return [*pages, *_parameter_pages(study, live), steps]


def _value_pages(outcome: Outcome, names: SheetNames, run: Run, reason: NoFormulas) -> list[Page]:
    """The sheet of inputs is read by whole days, so a model with other rows has none."""
    note = tr("These results are values, not formulas: {reason}. Change Parâmetros, then open the file in EpiDesk.")
    model, *rest = (
        each for each in declared_pages(outcome, names) if each.name != constants.INPUTS or run.timeline.whole_days
    )
    note = note.format(reason=reason)
    return [
        replace(model, note=note),
        *(replace(each, note=note, advice=note) if each.name == constants.PARAMETERS else each for each in rest),
    ]


class StocksAndFlows(Kind):
    def pages(self, outcome: Outcome, names: SheetNames) -> list[Page]:
        if (run := outcome.active) is None:
            return declared_pages(outcome, names)
        try:
            with np.errstate(all="ignore"):
                live = LiveModel(outcome.study, run)
        except ModelError:  # with its running totals and limits, it is past what a program may hold
            return _value_pages(outcome, names, run, too_large())
        except NoFormulas as reason:
            return _value_pages(outcome, names, run, reason)
        return _live_pages(outcome, names, run, live)

    def summary(self, outcome: Outcome, pages: Sequence[Page]) -> Page:
        page, chart = super().summary(outcome, pages), next((each for each in pages if each.plot), None)
        if chart is None or not chart.warning:
            return page
        note = tr(
            "In the chart, this scenario follows the formulas. The table has the results when the file was saved."
        )
        return replace(
            page,
            title=scenario_title(outcome.study),
            note=note,
            alarm=chart.alarm,
            warning=chart.warning.replace(chart.note, note),
        )
