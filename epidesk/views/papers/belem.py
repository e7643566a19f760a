"""Francês et al.'s Figure 2 and Tables 1 and 2."""

from collections.abc import Iterator
from datetime import date
from functools import partial

import numpy as np

from epidesk.core.figure import INK, PALETTE, Axis, Curve, Figure, Stroke
from epidesk.core.i18n import N_, tr
from epidesk.core.units import Unit
from epidesk.study.running import Outcome
from epidesk.study.study import Study
from epidesk.views.papers.parts import first_table, values_table, view
from epidesk.views.view import View

_FIRST, _LAST = date(2020, 3, 18).toordinal(), date(2020, 4, 12).toordinal()
_CONFIRMED = (1.0, 214.0)
"""On those two days. The others are only points on its chart."""
_SYMBOLS = (
    ("N", "population"),
    ("δ", "unprotected_share"),
    ("1/α", "latent_days"),
    ("βb", "contact_rate"),
    ("1 − βa/βb", "reduction"),
    ("1/γ", "infectious_days"),
    ("Tx UTI", "critical_share"),
)


def _first_weeks(key: str, title: str, outcome: Outcome) -> Figure:
    counted = np.array([_FIRST, _LAST], float), np.array(_CONFIRMED)
    curves = [Curve(tr("Confirmed in the Belém region"), *counted, INK, Stroke.POINTS, bold=True)]
    if run := outcome.active:
        days = slice(_LAST - _FIRST + 1)
        curves.append(Curve(tr("Infected so far"), run.timeline.x[days], run["ever_infected"][days], PALETTE[0]))
    x = Axis("", Unit.DATE, (_FIRST - 1, _LAST + 1))
    note = tr("The paper's text gives only these two counts. Import the daily cases to compare every day.")
    return Figure(key, title, x, Axis(tr("People"), Unit.PEOPLE), curves=tuple(curves), note=note)


def views(study: Study) -> Iterator[View]:
    if "cases" not in study.data and study.resolved(study.scenario)["first_day"] == _FIRST:
        yield view("first_weeks", N_("The first weeks"), N_("The first weeks against confirmed cases"), _first_weeks)
    yield view("values", N_("Parameters"), N_("The model's values"), partial(values_table, _SYMBOLS))
    yield view("outcomes", N_("Table 2"), N_("Infections, ICU beds and deaths (the paper's Table 2)"), first_table)
