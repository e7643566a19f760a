from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epidesk.charts.tables import even_parts
from epidesk.reports.wording import finding, scenario_assumptions
from epidesk.study import edit
from epidesk.study.examples import EXAMPLES, load_example
from epidesk.study.running import run_study
from epidesk.study.step import FIT, TABLES, Step
from epidesk.views import story
from epidesk.views.scene import scene_of


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_shipped_view_names_a_chart_and_scenarios_that_exist(name):
    study = load_example(name)
    names = {scenario.name for scenario in study.scenarios}
    assert len(story.story_of(study)) > 1
    for view in story.story_of(study):
        assert story.usable(study, view) == view
        assert {*view.scenarios, view.active} <= {*names, ""}


def test_a_view_shows_its_own_scenarios_even_hidden_ones(brazil_results):
    outcome = run_study(edit.change_scenario(brazil_results.study, 2, visible=False))
    scene = scene_of(outcome, outcome.study.story[2])
    assert [curve.label for curve in scene.content.curves] == ["Observed data", "Base case", "2. No vaccines"]
    assert scene.cards[0].detail == "2. No vaccines"


def test_a_view_of_things_that_are_gone_keeps_its_words(brazil_results):
    scene = scene_of(brazil_results, Step("gone", ("nobody",), "nobody", (1.0, 2.0), caption="Kept"))
    assert (scene.caption, scene.content.key, scene.step.x_range) == ("Kept", "deaths", None)
    assert len(scene.content.curves) == 6


def test_a_fits_view_has_the_cards_of_the_scenario_that_was_fitted():
    study = replace(load_example("boarding-school"), active=1)
    cards = scene_of(run_study(study), Step(FIT, active=study.scenario.name)).cards
    assert cards[0].detail == "As it happened" and not any(each.is_difference for each in cards)


def test_a_templates_caption_gives_way_once_its_curves_change():
    study = load_example("dengue-vector")
    changed = run_study(edit.set_for_study(study, {"bites": 0.3}))
    diagram, claim, _ = study.story
    assert scene_of(run_study(study), claim).caption == claim.caption
    assert scene_of(changed, claim).caption.endswith("(with changed settings)")
    assert scene_of(changed, diagram).caption == diagram.caption


def test_a_default_story_becomes_the_studys_own_only_when_it_is_changed(brazil_results):
    study = replace(brazil_results.study, story=())
    default = story.story_of(study)
    assert [view.chart for view in default] == ["deaths", "total_deaths", "rt", "stocks", TABLES]
    assert story.put_step(study, 0, default[0]).story == ()
    assert story.remove_step(study, 0).story == default[1:]


@given(st.integers(0, 5), st.integers(0, 5))
def test_moving_a_view_and_moving_it_back_changes_nothing(index, to):
    study = load_example("sir-brasil")
    moved = story.move_step(study, index, to)
    assert moved.story[to] == study.story[index]
    assert story.move_step(moved, to, index) == study


@given(st.integers(0, 200), st.integers(1, 30))
def test_even_parts_hold_everything_once(count, most):
    parts = even_parts(count, most)
    assert [index for part in parts for index in part] == list(range(count))
    assert min(map(len, parts)) + 1 >= max(map(len, parts)) <= most


def test_the_finding_sets_scenarios_against_the_baseline(brazil_results):
    totals = [run.headline("total_deaths") for run in brazil_results.runs.values()]
    low, high = (f"{totals[at]:,.0f} ({totals[at] / 619_334 - 1:+.1%})".replace("-", "−") for at in (3, 2))
    assert finding(brazil_results) == (
        "Total deaths: 619,334 in “Base case”; the other scenarios range from "
        f"{low} in “3. 10% more doses” to {high} in “2. No vaccines”."
    )
    chosen = run_study(replace(brazil_results.study, active=2))
    assert finding(chosen) == f"Total deaths: {high} in “2. No vaccines”, against 619,334 in “Base case”."
    alone = run_study(replace(brazil_results.study, scenarios=brazil_results.study.scenarios[:1]))
    assert finding(alone) == "Total deaths: 619,334 in “Base case”."


def test_assumptions_name_values_interventions_and_typed_days(brazil_results):
    study = edit.type_input(
        replace(brazil_results.study, active=4), "behaviour", brazil_results.runs[0].timeline.day(400), [0.5]
    )
    rows = dict(scenario_assumptions(run_study(study)).rows)
    assert rows["1. Less distancing"].startswith("Relaxation: contacts 125%; start 22 Feb 2021; length 68 days")
    assert rows["4. 30% fewer doses"].endswith(": 70%\nTyped day by day: Behaviour")
