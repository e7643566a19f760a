"""A fit's views. What draws them is imported when one is first shown, which keeps the window's start quick."""

from collections.abc import Iterator

from epidesk.core.figure import Figure, Table
from epidesk.core.i18n import tr
from epidesk.study.running import Outcome
from epidesk.study.step import ESTIMATES, FIT, RESIDUALS, WHAT_IF
from epidesk.study.study import Study
from epidesk.views.view import View


def _chart(key: str, label: str, title: str) -> View:
    def draw(outcome: Outcome, _: None) -> Figure:
        from epidesk.study.fitting.charts import fit_figure

        return fit_figure(outcome, key, title)

    return View(key, label, title, draw)


def _values(outcome: Outcome, _: None) -> Table:
    from epidesk.study.fitting.wording import estimate_table

    return estimate_table(outcome.study)


def fit_views(study: Study) -> Iterator[View]:
    if not study.fitting:
        return
    yield _chart(FIT, tr("Model and data"), tr("The model and the data"))
    if study.fitting.fit:
        yield View(ESTIMATES, tr("Fitted values"), tr("Fitted values"), _values)
        yield _chart(RESIDUALS, tr("Residuals"), tr("Residuals"))
        if len(study.scenarios) > 1:
            yield _chart(WHAT_IF, tr("What if…?"), tr("The scenarios and the data"))
