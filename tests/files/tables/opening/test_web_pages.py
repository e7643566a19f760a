"""Web pages that are named as spreadsheets."""

import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.files.tables import limits
from tests.files.tables.reading import CASES, SUNDAYS, by_week, weeks

ROWS = by_week("", "<tr><td>2024{week:02}</td><td>São&nbsp;Luís</td><td><b>1.0{n}</b></td></tr>")
TABLE = f"<table><tr><th>SE</th><th>Município</th><th>Casos<br>prováveis</th></tr>{ROWS}</table>"


@pytest.mark.parametrize(
    "page",
    [
        TABLE.encode("cp1252"),
        f"\n<html><head><style>td {{}}</style></head><!-- x --><body>{TABLE}</body></html>".encode("utf-8-sig"),
        f"<table><tr><td>Menu</td><td>Sair</td></tr><tr><td>{TABLE}</td></tr></table>".encode("utf-16"),
        TABLE.replace("</td>", "").replace("</tr>", "").encode(),
    ],
    ids=["bare", "whole", "nested", "unclosed"],
)
def test_its_table_is_read(read, page):
    data = read(page, name="relatorio.xls")
    assert (data.region, weeks(data)) == ("São Luís/MA", (SUNDAYS[0], [1000 + n for n in CASES]))


def test_a_title_and_merged_cells(read):
    heading = "<tr><th rowspan=2>Município<th colspan=2>Semana<tr><th>SE 01<th>SE 02"
    page = f"<h1>Óbitos em 2024</h1><table>{heading}<tr><td>Recife<td>4<td>2<tr><td>Olinda<td>1<td>3</table>"
    assert weeks(read(page, "Recife", "a.xls"), "deaths") == (SUNDAYS[0], [4, 2])


def test_limits(read, monkeypatch):
    with pytest.raises(EpiDeskError, match="columns, which is the limit"):
        read(TABLE.replace("<th>", "<th colspan=999999999999>"))
    monkeypatch.setattr(limits, "WEB_PAGE_BYTES", 100)
    with pytest.raises(EpiDeskError, match="which is the limit"):
        read(TABLE)
