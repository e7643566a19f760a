from datetime import date

import numpy as np
import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.surveillance.forecasting.backtest import backtest_place
from epidesk.surveillance.forecasting.forecaster import Forecaster
from epidesk.surveillance.forecasting.incomplete import incomplete_ends
from epidesk.surveillance.forecasting.nowcast import completeness, odd_weeks
from epidesk.surveillance.situation import situation
from tests.surveillance.forecasting.series import ahead, counted, dengue, index_of

LATE = np.array([0.83, 0.69, 0.25])


def steady(level, periods, seed=0):
    return np.random.default_rng(seed).poisson(level, periods) * 1.0


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("level", "step"), [(20, 7), (100, 7), (20, 1), (3000, 1)])
def test_three_late_weeks_do_not_pull_the_forecast_down(level, step, seed):
    values = steady(level * step, 210 // step, seed)
    values[-21 // step :] *= LATE.repeat(7 // step)
    result = ahead(counted(values.round(), step))
    assert result.mean == pytest.approx(level, rel=0.25)
    assert "look incomplete" in result.warnings[0]


@pytest.mark.parametrize(("days", "value"), [(3, 0), (5, 0), (10, 0), (30, 0), (4, np.nan)])
def test_days_without_reports_are_estimated_and_marked(days, value):
    result = ahead(counted([*steady(20, 120), *[value] * days], 1))
    assert result.incomplete == days
    assert result.mean == pytest.approx(20, rel=0.25)
    assert result.completed.values[-days:].mean() == pytest.approx(20, rel=0.25)
    (span,) = result.figure().spans
    assert span.end - span.start + 1 == days and result.warnings[0] in result.figure().note


@pytest.mark.parametrize(
    ("values", "step"),
    [
        ([140, 140, 140, 140, 140, 0, 0] * 12, 1),
        ([0, 1, 4, 3, 2, 0, 0, 0, 0, 0, 0], 7),
        (1000 * 0.6 ** np.arange(12), 7),
        ([100] * 20 + [400, 100], 7),
    ],
    ids=["weekends", "a small outbreak's end", "a steady fall", "after a backlog"],
)
def test_ordinary_ends_are_complete(values, step):
    assert ahead(counted(values, step)).incomplete == 0


def test_real_dengue_is_seldom_taken_for_incomplete():
    assert (incomplete_ends(dengue().values, 1).sure > 0).mean() < 0.003


def test_a_real_fall_is_followed_and_the_interval_covers_both_readings():
    counts = dengue().until(date(2013, 5, 4))
    minas = index_of(counts, "MG")
    assert counts.values[minas, -4:].tolist() == [45_116, 37_525, 25_037, 15_232]
    result = ahead(counts, minas)
    value, low, high = result.weeks
    assert np.all(np.diff([15_232, *value]) < 0) and low[-1] < 4_520 and value[-1] < 9_000
    assert high[0] > 37_525 and "cannot tell" in result.warnings[0]
    assert ahead(counts, minas, incomplete=0).weeks[2, 0] < 25_037


def test_a_quickening_fall_after_a_short_steep_rise_is_doubted():
    rise = [12_000 * 1.2**week for week in range(12)]
    assert "cannot tell" in ahead(counted([*rise, 100_000, 105_000, 105_000, 90_000, 72_000, 48_000])).warnings[0]


def test_small_places_share_the_end_of_their_sum():
    values = np.random.default_rng(1).poisson(8 * np.append(np.ones(27), LATE), (60, 30))
    found = situation(counted(values))
    assert found.incomplete.min() == 3
    assert found.forecast[0].mean() == pytest.approx(8, rel=0.15)


def test_one_silent_place_does_not_drag_its_neighbours():
    values = np.full((4, 30), 200.0)
    values[0] = [5000] * 28 + [0, 0]
    found = situation(counted(values))
    assert found.incomplete.tolist() == [2, 0, 0, 0]
    assert found.forecast[0, 1:] == pytest.approx(200)


def test_the_user_says_how_many_weeks_are_incomplete():
    counts = counted([700] * 27 + [680, 650, 620])
    assert not ahead(counts).incomplete and ahead(counts).weeks[0, 0] < 640
    told = ahead(counts, incomplete=3)
    assert told.weeks[0] == pytest.approx(700) and "last 3 weeks" in told.warnings[0]
    assert ahead(counted([700] * 27 + [581, 483, 175]), incomplete=0).weeks[0, 0] < 350
    with pytest.raises(EpiDeskError, match="between 0 and 12"):
        ahead(counts, incomplete=-1)


def test_a_backtest_is_not_scored_on_incomplete_weeks():
    result = backtest_place(Forecaster(counted([700] * 27 + [581, 483, 175])), 0)
    assert np.nanmin(result.actual) == 700


def test_the_publishers_nowcast_comes_first():
    estimate = np.array([700.0] * 28 + [900, 1100])
    spread = np.array([0.0] * 28 + [50, 500])
    nowcast = np.array([estimate, estimate - spread, estimate + spread])[:, None]
    counts = counted([700] * 28 + [600, 200], nowcast=nowcast)
    result, exact = ahead(counts), ahead(counted(estimate))
    np.testing.assert_allclose(result.weeks[0], exact.weeks[0])
    assert np.all(result.weeks[1] < exact.weeks[1]) and np.all(result.weeks[2] > exact.weeks[2])
    assert "publisher's nowcast" in result.warnings[0]
    assert situation(counts).nowcast[:, 0, -1].tolist() == [1100, 600, 1600]
    assert situation(counts, incomplete=0).nowcast[:, 0, -1].tolist() == [200] * 3
    assert "upper end" not in result.warnings[0]


def test_an_upper_end_that_the_publisher_left_blank_is_said_to_be_mirrored():
    nowcast = np.array([[700.0] * 29 + [999], [700.0] * 29 + [499], [700.0] * 29 + [np.nan]])[:, None]
    counts = counted([700] * 29 + [200], nowcast=nowcast)
    assert situation(counts).nowcast[:, 0, -1].tolist() == [999, 499, 1999]
    assert "mirrors the lower one" in situation(counts).warnings(0)[0] == ahead(counts).warnings[0]


def entered(final, shares, weeks_later=0):
    """The delays of a line list drawn that many weeks after its last week of symptoms."""
    by_delay = np.outer(final, shares)
    week, delay = np.indices(by_delay.shape)
    return by_delay * (week + delay < len(final) + weeks_later)


def test_a_line_lists_delays_recover_a_rise_that_looks_like_a_fall():
    final, shares = 200 * 1.1 ** np.arange(25), [0.3, 0.35, 0.2, 0.1, 0.05]
    by_delay = entered(final, shares)
    assert completeness(by_delay, 1)[-5:] == pytest.approx([1, 0.95, 0.85, 0.65, 0.3], rel=1e-3)
    found = situation(counted(by_delay.sum(axis=1), by_delay=by_delay))
    value, low, high = found.nowcast[:, 0, -4:]
    assert value == pytest.approx(final[-4:], rel=0.03)
    assert np.all((low < final[-4:]) & (final[-4:] < high))
    assert (found.incomplete[0], found.direction(0).key) == (4, "rising")


def test_a_list_drawn_long_after_is_complete_however_it_ends():
    by_delay = entered(np.array([700] * 27 + [581, 483, 175]), [0.3, 0.3, 0.2, 0.1, 0.1], weeks_later=9)
    assert not situation(counted(by_delay.sum(axis=1), by_delay=by_delay)).incomplete.any()


@pytest.mark.parametrize(
    "end", [[0] * 9 + [400] + [0] * 9 + [400] + [0] * 6 + [280], [0] * 9 + [400, 0, 0], [40, 40, 4000]]
)
def test_a_last_lump_is_not_forecast_as_a_spike(end):
    result = ahead(counted([40] * 100 + end, 1))
    assert result.daily == pytest.approx(40, rel=0.05) and result.mean == pytest.approx(40, rel=0.05)
    assert "lumps" in result.warnings[-1]


def test_fast_growth_chance_and_real_dengue_are_seldom_taken_for_lumps():
    assert not odd_weeks(np.array([10 * 3.0 ** np.arange(6), [3, 9, 2, 8, 1, 12]])).any()
    weeks = np.lib.stride_tricks.sliding_window_view(dengue().values, 5, axis=1).reshape(-1, 5)
    assert odd_weeks(weeks[weeks[:, -1] >= 20]).any(axis=1).mean() < 0.015


def test_a_list_cut_on_a_day_of_notifying_is_not_taken_for_a_collapse():
    """Its records went on being entered for weeks, so their delays say that little is missing."""
    by_delay = entered(np.array([700] * 28 + [420, 40]), [0.3, 0.3, 0.2, 0.1, 0.1], weeks_later=3)
    found = situation(counted(by_delay.sum(axis=1), by_delay=by_delay))
    assert found.nowcast[0, 0, -1] == pytest.approx(700, rel=0.1) and "look incomplete" in found.warnings(0)[0]


def test_an_incomplete_week_that_is_already_above_its_estimate_can_still_grow():
    found = situation(counted([*steady(100, 30), 400, 900]), incomplete=2)
    value, low, high = found.nowcast[:, 0, -2:]
    assert list(value) == list(low) == [400, 900] and np.all(high > value * 1.1)
