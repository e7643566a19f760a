"""Tables that people make themselves, whose headings and cells can mislead."""

import json
from datetime import timedelta
from itertools import accumulate

import pytest

from epidesk.cli import main
from epidesk.core.errors import EpiDeskError
from epidesk.core.frozen import FrozenMap
from epidesk.files.tables.choices import Meaning, Role
from tests.files.tables.reading import DAYS, DEATHS, START, daily, repairs, table, times

TOTALS = list(accumulate(DEATHS))
LONG = [START + timedelta(day) for day in range(60)]


@pytest.mark.parametrize(
    "heading",
    ["Total de óbitos pelo novo coronavírus", "Óbitos até o dia", "Total de óbitos no dia", "Deaths (New York)",
     "Óbitos por COVID-19", "Deaths to date"],
)  # fmt: skip
def test_a_running_total_is_not_summed_for_a_word_in_its_heading(read, heading):
    assert daily(read(table(f"data;{heading}", "{day};{n}", TOTALS))) == DEATHS


@pytest.mark.parametrize("heading", ["Total de novos óbitos", "Total de óbitos no dia", "Óbitos por SRAG"])
def test_daily_counts_under_such_headings_stay_daily(read, heading):
    assert daily(read(table(f"data;{heading}", "{day};{n}"))) == DEATHS


def test_daily_counts_that_never_fall_are_pointed_out(read):
    data = read(table("data;óbitos novos", "{day};{n}", range(60), LONG))
    assert (data.series["deaths"].values[-1], "Say so if it is a running total" in repairs(data)) == (59, True)


@pytest.mark.parametrize(
    "other",
    ["Óbitos/100 mil hab", "Óbitos/milhão", "Deaths/1M pop", "Óbitos por 100.000", "Coeficiente de óbitos",
     "log óbitos", "Óbitos em análise", "Óbitos por outras causas", "Óbitos acumulados no mês"],
)  # fmt: skip
def test_rates_and_other_counts_never_win_by_coming_first(read, other):
    assert daily(read(table(f"data;{other};Óbitos", "{day};7;{n}"))) == DEATHS


def test_a_column_that_was_passed_over_is_named(read):
    data = read(table("data;Óbitos capital;Óbitos interior", "{day};{n};1"))
    assert "from “Óbitos capital” alone. These were not read: Óbitos interior" in repairs(data)


@pytest.mark.parametrize(
    ("columns", "cells", "factor"),
    [
        ("Óbitos masculinos;Óbitos femininos", "{n};{n}0", 11),
        ("obitos_M;obitos_F;obitos_ign", "{n};{n}0;{n}00", 111),
        ("Male deaths;Female deaths;Deaths", "1;1;{n}", 1),
        ("Óbitos 0-19;Óbitos 20 a 59 anos;Óbitos 60+", "{n};{n}0;{n}00", 111),
        ("Óbitos até 59 anos;Óbitos 60 anos ou mais", "{n};{n}0", 11),
        ("Óbitos 0-59;Óbitos 60+;Óbitos homens;Óbitos mulheres", "{n};{n}0;{n}0;{n}", 11),
        ("Total de óbitos de homens;Óbitos", "1;{n}", 1),
        ("Óbitos acumulados 60+;Óbitos novos", "1;{n}", 1),
        ("Óbitos na capital;Óbitos", "1;{n}", 1),
        ("Óbitos Confirmados;Óbitos Notificados", "{n};1", 1),
        ("Óbitos 60+;Óbitos 80+", "{n};1", 1),
        ("Óbitos 2020;Óbitos 2021", "{n};1", 1),
    ],
)
def test_columns_by_sex_or_age_are_added_only_when_they_make_a_whole(read, columns, cells, factor):
    assert daily(read(table(f"data;{columns}", "{day};" + cells))) == times(factor)


@pytest.mark.parametrize(
    ("heading", "region"),
    [
        ("data;Óbitos SP;Óbitos RJ", "Rio de Janeiro"),
        ("data;Novos óbitos em São Paulo;Novos óbitos no Rio de Janeiro", "RJ"),
        ("date;Chile deaths;Peru deaths", "PER"),
        ("data;Óbitos (Manaus);Óbitos (São Gabriel da Cachoeira)", "sao gabriel da cachoeira"),
        ("Óbitos por município\ndata;Manaus;Tefé", "Tefe"),
    ],
)
def test_a_place_in_the_heading_is_a_region(read, heading, region):
    assert daily(read(table(heading, "{day};{n};{n}0"), region)) == times(10)


@pytest.mark.parametrize(
    ("heading", "part"),
    [("Óbitos masculinos", True), ("Óbitos 60+", True), ("Óbitos 20 a 59", True), ("Óbitos 2020-2021", False)],
)
def test_a_column_of_one_sex_or_age_is_pointed_out(read, heading, part):
    assert ("only part of the population" in repairs(read(table(f"data;{heading}", "{day};{n}")))) == part


def test_several_series_for_each_state_add_up(read):
    data = read(table("data;Casos SP;Óbitos SP;Casos RJ;Óbitos RJ", "{day};{n}00;{n};{n}000;{n}0"))
    assert (daily(data), daily(data, "cases")) == (times(11), times(1100))


def test_headings_that_may_not_be_places_are_never_added_up(read):
    with pytest.raises(EpiDeskError, match="Choose one, for example: Cartório; Secretaria"):
        read(table("data;Óbitos Secretaria;Óbitos Cartório", "{day};{n};{n}0"))


def test_a_region_never_gets_another_columns_numbers(read):
    content = table("data;Óbitos capital;Óbitos interior", "{day};1;{n}")
    with pytest.raises(EpiDeskError, match="“interior” is in the column “Óbitos interior”"):
        read(content, "interior")
    assert daily(read(content, "interior", columns=FrozenMap({"Óbitos interior": Meaning(Role.DEATHS)}))) == DEATHS


def test_a_title_says_what_the_new_and_the_cumulative_are(read):
    rows = [f"{new};{total}" for new, total in zip(DEATHS, TOTALS, strict=True)]
    assert daily(read(table("Óbitos em Tefé\nData;Novos;Acumulados", "{day};{n}", rows))) == DEATHS


def test_a_great_region_is_the_sum_of_its_states_if_all_are_there(read):
    content = table("data;uf;óbitos novos", "{day};PR;{n}\n{day};SC;{n}0\n{day};RS;{n}00\n{day};SP;{n}000")
    south = read(content, "Sul")
    assert (south.region, daily(south)) == ("Região Sul", times(111))
    assert south.population == 29_975_984  # IBGE's estimate for 2019
    assert daily(read(content)) == times(1111)
    with pytest.raises(EpiDeskError, match="no region called “Sudeste”"):
        read(content, "Sudeste")


def test_the_first_days_own_count_separates_it_from_the_past(read):
    rows = [f"{44 + total};{new}" for total, new in zip(TOTALS[2:], DEATHS[2:], strict=True)]
    data = read(table("data;óbitos acumulados;óbitos novos", "{day};{n}", rows, DAYS[2:]))
    assert (daily(data)[2:], "starts with 45" in repairs(data)) == (DEATHS[2:], True)


@pytest.mark.parametrize("mark", ["-", "s/d"])
def test_a_running_total_with_no_report_at_weekends(read, mark):
    cells = [mark if day.weekday() > 4 else 3 * number for number, day in enumerate(LONG, 1)]
    assert read(table("data;óbitos", "{day};{n}", cells, LONG)).series["deaths"].values == pytest.approx([3] * 60)


def test_thousands_that_a_spreadsheet_took_for_decimals_are_restored(read):
    totals = [100 * number for number in range(1, 61)]
    data = read(
        table("data,óbitos acumulados", "{day},{n}", [f"{n / 1000:g}" if n >= 1000 else n for n in totals], LONG)
    )
    assert (data.series["deaths"].values.tolist(), "restored" in repairs(data)) == ([100] * 60, True)


def test_true_fractions_are_left_alone(read):
    means = [round(90 + number * 1.25, 2) for number in range(16)]
    assert daily(read(table("data,novos óbitos", "{day},{n}", means))) == means


def test_a_list_with_a_row_for_each_person(read):
    people = (f"{number};{day};M;70;1" for day, count in zip(DAYS, DEATHS, strict=True) for number in range(count))
    assert daily(read("\n".join(["id;data;sexo;idade;obito", *people]))) == DEATHS


def test_a_countrys_code_that_is_also_a_states(tmp_path, capsys):
    rows = (f"{day},{country},{n}" for country, n in (("Spain", 2), ("Peru", 5)) for day in DAYS)
    (path := tmp_path / "world.csv").write_text("\n".join(["date,country,new_deaths", *rows]))
    assert main(["read", str(path), "--region", "ES"]) == 2
    assert capsys.readouterr().err.endswith("for example: Spain.\n")


def test_forecast_takes_the_readers_corrections(tmp_path, capsys):
    (path := tmp_path / "rising.csv").write_text(table("data;x", "{day};{n}", range(100, 160), LONG))
    assert main(["forecast", str(path), "--column", "x=deaths:daily", "--days", "1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["days"][0]["deaths"] == pytest.approx(157, rel=0.1)


@pytest.mark.parametrize(
    ("heading", "days"), [("Weekly deaths", 7), ("Biweekly deaths", 14), ("Óbitos nos últimos 7 dias", 7)]
)
def test_a_rolling_sum_is_not_counted_over_and_over(read, heading, days):
    assert daily(read(table(f"data;{heading}", "{day};{n}", [5 * days] * 16))) == [5] * 16


@pytest.mark.parametrize(
    ("heading", "labels"),
    [("sexo", ("M", "F", "Both sexes")), ("faixa etária", ("0-59", "60+", "Todas as idades")),
     ("local", ("Capital", "Interior", "Estado"))],
)  # fmt: skip
def test_a_total_under_any_name_is_not_added_to_its_parts(read, heading, labels):
    rows = (f"{day};{label};{n * k}" for day, n in zip(DAYS, DEATHS, strict=True) for k, label in enumerate(labels, 1))
    assert daily(read("\n".join([f"data;{heading};óbitos novos", *rows]))) == [3 * n for n in DEATHS]


def test_a_formula_filled_down_into_the_future_is_not_days_without_deaths(read):
    rows = [f"{n};{total}" for n, total in zip(DEATHS, TOTALS, strict=True)] + [f";{TOTALS[-1]}"] * 20
    assert read(table("data;óbitos novos;óbitos acumulados", "{day};{n}", rows, LONG)).series["deaths"].end == DAYS[-1]


@pytest.mark.parametrize("ending", [[3000], range(50, 1000, 100)])
def test_a_total_that_loses_much_of_its_past_is_refused(read, ending):
    with pytest.raises(EpiDeskError, match=r"falls from 5,000 to .* on 24 Apr 2021"):
        read(table("data;óbitos acumulados", "{day};{n}", [*range(100, 5001, 100), *ending], LONG))
