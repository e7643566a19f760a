"""The sheets of SIR-Brasil by age."""

import openpyxl
import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.files.workbook import open_workbook, save_workbook
from epidesk.files.workbook.format.constants import FIRST_ROW
from epidesk.study.ages import tables
from epidesk.study.examples import load_example

STUDY = tables.set_places(tables.set_cells(load_example("sir-brasil-ages"), "contacts", {(1, 2, 3): 1 / 3}), range(9))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("ages") / "ages.xlsx"
    save_workbook(STUDY, path, results=False)
    return path


def edited(saved, tmp_path, cells):
    book = openpyxl.load_workbook(saved)
    for (sheet, column, row), value in cells.items():
        book[sheet][f"{column}{FIRST_ROW + row}"] = value
    book.save(tmp_path / "edited.xlsx")
    return open_workbook(tmp_path / "edited.xlsx")


def test_the_results_by_band_are_saved_and_the_study_reopens(tmp_path):
    save_workbook(STUDY, tmp_path / "a.xlsx")
    assert open_workbook(tmp_path / "a.xlsx").study == STUDY
    book = openpyxl.load_workbook(tmp_path / "a.xlsx", read_only=True)
    assert {"Idades", "Contatos", "Doses por idade", "Óbitos por idade", "Evitados"} <= set(book.sheetnames)
    book.close()


def test_edited_cells_come_back(saved, tmp_path):
    cells = {("Idades", "C", 8): 5_441_053, ("Idades", "D", 8): "9%", ("Contatos", "E", 9): 4.5}
    study = edited(saved, tmp_path, cells | {("Doses por idade", "K", 2): None}).study
    ages = study.definition
    assert (ages.people[8], ages.fatality[8], ages.contacts[1, 0, 1], ages.doses[2, 0, 8]) == (5_441_053, 0.09, 4.5, 0)
    assert study.values["population"] == 212_755_692 and ages.contacts[1, 2, 3] == 1 / 3


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [
        (("Idades", "C", 0), -5, f"Idades.*C{FIRST_ROW}.*between"),
        (("Idades", "B", 3), None, "30-39.*missing"),
        (("Contatos", "D", 1), "muitos", f"Contatos.*D{FIRST_ROW + 1}"),
        (("Doses por idade", "B", 1), "26/01/2021", "whole number of weeks"),
    ],
)
def test_a_bad_cell_is_named(saved, tmp_path, cell, value, message):
    with pytest.raises(EpiDeskError, match=message):
        edited(saved, tmp_path, {cell: value})


def swapped(saved, tmp_path, sheet, top, *pairs):
    book = openpyxl.load_workbook(saved)
    for row in book[sheet].iter_rows(min_row=top):
        for one, other in pairs:
            row[one].value, row[other].value = row[other].value, row[one].value
    book.save(tmp_path / "swapped.xlsx")
    return tmp_path / "swapped.xlsx"


@pytest.mark.parametrize(
    ("sheet", "pairs"),
    [("Idades", [(2, 3)]), ("Idades", [(1, 5), (2, 4)]), ("Contatos", [(3, 4)]), ("Doses por idade", [(15, 17)])],
)
def test_columns_moved_with_their_headings_but_not_their_hidden_keys_are_followed(saved, tmp_path, sheet, pairs):
    opened = open_workbook(swapped(saved, tmp_path, sheet, FIRST_ROW - 1, *pairs))
    assert (opened.study, opened.changes) == (STUDY, ())


def test_numbers_swapped_under_their_headings_are_explained(saved, tmp_path):
    with pytest.raises(EpiDeskError, match="cell C6: this column is for the population, and column D for the fatality"):
        open_workbook(swapped(saved, tmp_path, "Idades", FIRST_ROW, (2, 3)))
