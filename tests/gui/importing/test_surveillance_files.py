"""Weekly files and lists of patients in the import dialog, through clicks and keys."""

import shlex
import tempfile
import zipfile
from datetime import date

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QLineEdit

from epidesk.core.paths import user_folder
from epidesk.files.tables.gathering import tally
from epidesk.files.workbook import save_workbook
from epidesk.gui.dialogs.crash import _report
from epidesk.gui.files.autosave import Copy
from epidesk.gui.importing.entry import Entry
from epidesk.study.surveillance import watch_of
from tests.files.tables.reading import (
    CASES,
    FIXTURES,
    START,
    SUNDAYS,
    WEEKLY,
    by_week,
    dbc,
    dbf,
    expected_rows,
    table,
    times,
    weeks,
)
from tests.gui.importing.test_import import choose, search
from tests.gui.user import click, find, settle


def test_the_dialogs_reading_gives_every_total():
    check_entries(WEEKLY / "cases.tsv")


def test_the_dialogs_reading_of_real_downloads(samples):
    check_entries(samples / "surveillance" / "expected.tsv")


def check_entries(expected):
    for row in expected_rows(expected):
        region = "".join(shlex.split(row["options"])[1:])
        entry = Entry((expected.parent / row["file"],)).loaded(region, False, lambda _: None)
        if row["total"] == "refuse":
            assert entry.problem and row["says"] in entry.problem, row
            continue
        first, last = map(date.fromisoformat, (row["from"], row["through"]))
        days = entry.data.series[row["series"]].window(first, (last - first).days + 1, 0.0)
        assert days.sum() == pytest.approx(int(row["total"])), row
        assert row["says"] in " ".join(entry.data.origins[row["series"]].repairs), row


def test_a_weekly_file_opens_as_surveillance_with_one_key(qtbot, window, opened):
    dialog = opened(WEEKLY / "tabnet_cities_by_weeks.csv")
    assert dialog.preview.summary.text() == "17,525 in all, from SE 01/2023 to SE 52/2023"
    QTest.keyClick(dialog.focusWidget() or dialog, Qt.Key.Key_Return)
    settle(qtbot, window)
    study = window.document.study
    counts = watch_of(study).counts
    assert (study.title, counts.places[0].code, counts.values[0].sum()) == ("Dengue — São Paulo", "SP", 17_525)
    assert "3509502" in [place.code for place in counts.places]


def test_a_covid_file_still_opens_as_a_model(opened):
    model = opened(FIXTURES / "painel.csv").form.model
    assert (model.currentData(), model.findData("surveillance") > 0) == ("sir-brasil", True)


def test_a_newer_file_updates_the_open_study_as_one_undo_step(qtbot, window, opened, tmp_path):
    for name, values in (("old", [*CASES[:4], 9]), ("new", CASES)):
        (tmp_path / f"dengue {name}.csv").write_text(by_week("SE;uf;casos", "2024{week:02};PE;{n}", values))
    click(opened(tmp_path / "dengue old.csv"), "Create the study")
    settle(qtbot, window)
    before = window.document.study
    dialog = opened(tmp_path / "dengue new.csv")
    assert find(dialog, "Update the open study").isDefault()
    click(dialog, "Update the open study")
    settle(qtbot, window)
    assert watch_of(window.document.study).counts.values[0].tolist() == CASES
    window.document.undo_stack.undo()
    assert window.document.study == before


def test_beds_in_use_are_added_to_the_open_study_by_default(qtbot, window, opened, tmp_path):
    (tmp_path / "beds.csv").write_text(table("date,icu,admissions", "{day},{n}00,{n}"))
    dialog = opened(tmp_path / "beds.csv")
    assert find(dialog, "Add to the open study").isDefault()
    click(dialog, "Add to the open study")
    settle(qtbot, window)
    assert window.document.study.data["icu_in_use"].window(START, 16).tolist() == times(100)


def test_monthly_dengue_is_not_quietly_given_a_covid_model(opened):
    assert "made for COVID-19" in opened(WEEKLY / "tabnet_cities_by_months.csv").footer.status.text()


def test_the_year_is_typed_and_can_be_changed(qtbot, window, opened):
    dialog = opened(WEEKLY / "weeks_undated.csv")
    for text, expected in (("24", None), ("2024", SUNDAYS[0]), ("2025", SUNDAYS[52])):
        field = find(dialog, "Year of the first date", QLineEdit)
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        qtbot.wait(10)
        settle(qtbot, window)
        assert weeks(dialog.entry.data)[0] == expected if expected else "not a year" in dialog.notice.text


def test_a_lists_choices_are_shown_and_changed(qtbot, window, opened):
    dialog = opened(WEEKLY / "sinan_line_list.csv")
    search(qtbot, window, dialog, "317020")
    lines = [line.split(",") for line in (WEEKLY / "sinan_line_list.csv").read_text().splitlines()]
    residents = [cells for cells in lines if cells[5] == "317020"]
    assert dialog.entry.data.series["cases"].values.sum() == sum(cells[6] != "5" for cells in residents)
    box = find(dialog, "Count", QComboBox)
    assert box.currentText() == "Probable cases"
    choose(qtbot, box, box.findText("All notified"))
    settle(qtbot, window)
    assert (dialog.entry.data.region, dialog.entry.data.series["cases"].values.sum()) == (
        "Uberlândia/MG",
        len(residents),
    )


def test_the_nowcast_is_drawn_beside_the_count(opened):
    figure = opened(WEEKLY / "infodengue_rising.csv").preview.plot.figure
    assert [curve.y[-1] for curve in figure.curves if curve.label] == [669, 970]
    assert (figure.bands[0].low[-1], figure.bands[0].high[-1]) == (873, 1164)


SECRETS = {
    "NM_PACIENT": "Zzyxqua Inventada",
    "ID_CNS_SUS": "898009998887776",
    "DT_NASC": "1937-11-23",
    "NM_LOGRADO": "Rua Qwxyz",
}


def contents(path):
    if not zipfile.is_zipfile(path):
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        return b"".join(map(archive.read, archive.namelist()))


@pytest.mark.parametrize("kind", ["csv", "dbc"])
def test_no_patients_field_is_stored_or_reported(qtbot, window, opened, tmp_path, monkeypatch, capfd, kind):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    heading = [*SECRETS, "ID_AGRAVO", "DT_NOTIFIC", "DT_SIN_PRI", "ID_MN_RESI", "CLASSI_FIN"]
    rows = [[*SECRETS.values(), "A90", str(day), str(day), "261160", "10"] for day in SUNDAYS[:9] for _ in range(3)]
    rows[4][6], rows[5][7] = SECRETS["DT_NASC"], SECRETS["NM_LOGRADO"]  # typed in the wrong fields
    source = tmp_path / f"list.{kind}"
    lines = "\n".join(map(";".join, [heading, *rows])).encode()
    source.write_bytes(lines if kind == "csv" else dbc(dbf(heading, rows)))
    click(opened(source), "Create the study")
    settle(qtbot, window)
    study = window.document.study
    assert np.nansum(watch_of(study).counts.values[0]) == 23  # the last week has one day, and one date is mistyped
    save_workbook(study, tmp_path / "study.xlsx")
    copy = Copy(user_folder() / "recovery" / "copy.xlsx")
    copy.write(study, None, None)
    copy.release()
    monkeypatch.setattr(tally, "_counted", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError) as crash:
        Entry((source,)).loaded("", False, lambda _: None)
    written = [path for folder in (tmp_path, user_folder()) for path in folder.rglob("*") if path.is_file()]
    stored = b"".join(contents(path) for path in written if path != source)
    everything = stored.decode("latin-1") + _report(crash.value) + "".join(capfd.readouterr()) + repr(study)
    assert "Recife" in everything
    assert not [word for word in ("Zzyxqua", "898009998887776", "1937-11", "Nov 1937", "Qwxyz") if word in everything]
    assert not list(scratch.iterdir())
