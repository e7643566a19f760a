"""The fields of whatever is selected: a box, an arrow, an auxiliary, a parameter, or the model as a whole."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from epidesk.core.i18n import N_, PORTUGUESE, language, tr
from epidesk.core.units import Unit
from epidesk.engine.flows.formulas.functions import FUNCTIONS
from epidesk.engine.flows.formulas.names import key, words_in, written
from epidesk.engine.flows.formulas.parser import is_readable
from epidesk.engine.flows.formulas.tree import FormulaError
from epidesk.engine.flows.problems import MOST_STEPS
from epidesk.engine.flows.structure import Auxiliary, Constant, Flow, Lookup, Method, Stock, Structure
from epidesk.engine.flows.times import in_days
from epidesk.engine.parameter import Parameter
from epidesk.gui.building import choices
from epidesk.gui.building.builder import Builder
from epidesk.gui.building.formula_box import FormulaBox
from epidesk.gui.building.points import PointSheet
from epidesk.gui.widgets.basics import Choice, Part, button, column, label, row, tip
from epidesk.gui.widgets.notice import Notice
from epidesk.gui.widgets.value_box import TextBox, ValueBox
from epidesk.study.building import arrows, studies, variables

_UNITS = {Unit.NUMBER: N_("Number"), Unit.SHARE: N_("Percentage"), Unit.DAYS: N_("Days"), Unit.PEOPLE: N_("People")}


class Form(QWidget):
    """It serves any variable of its `shape`, so that a rename or an undo leaves the keyboard where it is."""

    def __init__(self, builder: Builder) -> None:
        super().__init__()
        self._builder, self._variable = builder, builder.selected
        self._updates: list[Callable[[], object]] = []
        self.name_box = TextBox()
        self.name_box.setAccessibleName(tr("Name"))
        self.name_box.editingFinished.connect(self._named)
        self.formula: FormulaBox | None = None
        self._message = Notice()
        self.setLayout(column(row(label(tr("Name")), self.name_box), *self._fields(), *self._points()))

    @staticmethod
    def shape(builder: Builder) -> object:
        variable, clock = builder.selected, builder.structure.clock
        if isinstance(variable, Constant):
            return variable.unit, variable.minimum, variable.maximum
        if variable:
            return type(variable), hasattr(variable, "curve") and variable.curve is not None
        return replace(clock, stop=0, step=in_days(clock))

    def _fields(self) -> list[Part]:
        match self._variable:
            case Stock():
                people = self._tick(tr("Counts in the population"), lambda: not getattr(self._variable, "counter", 0))
                people.setToolTip(
                    tip(tr("Clear it for a box such as the dead, who neither meet others nor have children."))
                )
                people.clicked.connect(lambda ticked: self._change(variables.set_counter, not ticked))
                return [*self._formula(tr("At the start")), row(people, self._charted(), None)]
            case Flow():
                heading = tr("How many move each day") if in_days(self._builder.structure.clock) else tr("Formula")
                kind = button(tr("Change the kind"), lambda: self._offer_kinds(kind))
                season = button(tr("Make it seasonal"), partial(self._change, arrows.make_seasonal))
                self._updates.append(lambda: season.setEnabled(is_readable(getattr(self._variable, "formula", ""))))
                return [*self._formula(heading), row(kind, season, None), self._charted()]
            case Auxiliary():
                return [*self._formula(tr("Formula")), self._charted()]
            case Constant():
                return self._parameter_fields(self._variable)
            case Lookup():
                use = label(role="muted", wrap=True)
                hint = tr("A formula reads it like this: {example}")
                self._updates.append(lambda: use.setText(hint.format(example=self._example_of_use())))
                return [use]
        return self._clock_fields()

    def _example_of_use(self) -> str:
        return self._builder.structure.shown(f"{written(self._variable.name)}(TIME)") if self._variable else ""

    def _points(self) -> list[Part]:
        if getattr(self._variable, "curve", None) is None:
            return []
        sheet = PointSheet(self._builder, self)
        self._updates.append(sheet.refresh)
        return [row(label(tr("Points of the table")), None, *map(sheet.button, ("copy", "paste"))), sheet]

    def _change(self, change: Callable[..., Structure], *arguments: object, **fields: object) -> None:
        if (variable := self._variable) and variable.key in self._builder.structure.by_key:
            self._builder.change(variable, lambda structure: change(structure, variable.key, *arguments, **fields))

    def _named(self) -> None:
        if self.name_box.isModified():
            self.name_box.setModified(False)
            if self._variable is None:
                self._builder.set_title(self.name_box.text())
            else:
                self._builder.rename(self._variable, self.name_box.text())
            self._builder.changed.emit()

    def _tick(self, text: str, ticked: Callable[[], bool]) -> QCheckBox:
        box = QCheckBox(text)
        self._updates.append(lambda: box.setChecked(ticked()))
        return box

    def _charted(self) -> QCheckBox:
        box = self._tick(tr("Own chart"), lambda: bool(self._variable and self._variable.charted))
        box.clicked.connect(lambda ticked: self._change(variables.change, charted=ticked))
        return box

    def _offer_kinds(self, under: QWidget) -> None:
        if isinstance(self._variable, Flow):
            choices.pop_up(under, under.rect().bottomLeft(), partial(choices.other_kind, self._builder, self._variable))

    def _formula(self, heading: str) -> list[Part]:
        self.formula = FormulaBox(heading)
        self.formula.entered.connect(self._enter_formula)
        self.formula.abandoned.connect(self._abandon_formula)
        self._updates.append(self._show_formula)
        return [label(heading), self.formula, self._message]

    def _enter_formula(self, typed: str) -> None:
        if self._variable and self._variable.key in self._builder.structure.by_key:
            self._builder.set_formula(self._variable, typed)

    def _abandon_formula(self) -> None:
        self._builder.unread.pop(self._variable.key if self._variable else "", None)
        self.refresh()

    def _show_formula(self) -> None:
        builder, variable, structure = self._builder, self._variable, self._builder.structure
        if not (self.formula and isinstance(variable, Stock | Flow | Auxiliary)):
            return
        portuguese = language() == PORTUGUESE
        functions = (
            f"{(portuguese and each.portuguese) or name}{'(' * bool(each.most)}" for name, each in FUNCTIONS.items()
        )
        self.formula.words = [*(written(each.title) for each in structure), *functions]
        if (typed := builder.unread.get(variable.key)) is not None:
            try:
                structure.from_typed(typed)
            except FormulaError as error:
                self.formula.show_formula(typed, [error.span])
                self._message.say(f"{error} {tr('The model keeps its last formula meanwhile.')}")
                return
        unknown, text = variables.unknown_names(structure, variable), structure.shown(variable.formula)
        self.formula.show_formula(text, [span for word, span in words_in(text) if key(word) in map(key, unknown)])
        message = next((each.message for each in builder.problems() if key(each.name) == variable.key), "")
        self._message.say(message, [(tr("Create parameter"), partial(builder.define, name)) for name in unknown[:1]])

    def _number(self, parameter: Parameter, read: Callable[[], float], write: Callable[[float], object]) -> Part:
        box = ValueBox(parameter)
        box.entered.connect(write)
        box.refused.connect(self._builder.document.refused)
        self._updates.append(lambda: box.show_value(read()))
        return row(label(parameter.title), None, box)

    def _declared(self) -> Parameter:
        return self._builder.document.study.model.parameters[self._variable.key if self._variable else ""]

    def _ends(self) -> tuple[float, float]:
        return self._declared().slider or (0.0, 1.0)

    def _set_end(self, end: int, value: float) -> None:
        low, high = (self._ends()[0], value) if end else (value, self._ends()[1])
        if low < high:
            self._change(variables.change, slider=(low, high))
        else:
            self._builder.document.refused.emit(tr("The slider must end above where it starts."))

    def _set_value(self, value: float) -> None:
        name, text = self._declared().name, tr("Change {name}").format(name=self._declared().title)
        self._builder.edit_study(text, lambda study: studies.set_starting_value(study, name, value), None)

    def _parameter_fields(self, constant: Constant) -> list[Part]:
        like = partial(
            Parameter, "", help="", unit=constant.unit, default=0, minimum=constant.minimum, maximum=constant.maximum
        )
        units = Choice()
        units.setAccessibleName(tr("Shown as"))
        units.addItems([tr(text) for text in _UNITS.values()])
        units.setCurrentIndex(list(_UNITS).index(constant.unit) if constant.unit in _UNITS else -1)
        units.activated.connect(lambda at: self._change(variables.change, unit=list(_UNITS)[at]))
        shared = self._tick(tr("The same in every scenario"), lambda: self._declared().shared)
        shared.clicked.connect(lambda ticked: self._change(variables.change, shared=ticked))
        return [
            self._number(like(N_("Starting value")), lambda: self._declared().default, self._set_value),
            self._number(like(N_("Slider from")), lambda: self._ends()[0], partial(self._set_end, 0)),
            self._number(like(N_("Slider to")), lambda: self._ends()[1], partial(self._set_end, 1)),
            row(label(tr("Shown as")), None, units),
            shared,
        ]

    def _clock_fields(self) -> list[Part]:
        builder = self._builder

        def field(name: str, parameter: Parameter) -> Part:
            def write(value: float) -> None:
                self._set_clock(parameter.title, **{name: value})

            return self._number(parameter, lambda: getattr(builder.structure.clock, name), write)

        clock, methods = builder.structure.clock, Choice()
        methods.setAccessibleName(tr("Method"))
        methods.addItems([tr("Automatic"), "Euler", "RK4"])
        methods.setCurrentIndex(list(Method).index(clock.method))
        methods.activated.connect(lambda at: self._set_clock(tr("Method"), method=list(Method)[at]))
        fields = [
            field("stop", Parameter("", N_("Days simulated"), "", Unit.DAYS, 1, 1, MOST_STEPS, whole=True))
            if in_days(clock) and not clock.start
            else field("stop", Parameter("", N_("End of the run"), "", Unit.NUMBER, 1, -1e9, 1e9)),
            row(label(tr("Method")), None, methods),
        ]
        if clock.method is not Method.AUTOMATIC or clock.step != 1 or not in_days(clock):
            fields.append(field("step", Parameter("", N_("Time step"), "", Unit.NUMBER, 1, 1e-9, 1e9)))
        return fields

    def _set_clock(self, title: str, **fields: Any) -> None:
        text = tr("Change {name}").format(name=title)
        self._builder.edit(text, lambda old: replace(old, clock=replace(old.clock, **fields)))

    def refresh(self) -> None:
        variable, self._variable = self._variable, self._builder.selected
        if not self.name_box.isModified() or variable != self._variable:
            self.name_box.setText(self._variable.title if self._variable else self._builder.document.study.title)
        for update in self._updates:
            update()
