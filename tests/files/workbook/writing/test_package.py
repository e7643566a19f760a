"""The file against the rules of Office Open XML that make Excel offer to repair one, and the paper's layout."""

import posixpath
import re
import zipfile
from dataclasses import replace
from datetime import date
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from openpyxl.formula import Tokenizer
from openpyxl.utils import coordinate_to_tuple

from epidesk.files.workbook import save_workbook
from epidesk.study.examples import load_example
from epidesk.study.study import Scenario
from tests.files.workbook.helpers import sheets, town

EIGHT = ["Modelo", "Preenchimento", "Realizado x Projetado", "Novos óbitos", "Óbitos Acumulados", "Rt e b"]
EIGHT += ["S x I x R", "Infectados"]
FUNCTIONS = {"AVERAGE", "FIXED", "IF", "MAX", "MIN", "NA", "SUM"}
# ECMA-376 part 1, CT_Worksheet: the order of a sheet's elements.
SHEET_ORDER = """sheetPr dimension sheetViews sheetFormatPr cols sheetData mergeCells conditionalFormatting
    dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter drawing extLst"""
STUDIES = {
    "awkward": lambda: replace(town(scenario=Scenario("=1+1")), title='@x & <y> "z" Modelo!A1 \x07'),
    "bars": lambda: load_example("underreporting"),
    "undated": lambda: load_example("sird"),
}


@pytest.fixture(scope="module", params=STUDIES)
def parts(request, tmp_path_factory):
    save_workbook(STUDIES[request.param](), path := tmp_path_factory.mktemp("package") / "study.xlsx")
    with zipfile.ZipFile(path) as archive:
        return {name: ElementTree.fromstring(archive.read(name)) for name in archive.namelist()}


def worksheets(parts):
    return [tree for name, tree in parts.items() if re.fullmatch(r"xl/worksheets/\w+\.xml", name)]


def test_every_part_is_declared_and_every_link_arrives(parts):
    declared = {each.get("PartName") for each in parts["[Content_Types].xml"].iterfind("{*}Override")}
    assert declared == {f"/{name}" for name in parts if name.endswith(".xml") and not name.startswith("[")}
    for name in (name for name in parts if name.endswith(".rels")):
        folder = posixpath.dirname(posixpath.dirname(name))
        for link in parts[name]:
            assert posixpath.normpath(posixpath.join(folder, link.get("Target"))) in parts


def test_names_follow_excels_rules(parts):
    names = [each.get("name") for each in parts["xl/workbook.xml"].iterfind(".//{*}sheet")]
    assert len({name.casefold() for name in names}) == len(names)
    assert all(re.fullmatch(r"(?!')[^\[\]:*?/\\]{1,31}(?<!')", name) for name in names)
    for each in parts["xl/workbook.xml"].iterfind(".//{*}definedName"):
        assert re.fullmatch(r"(?![a-z]{1,3}\d+$|[rc]$)[a-z_][\w.]+", each.get("name"), re.IGNORECASE)
    charts = [tree for name, tree in parts.items() if re.fullmatch(r"xl/charts/\w+\.xml", name)]
    assert len(charts) >= 5
    for chart in charts:
        assert chart.find(".//{*}numCache/{*}pt") is not None
        assert {each.text.rpartition("!")[0].strip("'") for each in chart.iterfind(".//{*}f")} <= set(names)


def test_sheets_follow_the_schema(parts):
    styles, strings = len(parts["xl/styles.xml"].find("{*}cellXfs")), len(parts["xl/sharedStrings.xml"])
    assert all(len("".join(each.itertext())) <= 32_767 for each in parts["xl/sharedStrings.xml"])
    for sheet in worksheets(parts):
        order = [SHEET_ORDER.split().index(each.tag.partition("}")[2]) for each in sheet]
        assert order == sorted(order)
        cells = sheet.findall(".//{*}c")
        places = [coordinate_to_tuple(cell.get("r")) for cell in cells]
        assert places == sorted(set(places))
        for cell in cells:
            kind, value = cell.get("t"), cell.findtext("{*}v")
            assert int(cell.get("s", 0)) < styles
            assert kind != "s" or int(value) < strings
            assert kind or value is None or re.fullmatch(r"-?\d+(\.\d+)?(e[-+]\d+)?", value)
        assert all(float(row.get("ht", 0)) <= 409 for row in sheet.iterfind(".//{*}row"))
        assert all(float(column.get("width")) <= 255 for column in sheet.iterfind(".//{*}col"))


def test_formulas_use_only_old_functions_and_known_names(parts):
    names = {each.get("name") for each in parts["xl/workbook.xml"].iterfind(".//{*}definedName")}
    formulas = (each.text for sheet in worksheets(parts) for each in sheet.iterfind(".//{*}f") if each.text)
    allowed = {*FUNCTIONS, *(("ABS", "ISERROR", "SUMPRODUCT") if "erro_dos_passos" in names else ())}
    for formula in {re.sub(r"(?<=[A-Z])\d+", "1", text) for text in formulas}:
        assert len(formula) <= 8192
        for token in Tokenizer(f"={formula}").items:
            if token.type == token.FUNC and token.subtype == token.OPEN:
                assert token.value.rstrip("(") in allowed
            elif token.subtype == token.TEXT:
                assert len(token.value) <= 255
            elif token.subtype == token.RANGE:
                assert token.value in names or re.search(r"[A-Z]\$?[1-9]\d*$", token.value)


def test_the_eight_sheets_come_first_in_portuguese_with_stored_values(brazil_file):
    book = sheets(brazil_file)
    assert list(book)[:8] == EIGHT
    makers = [heading.split(" – ")[0] for heading in book["Preenchimento"][4][4:11]]
    assert makers == ["Coronavac", "Coronavac", "AstraZeneca", "AstraZeneca", "Pfizer", "Pfizer", "Janssen"]
    assert book["Preenchimento"][4][2] == "Comportamento"
    assert book["Preenchimento"][5][14:18] == ["Coronavac", 0.46, 0.863, 0.98]
    assert [each for each in book["Realizado x Projetado"][3] if each] == ["Realizado", "Projetado"]
    last = pd.read_excel(brazil_file, "Realizado x Projetado", header=4, engine="calamine").iloc[-1]
    assert (last.iloc[1].date(), round(last.iloc[13])) == (date(2021, 12, 31), 619_334)


def test_a_users_text_is_never_a_formula_and_inputs_look_like_input(tmp_path):
    save_workbook(replace(town(scenario=Scenario("=1+1")), title="=2+2"), tmp_path / "study.xlsx")
    book = openpyxl.load_workbook(tmp_path / "study.xlsx")
    named = [cell for sheet in book for row in sheet for cell in row if str(cell.value).startswith(("=1+1", "=2+2"))]
    assert len(named) > 8 and {cell.data_type for cell in named} == {"s"}
    inputs = book["Preenchimento"]
    assert [inputs[cell].fill.patternType for cell in ("C55", "C56", "E6", "M56")] == [None, "solid", "solid", None]
    assert (inputs.freeze_panes, inputs["B6"].is_date) == ("C6", True)
    assert [len(book[name]._charts) for name in EIGHT] == [0] * 3 + [1] * 5
