"""The sheets of a fit, and counts that are changed in them."""

from datetime import date

import openpyxl
import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.files.workbook import open_workbook, save_workbook
from epidesk.study.examples import load_example
from epidesk.study.fitting.choices import with_recipe
from tests.files.workbook.helpers import sheets, typed_in
from tests.files.workbook.test_round_trip import assert_reopens

SHEET = "Dados do ajuste"


@pytest.fixture(scope="module")
def school():
    return load_example("boarding-school")


@pytest.fixture(scope="module")
def saved(school, tmp_path_factory):
    save_workbook(school, path := tmp_path_factory.mktemp("fit") / "school.xlsx")
    return path


def test_each_count_stands_beside_the_value_that_the_fit_gave_it(school, saved):
    _, heading, *rows = sheets(saved)[SHEET][3:]
    observed, modelled = (at for at, each in enumerate(heading) if each == school.fitting.recipe.matches[0].heading)
    assert max(row[observed] for row in rows) == 298  # boys in bed, at the peak
    assert [row[modelled] for row in rows] == pytest.approx([each[0] for each in school.fitting.fit.ranges], rel=1e-3)


def test_a_corrected_count_and_an_added_row_are_taken_and_ask_for_a_new_fit(school, saved, tmp_path):
    cells = {"C8": "1.200", "B20": date(1978, 2, 5), "C20": 2, "B22": "Total", "C22": "=SUM(C6:C20) -> 9"}
    opened = open_workbook(typed_in(saved, tmp_path / "edited.xlsx", {SHEET: cells}))
    (times, counts, *_), (_, before, *_) = opened.study.fitting.data.columns, school.fitting.data.columns
    assert (times.values[-1], counts.values) == (
        date(1978, 2, 5).toordinal(),
        (*before.values[:2], 1200, *before.values[3:], 2),
    )
    assert (opened.study.fitting.fit, opened.study.analysis.fitted) == (None, None)
    assert opened.study.resolved(opened.study.scenario) == school.resolved(school.scenario)
    (told,) = opened.remarks
    assert told.startswith(f"Sheet “{SHEET}”: C8, B20, C20") and "Fit again" in told


def test_sorting_the_rows_keeps_the_fit(school, saved, tmp_path):
    book = openpyxl.load_workbook(saved)
    rows = list(book[SHEET].iter_rows(min_row=6))
    for row, values in zip(rows, [[cell.value for cell in row] for row in reversed(rows)], strict=True):
        for cell, value in zip(row, values, strict=True):
            cell.value = value
    book.save(tmp_path / "sorted.xlsx")
    opened = open_workbook(tmp_path / "sorted.xlsx")
    assert (opened.study, opened.remarks) == (school, ())


@pytest.mark.parametrize(
    ("cell", "typed", "cause"), [("C8", "muitos", "“muitos” is not a number"), ("B8", 99, "between 1 Jan 1901 and")]
)
def test_a_count_that_is_no_number_or_a_count_among_the_dates_is_named(saved, tmp_path, cell, typed, cause):
    with pytest.raises(EpiDeskError, match=f"“{SHEET}”, cell {cell}: .*{cause}"):
        open_workbook(typed_in(saved, tmp_path / "bad.xlsx", {SHEET: {cell: typed}}))


@pytest.mark.parametrize(("recipe", "held"), [({"held": 3.0}, 3), ({"matches": ()}, 0)])
def test_a_recipe_that_was_not_fitted_yet_is_saved_with_its_held_out_rows(school, tmp_path, recipe, held):
    assert_reopens(with_recipe(school, **recipe), path := tmp_path / "school.xlsx")
    assert sum("Sim" in row for row in sheets(path)[SHEET]) == held
