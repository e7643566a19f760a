"""Each region's correction, and a case series rescaled by a factor that changes over time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache, partial
from typing import Any

import numpy as np

from epidesk.core.errors import ImpossibleSetting
from epidesk.core.figure import Table
from epidesk.core.formats import format_number, json_value
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import N_, tr
from epidesk.core.series import MAX_DAYS, Array, Series
from epidesk.core.text import abridged
from epidesk.core.units import Unit
from epidesk.engine.arrays import trailing_mean
from epidesk.engine.declaration import Declaration, Headline
from epidesk.engine.model import Model
from epidesk.engine.parameter import EARLIEST, LATEST, Parameter, Tab
from epidesk.engine.period import Basis, Period, whole_run
from epidesk.engine.quantities import Input, Item, ItemList, Output
from epidesk.engine.run import Outputs, Run
from epidesk.engine.timeline import DAY_ZERO, Timeline
from epidesk.models.parts import observed
from epidesk.models.underreporting import charts, tables
from epidesk.models.underreporting.melding import Correction, Melding
from epidesk.models.underreporting.priors import UNKNOWNS

_BRAZIL_FACTOR = 5.57
_FEW_DRAWS = 0.05
"""The share of effective draws below which the priors are said to disagree."""
_COUNTS = (
    ("population", N_("Population"), N_("The number of people in the region.")),
    ("tested", N_("People tested"), N_("People, not tests: count each person once.")),
    ("positives", N_("Positives"), N_("The people who tested positive.")),
)
_melded = lru_cache(maxsize=2)(Melding)
"""Editing a region does not change the draws."""

_wave = partial(
    Parameter, tab=Tab.TRANSMISSION, section=N_("Under-reporting over time (the Waves chart)"), shared=False
)
_factor = partial(
    _wave,
    help=N_("Infections for each confirmed case."),
    unit=Unit.NUMBER, default=_BRAZIL_FACTOR, minimum=1, maximum=1000, slider=(1, 25), step=0.1,
)  # fmt: skip
_days = partial(_wave, unit=Unit.DAYS, maximum=MAX_DAYS, slider=(0, 365), whole=True)
_herd = partial(Parameter, unit=Unit.NUMBER, tab=Tab.TRANSMISSION, section=N_("Herd immunity"), step=0.1)
_sampling = partial(Parameter, unit=Unit.COUNT, section=N_("Melding"), whole=True, in_fit=True)
_PARAMETERS = (
    _factor("first_factor", N_("Factor at first")),
    _factor("last_factor", N_("Factor in the end")),
    _days("change_start", N_("Change starts after"), N_("Days from the start of the case series."), default=0),
    _days("change_days", N_("Change lasts"), N_("The factor moves in a straight line over these days."), default=100),
    _herd(
        "r0",
        N_("R0"),
        N_("The people that one case infects when everyone is susceptible."),
        default=3, maximum=50, slider=(1, 8),
    ),
    _herd(
        "variation",
        N_("Variation in susceptibility (CV)"),
        N_("The coefficient of variation between people. Zero gives the usual threshold, 1 − 1/R0."),
        default=2.6, maximum=10, slider=(0, 4),
    ),
    *(parameter for unknown in UNKNOWNS for parameter in unknown.parameters()),
    _sampling(
        "draws",
        N_("Draws"),
        N_("More draws give steadier figures, and take longer."),
        default=100_000, minimum=1000, maximum=200_000, slider=(1000, 200_000), step=1000,
    ),
    _sampling("seed", N_("Seed"), N_("The same seed always gives the same figures."), default=2020, maximum=1e9),
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Estimates:
    melding: Melding
    regions: dict[str, Correction]


def _counts(run: Run, region: Item) -> tuple[float, float, float]:
    population, tested, positives = (run.scalar(f"{name}.{region.name}") for name, _, _ in _COUNTS)
    if not tested:
        problem = tr(
            "{region}: nobody was tested, so nothing can be estimated. Fill in its row under Data, or remove it."
        )
    elif positives > tested:
        problem = tr("{region}: there are more positives ({positives}) than people tested ({tested}).")
    elif tested > population:
        problem = tr(
            "{region}: more people were tested ({tested}) than live there ({population}). Count people, not tests."
        )
    else:
        return population, tested, positives
    shown = {"population": population, "tested": tested, "positives": positives}
    raise ImpossibleSetting(
        problem.format(region=region.name, **{key: format_number(x, 0) for key, x in shown.items()})
    )


def _figure(region: str, name: str, run: Run) -> float:
    return float(run.fit.regions[region].figures()[name])


def _interval(region: str, name: str, run: Run) -> tuple[float, float]:
    """The factor's. The infections are in proportion to it."""
    scale = _figure(region, name, run) / (_figure(region, "factor", run) or math.nan)
    return _figure(region, "factor_low", run) * scale, _figure(region, "factor_high", run) * scale


def _until_the_survey(run: Run) -> Period:
    """The survey counts everyone who had been tested by its day."""
    return Period(-math.inf, run.scalar("survey_day"), basis=Basis.ESTIMATED)


def _headlines(region: str) -> tuple[Headline, ...]:
    """Regions may overlap, as Brazil and its states do, so the cards show the first and not a sum."""
    return tuple(
        Headline(
            name,
            label,
            unit,
            partial(_figure, region, name),
            card=card,
            item=region,
            period=_until_the_survey,
            interval=partial(_interval, region, name) if name in ("factor", "infected_share", "infections") else None,
        )
        for name, label, unit, card in (
            ("factor", N_("Factor"), Unit.NUMBER, True),
            ("infected_share", N_("Share infected"), Unit.SHARE, True),
            ("infections", N_("Infections"), Unit.PEOPLE, False),
            ("factor_low", N_("95% interval, from"), Unit.NUMBER, False),
            ("factor_high", N_("95% interval, to"), Unit.NUMBER, False),
        )
    )


_SURVEY_DAY = Parameter(
    "survey_day",
    N_("Day of the counts"),
    N_("The regions' tests and positives are totals up to this day. It dates the results, and does not change them."),
    Unit.DATE, date(2020, 8, 31).toordinal(), EARLIEST, LATEST, tab=Tab.DATA,
)  # fmt: skip
_RESCALED = Headline(
    "rescaled_infections",
    N_("Infections in the case series"),
    Unit.PEOPLE,
    lambda run: float(run["infections"].sum()) if "cases" in run.data else math.nan,
    card=True,
    detail=N_("Over the whole series, under Waves"),
    period=lambda run: replace(whole_run(run), basis=Basis.HYPOTHETICAL) if "cases" in run.data else None,
)


class Underreporting(Model):
    key = "underreporting"
    title = N_("Under-reporting")
    citation = (
        "Figueiredo, E.; Polli, D. A.; Andrade, B. B. (2020). Estimação dos níveis de infecção por COVID19 no "
        "Brasil. Working Paper 01/2020, PPGOM-UFPel. After Wu, S. L. et al. (2020), Nature Communications 11, 4507."
    )
    limits = (
        N_("The estimates follow from the priors, which are judgements: no data are fitted."),
        N_("Every region has the same priors, so their factors differ almost only by the share tested."),
        N_("The factor over time is an assumption, to show how much it changes the shape of the waves."),
    )
    item_list = ItemList(N_("Regions"), N_("Region"), N_("Tested share inferred"), Tab.DATA)
    dynamic = False
    slow_fit = True

    def declare(self) -> Declaration:
        count = partial(Parameter, unit=Unit.PEOPLE, default=0, maximum=2e10, tab=Tab.DATA, step=1, in_fit=True)
        counts = (
            count(f"{name}.{region.name}", label, help, item=region.name)
            for region in self.items
            for name, label, help in _COUNTS
        )
        return Declaration(
            parameters=(*_PARAMETERS, _SURVEY_DAY, *counts),
            inputs=(Input("factor", N_("Under-reporting factor"), Unit.NUMBER, 1, 1000, tab=Tab.TRANSMISSION),),
            observed=(observed.CASES,),
            outputs=(
                Output("infections", N_("Infections a day"), Unit.PEOPLE),
                Output("infections_mean", N_("Infections a day, 7-day mean"), Unit.PEOPLE),
                Output("observed_cases_mean", N_("Confirmed cases a day, 7-day mean"), Unit.PEOPLE),
            ),
            headlines=(*(_headlines(self.items[0].name) if self.items else ()), _RESCALED),
            charts=(*charts.REGION_CHARTS, charts.WAVES_CHART)
            if self.items
            else (charts.WAVES_CHART, *charts.REGION_CHARTS),
        )

    def timeline(self, run: Run) -> Timeline:
        cases = run.data.get("cases")
        return Timeline(cases.start, len(cases)) if cases else Timeline(DAY_ZERO, 1, dated=False)

    def fit(self, run: Run) -> Estimates:
        counts = {region.name: _counts(run, region) for region in self.items}
        priors = FrozenMap((unknown.name, unknown.prior(run)) for unknown in UNKNOWNS)
        melding, regions = _melded(priors, run.whole("draws"), run.whole("seed")), {}
        for done, (name, counted) in enumerate(counts.items()):
            run.progress(done / len(counts))
            regions[name] = melding.correct(*counted)
        return Estimates(melding, regions)

    def base_inputs(self, run: Run) -> dict[str, Array]:
        elapsed = np.arange(run.timeline.days) - run.scalar("change_start")
        done = np.clip(elapsed / max(run.scalar("change_days"), 1), 0.0, 1.0)
        return {"factor": run.scalar("first_factor") * (1 - done) + run.scalar("last_factor") * done}

    def simulate(self, run: Run) -> Outputs:
        cases = run.observed("cases", 0.0)
        return {
            "infections": cases * run.inputs["factor"],
            "infections_mean": lambda: trailing_mean(run["infections"]),
            "observed_cases_mean": lambda: trailing_mean(cases),
        }

    def notes(self, run: Run) -> list[str]:
        if not self.items:
            return [
                tr("To estimate a factor, add a region under Data, with its population, people tested and positives.")
            ]
        notes, regions = [], run.fit.regions
        if inferred := sum(region.flag for region in self.items):
            message = tr("Regions whose tested share is inferred: {count}. Their factors are no check on the method.")
            notes.append(message.format(count=inferred))
        if run.fit.melding.effective_draws < _FEW_DRAWS * run.scalar("draws"):
            notes.append(tr("The priors nearly contradict each other, so the figures rest on very few draws."))
        if held := [name for name, each in regions.items() if not each.positives < each.infections < each.population]:
            message = tr(
                "The estimate is held at the positives or at the population, so the priors do not suit: {names}."
            )
            notes.append(message.format(names=abridged(held, 10)))
        return notes

    def tables(self, runs: Mapping[str, Run], active: Run, baseline: Run) -> list[Table]:
        return [*tables.of_regions(active), *tables.of_formulas(active), *tables.as_published()]

    def summary_details(self, run: Run) -> dict[str, Any]:
        def data(region: Item) -> dict[str, Any]:
            figures = run.fit.regions[region.name].figures()
            return {key: json_value(value) for key, value in figures.items()} | {"inferred": region.flag}

        return {"regions": {region.name: data(region) for region in self.items}}

    def details(self, run: Run) -> dict[str, Any]:
        return self.summary_details(run)

    def adapt(self, data: Mapping[str, Series], population: float) -> dict[str, float]:
        return {"change_days": len(data["cases"])} if "cases" in data else {}
