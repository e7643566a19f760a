"""The Model tab: the selected variable's fields, the sliders that bear on it, and what the model still lacks."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QMenu, QWidget

from epidesk.core.i18n import tr
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.structure import Constant, Flow, Stock, Structure
from epidesk.engine.parameter import Parameter
from epidesk.gui.building import choices
from epidesk.gui.building.builder import Builder
from epidesk.gui.building.forms import Form
from epidesk.gui.widgets.basics import Choice, button, column, label, row, scrolling
from epidesk.gui.widgets.knob_row import KnobRow
from epidesk.gui.widgets.notice import Notice
from epidesk.study.building import variables

_MOST_LACKS, _MOST_SLIDERS = 3, 30


def _entries(structure: Structure) -> list[tuple[str, str]]:
    groups = (
        (tr("Box"), structure.stocks),
        (tr("Arrow"), structure.flows),
        (tr("Auxiliary"), structure.auxiliaries),
        (tr("Parameter"), structure.parameters),
        (tr("Table"), structure.lookups),
    )
    listed = ((each.key, f"{group}: {each.title}") for group, members in groups for each in members)
    return [("", tr("The whole model")), *listed]


class ModelPanel(QWidget):
    def __init__(self, builder: Builder) -> None:
        super().__init__()
        self._builder = builder
        self._entries: list[tuple[str, str]] = []
        self._shape: object = None
        self.form: Form | None = None
        self.rows: list[KnobRow] = []
        self.chooser = Choice()
        self.chooser.setAccessibleName(tr("Part of the model"))
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.chooser.setMaxVisibleItems(24)
        self.chooser.activated.connect(lambda at: builder.select(self._entries[at][0]))
        add = self._add = button(tr("Add"), lambda: choices.pop_up(add, add.rect().bottomLeft(), self._offer), "add")
        self._lacks = [Notice() for _ in range(_MOST_LACKS)]
        self._said: list[tuple[str, str]] = []
        self._form_place, self._slider_place = column(), column(spacing=8)
        self._heading = label(tr("Sliders"), "section")
        top = row(self.chooser, add, margin=8)
        top.setStretch(0, 1)
        page = column(self._form_place, *self._lacks, self._heading, self._slider_place, None)
        page.setContentsMargins(12, 0, 12, 12)
        self.setLayout(column(top, scrolling(page), spacing=0))
        builder.changed.connect(self._refresh)
        builder.name_wanted.connect(self._ask_name)
        builder.formula_wanted.connect(self._ask_formula)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _offer(self, menu: QMenu) -> None:
        menu.addAction(tr("Box"), self._builder.add_box)
        menu.addAction(tr("Parameter"), self._builder.add_parameter)
        menu.addAction(tr("Auxiliary"), self._builder.add_auxiliary)
        menu.addAction(tr("Table"), self._builder.add_table)

    def _ask_name(self) -> None:
        """Boxes and arrows are named on the diagram itself."""
        if self.form and not isinstance(self._builder.selected, Stock | Flow):
            self.form.name_box.setFocus()
            self.form.name_box.selectAll()

    def _ask_formula(self) -> None:
        if self.form and self.form.formula:
            self.form.formula.setFocus()
            self.form.formula.selectAll()

    def _refresh(self) -> None:
        builder = self._builder
        if not self.isVisible():
            return
        if not (builder.document.in_gesture and self.form):  # a slider moves no field, and nothing may move under it
            self._show_chooser()
            self._show_form()
            self._show_lacks()
            self._show_sliders()
            self._order_tab_stops()
        for each in self.rows:
            each.refresh()

    def _order_tab_stops(self) -> None:
        """Qt would put whatever is made later at the end of the whole window's round."""
        parts = [each for each in (self.form, *self._lacks, *self.rows) if each]
        found: list[QWidget] = []
        for part in parts:
            found += part.findChildren(QWidget)
        inner = (each for each in found if each.window() is self.window())
        stops = [each for each in inner if each.focusPolicy() & Qt.FocusPolicy.TabFocus and not each.focusProxy()]
        for before, after in pairwise((self._add, *stops)):
            QWidget.setTabOrder(before, after)

    def _show_chooser(self) -> None:
        selected = self._builder.selected
        if (entries := _entries(self._builder.structure)) != self._entries:
            self._entries = entries
            self.chooser.clear()
            self.chooser.addItems([text for _, text in entries])
        self.chooser.setCurrentIndex([name for name, _ in entries].index(selected.key if selected else ""))

    def _show_form(self) -> None:
        if (shape := Form.shape(self._builder)) != self._shape or self.form is None:
            old, self.form, self._shape = self.form, Form(self._builder), shape
            self._form_place.addWidget(self.form)
            self.form.show()
            if old:
                old.hide()
                old.deleteLater()
        self.form.refresh()

    def _show_lacks(self) -> None:
        """The selected variable's own is under its formula."""
        builder, structure = self._builder, self._builder.structure
        lacks = [(key(each.name), each.message) for each in builder.problems()]
        own = builder.selected.key if builder.selected and self.form and self.form.formula else None
        lacks = [each for each in lacks if each[0] != own]
        unread = tr("The formula typed for “{name}” could not be read.")
        lacks += [
            (each.key, unread.format(name=each.title))
            for each in structure
            if each.key in builder.unread.keys() - {own}
        ]
        alone = tr("No arrow reaches “{name}” or leaves it yet.")
        if structure.flows:  # before the first arrow, the diagram's own hint is enough
            lone = (box for box in structure.stocks if not any(structure.ends(box)))
            lacks += [("" if box.key == own else box.key, alone.format(name=box.title)) for box in lone]
        if lacks != self._said:
            self._said = lacks
            for notice, (name, message) in zip(self._lacks, [*lacks, *[("", "")] * _MOST_LACKS], strict=False):
                notice.say(message, [(tr("Show"), partial(builder.select, name))] if name else [])

    def _parameters(self) -> list[Parameter]:
        """Those that the selection uses, with its arrows if it is a box. With no selection, all."""
        structure, selected = self._builder.structure, self._builder.selected
        inflows, outflows = structure.ends(selected) if isinstance(selected, Stock) else ([], [])
        used = [selected, *variables.needed_by(structure, [selected, *inflows, *outflows])] if selected else structure
        declared = self._builder.document.study.model.parameters
        return [declared[each.key] for each in used if isinstance(each, Constant) and each.key in declared][
            :_MOST_SLIDERS
        ]

    def _show_sliders(self) -> None:
        if (wanted := self._parameters()) != [each.parameter for each in self.rows]:
            old, self.rows = self.rows, [KnobRow(self._builder.document, each) for each in wanted]
            for each in old:
                each.hide()
                each.deleteLater()
            for each in self.rows:
                self._slider_place.addWidget(each)
                each.show()
        self._heading.setVisible(bool(wanted))
