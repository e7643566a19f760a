from datetime import date

import numpy as np
import pytest

from epidesk.analysis.region.present import what_if_study
from epidesk.core.errors import EpiDeskError
from epidesk.study import edit
from epidesk.study.examples import load_example
from epidesk.study.running import run_study
from epidesk.study.surveillance import surveillance_study
from epidesk.surveillance.places import state_named
from epidesk.views.surveillance import standing_of
from tests.surveillance.invented import counts_of


def what_if(study):
    return what_if_study(study, standing_of(run_study(study)))


def test_the_model_starts_with_the_regions_count_and_rt():
    study = load_example("dengue-2019")
    standing, outcome = standing_of(run_study(study)), run_study(what_if(study)).checked()
    assert outcome.baseline["rt"][0] == pytest.approx(standing.rt[0, -1])
    assert outcome.baseline["new_infections"][1] == pytest.approx(20_728 / 7, rel=0.03)
    assert outcome.active.headline("total_infected") < outcome.baseline.headline("total_infected")
    assert "Minas Gerais" in outcome.study.title and "not as a forecast" in outcome.study.sources[0].credit


def test_covid_deaths_go_to_sir_brasil_without_their_incomplete_weeks():
    counts = counts_of(["AM"], [[20] * 140 + [5] * 7], date(2020, 5, 3), step=1, series="deaths")
    made = what_if(edit.set_knob(surveillance_study([counts], "COVID-19"), "incomplete_weeks", 1))
    assert made.model_key == "sir-brasil"
    np.testing.assert_array_equal(made.data["deaths"].values, [20] * 140)
    assert made.defaults["icu_capacity"] == state_named("AM").adult_icu_beds


def test_a_start_from_an_odd_week_says_so():
    made = what_if(surveillance_study([counts_of(["AM"], [[500] * 20 + [1500]])], "Dengue"))
    assert "out of line" in made.sources[0].credit


def test_a_region_with_too_few_cases_is_refused():
    with pytest.raises(EpiDeskError, match="Acre has too few data"):
        what_if(surveillance_study([counts_of(["AC"], [[0, 1] * 20])], "Dengue"))
