import json
from dataclasses import fields, replace
from datetime import date

import numpy as np
import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.files.workbook import open_workbook, save_workbook
from epidesk.files.workbook.cells.package import Package
from epidesk.files.workbook.reading.own_workbook import read_snapshot
from epidesk.study import edit
from epidesk.study.surveillance import look_at, surveillance_study
from epidesk.surveillance.counts import Counts, Place
from tests.files.workbook.helpers import typed_in, without_sheet
from tests.files.workbook.test_round_trip import assert_reopens
from tests.surveillance.invented import SUNDAY, counts_of


@pytest.fixture
def study():
    values = np.random.default_rng(1).poisson(90, (3, 20)) * 1.0
    values[1, 0] = np.nan
    nowcast = np.full((3, *values.shape), np.nan)
    nowcast[:, 2, -2:] = [[100, 1 / 3], [90, 0], [130, 150]]
    cases = counts_of(["AM", "13001", "1302603"], values, nowcast=nowcast, by_delay=np.arange(60.0).reshape(20, 3))
    cases = replace(cases, home="1302603")
    deaths = Counts(
        "deaths", date(2015, 2, 3), 1, (Place("=Zona <1>"), Place("007", population=10.5)), np.ones((2, 30))
    )
    return edit.set_knob(look_at(surveillance_study([cases, deaths], "Dengue"), region="1302603"), "channel_years", 4)


@pytest.mark.parametrize("results", [True, False])
def test_every_field_of_every_series_comes_back(study, tmp_path, results):
    assert all(getattr(study.definition.counts, each.name) is not None for each in fields(Counts))
    assert_reopens(study, tmp_path / "study.xlsx", results=results)
    if results:
        path = without_sheet(tmp_path / "study.xlsx", tmp_path / "bare.xlsx", "EpiDesk (cópia)")
        assert open_workbook(path).study == study


def test_a_citys_corrected_count_is_said_not_to_reach_its_state(study, tmp_path):
    save_workbook(study, path := tmp_path / "a.xlsx", results=False)
    (told,) = open_workbook(typed_in(path, path, {"Casos": {"G8": 1}})).changes
    assert told.endswith("Sums of regions are not recalculated.")


def test_the_counts_have_no_hidden_copy(tmp_path):
    counts = counts_of(["AC", "AM"], np.random.default_rng(1).poisson(500, (2, 2000)) / 3)
    save_workbook(surveillance_study([counts], "Dengue"), path := tmp_path / "a.xlsx", results=False)
    with path.open("rb") as file:
        assert len(json.dumps(vars(read_snapshot(Package(file))))) < 5 * counts.values.size


def edited(tmp_path, cells):
    study = surveillance_study([counts_of(["AC", "AM"], [[1, 2], [3, 4]])], "Dengue")
    save_workbook(study, path := tmp_path / "a.xlsx")
    return open_workbook(typed_in(path, path, {"Casos": cells}))


def test_a_corrected_count_and_an_added_week_are_taken_and_told(tmp_path):
    opened = edited(tmp_path, {"F7": "1.200,5", "H5": date(2015, 1, 18), "H6": 9, "J7": "a remark"})
    assert opened.study.definition.counts == counts_of(["AC", "AM"], [[1, 2, 9], [1200.5, 4, np.nan]], SUNDAY)
    assert opened.changes == ("Sheet “Casos”: the numbers of “Acre”, “Amazonas” changed.",)
    assert opened.unmanaged == ("your own cells in “Casos” (J7)",)


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ({"G7": "many"}, "cell G7: “many” is not a number"),
        ({"G7": "#REF!"}, "cell G7: it holds the error #REF!"),
        ({"G7": -1}, "cell B7: its count for 11 Jan 2015 is negative"),
        ({"G5": date(2015, 1, 12)}, "12 Jan 2015 is not a whole number of weeks"),
        ({"D6": "Bairro"}, "cell D6: “Bairro” is not one of"),
        ({"E6": 0}, "cell E6: a population must be above zero"),
        ({"C7": "AC"}, "cell B7: The name “AC” is already in use"),
    ],
)
def test_an_impossible_edit_names_its_place(tmp_path, edits, cause):
    with pytest.raises(EpiDeskError, match=cause):
        edited(tmp_path, edits)
