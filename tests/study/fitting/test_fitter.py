from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest
from scipy.optimize import curve_fit
from scipy.stats import nbinom, t

from epidesk.analysis.region.fitted import fitted_template
from epidesk.analysis.sampling import fitted_draws
from epidesk.core.errors import Cancelled, EpiDeskError
from epidesk.core.i18n import PORTUGUESE, speaking
from epidesk.engine.fitting.likelihood import minus_log_likelihood
from epidesk.engine.fitting.record import Kind, Method
from epidesk.files.source import open_source, save_without_loss
from epidesk.files.tables.observations import read_observations
from epidesk.study import edit
from epidesk.study.building.studies import rename
from epidesk.study.examples import load_example
from epidesk.study.fitting.choices import with_data
from epidesk.study.fitting.comparison import is_current
from epidesk.study.fitting.fitter import fitted
from epidesk.study.fitting.guesses import with_first_guesses
from epidesk.study.fitting.wording import estimate_table
from epidesk.study.notes import of_shown
from epidesk.study.running import run_study
from epidesk.study.surveillance import surveillance_study
from epidesk.views.surveillance import standing_of
from tests.study.fitting.classics import EBOLA, SCHOOL, fit, model, sir, values
from tests.surveillance.invented import counts_of

IN_BED = {"I": "in_bed"}


def warnings(study):
    return " ".join(of_shown(run_study(study), warnings_only=True))


def decay(**clock):
    return model({"left": 500}, {"leaving: left > ": "rate * left"}, {"rate": 0.5}, **clock)


def table(times, counts, heading="day"):
    return "\n".join((f"{heading};count", *(f"{when};{count}" for when, count in zip(times, counts, strict=True))))


def test_a_starting_value_and_the_correlation_agree_with_curve_fit():
    days = np.array([1, 2, 4, 5, 8, 9, 13, 20])
    counts = (900 * np.exp(-0.1 * days) + np.random.default_rng(0).normal(0, 15, 8)).round(2)
    best, covariance = curve_fit(lambda day, a, b: np.exp(a - np.exp(b) * day), days, counts, (7, -2))
    study = fit(decay(), table(days, counts), {"left": "count"}, "left rate")
    margins = t.ppf(0.975, 6) * np.sqrt(np.diag(covariance))
    found = [(each.low, each.value, each.high) for each in study.fitting.fit.estimates]
    np.testing.assert_allclose(found, np.exp([best - margins, best, best + margins]).T, rtol=1e-3)
    assert run_study(study).active["left"][0] == pytest.approx(np.exp(best[0]), rel=1e-4)
    drawn = fitted_draws(study, study.scenario)
    expected = covariance[0, 1] / np.sqrt(np.diag(covariance).prod())
    assert np.corrcoef(np.log([drawn["initial_left"], drawn["rate"]]))[0, 1] == pytest.approx(expected, abs=0.04)


@pytest.mark.parametrize(("unit", "days"), [("", 1), ("semanas", 7)])
def test_weekly_counts_by_date_keep_their_week_across_gaps(unit, days):
    weeks = np.array([8, 1, 2, 3, 6, 7])
    counts = (500 * (np.exp(-0.2 * (weeks - 1)) - np.exp(-0.2 * weeks))).round(4)
    dates = [f"{date(2024, 1, 13) + timedelta(7 * int(week)):%d/%m/%Y}" for week in weeks]
    study = fit(decay(unit=unit), table(dates, counts, "data"), {"leaving": "count"}, "rate")
    assert values(study)["rate"] == pytest.approx(0.2 * days / 7, rel=1e-4)


def test_the_negative_binomial_is_scipys_and_the_default_for_new_counts():
    counts, means = np.array([0.0, 3, 40]), np.array([0.5, 6, 25])
    expected = -nbinom.logpmf(counts, 4, 4 / (4 + means)).sum()
    assert minus_log_likelihood(counts, means, 0.25) == pytest.approx(expected, rel=1e-5)
    found = fit(decay(), table(range(1, 7), [90, 80, 55, 60, 30, 33]), {"leaving": "count"}, "rate").fitting.fit
    assert (found.method, found.recipe.matches[0].kind) == (Method.NEGATIVE_BINOMIAL, Kind.NEW)


@pytest.mark.parametrize(
    ("study", "varied", "options", "said"),
    [
        (sir(), {"beta": (0.1, 1.2), "gamma": None}, {}, "“beta” sits on its bound, 1.2,"),
        (sir(contacts=2), "beta contacts gamma", {}, "cannot tell “beta” and “contacts” apart"),
        (sir(), "beta gamma R", {}, "“R at the start” has no effect"),
        (sir(gamma=0.03), "beta", {}, "The fit to “in_bed” is poor"),
        (sir(), "beta gamma", {"method": "poisson"}, "Use the negative binomial"),
    ],
)
def test_what_is_wrong_is_said_in_words(study, varied, options, said):
    assert said in warnings(fit(study, SCHOOL, IN_BED, varied, **options))


def test_a_product_is_known_though_its_factors_are_not():
    found = fit(sir(contacts=2), SCHOOL, IN_BED, "beta contacts gamma").fitting.fit
    assert found.estimates[0].high > 100 * found.estimates[0].low
    assert 3.4 < found.r0.low < 3.764 < found.r0.high < 4.1


def test_held_out_rows_do_not_move_the_fit():
    counts = (500 * np.exp(-0.1 * np.arange(1, 22))).round() * np.repeat([1, 2], [14, 7])
    study = fit(decay(), table(range(1, 22), counts), {"left": "count"}, "rate", hold_out=1)
    (trial,) = study.fitting.fit.trials
    assert values(study)["rate"] == pytest.approx(0.1, rel=2e-3)
    assert (trial.rows, trial.inside, trial.miss) == (7, 0, pytest.approx(0.5, abs=0.01))
    assert "Rows in the 95% range: 0 of 7" in warnings(study)


def test_the_baselines_interventions_are_part_of_what_is_fitted():
    study = edit.add_intervention(decay(), "multiply-rate", date(2020, 1, 6))
    days = np.arange(1, 15)
    counts = (500 * np.exp(-0.1 * (np.minimum(days, 5) + 0.5 * np.maximum(days - 5, 0)))).round(4)
    assert values(fit(study, table(days, counts), {"left": "count"}, "rate"))["rate"] == pytest.approx(0.1, rel=1e-4)


def test_a_fitted_start_moves_the_calendar_and_totals_are_warned_of():
    matches = {"cases": "cumulative_cases", "deaths": "cumulative_deaths"}
    study = fit(
        load_example("ebola"), EBOLA, matches, "contact_rate control_rate fatality outbreak_start", "Sierra Leone"
    )
    assert study.definition.clock.first_day == date(2014, 4, 23)  # as Althaus found
    assert is_current(study) and "too narrow" in warnings(study)


def test_the_workbook_keeps_the_data_and_the_fit_through_a_renaming(tmp_path):
    text = table(range(1, 8), [450, "", 372, 330, 305, 270, 251]).replace("count", "=A1 & <b>")
    study = rename(fit(decay(), text, {"left": "=A1 & <b>"}, "rate", hold_out=0.3), "rate", "loss")
    save_without_loss(study, tmp_path / "fit.xlsx")
    opened, remarks = open_source(tmp_path / "fit.xlsx")
    assert opened == study and not remarks and is_current(opened)
    book = openpyxl.load_workbook(tmp_path / "fit.xlsx")
    assert [cell.value for cell in book["Ajuste"][6][1:3]] == ["loss", pytest.approx(values(study)["loss"])]
    assert book["Dados do ajuste"]["C5"].data_type == "s"
    assert "changed since the fit" in warnings(edit.set_knob(opened, "loss", 0.3))


@pytest.mark.parametrize(
    ("counts", "options", "said"),
    [
        ([5, -2, 3], {"method": "poisson"}, "-2, which is not a count"),
        ([5, 4, 3], {"hold_out": 9}, "too few observations"),
        ([5, 4, 3, "x", 1], {}, "Line 5, column “count”"),
    ],
)
def test_bad_input_is_refused_with_its_cause(counts, options, said):
    with pytest.raises(EpiDeskError, match=said):
        fit(decay(), table(range(1, len(counts) + 1), counts), {"left": "count"}, "rate", **options)


@pytest.mark.parametrize(
    ("counts", "given", "expected"),
    [
        ((2, 9, 30, 70, 40, 12, 3), {}, "bites initial_infected population"),
        ((2, 9, 30, 70, 40, 12, 3), {"population": 5e4}, "bites initial_infected"),
        ((2, 4, 9, 15, 30, 70, 66), {}, "bites initial_infected"),
    ],
)
def test_a_templates_size_is_guessed_at_only_past_the_peak_and_if_the_user_gave_none(counts, given, expected):
    study = edit.set_for_study(load_example("dengue-vector"), given)
    study = with_first_guesses(with_data(study, read_observations(table(range(1, 8), counts, "week"))))
    assert [each.name for each in study.fitting.recipe.varied] == expected.split()


@pytest.mark.parametrize(("heading", "kind"), [("Casos", Kind.NEW), ("Casos acumulados", Kind.TOTAL)])
def test_rising_cases_are_a_running_total_only_if_their_heading_says_so(heading, kind):
    data = read_observations(table(range(1, 6), (2, 4, 9, 15, 30)).replace("count", heading))
    assert with_first_guesses(with_data(load_example("influenza"), data)).fitting.recipe.matches[0].kind is kind


def test_new_counts_replace_the_credit_of_the_old_in_another_language():
    study = load_example("boarding-school")
    with speaking(PORTUGUESE):
        assert len(with_data(study, read_observations(SCHOOL)).sources) == 1


def test_it_can_be_cancelled_midway():
    def progress(done):
        if done > 0.4:
            raise Cancelled

    with pytest.raises(Cancelled):
        fitted(load_example("boarding-school"), progress)


def test_a_regions_wave_is_followed_by_its_template():
    wave = (3000 / np.cosh((np.arange(60) - 50) / 5) ** 2).round() + 1
    study = surveillance_study([counts_of(["AM"], [wave])], "Influenza")
    study = edit.set_knob(study, "incomplete_weeks", 0)
    made = fitted_template(study, standing_of(run_study(study)))
    assert max(each[0] for each in made.fitting.fit.ranges) == pytest.approx(3000, rel=0.1)
    assert "share_notified" in values(made)
    quiet = replace(study, definition=surveillance_study([counts_of(["AC"], [[0, 1] * 30])], "Dengue").definition)
    with pytest.raises(EpiDeskError, match="too few counts"):
        fitted_template(quiet, standing_of(run_study(quiet)))


def test_the_table_of_estimates_names_the_values_that_were_held_fixed():
    note = estimate_table(load_example("ebola")).note
    assert "Held fixed: Latent period = 5.3 days; Infectious period = 5.61 days; Population = 1,000,000." in note
