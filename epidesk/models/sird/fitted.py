"""The model fitted to reported cases and deaths, with a short projection (the paper's sections 3 and 4)."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import Any

import numpy as np

from epidesk.core.figure import Quantity, Table
from epidesk.core.formats import format_date, format_number, format_value, json_value
from epidesk.core.i18n import N_, tr
from epidesk.core.series import Array, Series
from epidesk.core.units import Unit
from epidesk.engine.arrays import Number
from epidesk.engine.declaration import Declaration
from epidesk.engine.fit_error import FitError
from epidesk.engine.flows.integrator import increments
from epidesk.engine.flows.structure import Structure
from epidesk.engine.model import Model
from epidesk.engine.notes import Note
from epidesk.engine.parameter import Parameter, Tab
from epidesk.engine.run import Outputs, Run
from epidesk.engine.timeline import Timeline
from epidesk.models.parts import hospital, outbreak, reported
from epidesk.models.parts.observed import BRAZIL_POPULATION
from epidesk.models.sird import equations, estimation
from epidesk.models.sird.estimation import NAMES, Fitted
from epidesk.models.sird.fitted_flows import FITTED
from epidesk.models.sird.results import RESULTS, estimate

_LEAD_DAYS = 21
"""Shown before the fitted period, so that its start can be dragged back."""
_POOR_FIT = 0.05
_MOST_RECENT = 90

_fit = partial(Parameter, tab=Tab.TRANSMISSION, section=N_("Fit"), in_fit=True)
_FIXED = N_("Fixed values")


def _fixable(rate: Parameter, label: str, default: float) -> tuple[Parameter, ...]:
    switch = _fit(
        f"fix_{rate.name}", label, N_("Use your own value, and fit the others."), Unit.SWITCH, 0, section=_FIXED
    )
    value = replace(rate, default=default, section=_FIXED, shared=True, in_fit=True, spread=None, needs=switch.name)
    return switch, value


_PARAMETERS = (
    Parameter(
        "contact_level",
        N_("Contacts in the projection"),
        N_("The projected contact rate, against the fitted one."),
        Unit.SHARE, 1, 0, 5,
        tab=Tab.TRANSMISSION, slider=(0.3, 1.7), step=0.01, shared=False, scales="contacts", spread=(0.85, 1.15),
    ),
    Parameter(
        "projection_days",
        N_("Days projected"),
        N_("How far to go beyond the last fitted day."),
        Unit.DAYS, 10, 1, 365, tab=Tab.TRANSMISSION, slider=(1, 60), whole=True,
    ),
    *reported.fit_dates(date(2020, 3, 19), date(2020, 4, 10), Tab.TRANSMISSION),
    _fit(
        "start_from",
        N_("Start from"),
        N_("The reported totals on the first fitted day, or one person on the day of the first case, as in the paper."),
        Unit.CHOICE, 0, choices=(("observed", N_("The observed state")), ("first-case", N_("The first case"))),
    ),
    *_fixable(equations.RATES[0], N_("Fix the contact rate"), 0.3),
    *_fixable(equations.RATES[1], N_("Fix the recovery rate"), 0.183),
    *_fixable(equations.RATES[2], N_("Fix the probability of dying"), 0.05),
    outbreak.population(BRAZIL_POPULATION, in_fit=True),
    outbreak.setting(
        "recent_days",
        N_("Cases active at the start"),
        N_("In the observed state, the cases of this many past days are infectious, less the deaths."),
        Unit.DAYS, 28, 1, 90, whole=True, in_fit=True,
    ),
)  # fmt: skip


class FittedSird(Model):
    key = "sird-brasil"
    title = N_("SIRD fitted to data")
    citation = equations.CITATION
    limits = (
        N_("The rates are constant over the fitted period, so the projection is good for days, not months."),
        N_("Only reported cases count as infections, and deaths follow them with no reporting delay."),
        N_(
            "The data fix the growth rate well but the recovery rate poorly, so R0 depends on how the model is started."
        ),
        N_("The intervals allow for chance in the daily counts, not for the model being wrong."),
    )
    slow_fit = True

    def declare(self) -> Declaration:
        own = Declaration(parameters=_PARAMETERS) + outbreak.contacts(projected_only=True) + RESULTS
        return own + FITTED.diagram() + hospital.declare(BRAZIL_POPULATION, counts_cases=True)

    def timeline(self, run: Run) -> Timeline:
        first, last = estimation.period(run)
        start = min(estimation.origin(run), max(first - timedelta(_LEAD_DAYS), run.data["cases"].start))
        fitted = (last - start).days + 1
        return Timeline(start, fitted + run.whole("projection_days"), fitted)

    def fit(self, run: Run) -> Fitted:
        return estimation.estimate(run)

    def fit_error(self, run: Run) -> FitError | None:
        fitted: Fitted = run.fit
        return fitted.error

    def base_inputs(self, run: Run) -> dict[str, Array]:
        return {"contacts": run.constant(1.0)}

    def simulate(self, run: Run) -> Outputs:
        past, population = run.fit.past, run.scalar("population")
        contact, recovery, mortality = (estimate(name, run) for name in NAMES)
        contacts = run.inputs["contacts"][run.timeline.projection :]
        state: dict[str, Number] = {name: float(path[-1]) for name, path in past.items()}
        if run.errors:  # the data fix the last day's new cases, so a higher contact rate means fewer infectious
            contact = estimation.drawn_contact(run, recovery, mortality)
            infected = state["infected"] * run.fit.estimates["contact_rate"].value / contact
            infected = np.minimum(infected, state["ever_infected"] - state["dead"])
            state = equations.state(state["ever_infected"], infected, state["dead"])
        future = equations.solve(state, contact * contacts, recovery, mortality, run.require)

        def people(name: str) -> Array:
            return reported.joined(run, past[name], future[name][1:]) * population

        def rt() -> Array:
            level = reported.joined(run, np.ones(run.timeline.projection), contacts)
            return estimate("r0", run) * level * people("susceptible") / population

        def cases() -> Array:
            daily = increments(run["total_cases"])
            daily[0] = run.observed("cases", 0.0)[0]
            return daily

        result: Outputs = {
            "total_cases": partial(people, "ever_infected"),
            "total_deaths": partial(people, "dead"),
            "infected": partial(people, "infected"),
            "cases": cases,
            "rt": rt,
            "observed_total_cases": partial(reported.observed_total, run, "cases"),
            "observed_total_deaths": partial(reported.observed_total, run, "deaths"),
            "observed_cases": lambda: run.observed("cases"),
        }
        return result | reported.hospital_outputs(run)

    def notes(self, run: Run) -> list[str]:
        fitted: Fitted = run.fit
        notes = reported.shortened_note(run, *estimation.period(run))
        if loose := [self.headlines[name].title for name, each in fitted.estimates.items() if not each.determined]:
            notes.append(
                tr(
                    "The data do not determine: {names}. Very different values fit about as well, so do not quote "
                    "these. Fix one of the rates, or change the period or the start."
                ).format(names=", ".join(loose))
            )
        if run.whole("start_from") and run.scalar("recent_days") not in (self.defaults["recent_days"], _MOST_RECENT):
            text = tr("“{name}” has no effect on a fit that starts from the first case.")
            notes.append(Note(text.format(name=self.parameters["recent_days"].title), warns=False))
        if fitted.miss > _POOR_FIT:
            notes.append(
                tr(
                    "The fit is poor: on average it misses by {share} of the period's cases. Try a shorter period."
                ).format(share=format_value(fitted.miss, Unit.SHARE))
            )
        return notes

    def structure(self, run: Run) -> Structure:
        return FITTED.structure(run)

    def tables(self, runs: Mapping[str, Run], active: Run, baseline: Run) -> list[Table]:
        return [self._estimates_table(active), self._projection_table(active)]

    def _estimates_table(self, run: Run) -> Table:
        fitted: Fitted = run.fit
        rows: list[tuple[str | Quantity, ...]] = []
        for name, each in fitted.estimates.items():
            declared = self.headlines[name]
            verdict = (
                tr("Fixed") if each.fixed else tr("Fitted") if each.determined else tr("Not determined by the data")
            )
            rows.append(
                (declared.title, *(Quantity(x, declared.unit) for x in (each.value, each.low, each.high)), verdict)
            )
        first, last = estimation.period(run)
        return Table(
            tr("The fit from {first} to {last}").format(first=format_date(first), last=format_date(last)),
            (tr("Parameter"), tr("Estimate"), tr("95% interval, from"), tr("95% interval, to"), tr("Status")),
            tuple(rows),
            tr("The intervals take the starting state as known. Squared error: {error}.").format(
                error=format_number(fitted.squared_error)
            ),
        )

    def _projection_table(self, run: Run) -> Table:
        timeline = run.timeline
        names = ("total_cases", "observed_total_cases", "total_deaths", "observed_total_deaths", "infected")
        shown = [name for name in names if np.isfinite(run[name][timeline.projection])]
        # A long projection shows about ten of its days, ending with the last.
        days = range(timeline.days - 1, timeline.projection - 1, -max((timeline.days - timeline.projection) // 10, 1))
        return Table(
            tr("Projection"),
            (tr("Date"), *(self.outputs[name].title for name in shown)),
            tuple(
                (timeline.label(day), *(Quantity(float(run[name][day]), Unit.PEOPLE) for name in shown))
                for day in reversed(days)
            ),
        )

    def details(self, run: Run) -> dict[str, Any]:
        estimates = {
            name: {
                "value": each.value,
                "low": json_value(each.low),
                "high": json_value(each.high),
                "fixed": each.fixed,
                "determined": each.determined,
            }
            for name, each in run.fit.estimates.items()
        }
        return {"fit": {**estimates, "squared_error": run.fit.squared_error}}

    def adapt(self, data: Mapping[str, Series], population: float) -> dict[str, float]:
        """The latest weeks that have new cases, for as long as the paper's own period."""
        cases = data["cases"].until(data["deaths"].end)
        last = reported.day_reaching(cases, float(np.nansum(cases.values)) * (1 - 1e-12)) if len(cases) else cases.start
        length = timedelta(round(self.defaults["fit_end"] - self.defaults["fit_start"]))
        first = max(last - length, reported.day_reaching(data["cases"], 1))
        dates = {"fit_start": first.toordinal(), "fit_end": last.toordinal()}
        return {"population": population, **dates, **hospital.capacities(population)}

    def continued(self, values: Mapping[str, float], data: Mapping[str, Series], days: int) -> dict[str, float]:
        if not (data.get("cases") and data.get("deaths")):
            return {}
        last = min(data["cases"].end, data["deaths"].end).toordinal()
        return {
            "fit_start": last - max(values["fit_end"] - values["fit_start"], 7),
            "fit_end": last,
            "projection_days": min(days, self.parameters["projection_days"].maximum),
        }

    def remedies(self) -> list[tuple[dict[str, float], str]]:
        reason = tr("No recent case is on record when the fit starts, so those of the 90 days before count as active.")
        return [({"recent_days": _MOST_RECENT}, reason)]
