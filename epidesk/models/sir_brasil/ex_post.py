"""The ex-post run: from observed deaths to infections and the transmission rate b."""

import math
from functools import cached_property

import numpy as np

from epidesk.core.series import Array
from epidesk.engine.arrays import resized, trailing_mean
from epidesk.engine.run import Run
from epidesk.models.sir_brasil.equations import EXTINCT, Epidemic, Population

RECENT_DAYS = 14
"""Where the data end, b stays at its mean over this many last days."""


class ExPost:
    def __init__(self, run: Run, population: type[Population]) -> None:
        timeline, lag = run.timeline, run.whole("infection_to_death")
        self._days, self._projection = timeline.days, timeline.projection
        self.known = min(timeline.index(run.data["deaths"].end) + 1 - lag, timeline.days)
        """How many days have infections that the observed deaths reveal."""
        deaths = run.observed("deaths", 0.0, lag)
        if run.whole("smooth_deaths"):
            deaths = trailing_mean(deaths)
        caused = deaths[lag : lag + self.known] / run.values["population"]
        self.doses = {name: run.observed(name, 0.0) for name, each in run.model.inputs.items() if each.group == "doses"}
        self.epidemic = Epidemic(run, population(run, self.doses, as_observed=True), deaths=caused)
        self._lowest: float | None = None

    @cached_property
    def impossible(self) -> Array:
        """True from the first day on which s is negative."""
        negative = np.asarray(self.epidemic.people.lowest(self.epidemic.susceptible) < 0)
        return np.asarray(np.logical_or.accumulate(negative, axis=0) if negative.any() else negative)

    @cached_property
    def rate(self) -> Array:
        """b on every day of the timeline, NaN from the day when the data become impossible."""
        rate = self.epidemic.rate
        if self.impossible[-1].any():
            rate = np.where(self.impossible, np.nan, rate)
        result = resized(rate, self._days)
        result[self.known :] = rate[-RECENT_DAYS:].mean(axis=0)
        return result

    @cached_property
    def base_rate(self) -> Array:
        """b on the base date or, if that is zero, on the last earlier day when it was not; else 1."""
        past = self.epidemic.rate[: self._projection][::-1]
        if (past[0] > 0).all():
            return np.asarray(past[0])
        latest = np.take_along_axis(past, np.expand_dims((past > 0).argmax(axis=0), 0), axis=0)[0]
        return np.where(latest > 0, latest, 1.0)

    @cached_property
    def imported(self) -> Array | None:
        """Infections on projected days when nobody was infectious the day before, if there are any.

        No b can replay those, and small regions have them, so the ex-ante run takes them as given.
        """
        epidemic = self.epidemic
        if (epidemic.pressure[self._projection :] > EXTINCT).all():
            return None
        explained = np.logical_or(epidemic.pressure > EXTINCT, self.impossible)
        orphans = np.where(epidemic.people.for_each(explained), 0.0, epidemic.infections)
        return resized(orphans, self._days, 0.0) if orphans[self._projection :].any() else None

    def lowest_fatality_ratio(self, run: Run) -> float:
        """That explains the deaths, rounded up to two significant digits. NaN if none does."""
        if self._lowest is None:
            self._lowest = self._bisect(run)
        return self._lowest

    def _bisect(self, run: Run) -> float:
        def works(ratio: float) -> bool:
            other = Run(run.model, {**run.values, "fatality_ratio": ratio}, run.data)
            return not ExPost(other, type(self.epidemic.people)).impossible[-1]

        low, high = run.scalar("fatality_ratio"), run.model.parameters["fatality_ratio"].maximum
        if not works(high):
            return math.nan
        while high > low * 1.001:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if works(middle) else (middle, high)
        step = 10.0 ** (math.floor(math.log10(high)) - 1)
        return math.ceil(high / step) * step
