import csv
import io
import math
import subprocess
from datetime import date, datetime

import openpyxl
import pytest

from epidesk.core.errors import ImpossibleSetting
from epidesk.files.csv_export import results_csv
from epidesk.study import edit
from epidesk.study.examples import EXAMPLES, load_example
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data
from epidesk.study.running import run_study
from epidesk.study.summary import model_tables
from tests.libreoffice import profile

DEATHS_IN_2020_AND_2021 = 619_334


def read(data, delimiter=","):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=delimiter))


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_all_its_days_or_all_its_rows(name):
    outcome = run_study(load_example(name))
    heading, *rows = read(results_csv(outcome))
    if outcome.study.model.dynamic:
        assert len(rows) == sum(run.timeline.days for run in outcome.runs.values())
        assert {len(row) for row in rows} == {len(set(heading))}
    else:
        first = model_tables(outcome)[0]
        assert heading == list(first.columns)
        assert [row[0] for row in rows[: len(first.rows)]] == [row[0] for row in first.rows]


def test_english_has_commas_and_decimal_points(brazil_results):
    heading, *rows = read(results_csv(brazil_results))
    last = [row for row in rows if row[0] == "Base case"][-1]
    assert last[1] == "2021-12-31"
    assert float(last[heading.index("Cumulative deaths")]) == pytest.approx(DEATHS_IN_2020_AND_2021)


def test_a_brazilian_spreadsheet_reads_numbers_dates_accents_and_no_formula(portuguese, awkward, program, tmp_path):
    data = results_csv(awkward)
    assert data.startswith(b"\xef\xbb\xbf")
    (tmp_path / "r.csv").write_bytes(data)
    semicolons_utf8_brazil = "--infilter=CSV:59,34,76,1,,1046,false,true"
    user = f"-env:UserInstallation={profile()}"
    command = [program("soffice"), user, "--headless", semicolons_utf8_brazil, "--convert-to", "xlsx", "r.csv"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    heading, *rows = openpyxl.load_workbook(tmp_path / "r.xlsx", read_only=True).active.iter_rows()
    assert [cell.value for cell in heading[:3]] == ["Cenário", "Data", "Óbitos diários"]
    names = {row[0].value for row in rows}
    assert names == {"'=1+1", "<b>São João</b> & {x}", '\'+10%; "mais"', "'@SOMA(A1)", "'-3"}
    assert {row[0].data_type for row in rows} == {"s"}
    assert {cell.data_type for row in rows for cell in row[2:]} == {"n"}
    run = awkward.runs[0]
    assert rows[run.timeline.days - 1][1].value == datetime(2021, 12, 31)
    for column, name in enumerate(awkward.study.model.outputs, 2):
        value = run[name][400]
        assert rows[400][column].value == (None if math.isnan(value) else pytest.approx(value, rel=1e-12))


def test_an_impossible_scenario_is_refused_rather_than_left_out(brazil_results):
    with pytest.raises(ImpossibleSetting):
        results_csv(run_study(edit.set_knob(brazil_results.study, "population", 1000)))


def test_the_days_after_the_data_are_marked_as_projected(brazil):
    data = {"deaths": brazil.data["deaths"].until(date(2020, 11, 22))}
    heading, *rows = read(results_csv(run_study(project_from_last_day(study_from_data("sir-brasil", "", data, 2e8)))))
    marked = [row[1] for row in rows if row[heading.index("Projected")] == "1"]
    assert (marked[0], len(marked)) == ("2020-11-23", 28)
    assert "Projected" not in read(results_csv(run_study(load_example("sir"))))[0]
