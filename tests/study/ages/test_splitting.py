"""Splitting a state's study by age."""

from datetime import date

import numpy as np
import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.core.series import Series
from epidesk.study import edit
from epidesk.study.ages.splitting import split_by_age
from epidesk.study.examples import load_example
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data
from epidesk.study.running import run_study

BRAZIL = load_example("sir-brasil")


def place(title, people, until=date(2021, 12, 31)):
    """Brazil's curve of deaths, at two thirds of its rate."""
    deaths = BRAZIL.data["deaths"].until(until)
    data = {"deaths": Series(deaths.start, np.round(deaths.values * people / 3.2e8))}
    return study_from_data("sir-brasil", title, data, people)


def credits(study):
    return {source.subject: source.credit for source in study.sources}


@pytest.mark.parametrize(
    ("title", "people"), [("Amazonas", 4e6), ("Nosso estudo", 4_144_597), ("Manaus/AM", 2e6), ("AM, 2021", 4e6)]
)
def test_a_state_gets_its_own_ages_and_says_what_is_borrowed(title, people):
    plain = place(title, people)
    study = split_by_age(plain)
    assert study.definition.shares[0] == pytest.approx((403_816 + 406_968) / 4_207_714, rel=1e-4)
    assert 0.005 < study.defaults["fatality_ratio"] < 0.007
    assert credits(study)["Population by age"].startswith("Amazonas: IBGE")
    assert all(credits(study)[each].startswith("Borrowed") for each in ("Contacts", "Fatality by age", "Doses"))
    run = run_study(study).checked().baseline
    assert run.headline("total_deaths") == pytest.approx(plain.data["deaths"].values.sum())
    youngest = run_study(edit.set_everywhere(study, "dose_order", "youngest")).checked().baseline
    assert youngest.headline("total_deaths") > run.headline("total_deaths")


def test_another_place_borrows_brazils_ages_and_2020_borrows_no_doses():
    study = split_by_age(place("Portugal", 1e7, date(2020, 12, 31)))
    assert credits(study)["Population by age"].startswith("Borrowed") and not study.items
    run_study(study).checked()


def test_a_projected_study_goes_on_following_its_forecast():
    plain = project_from_last_day(place("Ceará", 9e6, date(2021, 5, 30)))
    before, after = (run_study(each).checked().baseline["deaths"] for each in (plain, split_by_age(plain)))
    np.testing.assert_allclose(after, before, rtol=1e-6, atol=1e-6)


def test_the_papers_example_loses_the_papers_totals_and_other_models_are_refused():
    study = split_by_age(BRAZIL)
    assert not study.story and "The paper's results" not in credits(study) and len(run_study(study).runs) == 5
    with pytest.raises(EpiDeskError, match="Only a SIR-Brasil study"):
        split_by_age(load_example("sir"))


def test_a_late_change_of_order_uses_every_dose_and_keeps_to_the_uptake():
    study = split_by_age(project_from_last_day(place("Ceará", 9e6, date(2022, 2, 22))))
    run = run_study(edit.set_everywhere(study, "dose_order", "youngest")).checked().baseline
    assert run["unused.first"] < 1
    assert all(
        run[f"coverage.{name}"][-1] <= study.defaults[f"uptake.{name}"] + 1e-9 for name in study.definition.names
    )
