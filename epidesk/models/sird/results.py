"""What the fitted model shows: its outputs, headline figures and charts."""

from dataclasses import replace
from functools import partial

import numpy as np

from epidesk.core.figure import INK, PALETTE, Axis, Curve, Figure, Stroke
from epidesk.core.i18n import N_, tr
from epidesk.core.units import Unit
from epidesk.engine.arrays import Number
from epidesk.engine.declaration import Chart, Declaration, Headline, Line, Scope
from epidesk.engine.period import Period
from epidesk.engine.quantities import Output
from epidesk.engine.run import Run
from epidesk.engine.timeline import Timeline
from epidesk.models.parts import observed, outbreak, reported
from epidesk.models.sird import equations, estimation
from epidesk.models.sird.estimation import NAMES

_PERIOD = N_("Daily cases, and the period to fit")


def _period_chart(run: Run) -> Figure:
    """All the data, so that the band can be dragged anywhere over them."""
    cases, timeline = run.data["cases"], run.timeline
    shown = slice(timeline.index(estimation.origin(run)) + 1, None)
    return Figure(
        "period",
        tr(_PERIOD),
        Axis("", Unit.DATE),
        Axis(tr("Cases a day"), Unit.PEOPLE),
        curves=(
            Curve(tr("Observed data"), Timeline(cases.start, len(cases)).x, cases.values, INK, Stroke.POINTS),
            Curve(tr("Model"), timeline.x[shown], run["cases"][shown], PALETTE[0], bold=True),
        ),
        spans=(reported.fitted_span(run),),
    )


def _against_data(name: str, label: str, heading: str, axis: str) -> Chart:
    lines = Line(f"observed_{name}", Scope.OBSERVED), Line(name)
    return Chart(name, label, heading, axis, lines, date_range=reported.FITTED_RANGE)


def estimate(name: str, run: Run) -> Number:
    """In a batch, with each draw's error."""
    if name == "r0":
        return equations.r0(*(estimate(each, run) for each in NAMES))
    value = float(run.fit.estimates[name].value)
    return np.minimum(value * run.errors[name], run.model.parameters[name].maximum) if name in run.errors else value


def _fitted(name: str, label: str, unit: Unit, *, card: bool = False) -> Headline:
    return Headline(
        name,
        label,
        unit,
        partial(estimate, name),
        card=card,
        period=lambda run: Period.between(*estimation.period(run)),
        interval=lambda run: (run.fit.estimates[name].low, run.fit.estimates[name].high),
    )


RESULTS = Declaration(
    observed=(replace(observed.CASES, required=True), replace(observed.DEATHS, required=True)),
    outputs=(
        outbreak.people("total_cases", N_("Cumulative cases")),
        outbreak.people("total_deaths", N_("Cumulative deaths")),
        outbreak.people("cases", N_("Cases a day")),
        outbreak.people("infected", N_("Infectious")),
        outbreak.people("observed_total_cases", N_("Observed cumulative cases")),
        outbreak.people("observed_total_deaths", N_("Observed cumulative deaths")),
        outbreak.people("observed_cases", N_("Observed cases a day")),
        Output("rt", N_("Rt"), Unit.NUMBER),
    ),
    headlines=(
        reported.total_card("total_cases", N_("Total cases")),
        reported.total_card("total_deaths", N_("Total deaths")),
        _fitted("r0", N_("R0"), Unit.NUMBER, card=True),
        replace(outbreak.PEAK_INFECTED, label=N_("Most infectious at once"), card=False),
        *(_fitted(each.name, each.label, each.unit) for each in equations.RATES),
    ),
    charts=(
        _against_data("total_cases", N_("Cases"), N_("Cumulative cases"), N_("Cases")),
        _against_data("total_deaths", N_("Deaths"), N_("Cumulative deaths"), N_("Deaths")),
        _against_data("cases", N_("Infection rate"), N_("Confirmed cases a day"), N_("Cases a day")),
        replace(outbreak.INFECTED_CHART, date_range=reported.FITTED_RANGE),
        Chart("period", N_("Pick the period"), _PERIOD, draw=_period_chart),
    ),
)
