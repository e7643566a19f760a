"""What every analysis page does: it edits a view's settings, and follows its result while it is in sight."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from epidesk.analysis.ranges import chosen_headline, full_range, variable_knobs, with_every_intervention, with_settings
from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.gui.analysis.fields import KnobRange
from epidesk.gui.results.panel import Results
from epidesk.gui.state.document import Document
from epidesk.gui.state.offers import Offers
from epidesk.gui.state.projection import Projection
from epidesk.gui.state.workings import Worked, Workings
from epidesk.gui.widgets.basics import Part, Picker, column, framed, label, scrolling
from epidesk.gui.widgets.notice import Notice
from epidesk.study.analysis_settings import Range
from epidesk.study.knobs import find_knob
from epidesk.study.study import Study
from epidesk.views.catalogue import views_of
from epidesk.views.view import Work

T = TypeVar("T")


@dataclass(frozen=True)
class Bench:
    """What an analysis page works with."""

    document: Document
    workings: Workings
    results: Results
    projection: Projection
    offers: Offers


class Page(QWidget, Generic[T]):
    title: ClassVar[str]
    question: ClassVar[str]
    chart = ""
    """The key of the view that it sets up, if it has one."""

    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self.bench, self.document, self.results = bench, bench.document, bench.results
        self.result: T | None = None
        self.stale = True
        self.problem = Notice()
        self._model_key = self.document.study.model_key
        self._settings = framed(column(*self.build()))
        parts = column(label(tr(self.question), "muted", wrap=True), self.problem, self._settings, None, margin=10)
        self.setLayout(column(scrolling(parts)))
        self.show_result(None)
        self.document.study_changed.connect(self._follow)
        self.document.gesture_changed.connect(self._follow)
        bench.workings.changed.connect(self._follow)

    def build(self) -> list[Part]:
        raise NotImplementedError

    def show_settings(self, study: Study) -> None:
        raise NotImplementedError

    def work(self, study: Study) -> Work | None:
        """What gives its result, off the GUI thread. None if there is nothing to work out."""
        return views_of(study)[self.chart].work

    def show_result(self, result: T | None) -> None:
        """Show the page's own part of a result."""

    def show_stale(self, stale: bool) -> None:
        """Grey out whatever shows a result."""

    def change(self, **fields: Any) -> None:
        self.document.edit(tr("Change the analysis"), partial(with_settings, **fields))
        self.show_chart()

    def refuse(self, message: str) -> None:
        self.document.refused.emit(message)

    def show_chart(self) -> None:
        self.results.show_chart(self.chart)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()
        if not event.spontaneous():
            self.show_chart()

    def _follow(self) -> None:
        study = self.document.study
        if study.model_key != self._model_key or not self.isVisible():  # with another model, the tab is about to go
            return
        work = self.work(study)
        worked = self.bench.workings.look_up(work) if work else Worked()
        previous, self.result, self.stale = self.result, worked.result, worked.stale
        try:
            self.show_settings(study)
        except EpiDeskError as error:  # the model has nothing to set it up with
            self._settings.hide()
            self.problem.say(str(error))
            return
        self._settings.show()
        if self.result is not previous:
            self.show_result(self.result)
        self.show_stale(self.stale)
        if worked.cancelled:
            message = tr("The calculation was cancelled, so these results are out of date.")
            self.problem.say(message, [(tr("Calculate"), self.bench.workings.resume)])
        else:
            self.problem.say(worked.problem)

    def headline_picker(self) -> Picker:
        picker = Picker(tr("Result"))
        picker.picked.connect(self._headline_picked)
        return picker

    def _headline_picked(self, name: str) -> None:
        if name != chosen_headline(self.document.study).name:
            self.change(headline=name, goal_target=None)

    def show_headlines(self, picker: Picker, study: Study) -> None:
        titles = {name: each.title for name, each in study.model.headlines.items()}
        picker.show_choices(titles, chosen_headline(study).name)

    def knob_range(self, title: str, store: Callable[[Range], object]) -> KnobRange:
        editor = KnobRange(title, self.refuse)
        editor.picker.picked.connect(lambda name: store(full_range(self.document.study, name)))
        editor.ends.changed.connect(store)
        return editor

    def show_knob_range(self, editor: KnobRange, study: Study, shown: Range) -> None:
        widest = with_every_intervention(study)
        editor.show_range(
            variable_knobs(widest, widest.scenario), find_knob(widest, widest.scenario, shown.knob), shown
        )
