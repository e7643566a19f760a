"""What a surveillance study is made of: every region's counts, and which of them it is looking at."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import N_, tr
from epidesk.core.text import fold
from epidesk.surveillance.counts import Counts, Level, Place
from epidesk.surveillance.places import place_named

MODEL_KEY = "surveillance"
SERIES = {"cases": N_("Cases"), "admissions": N_("Admissions"), "deaths": N_("Deaths")}
LEVELS = {
    Level.COUNTRY: N_("Countries"),
    Level.STATE: N_("States"),
    Level.HEALTH_REGION: N_("Health regions"),
    Level.CITY: N_("Cities"),
    Level.OTHER: N_("Other regions"),
}
_MOST_NAMED = 8


def key_of(place: Place) -> str:
    """What finds a place again in another file."""
    return place.code or place.name


@dataclass(frozen=True)
class Focus:
    """A choice that the counts cannot meet, such as an empty one, gives way to the first that they can."""

    series: str = ""
    region: str = ""
    """A place's `key_of`."""
    level: str = ""
    """The name of the `Level` that the map and the table of regions show, in lower case."""


@dataclass(frozen=True)
class Watch:
    tables: tuple[Counts, ...]
    """One for each series."""
    focus: Focus = Focus()

    @property
    def counts(self) -> Counts:
        return next((each for each in self.tables if each.series == self.focus.series), self.tables[0])

    @cached_property
    def place(self) -> int:
        return next((at for at, each in enumerate(self.counts.places) if key_of(each) == self.focus.region), 0)

    @cached_property
    def last_day(self) -> date:
        """The end of the data or, if the chosen region's last week is unknown, of its last known one."""
        weekly = self.counts.weekly
        known = np.flatnonzero(np.isfinite(weekly.values[self.place]))
        if len(known) and known[-1] < weekly.periods - 1:
            return weekly.first_day(int(known[-1]) + 1) - timedelta(1)
        return self.counts.end

    @cached_property
    def levels(self) -> tuple[Level, ...]:
        """Those that have places to compare or, if there are none, the finest."""
        found = [each.level for each in self.counts.places]
        return tuple(each for each in LEVELS if found.count(each) > 1) or (found[-1],)

    @property
    def level(self) -> Level:
        return next((each for each in self.levels if each.name.lower() == self.focus.level), self.levels[0])

    def looking_at(self, **focus: str) -> "Watch":
        return replace(self, focus=replace(self.focus, **focus))

    def find(self, text: str) -> Place:
        """By its code or its name. A city's name needs its state only if the file has a namesake."""
        wanted, places, known = fold(text), self.counts.places, place_named(text)
        found = (
            [each for each in places if key_of(each) == text]
            or [each for each in places if wanted and wanted in (fold(each.code), fold(each.name), each.code[:6])]
            or [each for each in places if wanted and wanted == fold(each.name.rpartition("/")[0])]
            or [each for each in places if known and each.code == known.code]  # in the other language
        )
        found = [each for each in found if each.level is not Level.HEALTH_REGION] or found  # named after a city
        if len(found) == 1:
            return found[0]
        names = ", ".join(each.name for each in (found or places)[:_MOST_NAMED])
        message = (
            tr("Several regions are called “{name}”. Choose one of: {names}.")
            if found
            else tr("It has no region called “{name}”. It has, for example: {names}.")
        )
        raise EpiDeskError(message.format(name=text, names=names))

    def set(self, name: str, text: str) -> "Watch":
        """`name` is a field of the focus, and `text` is as a user would type it."""
        if name == "region":
            return self.looking_at(region=key_of(self.find(text)))
        keys = (
            [each.series for each in self.tables] if name == "series" else [each.name.lower() for each in self.levels]
        )
        if key := next((each for each in keys if fold(each) == fold(text)), None):
            return self.looking_at(**{name: key})
        raise EpiDeskError(tr("“{text}” is not one of: {allowed}.").format(text=text, allowed=", ".join(keys)))
