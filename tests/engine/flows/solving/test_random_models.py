"""Seeded random models: closed ones conserve people, and all agree with scipy."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from epidesk.engine.flows.solving import generated
from epidesk.engine.flows.solving.solution import solve
from epidesk.engine.flows.structure import Method
from tests.engine.flows.sketches import sketch

FORMS = {
    "{k} * {a}": lambda k, a, b, t: k * a,
    "{k} * {a} * {b} / 1000": lambda k, a, b, t: k * a * b / 1000,
    "{k} * {a} * {b} / (300 + {b})": lambda k, a, b, t: k * a * b / (300 + b),
    "{k} * {a} * (1 + SIN(TIME / 5))": lambda k, a, b, t: k * a * (1 + np.sin(t / 5)),
    "MIN({k} * {a}, 20)": lambda k, a, b, t: min(k * a, 20),
    "{a} * (IF TIME < 20 THEN {k} ELSE {k}^2)": lambda k, a, b, t: a * (k if t < 20 else k**2),
    "{k} * {a} * EXP(-{b} / 500)": lambda k, a, b, t: k * a * np.exp(-b / 500),
}


def random_model(seed, **more):
    random = np.random.default_rng(seed)
    count = random.integers(2, 8)
    start = random.uniform(0, 1000, count) * (random.random(count) < 0.7) + np.eye(count)[0]
    rules = [
        (*random.choice(count, 2, replace=False), random.integers(count), random.choice([*FORMS]), random.random())
        for _ in range(2 * count)
    ]

    def rates(time, state):
        change = np.zeros(count)
        for a, target, b, form, k in rules:
            change[[a, target]] += np.array([-1, 1]) * FORMS[form](k, state[a], state[b], time)
        return change

    structure = sketch(
        {f"s{at}": each for at, each in enumerate(start)},
        {
            f"f{n}: s{a} > s{to}": form.format(k=f"k{n}", a=f"s{a}", b=f"s{b}")
            for n, (a, to, b, form, _) in enumerate(rules)
        },
        parameters={f"k{n}": rule[-1] for n, rule in enumerate(rules)},
        stop=40,
        **more,
    )
    return structure, start, rates


def stocks(structure, solution, times=None):
    return np.array([solution.value(each.name, times) for each in structure.stocks])


@pytest.mark.parametrize("seed", range(15))
def test_it_agrees_with_scipy_at_any_time(seed):
    structure, start, rates = random_model(seed)
    times = np.linspace(0, 40, 57)
    expected = solve_ivp(rates, (0, 40), start, "DOP853", times, rtol=1e-10, atol=1e-10).y
    np.testing.assert_allclose(stocks(structure, solve(structure), times), expected, atol=2e-5 * start.sum())


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("seed", range(15))
def test_a_closed_model_conserves_people(seed, method):
    structure, start, _ = random_model(
        seed, method=method, non_negative=True, step=1 if method is Method.EULER else 0.25
    )
    found = stocks(structure, solve(structure))
    assert found.min() >= 0
    np.testing.assert_allclose(found.sum(axis=0), start.sum(), rtol=1e-9)


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("seed", range(5))
def test_a_batch_is_its_draws(seed, method):
    structure, start, _ = random_model(seed, method=method, step=0.25)
    drawn, changed = np.array([0.1, 0.5, 0.9]), np.where(np.arange(161)[:, None] < [30, 50, 70], 0.2, 0.6)
    batch = stocks(structure, solve(structure, {"k0": drawn}, {"k1": changed}, draws=3))
    for at in range(3):
        single = stocks(structure, solve(structure, {"k0": drawn[at]}, {"k1": changed[:, at]}))
        np.testing.assert_allclose(batch[..., at], single, atol=2e-5 * start.sum())


def test_a_model_too_large_to_write_into_each_stage_runs_alike(monkeypatch):
    structure = random_model(3)[0]
    inlined = stocks(structure, solve(structure))
    monkeypatch.setattr(generated, "_MOST_INLINED", 0)
    generated.trial_on_floats.cache_clear()
    assert stocks(structure, solve(structure)).tolist() == inlined.tolist()


def test_totals_and_an_early_stop():
    solution = solve(sketch({"s": 1}, {"f: s >": "s / 4"}), totals=["f"], stop=9.5)
    assert solution.times[-1] == 10
    np.testing.assert_allclose(solution.total("f", [9.5, 0.1]), 1 - np.exp(-np.array([9.5, 0.1]) / 4), rtol=1e-5)
