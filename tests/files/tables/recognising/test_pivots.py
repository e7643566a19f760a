"""Excel's pivot tables, as they are saved or pasted."""

from datetime import date

import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.files.tables.choices import Ambiguous
from tests.files.tables.reading import CASES, SUNDAYS, by_week, repairs, weeks

PLAIN = "Rótulos de Linha;Soma de Casos"
CROSSED = "Soma de Casos;Rótulos de Coluna|Rótulos de Linha"


def pivot(text):
    return text.replace("|", "\n") + "\n"


@pytest.mark.parametrize(
    "text",
    [
        f"{PLAIN}|202351;9|202352;3|202401;7|(vazio);4|Total Geral;23",
        "Row Labels;Sum of cases|SE 51/2023;9|SE 52/2023;3|SE 01/2024;7|Grand Total;19",
        f"{PLAIN}|2023;12|51;9|52;3|2024;8|1;7|(vazio);1|(vazio);2|(vazio);2|Total Geral;22",
        f"{CROSSED};2023;2024;Total Geral|1;;7;7|51;9;;9|52;3;;3|Total Geral;12;7;19",
        f"{CROSSED};1;51;52;Total Geral|2023;;9;3;12|2024;7;;;7|Total Geral;7;9;3;19",
        "Ano;SE;Soma de Casos|2023;51;9|;52;3|2023 Total;;12|2024;1;7|2024 Total;;7|Total Geral;;19",
    ],
)
def test_weeks(read, text):
    start, values = weeks(read(pivot(text)))
    assert (start, values[:3], any(values[3:])) == (date(2023, 12, 17), [9, 3, 7], False)


@pytest.mark.parametrize(
    "text",
    [
        f"{PLAIN}|Olinda;5|202413;2|202414;3|Recife;15|202413;8|202414;7|Total Geral;20",
        f"{PLAIN}|202413;10|Olinda;2|Recife;8|202414;10|Olinda;3|Recife;7|Total Geral;20",
        f"{CROSSED};Olinda;Recife;Total Geral|202413;2;8;10|202414;3;7;10|Total Geral;5;15;20",
        f"{CROSSED};202413;202414;202415;Total Geral|Olinda;2;3;;5|Recife;8;7;;15|Total Geral;10;10;;20",
    ],
)
def test_cities_and_weeks(read, text):
    assert weeks(read(pivot(text), "Recife")) == (SUNDAYS[12], [8, 7])
    assert weeks(read(pivot(text), "PE"))[1] == [10, 10]


def test_dates_grouped_by_year_quarter_and_month(read):
    text = f"{PLAIN}|2023;62|Trim4;62|dez;62|2024;31|Trim1;31|jan;31|Total Geral;93"
    cases = read(pivot(text)).series["cases"]
    assert (cases.start, cases.values.tolist()) == (date(2023, 12, 1), [2] * 31 + [1] * 31)


def test_numbers_that_may_be_weeks_or_months_are_a_question(read):
    content = by_week(PLAIN, "2024{week:02};{n}")
    with pytest.raises(Ambiguous, match="weeks or months"):
        read(content)
    assert weeks(read(content, periods="weeks")) == weeks(read(content, name="por semana.csv")) == (SUNDAYS[0], CASES)
    assert read(content, periods="months").series["cases"].end == date(2024, 6, 30)


def test_its_total_is_checked_and_its_lines_keep_their_numbers(read):
    assert "printed total is 25" in repairs(read(pivot(f"{PLAIN}|202413;9|202414;3|Total Geral;25")), "cases")
    with pytest.raises(EpiDeskError, match="Line 5, column “Soma de Casos”"):
        read(pivot(f"{PLAIN}|2023;12|51;9|52;3|53;#REF!"))


def test_states_over_their_cities_are_not_counted_twice(read):
    with pytest.raises(EpiDeskError, match="levels do not add up"):
        read(pivot(f"{PLAIN}|202413;8|PE;8|Recife;8|202414;7|PE;7|Recife;7"))
