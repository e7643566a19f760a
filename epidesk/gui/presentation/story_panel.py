"""The Story tab: the saved views with their captions and notes, the pinned sliders and the display."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QListWidget, QPlainTextEdit, QSizePolicy, QWidget

from epidesk.core.i18n import tr
from epidesk.gui.presentation.presenter import Presenter
from epidesk.gui.presentation.story_options import DisplayChoice, PinnedSliders
from epidesk.gui.results.panel import Results
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import button, column, icon_button, label, row, scrolling, tip
from epidesk.study.step import Step
from epidesk.study.study import Study
from epidesk.views import story

_PAUSE_MILLISECONDS = 800


class StoryPanel(QWidget):
    """During a presentation it follows the view on show, and its notes grow for the speaker to read."""

    def __init__(self, document: Document, presenter: Presenter, results: Results) -> None:
        super().__init__()
        self._document, self._presenter, self._results = document, presenter, results
        self._listed: list[str] = []
        self._typing = False
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(document.end_gesture)
        self.views = QListWidget()
        self.views.setAccessibleName(tr("Views"))
        self.views.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.views.setFixedHeight(self.fontMetrics().height() * 8 + 14)
        self.caption, self.notes = QLineEdit(), QPlainTextEdit()
        self.caption.setAccessibleName(tr("Caption"))
        self.notes.setAccessibleName(tr("Speaker notes"))
        self.notes.setPlaceholderText(tr("Speaker notes"))
        self.notes.setTabChangesFocus(True)
        self.notes.setMinimumHeight(self.fontMetrics().height() * 4)
        self.notes.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self._up = icon_button("up", tr("Move the view up"), partial(self._move, -1))
        self._down = icon_button("down", tr("Move the view down"), partial(self._move, 1))
        self._remove = icon_button("remove", tr("Remove the view"), self._delete)
        add, update = button(tr("Add view"), self._add, "add"), button(tr("Update view"), self._update)
        add.setToolTip(tip(tr("Save the chart, scenarios and zoom that the window shows now.")))
        update.setToolTip(tip(tr("Give the selected view the chart, scenarios and zoom that the window shows now.")))
        self._hint = label(tr("This is an automatic story. Change it to make it your own."), "muted", wrap=True)
        self._editing = QWidget()
        self._editing.setLayout(row(add, update, None, self._up, self._down, self._remove, spacing=4))
        self._start = button(tr("Present from this view"), self._present, role="primary")
        self._live = QWidget()
        play, reset = button(tr("Play or pause"), self._play), button(tr("Reset"), self._reset)
        self._live.setLayout(row(play, reset, None, button(tr("Leave"), self._presenter.stop)))
        self._pinned = PinnedSliders(self._document)
        parts = self._editing, self._hint, self.views, self.caption, self.notes, self._pinned
        page = column(*parts, margin=10)
        page.setStretchFactor(self.notes, 1)
        bottom = column(self._live, row(DisplayChoice(self._presenter), self._start))
        bottom.setContentsMargins(10, 4, 10, 6)
        self.setLayout(column(scrolling(page), bottom, spacing=0))
        self._connect()
        self._refresh()
        self._follow()

    def _connect(self) -> None:
        self._document.study_changed.connect(self._refresh)
        self._document.replaced.connect(self._forget)
        self._presenter.changed.connect(self._follow)
        self.views.currentRowChanged.connect(self._chosen)
        self.views.itemClicked.connect(self._chosen)
        self.caption.textEdited.connect(self._typed)
        self.notes.textChanged.connect(self._typed)
        for editor in (self.caption, self.notes):
            editor.installEventFilter(self)
        QShortcut(QKeySequence("Del"), self.views, self._delete, context=Qt.ShortcutContext.WidgetShortcut)

    @property
    def _index(self) -> int:
        return min(max(self.views.currentRow(), 0), len(story.story_of(self._document.study)) - 1)

    @property
    def _step(self) -> Step:
        return story.story_of(self._document.study)[self._index]

    def _forget(self) -> None:
        self._select(0)

    def _select(self, index: int) -> None:
        with QSignalBlocker(self.views):
            self.views.setCurrentRow(index)
        self._refresh()

    def _refresh(self) -> None:
        study, index = self._document.study, self._index
        captions = (step.caption or story.chart_heading(study, step) for step in story.story_of(study))
        titles = [f"{at}. {caption}" for at, caption in enumerate(captions, 1)]
        if titles != self._listed:
            self._listed = titles
            with QSignalBlocker(self.views):
                self.views.clear()
                self.views.addItems(titles)
                self.views.setCurrentRow(index)
            for at, title in enumerate(titles):
                self.views.item(at).setToolTip(tip(title))
        step = self._step
        self.caption.setPlaceholderText(tr("Caption: {name}").format(name=story.chart_heading(study, step)))
        if not self._typing and self.caption.text() != step.caption:
            self.caption.setText(step.caption)
            self.caption.setCursorPosition(0)
        if not self._typing and self.notes.toPlainText() != step.notes:
            with QSignalBlocker(self.notes):
                self.notes.setPlainText(step.notes)
        self._hint.setVisible(not study.story and not self._presenter.active)
        self._up.setEnabled(index > 0)
        self._down.setEnabled(index < len(titles) - 1)
        self._remove.setEnabled(len(titles) > 1 or bool(study.story))

    def _follow(self) -> None:
        show = self._presenter.show
        for part in (self._editing, self._pinned, self._start):
            part.setVisible(show is None)
        self._live.setVisible(show is not None)
        self.notes.setStyleSheet("font-size: 15pt;" if show else "")
        self._select(show.index if show else self._index)

    def _chosen(self) -> None:
        self._document.end_gesture()
        if self._presenter.show:
            self._presenter.show.go_to(self._index)
            self._follow()
        else:
            self._refresh()
            self._preview(story.usable(self._document.study, self._step))

    def _preview(self, step: Step) -> None:
        """Show the view in the window. Ticking other scenarios is an edit, so it can be undone."""
        document = self._document
        study = story.staged(document.study, step)
        document.apply(tr("Show a view's scenarios"), study)
        document.select(study.active)
        self._results.show_step(step)

    def _typed(self) -> None:
        """Every key is saved at once. Those up to a pause are one undo step, and slow work waits only until then."""
        step = replace(self._step, caption=self.caption.text(), notes=self.notes.toPlainText())
        self._typing = True
        self._document.begin_gesture()
        self._pause.start()
        self._document.edit(tr("Change a view's text"), lambda study: story.put_step(study, self._index, step))
        self._typing = False

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut and self._pause.isActive():
            self._pause.stop()
            self._document.end_gesture()
        return False

    def _edit(self, text: str, change: Callable[[Study], Study], index: int) -> None:
        self._document.end_gesture()
        self._document.edit(text, change)
        self._select(min(index, len(self._listed) - 1))

    def _add(self) -> None:
        index, step = self._index + 1, self._results.step()
        self._edit(tr("Add view"), lambda study: story.insert_step(study, index, step), index)
        self.caption.setFocus()

    def _update(self) -> None:
        step = replace(self._results.step(), caption=self._step.caption, notes=self._step.notes)
        self._edit(tr("Update view"), lambda study: story.put_step(study, self._index, step), self._index)

    def _move(self, step: int) -> None:
        index = self._index
        self._edit(tr("Move a view"), lambda study: story.move_step(study, index, index + step), index + step)

    def _delete(self) -> None:
        if not self._presenter.active:
            self._edit(tr("Remove the view"), lambda study: story.remove_step(study, self._index), self._index)

    def _present(self) -> None:
        self._presenter.start(self._index)

    def _play(self) -> None:
        if self._presenter.show:
            self._presenter.show.play()

    def _reset(self) -> None:
        if self._presenter.show:
            self._presenter.show.reset()
