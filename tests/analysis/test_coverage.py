"""A study's interval for the next 28 days' deaths, against what each state then reported."""

import csv
import os
from datetime import date, timedelta

import numpy as np
import pandas as pd

from epidesk.analysis.ranges import with_settings
from epidesk.analysis.uncertainty import AHEAD, spread_of
from epidesk.core.paths import RESOURCES
from epidesk.core.series import Series
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data

SUNDAYS = [date(2020, 6, 7) + timedelta(14 * fortnight) for fortnight in range(20)]


def test_the_interval_holds_nine_times_in_ten(samples):
    table = pd.read_csv(samples / "series" / "covid_states_daily.csv", parse_dates=["date"])
    states = csv.DictReader((RESOURCES / "data" / "states.csv").read_text("utf-8").splitlines())
    sides = []
    for number, state in enumerate(states):
        days = table[table.state == state["uf"]].set_index("date")[["deaths", "cases"]].asfreq("D", fill_value=0)
        data = {name: Series(days.index[0].date(), days[name].clip(lower=0)) for name in days}
        for last in SUNDAYS if os.environ.get("EPIDESK_EVERY_DATE") else SUNDAYS[number % 4 :: 4]:
            known = {name: each.until(last) for name, each in data.items()}
            study = project_from_last_day(study_from_data("sir-brasil", "", known, float(state["population"])), 28)
            interval = spread_of(with_settings(study, draws=400), study.scenario, (), ()).interval(AHEAD)
            reported = data["deaths"].window(last + timedelta(1), 28).sum()
            sides.append(int(reported > interval.high) - int(reported < interval.low))
    print({side: f"{np.mean(np.equal(sides, at)):.1%}" for at, side in enumerate(("below", "held", "above"), -1)})
    assert 0.85 <= np.mean(np.equal(sides, 0)) <= 0.95
