"""Bands and intervals from many draws of the uncertain knobs. Every scenario meets the same draws."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from epidesk.analysis.batches import batches, why_impossible
from epidesk.analysis.cautions import describe_period, further_warnings
from epidesk.analysis.ranges import check_dynamic, values_for
from epidesk.analysis.sampling import draw, error_draws, fitted_draws, percentiles
from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Quantity, Table
from epidesk.core.formats import MISSING, format_number, format_value
from epidesk.core.i18n import Verbatim, tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.engine.declaration import Headline
from epidesk.engine.period import Basis, Period
from epidesk.engine.timeline import Timeline
from epidesk.study.following import follows
from epidesk.study.knobs import timeline_of
from epidesk.study.running import run_scenario
from epidesk.study.study import Scenario, Study

AHEAD = "deaths_ahead"


@dataclass(frozen=True)
class Interval:
    """The 5th, 25th, 50th, 75th and 95th percentiles of the possible draws."""

    low: float
    lower_quartile: float
    median: float
    upper_quartile: float
    high: float

    @classmethod
    def of(cls, draws: Array) -> "Interval":
        return cls(*percentiles(draws[None])[:, 0].tolist())

    @property
    def has_width(self) -> bool:
        return not math.isclose(self.low, self.high, rel_tol=1e-9, abs_tol=1e-6)

    def text(self, unit: Unit, *, signed: bool = False) -> str:
        if math.isnan(self.median):
            return MISSING
        if not self.has_width:
            return tr("90%: no variation")
        low, high = (format_value(end, unit, signed=signed) for end in (self.low, self.high))
        return tr("90%: {low} to {high}").format(low=low, high=high)


@dataclass(frozen=True, eq=False)
class Spread:
    """One scenario over all the draws."""

    x: Array
    bands: Mapping[str, Array]
    """For an output, a row of days for each of `sampling.PERCENTILES`."""
    headlines: Mapping[str, Array]
    """A value for each draw, NaN where it is impossible."""
    draws: int
    impossible: int
    reason: str
    """Why the first impossible draw is so."""
    covers: str = ""
    """A sentence on which errors the draws carry."""
    warnings: tuple[str, ...] = ()
    """What the model says of the most extreme draws, and not of the scenario itself."""

    def interval(self, headline: str) -> Interval:
        return Interval.of(self.headlines[headline])

    def difference(self, other: "Spread", headline: str) -> Interval:
        """Draw by draw, so that what both scenarios share cancels out."""
        return Interval.of(self.headlines[headline] - other.headlines[headline])


def is_uncertain(study: Study) -> bool:
    """Whether its figures are shown with intervals. A forecast's always are."""
    return study.model.dynamic and (study.analysis.bands or follows(study))


def coming_deaths(study: Study, timeline: Timeline) -> Headline | None:
    """What a study that follows the forecast is asked first."""
    if not follows(study) or (last := study.data["deaths"].end) >= timeline.end:
        return None
    return Headline(
        AHEAD,
        Verbatim(tr("Deaths in the next {days} days").format(days=(timeline.end - last).days)),
        Unit.PEOPLE,
        lambda run: run["deaths"][run.timeline.index(last) + 1 :].sum(axis=0),
        period=lambda run: Period.between(last + timedelta(1), run.timeline.end, Basis.PROJECTED),
    )


def _covers(study: Study, ranged: bool, errors: bool) -> str:
    if follows(study):
        if ranged:
            return tr("The bands cover the forecast's error and the inputs' ranges.")
        return tr("The bands cover the forecast's error, with the inputs as set.")
    if errors or study.analysis.fitted:
        return tr("The bands cover the fit's error and any ranges of inputs, but not the model being wrong.")
    return tr("The bands cover only the inputs' ranges.")


def _extremes(study: Study, changes: Mapping[str, Array], main: Array) -> list[dict[str, float]]:
    """The draws with the lowest and highest main finding, and with each scenario knob at its ends."""
    if np.isnan(main).all() or any(study.model.needs_new_fit(knob) for knob in changes):
        return []
    shared = {name for name, each in study.model.parameters.items() if each.shared}
    own = (values for knob, values in changes.items() if knob not in shared)
    ranked = (np.where(np.isnan(main), np.nan, each) for each in (main, *own))
    picked = {int(pick(each)) for each in ranked for pick in (np.nanargmin, np.nanargmax)}
    return [{knob: float(values[at]) for knob, values in changes.items()} for at in sorted(picked) if changes]


def spread_of(
    study: Study,
    scenario: Scenario,
    outputs: Collection[str] = (),
    headlines: Iterable[str] | None = None,
    progress: Progress = no_progress,
) -> Spread:
    """Bands for `outputs`, and the draws of `headlines`: by default all of them."""
    check_dynamic(study)
    count, timeline = study.analysis.draws, timeline_of(study, scenario)
    ranged = draw(study) if study.analysis.bands or not follows(study) else {}
    drawn = {knob: values_for(study, scenario, knob, values) for knob, values in ranged.items()}
    changes = {knob: values for knob, values in drawn.items() if values is not None} | fitted_draws(study, scenario)
    errors = error_draws(study, scenario)
    if not (ranged or changes or errors):
        raise EpiDeskError(tr("No input has a range. Give at least one a range under Analysis."))
    wanted = [study.model.headlines[name] for name in (study.model.headlines if headlines is None else headlines)]
    wanted += filter(None, [coming_deaths(study, timeline)])
    figures = {each.name: np.full(count, np.nan) for each in wanted}
    parts: dict[str, list[Array]] = {name: [] for name in outputs}
    possible = np.zeros(count, dtype=bool)
    # The unnamed knob changes nothing. It gives the batch its size when the scenario has no uncertain knob.
    for group, run in batches(study, scenario, changes or {"": np.zeros(count)}, progress, errors):
        possible[group] = run.valid
        for headline in wanted:
            with np.errstate(all="ignore"):
                figures[headline.name][group] = np.where(run.valid, headline.compute(run), np.nan)
        for name, found in parts.items():
            series = np.broadcast_to(run[name], (run.timeline.days, len(group)))
            series = series if run.valid.all() else series[:, run.valid]
            found.append(_aligned(series, run.timeline.origin - timeline.origin, timeline.days))
    bands = {
        name: percentiles(found[0] if len(found) == 1 else np.concatenate(found, axis=1))
        for name, found in parts.items()
        if possible.any()
    }
    first = {knob: float(values[possible.argmin()]) for knob, values in changes.items()}
    reason = "" if possible.all() else why_impossible(study, scenario, first)
    extremes = _extremes(study, changes, next(iter(figures.values()), np.where(possible, 0.0, np.nan)))
    warnings = tuple(further_warnings(study, scenario, extremes, named=False))
    covers = _covers(study, bool(ranged), bool(errors))
    return Spread(timeline.x, bands, figures, count, int(count - possible.sum()), reason, covers, warnings)


def _aligned(series: Array, offset: int, days: int) -> Array:
    """A batch's series on the scenario's own days, where a drawn value has moved its timeline."""
    if offset == 0 and len(series) == days:
        return series
    result = np.full((days, series.shape[1]), np.nan)
    first, last = max(offset, 0), min(offset + len(series), days)
    if first < last:
        result[first:last] = series[first - offset : last - offset]
    return result


def spreads_of(
    study: Study,
    indices: Collection[int],
    outputs: Collection[str] = (),
    headlines: Collection[str] | None = None,
    progress: Progress = no_progress,
) -> dict[int, Spread]:
    def part(done: int) -> Progress:
        return lambda fraction: progress((done + fraction) / len(indices))

    return {
        index: spread_of(study, study.scenarios[index], outputs, headlines, part(done))
        for done, index in enumerate(indices)
    }


def impossible_note(spread: Spread) -> str:
    if not spread.impossible:
        return ""
    counts = tr("{count} of {draws} draws are impossible and were left out.").format(
        count=format_number(spread.impossible), draws=format_number(spread.draws)
    )
    return f"{counts} {tr('For example: {reason}').format(reason=spread.reason)}" if spread.reason else counts


def no_width_note() -> str:
    return tr(
        "No range moves this result, so it has no band. A scenario that replays the observed data gives them back "
        "in every draw: choose one that parts from them."
    )


def interval_table(study: Study, spreads: Mapping[int, Spread], headline: Headline) -> Table:
    """One headline figure in each scenario, with its paired difference from the baseline."""
    baseline, unit = spreads.get(study.baseline), headline.unit
    rows: list[tuple[str | Quantity, ...]] = []
    for index, spread in spreads.items():
        own = spread.interval(headline.name)
        change = spread.difference(baseline, headline.name) if baseline else own
        if baseline is None or index == study.baseline:
            change = replace(change, low=math.nan, median=math.nan, high=math.nan)
        rows.append(
            (
                study.scenarios[index].name,
                *(Quantity(value, unit) for value in (own.median, own.low, own.high)),
                *(Quantity(value, unit, signed=True) for value in (change.median, change.low, change.high)),
                Quantity(spread.impossible, Unit.COUNT),
            )
        )
    ends = ("5%", "95%")
    changes = (
        tr("Difference from the baseline"),
        *(tr("Difference, {percentile}").format(percentile=end) for end in ends),
    )
    columns = (tr("Scenario"), tr("Median"), *ends, *changes, tr("Impossible draws"))
    said = dict.fromkeys(text for spread in spreads.values() for text in (spread.covers, *spread.warnings))
    return Table(headline.title, columns, tuple(rows), " ".join([describe_period(study, headline), *said]).strip())


def headline_table(study: Study, spread: Spread, *, cards_only: bool = False) -> Table:
    """Every headline figure's interval in the active scenario."""
    run = run_scenario(study, study.scenario)
    rows: tuple[tuple[str | Quantity, ...], ...] = tuple(
        (
            each.title,
            *(Quantity(end, each.unit) for end in (interval.low, interval.high)),
            period.days if period else "",
        )
        for each in study.model.headlines.values()
        if each.card or not cards_only
        for interval, period in [(spread.interval(each.name), each.period(run))]
    )
    title = tr("90% intervals: {name}").format(name=study.scenario.name)
    return Table(title, (tr("Result"), tr("Low"), tr("High"), tr("Period")), rows, spread.covers)
