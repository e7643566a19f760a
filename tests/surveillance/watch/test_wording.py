"""Sentences that can be said aloud."""

import re
from datetime import date

import numpy as np
import pytest

from epidesk.study import edit
from epidesk.study.examples import load_example
from epidesk.study.notes import notes
from epidesk.study.running import run_study
from epidesk.study.summary import cards
from epidesk.study.surveillance import surveillance_study
from epidesk.surveillance.rt import DISEASES
from epidesk.surveillance.watch.tables import every_region, recent_weeks
from epidesk.surveillance.watch.wording import headlines, hindsight
from epidesk.views.surveillance import standing_of
from tests.surveillance.forecasting.series import ahead
from tests.surveillance.invented import counts_of, dengue_rows


def said(study):
    return " ".join(headlines(standing_of(run_study(study))))


def test_a_fall_that_may_be_incomplete_is_never_stated_as_a_fact():
    study = edit.set_everywhere(load_example("dengue-2019"), "until", "2013-05-04")
    assert "may be incomplete" in said(study) and "Trend, if the last weeks are complete: falling" in said(study)
    assert "may be over 1" in said(study)
    settled = said(edit.set_everywhere(study, "incomplete_weeks", 0))
    assert "complete" not in settled and "fewer than one" in settled


@pytest.mark.parametrize(
    ("end", "named"),
    [
        ([400, 20, 830], "SE 12/2019 (20), SE 13/2019 (830)"),
        ([400, 400, 1200], "SE 13/2019 (1,200)"),
        ([1500, 400, 400], "SE 11/2019 (1,500)"),
    ],
    ids=["a gap and its lump", "a last lump", "an earlier lump"],
)
def test_whatever_rests_on_a_lump_says_so(end, named):
    counts = counts_of(["AM", "AC"], [[400] * 218 + end, [400] * 221])
    outcome = run_study(study := surveillance_study([counts], "Dengue"))
    (warning,) = notes(outcome, 0)
    assert f"in {named}, as when" in warning and warning in ahead(counts).warnings
    assert "cannot be trusted" in said(study) and "puts this in doubt" in said(study)
    assert [card.detail for card in cards(outcome)[1:3]] == ["Doubtful: an odd week"] * 2
    table = every_region(standing_of(outcome))
    assert {row[0]: row[1].endswith("*") for row in table.rows} == {"Amazonas": True, "Acre": False}
    assert "*In doubt" in table.note
    assert [row[0] for row in recent_weeks(standing_of(outcome)).rows if row[2] == "Odd"] == re.findall(
        r"SE \S+", named
    )


def test_an_epidemic_comes_with_its_limit_and_is_no_declaration():
    weeks = {row["week_start"]: int(row["MG"]) for row in dengue_rows()}
    eleventh = [weeks[day] for day in ("2014-03-09", "2015-03-15", "2016-03-13", "2017-03-12", "2018-03-11")]
    assert f"upper limit is {sorted(eleventh)[3]:,}, and is not an official" in said(load_example("dengue-2019"))


def test_one_year_of_many_cases_gives_its_trend_and_says_why_it_has_no_stage():
    study = surveillance_study([counts_of(["SP"], [np.round(1000 * 1.2 ** np.arange(12))])], "Dengue")
    card = cards(run_study(study))[1]
    assert (card.title, card.value, card.detail) == ("Trend", "Rising", "+20% a week")
    assert "three earlier years" in said(study) and "too little data" not in said(study)


def test_weeks_forecast_from_midweek_go_by_their_days_and_meet_the_same_days():
    days = np.arange(100.0, 240)
    study = surveillance_study([counts_of(["SP"], [days], date(2021, 1, 3), step=1)], "COVID-19")
    study = edit.set_everywhere(study, "until", "2021-03-31")  # a Wednesday, the 88th day
    assert "Forecast for the week to 7 Apr 2021" in said(study)
    assert f"the count {days[109:116].sum():,.0f}" in hindsight(standing_of(run_study(study)))


def test_a_generation_time_that_was_not_confirmed_says_so():
    assert "assumed" in DISEASES["zika"].note() and "assumed" not in DISEASES["covid-19"].note()
