import io
import subprocess
from dataclasses import replace
from datetime import date

import numpy as np
import openpyxl
import pytest
from pptx import Presentation
from pptx.enum.shapes import MSO_SHAPE_TYPE

from epidesk.core import i18n
from epidesk.core.figure import Axis, Band, Bar, Curve, Figure, Grid, Quantity, Span, Table
from epidesk.core.units import Unit
from epidesk.reports.export import render
from epidesk.reports.slides.file import Slides
from epidesk.study import edit
from epidesk.study.analysis_settings import AnalysisSettings, Range
from epidesk.study.examples import EXAMPLES, load_example
from epidesk.study.running import run_study
from epidesk.study.step import Step
from epidesk.views.scene import Scene, scene_of
from epidesk.views.story import story_of
from tests.libreoffice import convert

DAYS = np.arange(5.0)


def opened(data):
    return list(Presentation(io.BytesIO(data)).slides)


def chart_of(slide):
    (chart,) = (shape.chart for shape in slide.shapes if shape.has_chart)
    return chart


def series_of(chart):
    return {series.name: series.values for plot in chart.plots for series in plot.series}


def sheet_of(chart):
    return openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active


def slides_of(content, view=None):
    slides = Slides("")
    slides.scene(Scene(view or Step(""), "Caption", content), "")
    return opened(slides.save())


@pytest.mark.parametrize("language", i18n.LANGUAGES)
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_a_native_chart_and_notes_for_each_view(name, language):
    i18n.set_language(language)
    study = load_example(name)
    slides = opened(render(run_study(study), "pptx"))
    assert slides[0].shapes.title.text == study.title
    assert slides[-1].shapes.title.text == {"en": "Sources", "pt_BR": "Fontes"}[language]
    charted = [slide for slide in slides if any(shape.has_chart for shape in slide.shapes)]
    figures = [view for view in story_of(study) if isinstance(scene_of(run_study(study), view).content, Figure)]
    for slide, view in zip(charted, figures, strict=True):
        assert view.caption in slide.shapes.title.text
        assert view.notes in slide.notes_slide.notes_text_frame.text != ""
        space = chart_of(slide).element
        axes = set(space.xpath(".//c:plotArea/*[c:axPos][c:delete]/c:axId/@val"))
        assert set(space.xpath(".//c:plotArea/*[c:ser]/c:axId/@val")) == axes
    for shape in (shape for slide in slides for shape in slide.shapes):
        assert shape.left + shape.width <= 12_192_000 and shape.top + shape.height <= 6_858_000


def test_the_chart_and_its_sheet_hold_the_zoomed_days(brazil_results):
    year = float(date(2021, 1, 1).toordinal()), float(date(2021, 12, 31).toordinal())
    view = Step("total_deaths", ("Base case",), x_range=year, per_million=True, log=True)
    chart = chart_of(opened(render(run_study(replace(brazil_results.study, story=(view,))), "pptx"))[1])
    values = series_of(chart)["Base case"]
    assert len(values) == 365
    assert values[-1] == pytest.approx(619_334 / 211.755692)
    heading, first, *_, last = sheet_of(chart).values
    assert (first[0].date(), last[0].date()) == (date(2021, 1, 1), date(2021, 12, 31))
    assert last[heading.index("Base case")] == pytest.approx(values[-1])
    assert chart.element.xpath(".//c:logBase/@val") == ["10"]


def test_names_stay_plain_text_on_the_slide_and_in_the_charts_sheet(awkward):
    cover, slide, *_ = opened(render(awkward, "pptx"))
    names = {scenario.name for scenario in awkward.study.scenarios}
    assert cover.shapes.title.text == "<h1>Ação & reação</h1>"
    assert slide.shapes.title.text == "=A1 <i>título</i> & {y} "
    assert slide.notes_slide.notes_text_frame.text == "<b>Nota</b> & ação\nSegunda linha"
    assert names <= set(series_of(chart_of(slide)))
    assert names <= {cell.value for cell in sheet_of(chart_of(slide))[1] if cell.data_type == "s"}


def test_overlapping_bands_and_spans_stack_up_to_their_own_edges():
    figure = Figure(
        "",
        "",
        Axis("Day", Unit.DAYS),
        Axis("y"),
        curves=(Curve("line", DAYS, np.array([5, 5, np.nan, 5, 5])),),
        bands=(Band("wide", DAYS, DAYS + 1, DAYS + 5), Band("narrow", DAYS, DAYS + 2, DAYS + 3)),
        spans=(Span("span", 1, 2),),
    )
    chart = chart_of(slides_of(figure, Step("", y_range=(0, 10)))[0])
    edges = np.cumsum([series.values for series in chart.plots[0].series], axis=0)
    assert edges.tolist() == [*(list(DAYS + up) for up in (1, 5, 2, 3)), [0] * 5, [0, 10, 10, 0, 0]]
    assert series_of(chart)["line"] == (5, 5, None, 5, 5)
    assert chart.element.xpath(".//c:dispBlanksAs/@val") == ["gap"]
    assert not chart.plots[1].series[0].smooth


def test_bars_stack_and_keep_their_intervals():
    bars = (Bar("=SP", 0, 1), Bar("=SP", 1, 4, interval=(3, 7), legend="more"), Bar("RJ", 0, 2))
    chart = chart_of(slides_of(Figure("", "", Axis("Factor"), Axis(""), bars=bars))[0])
    assert list(chart.plots[0].categories) == ["=SP", "RJ"]
    assert list(sheet_of(chart).values)[1:] == [("=SP", 1, 3, 1, 3), ("RJ", 2, None, None, None)]


def test_a_curve_against_anything_but_days_is_a_scatter_chart():
    chart = chart_of(slides_of(Figure("", "", Axis("x"), Axis("y"), curves=(Curve("c", DAYS / 10, DAYS**2),)))[0])
    assert chart.element.xpath(".//c:xVal//c:v/text()") == ["0", "0.1", "0.2", "0.3", "0.4"]
    assert series_of(chart) == {"c": (0, 1, 4, 9, 16)}


def test_a_heat_map_is_a_picture():
    grid = Grid("z", Unit.NUMBER, DAYS, DAYS, np.outer(DAYS, DAYS))
    (slide,) = slides_of(Figure("", "", Axis("x"), Axis("y"), grid=grid))
    assert MSO_SHAPE_TYPE.PICTURE in [shape.shape_type for shape in slide.shapes]


def test_a_long_table_goes_on_to_more_slides_and_loses_no_row():
    slides = slides_of(Table("", ("Name", "Value"), tuple((f"r{at}", Quantity(at, Unit.COUNT)) for at in range(40))))
    tables = [shape.table for slide in slides for shape in slide.shapes if shape.has_table]
    assert len(tables) == 3
    assert [row.cells[0].text for table in tables for row in list(table.rows)[1:]] == [f"r{at}" for at in range(40)]


def test_libreoffice_draws_the_charts_with_portuguese_months(portuguese, awkward, program, tmp_path):
    (tmp_path / "deck.pptx").write_bytes(render(awkward, "pptx"))
    pdf = convert(program("soffice"), tmp_path / "deck.pptx", "pdf", tmp_path)
    text = subprocess.check_output([program("pdftotext"), "-f", "2", "-l", "2", pdf, "-"], encoding="utf-8")
    for expected in ("fev 2021", "600.000", "=1+1", "<b>São João</b> & {x}"):
        assert expected in text
    assert text.count("Projeção") == 1


def test_libreoffice_numbers_the_days_under_shaded_regions_in_round_steps(program, tmp_path):
    days, slides = np.arange(731.0), Slides("")
    curves, spans = (Curve("", days, days / 1e3),), (Span("", 90, 120),)
    slides.scene(Scene(Step(""), "", Figure("", "", Axis("Day", Unit.DAYS), Axis(""), curves=curves, spans=spans)), "")
    (tmp_path / "deck.pptx").write_bytes(slides.save())
    pdf = convert(program("soffice"), tmp_path / "deck.pptx", "pdf", tmp_path)
    text = subprocess.check_output([program("pdftotext"), "-layout", pdf, "-"], encoding="utf-8")
    assert "0 100 200 300 400 500 600 700 Day" in " ".join(text.split())


def test_cards_that_share_a_period_stand_on_one_strip(brazil_results):
    slides, scene = Slides(""), scene_of(brazil_results, Step("deaths", ("2. No vaccines",)))
    slides.scene(scene, "")
    boxes = [each for each in opened(slides.save())[0].shapes if each.has_text_frame]
    (strip,) = (each for each in boxes if "25 Feb 2020 to 31 Dec 2021" in each.text)
    assert strip.text.startswith("Hypothetical") and strip.width > 10_000_000


def test_the_results_cover_scenarios_that_only_the_story_shows(brazil_results):
    study = edit.change_scenario(edit.change_scenario(brazil_results.study, 2, visible=False), 3, visible=False)
    slides = opened(render(run_study(replace(study, story=study.story[2:3])), "pptx"))
    (table,) = (shape.table for shape in slides[2].shapes if shape.has_table)
    assert [row.cells[0].text[:2] for row in table.rows] == ["Sc", "Ba", "1.", "2.", "4."]


def test_bands_and_their_ranges_are_on_the_slides_when_they_are_on(brazil_results):
    settings = AnalysisSettings(bands=True, draws=100, ranges=(Range("fatality_ratio", 0.004, 0.007),))
    study = replace(brazil_results.study, analysis=settings, story=(Step("total_deaths", ("2. No vaccines",)),))
    slides = opened(render(run_study(study), "pptx"))
    series = series_of(chart_of(slides[1]))
    low, height = series["90% of draws (spacer)"][-1], series["90% of draws"][-1]
    assert 619_334 < low < series["2. No vaccines"][-1] < low + height
    notes = slides[1].notes_slide.notes_text_frame.text
    assert "2. No vaccines" in notes and f"{low:,.0f} to {low + height:,.0f}" in notes
    cells = [
        cell.text for slide in slides for shape in slide.shapes if shape.has_table for cell in shape.table.iter_cells()
    ]
    assert {"0.4%", "0.7%"} <= set(cells)
