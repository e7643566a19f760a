"""A native chart on a slide, with the workbook that PowerPoint's Edit Data opens.

python-pptx cannot combine lines with shaded areas, and would write a name that starts with = as a
formula. So XlsxWriter makes the chart and its workbook, and they replace those of a blank one.
"""

import io
import zipfile
from typing import Any

import xlsxwriter
from lxml.etree import XPath
from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import qn

from epidesk.core.figure import Figure
from epidesk.reports.pictures import NOT_IN_XML
from epidesk.reports.slides.excel_chart import DATE_FORMAT, ChartSheet
from epidesk.study.step import Step

_AXES = "c:chart/c:plotArea/*[c:axPos]"
_SERIES = "c:chart/c:plotArea/{}/c:ser"
# XlsxWriter leaves out what Excel 2007 took for granted, and other readers assume the opposite: hidden axes,
# smoothed lines, gaps as zeros. Each row has where an element goes, its value, and what must come after it.
_SPELLED_OUT = (
    (".", "roundedCorners", "0", "c:chart"),
    ("c:chart", "dispBlanksAs", "gap", ""),
    ("c:chart/c:plotArea/*[c:ser]", "varyColors", "0", "c:ser"),
    (_SERIES.format("*[self::c:lineChart or self::c:scatterChart]"), "smooth", "0", ""),
    (_SERIES.format("c:barChart"), "invertIfNegative", "0", "c:dPt | c:errBars | c:cat"),
    (_SERIES.format("c:barChart") + "/c:dPt", "invertIfNegative", "0", "c:spPr"),
    *((".//c:dLbls", name, "0", "c:showSerName") for name in ("showLegendKey", "showVal", "showCatName")),
    *((".//c:dLbls", name, "0", "") for name in ("showPercent", "showBubbleSize")),
    (_AXES, "delete", "0", "c:axPos"),
    (_AXES, "majorTickMark", "none", "c:tickLblPos"),
    (_AXES, "minorTickMark", "none", "c:tickLblPos"),
    (".//c:dateAx[c:majorUnit]", "baseTimeUnit", "days", "c:majorUnit"),
    (".//c:title | .//c:legend", "overlay", "0", "c:txPr"),
)


def _spell_out(space: Any) -> None:
    for path, name, value, successors in _SPELLED_OUT:
        for parent in space.xpath(f"({path})[not(c:{name})]"):
            element = parent.makeelement(qn(f"c:{name}"), val=value)
            later = XPath(successors, namespaces=space.nsmap)(parent) if successors else []
            parent.insert(parent.index(later[0]) if later else len(parent), element)


def _workbook(figure: Figure, step: Step, *, with_chart: bool) -> io.BytesIO:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        made = ChartSheet(workbook, figure, step)
        if with_chart:
            made.sheet.insert_chart(0, 0, made.chart)
    return file


def _chart_space(figure: Figure, step: Step) -> Any:
    with zipfile.ZipFile(_workbook(figure, step, with_chart=True)) as package:
        space: Any = parse_xml(NOT_IN_XML.sub(" ", package.read("xl/charts/chart1.xml").decode()).encode())
    for settings in space.xpath("c:printSettings"):
        space.remove(settings)
    # With a right-hand axis as well, XlsxWriter ties the left-hand lines to axes that it never writes.
    pairs = zip(space.xpath(".//c:areaChart/c:axId"), space.xpath(".//c:lineChart[1]/c:axId"), strict=False)
    for area, line in pairs:
        line.set("val", area.get("val"))
    if space.xpath(".//c:dateAx"):  # LibreOffice takes the days for dates only if they look like dates
        for code in space.xpath(".//c:cat//c:formatCode"):
            code.text = DATE_FORMAT
    _spell_out(space)
    return space


def add_chart(slide: Any, box: tuple[int, int, int, int], figure: Figure, step: Step) -> Any:
    blank: Any = CategoryChartData()  # type: ignore[no-untyped-call]
    blank.categories = [""]
    blank.add_series("", [0])
    shape = slide.shapes.add_chart(XL_CHART_TYPE.LINE, *box, blank)
    space = shape.chart.element
    space[:] = [*_chart_space(figure, step), *space.xpath("c:externalData")]
    shape.chart.part.chart_workbook.update_from_xlsx_blob(_workbook(figure, step, with_chart=False).getvalue())
    return shape
