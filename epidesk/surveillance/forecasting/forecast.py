"""One place's forecast, day by day, from the end of the data."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import INK, PALETTE, Axis, Band, Curve, Figure, Quantity, Rule, Span, Stroke, Table
from epidesk.core.formats import format_date
from epidesk.core.i18n import N_, tr
from epidesk.core.series import Array, Series
from epidesk.core.units import Unit
from epidesk.core.weeks import WEEK
from epidesk.engine.arrays import trailing_mean
from epidesk.engine.parameter import Parameter
from epidesk.surveillance.counts import Counts, Place
from epidesk.surveillance.forecasting.forecaster import Forecaster
from epidesk.surveillance.forecasting.nowcast import NORMAL_90, Basis
from epidesk.surveillance.forecasting.signal import PADDING, WEEKS_AHEAD
from epidesk.surveillance.forecasting.wording import NOUNS, end_warnings, noun, odd_warnings, size_warnings

DAYS = Parameter("forecast_days", N_("Days ahead"), N_("How far the forecast goes."), Unit.DAYS, 28, 1, 365, whole=True)
_SHOWN_DAYS = 112
_PATH_SPREAD = 1.08
"""Makes the 90% interval of 28 days' total hold as often as it should. See docs/forecast.md."""


@dataclass(frozen=True, eq=False)
class Forecast:
    """The trailing 7-day mean on each day after `observed`, with its 90% interval."""

    series: str
    observed: Series
    completed: Series
    """`observed`, with an incomplete end estimated and any last lumps evened out."""
    daily: Array
    """The count of each day after the data, the skipped ones included."""
    mean: Array
    low: Array
    high: Array
    weeks: Array
    """`[value, low or high, week]`: the totals of the four weeks after the data."""
    warnings: tuple[str, ...]
    incomplete: int
    """The last days of the data that were estimated."""
    skipped: int
    """Days left out between the data and the first of the means."""

    @property
    def starts(self) -> tuple[date, ...]:
        return tuple(self.observed.end + timedelta(1 + WEEK * (week - 1)) for week in WEEKS_AHEAD)

    def paths(self, draws: int, seed: int) -> Array:
        """`daily` with the forecast's error, by day and draw. The error is a random walk as wide as the interval."""
        days = np.arange(1, len(self.daily) + 1)
        walk = np.cumsum(np.random.default_rng(seed).standard_normal((draws, len(days))), axis=1).T
        walk *= _PATH_SPREAD / NORMAL_90 / np.sqrt(days)[:, None]
        # A day lies in the middle of the week that ends three days later.
        mean, low, high = (
            np.interp(days + WEEK // 2, days[self.skipped :], each)[:, None] + PADDING / WEEK
            for each in (self.mean, self.low, self.high)
        )
        up = np.log(high / mean)
        factor = np.exp(walk * np.where((walk < 0) & (low > PADDING / WEEK), np.log(mean / low), up))
        return np.asarray(np.maximum((self.daily[:, None] + PADDING / WEEK) * factor - PADDING / WEEK, 0.0))

    @property
    def x(self) -> Array:
        return self.observed.end.toordinal() + self.skipped + np.arange(1.0, len(self.mean) + 1)

    def band(self, colour: str = INK) -> Band:
        return Band(tr("Forecast, 90% interval"), self.x, self.low, self.high, colour)

    def table(self) -> Table:
        rows: tuple[tuple[str | Quantity, ...], ...] = tuple(
            (format_date(date.fromordinal(int(day))), *(Quantity(value, Unit.NUMBER) for value in values))
            for day, *values in zip(self.x, self.mean, self.low, self.high, strict=True)
        )
        columns = (tr("Date"), self._unit, tr("Low"), tr("High"))
        return Table(self._title, columns, rows, self._note())

    def weekly_table(self) -> Table:
        """Whole weeks: the mean on a week's last day is a seventh of its total."""
        ends = slice(WEEK - 1 - self.skipped, None, WEEK)
        weeks = zip(*(each[ends] for each in (self.x, self.mean, self.low, self.high)), strict=True)
        rows = tuple(
            (Quantity(day, Unit.DATE), *(Quantity(value * WEEK, Unit.PEOPLE) for value in values))
            for day, *values in weeks
        )
        columns = (tr("Week ending"), noun(self.series).capitalize(), tr("Low"), tr("High"))
        return Table(tr("Forecast, 90% interval"), columns, rows, " ".join(self.warnings))

    def figure(self) -> Figure:
        last = self.observed.end.toordinal()
        past = trailing_mean(self.observed.values)[-max(_SHOWN_DAYS, len(self.mean)) :]
        curves = [Curve(tr("Observed data"), last + np.arange(1.0 - len(past), 1), past, INK, Stroke.POINTS)]
        spans = []
        if self.incomplete:
            estimated = trailing_mean(self.completed.values)[-self.incomplete - 1 :]
            days = last + np.arange(1.0 - len(estimated), 1)
            curves.append(Curve(tr("Estimated once complete"), days, estimated, PALETTE[0], Stroke.DASHED))
            spans.append(Span(tr("Incomplete data"), last + 1 - self.incomplete, last))
        return Figure(
            "forecast",
            self._title,
            Axis("", Unit.DATE),
            Axis(self._unit, Unit.PEOPLE),
            curves=(*curves, Curve(tr("Forecast"), self.x, self.mean, PALETTE[0], bold=True)),
            spans=tuple(spans),
            bands=(self.band(PALETTE[0]),),
            rules=() if spans else (Rule(tr("Last data"), last, vertical=True),),
            note=self._note(),
        )

    def _note(self) -> str:
        note = tr("From the data up to {day}, with its 90% interval.").format(day=format_date(self.observed.end))
        untested = [tr("Beyond four weeks it is untested.")] if len(self.mean) > 4 * WEEK else []
        return " ".join([note, *untested, *self.warnings])

    @property
    def _title(self) -> str:
        return tr("Forecast of daily {counts}, 7-day mean").format(counts=noun(self.series))

    @property
    def _unit(self) -> str:
        return tr("{counts} a day").format(counts=noun(self.series)).capitalize()


def too_short(series: str) -> EpiDeskError:
    return EpiDeskError(tr("A forecast needs at least 7 days of observed {counts}.").format(counts=noun(series)))


def counts_of(data: Mapping[str, Series], name: str = "") -> dict[str, Counts]:
    """A what-if study's daily series, as the counts of one place."""
    known = {series: data[series].trimmed() for series in NOUNS if series in data}
    return {series: Counts(series, each.start, 1, (Place(name),), each.values[None]) for series, each in known.items()}


def forecaster_of(data: Mapping[str, Series], incomplete: int | None = None) -> Forecaster:
    """Of a what-if study's deaths."""
    counts = counts_of(data)
    if "deaths" not in counts:
        raise too_short("deaths")
    return Forecaster(counts["deaths"], counts.get("cases"), incomplete)


def check_length(counts: Counts, place: int) -> None:
    if np.isfinite(counts.values[place]).sum() * counts.step < WEEK:
        raise too_short(counts.series)


def forecast_place(forecaster: Forecaster, place: int, days: int = 28, today: date | None = None) -> Forecast:
    """For the days after the data, or after `today` if that falls before the next weekly report."""
    counts = forecaster.counts
    check_length(counts, place)
    late = (today - counts.end).days if today else 0
    skipped = late if 0 < late < WEEK else 0
    (result,) = forecaster.predictions(max(skipped + days, WEEK * WEEKS_AHEAD[-1]), [place])
    step, weekly = result.step, result.weekly[:, 0]
    observed = Series(counts.start, np.repeat(counts.values[place] / counts.step, counts.step))
    recent = np.repeat(result.recent[0, 0] / step, step)
    completed = observed.replaced(observed.end - timedelta(len(recent) - 1), recent)
    # Between the ends of weeks, weekly counts go in a straight line.
    totals = np.column_stack([np.nan_to_num(result.recent[:, 0, -1]), weekly])
    ahead, ends = np.arange(skipped, skipped + days) + 1, step * np.arange(totals.shape[1])
    mean, low, high = (np.interp(ahead, ends, each) / WEEK for each in totals)
    incomplete, doubtful = int(result.incomplete[0]) * step, int(result.doubtful[0]) * step
    warnings = end_warnings(Basis(result.basis[0]), incomplete, doubtful, result.lumps[0])
    if counts.step == WEEK:
        warnings += odd_warnings(result.recent[0, 0], counts.first_day(counts.periods - 1))
    return Forecast(
        counts.series,
        observed,
        completed,
        np.repeat(result.future[0] / step, step)[: skipped + days],
        mean,
        low,
        high,
        weekly[:, WEEK // step * np.array(WEEKS_AHEAD) - 1],
        (*warnings, *size_warnings(completed.values, 1)),
        incomplete,
        skipped,
    )


def forecast(data: Mapping[str, Series], days: int = 28, incomplete: int | None = None) -> Forecast:
    """Of a what-if study's deaths."""
    DAYS.check(days)
    return forecast_place(forecaster_of(data, incomplete), 0, days)
