import io

from pptx import Presentation

from epidesk.reports.export import render
from epidesk.study.running import run_study
from epidesk.study.study import Source
from epidesk.study.surveillance import surveillance_study
from tests.surveillance.invented import city_counts, counts_of


def slides_of(counts):
    study = surveillance_study([counts], "Dengue")
    return list(Presentation(io.BytesIO(render(run_study(study), "pptx"))).slides)


def test_a_study_with_no_story_still_has_a_whole_bulletin():
    counts = city_counts(220, ("AC", "RR"))
    _, brief, map_, attention, curve, diagram, *_ = slides_of(counts)
    assert f"Cases in the week: {counts.values[0, -1]:,.0f}" in brief.placeholders[1].text
    assert map_.shapes.title.text == "States by stage" and any(hasattr(shape, "image") for shape in map_.shapes)
    assert attention.shapes.title.text.startswith("States") and any(shape.has_table for shape in attention.shapes)
    for slide, title in ((curve, "Epidemic curve"), (diagram, "Control diagram")):
        assert f"{title}: {counts.places[0].name}" in slide.shapes.title.text
        assert any(shape.has_chart for shape in slide.shapes)


def test_the_title_names_the_disease_and_the_sources_are_those_of_what_is_shown():
    counts = [counts_of(["AC"], [[9] * 5], series=each) for each in ("cases", "deaths")]
    study = surveillance_study(counts, "Acre", [Source("Cases", "a.csv"), Source("Deaths", "b.csv")], disease="zika")
    cover, *_, sources = Presentation(io.BytesIO(render(run_study(study), "pptx"))).slides
    assert cover.shapes.title.text == "Zika — Acre"
    assert "a.csv" in sources.placeholders[1].text and "b.csv" not in sources.placeholders[1].text


def test_one_small_city_gets_no_map_and_is_told_what_it_lacks():
    _, brief, *others = slides_of(counts_of(["1200013"], [[0, 1]]))
    assert "too few data for a forecast" in brief.placeholders[1].text
    assert others[0].shapes.title.text.startswith("Epidemic curve")


def test_without_earlier_years_the_curve_is_not_repeated_as_a_control_diagram():
    titles = [each.shapes.title.text for each in slides_of(city_counts(30, ("AC",)))]
    assert any("Epidemic curve" in each for each in titles) and not any("Control diagram" in each for each in titles)
