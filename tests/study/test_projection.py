from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from epidesk.analysis import overlay
from epidesk.study import edit
from epidesk.study.examples import load_example
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data
from epidesk.study.running import run_study
from epidesk.surveillance.forecasting.forecast import forecast
from epidesk.views.model_charts import build_figure
from tests.surveillance.forecasting.test_forecast import deaths, until


@pytest.fixture
def march(brazil):
    return replace(brazil, data=until(brazil.data, date(2021, 3, 10)))


@pytest.mark.parametrize("days", [1, 28, 90])
def test_the_projection_follows_the_forecast_and_keeps_the_data(march, days):
    study = project_from_last_day(march, days)
    run = run_study(study).checked().baseline
    assert study.data == march.data
    assert run.timeline.end == date(2021, 3, 10) + timedelta(days)
    np.testing.assert_allclose(run["deaths_mean"][-days:], forecast(march.data, days).mean, rtol=1e-9)
    assert project_from_last_day(study, days) == study


def test_scenarios_act_on_top_of_the_forecast(march):
    study = project_from_last_day(march, 60)
    runs = run_study(edit.add_intervention(replace(study, active=3), "lockdown", date(2021, 3, 11))).checked().runs
    assert runs[2].headline("total_deaths") > runs[0].headline("total_deaths") > runs[3].headline("total_deaths")
    assert runs[0].inputs["dose1.Coronavac"][-1] > 0


def test_projecting_again_after_more_data_replaces_the_old_forecast(brazil, march):
    later = until(brazil.data, date(2021, 3, 20))
    study = project_from_last_day(replace(project_from_last_day(march), data=later))
    np.testing.assert_allclose(run_study(study).baseline["deaths_mean"][-28:], forecast(later).mean, rtol=1e-9)


def test_one_set_of_bands_carries_the_forecasts_error_and_says_so(march):
    outcome = run_study(project_from_last_day(replace(march, scenarios=march.scenarios[:1])))
    spreads = overlay.compute(outcome, ["deaths", "total_deaths"])
    for chart in ("deaths", "total_deaths"):
        figure = overlay.with_bands(outcome, build_figure(outcome, chart), spreads)
        outer, _ = figure.bands
        assert outer.high[-29] == pytest.approx(outer.low[-29])
        assert outer.high[-1] - outer.low[-1] > 500
        assert "forecast's error" in figure.note


@pytest.mark.parametrize("values", [[1] * 8, [0] * 30 + [1], [1] + [0] * 99, [1, 0, 0, 0, 0, 0, 0, 0, 2] * 20])
def test_a_small_town_can_be_projected(values):
    study = project_from_last_day(study_from_data("sir-brasil", "Town", deaths(values), 20_000))
    run = run_study(study).checked().baseline
    assert run["deaths"][:-28].sum() == pytest.approx(sum(values))
    assert run["deaths"][-28:].sum() <= forecast(deaths(values)).high.sum()


@pytest.mark.parametrize("name", ["lockdown", "sird-brasil"])
def test_fitted_models_continue_from_their_own_fit(name):
    study = load_example(name)
    timeline = run_study(project_from_last_day(study, 10)).checked().baseline.timeline
    assert timeline.end == study.data["cases"].end + timedelta(10)
