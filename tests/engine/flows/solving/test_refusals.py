"""What is wrong is said plainly, with its place and its day, and no user's text becomes code."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from epidesk.engine.flows.formulas.names import written
from epidesk.engine.flows.mass_action import MassAction
from epidesk.engine.flows.problems import ModelError
from epidesk.engine.flows.solving import generated
from epidesk.engine.flows.solving.order import problems
from epidesk.engine.flows.solving.solution import solve
from epidesk.engine.flows.structure import Curve, Lookup, Method
from tests.engine.flows.sketches import sir, sketch


def refusal(structure):
    with pytest.raises(ModelError) as caught:
        solve(structure).values()
    return caught.value.problem


def test_a_half_built_model_lists_all_that_it_lacks():
    found = problems(
        sketch({"Sick": 1, "sick ": 2}, {"a: Sick > Gone": "", "b: > Sick": "2 * Sicck"}, {"c": "d", "d": "c"})
    )
    assert [each.message for each in found] == [
        "“Sick”: Two variables have this name. Rename one of them.",
        "“a”: There is no box called “Gone”.",
        "“a”: There is no formula yet.",
        "“b”: Nothing in the model is called “Sicck”. Did you mean “sick ”?",
        "“c”: Its definition is circular: c → d → c. A loop must pass through a box.",
    ]
    assert (found[3].name, found[3].span) == ("b", (4, 9))


@pytest.mark.parametrize(
    ("structure", "says"),
    [
        (sketch({"a": "b", "b": "a"}), "starting value depends on itself: a → b → a"),
        (sketch(auxiliaries={"a": "SMTH1(a, 2)"}), "starting value depends on itself"),
        (sketch(auxiliaries={"a": "RANDOM(0, 1)"}), "no function called “RANDOM”"),
        (sketch(auxiliaries={"a": "DELAY(1, 2)"}), "needs Euler's method"),
        (sketch(auxiliaries={"a": "DELAY(1, 2 + TIME)"}, method=Method.EULER), "cannot change during the run"),
        (sketch(auxiliaries={"a": "DELAY(1, 0.5)"}, method=Method.EULER), "at least one time step"),
        (sketch(auxiliaries={"a": "DELAYN(1, 2, 1e9)"}), "whole number from 1 to 100"),
        (sketch({f"s{n}": 1 for n in range(301)}), "300 boxes"),
        (sketch(auxiliaries={f"a{n}": f"DELAYN({n}, 2, 100)" for n in range(50)}), "too large"),
        (sketch({f"s{n}": 1 for n in range(300)}, stop=1e5, method=Method.RK4), "too large"),
        (sir(step=1e-9), "200,000 steps"),
        (sir(step=0), "step must be above zero"),
        (sir(stop=float("nan")), "must stop after it starts"),
        (replace(sir(), lookups=(Lookup("t", Curve((2, 1), (0, 0))),)), "rising order"),
    ],
)
def test_a_structure_is_refused_before_it_runs(structure, says):
    assert says in refusal(structure).message


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize(
    ("stocks", "flows", "auxiliaries", "says"),
    [
        ({"s": 1}, {"f: > s": "1 + g"}, {"g": "1 / (1 - STEP(1, 12))"}, r"“g”: Its formula divides by zero \(Day 12\)"),
        ({"s": 1}, {}, {"g": "s / (TIME - 12)"}, r"“g”: Its formula divides by zero \(Day 12\)"),
        ({"s": 1}, {"f: > s": "1 / (TIME - 12)"}, {}, r"“f”: Its formula divides by zero \(Day 12\)"),
        ({"s": 0}, {"f: > s": "s / s"}, {}, r"“f”: Its formula divides by zero \(Day 0\)"),
        ({"s": "1 / 0"}, {}, {}, r"“s”: Its formula divides by zero \(Day 0\)"),
        ({"s": 12.5, "r": 1}, {"f: s >": "1", "g: > r": "SQRT(s)"}, {}, r"“g”: .* does not exist \(Day 1[23]\)"),
        ({"r": 1, "s": 1}, {"f: > s": "s^2 / 20"}, {}, r"“s”: It runs away.*\(Day (19|2\d|3\d)\)"),
        ({"r": 1, "s": 1}, {"f: > s": "s"}, {}, r"“s”: It runs away.*\(Day (69|70|100)\)"),
    ],
)
def test_a_failure_has_its_place_and_its_day(method, stocks, flows, auxiliaries, says):
    assert re.match(says, refusal(sketch(stocks, flows, auxiliaries, method=method)).message)


def test_a_failure_is_dated_in_the_models_own_time():
    broken = {"auxiliaries": {"g": "2 + 1 / (TIME - 3)"}}
    assert "4 Mar 2024" in refusal(sketch(**broken, first_day=date(2024, 3, 1))).message
    problem = refusal(sketch(**broken, start=1, stop=9, step=0.25, unit="months"))
    assert "Time (months): 3" in problem.message and problem.span == (6, 7)


@pytest.mark.parametrize("rate", [1e4, 1e12])
def test_a_rate_too_fast_to_follow_is_refused_and_not_run_wrongly(rate):
    assert "“s”: It changes too fast" in refusal(sketch({"s": 5}, {"f: s >": f"{rate} * (s - 1)"})).message


@pytest.mark.parametrize("method", Method)
def test_a_failed_draw_leaves_the_others_whole(method):
    structure = sketch({"s": 1}, {"f: > s": "k * s^2 / d"}, parameters={"k": 0, "d": 1}, method=method, stop=50)
    batch = solve(structure, {"k": np.array([-0.1, 1, 1]), "d": np.array([1.0, 0, 1])}, draws=3)
    assert batch.possible.tolist() == [True, False, False]
    np.testing.assert_allclose(batch.value("s")[:, 0], solve(structure, {"k": -0.1}).value("s"), rtol=1e-5)


@pytest.mark.parametrize("method", Method)
def test_the_generated_source_is_the_same_whatever_the_names_and_numbers(method, monkeypatch):
    def sources(stock, rate, table, number):
        seen = []
        monkeypatch.setattr(
            generated, "exec", lambda text, names: (seen.append(text), exec(text, names)), raising=False
        )
        for cached in (generated._function, generated.binder, generated.fixed_steps, generated.trial_on_floats):
            cached.cache_clear()
        formula = f"{written(table)}({written(stock)}) * {written(rate)} * SIN(TIME + {number}) {{{rate}}}"
        structure = sketch({"s": number}, {"f: s >": "0"}, parameters={rate: 0.5}, method=method, stop=9).renamed(
            "s", stock
        )
        lookups = (Lookup(table, Curve((0, number), (0, number))),)
        structure = replace(structure, flows=(replace(structure.flows[0], formula=formula),), lookups=lookups)
        for draws in (0, 2):
            assert np.ptp(solve(structure, draws=draws).value(stock)) > 0
        return seen

    plain = sources("a", "b", "c", 2)
    assert len(plain) >= 2
    assert sources("__import__('os')", 'x"); raise SystemExit #', "y0\nimport sys", 987654.321) == plain


def test_the_taylor_integrator_takes_mass_action_only():
    with pytest.raises(ValueError, match="not of mass action"):
        MassAction(sketch({"a": 1, "b": 1}, {"f: a > b": "a / b"}))
