"""The main window. It puts the parts together, and imports the rarer ones when they are first used."""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from epidesk.charts import DARK, LIGHT
from epidesk.core import i18n
from epidesk.gui.importing.drops import accept_files
from epidesk.gui.manual.showing import answer_f1, open_manual
from epidesk.gui.manual.topics import GUIDE
from epidesk.gui.menus.bar import Menus
from epidesk.gui.menus.commands import Commands
from epidesk.gui.opening import Opening
from epidesk.gui.state.document import Document
from epidesk.gui.state.jobs import Jobs
from epidesk.gui.state.live import Live
from epidesk.gui.state.notices import Notices
from epidesk.gui.state.offers import Offers
from epidesk.gui.state.projection import Projection
from epidesk.gui.state.settings import settings
from epidesk.gui.widgets.activity import Activity
from epidesk.gui.widgets.basics import column
from epidesk.gui.widgets.look import apply_theme, system_theme, translate_qt
from epidesk.gui.workspace import Services, Workspace
from epidesk.study.examples import DEFAULT_EXAMPLE, load_example

if TYPE_CHECKING:
    from epidesk.gui.files.controller import FileController
    from epidesk.gui.files.exports import Exporter
    from epidesk.gui.presentation.presenter import Presenter
    from epidesk.gui.surveillance.actions import SurveillanceActions


class MainWindow(QMainWindow):
    """The workspace, its panels and the menus are built anew when the language or the theme changes."""

    def __init__(self) -> None:
        super().__init__()
        self.jobs, self.notices = Jobs(self), Notices(self)
        self.notices.told.connect(lambda text: self.statusBar().showMessage(text, 8000))
        self.document = Document(load_example(DEFAULT_EXAMPLE), self.jobs, self)
        self.offers = Offers(self.document, self)
        self.document.saved_state_changed.connect(self._show_title)
        self.document.study_changed.connect(self._show_title)
        self.live = Live(self.document, self.jobs, self)
        self.projection = Projection(self.document, self.jobs, self)
        self.opening = opening = Opening(self, self.document, self.jobs, self.notices, lambda: self.files)
        opening.editor_wanted.connect(lambda: self.workspace.show_model_editor())
        self.open_example, self.edit_model = opening.open_example, opening.edit_model
        self.import_data, self.import_pasted = opening.import_data, opening.import_pasted
        self.setAcceptDrops(True)
        self.statusBar().setFixedHeight(self.fontMetrics().height() + 12)  # progress must not resize the chart
        self.setMinimumSize(960, 560)
        self.activity: Activity | None = None
        self._build()
        geometry = settings().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(self.screen().availableSize().boundedTo(QSize(1500, 900)))

    @cached_property
    def files(self) -> "FileController":
        from epidesk.gui.files.controller import FileController

        return FileController(self, self.document, self.jobs, self.notices, self.opening.import_by_columns)

    @cached_property
    def presenter(self) -> "Presenter":
        from epidesk.gui.presentation.presenter import Presenter

        presenter = Presenter(self, self.document, self.live, self.notices)
        presenter.notes_wanted.connect(lambda: self.editors.show_tab("story"))
        return presenter

    @cached_property
    def surveillance(self) -> "SurveillanceActions":
        from epidesk.gui.surveillance.actions import SurveillanceActions

        parts = self.document, self.jobs, self.notices
        actions = SurveillanceActions(self, *parts, self.files.confirm_discard, self.import_data)
        actions.step_wanted.connect(lambda step: self.results.show_step(step))
        return actions

    @property
    def exporter(self) -> "Exporter":
        from epidesk.gui.files.exports import Exporter

        return Exporter(self, self.document, self.jobs, self.notices, self.results)

    def _open_dialog(self, name: str) -> None:
        dialog = resolve_name(name)(self)
        answer_f1(dialog, GUIDE)
        dialog.show()

    def _commands(self) -> Commands:
        """Through lambdas, so that a part is imported only when it is first used."""
        return Commands(
            examples=self.opening.choose_example,
            new_model=self.opening.new_model,
            edit_model=self.edit_model,
            open=self.opening.choose_file,
            recent=lambda: self.files.recent(),
            open_recent=lambda path: self.files.open(path),
            import_data=self.import_data,
            import_copied=lambda: self.import_pasted(QApplication.clipboard().text()),
            save=lambda: self.files.save(),
            save_as=lambda: self.files.save_as(),
            export=lambda kind: self.exporter.export(kind),
            copy_chart=lambda: self.exporter.copy_chart(),
            quit=self.close,
            present=lambda: self.presenter.start(),
            set_theme=self.set_theme,
            set_language=self.set_language,
            update=lambda: self.surveillance.update(),
            split_by_age=self.workspace.split_by_age,
            what_if=lambda: self.surveillance.what_if(),
            fit_region=lambda: self.surveillance.what_if(fitted=True),
            scenarios=list(self.scenarios.commands.values()),
            project=self.projection.start,
            calculator=partial(self._open_dialog, "epidesk.gui.dialogs.calculator:CalculatorDialog"),
            about=partial(self._open_dialog, "epidesk.gui.dialogs.about:AboutDialog"),
            help=lambda: open_manual(self, self.workspace.manual_page()),
            guide=partial(open_manual, self, GUIDE),
            undo_stack=self.document.undo_stack,
        )

    def _build(self) -> None:
        apply_theme({"light": LIGHT, "dark": DARK}.get(str(settings().value("theme"))) or system_theme())
        translate_qt()
        state = self.document, self.jobs, self.notices, self.live, self.offers, self.projection
        self.workspace = body = Workspace(Services(*state, lambda: self.presenter, lambda: self.menus.actions))
        self.scenarios, self.regions, self.editors, self.results = (
            body.scenarios,
            body.regions,
            body.editors,
            body.results,
        )
        central = QWidget()
        self.menus = Menus(self.menuBar(), central, self._commands(), self.results, self.offers)
        layout = column(self.menus.toolbar, body, spacing=0)
        layout.setStretch(1, 1)
        central.setLayout(layout)
        self.setCentralWidget(central)
        if self.activity:
            self.activity.deleteLater()
        self.activity = Activity(self.jobs)
        self.statusBar().addPermanentWidget(self.activity)
        self.scenarios.list.setFocus()
        self._show_title()

    def _rebuild(self) -> None:
        earlier = self.workspace
        self._build()
        self.workspace.take_after(earlier)

    def set_theme(self, name: str) -> None:
        """The name is light, dark or system."""
        settings().setValue("theme", name)
        self._rebuild()

    def set_language(self, code: str) -> None:
        settings().setValue("language", code)
        i18n.set_language(code)
        self._rebuild()
        self.opening.follow_language()

    def _show_title(self) -> None:
        document = self.document
        self.setWindowTitle(f"{document.path.name if document.path else document.study.title}[*] — EpiDesk")
        self.setWindowModified(document.modified)

    def keep_work(self) -> bool:
        """Make a recovery copy, if anything is unsaved."""
        if self.document.modified:
            self.files.autosave_now()
        return self.document.modified

    def open_files(self, paths: Sequence[Path]) -> None:
        """While the Fit tab is on show, a data file goes to it."""
        self.opening.open_files(paths, getattr(self.editors.page, "take", None))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        accept_files(event)

    def dropEvent(self, event: QDropEvent) -> None:
        paths = accept_files(event)
        QTimer.singleShot(0, self, partial(self.open_files, paths))  # a dialog would freeze the file manager

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.confirm_discard():
            event.ignore()
            return
        settings().setValue("geometry", self.saveGeometry())
        self.shutdown()

    def shutdown(self) -> None:
        """End every part's background work."""
        for part in ("presenter", "files"):
            if part in vars(self):
                getattr(self, part).shutdown()
        self.jobs.shutdown()
