"""The chart, under the mouse and the keyboard."""

from datetime import date

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from epidesk.study import edit
from tests.gui import user


def at(plot, day, shift=0.0):
    return QPoint(round(float(plot.frame.across(day.toordinal() + shift))), round(plot.frame.plot.center().y()))


def zoom_in(plot, point):
    button, keys, phase = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    place = QPointF(point), QPointF(plot.mapToGlobal(point))
    QApplication.sendEvent(plot.viewport(), QWheelEvent(*place, QPoint(), QPoint(0, 600), button, keys, phase, False))
    QApplication.processEvents()


@pytest.fixture
def plot(window):
    window.document.load(edit.add_intervention(window.document.study, "lockdown", date(2021, 6, 1)))
    QApplication.processEvents()
    return window.results.plot


@pytest.mark.parametrize(
    ("grab", "shift", "start", "days"),
    [(date(2021, 6, 11), 0, date(2021, 5, 22), 21), (date(2021, 6, 1), -0.5, date(2021, 5, 22), 31),
     (date(2021, 6, 21), 0.5, date(2021, 6, 1), 11)],
)  # fmt: skip
def test_a_band_is_moved_and_stretched_in_one_undo_step(window, plot, grab, shift, start, days):
    before = user.card_values(window)[0]
    user.drag(plot.viewport(), *(at(plot, grab, shift - moved) for moved in (0, 4, 10)))
    (lockdown,) = window.document.study.scenario.interventions
    assert abs((lockdown.start - start).days) <= 1
    assert lockdown.days == pytest.approx(days, abs=1)
    assert (user.card_values(window)[0] != before, window.document.undo_stack.count()) == (True, 1)


def test_the_crosshair_reads_the_published_total(window):
    user.click_tab(window.results.tab_bar, "Cumulative")
    plot = window.results.plot
    QTest.mouseMove(plot.viewport(), at(plot, date(2021, 1, 10)))
    QTest.mouseMove(plot.viewport(), at(plot, date(2021, 1, 17)))
    assert plot.reading.heading == "17 Jan 2021"
    assert plot.reading.lines[0][1:] == ("Observed data", "209,993")
    QTest.keyClick(plot, Qt.Key.Key_Right)
    assert plot.reading.lines[0][2] == "210,469"


def test_zoom_pan_and_reset(window, qtbot):
    plot, whole = window.results.plot, window.results.plot.frame.x
    zoom_in(plot, at(plot, date(2020, 7, 1)))
    low, high = plot.frame.x
    assert whole[0] < low < date(2020, 7, 1).toordinal() < high < whole[1]
    assert plot.frame.y[1] < 1500  # it fits the first wave
    middle = plot.frame.plot.center().toPoint()
    QTest.mousePress(plot.viewport(), user.LEFT, pos=middle)
    for step in (20, 60, 120):
        qtbot.wait(20)
        QTest.mouseMove(plot.viewport(), middle - QPoint(step, 0))
    QTest.mouseRelease(plot.viewport(), user.LEFT, pos=middle - QPoint(120, 0))
    assert plot.frame.x[0] > low
    user.click(window, "Reset zoom")
    assert plot.frame.x == whole
    QTest.keyClick(plot, Qt.Key.Key_Plus)
    assert plot.frame.x != whole


def test_the_zoom_survives_a_visit_to_a_chart_of_other_days(window, qtbot):
    plot = window.results.plot
    zoom_in(plot, at(plot, date(2021, 4, 1)))
    zoomed = plot.frame.x
    user.click_tab(window.editors.tabBar(), "Analysis")
    user.click(window, "Forecast")
    user.settle(qtbot, window)
    assert plot.frame.x[0] > zoomed[1]
    user.click_tab(window.results.tab_bar, "Cumulative")
    assert plot.frame.x == zoomed


def test_log_and_per_million(window):
    plot = window.results.plot
    user.shortcut(window, Qt.Key.Key_M)
    assert plot.figure.curves[1].y.max() == pytest.approx(14.7, abs=0.05)
    user.shortcut(window, Qt.Key.Key_L)
    assert {"0.1", "1", "10"} <= {label for _, label in plot.frame.y_ticks}


def test_the_results_table_copies_to_a_spreadsheet(portuguese, window):
    user.click_tab(window.results.tab_bar, "Resultados")
    QTest.keyClick(window.results.tables[0].view, Qt.Key.Key_C, user.CONTROL)
    rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert rows[0][:2] == ["Cenário", "Total de óbitos"]
    assert (rows[3][0], round(float(rows[3][1].replace(",", ".")))) == ("2. Sem vacinas", 889_265)


def test_projecting_zooms_to_the_projected_weeks_and_undo_zooms_out(window, qtbot):
    whole = window.results.plot.frame.x
    user.click_tab(window.editors.tabBar(), "Data")
    user.click(window, "Project from the last day")
    user.settle(qtbot, window)
    first, last = (date.fromordinal(round(x)) for x in window.results.plot.frame.x)
    assert (first, last) == (date(2022, 8, 13), date(2023, 1, 28))
    card, run = window.results.cards.views[1].card, window.document.outcome.active
    observed = window.document.study.data["deaths"].values.sum()
    assert (card.title, card.value) == ("Deaths in the next 28 days", f"{run['total_deaths'][-1] - observed:,.0f}")
    user.shortcut(window, Qt.Key.Key_Z)
    assert window.results.plot.frame.x == whole


def test_the_tabs_can_be_resized_between_one_study_and_the_next(window):
    """As they are when leaving an enlarged model editor brings the results back."""
    window.document.replaced.connect(lambda: window.results._tabs.resize(500, 30))
    window.open_example("sir")
    window.results.show_chart("infected")
    bar = window.results.tab_bar
    assert bar.tabText(bar.currentIndex()) == window.results.view.label


def test_in_the_middle_of_a_drag_the_screen_shows_the_new_curve_and_cards(window):
    window.open_example("sir")
    window.results.show_chart("infected")
    QApplication.processEvents()
    plot, cards, slider = window.results.plot, window.results.cards, user.knob(window, "contact_rate").slider
    user.drag(slider, user.slider_point(slider, 0.3), release=False)
    for rate in (0.16, 0.17):
        QTest.mouseMove(slider, user.slider_point(slider, rate))
        QApplication.processEvents()
    screen = window.screen().grabWindow(window.winId()).toImage()
    curve = next(each for each in plot.figure.curves if each.bold)
    for day in range(200, 360, 7):
        point = plot.mapTo(window, plot.frame.point(curve.x[day], curve.y[day]).toPoint())
        assert curve.colour.lower() in [screen.pixelColor(point.x(), point.y() + down).name() for down in (-1, 0)]
    for view in cards.views:
        inside = view.rect().adjusted(4, 4, -4, -4)
        shown = screen.copy(inside.translated(view.mapTo(window, QPoint())))
        assert shown == view.grab(inside).toImage().convertToFormat(shown.format())
    QTest.mouseRelease(slider, user.LEFT)


def test_the_axes_hold_still_when_a_drag_takes_the_model_far_from_its_data(window):
    window.open_example("ebola")
    window.editors.show_tab("parameters")
    QApplication.processEvents()
    plot, slider = window.results.plot, user.knob(window, "contact_rate").slider
    heights = plot.frame.y
    user.drag_slider(slider, 0.4, release=False)
    assert plot.figure.y.limits and plot.frame.y == heights
    QTest.mouseRelease(slider, user.LEFT)
    assert plot.frame.y[1] > heights[1]
