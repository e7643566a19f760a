"""Weeks as they are spelt, dated and left out, and numbers that only look like counts."""

import io
from datetime import date, timedelta
from itertools import accumulate

import numpy as np
import pytest
import xlsxwriter

from epidesk.core.errors import EpiDeskError
from epidesk.files.tables.choices import Ambiguous
from tests.files.tables.reading import (
    CASES,
    DAYS,
    DEATHS,
    FIXTURES,
    SUNDAYS,
    WEEKLY,
    by_week,
    check_command,
    daily,
    expected_rows,
    repairs,
    table,
    times,
    weeks,
)  # fmt: skip

FIRST = SUNDAYS[0]
RISING = [5, 9, 16, 30, 52, 90, 150, 240, 390, 600]


@pytest.mark.parametrize("row", expected_rows(WEEKLY / "cases.tsv"), ids=lambda row: row["file"])
def test_every_invented_file_gives_its_total(row, capsys):
    check_command(WEEKLY, row, capsys)


@pytest.mark.parametrize(
    ("heading", "line"),
    [
        *(
            ("Semana Epidemiológica", spelling)
            for spelling in (
                "2024{week:02}", "2024{week:02}.0", "2024-{week:02}", "2024/{week}", "2024_{week:02}",
                "2024-SE{week:02}",
                "2024W{week:02}", "{week}/2024", "{week:02}-2024", "{week:02}/24", "SE{week:02}/24", "SE {week} 2024",
                "Semana {week} de 2024", "{week}ª semana de 2024", "SE2024{week:02}", "SE {week}/2024 (dom a sáb)",
                "{sunday:%d/%m} a {saturday:%d/%m/%Y}", "{sunday:%d} a {saturday:%d/%m/%Y}",
            )
        ),
        ("SE", "202.4{week:02}"),
        ("ano;SE", "2.024;{week}"),
        ("SEM_PRI", "2024{week:02}"),
        ("ano_semana", "2024-{week:02}"),
        ("epiweek", "2024{week:02}"),
        ("SEMANA_EPIDEMIOLOGICA;ANO", "{week};2024"),
        ("Ano;SE", "2024.0;{week}.0"),
        ("ano_epi;sem_epi", "2024;SE {week:02}"),
        ("NU_ANO;Nº da semana", "2024;{week}ª"),
        ("Epi Year;Epi Week", "2024;W{week}"),
        ("ano;mês;semana", "2024;{saturday.month};{week}"),
        ("Ano;Período", "2024;Semana {week}"),
        ("SE;Início;Término", "{week};{sunday};{saturday}"),
        ("Data do boletim;Ano;SE", "{saturday};2024;{week}"),
        ("semana", "{sunday}"),
        ("Período", "SE {week}/2024"),
        ("De;Até", "{sunday:%d/%m/%Y};{saturday:%d/%m/%Y}"),
        ("Semana", "{sunday:%d/%m/%Y} a {saturday:%d/%m/%Y}"),
        ("Semana", "SE {week:02} ({sunday:%d/%m/%Y} a {saturday:%d/%m/%Y})"),
        ("Sem. Epid.", "2024.{week:02}"),
        ("S.E.", "2024{week:02}"),
        ("Ano;SE", "2024;{week}*"),
        ("week_end", "{saturday}"),
    ],
)  # fmt: skip
def test_spellings_of_a_week(read, heading, line):
    assert weeks(read(by_week(f"{heading};casos", line + ";{n}"))) == (FIRST, CASES)


@pytest.mark.parametrize(
    "heading", ["Notificações", "Dengue", "Nº de casos", "casos_provaveis", "SRAG", "Total de casos", "CASOS DE DENGUE"]
)
def test_headings_of_cases(read, heading):
    assert weeks(read(by_week(f"ano;semana;{heading}", "2024;{week};{n}"))) == (FIRST, CASES)


@pytest.mark.parametrize("heading", ["iso_week", "week"])
def test_iso_weeks_start_on_monday(read, heading):
    assert weeks(read(by_week(f"{heading},cases", "2024-W{week:02},{n}")))[0] == date.fromisocalendar(2024, 1, 1)


@pytest.mark.parametrize(
    ("heading", "line", "choices", "start", "said"),
    [
        ("data;casos", "{sunday};{n}", {}, FIRST, "first day"),
        ("data;casos", "{sunday};{n}", {"week_dates": "last"}, date(2023, 12, 25), ""),
        ("Date_reported;Country;WHO_region;New_cases", "{sunday};Brazil;AMR;{n}", {}, date(2023, 12, 25), "last day"),
        ("location;date;new_cases", "Brazil;{sunday};{n}", {}, date(2023, 12, 25), "last day"),
        ("fim da semana;casos", "{sunday};{n}", {}, date(2023, 12, 25), ""),
    ],
)
def test_a_sunday_starts_a_brazilian_week_and_ends_whos(read, heading, line, choices, start, said):
    data = read(by_week(heading, line), **choices)
    assert weeks(data) == (start, CASES)
    assert ("assumed" in repairs(data, "cases"), said in repairs(data, "cases")) == (bool(said), True)


def test_a_total_under_the_date_beside_the_week(read):
    assert weeks(read(by_week("data;SE;casos", "{sunday};2024{week:02};{n}") + "Total;1214421;217\n")) == (FIRST, CASES)


@pytest.mark.parametrize(
    "columns", ["Casos notificados;Casos prováveis;Casos confirmados", "Notificados;Prováveis;Confirmados"]
)
def test_probable_cases_come_before_notified_and_confirmed(read, columns):
    assert weeks(read(by_week(f"SE;{columns}", "2024{week:02};{n}0;{n};3")))[1] == CASES


def test_missing_weeks_stay_unknown(read):
    data = read(by_week("data;casos", "{sunday};{n}", [14, 35, "", "", 49, 28]))
    assert weeks(data) == (FIRST, [14, 35, None, None, 49, 28])
    assert np.isnan(data.series["cases"].values[14:28]).all()
    assert "missing, and were left unknown: SE 03/2024–SE 04/2024" in repairs(data, "cases")


def test_a_file_that_lists_no_zeros_has_them_where_counts_are_small(read):
    rows = [f"2024{week:02};Bauru;{100 + week}" for week in (1, 2, 4, 5)] + [f"2024{week:02};Jaú;1" for week in (1, 3)]
    content = "\n".join(["SE;município;casos novos", *rows])
    assert weeks(read(content, "Jaú"))[1] == [1, 0, 1, 0, 0]
    assert weeks(read(content, "Bauru"))[1] == [101, 102, None, 104, 105]


@pytest.mark.parametrize(
    ("title", "name", "choices"),
    [("Dengue em 2024\n", "a.csv", {}), ("", "dengue24_se.csv", {}), ("", "casos-2024.csv", {}),
     ("", "a.csv", {"year": 2024}),
     ("Casos de 2024, atualizado em 10/01/2025\n", "a.csv", {}), ("", "casos-2021.csv", {"year": 2024})],
)  # fmt: skip
def test_the_year_comes_from_a_caption_or_from_the_user(read, title, name, choices):
    assert weeks(read(title + by_week("SE;casos", "{week};{n}"), name=name, **choices)) == (FIRST, CASES)


@pytest.mark.parametrize("name", ["covid19.csv", "boletim_2025-01-10.csv", "dengue_2022_2024.csv"])
def test_with_no_year_it_is_asked_for(read, name):
    with pytest.raises(Ambiguous, match="Which year") as question:
        read(by_week("SE;casos", "{week};{n}"), name=name)
    assert question.value.choice == "year"


@pytest.mark.parametrize("order", [1, -1])
def test_weeks_with_no_year_run_over_new_year(read, order):
    content = "\n".join(
        ["SE;casos", *[f"{week};{n}" for week, n in zip((51, 52, 53, 1, 2, 3), CASES, strict=True)][::order]]
    )
    assert weeks(read(content, name="casos_2020_2021.csv")) == (date(2020, 12, 13), CASES)


def test_weeks_that_start_again_are_not_added_up(read):
    with pytest.raises(EpiDeskError, match="needs a column with the year"):
        read("\n".join(["SE;casos", *(f"{week % 52 + 1};{week}" for week in range(70))]), year=2023)


def test_years_months_and_weeks_follow_one_another(read):
    data = read("período;casos\n2022;365\nnov/2023;60\ndez/2023;93\nSE 02/2024;28\nSE 03/2024;35\n")
    days = [date(2022, 7, 1), date(2023, 11, 30), date(2023, 12, 1), date(2024, 1, 7), date(2024, 1, 20)]
    assert [data.series["cases"].window(day, 1)[0] for day in days] == pytest.approx([1, 2, 3, 4, 5])
    assert "Days are missing" in repairs(data, "cases")


def test_a_year_beside_its_own_weeks_is_not_counted_twice(read):
    data = read(by_week("ano;semana;casos", "2024;{week};{n}") + f"2024;;{sum(CASES)}\n")
    assert weeks(data) == (FIRST, CASES)


def test_a_year_that_overlaps_a_week_keeps_its_count_and_only_40_years_are_kept(read):
    years = [f"{year}-01-01,{year}-12-31,100" for year in range(1975, 2020)]
    data = read(
        "\n".join(["start date,end date,dengue_total", *years, "2019-12-29,2020-01-04,7", "2020-01-05,2020-01-11,14"])
    )
    assert data.series["cases"].window(date(2019, 1, 1), 400, 0.0).sum() == pytest.approx(121)
    assert data.series["cases"].start == date(1981, 1, 1)


@pytest.mark.parametrize(
    ("heading", "cells", "values", "said"),
    [
        ("casos", RISING, RISING, "assumed to hold each period's new counts"),
        ("Total de casos", RISING, RISING, "assumed"),
        ("casos", [1, 1, 2, 2, 5, 9, 20], [1, 1, 2, 2, 5, 9, 20], "assumed"),
        ("casos acumulados", [*accumulate(RISING)], RISING, ""),
        ("casos", [*accumulate([*CASES, 0, 0, 7])], [*CASES, 0, 0, 7], "read as a running total"),
        ("casos;Total de casos", [f"{a};{b}" for a, b in zip(RISING, accumulate(RISING), strict=True)], RISING, ""),
        (
            "Total de casos;notificações",
            [f"{b};{a}" for a, b in zip(RISING, accumulate(RISING), strict=True)],
            RISING,
            "",
        ),
    ],
)
def test_rising_weeks_are_a_running_total_only_with_evidence(read, heading, cells, values, said):
    data = read(by_week(f"ano;semana;{heading}", "2024;{week};{n}", cells))
    assert (weeks(data)[1], said in repairs(data, "cases")) == (values, True)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("positividade", "0,{n}"), ("Letalidade", "{n}"), ("casos", "0.{n}"), ("pct_casos", "{n}"), ("valor", "{n}%"),
     ("taxa", "{n}"), ("Dengue (%)", "{n}"), ("incidência", "{n}")],
)  # fmt: skip
def test_shares_and_rates_are_never_counts(read, heading, cell):
    with pytest.raises(EpiDeskError):
        read(by_week(f"ano;semana;{heading}", "2024;{week};" + cell), name="dengue.csv", series="cases")


@pytest.mark.parametrize(
    ("heading", "line", "region", "choices", "factor"),
    [
        ("Incidência por 100 mil hab.;População", "{n},0;250.000", None, {}, 2.5),
        ("casos por 10 mil habitantes", "{n}", None, {"population": 30_000}, 3),
        ("incidência;município", "{n};Recife", None, {}, 15.87707),  # IBGE's estimate for 2024
        ("incidência", "{n}", "Recife", {}, 15.87707),
    ],
)
def test_a_rate_with_a_population_becomes_counts(read, heading, line, region, choices, factor):
    data = read(by_week(f"ano;semana;{heading}", "2024;{week};" + line), region, **choices)
    assert weeks(data)[1] == pytest.approx([n * factor for n in CASES])
    assert "turned into counts" in repairs(data, "cases")


def test_deaths_per_million_of_a_known_country(read):
    content = table("Entity,Code,Day,Daily new confirmed COVID-19 deaths per million people", "Brazil,BRA,{day},{n}")
    assert daily(read(content)) == pytest.approx(times(210.147125))


def test_infodengues_nowcast_stays_beside_its_count(read):
    heading = "data_iniSE,SE,casos_est,casos_est_min,casos_est_max,casos,p_rt1,p_inc100k,id,versao_modelo,Rt,pop"
    heading += ",notif_accum_year"
    data = read(
        by_week(
            heading, "{sunday},2024{week:02},{n}5.0,{n}1,,{n},0.9,3.5,26116062024{week:02}19870,2024-05-27,1.2,1000,217"
        )
    )
    assert (data.region, data.population, weeks(data)) == ("Recife/PE", 1000, (FIRST, CASES))
    np.testing.assert_equal(data.counts["cases"].nowcast[:, 0, -1], [285, 281, np.nan])
    assert set(data.series["rt"].values) == {1.2}
    assert (data.disease, "Dengue was assumed" in repairs(data, "cases")) == ("dengue", True)


def test_infogripes_counts_are_told_from_its_rates(read):
    heading = "IC80I;IC80S;IC95I;IC95S;Casos semanais reportados até a última atualização;casos estimados;"
    heading += "Semana epidemiológica;Ano epidemiológico;CO_UF;DS_UF_SIGLA;escala"
    line = "3;4;2;99;{n},00000000000000e+00;5,0e+01;{week};2024;0;BR;casos\n"
    line += "0,3;0,4;0,2;0,9;0,{n};0,5;{week};2024;0;BR;incidência"
    data = read(by_week(heading, line))
    assert (data.region, weeks(data)) == ("Brazil", (FIRST, CASES))
    assert data.counts["cases"].nowcast[:, 0, 0].tolist() == [50, 2, 99]


def test_several_diseases_are_never_added_unasked(read):
    content = by_week("SE;agravo;casos", "2024{week:02};Dengue;{n}\n2024{week:02};Zika;1")
    with pytest.raises(Ambiguous, match="several diseases"):
        read(content)
    assert weeks(read(content, disease="dengue"))[1] == CASES
    assert weeks(read(by_week("SE;Zika;Dengue", "2024{week:02};1;{n}"), disease="dengue"))[1] == CASES


def test_sergipe_is_not_the_week(read):
    assert weeks(read("Casos\n" + by_week("ano;semana;AL;BA;SE", "2024;{week};1;2;{n}"), "Sergipe"))[1] == CASES


def test_beds_in_use_add_up_over_places_and_never_over_days(read):
    content = table(
        "data;uf;Pacientes em UTI;Leitos de UTI;enfermaria;internações", "{day};SP;{n};99;1;2\n{day};RJ;{n}0;99;1;{n}"
    )
    data = read(content)
    assert (daily(data, "icu_in_use"), daily(data, "ward_in_use")) == (times(11), [2] * 16)
    assert daily(data, "admissions") == [n + 2 for n in DEATHS]


def test_a_part_of_the_painel_with_no_heading(read):
    rows = (FIXTURES / "painel.csv").read_text(encoding="utf-8").splitlines()[1:]
    data = read("\n".join(rows), "Manaus")
    assert (daily(data), "Ministry" in data.origins["deaths"].credit) == (DEATHS, True)


@pytest.mark.parametrize(
    ("form", "name"),
    [("%d-%m-%Y", "b.xlsx"), ("%d.%m", "b 2021.xlsx"), ("%Y%m%d", "b.xlsx"), ("Dia %d-%m", "2021.xlsx")],
)
def test_a_sheet_for_each_day(read, form, name):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        for day, total in zip(DAYS, accumulate(DEATHS), strict=True):
            sheet = workbook.add_worksheet(f"{day:{form}}")
            rows = [
                ["Município", "Casos", "Óbitos"],
                ["Manaus", 9 * total, total],
                ["Tefé", 0, 2 * total],
                ["Total", 9 * total, 3 * total],
            ]
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    assert daily(read(content.getvalue(), "Tefé", name)) == times(2)
    assert daily(read(content.getvalue(), None, name)) == times(3)


def test_the_recovered_are_not_rt(read):
    assert "rt" not in read(table("Dia;S;I;R;Óbitos", "{day};9;1;2;{n}")).series


@pytest.mark.parametrize("last", [3, 4])
@pytest.mark.parametrize("line", ["2024{week:02};{n}", "{sunday};{n}"])
def test_until_equals_a_cut_file(read, last, line):
    whole = read(by_week("semana;casos", line), until=SUNDAYS[last] + timedelta(2))
    assert whole == read(by_week("semana;casos", line, CASES[:last]))
