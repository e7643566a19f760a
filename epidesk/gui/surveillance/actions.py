"""Updating a surveillance study from a newer file, and taking its region to a what-if study."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.files.tables import CountsData, read_counts
from epidesk.files.tables.choices import Choices
from epidesk.gui.state.document import Document
from epidesk.gui.state.jobs import Jobs, Worker
from epidesk.gui.state.notices import Notices
from epidesk.study.running import run_study
from epidesk.study.study import Study
from epidesk.study.surveillance import updated, watch_of
from epidesk.views.story import story_of
from epidesk.views.surveillance import standing_of


def _what_if(study: Study, fitted: bool, progress: Progress) -> Study:
    from epidesk.analysis.region.fitted import fitted_template
    from epidesk.analysis.region.present import what_if_study

    return (fitted_template if fitted else what_if_study)(study, standing_of(run_study(study, progress)), progress)


class SurveillanceActions(QObject):
    step_wanted = Signal(object)
    """The view with which a new what-if study should open."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        jobs: Jobs,
        notices: Notices,
        confirm_discard: Callable[[], bool],
        import_data: Callable[[Sequence[Path]], None],
    ) -> None:
        super().__init__(parent)
        self._parent, self._document, self._notices = parent, document, notices
        self._confirm_discard, self._import_data = confirm_discard, import_data
        self._worker = Worker(jobs, self)
        document.replaced.connect(self._worker.cancel)

    def update(self, paths: Sequence[Path] = ()) -> None:
        """With no paths, it asks for them."""
        from epidesk.gui.importing.dialog import ask_for_files

        watch = watch_of(self._document.study)
        if watch and (paths := paths or ask_for_files(self._parent)):
            choices = Choices(series=watch.counts.series)
            self._worker.start(
                tr("Reading…"),
                lambda progress: read_counts(paths, choices=choices, progress=progress),
                self._take,
                lambda _: self._import_data(paths),  # which says what is wrong, and can put a question
            )

    def _take(self, data: CountsData) -> None:
        try:
            study, revised = updated(self._document.study, data.counts.values(), [*data.origins.values()], data.disease)
        except EpiDeskError as error:
            self._document.refused.emit(str(error))
            return
        self._document.apply(tr("Update the data"), study)
        self._notices.say(revised)

    def what_if(self, *, fitted: bool = False) -> None:
        work = partial(_what_if, self._document.study, fitted)
        self._worker.start(tr("Calculating…"), work, self._open, self._document.refused.emit)

    def _open(self, study: Study) -> None:
        if self._confirm_discard():
            self._document.load(study, modified=True)
            self.step_wanted.emit(story_of(study)[0])
            if start := next((each for each in study.sources if each.subject == tr("Starting point")), None):
                self._notices.say(start.credit)
