"""The chosen region's numbers, and the regions that it is compared with."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from epidesk.core.formats import format_date
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.weeks import WEEK, midweek, week_name, week_of
from epidesk.engine.run import Run
from epidesk.surveillance.channel import Channel, Stage
from epidesk.surveillance.counts import Counts, Level, Place
from epidesk.surveillance.places import parent_code
from epidesk.surveillance.rt import DISEASES, Disease
from epidesk.surveillance.situation import Direction, Situation
from epidesk.surveillance.watch.definition import LEVELS, SERIES, Watch

PER = 100_000
"""Incidence is for this many people."""
_INSIDE_STATES = (Level.HEALTH_REGION, Level.CITY)


def period_name(weekly: Counts, start: date) -> str:
    """The seven days from `start`. After a daily file that ends in midweek, they are no epidemiological week."""
    if (start - weekly.start).days % WEEK:
        return tr("the week to {day}").format(day=format_date(start + timedelta(WEEK - 1)))
    return week_name(start)


def rate_decimals(rates: Array) -> int:
    """Enough for a column of incidences to tell its largest ones apart."""
    return 1 + int((np.nan_to_num(rates).max() < np.array([3, 0.3])).sum())


@dataclass(frozen=True)
class Scope:
    """The places that a map or a table compares: those of a level, in one state or anywhere."""

    level: Level
    state: str = ""

    @property
    def title(self) -> str:
        return tr(LEVELS[self.level]) + (f" ({self.state})" if self.state else "")

    def places(self, counts: Counts) -> list[int]:
        return [
            at
            for at, each in enumerate(counts.places)
            if each.level is self.level and (not self.state or parent_code(each) == self.state)
        ]


@dataclass(frozen=True)
class Standing:
    """A week is its index in `weekly`, which ends on the date that the study stands on."""

    watch: Watch
    situation: Situation
    named: Disease | None
    """None if the disease is not known, or has no known time between generations."""
    one_state: bool

    @staticmethod
    def of(watch: Watch, run: Run) -> "Standing":
        named = (*DISEASES.values(), None)[run.whole("disease")]
        return Standing(watch, run.fit, named, bool(run.values.get("one_state")))

    @property
    def disease(self) -> Disease:
        """The one that Rt takes."""
        return self.named or DISEASES["covid-19" if self.watch.counts.step == 1 else "dengue"]

    def assumption(self) -> str:
        """Empty if the study names its disease."""
        return (
            "" if self.named else tr("Rt assumes that the disease is {disease}.").format(disease=tr(self.disease.name))
        )

    def about_disease(self) -> str:
        return f"{self.assumption()} {self.disease.note()}".strip()

    @property
    def weekly(self) -> Counts:
        return self.situation.counts.weekly

    @property
    def place(self) -> Place:
        return self.weekly.places[self.watch.place]

    @property
    def series(self) -> str:
        """Translated, with a capital."""
        return tr(SERIES[self.weekly.series])

    @property
    def start(self) -> date:
        """Of the last week."""
        return self.situation.start

    @property
    def week(self) -> str:
        return week_name(self.start)

    @property
    def year(self) -> int:
        return week_of(midweek(self.start))[0]

    @property
    def x(self) -> Array:
        """Each week's first day."""
        return np.arange(self.weekly.start.toordinal(), self.start.toordinal() + 1, WEEK, dtype=float)

    @property
    def notified(self) -> Array:
        return np.asarray(self.weekly.values[self.watch.place])

    @cached_property
    def estimated(self) -> Array:
        """`[value, low or high, week]`."""
        return self.situation.curve(self.watch.place)

    @property
    def incomplete(self) -> int:
        return min(int(self.situation.incomplete[self.watch.place]), self.weekly.periods)

    @property
    def unsure(self) -> int:
        """The incomplete weeks, or those that may as well be incomplete as a real fall."""
        wide = np.flatnonzero((self.estimated[2] > self.estimated[0]) & self.situation.doubtful[self.watch.place])
        return max(self.incomplete, self.weekly.periods - int(wide[0]) if len(wide) else 0)

    @property
    def in_doubt(self) -> bool:
        """Whether the last weeks are taken as they are, although they may be incomplete."""
        return self.unsure > self.incomplete

    @property
    def odd(self) -> bool:
        """Whether one of the last weeks looks like a lump."""
        return bool(self.situation.odd[self.watch.place].any())

    @property
    def has_channel(self) -> bool:
        return bool(np.isfinite(self.channel.median).any())

    @property
    def relative_error(self) -> float:
        return float(self.situation.relative_error[self.watch.place])

    @property
    def incidence(self) -> float:
        """In the last week, as estimated."""
        return float(self.estimated[0, -1]) * PER / (self.place.population or np.nan)

    @property
    def forecast(self) -> Array:
        """`[value, low or high, week ahead]`."""
        return self.situation.forecast[:, self.watch.place]

    @property
    def stage(self) -> Stage:
        return self.situation.stage(self.watch.place)

    @property
    def direction(self) -> Direction:
        return self.situation.direction(self.watch.place)

    @cached_property
    def channel(self) -> Channel:
        return self.situation.channel(self.watch.place, self.year)

    @cached_property
    def rt(self) -> Array:
        """`[mean, low or high, week]`."""
        return self.situation.rt(self.watch.place, self.disease)

    @property
    def scope(self) -> Scope:
        place, level = self.place, self.watch.level
        if self.one_state and level in _INSIDE_STATES and place.level in (Level.STATE, *_INSIDE_STATES):
            return Scope(level, place.code if place.level is Level.STATE else parent_code(place))
        return Scope(level)

    @property
    def later(self) -> Array:
        """The file's whole weeks after the date that the study stands on, counted as the forecast's are."""
        counts = self.watch.counts
        after, in_week = counts.values[self.watch.place, self.situation.counts.periods :], WEEK // counts.step
        return np.asarray(after[: len(after) // in_week * in_week].reshape(-1, in_week).sum(axis=1))

    def week_ahead(self, index: int) -> str:
        return period_name(self.weekly, self.situation.starts[index])
