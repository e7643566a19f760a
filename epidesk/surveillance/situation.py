"""Where every place of a file stands, and what comes next."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_value
from epidesk.core.i18n import N_, tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.core.weeks import WEEK, week_name
from epidesk.surveillance.channel import FEWEST_YEARS, MOST_YEARS, YEARS, Channel, Stage, channel, stages
from epidesk.surveillance.counts import Counts, Level
from epidesk.surveillance.forecasting.backtest import verdict_on
from epidesk.surveillance.forecasting.forecaster import Forecaster, Prediction
from epidesk.surveillance.forecasting.nowcast import RECENT_WEEKS, Basis, odd_weeks
from epidesk.surveillance.forecasting.signal import WEEKS_AHEAD, Flags, Index, last_weeks
from epidesk.surveillance.forecasting.wording import (
    FEWEST_EVENTS,
    FEWEST_WEEKS,
    end_warnings,
    odd_warnings,
    size_warnings,
)
from epidesk.surveillance.places import BRAZIL, parent_code
from epidesk.surveillance.rt import Disease, weekly_posterior

_MUCH_UNPLACED = 0.05
_STEADY = 0.05
"""A smaller change a week is no trend."""


class Direction(IntEnum):
    TOO_LITTLE_DATA = 0
    FALLING = 1
    STEADY = 2
    RISING = 3

    @property
    def key(self) -> str:
        """For scripts, in any language."""
        return self.name.lower().replace("_", " ")

    @property
    def label(self) -> str:
        return tr((N_("Too little data"), N_("Falling"), N_("Steady"), N_("Rising"))[self])


@dataclass(frozen=True, eq=False)
class Situation:
    """A place is its index in `counts.places`, and a week its index in `counts.weekly`."""

    forecaster: Forecaster
    years: int
    nowcast: Array
    """`[value, low or high, place, week]`, for the last 26 weeks at most. In a complete week all are the count."""
    incomplete: Index
    """How many of each place's last weeks are incomplete."""
    forecast: Array
    """`[value, low or high, place, week ahead]`: four totals, with their 90% interval. NaN with too little data."""
    growth: Array
    """Each place's recent change a week, as a share. NaN with too little data."""
    directions: NDArray[np.int8]
    """Each place's `Direction`."""
    stages: NDArray[np.int8]
    """The `Stage` by place and week."""
    relative_error: Array
    """Each place's forecast error in the last year, over that of repeating the last week."""
    _ends: Index
    """By place: its `Basis`, its incomplete and its doubtful days, and whether it had lumps."""

    @property
    def counts(self) -> Counts:
        return self.forecaster.counts

    @property
    def doubtful(self) -> Flags:
        """The places whose last weeks may be incomplete, or may be a real fall."""
        return np.asarray(self._ends[:, 2] > 0)

    @cached_property
    def odd(self) -> Flags:
        """By place, which of the last four weeks look like a lump, or like the gap before one."""
        return odd_weeks(self.nowcast[0])

    @property
    def start(self) -> date:
        """The first day of the last week."""
        return self.counts.weekly.end - timedelta(WEEK - 1)

    @property
    def starts(self) -> tuple[date, ...]:
        """The first days of the forecast's weeks."""
        return tuple(self.counts.end + timedelta(1 + WEEK * week) for week in range(self.forecast.shape[2]))

    def populations(self, places: Iterable[int]) -> Array:
        return np.array([self.counts.places[at].population or np.nan for at in places])

    def stage(self, place: int, week: int = -1) -> Stage:
        return Stage(self.stages[place, week])

    def direction(self, place: int) -> Direction:
        return Direction(self.directions[place])

    def channel(self, place: int, year: int) -> Channel:
        return channel(self.counts.weekly, place, year, self.years)

    def curve(self, place: int) -> Array:
        """`[value, low or high, week]` for all weeks: the counts, and then the nowcast."""
        result = np.tile(self.counts.weekly.values[place], (3, 1))
        result[:, -self.nowcast.shape[2] :] = self.nowcast[:, place]
        return result

    def rt(self, place: int, disease: Disease) -> Array:
        """`[mean, low or high, week]`, with a 95% interval, which an estimated week's doubt widens."""
        curve = self.curve(place)
        return np.asarray(weekly_posterior(curve[:1], disease)[:, 0] * (curve + 1) / (curve[0] + 1))

    def verdict(self, place: int) -> str:
        return verdict_on(self.forecaster, place)

    def warnings(self, place: int) -> tuple[str, ...]:
        """What must be said beside this place's numbers."""
        basis, incomplete, doubtful, lumps = self._ends[place].tolist()
        said = end_warnings(Basis(basis), incomplete, doubtful, bool(lumps))
        completed = self.nowcast[0, place]
        said += odd_warnings(completed, self.start) + size_warnings(completed, WEEK)
        return (*said, *self.undercount_warnings([place]))

    @cached_property
    def _unplaced(self) -> dict[Level, tuple[str, float]]:
        """For each level, the whole that its places are in, and its share of the last week that none of them has."""
        weekly, found = self.counts.weekly, {}
        last = {each.code: (each.name, count) for each, count in zip(weekly.places, weekly.values[:, -1], strict=True)}
        for level in (Level.STATE, Level.HEALTH_REGION, Level.CITY):
            parts = [each for each in weekly.places if each.level is level and parent_code(each)]
            parents = {parent_code(each) for each in parts}
            name, whole = last.get(parents.pop() if len(parents) == 1 else BRAZIL, ("", 0.0))
            if len(parts) > 1 and whole >= FEWEST_EVENTS:
                found[level] = name, 1 - np.nansum([last[each.code][1] for each in parts]) / whole
        return found

    def undercount_warnings(self, places: Sequence[int]) -> list[str]:
        """For places of one level: much of the whole is in none, or they reach outside the list's own city or state."""
        home, every = self.counts.home, self.counts.places
        if not home and places and (level := every[places[0]].level) in self._unplaced:
            whole, share = self._unplaced[level]
            message = tr("{whole}, {week}: {share} of the count has no known {level}, so each one's may be too low.")
            words = {"share": format_value(round(share, 2), Unit.SHARE), "level": tr(level.value).lower()}
            return [message.format(whole=whole, week=week_name(self.start), **words)] if share >= _MUCH_UNPLACED else []
        if not home or all(home in (every[at].code, parent_code(every[at])) for at in places):
            return []
        message = tr(
            "This is the list of {region}. Other places have only the patients who appear in it, so their counts and "
            "incidence are too low."
        )
        return [message.format(region=next((each.name for each in every if each.code == home), home))]


def _in_epidemiological_weeks(counts: Counts, prediction: Prediction) -> tuple[Array, Index]:
    """The nowcast of the last weeks, and how many of them are incomplete."""
    if counts.step == WEEK:
        return prediction.recent, prediction.incomplete
    days = np.repeat(prediction.recent / prediction.step, prediction.step, axis=2)
    estimated = np.maximum(prediction.incomplete, prediction.doubtful) * prediction.step
    back = np.arange(days.shape[2], 0, -1)
    if prediction.step > 1:
        days = np.where(back <= estimated[:, None], days, counts.values[prediction.places, -len(back) :])
    spare = (counts.end - counts.weekly.end).days
    weeks = (len(back) - spare) // WEEK
    totals = days[..., (back > spare) & (back <= spare + weeks * WEEK)].reshape(3, -1, weeks, WEEK).sum(axis=3)
    return totals, np.maximum(-((spare - prediction.incomplete * prediction.step) // WEEK), 0)


def _trends(completed: Array) -> tuple[Array, NDArray[np.int8]]:
    """The last two weeks against the two before, if they differ by more than chance."""
    last = last_weeks(completed, 4)
    before, after = last[:, :2].sum(axis=1), last[:, 2:].sum(axis=1)
    growth = np.where(before + after >= FEWEST_EVENTS, np.sqrt((after + 0.5) / (before + 0.5)) - 1, np.nan)
    clear = (np.abs(growth) > _STEADY) & ((after - before) ** 2 > 4 * (after + before))
    choices = [Direction.TOO_LITTLE_DATA, Direction.STEADY, Direction.RISING]
    return growth, np.select([np.isnan(growth), ~clear, growth > 0], choices, Direction.FALLING).astype(np.int8)


def _stages(weekly: Counts, recent: Array, guessed: Index, years: int, progress: Progress) -> NDArray[np.int8]:
    """A week `guessed` from those before raises no alert. It keeps their stage, unless its own count is worse."""
    weeks, completed = recent.shape[1], weekly.values.copy()
    held = np.arange(weeks, 0, -1) <= guessed[:, None]
    completed[:, -weeks:] = np.where(held, completed[:, -weeks:], recent)
    result = stages(weekly, completed, years, progress)
    last = np.take_along_axis(result, np.maximum(weekly.periods - 1 - guessed[:, None], 0), axis=1)
    own = result[:, -weeks:]
    result[:, -weeks:] = np.where(held & ((own < Stage.MOBILISATION) | (own < last)), last, own)
    return result


def situation(
    counts: Counts,
    incomplete: int | None = None,
    years: int = YEARS,
    progress: Progress = no_progress,
    cases: Counts | None = None,
) -> Situation:
    """`incomplete` is the user's own count of weeks, `years` those of the control diagram, and `cases` lead deaths."""
    weekly, places = counts.weekly, len(counts.places)
    if weekly.periods < 1:
        raise EpiDeskError(tr("Too little data: there is not one whole week."))
    if not FEWEST_YEARS <= years <= MOST_YEARS:
        message = tr("A control diagram takes between {least} and {most} earlier years.")
        raise EpiDeskError(message.format(least=FEWEST_YEARS, most=MOST_YEARS))
    forecaster, done = Forecaster(counts, cases, incomplete), 0
    nowcast = np.array([weekly.values[:, -RECENT_WEEKS:]] * 3)
    forecast, record = np.empty((3, places, len(WEEKS_AHEAD))), np.empty(places)
    marked, ends = np.zeros(places, np.int64), np.zeros((places, 4), np.int64)
    progress(0.0)
    for each in forecaster.predictions(WEEK * WEEKS_AHEAD[-1]):
        rows = each.places
        recent, marked[rows] = _in_epidemiological_weeks(counts, each)
        nowcast[:, rows, nowcast.shape[2] - recent.shape[2] :] = recent
        forecast[:, rows] = each.weekly[..., WEEK // each.step * np.array(WEEKS_AHEAD) - 1]
        ends[rows] = np.column_stack([each.basis, each.incomplete * each.step, each.doubtful * each.step, each.lumps])
        record[rows], done = each.relative_error, done + len(rows)
        progress(0.85 * done / places)
    known = np.isfinite(nowcast[0])
    forecast[:, (known.sum(axis=1) < FEWEST_WEEKS) | ~known[:, -4:].any(axis=1)] = np.nan
    guessed = marked * (ends[:, 0] >= Basis.DETECTED)
    staged = _stages(weekly, nowcast[0], guessed, years, lambda fraction: progress(0.85 + 0.15 * fraction))
    return Situation(forecaster, years, nowcast, marked, forecast, *_trends(nowcast[0]), staged, record, ends)
