"""Sharing each day's doses out between the bands.

An order is a queue: it says to which band the campaign's nth dose goes. So a faster, slower or earlier
campaign keeps its order, and later doses follow the first. Arrays here are running totals, shaped
`[day, band, draw]`, or `[day, 1, draw]` for all the bands together.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from epidesk.core.i18n import N_
from epidesk.core.series import Array
from epidesk.engine.arrays import Number, ratio
from epidesk.engine.run import Run
from epidesk.engine.timeline import Timeline
from epidesk.models.sir_brasil.ages.structure import ADULT, TEENAGER, Ages
from epidesk.models.sir_brasil.equations import DOSES, doses_so_far

ORDERS = (
    ("observed", N_("As observed")),
    ("oldest", N_("Oldest first")),
    ("none", N_("No order of age")),
    ("youngest", N_("Youngest adults first")),
    ("own", N_("My order")),
)
OBSERVED, OWN = 0, len(ORDERS) - 1
_ENDLESS = 1e13


@dataclass(frozen=True)
class Shared:
    """One kind of dose."""

    offered: Array
    wanted: Array
    """Where the order alone would put them."""
    given: Array
    """Where they go, with no band getting more than it has people."""

    @cached_property
    def moved(self) -> Array:
        """How many each band had to pass on, by the last day."""
        return np.asarray(np.maximum(self.wanted[-1] - self.given[-1], 0.0))

    @cached_property
    def unused(self) -> Array:
        return np.asarray(self.offered[-1, 0] - self.given[-1].sum(axis=0))

    @cached_property
    def daily_shares(self) -> Array:
        """Each band's part of each day's doses."""
        return ratio(np.diff(self.given, axis=0, prepend=0.0), np.diff(self.offered, axis=0, prepend=0.0))


def ranks(ages: Ages, values: Mapping[str, Number]) -> Array:
    """Each band's place in the queue, lowest first. Bands with the same place go together."""
    order, bands = ORDERS[int(values["dose_order"])][0], np.arange(len(ages.names), dtype=float)
    if order == "own":
        return np.array([values[f"priority.{name}"] for name in ages.names])
    adults = {"none": 0 * bands, "youngest": bands}.get(order, -bands)
    return np.where(ages.from_age(ADULT), adults, 2 * len(bands) - bands)


def _queued(doses: Array, room: Array, places: Array) -> Array:
    """Fill the bands' room in the order of their places. Those that go together share in proportion to their room."""
    ahead, level = (places[:, None] > places) @ room, (places[:, None] == places) @ room
    return np.asarray(room * np.clip(ratio(doses - ahead, level), 0.0, 1.0))


def _within(wanted: Array, offered: Array, most: Array, ages: Ages) -> Array:
    """Pass whatever a band cannot take to those with room, and to children last."""
    kept = np.minimum(wanted, most)
    spare = offered - kept.sum(axis=1, keepdims=True)
    return kept + _queued(spare, most - kept, -ages.from_age(TEENAGER)) if spare.max() > 1e-3 else kept


@dataclass(frozen=True, eq=False)
class _Campaign:
    """All that decides who gets the doses. Equal ones share the work, since most sliders leave it alone."""

    ages: Ages
    timeline: Timeline
    order: int
    places: Array
    people: Array
    uptake: Array
    observed: tuple[Array, ...]
    offered: tuple[Array, ...]

    @cached_property
    def arrays(self) -> tuple[Array, ...]:
        return self.places, self.people, self.uptake, *self.observed, *self.offered

    @cached_property
    def _key(self) -> object:
        return self.ages, self.timeline, self.order, *(each.tobytes() for each in self.arrays)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Campaign) and self._key == other._key

    def as_observed(self, kind: int, doses: Array) -> Array:
        """The nth dose goes where the nth observed one went. Any further doses go as the last ones did."""
        totals = self.observed[kind].ravel()
        shares = self.ages.dose_shares(self.timeline.start, self.timeline.days)[:, kind]
        by_band = np.cumsum(np.diff(totals, prepend=0.0)[:, None] * shares, axis=0)
        last = shares[totals.argmax() if totals[-1] else -1]
        knots = np.concatenate([[0.0], totals, [totals[-1] + _ENDLESS]])
        bands = np.vstack([0 * last, by_band, by_band[-1] + _ENDLESS * last]).T
        return np.concatenate([np.interp(doses, knots, band) for band in bands], axis=1)

    def observed_within(self, kind: int, doses: Array) -> Array:
        return _within(self.as_observed(kind, doses), doses, self.people, self.ages)

    def reordered(self, doses: Array, before: Array) -> Array:
        """The queue of first doses in the scenario's order, which begins once `before` doses have been given."""
        already = self.observed_within(0, before)
        most = np.maximum(self.uptake * self.people, already)
        # The ready-made orders are of the adults' doses, and leave the others' as they were.
        follows = 1 if self.order == OWN else self.ages.from_age(ADULT)[:, None]
        fixed = np.minimum(self.observed_within(0, doses), np.where(follows, already, most))
        spare = np.maximum(doses - fixed.sum(axis=1, keepdims=True), 0.0)
        return _within(fixed + _queued(spare, (most - already) * follows, self.places), doses, most, self.ages)

    def shared(self, kind: int) -> Shared:
        offered = self.offered[kind]
        if self.order == OBSERVED:
            wanted = self.as_observed(kind, offered)
            return Shared(offered, wanted, _within(wanted, offered, self.people, self.ages))
        base_date = slice(self.timeline.projection - 1, self.timeline.projection)
        queue = self.reordered(np.maximum(offered, offered[base_date]), self.offered[0][base_date])
        wanted = self.observed_within(kind, np.minimum(offered, offered[base_date])) + queue - queue[base_date]
        return Shared(offered, wanted, _within(wanted, wanted.sum(axis=1, keepdims=True), self.people, self.ages))


def _each_kind(campaign: _Campaign) -> dict[str, Shared]:
    return {name: campaign.shared(kind) for kind, name in enumerate(DOSES)}


_remembered = lru_cache(maxsize=8)(_each_kind)


def share_out(run: Run, ages: Ages, inputs: Mapping[str, Array], order: int) -> dict[str, Shared]:
    """By kind of dose. The order applies from the first projected day. Before the fit, `inputs` are the data."""

    def running_totals(doses: Mapping[str, Array]) -> tuple[Array, ...]:
        return tuple(doses_so_far(run, doses, kind).reshape(run.timeline.days, 1, -1) for kind in DOSES)

    uptake: list[Any] = [run.values[f"uptake.{band}"] for band in ages.names]
    campaign = _Campaign(
        ages,
        run.timeline,
        order,
        ranks(ages, run.values),
        ages.shares[:, None] * run.values["population"],
        np.reshape(np.broadcast_arrays(*uptake) if run.draws else uptake, (len(uptake), -1)),
        running_totals(run.fit.doses if run.fit else inputs),
        running_totals(inputs),
    )
    varies = any(each.shape[-1] > 1 for each in campaign.arrays[1:])
    return _each_kind(campaign) if varies else _remembered(campaign)
