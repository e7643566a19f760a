"""What SIR-Brasil warns of, and the range and presets of its fatality ratio."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from epidesk.analysis.ranges import uncertain_ranges
from epidesk.core.errors import ImpossibleSetting
from epidesk.core.series import Series
from epidesk.study import edit
from epidesk.study.analysis_settings import Range
from epidesk.study.examples import load_example
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data
from epidesk.study.notes import accept, notes
from epidesk.study.running import run_scenario, run_study

BRAZIL = load_example("sir-brasil")


def said(study, words):
    return [note for note in notes(run_study(study).checked(), study.active) if words in note]


def region(deaths, start=date(2020, 3, 1), people=9e6, **others):
    data = {name: Series(start, values) for name, values in {"deaths": deaths, **others}.items()}
    return study_from_data("sir-brasil", "Region", data, people)


@pytest.mark.parametrize("value", [0.005, 0.0103])
def test_the_fatality_ratios_range_takes_in_the_brazilian_estimate(value):
    assert Range("fatality_ratio", 0.004, 0.0122) in uncertain_ranges(edit.set_knob(BRAZIL, "fatality_ratio", value))


def test_a_backfiring_lockdown_offers_the_ratio_that_turns_its_sign():
    study = edit.add_intervention(replace(edit.add_scenario(BRAZIL, BRAZIL.scenario)), "lockdown", date(2021, 3, 2))
    (note,) = said(study, "This lockdown adds 11,847 deaths")
    assert "at 1.03% (Brazil's antibody surveys), it saves" in note
    changed = accept(study, note.offers[0])
    assert run_scenario(changed, changed.scenario).headline("total_deaths") < 619_334 - 60_000


def test_fewer_diagnosed_infections_than_reported_cases():
    assert not said(BRAZIL, "reported cases")
    study = edit.set_knob(BRAZIL, "fatality_ratio", 0.0103)
    (note,) = said(study, "diagnosed infections, fewer than the 22,291,839 reported cases")
    assert not said(accept(study, note.offers[0]), "reported cases")


def test_fewer_infections_than_cases_offers_a_lower_ratio():
    study = region([10] * 200, cases=[5000] * 200, people=2e8)
    (note,) = said(study, "400,000 infections in all")
    assert not said(accept(study, note.offers[0]), "reported cases")


@pytest.mark.parametrize(("days", "warned"), [(300, False), (500, True)])
def test_a_study_of_2021_without_doses(days, warned):
    assert bool(said(region([10] * days), "reaches 2021 but has no doses")) == warned
    assert not said(BRAZIL, "no doses")


@pytest.mark.parametrize(
    ("deaths", "warned"),
    [([1, *[0] * 24] * 16, True), ([1] * 40, True), ([1] * 300, False), ([21, *[0] * 6] * 40, False)],
)
def test_sparse_deaths(deaths, warned):
    assert bool(said(region(deaths, date(2022, 7, 1)), "too few to drive")) == warned


@pytest.mark.parametrize("day", [date(2020, 4, 20), date(2020, 8, 3), date(2020, 12, 25)])
def test_a_typo_is_named_by_its_cell(day):
    study = edit.type_observed(region([30] * 300), "deaths", day, [99_999])
    with pytest.raises(ImpossibleSetting, match=f"^Check the cell “Deaths, {day.day} {day:%b %Y}”.* 99,999.* about 30"):
        run_scenario(study, study.scenario)


def test_a_typo_that_the_model_can_run_is_named_too_and_weekly_reports_are_not():
    study = edit.type_observed(region([30] * 300), "deaths", date(2020, 8, 3), [3000, 3000])
    assert said(study, "Check the cell “Deaths, 3 Aug 2020”")
    assert not said(region([700, *[0] * 6] * 40, people=2e8), "Check the cell") and not said(BRAZIL, "Check the cell")


def test_a_lump_at_the_end_is_not_projected_as_a_spike():
    study = project_from_last_day(region([*[50] * 280, *[0] * 13, 700], people=2e8))
    run = run_scenario(study, study.scenario)
    assert np.all(run["deaths"][run.timeline.index(study.data["deaths"].end) + 1 :] < 100)


def test_first_doses_that_protect_more_give_the_papers_6_5_million_and_its_totals():
    """Not a default: the explanation that docs/models/sir-brasil.md gives."""
    study, values = BRAZIL, BRAZIL.model.defaults
    assert run_study(study).baseline["immunised_second"][-1] * values["population"] == pytest.approx(12.8e6, rel=0.01)
    for name in ("Coronavac", "AstraZeneca", "Pfizer"):
        first, second = (values[f"effectiveness{dose}.{name}"] for dose in (1, 2))
        study = edit.set_knob(study, f"effectiveness1.{name}", first + 0.47 * (second - first))
    runs = run_study(study).runs
    assert runs[0]["immunised_second"][-1] * values["population"] == pytest.approx(6.5e6, rel=0.01)
    totals = [runs[index].headline("total_deaths") for index in (1, 2, 3, 4)]
    assert totals == pytest.approx([629_416, 897_955, 595_223, 700_714], rel=0.002)
