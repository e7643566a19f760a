"""One presentation, from F5 to Esc.

Its sliders edit the open study through the undo stack, like any others, so the laptop's editors follow
them. Stepping through the story edits nothing: a view only chooses what is drawn.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from epidesk.core.figure import PALETTE
from epidesk.core.i18n import tr
from epidesk.gui.presentation.board import Commands
from epidesk.gui.presentation.stage import CLICKER_KEYS, Stage
from epidesk.gui.presentation.stage_chart import ghosts
from epidesk.gui.state.document import Document
from epidesk.gui.state.live import Live
from epidesk.study.edit import add_scenario, change_scenario
from epidesk.study.running import Outcome
from epidesk.study.step import Step
from epidesk.study.study import Study
from epidesk.views.catalogue import views_of
from epidesk.views.scene import Scene, scene_of
from epidesk.views.story import staged, story_of, usable
from epidesk.views.view import View


def restored(study: Study, prepared: Study) -> Study:
    """The prepared numbers, keeping what was done since to the story, the pins and the analyses."""
    names = [scenario.name for scenario in prepared.scenarios]
    active = names.index(study.scenario.name) if study.scenario.name in names else prepared.active
    same_kind = (study.model_key, study.items) == (prepared.model_key, prepared.items)
    if [scenario.name for scenario in study.scenarios][: len(names)] != names or not same_kind:
        return replace(prepared, active=active)  # those refer to scenarios and items by names that are going back
    return replace(prepared, active=active, story=study.story, pinned=study.pinned, analysis=study.analysis)


class Show(QObject):
    moved = Signal()
    """Another view is on show."""

    def __init__(self, window: QWidget, document: Document, live: Live, index: int, stop: Callable[[], None]) -> None:
        super().__init__(window)
        self._window, self._document, self._live = window, document, live
        self.prepared, self.index = document.study, index
        self._split_at = index
        self._good = document.outcome
        """The latest results in which every scenario on show was possible."""
        self._whole = document.outcome
        """The latest in which every scenario was."""
        self._scene: Scene | None = None
        self._before: Scene | None = None
        """What the ghosts are of."""
        self._ghost_held = False
        self._refusal = ""
        commands: Commands = {
            "next": lambda: self.go_to(self.index + 1),
            "previous": lambda: self.go_to(self.index - 1),
            "first": partial(self.go_to, 0),
            "last": lambda: self.go_to(len(story_of(document.study)) - 1),
            "play": self.play,
            "reset": self.reset,
            "ages": self.split_by_age,
            "blank": lambda: self.stage.cover.setVisible(self.stage.cover.isHidden()),
            "undo": document.undo_stack.undo,
            "redo": document.undo_stack.redo,
            "stop": stop,
        }
        self.stage: Stage = Stage(document, commands)
        self.stage.rebuilt.connect(self._enter_step)
        self.stage.part_clicked.connect(self._part_clicked)
        self._clicker = [QShortcut(QKeySequence(keys), window, commands[name]) for keys, name in CLICKER_KEYS.items()]
        self._connections = [
            document.outcome_changed.connect(self._outcome_changed),
            document.gesture_changed.connect(self._gesture_changed),
            document.refused.connect(self._refused),
            live.changed.connect(self.refresh),
        ]
        self._select()
        if document.stale and not document.computing:  # it was cancelled, and the stage has no button for that
            document.recompute()

    @property
    def step(self) -> Step:
        story = story_of(self._document.study)
        return story[min(self.index, len(story) - 1)]

    @property
    def changed(self) -> bool:
        return restored(self._document.study, self.prepared) != self._document.study

    @property
    def _is_split(self) -> bool:
        return self.prepared.model.splits_by_age and self._document.study.model_key != self.prepared.model_key

    def go_to(self, index: int) -> None:
        if not self.stage.cover.isHidden():
            self.stage.cover.hide()
        elif index != self.index and 0 <= index < len(story_of(self._document.study)):
            self.index = index
            self._select()
            self.moved.emit()

    def play(self) -> None:
        if self.stage.board.buttons["play"].isEnabled():
            self.stage.board.player.play_or_pause()

    def reset(self) -> None:
        """One undo step, so even this loses nothing."""
        self._document.end_gesture()
        split = self._is_split
        self._document.apply(tr("Reset the presentation"), restored(self._document.study, self.prepared))
        if split:
            self.index = self._split_at
        self._select()
        self.moved.emit()

    def split_by_age(self) -> None:
        """For a question about who is vaccinated first, whose slider then moves a copy of the baseline."""
        from epidesk.study.ages.splitting import split_by_age

        def for_the_question(study: Study) -> Study:
            split = split_by_age(study)
            alone = tuple(replace(each, visible=at == split.baseline) for at, each in enumerate(split.scenarios))
            split = replace(split, scenarios=alone, pinned=split.pinned[:2])
            split = add_scenario(split, replace(alone[split.baseline], name=tr("What if…?")))
            return change_scenario(split, split.active, colour=PALETTE[-2])  # no blue, which would pass for a ghost

        self._document.end_gesture()
        index = self.index
        if self._document.edit(tr("Split by age"), for_the_question):
            self._split_at, self.index = index, index if self._document.study.story else 0
            self._select()
            self.moved.emit()

    def _select(self) -> None:
        """The view's scenario becomes the one that the sliders and the laptop's editors change."""
        self._document.end_gesture()
        if not self._is_split:  # then the question's own scenario joins every view
            self._document.select(staged(self._document.study, self.step).active)
        self.stage.setFocus()
        self._enter_step()

    def _enter_step(self) -> None:
        self._before, self._refusal = None, ""
        self.stage.board.start_afresh()
        self.refresh()

    def _gesture_changed(self, dragging: bool) -> None:
        self._ghost_held = False
        self.stage.board.chart.set_dragging(dragging)
        # Painting a window that the stage covers would only cost frames.
        covered = self.stage.isActiveWindow() and self.stage.screen() is self._window.screen()
        self._window.setUpdatesEnabled(not (dragging and covered))
        if not dragging:  # slow work and warnings wait for the end of a drag
            self.refresh()

    def _shown_view(self) -> View:
        study = self._document.study
        return views_of(study)[usable(study, self.step).chart]

    def _part_clicked(self, part: str) -> None:
        self._live.act_on(self._shown_view(), part)

    def _refused(self, message: str) -> None:
        self._refusal = message
        self.refresh()

    def _outcome_changed(self) -> None:
        before, good, self._refusal = self._scene, self._good, ""
        self._keep_good()
        if self._good.runs != good.runs and not self._ghost_held:
            self._before, self._ghost_held = before, self._document.in_gesture
        self.refresh()

    def _live_step(self) -> Step:
        """A scenario chosen on the laptop joins the view."""
        return replace(self.step, active=self._document.study.scenario.name)

    def _problem(self, outcome: Outcome) -> str:
        """Why these results cannot be shown in this view, if they cannot."""
        study = staged(outcome.study, self._live_step())
        needed = {study.active, study.baseline, *(at for at, each in enumerate(study.scenarios) if each.visible)}
        errors = {index: text for index, text in outcome.errors.items() if index in needed}
        return Outcome(study, outcome.runs, errors).problem

    def _keep_good(self) -> None:
        newest = self._document.outcome
        if newest.runs and not newest.errors:
            self._whole = newest
        candidates = (each for each in (newest, self._good, self._whole) if each.runs and not self._problem(each))
        self._good = next(candidates, newest)

    def refresh(self) -> None:
        document, board = self._document, self.stage.board
        self._keep_good()
        count = len(story_of(document.study))
        self.index = min(self.index, count - 1)
        step = self._live_step()
        if self._good is document.outcome:
            held = self._scene.warnings if self._scene and document.in_gesture else None
            self._scene = scene_of(self._good, step, self._live.decorators, self._live.content, held)
        elif self._scene is None or self._scene.step != step:  # bands are worked out for the newest results only
            self._scene = scene_of(self._good, step, (), self._live.content)
        scene = self._scene
        if self._is_split:
            caveat = tr(
                "This is the model by age, so its scenarios do not compare with those shown before. "
                "Contacts, fatality and doses by age are estimates for Brazil."
            )
            scene = replace(scene, warnings=(caveat, *scene.warnings))
        faint = ghosts(self._before.content, scene.content) if self._before else ()
        board.show_scene(scene, faint, self._live.is_stale(self._shown_view()))
        board.show_sliders()
        board.say(self._problem(document.outcome) or self._refusal)
        remarks = (tr("Changed live") if self.changed else "", tr("Faint line: before") if faint else "")
        board.status.setText(
            "  ·  ".join(filter(None, (f"{self.index + 1} / {count}", *remarks, document.study.title)))
        )
        board.buttons["ages"].setVisible(document.study.model.splits_by_age and "deaths" in document.study.data)
        board.buttons["previous"].setEnabled(self.index > 0)
        board.buttons["next"].setEnabled(self.index < count - 1)

    def close(self) -> None:
        self._document.end_gesture()
        for connection in self._connections:
            QObject.disconnect(connection)
        for shortcut in self._clicker:
            shortcut.setEnabled(False)
            shortcut.deleteLater()
        self.stage.board.start_afresh()
        self.stage.hide()
        self.stage.deleteLater()
        self.deleteLater()
