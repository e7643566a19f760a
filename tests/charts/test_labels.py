"""No text is cut, or printed over another: checked on the boxes that are painted."""

from dataclasses import replace
from datetime import timedelta
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QRectF

from epidesk.analysis import overlay
from epidesk.charts import Style
from epidesk.charts.frame import Frame
from epidesk.charts.labels import axis_labels, mark_labels
from epidesk.core.figure import Axis, Curve, Figure, Rule, Span
from epidesk.study import edit
from epidesk.study.examples import EXAMPLES, load_example
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data
from epidesk.study.running import run_study
from epidesk.views.catalogue import views_of
from epidesk.views.story import forecast_zoom
from epidesk.views.view import content_of

SIZES = {
    "small window": (540, 400, 12),
    "window": (870, 460, 12),
    "report": (690, 320, 11),
    "picture": (960, 556, 15),
    "stage at 1024x768": (980, 480, 18),
    "stage at 1920x1080": (1450, 800, 26),
}


def check(figure, size, x_range=None, every=True):
    width, height, text = SIZES[size]
    rect = QRectF(0, 0, width, height)
    frame = Frame(figure, rect, Style(text=text), x_range)
    inside = mark_labels(frame, figure)
    labels = [*axis_labels(frame, figure), *inside]
    where = f"{figure.key}, {size}"
    for one, other in combinations(labels, 2):
        slack = one.box.height() * 0.15  # a line's box is taller than its letters
        assert not one.box.adjusted(0, slack, 0, -slack).intersects(other.box), (where, one.text, other.text)
    assert [label.text for label in labels if not rect.contains(label.box)] == [], where
    if every:
        wanted = {rule.label for rule in figure.rules if rule.vertical and frame.x[0] <= rule.value <= frame.x[1]}
        wanted |= {span.label for span in figure.spans if span.end >= frame.x[0] and span.start <= frame.x[1]}
        assert wanted - {""} <= {label.text for label in inside}, where
        assert set(frame.rows) | {figure.x.label, figure.y.label} <= {"", *(label.text for label in labels)}, where


def figures(outcome, keys=None):
    views = views_of(outcome.study)
    contents = (content_of(views[key], outcome) for key in keys or views if keys or views[key].listed)
    return [each for each in contents if isinstance(each, Figure)]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_examples_charts(qapp, portuguese, name):
    study = load_example(name)
    for figure in figures(run_study(replace(study, active=min(1, len(study.scenarios) - 1)))):
        for size in SIZES:
            check(figure, size)


def test_a_projected_study_with_interventions_near_its_end(qapp, portuguese, brazil):
    study = project_from_last_day(study_from_data("sir-brasil", "Dados", {"deaths": brazil.data["deaths"]}, 212e6))
    for kind in ("lockdown", "relaxation", "variant"):
        study = edit.add_intervention(study, kind, study.data["deaths"].end + timedelta(3))
    outcome = run_study(study)
    for figure in figures(outcome):
        for size in SIZES:
            for zoom in (None, forecast_zoom(study)):
                check(overlay.with_bands(outcome, figure, {}), size, zoom)


def test_the_analyses(qapp, portuguese, brazil):
    for figure in figures(run_study(replace(brazil, active=1)), ["tornado", "heat_map"]):
        for size in SIZES:
            check(figure, size)


@given(
    st.lists(st.tuples(st.floats(0, 100), st.booleans(), st.integers(1, 12)), max_size=5),
    st.lists(st.tuples(st.floats(0, 100), st.floats(0, 40), st.integers(1, 6)), max_size=6),
    st.sampled_from(list(SIZES)),
    st.sampled_from([1.0, 1e-7, 1e11]),
)
def test_any_lines_and_stretches(qapp, rules, spans, size, scale):
    x = np.linspace(0, 100 * scale, 5)
    figure = Figure(
        "any",
        "Título",
        Axis("Eixo " * 12),
        Axis("Outro eixo " * 12),
        curves=(Curve("Curva", x, x),),
        rules=tuple(Rule("Linha " * words, at * scale, vertical) for at, vertical, words in rules),
        spans=tuple(Span("Faixa " * words, at * scale, (at + days) * scale) for at, days, words in spans),
    )
    check(figure, size, every=False)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("apart", [1, 4, 8, 20])
def test_a_lines_name_keeps_clear_of_its_neighbour(qapp, size, apart):
    x, (width, height, text) = np.array([0.0, 100.0]), SIZES[size]
    rules = Rule("Projeção →", 50, True), Rule("Último dado", 50 + apart, True)
    figure = Figure("any", "", Axis(""), Axis(""), curves=(Curve("Curva", x, x),), rules=rules)
    frame = Frame(figure, QRectF(0, 0, width, height), Style(text=text))
    labels = mark_labels(frame, figure)
    assert len(labels) == 2
    assert not [1 for each in labels for rule in rules if each.box.left() < frame.across(rule.value) < each.box.right()]
