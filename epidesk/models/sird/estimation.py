"""Least squares on cumulative cases and deaths (equation 6), with intervals."""

import math
from dataclasses import dataclass
from datetime import date
from itertools import compress, product

import numpy as np

from epidesk.core.errors import ImpossibleSetting
from epidesk.core.formats import format_date
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.weeks import WEEK
from epidesk.engine.arrays import Number, lagged
from epidesk.engine.fit_error import FitError
from epidesk.engine.fitting.intervals import error_for_bands, student
from epidesk.engine.fitting.search import searches
from epidesk.engine.run import Run
from epidesk.models.parts import reported
from epidesk.models.sird import equations

NAMES = tuple(each.name for each in equations.RATES)
_LOWEST, _HIGHEST = np.array([0.001, 0.001, 1e-6]), np.array([each.maximum for each in equations.RATES])
_WIDEST = 3.0
"""A value is determined if the top of its 95% interval is no more than this many times the bottom."""
_STARTS = 3


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float = math.nan
    high: float = math.nan
    fixed: bool = False

    @property
    def determined(self) -> bool:
        return self.fixed or self.high <= _WIDEST * self.low


@dataclass(frozen=True, eq=False)
class Fitted:
    estimates: dict[str, Estimate]
    """The three rates, and `r0`."""
    past: dict[str, Array]
    """Shares of the population up to the last fitted day. Before the model starts, they follow the data."""
    squared_error: float
    """Equation 6, in people squared."""
    miss: float
    """The mean error in cumulative cases, as a share of the cases reported in the fitted period."""
    error: FitError | None
    """Of the rates that were not fixed."""


def period(run: Run) -> tuple[date, date]:
    return reported.fitted_period(run, WEEK, "cases", "deaths")


def origin(run: Run) -> date:
    """The day of the model's initial state."""
    first = period(run)[0]
    return min(reported.day_reaching(run.data["cases"], 1), first) if run.whole("start_from") else first


def _observed_states(run: Run) -> dict[str, Array]:
    """What the reports say of each day: recent cases that have not died are taken as infectious."""
    timeline, recent = run.timeline, run.whole("recent_days")
    cases, deaths = (
        reported.running_total(run.data[name], timeline.start, timeline.projection, recent) / run.scalar("population")
        for name in ("cases", "deaths")
    )
    alive = cases - deaths
    infected = np.clip(alive - lagged(alive, recent), 0.0, np.maximum(alive, 0.0))
    states = equations.state(cases[recent:], infected[recent:], deaths[recent:])
    return {name: np.asarray(series) for name, series in states.items()}


class _Problem:
    def __init__(self, run: Run) -> None:
        self._run, self.population, self.observed = run, run.scalar("population"), _observed_states(run)
        self.origin, self.first = run.timeline.index(origin(run)), run.timeline.index(period(run)[0])
        self.initial: dict[str, Number] = {name: float(path[self.origin]) for name, path in self.observed.items()}
        if run.whole("start_from"):
            self.initial = equations.state(1 / self.population, 1 / self.population)
        self.data = self.compared(self.observed, self.first)
        self.free = np.array([not run.whole(f"fix_{name}") for name in NAMES])
        self._given = np.array([run.scalar(name) for name in NAMES])
        self.freedom = int(self.data.shape[1] - 1 - self.free.sum())
        self._check()

    def _check(self) -> None:
        cases, deaths = self.data
        if cases[-1] > self.population or (deaths > cases).any():
            raise ImpossibleSetting(
                tr("There are more deaths than cases, or more cases than people. Check the data and the population.")
            )
        if cases[-1] <= cases[0]:
            raise ImpossibleSetting(tr("There are no new cases in the fitted period. Choose other dates."))
        if not self.initial["infected"]:
            raise ImpossibleSetting(
                tr("Nobody is infectious on {day}, so the model cannot start there. Start the fit later.").format(
                    day=format_date(origin(self._run))
                )
            )

    def compared(self, shares: dict[str, Array], first: int) -> Array:
        """Cumulative cases and deaths on the fitted days, in people."""
        return np.array((shares["ever_infected"][first:], shares["dead"][first:]), dtype=float) * self.population

    def rates(self, free: Array) -> Array:
        rates = self._given.copy()
        rates[self.free] = free
        return rates

    def path(self, rates: Array) -> dict[str, Array]:
        """One run for three rates, or a batch for three rows of them."""
        contact = np.ones((self._run.timeline.projection - 1 - self.origin, *rates.shape[1:])) * rates[0]
        return equations.solve(self.initial, contact, rates[1], rates[2])

    def modelled(self, rates: Array) -> Array:
        return self.compared(self.path(rates), self.first - self.origin)

    def residuals(self, free: Array) -> Array:
        return np.ravel(self.modelled(self.rates(free)) - self.data)

    def _starts(self) -> Array:
        """The best points of a fixed grid, so that the same data always give the same fit."""
        cases, deaths = self.data[:, -1] - self.data[:, 0]
        mortality = np.clip(deaths / cases, 1e-4, 0.5)
        grid = np.array(
            [
                (recovery / (1 - mortality) * reproduction, recovery, mortality)
                for recovery, reproduction in product(np.geomspace(0.01, 1, 9), np.geomspace(0.3, 30, 61))
            ]
        )
        inside = np.clip(grid, _LOWEST * 1.01, _HIGHEST * 0.99)
        points = np.unique(np.where(self.free, inside, self._given), axis=0)
        errors = ((self.modelled(points.T) - self.data[..., None]) ** 2).sum(axis=(0, 1))
        return np.asarray(points[np.argsort(errors, kind="stable")[:_STARTS]][:, self.free])

    def solve(self) -> tuple[Array, Array]:
        """The rates, and the derivatives of the fitted series by the free ones."""
        if not self.free.any():
            return self._given, np.empty((self.data.size, 0))
        bounds, options = (_LOWEST[self.free], _HIGHEST[self.free]), {"x_scale": "jac", "ftol": 1e-12, "max_nfev": 150}
        best = searches(self.residuals, self._starts(), bounds, self._run.progress, jac="3-point", **options)[0]
        return self.rates(best.x), best.jac


def _log_covariance(problem: _Problem, rates: Array, slopes: Array) -> Array:
    """Of the free rates' logarithms.

    Errors in a running total accumulate, so the textbook formula would be far too confident. Here each
    day's count has an independent error, of a variance in proportion to its size.
    """
    modelled, count = problem.modelled(rates), slopes.shape[1]
    exact_start = problem.origin == problem.first
    expected, counted = (np.diff(totals, prepend=totals[:, :1] * exact_start) for totals in (modelled, problem.data))
    expected = np.maximum(expected, 0.0) + 1e-9
    dispersion = ((counted - expected) ** 2).sum(axis=1) / expected.sum(axis=1)
    days = modelled.shape[1] - exact_start
    variances = expected * np.maximum(dispersion * days / (days - count), 1.0)[:, None]
    response = np.linalg.pinv(slopes * rates[problem.free], rcond=1e-13).reshape(count, *modelled.shape)
    to_each_day = np.cumsum(response[..., ::-1], axis=-1)[..., ::-1]
    return np.asarray(np.einsum("isd,sd,jsd->ij", to_each_day, variances, to_each_day))


def drawn_contact(run: Run, recovery: Number, mortality: Number) -> Number:
    """The contact rate that each draw projects with.

    The data fix the growth rate, a small difference of two uncertain rates. Its error is therefore taken to first
    order, as the covariance itself was: the exponentials' curvature would otherwise swamp it.
    """
    contact, fitted_recovery, fitted_mortality = (run.fit.estimates[name].value for name in NAMES)
    of_contact, of_recovery, of_mortality = (np.log(run.errors.get(name, 1.0)) for name in NAMES)
    leaving = fitted_recovery / (1 - fitted_mortality)
    of_leaving = of_recovery + of_mortality * fitted_mortality / (1 - fitted_mortality)
    growth = contact * (1 + of_contact) - leaving * (1 + of_leaving)
    return np.asarray(np.clip(growth + recovery / (1 - mortality), _LOWEST[0], _HIGHEST[0]))


def _estimates(problem: _Problem, rates: Array, slopes: Array) -> tuple[dict[str, Estimate], FitError | None]:
    free = problem.free
    values = dict(zip((*NAMES, "r0"), (*rates.tolist(), float(equations.r0(*rates))), strict=True))
    if not free.any():
        return {name: Estimate(value, fixed=True) for name, value in values.items()}, None
    covariance = _log_covariance(problem, rates, slopes)
    quantile = student(problem.freedom, 0.975)
    at_limit = free & ((rates < _LOWEST * 1.01) | (rates > _HIGHEST * 0.99))
    # A rate that ran to a limit drags the others with it, except that having no deaths says nothing against them.
    blind = at_limit | (free & (at_limit[:2].any() or rates[2] > _HIGHEST[2] * 0.99))
    unseen = not slopes.any(axis=0).all()

    def estimate(value: float, gradient: Array, unknown: bool) -> Estimate:
        if not gradient[free].any():
            return Estimate(value, fixed=True)
        margin = quantile * math.sqrt(max(gradient[free] @ covariance @ gradient[free], 0.0))
        if unknown or unseen or margin > math.log(1000):
            return Estimate(value)
        return Estimate(value, value / math.exp(margin), value * math.exp(margin))

    gradients = (*np.eye(3), np.array([1, -1, -rates[2] / (1 - rates[2])]))
    estimates = {
        name: estimate(value, gradient, bool(unknown))
        for (name, value), gradient, unknown in zip(values.items(), gradients, (*blind, blind[:2].any()), strict=True)
    }
    return estimates, error_for_bands(compress(NAMES, free), covariance, problem.freedom)


def estimate(run: Run) -> Fitted:
    problem = _Problem(run)
    rates, slopes = problem.solve()
    path, errors = problem.path(rates), problem.modelled(rates) - problem.data
    estimates, error = _estimates(problem, rates, slopes)
    return Fitted(
        estimates,
        {name: np.append(problem.observed[name][: problem.origin], path[name]) for name in path},
        float((errors**2).sum() / 2),
        float(np.abs(errors[0]).mean() / np.ptp(problem.data[0])),
        error,
    )
