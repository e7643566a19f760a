"""The import dialog: files on the left, what was read from them on the right, and the study below."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QTabWidget, QWidget

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.files.tables.choices import Meaning
from epidesk.files.tables.gathering.region import Region
from epidesk.files.tables.joining import merged
from epidesk.files.tables.region_data import RegionData
from epidesk.gui.importing.columns import ColumnTable
from epidesk.gui.importing.drops import accept_files
from epidesk.gui.importing.entry import Entry, entries_for
from epidesk.gui.importing.file_list import FilePanel
from epidesk.gui.importing.footer import Actions, Footer
from epidesk.gui.importing.options import OptionBar
from epidesk.gui.importing.preview import Preview
from epidesk.gui.importing.region_picker import RegionPicker
from epidesk.gui.importing.studies import kinds_for, new_study, new_surveillance, updated_study, with_series
from epidesk.gui.importing.study_form import StudyForm
from epidesk.gui.state.document import Document
from epidesk.gui.state.jobs import Jobs, Worker
from epidesk.gui.state.notices import Notices
from epidesk.gui.widgets.basics import column, framed, label, row
from epidesk.gui.widgets.notice import Notice
from epidesk.study.study import Study
from epidesk.study.surveillance import watch_of

T = TypeVar("T")


def ask_for_files(parent: QWidget) -> list[Path]:
    kinds = f"{tr('Data files')} (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods *.dbf *.dbc *.zip *.gz)"
    kinds += f";;{tr('All files')} (*)"
    return [Path(name) for name in QFileDialog.getOpenFileNames(parent, tr("Import data"), "", kinds)[0]]


class ImportDialog(QDialog):
    def __init__(
        self, parent: QWidget, document: Document, jobs: Jobs, notices: Notices, confirm_discard: Callable[[], bool]
    ) -> None:
        super().__init__(parent)
        self._document, self._confirm_discard = document, confirm_discard
        self._notices = notices
        self._watching = watch_of(document.study) is not None
        self.entries: list[Entry] = []
        self._waiting_paths: list[Path] = []
        self._region = ""
        """The region last chosen, which files follow where they can."""
        self._data: RegionData | None = None
        self._worker = Worker(jobs, self)
        self._worker.cancelled.connect(self._stop)
        self.setWindowTitle(tr("Import data"))
        self.setAcceptDrops(True)
        self.finished.connect(self._close)
        self._build()
        self.resize(min(1120, parent.width() - 40), min(670, parent.height() - 60))
        self._refresh()

    def _build(self) -> None:
        self.files = FilePanel(lambda: self.add_files(ask_for_files(self)), self._remove_entry)
        self.files.list.currentRowChanged.connect(self._refresh)
        self.files.sheet.textActivated.connect(lambda name: self._change(lambda entry: entry.on_sheet(name)))
        self.picker = RegionPicker()
        self.picker.chosen.connect(self._choose_region)
        left = framed(column(self.files, label(tr("Region"), "section"), self.picker, margin=8), "panel")
        left.setFixedWidth(self.fontMetrics().averageCharWidth() * 44)

        self.notice, self.options = Notice(), OptionBar()
        self.options.answered.connect(self._answer, Qt.ConnectionType.QueuedConnection)
        self.preview, self.columns, self.tabs = Preview(), ColumnTable(), QTabWidget()
        self.columns.corrected.connect(self._correct)
        self.tabs.setAccessibleName(tr("What was read"))
        self.tabs.tabBar().setAccessibleName(tr("What was read"))
        self.tabs.addTab(self.preview, tr("Preview"))
        self.tabs.addTab(self.columns, tr("Columns"))

        self.form = StudyForm()
        self.form.changed.connect(self._show_readiness)
        actions = Actions(self._stop, self.reject, self._add_to_study, self._create_study)
        self.footer = Footer(self._worker, self.form, actions, watching=self._watching)
        body = row(left, column(self.notice, self.options, framed(column(self.tabs, margin=4), "panel")), spacing=8)
        layout = column(body, self.form, self.footer, margin=12, spacing=10)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    @property
    def entry(self) -> Entry | None:
        return self.entries[self.files.list.currentRow()] if self.files.list.currentRow() >= 0 else None

    def add_files(self, paths: Sequence[Path]) -> None:
        present = {path for entry in self.entries if not isinstance(entry.source, str) for path in entry.source}
        if new := [path for path in paths if path not in present]:
            self._waiting_paths += new
            self._advance()

    def add_entries(self, entries: Sequence[Entry]) -> None:
        self._waiting_paths = []
        self.entries += entries
        self.files.list.addItems([entry.name for entry in entries])
        self.files.list.setCurrentRow(len(self.entries) - len(entries))
        self._advance()

    def _remove_entry(self) -> None:
        self.files.list.blockSignals(True)
        del self.entries[self.files.list.currentRow()]
        self.files.list.takeItem(self.files.list.currentRow())
        self.files.list.blockSignals(False)
        self._advance()

    def _change(self, change: Callable[[Entry], Entry]) -> None:
        if self.entry:
            self.entries[self.files.list.currentRow()] = change(self.entry)
            self._advance()

    def _correct(self, heading: str, meaning: Meaning) -> None:
        self._change(lambda entry: entry.corrected(heading, meaning))

    def _answer(self, choice: str, answer: str) -> None:
        try:
            self._change(lambda entry: entry.answered(choice, answer))
        except EpiDeskError as error:
            self.notice.say(str(error))

    def _choose_region(self, region: Region) -> None:
        if chosen := self.entry:
            moved = chosen.at(region)
            self._region = moved.region_label
            self.entries = [moved if each is chosen else each.following(self._region) for each in self.entries]
            self._advance()

    def _start(self, text: str, work: Callable[[Progress], T], done: Callable[[T], object]) -> None:
        self._worker.start(text, work, done, self._failed)
        self._refresh()

    def _advance(self) -> None:
        """Start on whatever is still to be read."""
        entry = next((each for each in self.entries if each.pending), None)
        if self._waiting_paths:
            self._start(tr("Opening the files…"), partial(entries_for, tuple(self._waiting_paths)), self.add_entries)
        elif entry:
            text = tr("Reading {name}…").format(name=entry.name)
            self._start(text, partial(entry.loaded, self._region, self._watching), partial(self._loaded, entry))
        else:
            self._worker.cancel()
            self._refresh()

    def _loaded(self, old: Entry, new: Entry) -> None:
        self.entries[self.entries.index(old)] = new
        self._region = self._region or new.region_label
        if new is self.entry and new.draft and not new.table and not new.question:
            self.tabs.setCurrentWidget(self.columns)
        self._advance()
        if new is self.entry and new.data and not (old.table or old.offered or new.choices.columns):
            if self.form.watches:  # it needs no region, so Enter may finish at once
                self.footer.focus_default()
            elif self.picker.isEnabled():
                self.picker.search.setFocus()

    def _stop(self) -> None:
        self._waiting_paths = []
        stopped = tr("Reading was stopped.")
        self.entries = [replace(each, problem=stopped) if each.pending else each for each in self.entries]
        self._advance()

    def _failed(self, message: str) -> None:
        self._refresh()
        self.notice.say(message)

    def _refresh(self) -> None:
        self.files.show_entries(self.entries)
        entry = self.entry or Entry(())
        if entry.draft or not entry.pending or not self.entry:
            self.files.show_sheets(entry)
            self.columns.show_layout(entry.draft.layout if entry.draft else None)
        self.picker.show_regions(entry.table.regions if entry.table else None, entry.region)
        self.preview.show_data(entry.data, waiting=self.entry is not None and entry.pending)
        readings = [each.data for each in self.entries if each.data]
        self._data = merged(readings) if readings else None
        if self._data and not any(each.pending for each in self.entries):
            self.form.show_data(self._data, kinds_for(self._data, self.entries))
        self.options.show_options(entry.options)
        self._show_notice(entry)
        self._show_readiness()

    def _show_notice(self, entry: Entry) -> None:
        regions = list(dict.fromkeys(each.region_label for each in self.entries if each.data))
        if question := entry.question:
            answers = [(text, partial(self._answer, question.choice, key)) for key, text in question.answers.items()]
            self.notice.say(entry.problem, answers)
        elif entry.problem:
            retry = [(tr("Read again"), partial(self._change, lambda old: Entry(old.source, old.choices)))]
            self.notice.say(entry.problem, retry)
        elif len(named := list(filter(None, regions))) > 1:
            self.notice.say(tr("The files are set to different regions: {names}.").format(names="; ".join(named)))
        elif named and len(regions) > 1:
            self.notice.say(
                tr("One file names no region. Check that its numbers are for {name}.").format(name=named[0])
            )
        else:
            self.notice.clear()

    def _show_readiness(self) -> None:
        self.footer.show_readiness(self._document.study, self.entries, self._data)

    def _create_study(self) -> None:
        form, population = self.form, self.form.population
        title = form.title.text().strip() or form.title.placeholderText()
        if self._data and form.watches:
            work = partial(new_surveillance, tuple(self.entries), self._data, title)
            self._start(tr("Reading every region…"), work, self._created)
        elif self._data and population:
            work = partial(new_study, self._data, form.model.currentData(), title, population, form.days)
            self._start(tr("Calibrating the study…"), work, self._created)

    def _created(self, study: Study) -> None:
        self._refresh()
        if self._confirm_discard():
            self._document.load(study, modified=True)
            self.accept()

    def _add_to_study(self) -> None:
        if self._watching:
            update = partial(updated_study, self._document.study, tuple(self.entries))
            self._start(tr("Reading every region…"), update, self._updated)
        elif self._data:
            work = partial(with_series, self._document.study, self._data, self.form.population)
            self._start(tr("Calibrating the study…"), work, self._added)

    def _added(self, study: Study) -> None:
        self._document.apply(tr("Import data"), study)
        self.accept()

    def _updated(self, result: tuple[Study, str]) -> None:
        self._document.apply(tr("Update the data"), result[0])
        self._notices.say(result[1])
        self.accept()

    def _close(self) -> None:
        self._worker.cancel()
        self.entries = []  # their temporary files go with them
        self.files.list.blockSignals(True)
        self.files.list.clear()
        self.deleteLater()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        accept_files(event)

    def dropEvent(self, event: QDropEvent) -> None:
        self.add_files(accept_files(event))
