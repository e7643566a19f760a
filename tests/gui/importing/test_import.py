"""The import dialog, through clicks and keys."""

import threading
from datetime import date, timedelta

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QFileDialog, QLineEdit, QListView, QPlainTextEdit

from epidesk.files.tables.choices import Role
from epidesk.gui.importing import entry
from epidesk.gui.importing.dialog import ImportDialog
from tests.files.tables.reading import CASES, DAYS, DEATHS, FIXTURES, START, by_week, table, times
from tests.gui.user import click, click_tab, find, settle


def search(qtbot, window, dialog, text):
    dialog.picker.search.clear()
    QTest.keyClicks(dialog.picker.search, text)
    QTest.keyClick(dialog.picker.search, Qt.Key.Key_Return)
    settle(qtbot, window)


def choose(qtbot, box, index):
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(index, 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    qtbot.wait(20)


def drawn(dialog):
    return [curve.y.tolist() for curve in dialog.preview.plot.figure.curves]


def long_series():
    days = [date(2020, 4, 1) + timedelta(day) for day in range(120)]
    return table("Data\tÓbitos novos", "{day:%d/%m/%Y}\t{n}", [5 + day // 10 for day in range(120)], days)


def test_two_files_and_a_region_make_a_projected_study(qtbot, window, opened, tmp_path):
    heading, *rows = long_series().splitlines()
    lines = [f"UF\t{heading}", *(f"{state}\t{row}" for state in ("AM", "SP") for row in rows)]
    (tmp_path / "uf.csv").write_text("\n".join(lines), encoding="utf-8")
    dialog = opened(tmp_path / "uf.csv", FIXTURES / "google.csv")
    search(qtbot, window, dialog, "sao pa")
    assert [each.region_label for each in dialog.entries] == ["São Paulo", "São Paulo"]
    assert dialog.form.people.text() == "45,919,049"
    click(dialog, "Create the study")
    settle(qtbot, window)
    study = window.document.study
    assert (study.title, set(study.data)) == ("São Paulo", {"deaths", "mobility"})
    values = study.resolved(study.scenario)
    assert (values["population"], values["last_day"]) == (45_919_049, (date(2020, 7, 29) + timedelta(28)).toordinal())
    assert window.document.modified
    assert not window.document.outcome.errors


def test_the_preview_shows_raw_and_cleaned_with_the_repairs(opened):
    dialog = opened(table("data\tnovos óbitos", "{day}\t{n}", [5, 4, -2]))
    assert drawn(dialog) == [[5, 4, -2], [5, 2, 0]]
    assert "Negative corrections" in dialog.preview.repairs.toPlainText()


def test_a_city_is_found_by_its_code(qtbot, window, opened):
    dialog = opened(FIXTURES / "painel.csv")
    assert drawn(dialog)[1] == times(10)
    search(qtbot, window, dialog, "1302603")
    assert (dialog.form.title.text(), drawn(dialog)[1]) == ("Manaus/AM", DEATHS)


def test_an_unknown_population_is_asked_for(qtbot, window, opened):
    dialog = opened(long_series())
    assert not find(dialog, "Create the study").isEnabled()
    assert "population" in dialog.footer.status.text()
    assert [dialog.form.model.itemData(at) for at in range(dialog.form.model.count())] == ["sir-brasil"]
    QTest.keyClicks(dialog.form.title, "<b>Vila & Cia")
    QTest.keyClicks(dialog.form.people, "2.500.000")
    click(dialog, "Create the study")
    settle(qtbot, window)
    study = window.document.study
    assert (study.title, study.resolved(study.scenario)["population"]) == ("<b>Vila & Cia", 2_500_000)


def test_questions_are_answered_with_buttons(qtbot, window, opened):
    dialog = opened(table("", "{day:%d/%m/%Y}\t{n}", days=DAYS[:6]))
    for answer in ("Day first: 5 Mar 2021", "Confirmed cases"):
        click(dialog.notice, answer)
        settle(qtbot, window)
    cases = dialog.entry.data.series["cases"]
    assert (cases.start, cases.values.tolist(), dialog.notice.text) == (START, DEATHS[:6], "")


def test_a_pivot_tables_periods_are_asked_for(qtbot, window, opened, tmp_path):
    (tmp_path / "a.csv").write_text(by_week("Row Labels;Sum of cases", "2024{week:02};{n}"))
    dialog = opened(tmp_path / "a.csv")
    click(dialog.notice, "Weeks")
    settle(qtbot, window)
    assert drawn(dialog)[0] == CASES


def test_a_wrong_guess_is_corrected(qtbot, window, opened):
    dialog = opened(table("data\tóbitos\tX", "{day}\t1\t{n}"))
    click_tab(dialog.tabs.tabBar(), "Columns")
    choose(qtbot, find(dialog, "What “X” holds", QComboBox), list(Role).index(Role.DEATHS))
    settle(qtbot, window)
    assert drawn(dialog)[1] == DEATHS


def test_doses_join_the_open_study_as_one_undo_step(qtbot, window, opened):
    before = window.document.study
    click(opened(FIXTURES / "sipni.csv"), "Add to the open study")
    settle(qtbot, window)
    study = window.document.study
    assert [(item.name, item.flag) for item in study.items] == [("AstraZeneca", False), ("Janssen", True)]
    assert study.data["dose1.Janssen"].values.tolist() == times(8)
    assert study.data["deaths"] == before.data["deaths"]
    window.document.undo_stack.undo()
    assert window.document.study == before


def test_a_file_that_is_no_series_is_explained_and_can_be_removed(qtbot, window, opened):
    dialog = opened(FIXTURES / "bulletin.csv", FIXTURES / "painel.csv")
    assert "not a series" in dialog.notice.text
    assert not find(dialog, "Create the study").isEnabled()
    click(dialog, "Remove")
    assert find(dialog, "Create the study").isEnabled()


def test_unzipped_parts_make_one_table(opened, tmp_path):
    heading, *rows = (FIXTURES / "painel.csv").read_text(encoding="utf-8").splitlines()
    for name, part in (("1.csv", rows[:8]), ("2.csv", rows[8:])):
        (tmp_path / name).write_text("\n".join([heading, *part]), encoding="utf-8")
    dialog = opened(tmp_path / "1.csv", tmp_path / "2.csv")
    assert (len(dialog.entries), drawn(dialog)[1]) == (1, times(10))


@pytest.mark.parametrize("how", ["Stop", "Cancel"])
def test_a_long_read_shows_progress_and_stops(qtbot, window, monkeypatch, how):
    stopped = threading.Event()

    def endless(draft, progress):
        try:
            while not stopped.wait(0.005):
                progress(0.5)
        finally:
            stopped.set()

    monkeypatch.setattr(entry, "Table", endless)
    window.import_data([FIXTURES / "painel.csv"])
    dialog = window.findChild(ImportDialog)
    qtbot.waitUntil(lambda: dialog.footer.progress.value() == 500)
    click(dialog, how)
    assert stopped.wait(5)
    assert not window.jobs.running


def test_with_no_path_it_asks_for_one(qtbot, window, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(FIXTURES / "seade.csv")], ""))
    window.import_data()
    settle(qtbot, window)
    assert window.findChild(ImportDialog).form.title.text() == "São Paulo"


def test_every_control_has_an_accessible_name(opened):
    dialog = opened(FIXTURES / "handmade.xlsx")
    kinds = (QAbstractButton, QComboBox, QLineEdit, QListView, QPlainTextEdit)
    controls = [each for kind in kinds for each in dialog.findChildren(kind) if each.isVisible()]
    assert not [each for each in controls if not (each.accessibleName() or each.parent().accessibleName())]
