"""A user's model as a study: scenarios, interventions, analyses, commands and the API."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import epidesk
from epidesk.analysis.batches import headline_values
from epidesk.cli import main
from epidesk.core.i18n import speaking
from epidesk.engine.flows.solving.solution import solve
from epidesk.engine.flows.structure import Method
from epidesk.files.workbook import save_workbook
from epidesk.models.custom.model import Custom
from epidesk.study import edit
from epidesk.study.building.custom import study_of
from epidesk.study.running import run_study
from epidesk.study.summary import as_data, cards
from epidesk.views.model_charts import build_figure
from tests.engine.flows.sketches import sir, sketch

DECAY = {"stocks": {"s": 1}, "flows": {"f: s >": "k * s"}, "parameters": {"k": 0.1}}


def final_size(r0):
    return brentq(lambda ill: ill - 99_990 * -math.expm1(-r0 * (ill + 10) / 1e5), 1, 1e5)


def intervened(structure, kind, **fields):
    study = edit.add_intervention(study_of(structure), kind)
    for name, value in fields.items():
        study = edit.set_knob(study, f"{kind}#1.{name}", value)
    return study


def notes(study):
    return " ".join(as_data(run_study(study))["scenarios"][0]["notes"])


def test_the_headlines_are_those_of_the_closed_forms():
    run = run_study(study_of(sir())).active
    assert run.headline("r0") == pytest.approx(2.5)
    assert run.headline("total_infected") == pytest.approx(final_size(2.5), rel=1e-5)
    assert run.headline("peak_infected") == pytest.approx(1e5 - 4e4 * (1 + math.log(99_990 / 4e4)), rel=3e-3)


def test_each_draw_of_a_batch_has_its_final_size():
    study, rates = study_of(sir()), np.linspace(0.3, 1, 8)
    found = headline_values(study, study.scenario, "total_infected", {"contact_rate": rates})
    np.testing.assert_allclose(found, [final_size(5 * each) for each in rates], rtol=1e-5)


@pytest.mark.parametrize("clock", [{}, {"start": 2, "step": 0.125, "method": Method.RK4, "unit": "weeks"}])
@pytest.mark.parametrize(("kind", "rate"), [("multiply-k", 0.05), ("set-k", 0.5)])
def test_an_intervention_acts_for_whole_units_of_the_models_own_time(kind, rate, clock):
    study = intervened(sketch(**DECAY, stop=12, **clock), kind, start=4, days=3, amount=0.5)
    run = run_study(study).active
    time = run.timeline.x
    exponent = 0.1 * (time - time[0]) + (rate - 0.1) * np.clip(time - 4, 0, 3)
    np.testing.assert_allclose(run["s"], np.exp(-exponent), rtol=1e-5)
    np.testing.assert_allclose(
        solve(study.model.structure(run)).value("s"), np.exp(-exponent), rtol=1e-2 if clock else 1e-5
    )


def test_the_axis_and_the_cards_are_in_the_models_own_time():
    outcome = run_study(study_of(sir(start=1, stop=60, step=0.25, unit="months")))
    figure = build_figure(outcome, "compartments")
    assert (figure.x.label, figure.curves[0].x[:2].tolist()) == ("Time (months)", [1, 1.25])
    assert "day" not in " ".join(f"{each.value} {each.period}" for each in cards(outcome))


@pytest.mark.parametrize(
    ("unit", "title"),
    [("Weeks", "Semanas até o pico"), ("anos", "Anos até o pico"), ("Trimestres", "Trimestres – Tempo até o pico")],
)
def test_the_time_to_the_peak_names_its_unit(unit, title):
    with speaking("pt_BR"):
        own, daily = (
            next(card for card in cards(run_study(study_of(sir(unit=each)))) if "até o pico" in card.title)
            for each in (unit, "")
        )
    assert (own.title, f"{own.value} dias") == (title, daily.value)


def test_a_fit_reads_each_scenarios_own_solution_whether_or_not_it_is_kept():
    plain, times = study_of(sketch(**DECAY, stop=30)), np.array([3.5, 9.0])
    runs = [run_study(each).active for each in (plain, intervened(plain.definition, "set-k", start=4, amount=0.5))]
    for run, exponent in zip(runs, ([0.35, 0.9], [0.35, 2.9]), strict=True):
        kept, afresh = (model.solved(run, stop=9) for model in (plain.model, Custom((), plain.definition)))
        assert (kept.times[-1], afresh.times[-1]) == (30, 9)
        assert kept.value("s", times).tolist() == afresh.value("s", times).tolist()
        np.testing.assert_allclose(kept.value("s", times), np.exp(-np.array(exponent)), rtol=1e-5)


def test_a_long_run_is_thinned_to_fit_and_keeps_its_end():
    run = run_study(study_of(sketch(**DECAY, stop=300, step=0.01, method=Method.EULER))).active
    assert (run.timeline.x[-1], run["s"][-1]) == pytest.approx((300, 0.999**30_000))


def test_settings_without_their_effect_say_so():
    assert notes(study_of(sir())) == ""
    assert "No formula uses “spare”" in notes(study_of(sketch({"s": 1}, parameters={"spare": 1})))
    assert "“k” is not read after the start" in notes(intervened(sketch({"s": "k"}, parameters={"k": 1}), "multiply-k"))
    decay = sketch(**DECAY)
    study = intervened(replace(decay, parameters=(replace(decay.parameters[0], maximum=0.15),)), "multiply-k", amount=2)
    assert "held at that limit" in notes(study)
    run = run_study(study).active
    assert (run["f"] / run["s"]).max() == pytest.approx(0.15)


def test_people_below_zero_are_warned_of():
    structure = sir()
    drained = sketch(flows={"vaccination: S > R": "1000"}).flows
    assert "“S” falls below zero (Day" in notes(study_of(replace(structure, flows=structure.flows + drained)))


def test_a_users_words_are_never_translated():
    with speaking("pt_BR"):
        outcome = run_study(
            study_of(sketch({"Deaths": 1}, {"Cases: > Deaths": "Population"}, parameters={"Population": 2}))
        )
        assert outcome.study.model.parameters["population"].title == "Population"
        assert build_figure(outcome, "deaths").title == outcome.study.model.outputs["deaths"].title == "Deaths"


def test_commands_and_the_api_take_a_parameter_by_its_name_in_lower_case(tmp_path, capsys):
    save_workbook(study_of(sir()), path := tmp_path / "mine.xlsx")
    assert main(["run", str(path), "--set", "contact_rate=0.8", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["scenarios"][0]["summary"]["r0"] == pytest.approx(4)
    assert epidesk.load(path).daily()["r"].iloc[-1] == pytest.approx(final_size(2.5) + 10, rel=1e-5)
    assert main(["run", str(path), "--set", "days_ill=0"]) == 2
    assert "“recovery”: Its formula divides by zero (Day 0)" in capsys.readouterr().err
