"""What a study knows of each age band. It is the study's `definition`."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from epidesk.core.i18n import N_, tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.core.weeks import WEEK
from epidesk.engine.quantities import Input

MODEL_KEY = "sir-brasil-ages"
SETTINGS = {"home": N_("Home"), "school": N_("School"), "work": N_("Work"), "other": N_("Other places")}
DOSE_LABELS = {"first": N_("1st and single doses"), "second": N_("2nd doses"), "booster": N_("Boosters")}
TEENAGER, ADULT, ELDERLY = 10, 20, 60
CELLS = {
    "people": Input("people", N_("Population"), Unit.PEOPLE, 1, 1e10),
    "fatality": Input("fatality", N_("Fatality ratio"), Unit.SHARE, 0, 0.9),
    "contacts": Input("contacts", N_("Contacts a day"), Unit.NUMBER, 0, 1000),
    "doses": Input("doses", N_("Doses"), Unit.COUNT, 0, 1e10),
}
"""What may be typed in each of the tables of `Ages`."""


def band_names(first_ages: Sequence[int]) -> tuple[str, ...]:
    return *(f"{first}-{after - 1}" for first, after in pairwise(first_ages)), f"{first_ages[-1]}+"


def band_title(name: str) -> str:
    return tr("Aged {band}").format(band=name)


@dataclass(frozen=True, eq=False)
class Ages:
    """Only proportions matter here. The study's population, fatality ratio, b and doses give the totals."""

    first_ages: tuple[int, ...]
    people: Array
    fatality: Array
    contacts: Array
    """`[setting, band, band met]`: the daily contacts of one person, in the order of `SETTINGS`."""
    first_week: date
    doses: Array
    """`[week, kind of dose, band]`, in the order of `DOSE_LABELS`."""

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        return self.first_ages, self.first_week, *((getattr(self, name) + 0.0).tobytes() for name in CELLS)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ages) and self._key == other._key

    @cached_property
    def names(self) -> tuple[str, ...]:
        return band_names(self.first_ages)

    @property
    def weeks(self) -> list[date]:
        """The first day of each."""
        return [self.first_week + timedelta(WEEK * week) for week in range(len(self.doses))]

    def from_age(self, age: int) -> Array:
        """1 for the bands that start at this age or later, and always for the oldest; else 0."""
        return (np.array(self.first_ages) >= min(age, self.first_ages[-1])) * 1.0

    @cached_property
    def shares(self) -> Array:
        return np.asarray(self.people / self.people.sum())

    @cached_property
    def mean_fatality(self) -> float:
        """If all ages were infected alike."""
        return float(self.shares @ self.fatality)

    @cached_property
    def balanced_contacts(self) -> Array:
        """As many contacts from one band to another as back, in this population: the mean of the two counts."""
        made = self.contacts * self.shares[:, None]
        return np.asarray((made + made.swapaxes(1, 2)) / 2 / self.shares[:, None])

    @cached_property
    def mean_contacts(self) -> float:
        return float(self.shares @ self.contacts.sum(axis=(0, 2)))

    @cached_property
    def _weekly_shares(self) -> Array:
        """A week with no doses of a kind takes the shares of the last one that had, or else of the first."""
        adults = self.shares * self.from_age(ADULT)
        filled = np.tile(adults, (max(len(self.doses), 1), len(DOSE_LABELS), 1))
        for kind in range(len(DOSE_LABELS)):
            if len(known := np.flatnonzero(self.doses[:, kind].any(axis=1))):
                latest = np.maximum(np.searchsorted(known, np.arange(len(filled)), "right") - 1, 0)
                filled[:, kind] = self.doses[known[latest], kind]
        return np.asarray(filled / filled.sum(axis=2, keepdims=True))

    def dose_shares(self, start: date, days: int) -> Array:
        """`[day, kind of dose, band]`. Days outside the table take its nearest week."""
        weeks = (np.arange(days) + (start - self.first_week).days) // WEEK
        return np.asarray(self._weekly_shares[np.clip(weeks, 0, len(self._weekly_shares) - 1)])
