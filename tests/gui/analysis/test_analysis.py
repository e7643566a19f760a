from dataclasses import replace
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QLabel, QLineEdit

from epidesk.analysis.ranges import with_settings
from epidesk.core.frozen import FrozenMap
from epidesk.engine.flows.structure import Constant, Stock, Structure
from epidesk.study import edit
from epidesk.study.analysis_settings import Range
from epidesk.study.building.custom import study_of, with_structure
from epidesk.study.examples import load_example
from epidesk.surveillance.forecasting.forecast import forecast
from tests.engine.flows.sketches import sketch
from tests.gui import user

PAGES = ("Uncertainty", "Sensitivity", "Heat map", "Goal seek", "Rt", "Forecast")


@pytest.fixture
def settle(qtbot, window):
    def settle():
        qtbot.waitUntil(
            lambda: not (window.jobs.running or (window.live.bands and window.live.bands.busy)), timeout=60_000
        )

    return settle


@pytest.fixture
def page(window, settle):
    window.document.load(with_settings(window.document.study, draws=60))

    def page(name):
        user.click_tab(window.editors.tabBar(), "Analysis")
        user.click(window.editors, name)
        settle()

    return page


def said(window):
    return " ".join(each.text() for each in window.editors.findChildren(QLabel) if each.isVisible())


def choose(window, name, text):
    box = user.find(window.editors, name, QComboBox)
    box.showPopup()
    view = box.view()
    view.setCurrentIndex(view.model().index(box.findText(text), 0))
    QTest.keyClick(view, Qt.Key.Key_Return)


def enter(window, name, text):
    user.type_into(user.find(window.editors, name, QLineEdit), text)


def named_bands(window):
    return [band for band in window.results.plot.figure.bands if band.label]


def test_bands_come_and_go_and_the_replayed_scenario_is_explained(window, page, settle):
    page("Uncertainty")
    user.click(window, "Show bands and intervals")
    settle()
    assert len(window.results.plot.figure.bands) == 4
    assert "same in every draw" in window.results.plot.figure.note
    assert "replays the observed data" in said(window)
    window.document.select(2)
    settle()
    assert [band.label for band in named_bands(window)] == ["90% of draws", "50% of draws"]
    assert all(view.card.detail.startswith("90%: ") for view in window.results.cards.views)
    user.click_tab(window.results.tab_bar, "ICU")
    settle()
    assert len(named_bands(window)) == 2
    user.shortcut(window, Qt.Key.Key_Z)
    assert not window.results.plot.figure.bands


def test_bands_fade_then_follow_while_a_slider_is_held(window, settle):
    window.document.load(replace(with_settings(window.document.study, bands=True, draws=60), active=4))
    settle()
    before = named_bands(window)[0]
    user.click_tab(window.editors.tabBar(), "Vaccination")
    seen = []
    window.document.outcome_changed.connect(lambda: seen.append(named_bands(window)[0].opacity))
    slider = user.knob(window, "vaccination_pace").slider
    user.drag_slider(slider, 0.3, release=False)
    settle()
    assert window.document.in_gesture
    assert seen[0] < before.opacity == named_bands(window)[0].opacity
    assert named_bands(window)[0].low.sum() > before.low.sum()
    QTest.mouseRelease(slider, user.LEFT)


def test_ranges_are_typed_added_and_removed(window, page, settle):
    page("Uncertainty")
    user.click(window, "Show bands and intervals")
    enter(window, "Fatality ratio, from", "0.2")
    settle()
    assert window.document.study.analysis.ranges[0] == Range("fatality_ratio", 0.002, 0.0122)
    assert "draws are impossible and were left out" in said(window)
    choose(window, "Add an input…", "Infectious period")
    assert window.document.study.analysis.ranges[-1] == Range("infectious_days", 11, 13)
    user.click(window, "Remove the range of Fatality ratio")
    assert "fatality_ratio" not in [each.knob for each in window.document.study.analysis.ranges]
    enter(window, "Infectious period, to", "400")
    assert "must be between" in window.results.refusal.text
    user.click(window, "Default ranges")
    assert window.document.study.analysis.ranges is None


def test_the_tornado_follows_the_result_and_catches_up_when_shown_again(window, page, settle):
    page("Sensitivity")
    choose(window, "Result", "Peak ICU demand")
    settle()
    assert "Cases needing intensive care: 3.76% to 5.64%" in [bar.label for bar in window.results.plot.figure.bars]
    before = window.results.plot.figure.bars[0].start
    user.click_tab(window.editors.tabBar(), "Parameters")
    user.click_tab(window.results.tab_bar, "Daily deaths")
    window.document.edit("", lambda study: edit.set_knob(study, "case_fatality", 0.005 / 0.36))
    assert not window.jobs.running
    user.click_tab(window.results.tab_bar, "Sensitivity")
    settle()
    assert window.results.plot.figure.bars[0].start == pytest.approx(2 * before)


def test_a_click_on_the_heat_map_makes_a_scenario(window, page):
    page("Heat map")
    plot = window.results.plot
    grid = plot.figure.grid
    QTest.mouseClick(plot.viewport(), user.LEFT, pos=plot.frame.point(grid.x[18], grid.y[20]).toPoint())
    (lockdown,) = window.document.study.scenarios[5].interventions
    assert (lockdown.start.toordinal(), lockdown.days) == (grid.x[18], grid.y[20])
    assert window.document.outcome.active.headline("total_deaths") == pytest.approx(grid.values[20, 18])
    user.shortcut(window, Qt.Key.Key_Z)
    assert len(window.document.study.scenarios) == 5


def test_goal_seek(window, page, settle):
    page("Goal seek")
    enter(window, "Target", "100000")
    settle()
    assert "cannot be reached" in said(window)
    enter(window, "Target", "550000")
    settle()
    user.click(window, "Make it a scenario")
    assert window.document.study.scenario.name.startswith("Vaccination pace 13")
    assert 549_000 < window.document.outcome.active.headline("total_deaths") <= 550_000


def test_rt(window, page, settle):
    page("Rt")
    choose(window, "Series", "Deaths")
    enter(window, "Window", "14")
    settle()
    assert "14 days" in window.results.plot.figure.title
    assert "Deaths" in window.results.plot.figure.curves[0].label


def test_the_forecast_its_backtest_and_projecting(qtbot, window, page, settle):
    study = window.document.study
    data = FrozenMap((name, each.until(date(2021, 10, 10))) for name, each in study.data.items())
    window.document.load(replace(study, data=data))
    page("Forecast")
    assert "90% interval held" in said(window)
    choose(window, "Chart", "Backtest, 21 days ahead")
    assert "21 days before" in window.results.plot.figure.title
    enter(window, "Days ahead", "14")
    user.click(window.editors, "Project from the last day")
    settle()
    user.click_tab(window.results.tab_bar, "Daily deaths")
    user.settle(qtbot, window)
    band = next(each for each in window.results.plot.figure.bands if each.label)
    assert date.fromordinal(int(band.x[-1])) == window.document.outcome.active.timeline.end == date(2021, 10, 24)


def test_the_user_says_how_many_weeks_of_deaths_are_incomplete(qtbot, window, page, settle):
    study = window.document.study
    data = FrozenMap((name, each.until(date(2021, 10, 10))) for name, each in study.data.items())
    window.document.load(replace(study, data=data))
    page("Forecast")
    user.click(window.editors, "Project from the last day")
    settle()
    before = window.document.outcome.baseline["deaths_mean"][-1]
    choose(window, "Incomplete weeks", "2")
    settle()
    after = window.document.outcome.baseline["deaths_mean"][-1]
    assert after == pytest.approx(forecast(data, incomplete=2).mean[-1]) != before
    assert "incomplete in the last 2 weeks" in said(window)


def test_cancelled_work_says_so_and_can_be_asked_for_again(window, page, settle):
    page("Heat map")
    window.document.select(2)
    window.jobs.cancel_all()
    assert "out of date" in said(window)
    user.click(window.editors, "Calculate")
    settle()
    assert "2. No vaccines" in window.results.plot.figure.note


@pytest.mark.parametrize("stocks", [(), (Stock("box", "1"),)])
def test_a_model_with_no_parameter_has_nothing_to_vary_until_it_gets_one(window, page, settle, stocks):
    bare = Structure(stocks)
    window.document.load(study_of(bare))
    for title in PAGES[:4]:
        page(title)
        assert ("needs a parameter" in said(window)) == (title in PAGES[2:4])
    window.document.edit("", lambda study: with_structure(study, replace(bare, parameters=(Constant("rate", 1.0),))))
    settle()
    assert "needs a parameter" not in said(window) and user.find(window.editors, "By changing", QComboBox).count()
    window.document.undo_stack.undo()
    settle()
    assert "needs a parameter" in said(window)


def test_every_page_works_on_other_kinds_of_model_and_survives_a_new_language(window, page, settle):
    for name in ("lockdown", "underreporting", "sir"):
        window.document.load(with_settings(load_example(name), bands=True, draws=20))
        settle()
        for title in {"lockdown": PAGES, "underreporting": (), "sir": PAGES[:4]}[name]:
            page(title)
            figure = window.results.plot.figure
            assert figure.curves or figure.bars or figure.grid, (name, title)
    page("Heat map")
    window.set_language("pt_BR")
    settle()
    assert "Qual é a incerteza?" in said(window)


def test_an_impossible_scenario_has_no_intervals_even_if_its_draws_are_possible(window, settle):
    structure = sketch({"box": 1}, {"arriving: > box": "1 / (rate - 1)"}, {}, {"rate": 1})
    window.document.load(with_settings(study_of(structure), bands=True, draws=20, ranges=(Range("rate", 2, 3),)))
    user.click_tab(window.editors.tabBar(), "Analysis")
    settle()
    assert "divides by zero" in said(window)
