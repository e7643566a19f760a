"""Lists with a row for each patient, all of them invented."""

import io
import math
import random
import zipfile
from collections import Counter
from datetime import date, timedelta

import pytest
import xlsxwriter

from epidesk.core.errors import EpiDeskError
from epidesk.files.tables import Choices, limits, read_counts
from epidesk.files.tables.choices import Ambiguous
from tests.files.tables.reading import SUNDAYS, dbc, dbf, repairs, weeks

HEADING = [
    "ID_AGRAVO", "DT_NOTIFIC", "ID_MUNICIP", "DT_SIN_PRI", "SG_UF", "ID_MN_RESI", "HOSPITALIZ", "DT_INTERNA", "UF",
    "MUNICIPIO", "CLASSI_FIN", "EVOLUCAO", "DT_OBITO", "DT_DIGITA",
]  # fmt: skip


def patients(count=400, seed=1):
    chance, rows = random.Random(seed), []
    for _ in range(count):
        onset = SUNDAYS[2] + timedelta(chance.randrange(56))
        notified = onset + timedelta(chance.randrange(6))
        city, admitted, outcome = (
            chance.choice(["261160", "260790", "250750", ""]),
            chance.choice("1229"),
            chance.choice("11112349"),
        )
        cells = (
            "A90",
            notified,
            "261160",
            onset,
            city[:2],
            city,
            admitted,
            onset + timedelta(3) if admitted == "1" else "",
            "35",
            "355030",
            chance.choice(["10", "11", "12", "5", "8", ""]),
            outcome,
            onset + timedelta(9) if outcome in "234" else "",
            notified + timedelta(chance.randrange(20)),
        )
        rows.append(dict(zip(HEADING, cells, strict=True)))
    return rows


ROWS = patients()
PROBABLE = [row for row in ROWS if row["CLASSI_FIN"] != "5"]


def text(rows=ROWS, heading=HEADING, separator=",", form="%Y-%m-%d", blank="", quote=""):
    def cell(value):
        return f"{value:{form}}" if isinstance(value, date) else value or blank

    lines = [heading, *([cell(value) for value in row.values()] for row in rows)]
    return "".join(separator.join(f"{quote}{each}{quote}" for each in line) + "\n" for line in lines)


def workbook():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy", "strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([HEADING, *(row.values() for row in ROWS)]):
            sheet.write_row(at, 0, list(row))
    return content.getvalue()


def zipped():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("DENGBR24.dbf", dbf(HEADING, [row.values() for row in ROWS[:150]]))
        archive.writestr("rest.csv", text(ROWS[150:]))
    return content.getvalue()


def days(data, name="cases"):
    series = data.series[name]
    return {series.start + timedelta(at): value for at, value in enumerate(series.values) if value}


def tally(rows, column, **wanted):
    return Counter(row[column] for row in rows if all(row[key] in values for key, values in wanted.items()))


@pytest.mark.parametrize(
    "make",
    [
        text,
        lambda: text(separator=";", form="%d/%m/%Y", quote='"').encode("utf-16"),
        lambda: text(heading=[name.lower() for name in HEADING], blank="NA", form="%Y%m%d"),
        lambda: (
            text(form="%m/%d/%Y 00:00:00").replace(",10,", ",10.0,").replace(",5,", ",5.0,").replace("1160,", "1160.0,")
        ),
        lambda: text(heading=[f'"{name},C,8"' for name in HEADING], form="%d/%m/%y"),
        workbook,
        lambda: dbf(HEADING, [row.values() for row in [ROWS[0], *ROWS]], deleted=[0]),
        lambda: dbc(dbf(HEADING, [row.values() for row in ROWS])),
        zipped,
    ],
)
def test_sinan_however_it_is_saved(read, make):
    data = read(make())
    assert days(data) == tally(PROBABLE, "DT_SIN_PRI")
    assert days(data, "deaths") == tally(PROBABLE, "DT_OBITO", EVOLUCAO=["2"])
    assert days(data, "admissions") == tally(PROBABLE, "DT_INTERNA", HOSPITALIZ=["1"])
    assert f"(classi_fin 5) were left out: {len(ROWS) - len(PROBABLE)} " in repairs(data, "cases").lower()


@pytest.mark.parametrize(
    ("region", "choices", "expected"),
    [
        ("Recife", {}, tally(PROBABLE, "DT_SIN_PRI", ID_MN_RESI=["261160"])),
        ("PB", {}, tally(PROBABLE, "DT_SIN_PRI", SG_UF=["25"])),
        ("2611606", {"located_by": "notification"}, tally(PROBABLE, "DT_SIN_PRI")),
        (None, {"dated_by": "notification"}, tally(PROBABLE, "DT_NOTIFIC")),
        (None, {"cases": "all"}, tally(ROWS, "DT_SIN_PRI")),
        (None, {"cases": "confirmed"}, tally(ROWS, "DT_SIN_PRI", CLASSI_FIN=["10", "11", "12"])),
    ],
)
def test_the_ways_of_counting_can_be_changed(read, region, choices, expected):
    assert days(read(text(), region, **choices)) == expected


def test_counts_are_kept_by_week_of_entry(read):
    counts = read(text()).counts["cases"]
    expected = Counter()
    for row in PROBABLE:
        week, entered = ((row[column] - SUNDAYS[2]).days // 7 for column in ("DT_SIN_PRI", "DT_DIGITA"))
        expected[week, entered - week] += 1
    assert counts.start == SUNDAYS[2]
    assert {(at, delay): n for at, row in enumerate(counts.by_delay) for delay, n in enumerate(row) if n} == expected
    assert counts.by_delay.sum(axis=1).tolist() == counts.values[0].tolist()


def test_until_gives_the_list_as_it_stood_that_day(tmp_path):
    day = SUNDAYS[7] + timedelta(3)
    (tmp_path / "all.csv").write_text(text())
    (tmp_path / "cut.csv").write_text(text([row for row in ROWS if row["DT_DIGITA"] <= day]))
    whole, cut = read_counts([tmp_path / "all.csv"], until=day), read_counts([tmp_path / "cut.csv"], choices=Choices())
    assert whole.counts["cases"] == cut.counts["cases"]
    assert whole.counts["cases"].end == SUNDAYS[7] - timedelta(1)


def test_the_discarded_code_depends_on_the_disease(read):
    rows = ["A90,2024-03-13,2", "A90,2024-03-13,5", "A92.8,2024-03-14,2", "A928,2024-03-15,1", "A92.0,2024-03-16,13"]
    content = "\n".join(["ID_AGRAVO,DT_SIN_PRI,CLASSI_FIN", *rows])
    assert [day.day for day in days(read(content))] == [13, 15, 16]
    assert "several diseases" in repairs(read(content), "cases")
    assert [day.day for day in days(read(content, disease="zika"))] == [15]
    bare = "DT_SIN_PRI,CLASSI_FIN\n2024-03-13,2\n2024-03-14,1\n2024-03-15,8\n"
    with pytest.raises(Ambiguous, match="does not name its disease"):
        read(bare)
    assert [day.day for day in days(read(bare, name="ZIKABR24.csv"))] == [14, 15]


def test_an_extract_of_sivep_is_not_taken_for_dengue(read):
    content = "DT_SIN_PRI,SG_UF,CS_SEXO,CLASSI_FIN,EVOLUCAO\n2024-03-13,PR,M,5,1\n2024-03-14,PR,F,4,1\n"
    with pytest.raises(Ambiguous, match="does not name its disease"):
        read(content, series="cases")
    assert len(days(read(content, disease="srag"))) == len(days(read(content, name="INFLUD24.csv"))) == 2


def test_a_stray_onset_does_not_add_a_year_of_zeros(read):
    data = read(text([*ROWS, {**PROBABLE[0], "DT_SIN_PRI": PROBABLE[0]["DT_NOTIFIC"] - timedelta(350)}]))
    assert data.series["cases"].values.sum() == len(PROBABLE) + 1
    assert data.counts["cases"].start >= date(2023, 12, 1)


def test_a_year_whose_file_was_not_given_is_unknown(tmp_path):
    (tmp_path / "2024.csv").write_text(text())
    (tmp_path / "2022.csv").write_text(text().replace("2024-", "2022-").replace("02-29", "02-28"))
    data = read_counts([tmp_path / "2022.csv", tmp_path / "2024.csv"])
    counts = data.counts["cases"]
    assert math.isnan(counts.values[0, (date(2023, 2, 1) - counts.start).days // 7])
    assert "Days are missing" in repairs(data, "cases")


def test_a_citys_list_says_that_other_places_are_incomplete(read, tmp_path):
    assert "the list of Recife/PE" in repairs(read(text(), "PB"), "cases")
    assert read_counts([tmp_path / "data.csv"]).counts["cases"].home == "2611606"


def test_a_list_may_be_larger_than_other_text(read, monkeypatch):
    monkeypatch.setattr(limits, "TEXT_BYTES", 100)
    assert days(read(text())) == tally(PROBABLE, "DT_SIN_PRI")
    monkeypatch.setattr(limits, "LIST_BYTES", 100)
    with pytest.raises(EpiDeskError, match="which is the limit"):
        read(text())


def test_mistyped_dates_are_counted_but_never_quoted(read):
    rows = [{**PROBABLE[0], "DT_SIN_PRI": day} for day in (date(1943, 2, 17), date(2204, 1, 1), "", "31/02/2024")]
    data = read(text([*ROWS, *rows]))
    assert days(data) == tally(PROBABLE, "DT_SIN_PRI")
    assert ("mistyped were left out: 4." in repairs(data, "cases"), "1943" in repairs(data, "cases")) == (True, False)


def by_week_of_onset(form, *more):
    def row_of(patient):
        week = (patient["DT_SIN_PRI"] - SUNDAYS[0]).days // 7 + 1
        return {"SEM_PRI": form.format(week), **{name: patient[name] for name in ("ID_AGRAVO", "CLASSI_FIN", *more)}}

    return text(list(map(row_of, ROWS)), list(row_of(ROWS[0])))


@pytest.mark.parametrize("form", ["2024{:02}", "{:02}2024", "24{:02}"])
def test_a_list_with_weeks_and_no_days(read, form):
    expected = Counter((row["DT_SIN_PRI"] - SUNDAYS[2]).days // 7 for row in PROBABLE)
    data = read(by_week_of_onset(form))
    assert weeks(data) == (SUNDAYS[2], [expected[week] for week in range(8)])
    assert data.series["cases"].values == pytest.approx([expected[day // 7] / 7 for day in range(56)])
    assert weeks(read(by_week_of_onset(form), until=SUNDAYS[5] + timedelta(3)))[1] == weeks(data)[1][:3]


def test_its_delays_are_those_of_a_list_with_days(read):
    delays = (
        read(each).counts["cases"].by_delay.tolist() for each in (by_week_of_onset("2024{:02}", "DT_DIGITA"), text())
    )
    assert next(delays) == next(delays)


@pytest.mark.parametrize(("last", "undated"), [(",,", False), ("Fonte: SINAN", True), ("Total,,522320", True)])
def test_a_last_row_that_is_no_patient_adds_no_place(read, last, undated):
    data = read(f"ID_AGRAVO,DT_SIN_PRI,ID_MN_RESI\nA90,2024-03-13,261160\nA90,2024-03-14,260960\n{last}\n")
    assert (data.region, "date missing" in repairs(data, "cases")) == ("Pernambuco", undated)


def test_a_list_in_words(read):
    content = """Nome;Notificação;Início dos sintomas;Município de residência;Classificação;Evolução;Data do óbito
    Um;20/03/2024;15/03/2024;Bauru;Dengue;Cura;
    Dois;20/03/2024;15/03/2024;BAURU;Descartado;Cura;
    Três;20/03/2024;16/03/2024;Jaú;Dengue grave;Óbito pelo agravo;21/03/2024
    Quatro;20/03/2024;16/03/2024;Jau;;Óbito por outras causas;22/03/2024
    """
    data = read(content.encode("cp1252"))
    assert (days(data), days(data, "deaths")) == ({date(2024, 3, 15): 1, date(2024, 3, 16): 2}, {date(2024, 3, 21): 1})
    assert sum(days(read(content, "352530")).values()) == 2


def test_sivep_keeps_names_where_sinan_keeps_codes(read):
    rows = [
        "13/04/2024;PR;CURITIBA;410690;1;15/04/2024;5;2;20/04/2024;1",
        "13/04/2024;PR;LONDRINA;411370;2;;1;1;21/04/2024;2",
    ]
    content = "\n".join(
        ["DT_SIN_PRI;SG_UF;ID_MN_RESI;CO_MUN_RES;HOSPITAL;DT_INTERNA;CLASSI_FIN;EVOLUCAO;DT_EVOLUCA;UTI", *rows]
    )
    assert [sum(days(read(content), name).values()) for name in ("cases", "admissions", "deaths")] == [2, 1, 1]
    assert sum(days(read(content, "4106902")).values()) == sum(days(read(content, disease="covid")).values()) == 1


def test_sim_leaves_out_fetal_deaths_and_can_keep_one_cause(read):
    rows = ["2;1112020;130260;B342;3", "1;1112020;130260;P95;", "2;02112020;130260;I219;3", "2;3112020;130000;B342;1"]
    content = "\n".join(["TIPOBITO;DTOBITO;CODMUNRES;CAUSABAS;OBITOGRAV", *rows])
    assert days(read(content, "AM"), "deaths") == {date(2020, 11, day): 1 for day in (1, 2, 3)}
    assert [day.day for day in days(read(content, disease="B34"), "deaths")] == [1, 3]


@pytest.mark.parametrize("heading", ["casos", "n", "Total de casos novos", "Dengue"])
def test_counts_by_date_of_onset_are_no_list(read, heading):
    rows = (f"2024-03-{day};{city};{day % 3 + 5}" for day in range(13, 20) for city in ("Bauru", "Jaú"))
    assert sum(days(read("\n".join([f"DT_SIN_PRI;município;{heading}", *rows]), "Jaú", series="cases")).values()) == 42
