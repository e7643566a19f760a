"""A page of sliders: a tab's parameters, and the active scenario's interventions."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QMenu, QWidget

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.engine.model import Model
from epidesk.engine.parameter import Parameter, Tab
from epidesk.engine.quantities import InterventionKind
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import Part, button, column, framed, icon_button, label, literal, row, scrolling
from epidesk.gui.widgets.knob_row import KnobRow
from epidesk.study import edit
from epidesk.study.knobs import intervention_title, knob_value, knobs, numbered, timeline_of

_MOST_ITEMS_WITH_SLIDERS = 8


def parameters_on(model: Model, tab: Tab) -> list[Parameter]:
    """A long list of items is edited in its table only."""
    few = len(model.items) <= _MOST_ITEMS_WITH_SLIDERS
    return [each for each in model.parameters.values() if each.tab is tab and (few or not each.item)]


def kinds_on(model: Model, tab: Tab) -> list[InterventionKind]:
    return [kind for kind in model.interventions.values() if kind.tab is tab]


class Controls(QWidget):
    def __init__(self, document: Document, tab: Tab, extra: Callable[[], list[Part]] = list) -> None:
        """`extra` makes what goes below the sliders."""
        super().__init__()
        self._document, self._tab, self._extra = document, tab, extra
        self.rows: dict[str, KnobRow] = {}
        self._open_ended: dict[int, tuple[QCheckBox, KnobRow]] = {}
        self._built: object = None
        self.area = scrolling()
        self.setLayout(column(self.area))
        document.study_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _structure(self) -> object:
        """What the page's widgets depend on, apart from the numbers in them."""
        study, timeline = self._document.study, None
        own = [
            (index, each.kind)
            for index, each in enumerate(study.scenario.interventions)
            if study.model.interventions[each.kind].tab is self._tab
        ]
        with suppress(EpiDeskError):  # the sliders of their starts span the timeline
            timeline = timeline_of(study, study.scenario) if own and not self._document.in_gesture else None
        if own and timeline is None and isinstance(self._built, tuple):
            timeline = self._built[-1]
        declared = study.model_key, study.items, study.model.parameters, study.model.interventions
        return declared, tuple(own), study.sources, study.defaults, timeline

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        if (structure := self._structure()) != self._built:
            self._built = structure
            self._build()
        for each in self.rows.values():
            each.refresh()
        for index, (box, length) in self._open_ended.items():
            box.setChecked(self._document.study.scenario.interventions[index].days is None)
            length.setHidden(box.isChecked())

    def _row(self, parameter: Parameter, text: str = "", *, slider: bool = True) -> KnobRow:
        self.rows[parameter.name] = KnobRow(self._document, parameter, text, slider=slider)
        return self.rows[parameter.name]

    def _build(self) -> None:
        """The scenario's own sliders, then its interventions, then the sections."""
        self.rows, self._open_ended = {}, {}
        sections: dict[str, list[Part]] = {"": []}
        for parameter in parameters_on(self._document.study.model, self._tab):
            sections.setdefault(parameter.section, []).append(
                self._row(parameter, "" if parameter.item else tr(parameter.label))
            )
        parts = [*sections.pop(""), *self._interventions()]
        for heading, rows in sections.items():
            parts += [label(tr(heading), "section"), *rows]
        position = self.area.verticalScrollBar().value()
        if old := self.area.takeWidget():  # it may be in the middle of handling a click
            old.hide()
            old.setParent(self)
            old.deleteLater()
        self.area.setWidget(framed(column(*parts, *self._extra(), None, margin=12, spacing=8)))
        self.area.verticalScrollBar().setValue(position)

    def _interventions(self) -> list[Part]:
        study = self._document.study
        kinds = kinds_on(study.model, self._tab)
        if not kinds:
            return []
        adders = QGridLayout()
        each_parameter = bool(kinds[0].item) and not study.items
        if each_parameter:
            adders.addWidget(self._chooser(kinds))
        for place, kind in enumerate(() if each_parameter else kinds):
            adder = button(kind.title, partial(self._add, kind), "add")
            adder.setAccessibleName(tr("Add {name}").format(name=kind.title))
            adders.addWidget(adder, *divmod(place, 3))
        known = knobs(study, study.scenario)
        boxes = [
            self._box(index, prefix, known)
            for index, (prefix, each) in enumerate(numbered(study.scenario))
            if study.model.interventions[each.kind] in kinds
        ]
        return [label(tr("Interventions"), "section"), adders, *boxes]

    def _chooser(self, kinds: list[InterventionKind]) -> QWidget:
        chooser = button(tr("Change a parameter for a period"), lambda: None, "add")
        menu = QMenu(chooser)
        for kind in kinds:
            menu.addAction(literal(kind.title), partial(self._add, kind))
        chooser.setMenu(menu)
        return chooser

    def _box(self, index: int, prefix: str, known: dict[str, Parameter]) -> QWidget:
        title = intervention_title(self._document.study, prefix)
        removal = tr("Remove {name}").format(name=title)
        remove = icon_button(
            "remove",
            removal,
            lambda: self._document.edit(removal, lambda study: edit.remove_intervention(study, index)),
        )
        open_ended = QCheckBox(tr("Until the end"))
        open_ended.setAccessibleName(f"{title} – {open_ended.text()}")
        open_ended.clicked.connect(lambda checked: self._set_open_ended(index, prefix, checked))
        rows = {}
        for field in ("amount", "start", "days", "ramp_in", "ramp_out"):
            parameter = known[f"{prefix}.{field}"]
            rows[field] = self._row(parameter, tr(parameter.label), slider=not field.startswith("ramp"))
        self._open_ended[index] = open_ended, rows["days"]
        heading = row(label(title, "heading", wrap=True), open_ended, remove)
        heading.setStretch(0, 1)
        return framed(column(heading, *rows.values(), margin=10, spacing=4), "box")

    def _set_open_ended(self, index: int, prefix: str, open_ended: bool) -> None:
        study = self._document.study
        days = None if open_ended else round(knob_value(study, study.scenario, f"{prefix}.days"))
        text = tr("Change {name}").format(name=intervention_title(study, prefix))
        self._document.apply(text, edit.change_intervention(study, index, days=days))

    def _add(self, kind: InterventionKind) -> None:
        text = tr("Add {name}").format(name=kind.title)
        if self._document.edit(text, lambda study: edit.add_intervention(study, kind.name)):
            QTimer.singleShot(0, self, self._reveal_newest)

    def _reveal_newest(self) -> None:
        if self._open_ended:
            box = self._open_ended[max(self._open_ended)][0]
            box.setFocus()
            self.area.ensureWidgetVisible(box.parentWidget() or box, 0, 8)
