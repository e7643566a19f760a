"""Finding the infections in a structure, and R0 by the next-generation matrix (van den Driessche and Watmough 2002)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from epidesk.core.series import Array
from epidesk.engine.arrays import Number
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.solving.program import STOCK, Follows, Program
from epidesk.engine.flows.structure import Flow

_NUDGE = 1e-6
Link = tuple[int, int]


def _reached(starts: Iterable[int], links: Iterable[Link]) -> set[int]:
    onward: dict[int, list[int]] = {}
    for source, target in links:
        onward.setdefault(source, []).append(target)
    found, waiting = set(), list(starts)
    while waiting:
        if (stock := waiting.pop()) not in found:
            found.add(stock)
            waiting += onward.get(stock, ())
    return found


def _backwards(links: Iterable[Link]) -> list[Link]:
    return [(target, source) for source, target in links]


def _at(program: Program, wanted: list[int], given: Mapping[str, Any], state: Array) -> Array:
    with np.errstate(all="ignore"):
        found = program.evaluate(wanted, given, arrays=True, stock=state.__getitem__)
    values = np.empty((len(wanted), *state.shape[1:]))
    for row, each in enumerate(wanted):
        values[row] = found[each]
    return values


@dataclass(frozen=True, eq=False)
class Transmission:
    """Stocks are given by their place in the program."""

    program: Program
    infections: dict[Flow, Link]
    others: list[Link]
    infected: list[int]
    infectious: list[int]
    drivers: dict[Flow, set[int]]
    """The stocks that each infection grows with."""

    @cached_property
    def hosts(self) -> set[int]:
        """The population of the first infection, and those infected as it is: other ages, but not the mosquitoes."""
        links = [*self.infections.values(), *self.others]
        infecting: dict[frozenset[int], set[int]] = {}
        for flow, link in self.infections.items():
            group = frozenset(_reached(link, links + _backwards(links)))
            infecting.setdefault(group, set()).update(self.drivers[flow].intersection(self.infectious))
        first = next(iter(infecting))
        alike = [each for each, by in infecting.items() if by.isdisjoint(each) == infecting[first].isdisjoint(first)]
        sources = [infecting[each] for each in alike]
        shared = [(a, b) for a, b in product(range(len(alike)), repeat=2) if sources[a] & sources[b]]
        return {stock for at in _reached([0], shared) for stock in alike[at]}

    @cached_property
    def has_r0(self) -> bool:
        """Not where a delay function stands between infections, whose hidden stocks are no compartments."""
        read = self.program.leaves([self.program.rates[at] for at in self.infected], STOCK)
        return all(at < len(self.program.structure.stocks) for at in read)

    @cached_property
    def changes_with_time(self) -> bool:
        return any(self.program.follows[self.program.rates[at]] & Follows.TIME for at in self.infected)

    @cached_property
    def _origins(self) -> dict[int, list[int]]:
        """For each stock that people reach from susceptible ones, those that they can have come from."""
        susceptible = {source for source, _ in self.infections.values()}
        links = [link for link in (*self.infections.values(), *self.others) if link[1] not in susceptible]
        onward = _reached(susceptible, links) - susceptible
        return {stock: sorted(_reached([stock], _backwards(links)) & susceptible) for stock in onward}

    def _free_of_disease(self, given: Mapping[str, Number], width: int) -> Array:
        """The start, with everyone put back in the susceptible stocks."""
        start = _at(self.program, self.program.initial, given, np.zeros((1, width)))
        state = start.copy()
        for stock, origins in self._origins.items():
            if not start[stock].any():
                continue
            weights = start[origins] + 1e-300
            state[origins] += start[stock] * (weights / weights.sum(axis=0))
            state[stock] = 0.0
        return state

    def r0(self, given: Mapping[str, Number], draws: int = 0) -> Number:
        """The spectral radius of F V⁻¹ at the start. NaN where the infected never leave, or a rate is impossible."""
        program, count = self.program, len(self.infected)
        state = self._free_of_disease(given, max(draws, 1))
        nudge = _NUDGE * np.abs(state[[source for source, _ in self.infections.values()]]).max(axis=0)
        states = np.repeat(state[:, None], 2 * count + 1, axis=1)
        for place, stock in enumerate(self.infected):
            states[stock, 1 + place] += nudge
            states[stock, 1 + count + place] += 2 * nudge
        wanted = [*(program.rates[at] for at in self.infected), *(program.values[each.key] for each in self.infections)]
        values = _at(program, wanted, given, states)
        with np.errstate(all="ignore"):  # one-sided, since no stock may go below zero, yet of second order
            slopes = (4 * values[:, 1 : count + 1] - values[:, count + 1 :] - 3 * values[:, :1]) / (2 * nudge)
        slopes = np.moveaxis(slopes, -1, 0)
        known = np.isfinite(slopes).all(axis=(1, 2))
        slopes[~known] = 0.0
        new = np.zeros_like(slopes[:, :count])
        for place, (_, target) in enumerate(self.infections.values()):
            new[:, self.infected.index(target)] += slopes[:, count + place]
        leaving = new - slopes[:, :count]
        known &= np.linalg.eigvals(leaving).real.min(axis=1) > 1e-9 * np.abs(slopes).max(axis=(1, 2))
        leaving[~known] = np.eye(count)
        radius = np.where(known, np.abs(np.linalg.eigvals(new @ np.linalg.inv(leaving))).max(axis=1), np.nan).round(9)
        return radius if draws else float(radius[0])


def _drivers(program: Program, flows: list[Flow]) -> Array:
    """`[flow, stock]`: whether the flow grows with the stock, where no stock or parameter is zero or one."""
    count, given = len(program.initial), {each.key: each.value for each in program.structure.parameters}
    given = {name: {0.0: 0.013, 1.0: 0.987}.get(value, value) for name, value in given.items()}
    start = np.nan_to_num(np.abs(_at(program, program.initial, given, np.zeros((1, 1)))))
    typical = np.where(start > 0, start, 1e-3 * (start.max() or 1.0))
    values = _at(
        program, [program.values[each.key] for each in flows], given, typical * (1 + 1e-3 * np.eye(count, count + 1))
    )
    return np.asarray(values[:, :-1] > values[:, -1:] + 1e-15 * np.abs(values[:, -1:]))


def transmission(program: Program) -> Transmission | None:
    """An infection is a flow that grows with some other stock, into a stock that leads to such a one."""
    places = {each.key: at for at, each in enumerate(program.structure.stocks) if not each.counter}
    ends = ((flow, key(flow.source), key(flow.target)) for flow in program.structure.flows)
    links = {flow: (places[a], places[b]) for flow, a, b in ends if a in places and b in places and a != b}
    if not links:
        return None
    grows = _drivers(program, list(links))
    drivers = {
        flow: set(np.flatnonzero(row).tolist()).intersection(places.values()) - {links[flow][0]}
        for flow, row in zip(links, grows, strict=True)
    }
    infections = {flow: link for flow, link in links.items() if drivers[flow]}
    while infections:
        others = [link for flow, link in links.items() if flow not in infections]
        susceptible = {source for source, _ in infections.values()}
        onward = [link for link in others if link[1] not in susceptible]
        downstream = _reached((target for _, target in infections.values()), onward)
        infectious = downstream & {stock for flow in infections for stock in drivers[flow]}
        infected = downstream & _reached(infectious, _backwards(onward))
        kept = {
            flow: (source, target)
            for flow, (source, target) in infections.items()
            if target in infected and source not in infected and drivers[flow] & infectious
        }
        if kept == infections:
            return Transmission(program, infections, others, sorted(infected), sorted(infectious), drivers)
        infections = kept
    return None
