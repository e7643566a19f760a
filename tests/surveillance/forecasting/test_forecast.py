from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epidesk.core.errors import EpiDeskError
from epidesk.core.frozen import FrozenMap
from epidesk.core.series import Series
from epidesk.study.examples import load_example
from epidesk.study.following import project_from_last_day
from epidesk.surveillance.forecasting.backtest import backtest
from epidesk.surveillance.forecasting.forecast import forecast

MONDAY = date(2021, 1, 4)
ORIGINS = date(2020, 6, 7), date(2021, 11, 28)


def deaths(values):
    return {"deaths": Series(MONDAY, values)}


def until(data, last):
    return FrozenMap((name, each.until(last)) for name, each in data.items() if each.start <= last)


@pytest.mark.parametrize("series", [("deaths", "cases"), ("deaths",)])
def test_it_has_skill_on_brazil(brazil, series):
    result = backtest({name: brazil.data[name] for name in series}, *ORIGINS)
    assert (len(result.origins), result.score().forecasts) == (78, 312)
    assert result.score().relative_error <= 0.85
    assert 0.85 <= result.score().coverage <= 0.95


@pytest.mark.parametrize("index", [0, 17, 40, 77])
def test_a_backtest_uses_nothing_after_its_origin(brazil, index):
    result = backtest(brazil.data, *ORIGINS)
    alone = forecast(until(brazil.data, result.origins[index]))
    for tested, made in ((result.predicted, alone.mean), (result.low, alone.low), (result.high, alone.high)):
        np.testing.assert_allclose(tested[index], made[6::7] * 7, rtol=1e-9)


def test_later_cases_are_not_read(brazil):
    cut = until(brazil.data, date(2021, 3, 10))
    np.testing.assert_array_equal(forecast(cut).mean, forecast({**cut, "cases": brazil.data["cases"]}).mean)


def test_the_baselines_error_on_a_straight_line():
    result = backtest(deaths(np.arange(1.0, 121)))
    assert {day.weekday() for day in result.origins} == {6}
    assert [result.score(weeks).baseline_error for weeks in (1, 2, 3, 4)] == [49, 98, 147, 196]
    assert result.score(1).forecasts == result.score(4).forecasts + 3


@pytest.mark.parametrize("week", [[100] * 7, [30, 150, 140, 130, 120, 90, 40], [0, 0, 0, 0, 0, 0, 700]])
@pytest.mark.parametrize("days", [7, 10, 20, 200])
def test_a_steady_epidemic_stays_steady_however_it_is_reported(week, days):
    assert forecast(deaths(np.resize(week, days))).mean == pytest.approx(100, rel=0.01)


def test_a_holiday_or_a_backlog_is_not_a_trend():
    for last_days in ([10, 100, 100], [3000, 100, 100]):
        assert forecast(deaths([100] * 100 + last_days)).mean[6:] == pytest.approx(100, rel=0.1)


def test_it_follows_growth_and_is_led_by_cases():
    assert np.all(np.diff(forecast(deaths(1000 * 0.98 ** np.arange(80))).mean) < 0)
    flat, turning = deaths([100] * 80), Series(MONDAY, np.append([5000] * 66, 5000 * 1.04 ** np.arange(14)))
    assert forecast({**flat, "cases": turning}).mean[13] > 1.05 * forecast(flat).mean[13]
    stopped = Series(MONDAY, [5000] * 70 + [0] * 10)
    assert forecast({**flat, "cases": stopped}).mean == pytest.approx(100)


def test_no_deaths_forecast_none_but_do_not_rule_them_out():
    result = forecast(deaths([1] + [0] * 90))
    assert not result.mean.any() and not result.low.any()
    assert 0 < result.high[-1] < 2


@given(
    st.lists(st.sampled_from([0, 0, 0, 1, 2, 40, 1e6, -3, np.nan]), max_size=70),
    st.lists(st.sampled_from([0, 5, 1e7, np.nan]), max_size=90),
    st.integers(1, 365),
)
def test_any_series_gives_an_ordered_finite_forecast(values, cases, days):
    result = forecast({**deaths([0] * 6 + values + [1]), "cases": Series(MONDAY, cases)}, days)
    assert len(result.mean) == days and np.isfinite(result.high).all()
    assert (result.low >= 0).all() and (result.low <= result.mean + 1e-9).all() and (result.mean <= result.high).all()


def test_the_interval_holds_on_a_small_regions_noise():
    counts = np.random.default_rng(1).poisson(0.8, 700)
    assert backtest(deaths(counts)).score().coverage >= 0.85


def test_too_little_is_refused():
    with pytest.raises(EpiDeskError, match="at least 7 days"):
        forecast(deaths([1] * 6))
    with pytest.raises(EpiDeskError, match="needs a Sunday"):
        backtest(deaths([1] * 30))
    with pytest.raises(EpiDeskError, match="between 1 day and 365 days"):
        forecast(deaths([1] * 30), 0)
    with pytest.raises(EpiDeskError, match="no observed data"):
        project_from_last_day(load_example("sird"))
