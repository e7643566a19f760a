"""Drawing a model, and fitting one to counts."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from epidesk.gui.editors.sheet import Sheet
from epidesk.gui.state.offers import Feature
from tests.gui import user
from tests.gui.random_user import controls
from tests.gui.random_user.actions import action, having
from tests.gui.random_user.controls import ARROWS, NAMES, NUMBERS, PLAIN, SHIFT, Key
from tests.gui.random_user.tables import Tables
from tests.study.fitting.classics import EBOLA, EYAM, SCHOOL, ZIKA

FORMULAS = "{0} / 7", "0.1 * {0}", "{0} * {1} / 1000", "MIN({0}, 5)", "{0} - {1}", "{0} * pace", "{0}^2", "1/0", "({0}"
_own, _fits = having(Feature.OWN_MODEL), having(Feature.FIT)


def _counted(self):
    return _fits(self) and self.study.fitting


class Modelling(Tables):
    def _canvas(self):
        (canvas := self.go_to("model").workbench.canvas).setFocus()
        self.settle()
        return canvas

    def _place(self, canvas, *, boxes_only=False):
        places = [each.center().toPoint() for each in canvas.places().values()]
        return self.pick([self.anywhere(canvas), *(places[: len(canvas.drawing.boxes)] if boxes_only else places)])

    def _select_a_part(self, **which):
        canvas = self._canvas()
        QTest.mouseClick(canvas, user.LEFT, pos=self._place(canvas, **which))
        self.settle()
        return canvas

    def _name_it(self):
        self.settle()
        if isinstance(box := self.window.focusWidget(), QLineEdit):
            self.note(f"  named: {(name := self.pick((*NAMES, 'pace', 'Ward', 'TIME')))!r}")
            controls.type_text(box, name, self.pick((Key.Key_Return,) * 4 + (Key.Key_Escape,)))

    @action(weight=0.2, replaces=True)
    def start_a_blank_model(self):
        self.command("new_model")
        for name in ("S", "I"):
            self.press(self.window.editors.page.workbench, "Box")
            controls.type_text(QApplication.focusWidget(), name)

    @action(lambda self: Feature.EQUATIONS in self.window.offers and not _own(self), weight=0.8, replaces=True)
    def edit_a_copy_of_the_model(self):
        self.command("edit_model")

    @action(_own, weight=1.5)
    def drag_in_the_diagram(self):
        canvas = self._canvas()
        start, end = (self._place(canvas, boxes_only=True) for _ in range(2))
        user.drag(canvas, start, (start + end) / 2, end)

    @action(_own)
    def draw_an_arrow_from_a_handle(self):
        canvas = self._select_a_part(boxes_only=True)
        start = self.pick(canvas.handles().values()).toPoint()
        controls.hover(canvas, start)
        end = self.pick((start, self._place(canvas, boxes_only=True)))
        user.drag(canvas, start, (start + end) / 2, end)

    @action(_own, weight=0.7)
    def double_click_in_the_diagram(self):
        canvas = self._canvas()
        QTest.mouseDClick(canvas, user.LEFT, pos=self._place(canvas))
        self._name_it()

    @action(_own, weight=0.7)
    def right_click_in_the_diagram(self):
        canvas = self._canvas()
        controls.right_click(canvas, self._place(canvas))
        self._name_it()

    @action(_own, weight=1.5)
    def press_a_key_in_the_diagram(self):
        canvas = self._select_a_part()
        key = self.pick((*ARROWS, Key.Key_Delete, Key.Key_Escape, Key.Key_F2, Key.Key_Insert, *"+>="))
        self.note(f"  key: {key}")
        QTest.keyClick(canvas, key, self.pick((PLAIN, SHIFT)) if key in ARROWS else PLAIN)
        self._name_it()

    @action(_own, weight=0.7)
    def add_a_part(self):
        self.press(self.go_to("model"), "Add")
        self._name_it()

    @action(_own, weight=1.5)
    def write_a_formula(self):
        self._select_a_part()
        box = self.pick(filter(None, [self.window.editors.page.panel.form.formula]))
        names = self.chance.choices([each.name.replace(" ", "_") for each in self.study.definition] or ["x"], k=2)
        if self.chance.random() < 0.7:
            controls.use(self, box, [each.format(*names) for each in FORMULAS])
            self.settle()
            for offer in controls.buttons(self.window.editors, "Create parameter")[: self.chance.randrange(2)]:
                controls.press(self, offer)
        else:  # to be completed, or given up
            controls.type_text(box, f"0.01 * {names[0][:2]}", self.pick((Key.Key_Tab, Key.Key_Escape)))
            QTest.keyClick(box, self.pick((Key.Key_Return, Key.Key_Escape)))

    @action(_own, weight=2)
    def edit_a_parts_fields(self):
        panel = self.go_to("model").panel
        controls.use(self, panel.chooser)
        self.settle()
        controls.use_one(self, panel.form)

    @action(_own, weight=0.7)
    def edit_a_tables_points(self):
        builder = self.go_to("model").builder
        if not self.study.definition.lookups:
            builder.add_table()
        builder.select(self.pick(self.study.definition.lookups).key)
        self.settle()
        before = self.study
        self.edit_cells(self.pick(self.visible(Sheet)))
        self.settle()
        return self.study != before

    @action(_own, weight=1.5)
    def use_the_model_editor(self):
        tab = self.go_to("model")
        controls.use_one(self, *self.pick(([tab], [tab.workbench])), texts=NUMBERS + NAMES)

    @action(_fits, weight=0.6)
    def give_counts_to_fit(self):
        tab, source, way = self.go_to("fit"), self.pick((SCHOOL, SCHOOL, EYAM, EBOLA, ZIKA)), self.chance.randrange(4)
        self.note(f"  counts: {source.name}")
        self.files_to_choose = [source]
        QApplication.clipboard().setText(source.read_text(encoding="utf-8").replace(",", "\t"))
        if way == 0:
            controls.drop(self.window, source)
        elif way == 1:
            QTest.keyClick(tab, Key.Key_V, user.CONTROL)
        else:
            self.press(tab, "Paste counts", "Import counts…")

    @action(_counted, weight=2)
    def change_the_recipe(self):
        controls.use_one(self, self.go_to("fit")._settings)

    @action(_counted)
    def fit(self):
        if self.study.fitting.fit:  # or it would find the same again
            self.change_the_recipe()
            self.settle()
        before = self.study
        self.press(self.go_to("fit"), "Fit the model")
        self.settle()
        return self.study != before

    @action(_counted, weight=0.5)
    def cancel_a_fit(self):
        tab, before = self.go_to("fit"), self.study
        for name in ("Fit the model", "Cancel"):
            self.press(tab, name)
        self.settle()
        assert self.study == before
        return True

    @action(_counted, weight=0.35)
    def remove_the_counts(self):
        self.press(self.go_to("fit"), "Remove the counts")
