"""The PDF report: the finding, the scenarios, the charts, the assumptions, the sources and the limits."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from epidesk.charts import LIGHT
from epidesk.core.i18n import tr
from epidesk.core.version import __version__
from epidesk.reports import wording
from epidesk.reports.findings import Findings
from epidesk.reports.pdf.pages import Pages
from epidesk.reports.pictures import UNITS_PER_INCH, contents
from epidesk.study.notes import of_shown
from epidesk.study.step import TABLES
from epidesk.study.summary import model_tables, scenario_table
from epidesk.views.catalogue import views_of
from epidesk.views.scene import Scene
from epidesk.views.story import plain_steps


def _scenes(findings: Findings) -> list[Scene]:
    """The story's steps with their figures, then each view that the story leaves out."""
    study = findings.outcome.study
    told = [findings.scene(step).printable() for step in study.story]
    seen = {TABLES, *(each.step.chart for each in told)}
    rest = (key for key, view in views_of(study).items() if view.listed and key not in seen)
    others = map(findings.scene, plain_steps(study, rest))
    untold = (replace(each, cards=()) for each in others if not each.is_blank)
    return [*(each for each in told if each.step.chart != TABLES), *untold]


def _write(pages: Pages, findings: Findings) -> None:
    outcome, study = findings.outcome, findings.outcome.study
    pages.paragraph(study.title, 2.0, bold=True)
    pages.paragraph(wording.byline(study), colour=LIGHT.muted)
    pages.callout(findings.opening())
    pages.bullets(of_shown(outcome, warnings_only=True))
    pages.heading(tr("Results"))
    pages.table(scenario_table(outcome), titled=False)
    for table in model_tables(outcome):
        pages.table(table)
    if tables := findings.intervals():
        pages.heading(tr("Uncertainty"))
        for table in tables:
            pages.table(table)
    pages.heading(tr("Charts"))
    for scene in _scenes(findings):
        pages.scene(scene)
    pages.heading(tr("Assumptions"))
    for table in (wording.scenario_assumptions(outcome), *wording.parameter_tables(study)):
        pages.table(table)
    pages.heading(tr("Sources"))
    pages.bullets(wording.sources(study))
    pages.heading(tr("The model's limits"))
    pages.bullets(wording.limits(outcome))


def pdf_of(findings: Findings) -> bytes:
    return paged(findings.outcome.study.title, lambda pages: _write(pages, findings))


def paged(title: str, write: Callable[[Pages], None]) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(UNITS_PER_INCH)
    writer.setTitle(title)
    writer.setCreator(f"EpiDesk {__version__}")
    with QPainter(writer) as painter:
        write(Pages(writer, painter, title))
    return contents(buffer)
