"""The Export menu: asking where, writing in the background, and saying what happened."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import N_, tr
from epidesk.core.progress import Progress
from epidesk.files.atomic import write_atomically
from epidesk.files.csv_export import results_csv
from epidesk.gui.files.prompts import file_stem, usual_folder
from epidesk.gui.results.panel import Results
from epidesk.gui.state.document import Document
from epidesk.gui.state.jobs import Jobs, Worker
from epidesk.gui.state.notices import Notices
from epidesk.gui.state.settings import settings
from epidesk.reports.export import PICTURES, render
from epidesk.reports.pictures import image_of
from epidesk.study.running import run_study
from epidesk.study.surveillance import bulletin_suffix

_KINDS = {
    "pptx": N_("PowerPoint presentation"),
    "pdf": N_("PDF document"),
    "png": N_("PNG picture"),
    "svg": N_("SVG drawing"),
    "csv": N_("CSV table"),
    "xmile": N_("XMILE model"),
}
_FOLDER = "export_folder"

_Maker = Callable[[Progress], tuple[bytes, tuple[str, ...]]]
"""It gives a file's content, and what the user should know of it."""


class Exporter:
    def __init__(self, parent: QWidget, document: Document, jobs: Jobs, notices: Notices, results: Results) -> None:
        self._parent, self._document, self._jobs = parent, document, jobs
        self._notices, self._results = notices, results

    def copy_chart(self) -> None:
        try:
            image = image_of(self._results.scene())
        except EpiDeskError as error:
            self._document.refused.emit(str(error))
            return
        QApplication.clipboard().setImage(image)
        self._notices.tell(tr("The chart was copied. Paste it into Word, PowerPoint or a message."))

    def _maker(self, kind: str) -> _Maker:
        """What makes the file, off the GUI thread, from the study as it is now."""
        study = self._document.study
        if kind in PICTURES:
            scene = self._results.scene()
            return lambda _: (PICTURES[kind](scene), ())
        if not self._document.stale:
            self._document.outcome.checked()  # before the user has chosen a name for nothing
        if kind == "xmile":
            from epidesk.files.xmile.writing import check_exportable, to_xmile

            check_exportable(study)
            return lambda _: to_xmile(study, study.active)
        if kind == "csv":
            return lambda progress: (results_csv(run_study(study, progress)), ())
        return lambda progress: (render(run_study(study, progress), kind, progress=progress), ())

    def _suggested(self, kind: str) -> Path:
        document, results = self._document, self._results
        name = document.path.stem if document.path else document.study.title
        if kind in PICTURES:
            name += " - " + results.view.label
        elif kind in ("pdf", "pptx"):
            name += bulletin_suffix(document.study)
        folder = usual_folder(str(settings().value(_FOLDER, "")), document.path and document.path.parent)
        return folder / f"{file_stem(name)}.{kind}"

    def _write(self, kind: str, make: _Maker, chosen: str) -> None:
        path = Path(chosen)
        worker = Worker(self._jobs, self._parent)  # one each, so that no export cancels another
        settings().setValue(_FOLDER, str(path.parent))

        def work(progress: Progress) -> tuple[str, ...]:
            data, remarks = make(progress)
            progress(1.0)
            write_atomically(path, data)
            return remarks

        def done(remarks: tuple[str, ...]) -> None:
            worker.deleteLater()
            opener = partial(QDesktopServices.openUrl, QUrl.fromLocalFile(path))
            text = f"{tr('Exported to {name}').format(name=path)}\n{' '.join(remarks)}".strip()
            self._notices.say(text, [(tr("Open"), opener)])

        def failed(message: str) -> None:
            worker.deleteLater()
            self._document.refused.emit(message)

        worker.cancelled.connect(worker.deleteLater)
        if path.suffix.lower() != f".{kind}":  # a name such as "v1.2" passes for having an extension
            path = path.with_name(f"{path.name}.{kind}")
            if path.exists():
                failed(tr("{name} already exists. To replace it, choose it by its full name.").format(name=path))
                return
        worker.start(tr("Exporting…"), work, done, failed)

    def export(self, kind: str) -> None:
        """`kind` is png, svg, csv, xmile, pdf or pptx."""
        try:
            make = self._maker(kind)
        except EpiDeskError as error:
            self._document.refused.emit(str(error))
            return
        dialog = QFileDialog(self._parent, tr("Export"), str(self._suggested(kind)), f"{tr(_KINDS[kind])} (*.{kind})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(kind)
        dialog.fileSelected.connect(partial(self._write, kind, make))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
