"""Tables with columns for each year or season."""

from datetime import date

import pytest

from epidesk.core.errors import EpiDeskError
from tests.files.tables.reading import CASES, by_week, repairs, weeks

BOTH_YEARS = (date(2023, 1, 1), [*CASES, *[None] * 46, *(10 * n for n in CASES)])
SEASON = (50, 51, 52, 1, 2, 3)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("SE;Casos 2023;Incidência 2023;Casos 2024;Incidência 2024", "{n};1,5;{n}0;2,5"),
        ("SE;Inc. 2023;2023;Inc. 2024;2024", "1,5;{n};2,5;{n}0"),
        ("SE;2023;;2024;\n;Incidência;Casos;Incidência;Casos", "1,5;{n};2,5;{n}0"),
        (";2023;2023;2024;2024\nSE;n;%;n;%", "{n};1,5;{n}0;2,5"),
        ("SE;Confirmados 2023;Prováveis 2023;Confirmados 2024;Prováveis 2024", "1;{n};2;{n}0"),
        ("SE;2023;2024 (até SE 6);Variação 2024 (%)", "{n};{n}0;900"),
    ],
)
def test_each_years_counts_among_other_columns(read, heading, cells):
    assert weeks(read(by_week(heading, "{week};" + cells), name="dengue.csv")) == BOTH_YEARS


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("SE;Casos 2023;Óbitos 2023;Casos 2024;Óbitos 2024", "{n};1;{n}0;2"),
        ("SE;2023;;2024;\n;Óbitos;Casos;Óbitos;Casos", "1;{n};2;{n}0"),
        ("SE;Casos;;Óbitos;\n;2023;2024;2023;2024", "{n};{n}0;1;2"),
    ],
)
def test_cases_and_deaths_of_each_year(read, heading, cells):
    data = read(by_week(heading, "{week};" + cells), name="dengue.csv")
    assert (weeks(data), weeks(data, "deaths")[1]) == (BOTH_YEARS, [1] * 6 + [None] * 46 + [2] * 6)


def test_years_of_rates_alone(read):
    data = read(by_week("SE;Incidência 2023;Incidência 2024", "{week};{n};{n}0"), population=100_000)
    assert weeks(data) == BOTH_YEARS


def test_a_series_of_no_year_is_named(read):
    data = read(by_week("SE;Casos 2023;Casos 2024;Óbitos", "{week};{n};{n}0;1"))
    assert (list(data.series), "not read: Óbitos" in repairs(data, "cases")) == (["cases"], True)


def test_weeks_that_have_their_year_are_not_given_another(read):
    data = read(by_week("SE;Casos 2024;Casos 2023", "2024{week:02};{n};1"))
    assert (weeks(data), "not read: Casos 2023" in repairs(data, "cases")) == ((date(2023, 12, 31), CASES), True)


@pytest.mark.parametrize("seasons", ["2021/2022;2022/2023;2023/2024", "2021/22;2022/23;2023/24"])
def test_a_column_for_each_season(read, seasons):
    rows = (f"{week};;{n};{n}0" for week, n in zip(SEASON, CASES, strict=True))
    assert weeks(read("\n".join([f"SE;{seasons}", *rows]), series="cases")) == (date(2022, 12, 11), BOTH_YEARS[1])


def test_a_column_that_names_the_season(read):
    rows = (f"2023-2024;{week};{n}" for week, n in zip(SEASON, CASES, strict=True))
    assert weeks(read("\n".join(["Temporada;SE;Casos", *rows]))) == (date(2023, 12, 10), CASES)


@pytest.mark.parametrize("heading", ["Mês;2022/2023", "Casos de 2022 a 2023\nMês;Casos"])
def test_months_that_pass_new_year(read, heading):
    cases = read(f"{heading}\nNov;90\nDez;62\nJan;31\n", series="cases").series["cases"]
    assert (cases.start, cases.values.tolist()) == (date(2022, 11, 1), [3] * 30 + [2] * 31 + [1] * 31)


def test_a_season_whose_weeks_start_at_one_is_not_guessed_at(read):
    with pytest.raises(EpiDeskError, match="which year of “2022/2023”"):
        read(by_week("SE;2022/2023;2023/2024", "{week};{n};{n}0"), series="cases")
