"""A population in age bands, for the paper's equations to run on.

Stocks and flows are fractions of each band, shaped `[day, band]`, or `[day, band, draw]` in a batch.

    met[a]   = sum over j of C[a, j] i[j]      C: balanced contacts, over the mean person's
    ex-post    b[t] = no[t+21] / sum over a of f[a] N[a] s[a] met[a]
    both       ni[a] = b s[a] met[a]
"""

from collections.abc import Mapping
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.engine.arrays import lagged, ratio
from epidesk.engine.run import Run
from epidesk.models.sir_brasil.ages import published
from epidesk.models.sir_brasil.ages.doses import OBSERVED, share_out
from epidesk.models.sir_brasil.ages.structure import SETTINGS, Ages
from epidesk.models.sir_brasil.equations import DOSES, EXTINCT, Population
from epidesk.models.sir_brasil.lags import Ledger, joined

OUTSIDE = tuple(setting for setting in SETTINGS if setting != "home")
CONTACT_INPUTS = (*(f"{setting}_contacts" for setting in OUTSIDE), "shielded_contacts")
_MOST_PROTECTED = 0.99
"""A day's makers may not be those of a band's earlier doses, so their gains could add up to more than everyone."""


def ages_of(definition: object) -> Ages:
    return definition if isinstance(definition, Ages) else published.national()


class Bands(Population):
    def __init__(self, run: Run, inputs: Mapping[str, Array], *, as_observed: bool = False) -> None:
        super().__init__(run, inputs)
        self.ages = ages = ages_of(run.model.definition)
        self._batch, self._shares = bool(run.draws), ages.shares
        self.doses = share_out(run, ages, inputs, OBSERVED if as_observed else run.whole("dose_order"))
        self._papers_rule = bool(run.whole("immunity_rule"))
        if not self._papers_rule:
            self.weighting_lag = 1
        constant = self.fatality.strides[0] == 0
        by_band = self.for_each(self.fatality[:1] if constant else self.fatality) * self._column(
            ages.fatality / ages.mean_fatality
        )
        self.fatality = np.broadcast_to(by_band, (run.timeline.days, *by_band.shape[1:]))
        self._by_setting = dict(zip(SETTINGS, ages.balanced_contacts / ages.mean_contacts, strict=True))
        self._usual = sum(self._by_setting.values())
        self._changed = [False] * run.timeline.days
        if not as_observed:
            self._intervene(run, inputs)
        self._lags = tuple(run.whole(name) for name in ("infectious_days", "infection_to_death", "dose_to_immunity"))
        self._leaps = constant and not (self._batch or self.varying or self._papers_rule or run.whole("immunity_wanes"))

    def _intervene(self, run: Run, inputs: Mapping[str, Array]) -> None:
        levels = {name: inputs[name] for name in CONTACT_INPUTS}
        changed = np.any([(each != 1).reshape(len(each), -1).any(axis=1) for each in levels.values()], axis=0)
        changed[: run.timeline.projection] = False
        if changed.any():
            ends = sorted((run.whole("shielded_from"), run.whole("shielded_to")))
            shielded = self._column(np.isin(np.arange(len(self._shares)), range(ends[0], ends[1] + 1)) * 1.0)
            self._changed, self.usual_days = changed.tolist(), int(changed.argmax())
            self._outings: Array = 1.0 + shielded * (self.for_each(levels["shielded_contacts"]) - 1)
            self._levels = {setting: self.for_each(levels[f"{setting}_contacts"]) for setting in OUTSIDE}
            self.varying = (self._outings, *self._levels.values())

    def _column(self, by_band: Array) -> Array:
        return by_band[:, None] if self._batch else by_band

    def for_each(self, series: NDArray[Any]) -> NDArray[Any]:
        return series[:, None]

    def total(self, series: Array) -> Array:
        return np.asarray(self._shares @ series if self._batch else series @ self._shares)

    def lowest(self, series: Array) -> Array:
        return reduce(np.minimum, series.swapaxes(0, 1))  # several times as fast as min(axis=1)

    def exhausted(self, susceptible: Array, day: int) -> str:
        band = np.where(susceptible[day] < 0, susceptible[day - 1], np.inf).argmin()
        return tr("The first to run out are those aged {band}.").format(band=self.ages.names[band])

    def met(self, day: int, infected: Any) -> Any:
        """A contact outside the home needs both people to have gone out."""
        if not self._changed[day]:
            return self._usual.dot(infected)
        outings = self._outings[day]
        out = outings * infected
        outside = sum(level[day] * self._by_setting[setting].dot(out) for setting, level in self._levels.items())
        return self._by_setting["home"].dot(infected) + outings * outside

    def infections_behind(self, deaths: Any, fatality: Any, susceptible: Any, infected: Any) -> Any:
        """With nobody infectious yet, they fall on the susceptible of all ages alike."""
        pressure = susceptible * (self._usual.dot(infected) + EXTINCT)
        return pressure * (deaths / self._shares.dot(fatality * pressure))

    def leap(self, book: Ledger, deaths: Array | None, rate: Array | None) -> bool:
        """While f and the contacts stay the same, `met` is one matrix times the last weeks' infections.

        So only ni and s need a loop, and that halves the time of a frame.
        """
        if not self._leaps or book.infections_known > book.start:
            return False
        (susceptible, infected, infections, died), start, f = book.series, book.start, self.fatality[0]
        (recovery, death, immunity), (days, bands) = self._lags, infections.shape
        ago = np.arange(max(recovery, death))[::-1, None]
        still_infected = (1 - f) * (ago < recovery) + f * (ago < death)
        met = (self._usual[:, None] * still_infected).reshape(bands, -1).dot
        new = np.concatenate([0 * still_infected, infections[:start], np.zeros((days - start, bands))])
        weeks = sliding_window_view(new.ravel(), still_infected.size)[start * bands :: bands]
        unprotected = 1 - lagged(self.protected, immunity)[start:]
        each_day = zip(new[len(ago) + start :], weeks, unprotected, strict=False)
        s, stocks = susceptible[start - 1] if start else np.ones(bands), []
        if deaths is not None:
            deaths_from, trace = (self._shares * f).dot, np.full(bands, EXTINCT)
            for no, (ni, recent, left) in zip(deaths.tolist(), each_day, strict=True):
                pressure = s * (met(recent) + trace)
                pressure.dot(no / deaths_from(pressure), out=ni)  # (37)
                stocks.append(s := s * left - ni)  # (19, 22)
        elif rate is not None:
            for b, (ni, recent, left) in zip(rate[start:, None].repeat(bands, axis=1), each_day, strict=True):
                np.multiply(b * s, met(recent), ni)  # (39)
                stocks.append(s := s * left - ni)  # (19, 22)
        susceptible[start:], infections[:] = joined(stocks), new[len(ago) :]
        died[death:] = f * infections  # (41)
        recovered = lagged(infections - died[death:], recovery)  # (30)
        np.cumsum(infections - recovered - died[:days], axis=0, out=infected)  # (20, 23)
        return True

    def _met_each_day(self, infected: Array) -> Array:
        met = self._usual @ infected if self._batch else infected @ self._usual.T
        for day in np.flatnonzero(self._changed[: len(met)]):
            met[day] = self.met(day, infected[day])
        return np.asarray(met)

    def pressure(self, susceptible: Array, infected: Array) -> Array:
        if any(self._changed):
            return self.total(lagged(susceptible, 1) * self._met_each_day(lagged(infected, 1)))
        return lagged(self.total(susceptible * self._met_each_day(infected)), 1)

    def exposed(self, susceptible: Array, infected: Array) -> Array:
        everyone = self.total(infected)
        met = ratio(self.total(susceptible * self._met_each_day(infected)), everyone, EXTINCT)
        return np.where(everyone > EXTINCT, met, self.total(susceptible))

    def _newly_protected(self, *kinds: str) -> Array:
        """As a share of the whole band. Every band gets each day's mix of makers."""
        total: Any = 0.0
        for kind in kinds:
            everyone = self.vaccination.protected(kind)
            total = total + everyone.reshape(len(everyone), 1, -1) * self.doses[kind].daily_shares
        total /= self._shares[:, None]
        return np.asarray(total if self._batch else total[..., 0])

    @cached_property
    def protected(self) -> Array:
        """The paper divides by everyone in the band, and so never empties it. The other rule divides by those left."""
        new = self._newly_protected(*DOSES)
        if self._papers_rule:
            return new
        left = np.maximum(1 - np.cumsum(new, axis=0), 1 - _MOST_PROTECTED)
        new[0], new[1:] = 1 - left[0], 1 - left[1:] / left[:-1]
        return new

    def protected_by(self, *kinds: str) -> Array:
        return self.protected * ratio(self._newly_protected(*kinds), self._newly_protected(*DOSES))
