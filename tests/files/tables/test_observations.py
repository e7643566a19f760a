from datetime import date

import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.files.tables.choices import Ambiguous, Choices
from epidesk.files.tables.observations import read_observations


def columns(source, *arguments):
    return {each.heading: each.values for each in read_observations(source, *arguments).columns}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_brazilian_table_with_a_title_gaps_and_a_total(tmp_path, encoding):
    text = "Surto de 2024;;\n\nMês;Óbitos;Casos\n0;3;980\n0,5;;1.250\n\n1,5;7;NA\nTotal;10;2.230\nFonte: SES\n"
    (tmp_path / "surto.csv").write_text(text, encoding)
    expected = {"Mês": (0, 0.5, 1.5), "Óbitos": (3, None, 7), "Casos": (980, 1250, None)}
    assert columns(tmp_path / "surto.csv") == expected


def test_pasted_cells_without_headings_or_times():
    first = date(2024, 3, 12).toordinal()
    assert columns("12/03/2024\t4\n13/03/2024\t9\n") == {"Column 1": (first, first + 1), "Column 2": (4, 9)}
    assert columns("Casos\n4\n9\n20\n") == {"Time": (1, 2, 3), "Casos": (4, 9, 20)}


def test_one_region_of_several_is_asked_for():
    text = "uf,dia,casos\n" + "".join(
        f"{uf},{day},{day * size}\n" for uf, size in (("Pará", 1), ("Acre", 10)) for day in (1, 2, 3)
    )
    with pytest.raises(Ambiguous, match="Pará, Acre"):
        columns(text)
    assert columns(text, "para") == {"dia": (1, 2, 3), "casos": (1, 2, 3)}


def test_patients_are_not_kept():
    text = "nome,data,idade\n" + "".join(
        f"Pessoa {each},2024-03-{1 + each // 3:02},{20 + each}\n" for each in range(30)
    )
    with pytest.raises(EpiDeskError, match="one row for each date"):
        columns(text)


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Ano;Semana;Casos|2023;52;5|2024;1;6|2024;2;7", "2023-12-30 2024-01-06 2024-01-13"),
        ("SE;Casos na semana;Ano|SE 52;5;2023|SE 01;6;2024|SE 02;7;", "2023-12-30 2024-01-06 2024-01-13"),
        ("SE;Casos|2352;5|2401;6|2402;7", "2023-12-30 2024-01-06 2024-01-13"),
        ("year;week;cases|2020;1;5|2021;1;6|2022;1;7", "2020-01-04 2021-01-09 2022-01-08"),
        ("Ano;Mês;Semana epidemiológica;Casos|2023;12;52;5|2024;1;1;6|2024;1;2;7", "2023-12-30 2024-01-06 2024-01-13"),
        ("Ano;Mês;Casos|2023;dez;5|2024;jan;6|;fev;7", "2023-12-31 2024-01-31 2024-02-29"),
        ("Dia;Mês;Ano;Casos|31;12;2023;5|1;1;2024;6|2;1;2024;7", "2023-12-31 2024-01-01 2024-01-02"),
    ],
)
def test_a_dates_parts_in_several_columns_are_one_date(text, days):
    columns = read_observations(text.replace(";", "\t").replace("|", "\n")).columns
    assert [each.values for each in columns] == [
        tuple(date.fromisoformat(each).toordinal() for each in days.split()),
        (5, 6, 7),
    ]


def test_bare_weeks_are_numbers_unless_they_pass_new_year():
    assert read_observations("Semana\tCasos\nSE 11\t5\nSE 12\t6\nSE 13\t7").columns[0].values == (11, 12, 13)
    text = "Semana\tCasos\n52\t5\n1\t6\n2\t7"
    with pytest.raises(Ambiguous, match="Which year"):
        read_observations(text)
    weeks = read_observations(text, choices=Choices(year=2023)).columns[0]
    assert weeks.values == tuple(date(2023, 12, 30).toordinal() + days for days in (0, 7, 14))


@pytest.mark.parametrize(
    ("heading", "row", "first"),
    [("Ano;Semana", "2024;{}", date(2024, 1, 6)), ("Ano;Mês;Dia", "2024;3;{}", date(2024, 3, 1))],
)
def test_a_files_columns_of_years_and_weeks_or_days_make_dates(tmp_path, heading, row, first):
    lines = [f"{heading};Casos", *(f"{row.format(number)};{number * 10}" for number in range(1, 9))]
    (path := tmp_path / "casos.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    times, cases = read_observations(path).columns
    assert (times.values[0], cases.values[-1]) == (first.toordinal(), 80)
