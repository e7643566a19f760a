"""The calibration: alpha week by week, so that the model's cases follow the observed ones."""

from dataclasses import dataclass

import numpy as np

from epidesk.core.errors import ImpossibleSetting
from epidesk.core.formats import format_value
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.core.weeks import WEEK
from epidesk.engine.arrays import filled, lagged
from epidesk.engine.flows.integrator import FASTEST_RATE, Require, refuse
from epidesk.engine.run import Run
from epidesk.models.lockdown.equations import Equations
from epidesk.models.parts.reported import running_total

MOST_IMMUNISED = 0.95
"""Vaccination counts can exceed a region's residents, and at ν = 1 no alpha could give a case."""
MOST_INFECTED = 0.9
_RECENT_DAYS = 14
_PACE_DAYS = 28
_ERROR_WEEKS = 26
_WINDOW_WEEKS, _KEPT_WEEKS = 9, 5
"""Cases lag alpha by about eight days, so each week is fitted with at least four more in view."""
_ALPHA_RANGE = (1e-3, FASTEST_RATE)
_TOTAL_ERROR, _WEEKLY_ERROR, _ALPHA_CHANGE = 0.003, 0.1, 0.04
"""Misfits that cost the same: in a day's cumulative cases, in a week's new cases, and alpha's change."""
_OPENING_SLACK = 0.05
"""How far the starting total may be from the reported one, which depends on the day of the week."""
_FIRST_WEEK_WEIGHT = 0.25
"""The first week depends on the starting state, and hardly on alpha."""
_LARGE_ERROR, _HEAVIEST = 0.018, 5.0
"""Errors beyond this one weigh up to this much more, which holds down the largest."""
_FEW_A_WEEK, _FEW_IN_ALL = 20.0, 500.0
"""Added to counts before they are compared, so that chance in a handful of cases does not steer alpha."""


@dataclass(frozen=True, eq=False)
class History:
    """The fitted days. States are those at the end of each day."""

    equations: Equations
    alpha: Array
    isolation: Array
    immunised: Array
    states: dict[str, Array]
    cases_before: float
    """The share of the population diagnosed before the first day."""
    error: Array
    """The model's cumulative cases over the observed ones, less one."""
    recent_isolation: float
    in_waiting: Array
    """The people who become immunised on each of the first projected days, already vaccinated by then."""
    pace: float
    """The people vaccinated a day, of late."""

    def continued(self, contact: Array, require: Require = refuse) -> dict[str, Array]:
        """The states on the days that follow, as in `Equations.solve`."""
        return self.equations.solve({name: float(path[-1]) for name, path in self.states.items()}, contact, require)

    @property
    def alpha_error(self) -> float:
        """Of the last week's log alpha. Cases show it a fortnight late, so it is its usual change in that time."""
        weekly = np.log(self.alpha[::WEEK])[-_ERROR_WEEKS:]
        return float(np.sqrt(np.mean((weekly[2:] - weekly[:-2]) ** 2)))

    @property
    def mean_error(self) -> float:
        return float(np.abs(self.error).mean())

    @property
    def max_error(self) -> float:
        """After the first week, as the paper measures it."""
        return float(np.abs(self.error[WEEK:]).max())


def _completed_courses(run: Run) -> list[str]:
    if "fully_vaccinated" in run.data:
        return ["fully_vaccinated"]
    last_doses = (f"dose{1 if vaccine.flag else 2}.{vaccine.name}" for vaccine in run.model.items)
    return [name for name in last_doses if name in run.data]


def _isolation(run: Run, days: int) -> Array:
    """The observed index. Gaps are interpolated, and beyond its ends the nearest fortnight's mean holds."""
    index = run.observed("isolation")[:days]
    known = np.flatnonzero(~np.isnan(index))
    if not len(known):
        return np.full(days, run.scalar("usual_isolation"))
    index[: known[0]] = index[known[:_RECENT_DAYS]].mean()
    index[known[-1] + 1 :] = index[known[-_RECENT_DAYS:]].mean()
    return filled(index)


def _check_room(run: Run, cases: float) -> None:
    share = cases / run.scalar("population")
    if share / run.scalar("symptomatic_share") > MOST_INFECTED:
        raise ImpossibleSetting(
            tr(
                "Cases reach {share} of the population, which leaves almost nobody to infect if only {diagnosed} of "
                "infections are diagnosed. Raise “{name}”, end the fit earlier, or check the population."
            ).format(
                share=format_value(share, Unit.SHARE),
                diagnosed=format_value(run.scalar("symptomatic_share"), Unit.SHARE),
                name=run.model.parameters["symptomatic_share"].title,
            )
        )


class _Calibration:
    """Least squares over a window of weeks that slides along, so the work grows in step with the data."""

    def __init__(self, run: Run, equations: Equations, totals: Array, mixing: Array) -> None:
        """`totals` starts on the day before the first. `mixing` is (1 − q) (1 − ν)."""
        self._run, self._equations, self._mixing = run, equations, mixing
        self._person = 1 / run.scalar("population")
        self._totals = totals * self._person
        self._stiffness = run.scalar("smoothing") / _ALPHA_CHANGE
        self.cases_before = 0.0
        self._kept: list[float] = []
        self._pieces: list[dict[str, Array]] = []

    def _path(self, guess: Array) -> dict[str, Array]:
        """`guess` holds the next weeks' log alpha. In the first window, the two numbers of `_opening` come first."""
        if self._pieces:
            state = {name: float(path[-1]) for name, path in self._pieces[-1].items()}
        else:
            state, guess = self._opening(guess), guess[2:]
        mixing = self._mixing[WEEK * len(self._kept) :][: WEEK * len(guess)]
        return self._equations.solve(state, np.repeat(np.exp(guess), WEEK)[: len(mixing)] * mixing)

    def _misfit(self, guess: Array) -> Array:
        first, cases = WEEK * len(self._kept), self._path(guess)["cases"]
        self._run.progress(first / len(self._mixing))
        modelled = np.append(self._pieces[-1]["cases"][-1] if self._pieces else self._opening(guess)["cases"], cases)
        observed = self._totals[first : first + len(modelled)]
        edges = slice(len(cases) % WEEK, None, WEEK)
        few = _FEW_A_WEEK * self._person
        weekly = np.log((np.diff(modelled[edges]) + few) / (np.diff(observed[edges]) + few))
        total = (modelled - observed)[1:] / (observed[1:] + _FEW_IN_ALL * self._person)
        change = np.diff(np.append(self._kept[-1], guess) if self._kept else guess[2:])
        total[: 0 if first else WEEK] *= _FIRST_WEEK_WEIGHT
        total *= np.minimum(1 + (total / _LARGE_ERROR) ** 4, _HEAVIEST)
        return np.concatenate((total / _TOTAL_ERROR, weekly / _WEEKLY_ERROR, change * self._stiffness))

    def _opening(self, guess: Array) -> dict[str, float]:
        """The state before the first day, from the log of its daily cases and a correction to its total."""
        return self._equations.steady_state(self._totals[0] * (1 + guess[1]), np.exp(guess[0]))

    def _opening_level(self) -> tuple[float, float]:
        """The log of the first fortnight's daily cases, and the most that leaves anyone susceptible."""
        level = (self._totals[_RECENT_DAYS] - self._totals[0] + self._person / 5) / _RECENT_DAYS
        free = self._equations.steady_state(self._totals[0] * (1 + _OPENING_SLACK), 0.0)["susceptible"]
        most = 0.99 * free / (1 - self._equations.steady_state(0.0, 1.0)["susceptible"])
        return float(np.log(min(level, most / 2))), float(np.log(most))

    def solve(self) -> tuple[Array, dict[str, Array]]:
        """Each day's alpha, and the states that it gives."""
        from scipy.optimize import least_squares

        weeks, (lowest, highest) = -(-len(self._mixing) // WEEK), np.log(_ALPHA_RANGE) - 1e-9
        level, most = self._opening_level()
        steady = -np.log(self._equations.infectious_days * max(self._mixing[0], 0.01))
        ahead = np.array([np.clip(steady, lowest, highest)])
        while left := weeks - len(self._kept):
            size, extra = min(left, _WINDOW_WEEKS), 0 if self._kept else 2
            guess = np.append([level, 0.0][:extra], np.pad(ahead, (0, size), "edge")[:size])
            bounds = (
                [level - 10, -_OPENING_SLACK][:extra] + [lowest] * size,
                [most, _OPENING_SLACK][:extra] + [highest] * size,
            )
            found = least_squares(self._misfit, guess, bounds=bounds, ftol=1e-4, xtol=1e-4, max_nfev=40).x
            kept = extra + (size if size == left else _KEPT_WEEKS)
            if extra:
                self.cases_before = self._opening(found)["cases"]
            self._pieces.append(self._path(found[:kept]))
            self._kept += found[extra:kept].tolist()
            ahead = found[kept:]
        states = {name: np.concatenate([piece[name] for piece in self._pieces]) for name in self._pieces[0]}
        return np.repeat(np.exp(self._kept), WEEK)[: len(self._mixing)], states


def calibrate(run: Run) -> History:
    start, days, population = run.timeline.start, run.timeline.projection, run.scalar("population")
    totals = running_total(run.data["cases"], start, days, earlier=1)
    if totals[-1] <= totals[0]:
        raise ImpossibleSetting(tr("There are no new cases in the fitted period. Choose other dates."))
    _check_room(run, totals[-1])
    delay = run.whole("immunity_delay")
    earlier = delay + _PACE_DAYS
    vaccinated = np.zeros(earlier + days)
    for name in _completed_courses(run):
        vaccinated += running_total(run.data[name], start, days, earlier)
    immunised = np.minimum(lagged(vaccinated, delay)[earlier:] / population, MOST_IMMUNISED)
    isolation = _isolation(run, days)
    equations = Equations({name: run.scalar(name) for name in run.model.fit_parameters})
    calibration = _Calibration(run, equations, totals, (1 - isolation) * (1 - immunised))
    alpha, states = calibration.solve()
    return History(
        equations,
        alpha,
        isolation,
        immunised,
        states,
        calibration.cases_before,
        np.where(totals[1:] > 0, states["cases"] * population / totals[1:] - 1, 0.0),
        float(isolation[-_RECENT_DAYS:].mean()),
        np.diff(vaccinated[-delay - 1 :]),
        float(vaccinated[-1] - vaccinated[-_PACE_DAYS - 1]) / _PACE_DAYS,
    )
