"""The views that only a paper has, against the paper's own numbers."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy.integrate import trapezoid

from epidesk.core.frozen import FrozenMap
from epidesk.engine.quantities import Item
from epidesk.study import edit
from epidesk.study.examples import load_example
from epidesk.study.running import run_study
from epidesk.surveillance.counts import Level
from epidesk.views.catalogue import views_of
from epidesk.views.papers import paper_views
from epidesk.views.view import content_of


def shown(study, key):
    study = load_example(study) if isinstance(study, str) else study
    return content_of(views_of(study)[key], run_study(study))


def on(curve, *day):
    return curve.y[curve.x == date(*day).toordinal()].item()


def classes(drawing):
    return {code: drawing.legend[at][0] for code, at in zip(drawing.codes, drawing.classes(0), strict=True)}


def with_regions(*names, positives=200):
    counts = {"population": 10_000, "tested": 1000, "positives": positives}
    values = FrozenMap({f"{kind}.{name}": float(count) for name in names for kind, count in counts.items()})
    return replace(load_example("underreporting"), items=tuple(map(Item, names)), defaults=values)


def test_the_course_of_an_infection_has_the_papers_days():
    """Symptoms come 2 days into the infectious period and last 10, after 5 to 6 of incubation."""
    assert [(bar.start, bar.end) for bar in shown("sir-brasil", "course").bars] == [
        (-3.5, 2),
        (2, 12),
        (0, 12),
        (0, 21),
    ]


def test_ramoss_periods_end_at_the_means_that_he_quotes():
    figure = shown("lockdown", "accelerations")
    ends = [figure.curves[0].y[figure.curves[0].x == span.end].item() for span in figure.spans[:3]]
    assert ends == pytest.approx([46_393, 55_034, 77_129], rel=0.02)
    assert on(figure.curves[0], 2021, 6, 23) == pytest.approx(77_328, rel=0.02)


def test_brazils_history_is_not_offered_for_another_population():
    study = edit.set_knob(load_example("lockdown"), "population", 4e6)
    assert [view.key for view in paper_views(study)] == ["values", "savings"]


@pytest.mark.parametrize(
    ("example", "printed"),
    [("lockdown", [0.1, 5.1, 0.3, 7, 3, 0.31, 180]), ("belem", [2_300_000, 0.1454, 2, 6.5 * 0.05, 0.6, 14, 0.05])],
)
def test_the_tables_of_values_are_the_papers(example, printed):
    assert [row[-1].value for row in shown(example, "values").rows] == pytest.approx(printed)


def test_table_a1():
    table = [[cell.value for cell in row[1:]] for row in shown("underreporting", "values").rows]
    assert [row[0] for row in table] == [0.15, 0.9, 0.2, 0.7, 0.85, 0.9995]
    assert [row[1] ** 0.5 for row in table] == pytest.approx([0.2, 0.2, 0.4, 0.4, 0.3, 0.01])


def test_belems_first_weeks_come_near_its_214_cases():
    counted, model = shown("belem", "first_weeks").curves
    assert on(model, 2020, 4, 12) == pytest.approx(on(counted, 2020, 4, 12), rel=0.1)


def test_the_maps_class_the_states_as_tables_a3_and_a4_do():
    confirmed, infected, factors = (
        classes(shown("underreporting", key)) for key in ("confirmed_map", "infected_map", "map")
    )
    assert len(factors) == 27
    assert [confirmed[state] for state in ("RS", "SE", "RR")] == ["Under 1", "3 to 4", "5 or more"]
    assert [infected[state] for state in ("RS", "AM", "RR")] == ["Under 10", "15 to 20", "25 to 30"]
    assert [factors[state] for state in ("DF", "SP", "PE")] == ["Under 3", "5 to 6", "7 or more"]


def test_a_map_says_which_figures_are_inferred():
    drawing = shown("underreporting", "map")
    assert "21" in drawing.note
    assert "inferred" in drawing.describe(drawing.codes.index("SP"), 0)
    assert "known" in drawing.describe(drawing.codes.index("PE"), 0)


def test_a_map_takes_the_users_cities_and_counts_what_it_leaves_out():
    drawing = shown(with_regions("Bauru/SP", "Campinas", "Amazonas", "My clinic"), "map")
    assert (drawing.level, drawing.codes) == (Level.CITY, ("3506003", "3509502"))
    assert "not on this map: 2" in drawing.note


def test_a_place_with_no_positives_has_no_factor():
    assert classes(shown(with_regions("SE", positives=0), "map")) == {"SE": "No data"}


def test_regions_elsewhere_get_no_map_and_no_figures_about_brazil():
    assert [view.key for view in paper_views(with_regions("Portugal"))] == ["logarithms", "values"]


def test_figure_5s_rule_is_a_line_with_the_papers_slope():
    rule = shown("underreporting", "logarithms").curves[0]
    assert np.diff(rule.y) / np.diff(rule.x) == pytest.approx(-0.845)
    assert np.exp(np.interp(np.log(100), rule.x, rule.y)) == pytest.approx(4.3, abs=0.05)


def test_yygs_infections_add_up_to_the_share_that_the_paper_quotes():
    model = shown("underreporting", "models").curves[1]
    assert trapezoid(model.y, model.x) / 211e6 == pytest.approx(0.169, rel=0.02)


def test_the_continents_add_up_to_the_whos_week():
    """It counted about 1.84 million cases from 7 to 13 September 2020."""
    week = sum(on(curve, 2020, 9, 12) for curve in shown("underreporting", "continents").curves) * 7
    assert week == pytest.approx(1.84e6, rel=0.03)


def test_brazils_survey_is_epicovids_first():
    bar = next(bar for bar in reversed(shown("underreporting", "antibodies").bars) if bar.label.startswith("Brazil"))
    assert (bar.end, bar.label[-3:]) == (0.014, "27×")


@pytest.mark.parametrize(
    ("example", "knob", "value"), [("underreporting", "beta_mean", 0.9), ("belem", "initial_infected", 1e9)]
)
def test_every_view_can_be_drawn_when_the_study_cannot_run(example, knob, value):
    outcome = run_study(edit.set_knob(load_example(example), knob, value))
    assert not outcome.runs
    assert all(content_of(view, outcome).title for view in paper_views(outcome.study))
