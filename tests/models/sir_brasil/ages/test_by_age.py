"""SIR-Brasil by age against the plain model, the observed deaths by age, and a separate implementation."""

import gc
import weakref
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from epidesk.core.errors import ImpossibleSetting
from epidesk.core.paths import RESOURCES
from epidesk.models.sir_brasil.ages import published
from epidesk.models.sir_brasil.ages.structure import Ages
from epidesk.study import edit
from epidesk.study.ages import tables
from epidesk.study.examples import load_example
from epidesk.study.notes import accept, notes
from epidesk.study.running import run_batch, run_scenario, run_study
from epidesk.views.ages import draw_by_age

STUDY, PLAIN = load_example("sir-brasil-ages"), load_example("sir-brasil")
AGES = STUDY.definition


def changed(study=STUDY, **values):
    for name, value in values.items():
        study = edit.set_everywhere(study, name, value)
    return study


def run(study=STUDY, index=0, **values):
    study = changed(study, **values)
    return run_scenario(study, study.scenarios[index])


def said(study):
    return " ".join(notes(run_study(study), study.active))


@pytest.mark.parametrize("values", [{}, {"immunity_wanes": 1, "fatality_changes": 1}])
def test_one_band_with_the_papers_rule_is_the_papers_model(values):
    one = Ages((0,), np.array([7.0]), np.array([0.2]), np.full((4, 1, 1), 3.0), date(2021, 1, 3), np.ones((1, 3, 1)))
    study = changed(replace(PLAIN, model_key="sir-brasil-ages", definition=one), fatality_ratio=0.005, immunity_rule=1)
    for index in range(5):
        ours, papers = run(study, index, **values), run(PLAIN, index, **values)
        for name in PLAIN.model.outputs:
            scale = np.nan_to_num(np.abs(papers[name])).max()
            np.testing.assert_allclose(ours[name], papers[name], rtol=1e-9, atol=1e-11 * scale, err_msg=name)


def test_the_published_tables_keep_their_totals():
    assert (AGES.people.sum(), AGES.doses[:, 1].sum()) == (211_755_692, 130_352_363)
    assert AGES.contacts.sum(axis=2) @ AGES.shares == pytest.approx([5.3, 1.7, 2.3, 5.3], abs=0.06)
    means = [published.fatality(source) @ AGES.shares for source in published.FATALITY_SOURCES]
    assert means == pytest.approx([0.0061, 0.0078, 0.0048], abs=5e-5)
    made = AGES.balanced_contacts * AGES.people[:, None]
    np.testing.assert_allclose(made, made.swapaxes(1, 2))


def test_the_share_aged_60_plus_is_within_7_points_of_the_observed_in_every_quarter():
    result = run()
    days = pd.date_range(result.timeline.start, periods=result.timeline.days).to_period("Q")
    ours = pd.DataFrame({name: result[name] for name in ("deaths", "deaths_60_plus")}).groupby(days).sum()[1:]
    table = pd.read_csv(RESOURCES / "data" / "ages" / "deaths_by_month.csv", index_col="month", parse_dates=True)
    observed = table.groupby(table.index.to_period("Q")).sum()[1:]
    share = (ours.deaths_60_plus / ours.deaths).to_numpy()
    assert np.abs(share - (observed["60-69"] + observed["70+"]) / observed.sum(axis=1)).max() < 0.07
    assert share == pytest.approx([0.72, 0.73, 0.73, 0.73, 0.64, 0.57, 0.74], abs=0.01)


def test_the_scenarios_against_a_separate_implementation():
    outcome = run_study(STUDY).checked()
    observed, none, unordered, youngest, earlier = (each.headline("total_deaths") for each in outcome.runs.values())
    assert observed == pytest.approx(619_334, abs=1e-3)
    assert (none - observed, unordered - observed) == pytest.approx((950_000, 127_000), rel=0.03)
    assert earlier < observed < unordered < youngest < none
    assert outcome.baseline.headline("total_infected") / AGES.people.sum() == pytest.approx(0.58, abs=0.005)
    assert [notes(outcome, index) for index in range(5)] == [[]] * 5
    assert sum(bar.end for bar in draw_by_age("averted", outcome).bars) == pytest.approx(none - observed)


@pytest.mark.parametrize("study", [STUDY, PLAIN])
def test_stepping_through_the_projection_gives_the_observed_deaths_back(study):
    """A hair's change of behaviour keeps the run from resuming where the ex-post one ended."""
    result = run(study, behaviour_level=1 + 1e-11)
    assert 0 < np.abs(result["deaths"] - result["observed_deaths"]).max() < 1e-3


@settings(max_examples=20)
@given(st.permutations(range(9)), st.floats(0, 1.6), st.floats(0.3, 1), st.integers(-56, 90), st.integers(0, 4))
def test_people_and_doses_are_conserved_in_any_order(places, pace, uptake, delay, order):
    study = tables.set_places(STUDY, places)
    values = {"vaccination_pace": pace, "uptake.40-49": uptake, "vaccination_delay": delay, "dose_order": order}
    result = run(study, **values)
    np.testing.assert_allclose(result["consistency"], 1, atol=1e-10)
    np.testing.assert_allclose(sum(result[f"deaths.{name}"] for name in AGES.names), result["deaths"], atol=1e-8)
    for kind in ("first", "second", "booster"):
        given_out = result.outputs[f"given.{kind}"]
        assert given_out.sum() + result[f"unused.{kind}"] == pytest.approx(result[f"{kind}_doses"][-1], abs=1)
        assert np.all(given_out <= AGES.people + 1e-3)
    assert all(np.diff(result[f"coverage.{name}"]).min() > -1e-9 for name in AGES.names)
    assert order == 0 or result["coverage.40-49"][-1] <= uptake + 1e-9
    assert ("left unused" in said(changed(study, **values))) == any(
        result[f"unused.{kind}"] >= 1 for kind in ("first", "second", "booster")
    )


def test_a_band_waits_until_those_before_it_reach_their_uptake():
    result = run(tables.set_places(STUDY, [8, 7, 6, 5, 0, 4, 1, 3, 2]), **{"uptake.40-49": 0.5})
    first = np.minimum(result["first_doses"], 0.5 * 29_255_478)
    np.testing.assert_allclose(result["coverage.40-49"] * 29_255_478, first, atol=1e-3)
    second = np.clip(result["first_doses"] - first, 0, 16_732_972)
    np.testing.assert_allclose(result["coverage.60-69"] * 16_732_972, second, atol=1e-3)


def test_the_ready_made_orders_leave_the_doses_of_the_young_and_of_the_past_alone():
    np.testing.assert_allclose(run(index=3)["coverage.10-19"], run()["coverage.10-19"], atol=0.003)
    late = changed(first_projected_day=date(2021, 5, 1), dose_order="youngest")
    result = run(late)
    past = slice(result.timeline.projection)
    np.testing.assert_allclose(result["coverage.80+"][past], run()["coverage.80+"][past], atol=1e-9)
    (note,) = (each for each in notes(run_study(late), 0) if "The order applies from 1 May 2021" in each)
    assert run(accept(late, note.offers[0])).headline("total_deaths") == pytest.approx(run(index=3)["deaths"].sum())


def test_doses_beyond_a_bands_size_are_moved_and_reported():
    assert "went to other ages, because everyone aged" in said(changed(vaccination_pace=1.1))


def test_a_band_that_runs_out_is_named_with_the_lowest_ratio_that_works():
    with pytest.raises(ImpossibleSetting, match=r"0\.3%.* by \d+ \w+ 2021.*aged 10-19.*at least (0\.\d+)%") as error:
        run(fatality_ratio=0.003)
    lowest = str(error.value).split("at least ")[1].split(",")[0]
    assert run(fatality_ratio=lowest).headline("total_deaths") == pytest.approx(619_334, abs=1)
    with pytest.raises(ImpossibleSetting, match=r"infects more people than are susceptible.*aged 10-19"):
        run(behaviour_level=5, infectivity_level=5)
    with pytest.raises(ImpossibleSetting, match="over 100% for those aged 80"):
        run(fatality_ratio=0.1)
    with pytest.raises(ImpossibleSetting, match="is zero"):
        run(tables.set_table(STUDY, "contacts", np.zeros((4, 9, 9))))


@pytest.mark.parametrize(("kind", "band"), [("schools", "10-19"), ("home_working", "30-39"), ("shielding", "70-79")])
def test_an_intervention_acts_most_on_the_ages_that_it_is_about(kind, band):
    def infected_on_first_day(study):
        result = run(study)
        return np.array([result[f"deaths.{name}"][result.timeline.index(date(2020, 12, 22))] for name in AGES.names])

    left = infected_on_first_day(edit.add_intervention(STUDY, kind, date(2020, 12, 1))) / infected_on_first_day(STUDY)
    assert left.max() <= 1 and left[AGES.names.index(band)] < min(np.median(left), 0.9)


def test_cutting_every_setting_alike_is_a_lockdown_when_nobody_meets_at_home():
    study = tables.set_table(STUDY, "contacts", AGES.contacts * np.array([0, 1, 1, 1])[:, None, None])
    day, three = date(2021, 3, 1), study
    for at, kind in enumerate(("schools", "home_working", "gatherings")):
        three = edit.change_intervention(edit.add_intervention(three, kind, day), at, amount=0.7, days=21)
    for name in ("deaths", "rt"):
        np.testing.assert_allclose(
            run(three)[name], run(edit.add_intervention(study, "lockdown", day))[name], rtol=1e-8
        )


def test_settings_without_effect_say_so():
    assert "My order" in said(changed(tables.set_places(STUDY, range(9)), dose_order="oldest"))
    assert "no effect" in said(changed(shielded_from="70-79"))


@pytest.mark.parametrize(
    "changes",
    [
        {"fatality_ratio": [0.009, 0.012], "effectiveness1.Pfizer": [0.6, 0.8]},
        {"shielding#1.amount": [0.2, 0.9]},
        {"uptake.20-29": [0.5, 1.0]},
        {"vaccination_pace": [0.5, 1.4], "population": [2e8, 2.2e8]},
    ],
)
def test_a_batch_gives_what_single_runs_give(changes):
    study = edit.add_intervention(replace(STUDY, active=3), "shielding")
    batch = run_batch(study, study.scenario, {name: np.array(each) for name, each in changes.items()}, 2)
    assert batch.valid.all()
    for draw in (0, 1):
        single = run(study, 3, **{name: values[draw] for name, values in changes.items()})
        for name in study.model.outputs:
            column = np.broadcast_to(batch[name], (676, 2))[:, draw]
            np.testing.assert_allclose(column, single[name], rtol=1e-7, atol=1e-9, err_msg=name)


@settings(max_examples=10)
@given(st.integers(1, 30), st.integers(1, 45), st.integers(1, 40), st.integers(0, 4))
def test_the_leap_gives_what_the_daily_loop_gives(recovery, death, immunity, index):
    """A single run leaps, and a batch never does."""
    study = changed(infectious_days=recovery, infection_to_death=death, dose_to_immunity=immunity)
    loop = run_batch(study, study.scenarios[index], {}, 1)
    assume(loop.valid.all())
    for name in ("susceptible.20-29", "infected", "deaths.80+", "new_recovered"):
        np.testing.assert_allclose(run(study, index)[name], loop[name][:, 0], rtol=1e-7, atol=1e-12, err_msg=name)


@pytest.mark.parametrize("study", [STUDY, PLAIN])
def test_a_batchs_memory_goes_as_soon_as_it_is_dropped(study):
    """Left to the collector of cycles, a hundred megabytes would pile up for each set of bands."""
    gc.disable()
    try:
        alive = weakref.ref(run_batch(study, study.scenario, {"fatality_ratio": np.array([0.01, 0.011])}, 2))
        assert alive() is None
    finally:
        gc.enable()
