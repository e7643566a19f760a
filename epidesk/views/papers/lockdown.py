"""Ramos's Figures 1 and 2, his table of coefficients, and his conclusions."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from epidesk.core.figure import PALETTE, Axis, Bar, Curve, Figure, Span
from epidesk.core.i18n import N_, tr
from epidesk.core.units import Unit
from epidesk.engine.arrays import trailing_mean
from epidesk.engine.timeline import Timeline
from epidesk.models.parts.observed import BRAZIL_POPULATION
from epidesk.study.examples import brazil
from epidesk.study.running import Outcome
from epidesk.study.study import Study
from epidesk.views.papers.parts import first_table, values_table, view
from epidesk.views.view import View

_ACCELERATIONS = (
    (date(2020, 2, 26), date(2020, 7, 29)),
    (date(2020, 11, 6), date(2021, 1, 12)),
    (date(2021, 2, 14), date(2021, 3, 27)),
    (date(2021, 6, 9), date(2021, 6, 26)),
)
"""Section 2. The last was still going on when the paper's data end."""
_ISOLATION = (
    (N_("Before March 2020"), 0.3),
    (N_("23 to 30 March 2020 (at least)"), 0.5),
    (N_("The week before Christmas 2020"), 0.345),
    (N_("2 April 2021"), 0.43),
    (N_("June 2021"), 0.378),
)
"""The caption of Figure 2."""
_LOCKDOWN = 0.65
_SYMBOLS = (
    ("θa", "asymptomatic_spread"),
    ("1/μ", "incubation_days"),
    ("ρs = 1 − ρa", "symptomatic_share"),
    ("1/λa", "recovery_days"),
    ("1/λs", "diagnosis_days"),
    ("r", "waning_share"),
    ("1/s", "immunity_days"),
)


def _accelerations(key: str, title: str, _: Outcome) -> Figure:
    cases = brazil.daily("cases").until(_ACCELERATIONS[-1][1])
    days, label = Timeline(cases.start, len(cases)).x, tr("Confirmed cases a day, 7-day mean")
    return Figure(
        key,
        title,
        Axis("", Unit.DATE),
        Axis(tr("Cases a day"), Unit.PEOPLE),
        curves=(Curve(label, days, trailing_mean(cases.values), PALETTE[0], bold=True),),
        spans=tuple(
            Span("" if at else tr("Acceleration"), first.toordinal(), last.toordinal(), PALETTE[1])
            for at, (first, last) in enumerate(_ACCELERATIONS)
        ),
        note=tr("The periods are the paper's, and the cases are Johns Hopkins's."),
    )


def _isolation(key: str, title: str, _: Outcome) -> Figure:
    bars = (
        *(Bar(tr(when), 0, share, PALETTE[0], legend=tr("Measured")) for when, share in _ISOLATION),
        Bar(tr("Lockdown"), 0, _LOCKDOWN, PALETTE[1], legend=tr("Assumed")),
    )
    note = tr("The values that the paper quotes. It gives the whole index only as a chart.")
    return Figure(key, title, Axis(tr("Isolation (q)"), Unit.SHARE), Axis(""), bars=bars, note=note)


def views(study: Study) -> Iterator[View]:
    if study.resolved(study.scenario)["population"] == BRAZIL_POPULATION:
        yield view(
            "accelerations", N_("Waves"), N_("Brazil's four periods of acceleration"), _accelerations, published=True
        )
        yield view("isolation_levels", N_("Isolation"), N_("Social isolation in Brazil"), _isolation, published=True)
    yield view("values", N_("Parameters"), N_("The model's values"), partial(values_table, _SYMBOLS))
    yield view("savings", N_("Savings"), N_("What the lockdown saves"), first_table)
