import numpy as np
import pytest

from epidesk.charts.marks import corners


@pytest.mark.parametrize("seed", range(20))
def test_a_line_through_its_corners_stays_within_half_a_pixel_and_keeps_its_gaps(seed):
    generator = np.random.default_rng(seed)
    x = np.arange(generator.integers(1, 400)) * 2.0
    y = 300 * np.sin(x / generator.uniform(5, 300)) + 40 * (generator.random(len(x)) < 0.01)
    y[generator.random(len(x)) < 0.01] = np.nan
    kept = corners(x, y)
    assert kept[0] and kept[-1] and kept[np.isnan(y)].all()
    np.testing.assert_allclose(np.interp(x[~kept], x[kept], y[kept]), y[~kept], atol=0.5, rtol=0, equal_nan=False)


def test_a_straight_line_needs_few_of_its_points():
    x = np.arange(365.0)
    assert corners(x, 3 * x).sum() < 50
