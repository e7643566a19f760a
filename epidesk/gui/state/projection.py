"""The command "Project from the last day", which several panels offer."""

from PySide6.QtCore import QObject

from epidesk.core.i18n import tr
from epidesk.gui.state.document import Document
from epidesk.gui.state.jobs import Jobs, Worker
from epidesk.study.following import project_from_last_day
from epidesk.study.study import Study


class Projection(QObject):
    def __init__(self, document: Document, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._worker = document, Worker(jobs, self)

    def start(self) -> None:
        document, study = self._document, self._document.study

        def done(projected: Study) -> None:
            if document.study == study:
                document.apply(tr("Project from the last day"), projected)

        self._worker.start(tr("Projecting…"), lambda _: project_from_last_day(study), done, document.refused.emit)
