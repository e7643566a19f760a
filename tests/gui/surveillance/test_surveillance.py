import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from epidesk.files.tables import read_counts
from epidesk.study import edit
from epidesk.study.examples import load_example
from epidesk.study.running import forget
from epidesk.study.surveillance import look_at, surveillance_study
from epidesk.surveillance.channel import Stage
from epidesk.surveillance.watch.charts import STAGE_COLOURS
from tests.gui import user
from tests.surveillance.invented import city_counts, counts_of, dengue_file, dengue_rows

LAST_WEEK = next(row for row in dengue_rows() if row["week_start"] == "2019-03-10")


@pytest.fixture
def dengue(qtbot, window):
    forget()  # an earlier test's run may have outlived its fit
    window.document.load(load_example("dengue-2019"))
    user.settle(qtbot, window)
    return window


def region(window):
    return window.document.study.definition.focus.region


def point_in(sheet, code):
    """The middle one of the points at which the map answers with that code."""
    grid = (QPoint(x, y) for x in range(0, sheet.width(), 9) for y in range(0, sheet.height(), 9))
    found = [point for point in grid if (part := sheet._part_at(point.toPointF())) and part.key == code]
    return found[len(found) // 3]


def test_the_window_shows_only_what_the_study_can_use(qtbot, dengue):
    def menus():
        return [each.text() for each in dengue.menuBar().actions() if each.isVisible()]

    assert "&Surveillance" in menus() and "&Scenario" not in menus() and not dengue.scenarios.isVisible()
    assert dengue.editors.keys == ["parameters", "data", "story"]
    user.shortcut(dengue, Qt.Key.Key_T)
    assert len(dengue.document.study.scenarios) == 1
    dengue.document.load(load_example("sir"))
    assert "&Surveillance" not in menus() and dengue.scenarios.isVisible() and not dengue.regions.isVisible()


def test_a_click_on_the_map_chooses_the_region_and_the_slider_goes_back_in_time(dengue):
    user.click_tab(dengue.results.tab_bar, "Map")
    view = dengue.results.drawing
    minas = point_in(view.sheet, "MG")
    QTest.mouseClick(view.sheet, user.LEFT, pos=point_in(view.sheet, "BA"))
    assert (region(dengue), dengue.document.stale) == ("BA", False)
    assert user.card_values(dengue)[0] == f"{int(LAST_WEEK['BA']):,}"
    assert view.sheet.grab().toImage().pixelColor(minas).name().upper() == STAGE_COLOURS[Stage.EPIDEMIC]
    for _ in range(52):
        QTest.keyClick(view.slider, Qt.Key.Key_Left)
    assert view.drawing.moments[view.drawing.moment].startswith("SE 11/2018")
    assert view.sheet.grab().toImage().pixelColor(minas).name().upper() == STAGE_COLOURS[Stage.NORMALITY]
    dengue.menus.actions["undo"].trigger()
    assert region(dengue) == "MG"


def test_a_far_island_is_framed_only_while_it_is_chosen(qtbot, window):
    def on_the_map(study):
        window.document.load(study)
        user.settle(qtbot, window)
        user.click_tab(window.results.tab_bar, "Map")
        sheet = window.results.drawing.sheet
        return point_in(sheet, "2611101")  # Petrolina

    codes = ["2611606", "2611101", "2605459"]  # with Recife and Fernando de Noronha
    study = surveillance_study([counts_of(codes, [[9] * 5] * 3)], "Dengue")
    mainland = surveillance_study([counts_of(codes[:2], [[9] * 5] * 2)], "Dengue")
    assert on_the_map(study) == on_the_map(mainland) != on_the_map(look_at(study, region=codes[2]))


def test_the_table_sorts_by_a_heading_chooses_by_a_click_and_copies_in_its_order(dengue):
    user.click_tab(dengue.results.tab_bar, "Regions")
    view = user.find(dengue.results, "States, SE 11/2019", kind=type(dengue.results._table_list.sorted.view))
    header, by_cases = view.horizontalHeader(), sorted(list(LAST_WEEK)[1:], key=lambda code: int(LAST_WEEK[code]))
    for expected in (by_cases[0], by_cases[-1]):
        QTest.mouseClick(header.viewport(), user.LEFT, pos=QPoint(header.sectionViewportPosition(2) + 20, 8))
        view.scrollToTop()
        QTest.mouseClick(view.viewport(), user.LEFT, pos=view.visualRect(view.model().index(0, 0)).center())
        assert region(dengue) == expected == view.table.keys[0]
    user.shortcut(dengue, Qt.Key.Key_A)
    user.shortcut(dengue, Qt.Key.Key_C)
    assert QApplication.clipboard().text().splitlines()[1].startswith("São Paulo\t")


def test_a_region_is_searched_for_without_its_accents_or_by_its_code(qtbot, window):
    window.document.load(surveillance_study([city_counts(30, ("AC", "PA"))], "Dengue"))
    user.settle(qtbot, window)
    search = window.regions.content.region
    for text, code in (("belem", "1501402"), ("120040", "1200401"), ("pa", "PA"), ("no such place", "PA")):
        user.type_into(search, text)
        assert region(window) == code
    window.results.tab_bar.setFocus()
    assert search.currentText() == "Pará"


def test_next_weeks_file_reaches_a_bulletin_and_is_one_undo_step(qtbot, window, tmp_path, monkeypatch):
    old = read_counts([dengue_file(tmp_path / "old.csv", "2019-03-03", "2018", {("MG", "2019-03-03"): 15_000})])
    window.document.load(before := surveillance_study(old.counts.values(), "Dengue", region="MG"))
    user.settle(qtbot, window)
    newer = dengue_file(tmp_path / "new.csv", "2019-03-10", "2019")
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(newer)], ""))
    user.click(window, "Update the data…")
    user.settle(qtbot, window)
    assert user.card_values(window)[0] == f"{int(LAST_WEEK['MG']):,}"
    assert "from 15,000 to 15,375 (+375)" in window.results.message.text
    user.click(window, "Bulletin as PDF…")
    dialog = QApplication.activeModalWidget()
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "bulletin"))
    user.click(dialog, "&Save")
    user.settle(qtbot, window)
    assert (tmp_path / "bulletin.pdf").read_bytes().startswith(b"%PDF")
    window.menus.actions["undo"].trigger()
    assert window.document.study == before


def test_one_click_opens_a_what_if_study(qtbot, dengue):
    user.click(dengue, "What if…?")
    user.settle(qtbot, dengue)
    assert dengue.document.study.title == "What if? Minas Gerais, SE 11/2019"
    assert dengue.results.chart == "new_infections"
    assert dengue.scenarios.isVisible() and "not as a forecast" in dengue.results.message.text


def test_a_fall_that_may_be_incomplete_is_marked_until_the_user_settles_it(qtbot, dengue):
    """Minas Gerais fell from 45,116 to 15,232 in three complete weeks."""
    dengue.document.edit("", lambda study: edit.set_everywhere(study, "until", "2013-05-04"))
    user.settle(qtbot, dengue)
    assert [span.label for span in dengue.results.plot.figure.spans] == ["Perhaps incomplete"]
    user.click(dengue.results, "They are complete")
    user.settle(qtbot, dengue)
    assert (
        not dengue.results.plot.figure.spans and user.knob(dengue, "incomplete_weeks").box.editor.currentText() == "0"
    )


def test_a_setting_says_nothing_of_scenarios_where_there_are_none(qtbot, window):
    window.open_example("dengue-2019")
    user.settle(qtbot, window)
    row = user.knob(window, "channel_years")
    user.click(row, "Options for Years in the control diagram")
    menu = QApplication.activePopupWidget()
    assert [each.text() for each in menu.actions()] == ["Show in presentations"]
    assert "scenario" not in row.toolTip()
    menu.close()
