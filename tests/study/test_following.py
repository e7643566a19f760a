import json
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest

import epidesk
from epidesk.analysis.ranges import with_settings
from epidesk.analysis.uncertainty import AHEAD, spread_of, spreads_of
from epidesk.cli import main
from epidesk.core.frozen import FrozenMap
from epidesk.core.series import Series
from epidesk.files.source import open_source, save_without_loss
from epidesk.files.workbook.format import constants
from epidesk.study import edit
from epidesk.study.examples import load_example
from epidesk.study.following import kept_following, project_from_last_day
from epidesk.study.knobs import timeline_of
from epidesk.study.notes import accept, notes
from epidesk.study.running import run_study
from epidesk.surveillance.forecasting.forecast import forecast

LAST = date(2021, 3, 10)


def cut(study, last):
    return FrozenMap((name, each.until(last)) for name, each in study.data.items() if each.start <= last)


@pytest.fixture
def projected(brazil):
    return project_from_last_day(replace(brazil, data=cut(brazil, LAST), scenarios=brazil.scenarios[::2], story=()))


def assert_follows(study):
    run = run_study(study).checked().baseline
    assert run.timeline.end == study.data["deaths"].end + timedelta(28)
    assert run["deaths"][-28:].sum() == pytest.approx(forecast(study.data).daily.sum(), rel=1e-6)


def from_an_earlier_forecast(study):
    """As a workbook of the first format holds it: only the typed days record the forecast."""
    old = study.scenario.typed["behaviour"]
    typed = study.scenario.typed.updated({"behaviour": Series(old.start, old.values * 0.9)})
    return replace(study, scenarios=tuple(replace(each, typed=typed) for each in study.scenarios))


@pytest.mark.parametrize("age", [lambda study: study, from_an_earlier_forecast])
def test_a_new_week_gives_what_projecting_afresh_gives(brazil, projected, age):
    later, before = cut(brazil, LAST + timedelta(7)), age(projected)
    kept = kept_following(before, replace(before, data=later))
    assert_follows(kept)
    afresh = project_from_last_day(replace(brazil, data=later, scenarios=brazil.scenarios[::2]))
    assert kept.scenarios == afresh.scenarios


def test_it_follows_through_any_run_of_edits(projected):
    study, random = projected, np.random.default_rng(3)
    edits = (
        lambda: edit.set_knob(study, "infection_to_death", float(random.integers(12, 30))),
        lambda: edit.set_knob(study, "infectious_days", float(random.integers(6, 15))),
        lambda: edit.set_knob(study, "fatality_ratio", random.uniform(0.004, 0.012)),
        lambda: edit.type_observed(study, "deaths", study.data["deaths"].end + timedelta(1), [2000.0] * 3),
        lambda: edit.type_observed(study, "deaths", LAST, [float(random.integers(1500, 2500))]),
    )
    for chosen in random.permutation(15) % len(edits):
        study = kept_following(study, edits[chosen]())
        assert_follows(study)


def test_days_that_the_user_typed_stay(projected):
    day = LAST + timedelta(2)
    typed = kept_following(projected, edit.type_input(projected, "behaviour", day, [0.123]))
    kept = kept_following(typed, edit.type_observed(typed, "deaths", LAST + timedelta(1), [2200.0] * 7))
    assert kept.scenario.typed["behaviour"].window(day, 1) == 0.123


def test_an_earlier_forecast_is_pointed_out_and_can_be_renewed(projected):
    old = from_an_earlier_forecast(projected)
    (note,) = (each for each in notes(run_study(old), 0) if "does not follow" in each)
    assert_follows(accept(old, note.offers[0]))


def test_scripts_and_spreadsheets_follow_too(projected, tmp_path, capsys):
    path, expected = tmp_path / "study.xlsx", forecast(projected.data).daily.sum()
    save_without_loss(projected, path)
    assert main(["run", str(path), "--set", "infection_to_death=16", "--json"]) == 0
    ahead = json.loads(capsys.readouterr().out)["scenarios"][0]["figures"][AHEAD]
    assert ahead["low"] < ahead["value"] == pytest.approx(expected) and ahead["value"] < ahead["high"]
    assert (ahead["first"], ahead["last"], ahead["basis"]) == ("2021-03-11", "2021-04-07", "projected")
    assert "interval held" in ahead["verdict"]
    study = epidesk.load(path).set(fatality_ratio=0.01)
    assert study.figures().loc[("Base case", AHEAD), "value"] == pytest.approx(expected)
    assert ahead["verdict"] in study.notes()["Base case"]
    book = openpyxl.load_workbook(path)
    last = projected.data["deaths"].values[-1]
    (cell,) = (each for row in book[constants.COMPARISON].iter_rows() for each in row if each.value == last)
    cell.value += 500
    book.save(path)
    edited = open_source(path)[0]
    assert forecast(edited.data).daily.sum() != expected
    assert_follows(edited)


def test_draws_carry_the_forecasts_error_and_scenarios_share_them(projected):
    study = with_settings(projected, bands=True, draws=200)
    spreads = spreads_of(study, [0, 2])
    totals = forecast(study.data, 118).paths(200, 1)[:28].sum(axis=0)
    np.testing.assert_allclose(spreads[0].headlines[AHEAD], totals, rtol=1e-6)
    own, change = spreads[2].interval(AHEAD), spreads[2].difference(spreads[0], AHEAD)
    assert change.low > 0 and change.high - change.low < (own.high - own.low) / 10


def test_a_last_lump_is_not_projected_as_a_spike(brazil):
    study = replace(brazil, data=cut(brazil, date(2020, 11, 1)), scenarios=brazil.scenarios[:1])
    study = edit.type_observed(study, "deaths", date(2020, 10, 19), [0.0] * 13 + [6000.0])
    run = run_study(project_from_last_day(study)).checked().baseline
    assert run["deaths_mean"][-28:].max() < 600
    assert run["deaths"][:-28].sum() == pytest.approx(study.data["deaths"].values.sum(), rel=0.002)


def test_a_fit_that_ended_with_the_data_moves_along_and_a_chosen_one_stays():
    example = load_example("sird-brasil")
    later = cut(example, date(2020, 5, 8))
    study = project_from_last_day(replace(example, data=cut(example, date(2020, 5, 1))), 10)
    assert timeline_of(kept_following(study, replace(study, data=later)), study.scenario).end == date(2020, 5, 18)
    assert kept_following(example, replace(example, data=later)).values == example.values


def test_the_fitted_sirds_draws_span_its_own_interval():
    study = with_settings(load_example("sird-brasil"), ranges=())
    draws = spread_of(study, study.scenario).headlines["r0"]
    estimate = run_study(study).active.fit.estimates["r0"]
    assert np.percentile(draws, [2.5, 97.5]) == pytest.approx([estimate.low, estimate.high], rel=0.04)
