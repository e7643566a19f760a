"""F1, links and searching."""

from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from epidesk.core.paths import MANUAL
from epidesk.gui.importing.dialog import ImportDialog
from epidesk.gui.manual.viewer import Manual
from tests.gui import user


def press_f1(qtbot, window):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    user.shortcut(window, Qt.Key.Key_F1, Qt.KeyboardModifier.NoModifier)
    (manual,) = (each for each in window.findChildren(Manual) if each.isVisible())
    return manual


def page(manual):
    return manual.browser.path.relative_to(MANUAL).as_posix()


def test_f1_opens_the_page_for_what_is_on_the_screen(portuguese, window, qtbot):
    for example, tab, chart, expected in (
        ("sir-brasil", "", "", "models/sir-brasil.md"),
        ("sir-brasil", "", "icu", "hospital.md"),
        ("sir-brasil", "Análise", "", "analysis.md"),
        ("sir-brasil", "Roteiro", "", "presenting.md"),
        ("measles", "Modelo", "", "editor.md"),
        ("measles", "Ajuste", "", "fitting.md"),
        ("belem", "", "", "models/belem.md"),
        ("dengue-2019", "Parâmetros", "", "surveillance.md"),
    ):
        window.open_example(example)
        window.results.show_chart(chart)
        if tab:
            user.click_tab(window.editors.tabBar(), tab)
        assert page(press_f1(qtbot, window)) == f"pt/{expected}"


def test_f1_works_over_the_import_dialog(window, qtbot):
    window.import_data([Path(__file__).parents[2] / "fixtures" / "tables" / "who.csv"])
    user.settle(qtbot, window)
    dialog = window.findChild(ImportDialog)
    manual = press_f1(qtbot, dialog)
    assert (page(manual), manual.parent()) == ("data.md", dialog)


def test_a_link_leads_to_its_heading_and_back(portuguese, window, qtbot):
    user.click_tab(window.editors.tabBar(), "Roteiro")
    manual = press_f1(qtbot, window)
    browser = manual.browser
    link = browser.document().find("boletim")
    link.setPosition(link.selectionStart() + 2)
    browser.setTextCursor(link)
    place = browser.verticalScrollBar().value()
    QTest.mouseClick(browser.viewport(), user.LEFT, pos=browser.cursorRect().center())
    assert (page(manual), manual.list.currentItem().text()) == ("pt/surveillance.md", "Vigilância")
    assert browser.cursorForPosition(QPoint(30, 8)).block().text() == "O boletim"
    user.click(manual, "Voltar")
    assert (page(manual), browser.verticalScrollBar().value()) == ("pt/presenting.md", place)


def test_search_covers_every_page_and_ignores_accents(portuguese, window, qtbot):
    manual = press_f1(qtbot, window)
    user.type_into(manual.search, "DESMOBILIZACAO quartil")
    assert manual.list.currentItem().text() == "Previsões, estágios e Rt › O diagrama de controle e os estágios"
    assert "Desmobilização" in [each.cursor.selectedText() for each in manual.browser.extraSelections()]
    for nothing in ("zzzz", "("):
        user.type_into(manual.search, nothing)
        assert (manual.list.count(), page(manual), manual.isVisible()) == (0, "pt/forecast.md", True)
    user.type_into(manual.search, "sir-brasil")
    assert "SIR-Brasil" in [each.cursor.selectedText() for each in manual.browser.extraSelections()]
