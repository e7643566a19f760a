"""Each kind of arrow against a closed form or scipy, and edits in any order."""

import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from epidesk.core.errors import EpiDeskError
from epidesk.engine.flows.solving.order import problems
from epidesk.engine.flows.structure import Clock, Structure
from epidesk.study.building import arrows, variables
from epidesk.study.building.custom import study_of
from epidesk.study.running import run_study

DAYS = np.arange(366.0)


def drawn(boxes, *steps):
    structure = Structure()
    for name in boxes.split():
        structure = variables.add_box(structure, name)
    for step in steps:
        structure = arrows.add_arrow(structure, *step)
    return structure


def run(structure):
    return run_study(study_of(structure)).checked().active


@pytest.mark.parametrize(
    ("kind", "left"),
    [
        ("progression", np.exp(-DAYS / 7)),
        ("waning", np.exp(-DAYS / 180)),
        ("vaccination", np.exp(-0.005 * 0.9 * DAYS)),
        ("seasonal", np.exp(-0.01 * (DAYS + 0.3 * 365 / (2 * np.pi) * np.sin(2 * np.pi * DAYS / 365)))),
    ],
)
def test_an_arrow_between_two_boxes(kind, left):
    result = run(drawn("A B", ("A", "B", kind)))
    assert result["a"] == pytest.approx(1000 * left, abs=0.01)
    assert result["b"] == pytest.approx(1000 * (1 - left), abs=0.01)


def test_arrows_to_and_from_outside():
    assert run(drawn("A", ("", "A", "arrivals")))["a"] == pytest.approx(1000 + DAYS)
    assert run(drawn("A", ("A", "", "deaths")))["a"] == pytest.approx(1000 * np.exp(-DAYS / (365 * 75)))


@pytest.mark.parametrize(("unit", "days"), [("Weeks", 7), ("meses", 365.25 / 12), ("Years", 365.25)])
@pytest.mark.parametrize(
    "step", [("A", "B", "vaccination"), ("A", "B", "seasonal"), ("", "A", "arrivals"), ("A", "", "deaths")]
)
def test_days_and_years_are_as_long_in_a_model_with_another_unit_of_time(step, unit, days):
    other = replace(drawn("A B"), clock=Clock(stop=365 / days, step=1 / days, unit=unit))
    assert run(arrows.add_arrow(other, *step))["a"] == pytest.approx(run(drawn("A B", step))["a"], rel=1e-3)


def test_a_seasonal_seir_with_births_agrees_with_scipy():
    steps = ("S", "E", "infection", "I"), ("E", "I", "progression"), ("I", "R", "progression"), ("", "S", "births")
    result = run(arrows.make_seasonal(drawn("S E I R", *steps), "Infections"))

    def slopes(time, state):
        s, e, i, _ = state
        new, turnover = 0.4 * (1 + 0.3 * np.cos(2 * np.pi * time / 365)) * s * i / state.sum(), 1 / (365 * 75)
        return np.array([turnover * state.sum() - new, new - e / 7, e / 7 - i / 7, i / 7]) - turnover * state

    expected = solve_ivp(slopes, (0, 365), [1000.0, 0, 1, 0], t_eval=DAYS, rtol=1e-10, atol=1e-10).y
    assert np.array([result[name] for name in "seir"]) == pytest.approx(expected, abs=0.02)


def test_a_branch_shares_out_the_same_people_and_gives_them_back_when_removed():
    before = drawn("A B C D", ("A", "B", "progression"))
    after = arrows.add_arrow(arrows.add_arrow(before, "A", "C", "branch"), "A", "D", "branch", "Leaving A")
    result = run(after)
    assert result["a"] == pytest.approx(1000 * np.exp(-DAYS / 7), abs=0.01)
    assert [result[name][-1] for name in "bcd"] == pytest.approx([810, 100, 90], abs=0.01)
    assert run(variables.remove(after, "C"))["d"][-1] == pytest.approx(100, abs=0.01)
    assert variables.remove(variables.remove(after, "Entering C"), "Entering D") == before


def test_a_branch_of_a_sum_takes_its_share_of_the_whole():
    structure = variables.change(drawn("A B C", ("A", "B", "formula")), "Entering B", formula="1 + 1")
    assert run(arrows.add_arrow(structure, "A", "C", "branch"))["c"][100] == pytest.approx(20)


def test_the_population_follows_the_boxes():
    structure = drawn("S I R Dead", ("S", "I", "infection", "I"), ("I", "R", "progression"), ("I", "Dead", "branch"))
    assert structure.find("Total population").formula == "S + I + R + Dead"
    assert variables.set_counter(structure, "Dead", True).find("Total population").formula == "S + I + R"
    assert variables.remove(structure, "R").find("Total population").formula == "S + I + Dead"


def test_nobody_is_added_to_an_outbreak_that_already_has_its_first_cases():
    structure = variables.change(drawn("S I H", ("I", "H", "progression")), "I", formula="5")
    assert arrows.add_arrow(structure, "S", "I", "infection", "H").find("H").formula == "0"


def test_a_sum_of_some_boxes_is_left_alone():
    structure = variables.add_auxiliary(drawn("A B C D", ("A", "B", "waning"), ("B", "C", "waning")), "Ill")
    structure = arrows.add_arrow(variables.change(structure, "Ill", formula="B + C"), "C", "D", "waning")
    assert structure.find("Ill").formula == "B + C"


def test_another_kind_keeps_the_name_and_drops_the_old_parameters():
    structure = arrows.change_kind(drawn("A B", ("A", "B", "vaccination")), "Vaccination", "waning")
    assert [each.name for each in structure] == ["A", "B", "Vaccination", "Length of immunity"]
    assert structure.flows[0].formula == "A / Length_of_immunity"


@pytest.mark.parametrize("step", [("A", "A", "waning"), ("A", "B", "branch"), ("", "A", "waning"), ("", "", "formula")])
def test_an_arrow_that_cannot_be_is_refused(step):
    with pytest.raises(EpiDeskError, match="cannot go there"):
        drawn("A B", step)


@pytest.mark.parametrize("seed", range(25))
def test_any_drawing_is_complete_and_a_closed_one_keeps_its_people(seed, portuguese):
    chance = random.Random(seed)
    structure = drawn('Pessoas SE tempo 60+ "aspas" {x} MÁXIMO')
    structure = replace(structure, stocks=tuple(replace(each, formula="100") for each in structure.stocks))
    for _ in range(12):
        source, target = (each.name for each in chance.sample(structure.stocks, 2))
        offered = arrows.kinds_between(structure, source, target)
        kind = chance.choice([name for name, options in offered.items() if options != [] and name != "formula"])
        structure = arrows.add_arrow(structure, source, target, kind)
        if chance.random() < 0.25:
            structure = variables.remove(structure, chance.choice(structure.flows).name)
        assert problems(structure) == []
        used = {each.key for each in variables.needed_by(structure, (*structure.stocks, *structure.flows))}
        assert used == {each.key for each in (*structure.parameters, *structure.auxiliaries)}
    result = run(structure)
    assert sum(result[each.key] for each in structure.stocks) == pytest.approx(700)
