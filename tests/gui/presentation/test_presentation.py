from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from epidesk.gui.presentation.displays import rescue
from epidesk.study import edit
from epidesk.study.examples import EXAMPLES, load_example
from epidesk.study.knobs import knob_value
from epidesk.study.running import forget
from epidesk.study.step import TABLES, Step
from epidesk.views.catalogue import views_of
from epidesk.views.story import story_of
from tests.gui import user

Key = Qt.Key
PLAIN = Qt.KeyboardModifier.NoModifier


def press(*keys, modifiers=PLAIN):
    for key in keys:
        user.shortcut(QApplication.activeWindow(), key, modifiers)


def present(qtbot, window):
    press(Key.Key_F5)
    stage = window.presenter.show.stage
    qtbot.waitUntil(stage.isActiveWindow)
    return stage


@pytest.fixture
def stage(qtbot, window):
    return present(qtbot, window)


@pytest.fixture
def short_story(window):
    """The example's scenarios, without the steps on its method."""
    study = window.document.study
    window.document.load(replace(study, story=(*study.story[:5], study.story[-1])))


def pace(window):
    study = window.document.study
    return knob_value(study, study.scenario, "vaccination_pace")


def curve(stage, label):
    (found,) = (each for each in stage.board.chart.figure.curves if each.label == label)
    return found.y


def card(stage):
    return stage.board.cards.views[0].card.value


def test_f5_fills_the_screen_and_esc_leaves_the_study_as_it_was(window, stage):
    assert window.notices.presenting and stage.isFullScreen() and stage.geometry() == stage.screen().geometry()
    assert [each.parameter.name for each in stage.board.sliders] == ["vaccination_pace", "behaviour_level"]
    assert card(stage) == "619,334"
    press(Key.Key_End, Key.Key_Escape)
    assert not window.notices.presenting and not window.presenter.active
    assert (window.document.undo_stack.count(), window.document.study.active) == (0, 0)
    assert not window.results.message.text


def test_arrows_and_a_clicker_step_through_the_story_and_stop_at_its_ends(window, short_story, stage):
    story = window.document.study.story
    steps = [(Key.Key_PageUp, 0), (Key.Key_Right, 1), (Key.Key_PageDown, 2), (Key.Key_Space, 3), (Key.Key_Left, 2)]
    for key, index in [*steps, (Key.Key_End, 5), (Key.Key_Down, 5), (Key.Key_PageUp, 4), (Key.Key_Home, 0)]:
        press(key)
        assert stage.board.caption.text() == story[index].caption
        assert [each.label for each in stage.board.chart.figure.curves[1:]] == list(story[index].scenarios)


def test_a_drag_is_live_leaves_a_ghost_and_r_resets(window, short_story, stage):
    press(Key.Key_End, Key.Key_Left)
    name, prepared = "4. 30% fewer doses", window.document.study
    before, total = curve(stage, name), card(stage)
    user.drag_slider(stage.board.sliders[0].slider, 0.3, release=False)
    assert curve(stage, name)[-1] > before[-1] * 1.1 and card(stage) != total
    assert np.array_equal(curve(stage, ""), before)
    QTest.mouseRelease(stage.board.sliders[0].slider, user.LEFT)
    assert np.array_equal(curve(stage, ""), before) and window.updatesEnabled()
    assert window.document.undo_stack.count() == 1 and "Changed live" in stage.board.status.text()
    dragged = curve(stage, name)
    user.drag_slider(stage.board.sliders[0].slider, 1.2)
    assert np.array_equal(curve(stage, ""), dragged)
    press(Key.Key_R)
    assert (
        window.document.study == prepared
        and card(stage) == total
        and stage.board.status.text() == f"5 / 6  ·  {prepared.title}"
    )
    press(Key.Key_Z, modifiers=user.CONTROL)
    assert pace(window) == pytest.approx(1.2, abs=0.02)


def test_arrows_step_after_a_drag_and_move_a_slider_reached_with_tab(window, stage):
    user.drag_slider(stage.board.sliders[0].slider, 0.5)
    press(Key.Key_Right)
    assert window.presenter.show.index == 1
    press(Key.Key_Tab, Key.Key_Right)
    assert window.presenter.show.index == 1 and pace(window) > 1
    press(Key.Key_PageDown, Key.Key_Right)
    assert window.presenter.show.index == 3


@pytest.mark.parametrize(("choice", "expected"), [("Keep the changes", 0.5), ("Go back to how it was", 1.0)])
def test_changes_outlive_the_presentation_until_the_user_says_otherwise(window, stage, choice, expected):
    user.drag_slider(stage.board.sliders[0].slider, 0.5, release=False)
    press(Key.Key_Escape)
    assert pace(window) == pytest.approx(0.5, abs=0.02)
    assert window.document.modified and window.updatesEnabled() and not window.document.in_gesture
    user.click(window.results, choice)
    assert pace(window) == pytest.approx(expected, abs=0.02) and not window.results.message.text


def test_an_impossible_setting_keeps_the_last_good_chart_under_a_calm_line(qtbot, window):
    window.document.load(replace(window.document.study, pinned=("population",)))
    stage = present(qtbot, window)
    before, area = curve(stage, "Base case"), stage.board.chart.size()
    QTest.mouseClick(stage.board.sliders[0].slider, user.LEFT, pos=QPoint(1, 5))
    assert stage.board.notice.isVisible() and stage.board.notice.text() == window.document.outcome.problem != ""
    assert curve(stage, "Base case") is before and card(stage) == "619,334" and stage.board.chart.size() == area
    press(Key.Key_Right)
    assert len(curve(stage, "1. Less distancing")) == len(before) and stage.board.notice.isVisible()
    assert QApplication.activeModalWidget() is None
    press(Key.Key_R)
    assert not stage.board.notice.isVisible()


def test_a_question_about_ages_gets_a_scenario_of_its_own_until_r(window, stage):
    prepared = window.document.study
    press(Key.Key_Right, Key.Key_Right)
    user.click(stage, "Split by age")
    user.drag_slider(stage.board.sliders[0].slider, 3)
    assert stage.board.cards.views[1].card.value.startswith("+27") and not stage.board.buttons["ages"].isVisible()
    press(Key.Key_Right)
    assert stage.board.sliders[0].text == "Youngest adults first" and "by age" in stage.board.warnings.text()
    assert curve(stage, "What if…?")[-1] > curve(stage, "Base case")[-1] == pytest.approx(619_334)
    press(Key.Key_R)
    assert (window.document.study, window.presenter.show.index) == (prepared, 2)
    assert "by age" not in stage.board.warnings.text()


def test_play_uncovers_the_days_and_can_be_paused(qtbot, stage):
    chart = stage.board.chart

    def inked(share):
        image, plot = chart.grab().toImage(), chart.frame.plot
        x = round(plot.left() + plot.width() * share)
        return any(image.pixelColor(x, y).name() == "#0072b2" for y in range(round(plot.top()), round(plot.bottom())))

    user.click(stage, "Play")
    qtbot.waitUntil(lambda: chart.unrolled > 0)
    press(Key.Key_P)
    chart.animation.setCurrentTime(chart.animation.duration() * 3 // 10)
    assert not chart.playing and inked(0.2) and not inked(0.8)
    chart.animation.setCurrentTime(chart.animation.duration() - 30)
    press(Key.Key_P)
    qtbot.waitUntil(lambda: chart.unrolled is None)
    assert inked(0.8)


def test_b_blacks_the_screen_out_until_the_next_key(window, stage):
    press(Key.Key_B)
    assert stage.grab().toImage().pixelColor(stage.rect().center()).name() == "#000000"
    press(Key.Key_PageDown)
    assert stage.cover.isHidden() and window.presenter.show.index == 0


def test_a_view_brings_its_zoom_and_scale_and_plain_caption(qtbot, window):
    zoomed = Step("deaths", x_range=(737800.0, 737900.0), log=True, per_million=True, caption="<b>=Ação</b> & {x}")
    window.document.load(replace(window.document.study, story=(Step(TABLES), zoomed, Step("deaths"))))
    stage = present(qtbot, window)
    assert stage.board.table.isVisible() and not stage.board.buttons["play"].isEnabled()
    press(Key.Key_Right)
    chart, caption = stage.board.chart, stage.board.caption
    assert chart.frame.x == zoomed.x_range and chart.figure.log and "per million" in chart.figure.y.label
    assert caption.text() == zoomed.caption and caption.textFormat() == Qt.TextFormat.PlainText
    press(Key.Key_Right)
    assert chart.x_range is None and not chart.figure.log


@pytest.mark.parametrize("size", [(1024, 768), (1920, 1080), (3840, 2160)])
def test_text_and_chart_grow_with_the_screen(stage, size):
    stage.showNormal()
    stage.resize(*size)
    QApplication.processEvents()
    board = stage.board
    assert board.chart.chart_style.text >= size[1] / 43
    assert board.chart.width() * board.chart.height() > size[0] * size[1] / 2
    for part in (board.caption, board.cards, *board.sliders, *board.buttons.values()):
        assert part.isVisible() and stage.rect().contains(QRect(part.mapTo(stage, QPoint()), part.size()))


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_can_be_presented(qtbot, window, name):
    window.document.load(load_example(name))
    stage = present(qtbot, window)
    user.settle(qtbot, window)
    for view in story_of(window.document.study):
        stage.grab()
        figure = stage.board.chart.figure
        if stage.board.drawing.isVisible():
            assert stage.board.drawing.drawing.key == view.chart
        else:
            assert stage.board.table.table.rows if view.chart in (TABLES, "regions") else figure.curves or figure.bars
        assert views_of(window.document.study)[view.chart].published or card(stage) != "–"
        assert not stage.board.notice.isVisible()
        press(Key.Key_PageDown)


def test_a_view_entered_before_its_fit_is_done_still_gets_its_zoom(qtbot, window):
    forget()
    window.document.load(load_example("lockdown"))
    zoomed = next(at for at, step in enumerate(window.document.study.story) if step.x_range)
    window.presenter.start(zoomed)
    assert window.document.stale
    user.settle(qtbot, window)
    assert window.presenter.show.stage.board.chart.frame.x == window.document.study.story[zoomed].x_range


def test_bands_arrive_for_a_hidden_scenario_and_stay_on_the_last_good_chart(qtbot, window):
    study = edit.change_scenario(window.document.study, 2, visible=False)
    window.document.load(replace(study, analysis=replace(study.analysis, bands=True, draws=100)))
    window.presenter.start(2)
    board = window.presenter.show.stage.board
    qtbot.waitUntil(lambda: not window.live.bands.busy, timeout=60_000)
    outer = board.chart.figure.bands[0]
    assert outer.label == "90% of draws" and outer.colour == study.scenarios[2].colour
    assert board.cards.views[0].card.title == "Total deaths – 2. No vaccines"
    window.document.edit("", lambda study: edit.set_for_scenario(study, "population", 1000))
    qtbot.waitUntil(lambda: not window.live.bands.busy, timeout=60_000)
    assert board.notice.isVisible() and board.chart.figure.bands[0] is outer


def test_the_laptops_edits_and_clicker_reach_the_stage(qtbot, window, stage):
    window.editors.show_tab("story")
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    notes = window.editors.currentWidget().content.notes
    notes.setFocus()
    press(Key.Key_PageDown)
    assert notes.toPlainText() == window.document.study.story[1].notes
    before = curve(stage, "1. Less distancing")
    window.document.edit("", lambda study: edit.set_knob(study, "vaccination_pace", 0.5))
    assert stage.board.sliders[0].text == "50%" and np.array_equal(curve(stage, ""), before)
    window.document.edit("", lambda study: edit.remove_scenario(study, 1))
    user.click(window, "Reset")
    assert np.array_equal(curve(stage, "1. Less distancing"), before)
    assert window.document.study == load_example("sir-brasil")
    press(Key.Key_Escape)
    assert not window.notices.presenting


def test_closing_the_stage_or_opening_another_study_ends_it(qtbot, window, stage):
    stage.close()
    assert not window.notices.presenting
    window.presenter.start()
    window.document.load(load_example("sir-brasil"))
    assert not window.notices.presenting


def test_a_new_theme_reaches_the_stage(qtbot, window, stage):
    window.set_theme("dark")
    qtbot.waitUntil(lambda: stage.board.chart.theme.dark)
    assert card(stage) == "619,334"
    window.set_theme("light")


def test_a_window_left_off_every_display_comes_back(window):
    window.move(5000, 5000)
    rescue(window)
    assert QApplication.primaryScreen().geometry().contains(window.geometry().center())
