"""The chart that shows an uncertain study's interval, which formulas cannot give."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from epidesk.analysis.overlay import compute
from epidesk.analysis.uncertainty import is_uncertain, no_width_note
from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Band
from epidesk.core.formats import format_date
from epidesk.core.i18n import tr
from epidesk.engine.declaration import Scope
from epidesk.files.workbook.format.page import Page
from epidesk.files.workbook.layout.model_sheets import AS_SAVED, SheetNames, figure_page
from epidesk.study.following import follows
from epidesk.study.notes.record import verdict
from epidesk.study.running import Outcome
from epidesk.views.model_charts import build_figure, offered_charts

_DAYS_BEFORE = 90


def interval_page(outcome: Outcome, names: SheetNames) -> Page | None:
    """The first chart that compares scenarios, with the active one's 90% interval."""
    study, spread = outcome.study, None
    lines = [(chart.name, each) for chart in offered_charts(study) for each in chart.lines]
    if not (is_uncertain(study) and outcome.active and lines):
        return None
    chart, line = min(lines, key=lambda pair: (pair[1].scope is not Scope.EACH, pair[1].scope is Scope.OBSERVED))
    with suppress(EpiDeskError):  # the bands are on, but nothing has a range
        spread = compute(outcome, [chart], [study.active])[study.active]
    if spread is None or line.output not in spread.bands:
        return None
    name, first, notes = tr("Chart with interval"), -np.inf, [tr(AS_SAVED), spread.covers, *spread.warnings]
    if follows(study):
        last = study.data["deaths"].end
        name, first = tr("Forecast chart"), last.toordinal() - _DAYS_BEFORE
        notes = [tr("The data end on {day}.").format(day=format_date(last)), *notes, verdict(study)]
    low, *_, high = spread.bands[line.output][:, spread.x >= first]
    label = f"{study.scenario.name}: {tr('90% of draws')}"
    bands = [Band(label, spread.x[spread.x >= first], low, high, line.colour or study.scenario.colour)]
    if np.allclose(low, high, equal_nan=True):
        bands, notes = [], [*notes, no_width_note()]
    figure = build_figure(outcome, chart)
    curves = (replace(each, x=each.x[each.x >= first], y=each.y[each.x >= first]) for each in figure.curves)
    figure = replace(figure, curves=tuple(curves), bands=tuple(bands), note=" ".join(notes))
    return figure_page(figure, names.new(name), study.title)


def without_interval(page: Page) -> Page:
    """Any other chart of such a study says so in its title, which stays with it when it is copied."""
    if page.plot is None or page.plot.bars:
        return page
    title = tr("{title} (without the 90% interval)").format(title=page.plot.title)
    return replace(page, plot=replace(page.plot, title=title))
