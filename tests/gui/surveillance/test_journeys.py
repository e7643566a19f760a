"""From a dropped file to its bulletin, and from next week's file to the next, counting the clicks."""

import pytest
from pptx import Presentation
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QLineEdit, QPushButton

from tests.gui import user
from tests.surveillance.invented import dengue_file, dengue_rows


class Analyst:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.clicks = qtbot, window, 0

    def click(self, button):
        assert button.isEnabled()
        QTest.mouseClick(button, user.LEFT)
        user.settle(self.qtbot, self.window)
        self.clicks += 1

    def drop(self, path):
        """And accept what is offered. The drop counts as a click."""
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path)])
        how = Qt.DropAction.CopyAction, data, user.LEFT, Qt.KeyboardModifier.NoModifier
        QApplication.sendEvent(self.window, QDragEnterEvent(QPoint(600, 400), *how))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(600, 400), *how))
        self.qtbot.waitUntil(lambda: bool(QApplication.activeModalWidget()))
        dialog = QApplication.activeModalWidget()
        user.settle(self.qtbot, self.window)
        self.clicks += 1
        self.click(next(each for each in dialog.findChildren(QPushButton) if each.isDefault()))
        self.qtbot.waitUntil(lambda: not self.window.document.stale)

    def export(self, button, path):
        self.click(user.find(self.window, button))
        dialog = QApplication.activeModalWidget()
        name = dialog.findChild(QLineEdit, "fileNameEdit")
        self.offered_name = name.text()
        name.setText(str(path))
        self.click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Save))
        return path

    def cover(self, path):
        return Presentation(self.export("Boletim em slides…", path)).slides[0].placeholders[1].text


@pytest.fixture
def analyst(qtbot, portuguese, window):
    return Analyst(qtbot, window)


def test_four_clicks_to_a_bulletin_and_four_to_next_weeks(analyst, tmp_path):
    for start, week in (("2019-03-03", "SE 10/2019"), ("2019-03-10", "SE 11/2019")):
        (row,) = (each for each in dengue_rows() if each["week_start"] == start)
        total = f"{sum(map(int, list(row.values())[1:])):,}".replace(",", ".")
        analyst.clicks = 0
        analyst.drop(dengue_file(tmp_path / f"dengue {start}.csv", start, "2018"))
        cover = analyst.cover(tmp_path / f"{start}.pptx")
        assert week in cover and f"Casos na semana: {total}." in cover and analyst.clicks == 4
        assert analyst.offered_name == f"Dengue — Brasil - {week.replace('/', '-')}.pptx"
    assert analyst.window.document.undo_stack.count() == 1
    assert analyst.export("Boletim em PDF…", tmp_path / "boletim.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("infodengue_sao_paulo_2024-05.csv", "São Paulo/SP, SE 21/2024"),
        ("infogripe_states_2026-02.csv", "Brasil, SE 07/2026"),
        ("tabnet_dengue_brasil_weeks_2025.csv", "Brasil, SE 53/2025"),
        ("sinan_dengue_recife_2024.csv", "Recife/PE, SE "),
    ],
)
def test_a_real_file_reaches_a_bulletin_that_warns_of_its_last_week(analyst, samples, tmp_path, name, words):
    analyst.drop(samples / "surveillance" / name)
    cover = analyst.cover(tmp_path / "boletim.pptx")
    assert cover.startswith(words) and "incompleta" in cover and analyst.clicks == 4
