"""What the model shows: its outputs (Figures 19 and 21 of the paper), headline figures and charts."""

from functools import partial

import numpy as np

from epidesk.core.figure import PALETTE, Stroke
from epidesk.core.i18n import N_
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.engine.arrays import resized, trailing_mean
from epidesk.engine.declaration import Chart, Declaration, Headline, Line, Scope
from epidesk.engine.quantities import Output
from epidesk.engine.run import Outputs, Run
from epidesk.models.sir_brasil import comparisons
from epidesk.models.sir_brasil.equations import DOSES, Epidemic, doses_so_far, reproduction_number


def outputs(run: Run, epidemic: Epidemic, rate: Array) -> Outputs:
    population, recovery_rate, timeline = run.values["population"], 1 / run.whole("infectious_days"), run.timeline

    def rt(rate: Array, of: Epidemic) -> Array:
        return reproduction_number(rate[: of.days], of.people.exposed(of.susceptible, of.infected), recovery_rate)

    def transmission() -> Array:
        projected = run.column(np.arange(timeline.days) >= timeline.projection)  # type: ignore[arg-type]
        return np.where(projected, rate, epidemic.rate)

    def observed_deaths() -> Array:
        deaths = run.observed("deaths", 0.0)
        deaths[max(timeline.index(run.data["deaths"].end) + 1, 0) :] = np.nan
        return deaths

    result: Outputs = {
        "transmission_rate": transmission,
        "transmission_rate_mean": lambda: trailing_mean(run["transmission_rate"]),
        "recovery_rate": lambda: run.constant(recovery_rate),
        "extra_effectiveness": epidemic.people.vaccination.extra_effectiveness,
        "infected_people": lambda: run["infected"] * population,
        **{f"{kind}_doses": partial(doses_so_far, run, run.inputs, kind) for kind in DOSES},
        "all_doses": lambda: run["first_doses"] + run["second_doses"] + run["booster_doses"],
        "doses_mean": lambda: trailing_mean(np.diff(run["all_doses"], axis=0, prepend=0.0)),
        "deaths": lambda: run["new_dead"] * population,
        "rt": lambda: rt(run["transmission_rate"], epidemic),
        "observed_deaths": observed_deaths,
        "observed_rt": lambda: resized(rt(run.fit.rate, run.fit.epidemic), timeline.days),
    }

    def indicators(prefix: str) -> Outputs:
        return {
            f"{prefix}deaths_mean": lambda: trailing_mean(run[f"{prefix}deaths"]),
            f"{prefix}deaths_per_million": lambda: run[f"{prefix}deaths_mean"] * (1e6 / population),
            f"{prefix}total_deaths": lambda: np.cumsum(run[f"{prefix}deaths"], axis=0),
            f"{prefix}total_deaths_per_million": lambda: run[f"{prefix}total_deaths"] * (1e6 / population),
            f"{prefix}rt_mean": lambda: trailing_mean(run[f"{prefix}rt"]),
        }

    return epidemic.stocks_and_flows(run) | result | indicators("") | indicators("observed_")


def _observed_if_complete(name: str, run: Run) -> float:
    return float(run[f"observed_{name}"].max())  # NaN when the timeline runs past the data


_share = partial(Output, unit=Unit.SHARE)
_people = partial(Output, unit=Unit.PEOPLE)
_number = partial(Output, unit=Unit.NUMBER)

RESULTS = Declaration(
    outputs=(
        _people("deaths", N_("Daily deaths")),
        _people("deaths_mean", N_("Daily deaths, 7-day mean")),
        _number("deaths_per_million", N_("Daily deaths per million, 7-day mean")),
        _people("total_deaths", N_("Cumulative deaths")),
        _number("total_deaths_per_million", N_("Cumulative deaths per million")),
        _number("rt", N_("Rt")),
        _number("rt_mean", N_("Rt, 7-day mean")),
        _people("observed_deaths", N_("Observed daily deaths")),
        _people("observed_deaths_mean", N_("Observed daily deaths, 7-day mean")),
        _number("observed_deaths_per_million", N_("Observed daily deaths per million, 7-day mean")),
        _people("observed_total_deaths", N_("Observed cumulative deaths")),
        _number("observed_total_deaths_per_million", N_("Observed cumulative deaths per million")),
        _number("observed_rt", N_("Rt from the observed deaths")),
        _number("observed_rt_mean", N_("Rt from the observed deaths, 7-day mean")),
        _number("transmission_rate", N_("Transmission rate (b)")),
        _number("transmission_rate_mean", N_("Transmission rate (b), 7-day mean")),
        _number("recovery_rate", N_("Recovery rate (k)")),
        _share("susceptible", N_("Susceptible (s)")),
        _share("infected", N_("Infected (i)")),
        _share("removed", N_("Removed (r)")),
        _share("recovered", N_("Recovered (r1)")),
        _share("immunised_first", N_("Immunised by a 1st dose (r2)")),
        _share("immunised_second", N_("Immunised by a 2nd dose (r3)")),
        _share("immunised_booster", N_("Immunised by a booster (r4)")),
        _share("dead", N_("Dead (r5)")),
        _share("new_infected", N_("Newly infected (ni)")),
        _share("new_recovered", N_("Newly recovered (nr)")),
        _share("new_immunised_first", N_("Newly immunised by a 1st dose (imu1)")),
        _share("new_immunised_second", N_("Newly immunised by a 2nd dose (imu2)")),
        _share("new_immunised_booster", N_("Newly immunised by a booster (imu3)")),
        _share("new_dead", N_("New deaths (no)")),
        _share("waned", N_("Immunity lost")),
        _share("susceptible_change", N_("Change in susceptible (ds/dt)")),
        _share("infected_change", N_("Change in infected (di/dt)")),
        _share("removed_change", N_("Change in removed (dr/dt)")),
        _share("consistency", N_("Consistency check (s + i + r)")),
        _share("extra_effectiveness", N_("Weighted extra effectiveness of the booster")),
        _people("infected_people", N_("People infected")),
        _people("first_doses", N_("1st and single doses")),
        _people("second_doses", N_("2nd doses")),
        _people("booster_doses", N_("Boosters")),
        _people("all_doses", N_("All doses")),
        _people("doses_mean", N_("Doses a day, 7-day mean")),
    ),
    headlines=(
        Headline(
            "total_deaths",
            N_("Total deaths"),
            Unit.PEOPLE,
            lambda run: run["deaths"].sum(axis=0),
            card=True,
            observed=partial(_observed_if_complete, "total_deaths"),
        ),
        Headline(
            "peak_deaths_per_million",
            N_("Daily peak per million"),
            Unit.NUMBER,
            lambda run: run["deaths_mean"].max(axis=0) * (1e6 / run.values["population"]),
            card=True,
        ),
        Headline("peak_date", N_("Date of the peak"), Unit.DATE, lambda run: run.peak_day("deaths_mean"), card=True),
        Headline("peak_deaths", N_("Peak daily deaths"), Unit.PEOPLE, lambda run: run["deaths_mean"].max(axis=0)),
        Headline(
            "total_infected",
            N_("Total infections"),
            Unit.PEOPLE,
            lambda run: run["new_infected"].sum(axis=0) * run.values["population"],
        ),
    ),
    charts=(
        Chart(
            "deaths",
            N_("Daily deaths"),
            N_("Daily deaths, 7-day mean"),
            N_("Deaths a day"),
            (Line("observed_deaths_mean", Scope.OBSERVED), Line("deaths_mean")),
        ),
        Chart(
            "total_deaths",
            N_("Cumulative"),
            N_("Cumulative deaths"),
            N_("Deaths"),
            (Line("observed_total_deaths", Scope.OBSERVED), Line("total_deaths")),
        ),
        Chart(
            "rt",
            N_("Rt and b"),
            N_("Reproduction number (Rt) and transmission rate (b), 7-day means"),
            N_("Rt and b"),
            (
                Line("observed_rt_mean", Scope.OBSERVED),
                Line("rt_mean"),
                Line("transmission_rate_mean", Scope.ACTIVE, Stroke.DASHED),
            ),
            limits=comparisons.RT_LIMITS,
            level=(N_("Rt = 1"), 1.0),
        ),
        Chart(
            "stocks",
            N_("S × I × R"),
            N_("Susceptible, infected and removed"),
            N_("Share of the population"),
            (
                Line("susceptible", Scope.ACTIVE, colour=PALETTE[0]),
                Line("infected", Scope.ACTIVE, colour=PALETTE[1]),
                Line("removed", Scope.ACTIVE, colour=PALETTE[3]),
            ),
        ),
        Chart(
            "infected",
            N_("Infected"),
            N_("People infected on each day"),
            N_("People"),
            (Line("infected_people"),),
        ),
        Chart(
            "vaccination",
            N_("Vaccination"),
            N_("Cumulative doses"),
            N_("Doses"),
            (
                Line("all_doses"),
                Line("first_doses", Scope.ACTIVE, Stroke.DASHED, PALETTE[5]),
                Line("second_doses", Scope.ACTIVE, Stroke.DASHED, PALETTE[6]),
                Line("booster_doses", Scope.ACTIVE, Stroke.DASHED, PALETTE[7]),
            ),
        ),
        Chart(
            "daily_doses",
            N_("Daily doses"),
            N_("Daily and cumulative doses"),
            N_("Doses a day"),
            (
                Line("doses_mean", Scope.ACTIVE),
                Line("first_doses", Scope.ACTIVE, Stroke.DASHED, PALETTE[5], secondary=True),
                Line("second_doses", Scope.ACTIVE, Stroke.DASHED, PALETTE[6], secondary=True),
                Line("booster_doses", Scope.ACTIVE, Stroke.DASHED, PALETTE[7], secondary=True),
            ),
            secondary_axis=N_("Cumulative doses"),
            listed=False,
        ),
        *comparisons.CHARTS,
    ),
)
