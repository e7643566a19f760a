import io
from dataclasses import replace
from datetime import date

import pytest
from pptx import Presentation
from PySide6.QtCore import Qt

from epidesk.core.errors import EpiDeskError
from epidesk.reports.export import render
from epidesk.study import edit
from epidesk.study.examples import load_example
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data
from epidesk.study.running import run_study
from epidesk.study.step import Step
from epidesk.surveillance.forecasting.forecast import forecast
from epidesk.views.scene import scene_of
from tests.gui import user


@pytest.fixture
def projected(brazil):
    data = {name: brazil.data[name].until(date(2020, 11, 22)) for name in ("deaths", "cases")}
    return project_from_last_day(study_from_data("sir-brasil", "Brazil", data, 2.1e8))


def slide_texts(study):
    slides = Presentation(io.BytesIO(render(run_study(study), "pptx"))).slides
    return [" ".join(each.text_frame.text for each in slide.shapes if each.has_text_frame) for slide in slides]


def test_new_data_move_the_forecast_in_the_same_undo_step(qtbot, window, projected):
    document = window.document
    document.load(projected)
    document.edit("Paste", lambda study: edit.type_observed(study, "deaths", date(2020, 11, 23), [900.0] * 7))
    qtbot.waitUntil(lambda: window.results.cards.views[1].card.detail[-1].isdigit())
    card = window.results.cards.views[1].card
    assert (card.title, card.value) == (
        "Deaths in the next 28 days",
        f"{forecast(document.study.data).daily.sum():,.0f}",
    )
    assert card.caveat and card.period.days == "30 Nov 2020 to 27 Dec 2020"
    assert "20 days before the data end" in window.results.notes.text
    user.shortcut(window, Qt.Key.Key_Z)
    assert document.study == projected


def test_an_edited_baseline_moves_to_a_copy_with_one_click(qtbot, window):
    before = window.document.study
    user.drag_slider(user.knob(window, "vaccination_pace").slider, 0.5)
    edited = user.card_values(window)[0]
    assert window.results.cards.views[0].card.footing[0] == "Hypothetical"
    user.click(window.results, "Move the changes to a copy")
    study = window.document.study
    assert study.scenarios[:-1] == before.scenarios and study.scenario.name == "Base case (copy)"
    assert user.card_values(window)[0] == edited and not window.results.notes.text


def test_a_preset_is_chosen_in_its_row_and_offered_by_a_lockdown_that_backfires(qtbot, window):
    document = window.document
    document.edit("Lockdown", lambda study: edit.add_intervention(study, "lockdown", date(2021, 3, 1)))
    assert "The sign depends on “Fatality ratio”" in window.results.notes.text
    user.click(window.results, "Use 1.03%")
    assert "adds" not in window.results.notes.text
    user.click_tab(window.editors.tabBar(), "Parameters")
    presets = user.knob(window, "fatality_ratio").presets
    assert presets.currentText().startswith("1.03%")
    qtbot.keyClick(presets, Qt.Key.Key_Down)
    assert document.study.resolved(document.study.scenario)["fatality_ratio"] == presets.currentData() != 0.0103


def test_an_edited_curve_is_not_captioned_as_fact(brazil):
    def caption(study, step):
        return scene_of(run_study(study), step).caption

    first, edited = brazil.story[0], edit.set_knob(brazil, "vaccination_pace", 0.5)
    assert [caption(brazil, step) for step in brazil.story] == [step.caption for step in brazil.story]
    assert caption(edit.set_knob(brazil, "fatality_ratio", 0.01), first) == first.caption
    assert caption(edited, first) == "Daily deaths, 7-day mean (with changed settings)"
    assert caption(edited, replace(first, caption="What happened")).startswith("What happened (hypothetical")
    fewer = edit.set_knob(replace(brazil, active=3), "vaccination_pace", 0.5)
    assert "saved lives" not in caption(fewer, brazil.story[3])


def test_slides_never_give_a_forecast_without_its_interval_and_verdict(qapp, projected):
    cover, *others = slide_texts(projected)
    assert cover.count("90%: ") == 1 and "23 Nov 2020 to 20 Dec 2020" in cover
    with_forecast = [text for text in others if "next 28 days" in text]
    assert len(with_forecast) >= 4 and all("interval held" in text for text in with_forecast)


def test_the_cover_gives_the_forecast_itself_before_a_scenario(qapp, projected):
    study = edit.set_knob(
        edit.add_scenario(projected, replace(projected.scenario, name="Calm")), "behaviour_level", 0.8
    )
    cover = slide_texts(replace(study, story=(Step("tables"),)))[0]
    assert cover.count("90%: ") == 2 and cover.index("in “Base case”") < cover.index("in “Calm”")


def test_no_chart_is_exported_empty(qapp, projected):
    with pytest.raises(EpiDeskError, match="nothing to show"):
        render(run_study(projected), "png", "vaccination")
    story = Step("vaccination"), Step("deaths", x_range=(1.0, 100.0))
    scenes = [scene_of(run_study(projected), step) for step in story]
    assert "nothing to show" in scenes[0].printable().content.columns[0]
    assert scenes[1].step.x_range is None


def test_flattening_the_curve_opens_on_both_curves(window):
    window.document.load(load_example("sird"))
    assert [curve.label[:2] for curve in window.results.plot.figure.curves] == ["C1", "C2"]
