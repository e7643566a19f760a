"""The projection, which carries on from the fitted history."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache, partial
from typing import Any

import numpy as np

from epidesk.core.figure import Table
from epidesk.core.formats import format_number, format_value
from epidesk.core.i18n import N_, tr
from epidesk.core.series import Array, Series
from epidesk.core.units import Unit
from epidesk.core.weeks import WEEK
from epidesk.engine.declaration import Declaration
from epidesk.engine.fit_error import FitError
from epidesk.engine.flows.structure import Structure
from epidesk.engine.model import Model
from epidesk.engine.parameter import Tab
from epidesk.engine.run import Outputs, Run
from epidesk.engine.timeline import Timeline
from epidesk.models.lockdown import results
from epidesk.models.lockdown.equations import LOCKDOWN
from epidesk.models.lockdown.history import MOST_IMMUNISED, History, calibrate
from epidesk.models.lockdown.parameters import SETTINGS
from epidesk.models.parts import hospital, observed, reported
from epidesk.models.parts.observed import BRAZIL_POPULATION

_SHORTEST_FIT = 21
_OPENING_SHARE = 500_000 / BRAZIL_POPULATION
"""The paper starts its fit when this share of the population has been diagnosed."""
_POOR_FIT, _POOR_ENDING = 0.02, 0.2


@lru_cache(maxsize=8)
def _continued(history: History, contact: bytes) -> dict[str, Array]:
    """A scenario without its lockdown is usually another scenario, or the same as a frame ago."""
    return history.continued(np.frombuffer(contact))


class Lockdown(Model):
    key = "lockdown"
    title = N_("Lockdown SEIR")
    citation = (
        "Ramos, A. K. (2021). Necessidade e impacto de lockdown nacional na pandemia de COVID-19 no Brasil. UFRGS."
    )
    limits = (
        N_("A lockdown changes isolation alone, and people return to the usual isolation as soon as it ends."),
        N_("Savings are counted only up to the last projected day: some of the cases avoided are merely postponed."),
        N_("Deaths and costs are fixed multiples of cases, with no delay. The lockdown's own cost is not counted."),
        N_("Everyone who completes a course of vaccine is taken to be immune."),
    )
    slow_fit = True

    def declare(self) -> Declaration:
        doses = (replace(dose, tab=Tab.DATA) for vaccine in self.items for dose in observed.doses(vaccine))
        data = (replace(observed.CASES, required=True), observed.DEATHS, observed.ISOLATION, observed.FULLY_VACCINATED)
        own = SETTINGS + Declaration(observed=(*data, *doses)) + results.RESULTS
        return own + LOCKDOWN.diagram() + hospital.declare(BRAZIL_POPULATION, counts_cases=True)

    def timeline(self, run: Run) -> Timeline:
        first, last = reported.fitted_period(run, _SHORTEST_FIT, "cases")
        fitted = (last - first).days + 1
        return Timeline(first, fitted + run.whole("projection_days"), fitted)

    def fit(self, run: Run) -> History:
        return calibrate(run)

    def fit_error(self, run: Run) -> FitError | None:
        history: History = run.fit
        return None if run.whole("alpha_is_set") else FitError.of(["alpha"], np.array([history.alpha_error**2]))

    def base_inputs(self, run: Run) -> dict[str, Array]:
        history: History = run.fit
        ahead = run.whole("projection_days")
        alpha = run.values["projected_alpha"] if run.whole("alpha_is_set") else history.alpha[-1]
        alpha = alpha * run.errors.get("alpha", 1.0)
        immunisations = np.append(history.in_waiting, np.full(ahead, history.pace))[:ahead]
        so_far = np.diff(history.immunised, prepend=history.immunised[0]) * run.scalar("population")
        return {
            "isolation": reported.joined(run, history.isolation, history.recent_isolation),
            "alpha": reported.joined(run, history.alpha, run.column(np.ones(ahead)) * alpha),
            "immunisations": reported.joined(run, so_far, run.column(immunisations)),
        }

    def simulate(self, run: Run) -> Outputs:
        history: History = run.fit
        population, equations = run.scalar("population"), history.equations
        alpha, isolation, immunisations = (
            run.inputs[name][run.timeline.projection :] for name in ("alpha", "isolation", "immunisations")
        )
        immunised = np.minimum(history.immunised[-1] + np.cumsum(immunisations, axis=0) / population, MOST_IMMUNISED)

        def project(isolated: Array | float) -> dict[str, Array]:
            contact = alpha * (1 - isolated) * (1 - immunised)
            return history.continued(contact, run.require) if run.draws else _continued(history, contact.tobytes())

        def share(name: str) -> Array:
            return reported.joined(run, history.states[name], future[name])

        def unrestricted() -> Array:
            if np.all(isolation == history.recent_isolation):
                return run["total_cases"]
            return (
                reported.joined(run, history.states["cases"], project(history.recent_isolation)["cases"]) * population
            )

        def rt() -> Array:
            contact = run["infection_rate"] * (1 - run["isolated"]) * (1 - run["immunised"])
            return np.asarray(contact * run["susceptible"] * equations.infectious_days)

        future = project(isolation)
        shares = ("susceptible", "exposed", "asymptomatic", "symptomatic", "waning")
        result: Outputs = {
            **{name: partial(share, name) for name in shares},
            "removed": lambda: share("immune") + run["waning"],
            "total_cases": lambda: share("cases") * population,
            "cases": lambda: np.maximum(
                np.diff(run["total_cases"], axis=0, prepend=history.cases_before * population), 0.0
            ),
            "total_deaths": lambda: run["total_cases"] * run.values["case_fatality"],
            "total_cases_unrestricted": unrestricted,
            "observed_cases_mean": lambda: reported.centred_mean(run, "cases"),
            "observed_total_cases": lambda: reported.observed_total(run, "cases"),
            "observed_total_deaths": lambda: reported.observed_total(run, "deaths"),
            "infection_rate": lambda: reported.joined(run, history.alpha, alpha),
            "isolated": lambda: reported.joined(run, history.isolation, isolation),
            "immunised": lambda: reported.joined(run, history.immunised, immunised),
            "rt": rt,
        }
        return result | reported.hospital_outputs(run)

    def notes(self, run: Run) -> list[str]:
        history: History = run.fit
        timeline = run.timeline
        notes = reported.shortened_note(run, timeline.start, timeline.day(timeline.projection - 1))
        if run.whole("alpha_is_set"):
            notes.append(
                tr("The projection starts from a set α of {chosen}. The last fitted week has {fitted}.").format(
                    chosen=format_number(run.scalar("projected_alpha")), fitted=format_number(history.alpha[-1])
                )
            )
        if history.mean_error > _POOR_FIT:
            notes.append(
                tr("The fit misses the cumulative cases by {error} on average. Try starting it later.").format(
                    error=format_value(history.mean_error, Unit.SHARE)
                )
            )
        lately = slice(timeline.projection - WEEK, timeline.projection)
        modelled, counted = run["cases"][lately].sum(), run.observed("cases", 0.0)[lately].sum()
        if abs(modelled - counted) > max(_POOR_ENDING * counted, 3 * counted**0.5, 10):
            notes.append(
                tr(
                    "The last fitted week has {modelled} cases in the model and {counted} in the data, so the "
                    "projection starts off the mark. End the fit before any late reports, or lower the smoothness."
                ).format(modelled=format_number(modelled, 0), counted=format_number(counted, 0))
            )
        if run["immunised"][-1] >= MOST_IMMUNISED:
            notes.append(
                tr("The immunised share is held at {most}.").format(most=format_value(MOST_IMMUNISED, Unit.SHARE))
            )
        unused = {"usual_isolation": "isolation" in run.data, "immunity_delay": not run["immunised"].any()}
        for name in (name for name, idle in unused.items() if idle and run.scalar(name) != self.defaults[name]):
            text = tr("Changing “{name}” has had no effect on these results.")
            notes.append(text.format(name=self.parameters[name].title))
        return notes

    def structure(self, run: Run) -> Structure:
        return LOCKDOWN.structure(run)

    def tables(self, runs: Mapping[str, Run], active: Run, baseline: Run) -> list[Table]:
        return results.savings(runs)

    def details(self, run: Run) -> dict[str, Any]:
        history: History = run.fit
        errors = {"mean_error": history.mean_error, "max_error": history.max_error}
        return {"fit": {**errors, "first_day": run.timeline.start.isoformat(), "alpha": history.alpha[::WEEK].tolist()}}

    def adapt(self, data: Mapping[str, Series], population: float) -> dict[str, float]:
        cases = data["cases"]
        total = float(np.nansum(cases.values))
        opening = reported.day_reaching(cases, min(_OPENING_SHARE * population, total / 10)) + timedelta(1)
        values = {
            "population": population,
            "fit_start": max(min(opening, cases.end - timedelta(_SHORTEST_FIT + 6)), cases.start).toordinal(),
            "fit_end": cases.end.toordinal(),
            **hospital.capacities(population),
        }
        if deaths := data.get("deaths"):
            last = min(deaths.end, cases.end)
            dead, diagnosed = (float(np.nansum(each.until(last).values)) for each in (deaths, cases))
            if 0 < dead < diagnosed:
                values["case_fatality"] = float(f"{dead / diagnosed:.3g}")
        return values

    def continued(self, values: Mapping[str, float], data: Mapping[str, Series], days: int) -> dict[str, float]:
        if not data.get("cases"):
            return {}
        ahead = min(days, self.parameters["projection_days"].maximum)
        return {"fit_end": data["cases"].end.toordinal(), "projection_days": ahead, "alpha_is_set": 0}

    def remedies(self) -> list[tuple[dict[str, float], str]]:
        reason = tr(
            "With 3 infections in 10 diagnosed, as in the paper, these cases would leave almost nobody to infect. "
            "The share was raised to {share}."
        )
        return [
            ({"symptomatic_share": share}, reason.format(share=format_value(share, Unit.SHARE)))
            for share in (0.5, 0.75, 1.0)
        ]
