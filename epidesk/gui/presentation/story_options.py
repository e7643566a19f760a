"""The Story tab's choices of pinned sliders and of a display."""

from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QComboBox, QMenu, QWidget

from epidesk.core.i18n import tr
from epidesk.engine.parameter import Parameter
from epidesk.gui.presentation.displays import chosen_display, display_key
from epidesk.gui.presentation.presenter import Presenter
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import Choice, button, label, literal, row
from epidesk.study import edit
from epidesk.study.knobs import knobs
from epidesk.study.study import Study


def _every_knob(study: Study) -> dict[str, Parameter]:
    return {name: each for scenario in study.scenarios for name, each in knobs(study, scenario).items()}


class PinnedSliders(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: tuple[str, ...] | None = None
        self._sections: dict[str, QMenu] = {}
        self.names, self.menu = label(role="muted", wrap=True), QMenu(self)
        self.menu.aboutToShow.connect(self._list)
        choose = button(tr("Pinned sliders"), lambda: None, "pin")
        choose.setMenu(self.menu)
        layout = row(choose, self.names, spacing=10)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        document.study_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        study = self._document.study
        if study.pinned != self._shown:
            self._shown, known = study.pinned, _every_knob(study)
            self.names.setText(", ".join(known[name].title for name in study.pinned if name in known) or tr("None yet"))

    def _list(self) -> None:
        """The pinned ones first, then the others by section."""
        study, sections = self._document.study, self._sections
        while sections:
            sections.popitem()[1].deleteLater()
        self.menu.clear()
        for name, each in sorted(_every_knob(study).items(), key=lambda pair: pair[0] not in study.pinned):
            menu = self.menu
            if name not in study.pinned:
                section = each.item or tr(each.section or each.tab.value)
                if section not in sections:
                    sections[section] = self.menu.addMenu(literal(section))
                menu = sections[section]
            action = menu.addAction(literal(each.title), partial(self._toggle, name))
            action.setCheckable(True)
            action.setChecked(name in study.pinned)

    def _toggle(self, name: str) -> None:
        self._document.edit(tr("Pinned sliders"), lambda study: edit.toggle_pin(study, name))


class DisplayChoice(Choice):
    def __init__(self, presenter: Presenter) -> None:
        super().__init__()
        self._presenter = presenter
        self.setAccessibleName(tr("Display"))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(12)
        self.activated.connect(self._chosen)
        presenter.displays_changed.connect(self._list)
        self._list()

    def _list(self) -> None:
        self.clear()
        self.addItem(tr("Display: automatic"), "")
        for number, screen in enumerate(QGuiApplication.screens(), 1):
            size = screen.size() * screen.devicePixelRatio()
            text = tr("Display {number}: {width}×{height}")
            self.addItem(text.format(number=number, width=size.width(), height=size.height()), display_key(screen))
        self.setCurrentIndex(max(self.findData(chosen_display()), 0))

    def _chosen(self) -> None:
        self._presenter.choose_display(self.currentData())
