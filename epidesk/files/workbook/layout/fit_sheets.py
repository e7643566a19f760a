"""A fit: its values with their intervals, its chart, and its counts, which can be changed. The settings hold it all."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Figure
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.engine.fitting.record import Fit, Fitting, Observations
from epidesk.files.workbook.format.constants import ESTIMATES, FIRST_ROW, FIT_DATA, NO, YES
from epidesk.files.workbook.format.page import DATE, GENERAL, TEXT, Column, Page, Panel, cell, cells, entry, lettered
from epidesk.files.workbook.layout.model_sheets import AS_SAVED, SheetNames, figure_page
from epidesk.study.fitting.choices import variables
from epidesk.study.fitting.comparison import compared
from epidesk.study.fitting.wording import fit_notes, how_made
from epidesk.study.running import Outcome
from epidesk.study.step import FIT
from epidesk.study.study import Study
from epidesk.views.catalogue import views_of
from epidesk.views.view import content_of


def count_keys(data: Observations) -> dict[str, int]:
    """The key of each column that could be read, with its place among the data's."""
    return {f"column{at + 1}": at for at, each in enumerate(data.columns) if not each.problem}


def _format(value: float, unit: Unit) -> str:
    """About four digits."""
    if unit is Unit.SHARE:
        return "0.00%" if abs(value) >= 0.01 else "0.0000%"
    decimals = 3 - int(np.floor(np.log10(abs(value) or 1)))
    return "0.000E+00" if decimals > 8 else f"#,##0.{'0' * decimals}".rstrip(".")


def _estimates(study: Study, fit: Fit) -> Page:
    known, estimates = variables(study), [each for each in (*fit.estimates, fit.r0) if each]
    titles = [tr("R0") if e is fit.r0 else known[e.name].title if e.name in known else e.name for e in estimates]
    formats = [_format(each.value, known[each.name].unit if each.name in known else Unit.NUMBER) for each in estimates]
    bounds = [each if each.endswith("%") else GENERAL for each in formats]
    columns = (
        Column(tr("Parameter"), titles, TEXT, width=44),
        Column(tr("Estimate"), [cell(each.value) for each in estimates], formats, width=16),
        Column(tr("Low"), [cell(each.low) for each in estimates], formats, group=tr("95% interval"), width=16),
        Column(tr("High"), [cell(each.high) for each in estimates], formats, group=tr("95% interval"), width=16),
        Column(tr("Minimum"), [cell(each.low) for each in fit.recipe.varied], bounds, group=tr("Bounds")),
        Column(tr("Maximum"), [cell(each.high) for each in fit.recipe.varied], bounds, group=tr("Bounds")),
    )
    under = Panel([each.width for each in columns], range(1, len(columns) + 1), FIRST_ROW + len(estimates) + 1)
    under.add(how_made(study, fit))
    for each in fit_notes(study):
        under.add(str(each), "warning" if each.warns else "plain")
    note = tr("These are the results of the last fit. To try other values, use Parâmetros.")
    return Page(ESTIMATES, tr("Fitted values"), lettered(columns), note=note, paragraphs=under.paragraphs)


def _modelled(study: Study, length: int) -> Iterator[Column]:
    """The baseline's counterpart of each count, in the count's own row."""
    try:
        comparison, modelled = compared(study)
    except EpiDeskError:  # nothing is matched yet
        return
    rows = comparison.rows.order[np.concatenate(comparison.kept)]
    for at, match in enumerate(comparison.matches):
        values, own = np.full(length, np.nan), comparison.series == at
        values[rows[own]] = modelled[own]
        format = "#,##0.0" if np.nanmax(values, initial=0) >= 10 else "0.0000"
        yield Column(match.heading, cells(values), format, group=tr("Model"), width=18)
    if not comparison.used.all():
        held = {row: NO if used else YES for row, used in zip(rows.tolist(), comparison.used, strict=True)}
        yield Column(tr("Held out"), [*map(held.get, range(length))], TEXT)


def _counts(study: Study, fitting: Fitting) -> Page:
    columns = []
    for key, at in count_keys(fitting.data).items():
        each = fitting.data.columns[at]
        values = cells(np.array(each.values, dtype=float), Unit.DATE if each.dated else Unit.NUMBER)
        format = DATE if each.dated else GENERAL
        columns.append(entry(each.heading, key, values, format, group=tr("Observed data"), width=18))
    columns += _modelled(study, max((len(each.values) for each in columns), default=0))
    advice = tr("Correct a count or add rows, then open the file in EpiDesk and fit again.")
    note = f"{advice} {tr('The values of the model are as they were saved.')}"
    return Page(FIT_DATA, tr("The model and the data"), lettered(columns), note=note, advice=advice)


def fit_pages(outcome: Outcome, names: SheetNames) -> Iterator[Page]:
    study = outcome.study
    if not study.fitting:
        return
    if study.fitting.fit:
        yield _estimates(study, study.fitting.fit)
    figure = content_of(views_of(study)[FIT], outcome)
    assert isinstance(figure, Figure)
    if page := figure_page(figure, names.new(tr("Chart of the fit")), study.title):
        yield replace(page, note=f"{page.note} {tr(AS_SAVED)}".strip())
    yield _counts(study, study.fitting)
