"""The equations of Souza and Introini (2022), each on a line with its number in the paper.

Stocks and flows are fractions of the population. The daily loop keeps the paper's symbols:

    s   susceptible      ni  newly infected     imu  newly immunised
    i   infected         nr  newly recovered    b    transmission rate
    f   fatality ratio   no  new deaths

The same lines run one scenario on floats, a batch of draws on arrays, and a population split by age.
By age they are slow enough to have a shortcut for the usual case, `Bands.leap`.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidesk.core.series import Array
from epidesk.engine.arrays import Number, lagged, lagged_product, ratio, rows, stack, weighted_sum
from epidesk.engine.run import Outputs, Run
from epidesk.models.sir_brasil.lags import Ledger, days_in_common, readable

EXTINCT = 1e-13
"""Below this, s x i is rounding error and not people: far less than one person in any population."""
_ROUNDING = 1e-14
DOSES = {"first": "dose1.", "second": "dose2.", "booster": "boosters"}
"""The kinds of dose, and how their inputs' names start. A single dose counts as a first."""


def doses_so_far(run: Run, inputs: Mapping[str, Array], kind: str) -> Array:
    """The running total of all makers."""
    daily = (series for name, series in inputs.items() if name.startswith(DOSES[kind]))
    return np.cumsum(sum(daily, run.constant(0.0)), axis=0)


def fatality(run: Run) -> Array:
    """f for those infected on each day: constant, or moving in a straight line to a later value."""
    first = run.values["fatality_ratio"]
    if not run.whole("fatality_changes"):
        return np.broadcast_to(first, (run.timeline.days, np.size(first)) if run.draws else run.timeline.days)
    elapsed = np.arange(run.timeline.days) - run.timeline.index(run.day("fatality_change_start")) + 1
    progress = run.column(np.clip(elapsed / run.whole("fatality_change_days"), 0.0, 1.0))
    return first + (run.values["later_fatality_ratio"] - first) * progress


def waning_rate(run: Run) -> Number:
    """The share of the immune who become susceptible again each day. The paper has none."""
    return 1 / run.values["immunity_days"] if run.whole("immunity_wanes") else 0.0


def projected_rate(base: Number, behaviour: Array, infectivity: Array) -> Array:
    """b, with the paper's chain of ratios multiplied out."""
    return base * behaviour * infectivity  # (40)


def reproduction_number(rate: Array, susceptible: Array, recovery_rate: float) -> Array:
    return rate * susceptible / recovery_rate  # (35)


class Vaccination:
    """Those whom each day's doses will protect: equations 31 to 33, before their lag and their weighting by s."""

    def __init__(self, run: Run, doses: Mapping[str, Array]) -> None:
        def dose(number: int, vaccine: str) -> Array:
            return doses[f"dose{number}.{vaccine}"]

        def theta(number: int, vaccine: str) -> Number:
            return run.values[f"effectiveness{number}.{vaccine}"]

        self._none, self._population = run.constant(0.0), run.values["population"]
        last = {vaccine.name: 1 if vaccine.flag else 2 for vaccine in run.model.items}
        completed = sum((dose(number, name) for name, number in last.items()), self._none)
        booster, interval = run.values["booster_effectiveness"], run.whole("booster_interval")
        gains = [(dose(number, name), booster - theta(number, name)) for name, number in last.items()]
        self.extra_effectiveness = lagged(ratio(weighted_sum(self._none, gains), completed), interval)  # (34)
        self._terms: dict[str, list[tuple[Array, Number]]] = {
            "first": [(dose(1, name), theta(1, name)) for name in last],  # (31)
            "second": [(dose(2, name), theta(2, name) - theta(1, name)) for name in last if last[name] == 2],  # (32)
            "booster": [(doses["boosters"] * self.extra_effectiveness, 1.0)],  # (33)
        }

    def protected(self, *kinds: str) -> Array:
        """By these kinds of dose, as a share of the population."""
        terms = [(doses, effect / self._population) for kind in kinds for doses, effect in self._terms[kind]]
        return weighted_sum(self._none, terms)


class Population:
    """Who meets whom, who dies and who is vaccinated. In the paper all are alike; `ages` splits them into bands."""

    varying: tuple[Array, ...] = ()
    """Any further series that `met` reads, which may differ between draws."""

    def __init__(self, run: Run, inputs: Mapping[str, Array], *, as_observed: bool = False) -> None:
        """The ex-post run is `as_observed`: no setting of a scenario applies to it."""
        self.vaccination = Vaccination(run, inputs)
        self.fatality = fatality(run)
        self.weighting_lag = run.whole("dose_to_immunity")
        """How many days old the s is that weights the doses."""
        self.usual_days = run.timeline.days
        """For how many days who meets whom stays as it was."""

    def protected_by(self, *kinds: str) -> Array:
        """The share of the susceptible whom each day's doses of these kinds will immunise."""
        return self.vaccination.protected(*kinds)

    @cached_property
    def protected(self) -> Array:
        return self.protected_by(*DOSES)

    def met(self, day: int, infected: Any) -> Any:
        """The share of one's contacts who are infectious."""
        return infected

    def infections_behind(self, deaths: Any, fatality: Any, susceptible: Any, infected: Any) -> Any:
        """ni, from the deaths that it will cause."""
        return deaths / fatality  # (36, 37)

    def leap(self, book: Ledger, deaths: Array | None, rate: Array | None) -> bool:
        """Fill the book in by a quicker way than the daily loop, if there is one."""
        return False

    def pressure(self, susceptible: Array, infected: Array) -> Array:
        """Everyone's new infections on each day if b were 1: s[t-1] i[t-1]."""
        return lagged_product(susceptible, infected, 1)

    def exposed(self, susceptible: Array, infected: Array) -> Array:
        """The s of equation 35: the susceptible share of those whom the infected meet."""
        return susceptible

    def total(self, series: Array) -> Array:
        """A stock or a flow, as a share of everyone."""
        return series

    def lowest(self, series: Array) -> Array:
        """A stock, in the band where it is lowest."""
        return series

    def exhausted(self, susceptible: Array, day: int) -> str:
        """A sentence on who has run out, on the first day when s is negative."""
        return ""

    def for_each(self, series: NDArray[Any]) -> NDArray[Any]:
        """A series about everyone, shaped to combine with the stocks."""
        return series


class Epidemic:
    """The stocks and flows on each day. It is the ex-post run if given deaths, and the ex-ante run if given b."""

    def __init__(
        self,
        run: Run,
        people: Population,
        *,
        deaths: Array | None = None,
        rate: Array | None = None,
        ex_post: "Epidemic | None" = None,
        imported: Array | None = None,
    ) -> None:
        """`deaths` starts with those that the first day's infections cause. `imported` infections add to b's."""
        self.people, self._waning, self._batch = people, waning_rate(run), bool(run.draws)
        self._to_recovery, self._to_death = run.whole("infectious_days"), run.whole("infection_to_death")
        self._to_immunity = run.whole("dose_to_immunity")
        driver = rate if deaths is None else deaths
        assert driver is not None
        self.days = len(driver)
        reads = driver, people.fatality, people.protected, *people.varying
        if ex_post is None:
            book = Ledger.opened(self.days, self._to_death, reads, self._waning, batch=self._batch)
        else:
            start, projection = self._days_as_in(ex_post, driver, run.timeline.projection), run.timeline.projection
            book = ex_post._book.resumed(start, projection, self.days, reads)
        if book.start < self.days and not (imported is None and people.leap(book, deaths, rate)):
            self._step(book, *([] if each is None else readable(each) for each in (deaths, rate, imported)))
        self._book: Ledger = book
        self.susceptible, self.infected, self.infections, deaths = book.series
        self.deaths, self.doomed = deaths[: self.days], deaths[self._to_death :]
        """`doomed` is those of each day's newly infected who will die."""

    def _step(self, book: Ledger, observed: Any, b: Any, imported: Any) -> None:
        """The paper's lags are 12 days to recovery, 21 to death and 14 to immunity."""
        s, i, ni, no = lists = [each.listed() for each in book.histories]
        recovery, death, immunity = self._to_recovery, self._to_death, self._to_immunity
        f, protected = readable(self.people.fatality), readable(self.people.protected)
        met, infections_behind, weighting = self.people.met, self.people.infections_behind, self.people.weighting_lag
        waning, wanes = self._waning, bool(np.any(self._waning))
        dead, projection = book.series[-1][: book.start].sum(axis=0) if wanes else 0.0, book.infections_known
        for t in range(book.start, self.days):
            if observed:
                ni[t] = infections_behind(observed[t], f[t], s[t - 1], i[t - 1])  # (37)
            elif t >= projection:
                ni[t] = b[t] * s[t - 1] * met(t, i[t - 1])  # (39)
                if imported:
                    ni[t] = ni[t] + imported[t]
            no[t + death] = f[t] * ni[t]  # (41)
            nr = ni[t - recovery] - no[t - recovery + death]  # (30)
            imu = protected[t - immunity] * s[t - weighting]  # (31 to 33)
            s[t] = s[t - 1] - ni[t] - imu  # (19, 22)
            i[t] = i[t - 1] + ni[t] - nr - no[t]  # (20, 23)
            if wanes:
                s[t] = s[t] + waning * (1 - s[t - 1] - i[t - 1] - dead)
                dead = dead + no[t]
        for history, days in zip(book.histories, lists, strict=True):
            history.keep(days)

    def _days_as_in(self, ex_post: "Epidemic", rate: Array, projection: int) -> int:
        """The ex-ante run repeats the ex-post run for as long as it has the same b, contacts and doses."""
        same_rate = projection + days_in_common(rate[projection:], ex_post.rate[projection:], _ROUNDING)
        same_doses = days_in_common(self.people.protected, ex_post.people.protected) + self._to_immunity
        return min(same_rate, same_doses, self.people.usual_days)

    @cached_property
    def pressure(self) -> Array:
        return self.people.pressure(self.susceptible, self.infected)

    @cached_property
    def rate(self) -> Array:
        """b, with the day before's stocks. Zero when nobody was infectious."""
        return ratio(self.people.total(self.infections), self.pressure, EXTINCT)  # (38)

    @cached_property
    def recoveries(self) -> Array:
        """nr, which the loop does not keep."""
        return lagged(self.infections - self.doomed, self._to_recovery)  # (30)

    def immunised(self, *kinds: str) -> Array:
        """imu1, imu2 or imu3, which the loop takes together."""
        protected = lagged(self.people.protected_by(*kinds)[: self.days], self._to_immunity)
        return protected * lagged(self.susceptible, self.people.weighting_lag, 1.0)  # (31, 32, 33)

    def _immune(self, flow: Array) -> Array:
        """The running total of a flow, less what has waned."""
        if not np.any(self._waning):
            return np.cumsum(flow, axis=0)
        kept, stock, stocks = 1 - self._waning, 0.0, []
        for arriving in rows(flow):
            stock = stock * kept + arriving
            stocks.append(stock)
        return stack(stocks, self._batch)

    def stocks_and_flows(self, run: Run) -> Outputs:
        """The columns of Figure 19, for everyone. Each is worked out when `run` is first asked for it."""
        total = self.people.total

        def added(*names: str) -> Array:
            return sum((run[name] for name in names[1:]), run[names[0]])

        immune = ("recovered", *(f"immunised_{kind}" for kind in DOSES))
        imu = tuple(f"new_immunised_{kind}" for kind in DOSES)
        return {
            "susceptible": lambda: total(self.susceptible),
            "infected": lambda: total(self.infected),
            "new_infected": lambda: total(self.infections),
            "new_recovered": lambda: total(self.recoveries),
            "new_dead": lambda: total(self.deaths),
            "new_immunised_first": lambda: total(self.immunised("first")),
            "new_immunised_second": lambda: total(self.immunised("second")),
            "new_immunised_booster": lambda: total(self.immunised("booster")),
            "waned": lambda: lagged(added(*immune), 1) * self._waning,
            "susceptible_change": lambda: run["waned"] - added("new_infected", *imu),  # (19)
            "infected_change": lambda: run["new_infected"] - added("new_recovered", "new_dead"),  # (20)
            "removed_change": lambda: added("new_recovered", *imu, "new_dead") - run["waned"],  # (21)
            "removed": lambda: added(*immune, "dead"),  # (24)
            "recovered": lambda: self._immune(run["new_recovered"]),  # (25)
            "immunised_first": lambda: self._immune(run["new_immunised_first"]),  # (26)
            "immunised_second": lambda: self._immune(run["new_immunised_second"]),  # (27)
            "immunised_booster": lambda: self._immune(run["new_immunised_booster"]),  # (28)
            "dead": lambda: np.cumsum(run["new_dead"], axis=0),  # (29)
            "consistency": lambda: added("susceptible", "infected", "removed"),
        }
