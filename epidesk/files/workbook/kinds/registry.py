"""Finding a study's kind of workbook by its model's key, and all its sheets in their order."""

from dataclasses import replace
from pkgutil import resolve_name

from epidesk.core.i18n import PORTUGUESE, speaking
from epidesk.core.progress import Progress
from epidesk.files.workbook.format.constants import ESTIMATES, FIT_DATA
from epidesk.files.workbook.format.page import Page
from epidesk.files.workbook.kinds.kind import Kind
from epidesk.files.workbook.layout.fit_sheets import fit_pages
from epidesk.files.workbook.layout.interval_sheet import interval_page, without_interval
from epidesk.files.workbook.layout.model_sheets import SheetNames
from epidesk.files.workbook.layout.study_sheets import record_pages
from epidesk.study.running import run_study
from epidesk.study.study import Study

KINDS = {
    **dict.fromkeys(
        ("sir", "seir", "sird", "sird-brasil", "belem", "lockdown"),
        "epidesk.files.workbook.kinds.live.pages:StocksAndFlows",
    ),
    "custom": "epidesk.files.workbook.kinds.structure:OwnModel",
    "sir-brasil": "epidesk.files.workbook.kinds.paper.eight_sheets:Paper",
    "sir-brasil-ages": "epidesk.files.workbook.kinds.ages:ByAge",
    "surveillance": "epidesk.files.workbook.kinds.surveillance:Surveillance",
}
"""The models that need more than a plain `Kind`. A module is imported when it is first needed."""


def kind_of(model_key: str) -> Kind:
    found: type[Kind] = resolve_name(KINDS[model_key]) if model_key in KINDS else Kind
    return found()


def study_pages(study: Study, progress: Progress, *, results: bool = True) -> list[Page]:
    """Without `results` no model runs, and there are only the sheets that hold the study."""
    kind = kind_of(study.model_key)
    with speaking(PORTUGUESE):
        settings = kind.settings(study) if kind.settings_type else None
        held = [*kind.definition_pages(study), *record_pages(study, settings, kind.settings_type)]
        if not results:
            return [replace(page, hidden=False) for page in held]
        outcome = run_study(study, progress)
        names = SheetNames([*(page.name for page in held), *((ESTIMATES, FIT_DATA) if study.fitting else ())])
        shown = {page.name: page for page in kind.pages(outcome, names)}
        held = [shown.pop(page.name, page) for page in held]
        banded = [page for page in [interval_page(outcome, names)] if page]
        pages = [*(map(without_interval, shown.values()) if banded else shown.values()), *banded]
        pages += [*fit_pages(outcome, names), *held]
        pages.insert(kind.leading, kind.summary(outcome, [*banded, *pages]))
        return pages
