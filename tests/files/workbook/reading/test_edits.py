"""What a colleague changes in a spreadsheet: it is taken, or refused with the place, and never dropped."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment

from epidesk.cli import main
from epidesk.core.errors import EpiDeskError
from epidesk.core.frozen import FrozenMap
from epidesk.files.workbook import open_workbook, save_workbook, unmanaged_content
from epidesk.study.examples import load_example
from epidesk.study.running import run_scenario, run_study
from epidesk.study.study import Intervention, Scenario
from tests.files.workbook.helpers import START, parameter_cell, part_of, town, typed_in, without_sheet
from tests.libreoffice import rewrite, strip_values

LOCKDOWN = Intervention("lockdown", START + timedelta(55), 30, 0.5)


def inputs(study):
    return run_scenario(study, study.scenario).inputs


def value(study, name):
    return study.resolved(study.scenario)[name]


def reopened(study, folder, edits):
    save_workbook(study, folder / "saved.xlsx")
    return open_workbook(typed_in(folder / "saved.xlsx", folder / "edited.xlsx", edits))


def through_openpyxl(source, target, change):
    """It drops every stored value, as some programs do."""
    book = openpyxl.load_workbook(source)
    change(book)
    book.save(target)
    return target


@pytest.mark.parametrize(
    ("typed", "expected"), [(2500, 2500), ("2500", 2500), ("2.500", 2500), (" 2,500.5", 2500.5), (None, 0), ("-", 0)]
)
def test_one_dose_changes_and_nothing_else(edited, typed, expected):
    opened = open_workbook(edited({"Preenchimento": {"E66": typed}}))
    wanted = {name: values.copy() for name, values in inputs(town()).items()}
    wanted["dose1.Coronavac"][60] = expected
    np.testing.assert_equal(inputs(opened.study), wanted)
    assert opened.changes == ("Sheet “Preenchimento”, cell E66: “Coronavac – 1st dose” changed on 2 Mar 2021.",)
    assert opened.study.scenarios[1] == town().scenarios[1]
    assert opened.unmanaged == ()


@pytest.mark.parametrize("typed", [0.55, 55, "55%", "0,55", "55", "55,0 %"])
def test_a_share_can_be_written_in_any_usual_way(edited, typed):
    assert value(open_workbook(edited({"Preenchimento": {"P6": typed}})).study, "effectiveness1.Coronavac") == 0.55


def test_sliders_and_interventions_survive_an_edit_under_them(tmp_path):
    levers = FrozenMap({"vaccination_pace": 0.8, "vaccination_delay": 4.0})
    study = town(scenario=Scenario("Base", values=levers, interventions=(LOCKDOWN,)))
    opened = reopened(study, tmp_path, {"Preenchimento": {"C66": 0.3, "E76": 4000}}).study
    assert (opened.scenario.values, opened.scenario.interventions) == (levers, (LOCKDOWN,))
    assert opened.scenario.typed["behaviour"].values == pytest.approx([0.6])
    assert opened.scenario.typed["dose1.Coronavac"].start == START + timedelta(66)
    assert inputs(opened)["dose1.Coronavac"][70] == pytest.approx(4000)


def test_a_slider_that_cannot_be_undone_is_built_in(tmp_path):
    study = town(scenario=Scenario("Base", values=FrozenMap({"vaccination_pace": 0.0}), interventions=(LOCKDOWN,)))
    opened = reopened(study, tmp_path, {"Preenchimento": {"E76": 4000}})
    doses = inputs(opened.study)
    assert (doses["dose1.Coronavac"][50:].sum(), doses["dose1.Janssen"][50:].sum()) == (4000, 0)
    assert opened.study.scenario.interventions == (LOCKDOWN,)
    assert "cannot be reached through “Vaccination pace”" in opened.changes[-1]


def test_a_slider_changed_in_the_parameters_takes_effect(edited, town_file):
    opened = open_workbook(edited({"Parâmetros": {parameter_cell(town_file, "vaccination_pace"): 0.5}}))
    np.testing.assert_equal(inputs(opened.study), inputs(replace(town(), active=1)))


def test_an_edit_that_makes_the_scenario_impossible_still_opens(edited, town_file):
    opened = open_workbook(edited({"Parâmetros": {parameter_cell(town_file, "fatality_ratio"): 0.0001}}))
    assert "Raise the fatality ratio" in run_study(opened.study).problem


def test_observed_deaths_change_and_keep_what_they_were(edited):
    opened = open_workbook(edited({"Realizado x Projetado": {"C66": 77, "C116": 3}}))
    deaths = opened.study.data["deaths"]
    assert (deaths.values[60], deaths.values[110], deaths.end) == (77, 3, START + timedelta(110))
    assert opened.study.raw["deaths"] == town().data["deaths"]


def test_rows_added_at_the_end_extend_the_study(edited):
    rows = {"B126": date(2021, 5, 1), "C126": 1.5, "E126": 99, "B127": "02/05/2021"}
    opened = open_workbook(edited({"Preenchimento": rows}))
    assert value(opened.study, "last_day") == date(2021, 5, 2).toordinal()
    assert (inputs(opened.study)["behaviour"][120], inputs(opened.study)["dose1.Coronavac"][120]) == (1.5, 99)
    assert opened.unmanaged == ()


def test_the_sheets_that_hold_the_study_can_be_edited(tmp_path):
    study = town(scenario=Scenario("Base", interventions=(LOCKDOWN,)))
    edits = {
        "Cenários": {"C7": "Renamed", "D7": "#112233", "F7": "sim", "C8": "New"},
        "Intervenções": {"F6": 10},
        "Valores": {"E11": "70%"},
    }
    opened = reopened(study, tmp_path, edits)
    first, second, third = opened.study.scenarios
    assert first == replace(study.scenario, interventions=(replace(LOCKDOWN, days=10),))
    assert second == Scenario("Renamed", "#112233", values=FrozenMap({"vaccination_pace": 0.7}))
    assert (third.name, opened.study.baseline, len(opened.changes), opened.unmanaged) == ("New", 1, 6, ())


def test_rows_are_added_by_their_labels_alone(edited):
    day = date(2021, 3, 1)
    edits = {
        "Cenários": {"C8": "Fechado"},
        "Intervenções": {"C6": "fechado", "D6": "LOCKDOWN", "E6": day, "F6": 21, "G6": 0.5},
        "Valores": {"C12": "Fechado", "D12": "ritmo de vacinacao", "E12": "70%"},
    }
    opened = open_workbook(edited(edits))
    added = opened.study.scenarios[2]
    assert (added.interventions, added.values) == ((Intervention("lockdown", day, 21, 0.5),), {"vaccination_pace": 0.7})
    assert (opened.study.scenarios[:2], opened.unmanaged) == (town().scenarios, ())


@pytest.mark.parametrize("cells", [{"B6": 2}, {"C6": "Other"}, {"B6": 2, "C6": "Other"}])
def test_an_intervention_moves_by_its_scenarios_number_or_name(tmp_path, cells):
    opened = reopened(town(scenario=Scenario("Base", interventions=(LOCKDOWN,))), tmp_path, {"Intervenções": cells})
    assert [each.interventions for each in opened.study.scenarios] == [(), (LOCKDOWN,)]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"C6": "Base", "D6": "Quarentena"}, "cell D6: “Quarentena” is not one of: Lockdown, Flexibilização"),
        ({"D6": "Lockdown"}, "cell C6: it is empty. Write one of: Base, Other."),
        ({"B6": 1, "C6": "Other", "D6": "Lockdown"}, "cell B6: “1” stands for “Base”, but this row also says “Other”"),
        ({"B6": 9, "D6": "Lockdown"}, "cell B6: there is no scenario number 9"),
    ],
)
def test_an_added_row_that_names_nothing_or_two_things_is_explained(edited, cells, message):
    with pytest.raises(EpiDeskError, match=message):
        open_workbook(edited({"Intervenções": cells}))


@pytest.mark.parametrize("deleted", [0, 1])
def test_a_deleted_scenario_takes_its_own_rows_and_no_other_edit(tmp_path, deleted):
    def change(book):
        book["Cenários"].delete_rows(6 + deleted)
        book["Realizado x Projetado"]["C66"] = 77

    study = town(scenario=Scenario("Base", interventions=(LOCKDOWN,)))
    save_workbook(study, path := tmp_path / "both.xlsx")
    opened = open_workbook(through_openpyxl(path, path, change))
    (left,), kept = opened.study.scenarios, study.scenarios[1 - deleted]
    assert (left.name, left.values, left.interventions) == (kept.name, kept.values, kept.interventions)
    assert (opened.study.active, opened.study.data["deaths"].values[60]) == (0, 77)
    assert f"The scenario “{study.scenarios[deleted].name}” was removed." in opened.changes


def test_renumbering_after_a_deletion_never_hands_over_another_scenarios_rows(town_file, tmp_path):
    def change(book):
        book["Cenários"].delete_rows(6)
        book["Cenários"]["B6"] = 1

    with pytest.raises(EpiDeskError, match="cell B6: the other sheets know “Other” as number 2"):
        open_workbook(through_openpyxl(town_file, tmp_path / "renumbered.xlsx", change))


def test_the_command_line_says_that_a_changed_formula_is_not_used(edited, town_file, capsys):
    assert (main(["run", str(town_file)]), capsys.readouterr().err) == (0, "")
    assert main(["run", str(edited({"Modelo": {"N70": "=C70*F69*G69*2 -> 1"}}))]) == 0
    assert "Formulas were changed in “Modelo” (N70). EpiDesk calculates with its own" in capsys.readouterr().err


def test_another_models_parameters_and_inputs_are_taken(tmp_path):
    study = load_example("sird")
    opened = reopened(study, tmp_path, {"Preenchimento": {"C16": 0.25}})
    assert next(iter(inputs(opened.study).values()))[9:12].tolist() == [1, 0.25, 1]


def test_formulas_need_no_stored_values(town_file, tmp_path):
    bare = strip_values(town_file, tmp_path / "bare.xlsx")
    opened = open_workbook(bare)
    assert (opened.study, opened.changes, opened.unmanaged) == (town(), (), ())
    assert open_workbook(without_sheet(bare, bare, "EpiDesk (cópia)")).study == town()


def test_moved_headers_and_renamed_headings_do_not_matter(town_file, tmp_path):
    def change(book):
        book["Preenchimento"]["E5"] = "Minha vacina"
        book["Preenchimento"]["E66"] = 2500
        book["Preenchimento"].insert_rows(5, 2)
        book["Preenchimento"].insert_rows(1, 3)
        book["Realizado x Projetado"].insert_cols(1)
        book["Valores"].delete_cols(3, 2)
        book["Parâmetros"].title = "PARAMETROS "

    opened = open_workbook(through_openpyxl(town_file, tmp_path / "moved.xlsx", change))
    assert opened.changes == ("Sheet “Preenchimento”, cell E71: “Coronavac – 1st dose” changed on 2 Mar 2021.",)


@pytest.mark.parametrize(
    ("sheet", "cell", "typed", "cause"),
    [
        ("Preenchimento", "E66", "muitas", "“muitas” is not a number"),
        ("Preenchimento", "E10", "#DIV/0!", "holds the error #DIV/0!"),
        ("Preenchimento", "E10", "=E9*2", "no stored value"),
        ("Preenchimento", "E66", -5, "must be between 0"),
        ("Preenchimento", "C66", None, "empty, and needs a number"),
        ("Preenchimento", "P6", 460, "must be between 0% and 100%"),
        ("Preenchimento", "B66", "31/02/2021", "is not a date"),
        ("Preenchimento", "B66", date(2021, 3, 1), "also in row 65"),
        ("Realizado x Projetado", "C66", "#N/A", "holds the error #N/A"),
        ("Parâmetros", "C6", "alta", "is not a number"),
        ("Cenários", "C7", "Base", "already in use"),
        ("Cenários", "D7", "azul", "write a colour"),
        ("Valores", "F6", "nothing", "nothing called “nothing”"),
        ("EpiDesk", "C6", 3, "format version 3, newer"),
    ],
)
def test_a_bad_cell_is_named_with_its_cause(edited, sheet, cell, typed, cause):
    with pytest.raises(EpiDeskError) as refusal:
        open_workbook(edited({sheet: {cell: typed}}))
    assert f"edited.xlsx was not opened. Sheet “{sheet}”, cell {cell}: " in str(refusal.value)
    assert cause in str(refusal.value)


def test_a_missing_day_is_named(edited):
    with pytest.raises(EpiDeskError, match=r"cell B67: the day before this one is missing.* 2 Mar 2021"):
        open_workbook(edited({"Preenchimento": {"B66": None}}))


@pytest.mark.parametrize("sheet", ["Preenchimento", "Realizado x Projetado", "Parâmetros", "Cenários", "EpiDesk"])
def test_a_missing_sheet_is_named(town_file, tmp_path, sheet):
    with pytest.raises(EpiDeskError, match=f"The sheet “{sheet}” is missing"):
        open_workbook(without_sheet(town_file, tmp_path / "less.xlsx", sheet))


@pytest.mark.parametrize(
    ("sheet", "cell", "typed", "expected"),
    [
        ("Modelo", "N70", "=C70*F69*G69*2 -> 1", "changed formulas in “Modelo” (N70)"),
        ("Modelo", "S70", 0.001, "changed formulas in “Modelo” (S70)"),
        ("Modelo", "AD8", "my note", "your own cells in “Modelo” (AD8)"),
        ("Modelo", "C5", "beta", "changed headings or results in “Modelo” (column C)"),
        ("Preenchimento", "E66", "=E65*2 -> 500", "your own formulas in “Preenchimento” (E66)"),
        ("Preenchimento", "O20", "ask Ana", "your own cells in “Preenchimento” (O20)"),
        ("Preenchimento", "G70", 50, "your own cells in “Preenchimento” (G70)"),
        ("Preenchimento", "B128", "Total", "your own cells in “Preenchimento” (B128)"),
        ("Resultados", "C6", 1, "changed headings or results in “Resultados” (column C)"),
        ("Infectados", "C30", "peak here", "your own cells in “Infectados” (C30)"),
    ],
)
def test_a_users_own_cells_and_formulas_are_named(edited, sheet, cell, typed, expected):
    assert unmanaged_content(edited({sheet: {cell: typed}})) == (expected,)


def test_a_result_that_was_typed_over_is_said_to_be_unused(edited):
    assert open_workbook(edited({"Resultados": {"C6": 1}, "Modelo": {"C5": "beta"}}), inspect=False).remarks == (
        "Results were typed over in “Resultados” (column C). EpiDesk reads only the yellow cells.",
    )


def test_a_users_own_sheets_comments_and_charts_are_named(town_file, tmp_path):
    def change(book):
        book.create_sheet("Anotações")["A1"] = "Minhas hipóteses"
        book["Modelo"]["C9"].comment = Comment("Check this", "")
        chart = BarChart()
        chart.add_data(Reference(book["Dados"], 3, 6, 3, 20))
        book["Dados"].add_chart(chart, "M2")

    assert unmanaged_content(through_openpyxl(town_file, tmp_path / "mine.xlsx", change)) == (
        "the sheet “Anotações”",
        "comments in “Modelo”",
        "your own charts, pictures or shapes in “Dados”",
    )


def test_excels_shared_formulas_are_still_ours(town_file, tmp_path):
    """Excel keeps a filled-down formula once, in its first cell."""

    def shared(last):
        def change(name, data):
            if name == part_of(town_file, "Modelo"):
                data = data.replace(b"<f>SUM(F6:H6)</f>", b'<f t="shared" ref="W6:W125" si="0">SUM(F6:%s6)</f>' % last)
                for row in range(7, 126):
                    data = data.replace(b"<f>SUM(F%d:H%d)</f>" % (row, row), b'<f t="shared" si="0"/>')
            return data

        return unmanaged_content(rewrite(town_file, tmp_path / "excel.xlsx", change))

    assert shared(b"H") == ()
    assert shared(b"G") == ("changed formulas in “Modelo” (W6, W7, W8, W9 and 116 more)",)


def test_a_file_that_is_not_a_study_is_all_unmanaged(tmp_path):
    (tmp_path / "notes.xlsx").write_text("my notes")
    assert unmanaged_content(tmp_path / "notes.xlsx")[0].startswith("all of it")
    assert unmanaged_content(tmp_path / "absent.xlsx") == ()
