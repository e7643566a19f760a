"""Tables as a health department's own staff make them."""

import io

import pytest
from openpyxl import Workbook

from epidesk.cli import main
from epidesk.core.errors import EpiDeskError
from epidesk.files.tables import read_counts
from tests.files.tables.reading import CASES, by_week, repairs, weeks

TABNET = "DENGUE - Notificações - Pernambuco\nNotificações por Semana e {}\nPeríodo:2024\n"


@pytest.mark.parametrize("heading", ["tx_casos", "CLASSI_FIN", "EVOLUCAO", "idade"])
def test_rates_and_codes_are_no_counts(read, heading):
    with pytest.raises(EpiDeskError, match="No column was recognised"):
        read(by_week(f"SE;{heading}", "2024{week:02};{n}"), series="cases")


@pytest.mark.parametrize("label", ["Subtotal", "Total I GERES", "Total do Estado", "TOTAL PE", "Pernambuco"])
def test_a_sum_among_the_cities_is_not_added_to_them(read, label):
    rows = "2024{week:02};Recife;{n}\n2024{week:02};Olinda;1\n2024{week:02};Paulista;2\n"
    total = "".join(f"2024{at:02};{label};{n + 3}\n" for at, n in enumerate(CASES, 1))
    data = read(by_week("SE;Município;Casos", rows) + total, "PE")
    assert weeks(data)[1] == [n + 3 for n in CASES]
    assert "sum of the others" not in repairs(data, "cases")


def test_codes_formatted_as_numbers(read):
    text = by_week("SE;Cód. IBGE;Casos", "2024{week:02};2.611.606;5\n2024{week:02};2.609.600;{n}")
    assert weeks(read(text, "Olinda"))[1] == CASES


def test_equal_neighbourhoods_are_no_copies_and_their_total_is_no_part(read):
    line = "2024{week:02};Recife;Várzea;{n}\n2024{week:02};Recife;Pina;{n}"
    assert weeks(read(by_week("SE;Município;Bairro;Casos", line)))[1] == [2 * n for n in CASES]
    line += "\n2024{week:02};Recife;Total;{n}0"
    assert weeks(read(by_week("SE;Município;Bairro;Casos", line)))[1] == [10 * n for n in CASES]


def test_rows_by_classification(read):
    line = "2024{week:02};Dengue;{n}\n2024{week:02};Dengue grave;1\n2024{week:02};Descartado;40"
    data = read(by_week("SE;Classificação;Casos", line))
    assert weeks(data)[1] == [n + 1 for n in CASES]
    assert "discarded cases were left out" in repairs(data, "cases")


def test_tabnet_by_outcome_and_by_classification(read):
    line = "Semana {week:02};{n}0;{week};{n}{week}"
    data = read(TABNET.format("Evolução") + by_week("Semana;Cura;Óbito pelo agravo notificado;Total", line))
    assert weeks(data, "deaths")[1] == [1, 2, 3, 4, 5, 6]
    assert weeks(data)[1] == [10 * n + week for week, n in enumerate(CASES, 1)]
    data = read(TABNET.format("Class. Final") + by_week("Semana;Dengue;Descartado;Total", line))
    assert "include any discarded" in repairs(data, "cases")


def test_a_total_that_starts_again_each_year(read, tmp_path):
    rows = [f"2023;{week};{30 * week}" for week in range(1, 53)]
    rows += [f"2024;{week};{sum(CASES[:week])}" for week in range(1, 7)]
    data = read("\n".join(["Ano;SE;Casos acumulados", *rows]))
    assert weeks(data)[1][-50:] == [30] * 44 + CASES
    assert read_counts([tmp_path / "data.csv"]).counts["cases"].values[0, -6:].tolist() == CASES


def test_a_text_file_that_excel_left_in_one_column(read):
    book, content = Workbook(), io.BytesIO()
    for line in by_week("SE;Casos", "2024{week:02};{n}").splitlines():
        book.active.append([line])
    book.save(content)
    assert weeks(read(content.getvalue(), name="data.xlsx"))[1] == CASES


def test_files_of_two_diseases(tmp_path, capsys):
    paths = [tmp_path / "dengue.csv", tmp_path / "zika.csv"]
    for path, values in zip(paths, (CASES, CASES[::-1]), strict=True):
        path.write_text(by_week("SE;Casos", "2024{week:02};{n}", values))
    command = ["read", *map(str, paths), "--weekly"]
    assert main(command) == 2
    assert "different diseases" in capsys.readouterr().err
    assert main([*command, "--disease", "dengue"]) == 0
    assert [int(line.split(",")[2]) for line in capsys.readouterr().out.splitlines()[1:]] == CASES


@pytest.mark.parametrize(("city", "warned"), [("261160", True), ("260960", False)])
def test_two_downloads_of_one_list(tmp_path, city, warned):
    for name, code in (("a.csv", "261160"), ("b.csv", city)):
        line = f"{{saturday}};{code};Dengue\n{{saturday}};{code};Descartado"
        (tmp_path / name).write_text(by_week("inicio_sintomas;mun_resid;class_final", line))
    data = read_counts([tmp_path / "a.csv", tmp_path / "b.csv"])
    assert data.counts["cases"].values[0].sum() == 12
    assert ("counted twice" in repairs(data, "cases")) is warned


@pytest.mark.parametrize(("other", "wanted"), [("Zika", "Dengue"), ("Confirmados", "Prováveis")])
def test_sheets_of_other_subjects_are_not_added(read, other, wanted):
    book, content = Workbook(), io.BytesIO()
    for name, values in ((other, CASES[::-1]), (wanted, CASES)):
        sheet = book.create_sheet(name)
        for line in by_week("SE;Casos", "2024{week:02};{n}", values).splitlines():
            sheet.append(line.split(";"))
    book.save(content)
    data = read(content.getvalue(), name="data.xlsx", disease="dengue")
    assert weeks(data)[1] == CASES
    assert other in repairs(data, "cases")


def test_residence_and_all_cases_come_first(read):
    heading = "SE;Município de notificação;Município de residência;Casos graves;Casos últimas 4 SE;Notificações"
    data = read(by_week(heading, "2024{week:02};Recife;Olinda;1;9{n};{n}"))
    assert (data.region, weeks(data)[1]) == ("Olinda/PE", CASES)
