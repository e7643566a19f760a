"""Data files, and the surveillance of regions."""

from functools import cache

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QTabWidget

from epidesk.gui.state.offers import Feature
from tests.gui import user
from tests.gui.random_user import controls
from tests.gui.random_user.actions import action, having
from tests.gui.random_user.filing import FIXTURES
from tests.gui.random_user.seat import Seat
from tests.surveillance.invented import dengue_file

_watching = having(Feature.REGIONS)


@cache
def _tables():
    return sorted(path for path in (FIXTURES / "tables").rglob("*") if path.is_file())


class Importing(Seat):
    def _table(self):
        self.note(f"  file: {(path := self.pick(_tables())).name}")
        return path

    @action(weight=0.4, replaces=True)
    def import_data(self):
        self.files_to_choose = [self._table() for _ in range(self.pick((1, 1, 1, 2)))]
        if self.chance.random() < 0.5:
            self.command("import")
        else:
            controls.drop(self.window, *self.files_to_choose)

    @action(weight=0.3, replaces=True)
    def import_copied_cells(self):
        path = self._table()
        QApplication.clipboard().setText(path.read_text(encoding="latin-1") if path.suffix == ".csv" else "")
        self.command("paste_data")

    @action(lambda self: self.study.model.observed, weight=0.3)
    def add_data_to_the_open_study(self):
        self.files_to_choose = [FIXTURES / "tables" / self.pick(("who.csv", "owid.csv", "google.csv", "sipni.csv"))]
        self.begin("import")
        self.wait()
        self.press(QApplication.activeModalWidget(), "Add to the open study")

    @action(weight=0.25)
    def correct_an_import(self):
        """Its effect is on what the dialog has read."""
        self.files_to_choose = [self._table()]
        self.begin("import")
        self.wait()
        dialog = QApplication.activeModalWidget()
        read, self.files_to_choose = list(dialog.entries), [self._table()]
        dialog.findChild(QTabWidget).setCurrentIndex(self.pick((0, 1, 1)))
        for way in self.chance.choices(range(6), k=4):
            self.wait()
            if QApplication.activeModalWidget() is not dialog:
                break
            if not way:
                controls.drop(dialog, *self.files_to_choose)
            elif way < 3 and (lists := controls.usable(dialog, QComboBox)):
                controls.use(self, self.pick(lists))
            else:
                controls.use_one(self, dialog)
        self.wait()
        if QApplication.activeModalWidget() is not dialog:
            return False
        corrected = dialog.entries != read
        if self.chance.random() < 0.7:
            dialog.reject()
        return corrected

    @action(_watching, weight=2)
    def search_for_a_region(self):
        text = self.pick(("sp", "rio", "para", "bra", "Goiás", "mg", "campinas", "=1+1", " "))
        controls.type_text(self.window.regions.content.region, text)

    @action(_watching, weight=2)
    def choose_the_region_series_or_level(self):
        controls.use(self, self.pick(controls.usable(self.window.regions, QComboBox)))

    @action(_watching, weight=3)
    def click_the_map(self):
        self.results.show_chart("map")
        self.settle()
        sheet = self.pick(each for each in [self.results.drawing.sheet] if each.isVisible())
        QTest.mouseClick(sheet, user.LEFT, pos=(self.anywhere(sheet) + sheet.rect().center()) / 2)

    @action(_watching, weight=1.5)
    def update_from_a_newer_file(self):
        last = self.pick(("2019-03-17", "2019-03-24", "2019-02-03"))
        newer = dengue_file(self.new_path(".csv"), last, "2019", {("MG", "2019-01-20"): self.chance.randrange(9000)})
        self.files_to_choose = [newer if self.chance.random() < 0.7 else self._table()]
        self.command("update", "update", "import")

    @action(_watching, weight=1.6, replaces=True)
    def take_the_region_to_a_what_if(self):
        self.command("what_if")

    @action(_watching, weight=2.5, replaces=True)
    def fit_a_model_to_the_region(self):
        self.command("fit_region")
