from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from epidesk.analysis.goal import seek_goal
from epidesk.analysis.heat_map import heat_map
from epidesk.analysis.ranges import with_settings
from epidesk.analysis.sampling import fitted_draws
from epidesk.analysis.statement import as_data
from epidesk.analysis.tornado import tornado
from epidesk.analysis.uncertainty import spread_of
from epidesk.engine.fit_error import FitError
from epidesk.files.source import open_source, save_without_loss
from epidesk.study import edit
from epidesk.study.analysis_settings import Range
from epidesk.study.examples import load_example
from epidesk.study.notes import accept, notes
from epidesk.study.running import run_study
from epidesk.study.summary import cards, scenario_table


def said(study, words):
    return [each for each in notes(run_study(study), study.active) if words in each]


def finding(study):
    return run_study(study).checked().active.headline(study.model.main_headline.name)


@pytest.mark.parametrize(
    ("name", "start", "words"),
    [
        ("sir-brasil", date(2020, 6, 1), "over before the projection starts"),
        ("sir-brasil", date(2020, 12, 20), "acts only from 31 Dec 2020"),
        ("sir-brasil", date(2021, 12, 20), "falls after the last day"),
        ("sir-brasil", date(2022, 2, 1), "starts after the last day"),
        ("sird-brasil", date(2020, 5, 1), "starts after the last day"),
        ("sird-brasil", date(2020, 4, 1), "acts only from 11 Apr 2020"),
        ("lockdown", date(2021, 10, 20), "starts after the last day"),
    ],
)
def test_an_intervention_outside_the_projection_says_so_and_each_offer_mends_it(name, start, words):
    plain = replace(load_example(name), active=0)
    study = edit.add_intervention(plain, "lockdown", start)
    (note,) = said(study, words)
    assert note.offers
    for offer in note.offers:
        mended = accept(study, offer)
        assert not said(mended, "effect")
        assert finding(mended) != finding(edit.remove_intervention(mended, 0))


def test_other_settings_with_no_effect_say_so(brazil):
    assert said(edit.set_knob(brazil, "immunity_days", 100), "is off")
    assert said(edit.set_knob(brazil, "behaviour_elasticity", 2), "no effect")
    assert said(edit.type_input(brazil, "behaviour", date(2020, 6, 1), [0.5]), "no effect")
    locked = edit.add_intervention(brazil, "lockdown")
    assert said(edit.set_knob(locked, "lockdown#1.amount", 1), "as they were")
    assert said(edit.set_knob(locked, "lockdown#1.days", 0), "0 days")
    early = edit.set_knob(brazil, "last_day", date(2021, 3, 1).toordinal())
    assert said(edit.set_knob(early, "booster_effectiveness", 0.99), "no effect")
    assert not said(edit.set_knob(brazil, "booster_effectiveness", 0.99), "effect")


def test_no_example_has_an_idle_setting(example):
    outcome = run_study(example)
    assert not [note for index in outcome.runs for note in notes(outcome, index) if "no effect" in note]


def test_a_runs_warning_reaches_every_analysis(brazil):
    words, pace = "more than there are people", Range("vaccination_pace", 0.5, 1.6)
    assert not said(brazil, words)
    answer = seek_goal(with_settings(brazil, goal=pace, goal_target=550_000))
    assert answer.value > 1.3 and words in answer.figure().note
    ranged = with_settings(brazil, ranges=(pace,), draws=50, heat_x=pace, heat_y=Range("behaviour_level", 0.9, 1.02))
    mapped = heat_map(ranged)
    assert words in mapped.figure().note and "lick" not in mapped.figure().note
    assert mapped.grid.present == (1, 1)
    assert words in tornado(ranged).figure().note
    assert words in " ".join(spread_of(ranged, ranged.scenario).warnings)


def test_figures_say_their_period_and_basis(brazil):
    def about(study, scenario, name):
        figure = as_data(run_study(study))["scenarios"][scenario]["figures"][name]
        return figure["first"], figure["last"], figure["basis"]

    assert about(brazil, 0, "total_deaths") == ("2020-02-25", "2021-12-31", "observed")
    assert about(brazil, 0, "total_infected")[2] == "estimated"
    assert about(brazil, 2, "total_deaths")[2] == "hypothetical"
    assert about(load_example("lockdown"), 1, "lives_saved") == ("2021-06-27", "2021-10-01", "projected")
    assert about(load_example("sird-brasil"), 0, "r0") == ("2020-03-19", "2020-04-10", "estimated")
    assert about(load_example("underreporting"), 0, "infected_share") == (None, "2020-08-31", "estimated")
    assert about(load_example("sird"), 0, "total_deaths") == (0, 200, "simulated")
    assert "Peak ward demand (31 Dec 2020 to 31 Dec 2021)" in scenario_table(run_study(brazil)).columns


def test_the_lockdown_study_is_held_against_what_happened_and_a_longer_horizon():
    study = replace(load_example("lockdown"), active=3)
    assert said(study, "was in fact 597,522")
    (saved,) = (each for each in cards(run_study(study)) if each.headline == "lives_saved")
    in_a_year = run_study(edit.set_knob(study, "projection_days", 365)).active.headline("lives_saved")
    assert saved.caveat == f"{in_a_year:,.0f} at a year"
    assert in_a_year == pytest.approx(81_000, rel=0.02)


def test_fitted_parameters_are_drawn_with_their_correlation_and_saved(tmp_path):
    covariance = np.array([[0.01, -0.09], [-0.09, 1.0]])
    error = FitError.of(("contact_rate", "infectious_days"), covariance, (True, False))
    study = with_settings(load_example("sir"), fitted=error, draws=4000)
    drawn = fitted_draws(study, study.scenario)
    found = np.cov(np.log(drawn["contact_rate"]), drawn["infectious_days"])
    np.testing.assert_allclose(found, covariance, rtol=0.04)
    few = with_settings(study, draws=50)
    expected = np.prod(list(fitted_draws(few, few.scenario).values()), axis=0)
    np.testing.assert_allclose(spread_of(few, few.scenario).headlines["r0"], expected)
    save_without_loss(study, tmp_path / "fitted.xlsx")
    assert open_source(tmp_path / "fitted.xlsx")[0].analysis.fitted == error


def test_an_effect_that_is_mostly_still_to_come_says_so(brazil):
    late = edit.add_intervention(brazil, "lockdown", date(2021, 12, 1))
    (note,) = said(late, "Most of the effect")
    assert finding(late) < finding(brazil) and not said(accept(late, note.offers[0]), "effect")
    assert not said(edit.add_intervention(brazil, "lockdown", date(2021, 6, 1)), "Most of the effect")


def test_days_typed_in_the_baseline_alone_are_warned_of_and_can_be_shared(brazil):
    def saved_by_doses(study):
        runs = run_study(study).runs
        return runs[4].headline("total_deaths") - runs[0].headline("total_deaths")

    assert not said(brazil, "like for like")
    usual = run_study(brazil).active.base["behaviour"][-300:]
    typed = edit.type_input(brazil, "behaviour", date(2021, 3, 7), usual * 1.4)
    (note,) = said(typed, "like for like")
    assert note.warns and saved_by_doses(typed) < 0  # fewer doses seem to save lives
    shared = accept(typed, note.offers[0])
    assert not said(shared, "like for like") and saved_by_doses(shared) > 0 and shared.active == typed.active
