from dataclasses import replace
from datetime import date

import pytest

from epidesk.analysis.rt_comparison import estimate_rt
from epidesk.core.series import Series


@pytest.mark.parametrize(("last", "doubted"), [(100, False), (3000, True)])
def test_an_rt_that_rests_on_a_lump_is_doubted(brazil, last, doubted):
    cases = Series(date(2021, 1, 1), [100] * 59 + [last])
    found = estimate_rt(replace(brazil, data=brazil.data.updated({"cases": cases})))
    assert ["lump" in text for text in (found.latest(), found.figure().note)] == [doubted] * 2
