from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from epidesk.files.workbook import open_workbook, save_workbook
from epidesk.study.step import Step
from tests.gui import user


@pytest.fixture
def panel(window):
    user.click_tab(window.editors.tabBar(), "Story")
    return window.editors.currentWidget().content


def choose(panel, index):
    place = panel.views.visualItemRect(panel.views.item(index)).center()
    QTest.mouseClick(panel.views.viewport(), user.LEFT, pos=place)


def test_a_new_view_holds_what_the_window_shows_and_a_click_brings_it_back(window, panel):
    results, zoom = window.results, (737800.0, 737900.0)
    choose(panel, 2)
    user.click_tab(results.tab_bar, "Infected")
    user.click(results, "Log scale")
    results.plot.set_ranges(zoom)
    user.click(panel, "Add view")
    QTest.keyClicks(QApplication.focusWidget(), "<b>A & B")
    expected = Step("infected", ("Base case", "2. No vaccines"), "2. No vaccines", zoom, None, True, False, "<b>A & B")
    assert window.document.study.story[3] == expected
    assert panel.views.currentItem().text() == "4. <b>A & B"
    choose(panel, 0)
    assert (results.chart, results.plot.x_range, results.log.isChecked()) == ("deaths", None, False)
    choose(panel, 3)
    assert (results.chart, results.plot.x_range, results.log.isChecked()) == ("infected", zoom, True)
    assert [curve.label for curve in results.plot.figure.curves] == list(expected.scenarios)


def test_a_story_made_in_the_window_comes_back_from_the_workbook(window, panel, tmp_path):
    window.results.plot.set_ranges((737800.25, 737900.5))
    user.click(panel, "Add view")
    user.type_into(panel.caption, "=1+1 <b>&")
    panel.notes.setPlainText("Ação\n{x}")
    save_workbook(window.document.study, tmp_path / "story.xlsx", results=False)
    opened = open_workbook(tmp_path / "story.xlsx").study
    assert opened.story == window.document.study.story and opened.pinned == window.document.study.pinned
    assert (opened.story[1].caption, opened.story[1].notes) == ("=1+1 <b>&", "Ação\n{x}")


def test_updating_keeps_the_words(window, panel):
    old = window.document.study.story[0]
    user.click_tab(window.results.tab_bar, "Results")
    user.click(panel, "Update view")
    new = window.document.study.story[0]
    assert (new.chart, new.caption, new.notes, len(new.scenarios)) == ("tables", old.caption, old.notes, 5)


def test_typing_notes_is_saved_at_once_and_undone_in_one_step(window, panel):
    old = window.document.study.story[0].notes
    user.type_into(panel.notes, "Speak slowly")
    assert window.document.study.story[0].notes == "Speak slowly\n"
    panel.views.setFocus()
    user.shortcut(window, Qt.Key.Key_Z)
    assert panel.notes.toPlainText() == window.document.study.story[0].notes == old


def test_a_slow_view_is_worked_out_while_the_caption_still_has_the_keyboard(qtbot, window, panel):
    panel.caption.setFocus()
    QTest.keyClicks(panel.caption, "Hm")
    window.results.show_chart("tornado")
    qtbot.waitUntil(lambda: bool(window.results.plot.figure.bars), timeout=30_000)
    assert panel.caption.hasFocus()


def test_views_are_reordered_and_deleted(window, panel):
    first, second, *rest = window.document.study.story
    user.click(panel, "Move the view down")
    assert window.document.study.story == (second, first, *rest) and panel.caption.text() == first.caption
    user.click(panel, "Remove the view")
    assert window.document.study.story == (second, *rest) and panel.caption.text() == rest[0].caption


def test_a_study_without_a_story_lists_an_automatic_one(window, panel):
    window.document.load(replace(window.document.study, story=()))
    assert panel.views.item(0).text() == "1. Daily deaths, 7-day mean"
    assert not window.document.modified


def test_an_analysis_becomes_a_step_and_is_presented(qtbot, window, panel):
    window.results.show_chart("tornado")
    user.settle(qtbot, window)
    bars = window.results.plot.figure.bars
    user.click(panel, "Add view")
    assert window.document.study.story[1].chart == "tornado" and not window.results.refusal.text
    user.click(panel, "Present from this view")
    user.settle(qtbot, window)
    assert bars and window.presenter.show.stage.board.chart.figure.bars == bars


def test_the_menu_unpins_a_slider(window, panel):
    menu = user.find(panel, "Pinned sliders", QPushButton).menu()
    menu.popup(window.pos())
    (action,) = (each for each in menu.actions() if each.text() == "Behaviour" and each.isChecked())
    QTest.mouseClick(menu, user.LEFT, pos=menu.actionGeometry(action).center())
    assert window.document.study.pinned == ("vaccination_pace",)


def test_presenting_starts_from_the_chosen_view_and_the_list_steers_it(window, panel):
    story = window.document.study.story
    choose(panel, 2)
    user.click(panel, "Present from this view")
    stage = window.presenter.show.stage
    assert stage.board.caption.text() == story[2].caption
    choose(panel, 4)
    assert (stage.board.caption.text(), panel.notes.toPlainText()) == (story[4].caption, story[4].notes)
