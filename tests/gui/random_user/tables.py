"""The sheets: days, lists of vaccines or regions, and ages."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from epidesk.gui.editors.sheet import Sheet
from tests.gui import user
from tests.gui.random_user import controls
from tests.gui.random_user.actions import action
from tests.gui.random_user.controls import ARROWS, NAMES, NUMBERS, SHIFT, Key
from tests.gui.random_user.seat import Seat


def _has_sheets(self):
    return self.study.model.inputs or self.study.model.observed


def _has_ages(self):
    return "ages" in self.window.editors.keys


class Tables(Seat):
    def _sheet(self):
        return self.find_in_editors(lambda tab: controls.usable(tab, Sheet), 1)

    def _select(self, sheet, rows=1):
        sheet.setFocus()
        self.settle()
        sheet.setCurrentIndex(cell := self.any_cell(sheet))
        self.note(f"  {rows} from cell {cell.row()}, {cell.column()} of {sheet.accessibleName()}")
        for _ in range(rows - 1):
            QTest.keyClick(sheet, Key.Key_Down, SHIFT)

    def _paste(self, sheet):
        chance, width = self.chance, self.chance.randint(1, 2)
        cells = self.pick((("0", "1", "0,5"), (*NUMBERS, "", "abc", "=1+1")))
        block = [chance.choices(cells, k=width) for _ in range(chance.randint(1, 3))]
        self._select(sheet, len(block))
        if chance.random() < 0.25:  # with their rows' names
            rows = chance.choices(range(sheet.model().rowCount()), k=len(block))
            names = (
                sheet.model().headerData(row, Qt.Orientation.Vertical, Qt.ItemDataRole.DisplayRole) for row in rows
            )
            block = [[name or self.pick(NAMES), *line] for name, line in zip(names, block, strict=True)]
        self.note(f"  pasted: {block}")
        QApplication.clipboard().setText("\r\n".join(map("\t".join, block)))
        QTest.keyClick(sheet, Key.Key_V, user.CONTROL)

    def _type(self, sheet, texts=NUMBERS * 2 + NAMES):
        self._select(sheet)
        QTest.keyClick(sheet, self.pick((Key.Key_F2, Key.Key_1, Key.Key_1, Key.Key_Space)))
        for box in controls.usable(sheet, QLineEdit):
            controls.use(self, box, texts)

    def _fill(self, sheet):
        self._select(sheet, self.chance.randint(1, 4))
        if keys := self.pick(("Ctrl+D", "Ctrl+R", "Del", "")):
            self.note(f"  keys: {keys}")
            QTest.keySequence(sheet, keys)
        else:
            controls.right_click(sheet.viewport(), sheet.visualRect(sheet.currentIndex()).center())

    def edit_cells(self, sheet):
        self.pick((self._paste, self._type, self._fill))(sheet)

    @action(_has_sheets)
    def paste_cells(self):
        self._paste(self._sheet())

    @action(_has_sheets)
    def type_in_a_cell(self):
        self._type(self._sheet())

    @action(_has_sheets)
    def fill_ramp_or_clear_cells(self):
        self._fill(self._sheet())

    @action(_has_sheets, weight=0.5)
    def jump_and_copy_cells(self):
        self._select(sheet := self._sheet())
        QTest.keyClick(sheet, self.pick(ARROWS), self.pick((user.CONTROL, user.CONTROL | SHIFT)))
        QApplication.clipboard().clear()
        QTest.keyClick(sheet, Key.Key_C, user.CONTROL)
        return bool(QApplication.clipboard().text().strip())

    @action(lambda self: self.study.model.item_list, weight=2)
    def edit_the_vaccines_or_regions(self):
        page = self.go_to(self.study.model.item_list.tab.name.lower(), -1)
        sheet = self.pick(self.visible(Sheet))
        if self.chance.random() < 0.6:
            self.edit_cells(sheet)
        else:
            self._select(sheet)
            self.press(page, "Add", "Remove")
            for box in controls.usable(sheet, QLineEdit):
                controls.use(self, box, NAMES)

    @action(_has_ages, weight=3)
    def edit_a_table_by_age(self):
        self.go_to("ages", self.chance.randrange(4))
        self.edit_cells(self.pick(self.visible(Sheet)))

    @action(_has_ages, weight=3)
    def use_a_page_by_age(self):
        controls.use_one(self, self.go_to("ages", self.chance.randrange(4)).stack)

    @action(_has_ages, weight=1.5)
    def drag_an_age_into_order(self):
        self.go_to("ages", 0)
        header = self.pick(self.visible(Sheet)).verticalHeader()
        rows = self.chance.sample(range(header.count()), 2)
        start, end = (QPoint(12, header.sectionViewportPosition(row) + header.sectionSize(row) // 2) for row in rows)
        user.drag(header.viewport(), start, (start + end) / 2, end + (end - start) * 0.2)
