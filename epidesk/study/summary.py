"""A study's headline figures: as cards, as tables and as plain data."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Quantity, Table
from epidesk.core.formats import MISSING, format_value, json_value
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.engine.arrays import trailing_mean
from epidesk.engine.declaration import Headline, Worded
from epidesk.engine.period import Basis, Period
from epidesk.engine.run import Run
from epidesk.study.following import follows
from epidesk.study.notes import notes
from epidesk.study.running import Outcome, run_scenario
from epidesk.study.study import Study

_YEAR, _QUARTER = 365, 90


@dataclass(frozen=True)
class Card:
    headline: str
    title: str
    value: str
    detail: str = ""
    is_difference: bool = False
    period: Period | None = None
    interval: str = ""
    """The model's own. It takes the line of the detail, which moves down."""
    caveat: str = ""
    """A few words without which the figure should not be quoted."""

    @property
    def third_line(self) -> str:
        return self.interval or self.detail

    @property
    def remarks(self) -> str:
        return "; ".join(filter(None, (self.detail if self.interval else "", self.caveat)))

    @property
    def footing(self) -> tuple[str, str]:
        """What the figure rests on, and the days that it covers."""
        basis = tr(self.period.basis.value) if self.period and self.period.basis else ""
        return "; ".join(filter(None, (basis, self.remarks))), self.period.days if self.period else ""


def replays(run: Run) -> bool:
    """Whether a model that infers transmission from deaths gives them back, as no scenario's change would let it."""
    timeline, known = run.timeline, run.timeline.index(run.data["deaths"].end) + 1
    modelled, observed = run["deaths"][:known], run.observed("deaths", 0.0)
    if run.values.get("smooth_deaths"):
        observed = trailing_mean(observed)
    later = slice(timeline.projection, len(modelled))
    return bool(np.abs(modelled[later] - observed[later]).sum() < 0.5)


def period_of(study: Study, run: Run, headline: Headline) -> Period | None:
    """The days that a figure covers, and whether it is observed, projected or neither."""
    model, period, timeline = study.model, headline.period(run), run.timeline
    if period is None or period.basis:
        return period
    known = timeline.origin + timeline.projection - 1
    if not (study.data and timeline.dated and timeline.projection):
        basis = Basis.SIMULATED
    elif model.replays_deaths and period.last <= (known := study.data["deaths"].end.toordinal()):
        basis = Basis.HYPOTHETICAL
        if replays(run):
            basis = Basis.OBSERVED if headline.observed else Basis.ESTIMATED
    elif period.last <= known:
        basis = Basis.ESTIMATED
    else:
        basis = Basis.PROJECTED if period.first >= timeline.origin + timeline.projection else Basis.MIXED
    return replace(period, basis=basis)


def _difference_card(outcome: Outcome, headline: Headline) -> Card | None:
    """Against the baseline. The baseline itself is compared with what was observed, if anything was."""
    study, run = outcome.study, outcome.active
    period = period_of(study, run, headline) if run else None
    if study.active != study.baseline:
        title, name = tr("Difference from the baseline"), f"“{study.scenarios[study.baseline].name}”"
        reference = outcome.baseline.headline(headline.name) if outcome.baseline else math.nan
    elif headline.observed and run and math.isfinite(reference := headline.observed(run)):
        title, name = tr("Difference from observed"), format_value(reference, headline.unit)
    elif len(study.scenarios) > 1:
        title = tr("Difference from the baseline")
        return Card(headline.name, title, MISSING, tr("This is the baseline"), True, period)
    else:
        return None
    change = run.headline(headline.name) - reference if run else math.nan
    share = format_value(round(change / reference, 3) if reference else math.nan, Unit.SHARE, signed=True)
    detail = tr("{share} against {name}").format(share=share, name=name) if share != MISSING else ""
    return Card(headline.name, title, format_value(change, headline.unit, signed=True), detail, True, period)


def _against_baseline(value: float, reference: float, unit: Unit) -> str:
    """The difference has no more decimals than the value is shown with."""
    change = value - reference
    if not math.isfinite(change):
        return ""
    if format_value(value, unit) == format_value(reference, unit):
        return tr("Same as the baseline")
    if unit in (Unit.NUMBER, Unit.SHARE) and value:
        change = round(change, 2 - math.floor(math.log10(abs(value)))) or change
    return tr("{change} from the baseline").format(change=format_value(change, unit, signed=True))


def _own_interval(run: Run, headline: Headline) -> str:
    low, high = headline.interval(run) if headline.interval else (math.nan, math.nan)
    if not math.isfinite(low + high):
        return ""
    return tr("95%: {low} to {high}").format(
        low=format_value(low, headline.unit), high=format_value(high, headline.unit)
    )


def _at_a_year(study: Study, run: Run, headline: Headline) -> str:
    """The same figure over a longer projection or, if that is a year already, over a quarter."""
    timeline = run.timeline
    first, long = timeline.day(timeline.projection), timeline.days - timeline.projection >= _YEAR
    values = study.model.projecting(run, first, first + timedelta((_QUARTER if long else _YEAR) - 1))
    horizon = {name: value for name, value in values.items() if name not in study.model.fit_parameters}
    with suppress(EpiDeskError):
        other = run_scenario(study, replace(study.scenario, values=study.scenario.values.updated(horizon)))
        text = tr("{value} at 90 days") if long else tr("{value} at a year")
        return text.format(value=format_value(other.headline(headline.name), headline.unit))
    return ""


def cards(outcome: Outcome, *, dragging: bool = False) -> list[Card]:
    """The active scenario's cards: the main finding, its difference, then the others. A drag puts off further runs."""
    study, run, baseline = outcome.study, outcome.active, outcome.baseline
    result: list[Card] = []
    for headline in (each for each in study.model.headlines.values() if each.card):
        if headline.worded:
            own = headline.worded(run) if run else Worded(headline.title, MISSING)
            result.append(Card(headline.name, **vars(own), period=headline.period(run) if run else None))
            continue
        value = run.headline(headline.name) if run else math.nan
        detail = ""
        if not result:
            detail = study.scenario.name
        elif headline.detail:
            detail = tr(headline.detail)
        elif baseline and study.active != study.baseline:
            detail = _against_baseline(value, baseline.headline(headline.name), headline.unit)
        period = period_of(study, run, headline) if run else None
        caveat = ""
        if run and headline.depends_on_horizon and value:
            caveat = "…" if dragging else _at_a_year(study, run, headline)
        interval = _own_interval(run, headline) if run else ""
        detail = "" if interval else detail
        text = format_value(value, headline.unit)
        result.append(
            Card(headline.name, headline.title, text, detail, period=period, interval=interval, caveat=caveat)
        )
        if len(result) == 1 and (difference := _difference_card(outcome, headline)):
            result.append(difference)
    return result


def _periods_note(outcome: Outcome, periods: Mapping[str, Period | None]) -> str:
    """The main finding's period and basis, then the basis of each other period."""
    study, main = outcome.study, outcome.study.model.main_headline
    named: dict[Period, list[str]] = {}
    for index in outcome.shown:
        if period := period_of(study, outcome.runs[index], main):
            named.setdefault(period, []).append(study.scenarios[index].name)
    sentences = [f"{text} ({'; '.join(names)})." if len(named) > 1 else f"{text}." for text, names in named.items()]
    usual = periods[main.name]
    others = (
        f"{each}." for each in dict.fromkeys(periods.values()) if each and not (usual and each.days == usual.days)
    )
    central = [tr("Projected figures are central values, within a wide interval.")] if follows(study) else []
    return " ".join(dict.fromkeys((*sentences, *others, *central)))


def scenario_table(outcome: Outcome, *, cards_only: bool = False) -> Table:
    """A row for each shown scenario, with the main finding's difference from the baseline."""
    study = outcome.study
    if not study.model.has_scenarios:
        lines = ((each.title, each.value, each.interval, each.detail) for each in cards(outcome))
        return Table(tr("In brief"), (tr("Result"), tr("Value"), tr("Interval"), tr("Details")), tuple(lines))
    first, *others = (each for each in study.model.headlines.values() if each.card or not cards_only)
    reference = outcome.baseline.headline(first.name) if outcome.baseline else math.nan
    lead = outcome.baseline or outcome.active
    periods = {each.name: period_of(study, lead, each) if lead else None for each in (first, *others)}

    def heading(headline: Headline) -> str:
        """A column whose days are not the table's says so itself."""
        own, usual = periods[headline.name], periods[first.name]
        differs = own and usual and own != usual and own.days != usual.days
        return f"{headline.title} ({own.days})" if own and differs else headline.title

    rows: list[tuple[str | Quantity, ...]] = []
    for index in outcome.shown:
        run = outcome.runs[index]
        main = run.headline(first.name)
        change = math.nan if index == study.baseline else main - reference
        rows.append(
            (
                study.scenarios[index].name,
                Quantity(main, first.unit),
                Quantity(change, first.unit, signed=True),
                *(Quantity(run.headline(each.name), each.unit) for each in others),
            )
        )
    columns = (
        tr("Scenario"),
        first.title,
        tr("Difference from the baseline"),
        *(heading(each) for each in others),
    )
    return Table(tr("Scenarios"), columns, tuple(rows), _periods_note(outcome, periods))


def each_model_table(outcome: Outcome) -> Iterable[Table]:
    """The tables that only this model has. A model may work each out only when it is reached."""
    study = outcome.study
    if outcome.active is None:
        return []
    runs = {study.scenarios[index].name: outcome.runs[index] for index in outcome.shown}
    return study.model.tables(runs, outcome.active, outcome.baseline or outcome.active)


def model_tables(outcome: Outcome) -> list[Table]:
    return list(each_model_table(outcome))


def period_data(period: Period | None) -> dict[str, Any]:
    """A period for JSON."""
    if period is None:
        return {"first": None, "last": None, "basis": None}
    basis = period.basis.name.lower() if period.basis else None
    return {
        "first": json_value(period.first, period.unit),
        "last": json_value(period.last, period.unit),
        "basis": basis,
    }


def as_data(outcome: Outcome) -> dict[str, Any]:
    """The figures and notes as plain data. Every scenario must be possible."""
    study, model = outcome.checked().study, outcome.study.model
    scenarios = [
        {
            "name": study.scenarios[index].name,
            "summary": {name: json_value(run.headline(name), each.unit) for name, each in model.headlines.items()}
            | model.summary_details(run),
            "notes": [str(each) for each in notes(outcome, index)],
        }
        for index, run in outcome.runs.items()
    ]
    details = model.details(outcome.runs[study.baseline])
    return {"model": study.model_key, "title": study.title, "scenarios": scenarios, **details}
