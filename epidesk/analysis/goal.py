"""Goal seek: the value of one knob at which a headline figure meets a target.

The response need not be smooth or monotonic, so the whole range is scanned before the scan closes in.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from epidesk.analysis.batches import headline_values, why_impossible
from epidesk.analysis.cautions import Cautions, warnings_at
from epidesk.analysis.ranges import (
    as_new_scenario,
    can_vary,
    check_dynamic,
    checked_range,
    chosen_headline,
    describe_added,
    evenly_spaced,
    first_range,
    full_range,
    rounded,
    variable_knobs,
    with_every_intervention,
    with_interventions,
    with_settings,
)
from epidesk.core.errors import EpiDeskError, ImpossibleSetting
from epidesk.core.figure import PALETTE, Axis, Curve, Figure, Rule
from epidesk.core.formats import format_value
from epidesk.core.i18n import N_, tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.engine.declaration import Headline
from epidesk.engine.parameter import EARLIEST, LATEST, Parameter
from epidesk.study.analysis_settings import Range
from epidesk.study.edit import set_for_scenario
from epidesk.study.knobs import find_knob, locate
from epidesk.study.running import run_scenario, varies_in_batch
from epidesk.study.study import Scenario, Study

LOWEST, HIGHEST = "lowest", "highest"
_STARTS = 30
_SCANS = {True: (201, 41), False: (61, 9)}
"""How many values the first scan and the later ones try, by whether they can share a batch."""
_SCANS_WITH_FIT = (9, 5)


@dataclass(frozen=True)
class _Goal:
    headline: Headline
    target: float
    at_least: bool
    end: str

    def miss(self, results: Array) -> Array:
        """How far each result is from meeting it: zero or less if it does, infinite if there is none."""
        missed = (self.target - results if self.at_least else results - self.target) - 1e-12 * abs(self.target)
        return np.where(np.isnan(missed), np.inf, missed)

    def wants_highest(self, miss: Array) -> bool:
        """Unless told, the answer is where the goal stops being met, or else where it starts to be."""
        possible = miss[np.isfinite(miss)]
        return self.end == HIGHEST if self.end else bool(len(possible) and possible[0] <= 0 < possible[-1])

    def best(self, miss: Array) -> int:
        met = np.flatnonzero(miss <= 0)
        return int(met[-1 if self.wants_highest(miss) else 0] if len(met) else miss.argmin())

    def text(self) -> str:
        words = tr("Goal: “{result}” at least {target}.") if self.at_least else tr("Goal: “{result}” at most {target}.")
        return words.format(result=self.headline.title, target=format_value(self.target, self.headline.unit))


@dataclass(frozen=True, eq=False)
class Answer:
    """If the goal is not `reached`, `value` is the one that comes closest."""

    scenario: Scenario
    knob: Parameter
    headline: Headline
    target: float
    reached: bool
    value: float
    result: float
    text: str
    tried: Array
    results: Array
    cautions: Cautions
    """What a plain run of the answer warns of."""

    def with_scenario(self, study: Study) -> Study:
        return as_new_scenario(study, self.scenario, {self.knob.name: self.value})

    def figure(self) -> Figure:
        knob, headline = self.knob, self.headline
        label = tr("Answer: {value}") if self.reached else tr("Closest: {value}")
        return Figure(
            "goal",
            tr("{result}, by “{x}”").format(result=headline.title, x=knob.title),
            Axis(knob.title, knob.unit),
            Axis(headline.title, headline.unit),
            curves=(Curve(self.scenario.name, self.tried, self.results, PALETTE[0], bold=True),),
            rules=(
                Rule(tr("Target"), self.target),
                Rule(label.format(value=knob.format(self.value)), self.value, vertical=True),
            ),
            note=self.cautions.added_to(self.text),
        )


def target_parameter(headline: Headline) -> Parameter:
    """A headline figure as something to type a target for."""
    low, high = (EARLIEST, LATEST) if headline.unit is Unit.DATE else (-1e18, 1e18)
    return Parameter("goal_target", N_("Target"), "", headline.unit, max(low, 0.0), low, high)


def with_target(study: Study, progress: Progress = no_progress) -> Study:
    """If the study has no target, a first one: a round number about 10% below the baseline's result."""
    if study.analysis.goal_target is not None:
        return study
    headline = chosen_headline(study)
    present = run_scenario(study, study.scenarios[study.baseline], progress).headline(headline.name)
    if math.isnan(present):
        present = target_parameter(headline).default
    return with_settings(study, goal_target=present if headline.unit is Unit.DATE else float(f"{0.9 * present:.2g}"))


def goal_range(study: Study) -> Range:
    """The chosen knob and range. By default, the study's first pinned knob."""
    chosen = study.analysis.goal
    if chosen and can_vary(study, chosen.knob):
        return chosen
    widest = with_every_intervention(study)
    known = variable_knobs(widest, widest.scenario)
    return first_range(study, (name for name in (*study.pinned, *known) if name in known))


def _with_best_start(study: Study, knob: Parameter, span: Range, goal: _Goal, progress: Progress) -> Study:
    """Nobody has said when a newly added intervention starts, so try dates over the whole projection."""
    name = knob.name.rpartition(".")[0] + ".start"
    starts = evenly_spaced(find_knob(study, study.scenario, name), full_range(study, name), _STARTS)
    across, down = np.meshgrid(evenly_spaced(knob, span, 41), starts)
    changes = {knob.name: across.ravel(), name: down.ravel()}
    results = headline_values(study, study.scenario, goal.headline.name, changes, progress)
    miss = goal.miss(results).reshape(across.shape)
    column = goal.best(miss.min(axis=0))
    return set_for_scenario(study, name, float(starts[miss[:, column].argmin()]))


def _search(study: Study, knob: Parameter, span: Range, goal: _Goal, progress: Progress) -> tuple[Array, Array]:
    """Every value tried, in order, and its result."""
    first, later = (
        _SCANS_WITH_FIT if study.model.needs_new_fit(knob.name) else _SCANS[varies_in_batch(study, knob.name)]
    )
    tried, results = np.empty(0), np.empty(0)
    wanted = np.union1d(rounded(knob, span, np.linspace(span.low, span.high, first)), [span.low, span.high])
    while len(new := np.setdiff1d(wanted, tried)):
        found = headline_values(study, study.scenario, goal.headline.name, {knob.name: new}, progress)
        tried, order = np.unique(np.append(tried, new), return_index=True)
        results = np.append(results, found)[order]
        best = goal.best(goal.miss(results))
        wanted = rounded(knob, span, np.linspace(tried[max(best - 1, 0)], tried[min(best + 1, len(tried) - 1)], later))
    return tried, results


def _explain(goal: _Goal, knob: Parameter, tried: Array, results: Array) -> str:
    miss = goal.miss(results)
    best, highest = goal.best(miss), goal.wants_highest(miss)
    met = miss[np.isfinite(miss)] <= 0
    if not met.any():
        text = tr("It cannot be reached with “{name}” from {low} to {high}. The closest is {result}, at {value}.")
    elif met.all():
        text = tr("Every possible value of “{name}” from {low} to {high} meets it. {value} gives {result}.")
    elif highest:
        text = tr("The highest value of “{name}” that meets it is {value}, which gives {result}.")
    else:
        text = tr("The lowest value of “{name}” that meets it is {value}, which gives {result}.")
    beyond = miss[: best + 1] if highest else miss[best:]
    if met.any() and (beyond[np.isfinite(beyond)] > 0).any():
        text += " " + tr("Going further does not always help: some values past this one miss the goal.")
    return f"{goal.text()} " + text.format(
        name=knob.title,
        low=knob.format(tried[0]),
        high=knob.format(tried[-1]),
        value=knob.format(tried[best]),
        result=format_value(results[best], goal.headline.unit),
    )


def seek_goal(study: Study, progress: Progress = no_progress) -> Answer:
    """For the active scenario, with the goal in the study's analysis settings."""
    check_dynamic(study)
    settings, wanted = study.analysis, goal_range(study)
    if settings.goal_target is None:
        raise EpiDeskError(tr("Give a target for the goal."))
    target_parameter(chosen_headline(study)).check(settings.goal_target)
    end = settings.goal_end if settings.goal_end in (LOWEST, HIGHEST) else ""
    goal = _Goal(chosen_headline(study), settings.goal_target, settings.goal_at_least, end)
    varied = with_interventions(study, [wanted.knob])
    knob, span = checked_range(varied, varied.scenario, wanted)
    if locate(varied.scenario, knob.name) and varied != study and not knob.name.endswith(".start"):
        varied = _with_best_start(varied, knob, span, goal, progress)
    tried, results = _search(varied, knob, span, goal, progress)
    miss = goal.miss(results)
    best = goal.best(miss)
    if math.isinf(miss[best]):
        reason = why_impossible(varied, varied.scenario, {knob.name: span.low})
        raise ImpossibleSetting(f"{tr('No value in this range gives a result.')} {reason}".strip())
    text = f"{_explain(goal, knob, tried, results)} {describe_added(study, varied, [knob.name])}".strip()
    value, result = float(tried[best]), float(results[best])
    found = bool(miss[best] <= 0), value, result, text, tried, results
    warnings = warnings_at(study, varied.scenario, {knob.name: value})
    cautions = Cautions.of(study, goal.headline, warnings)
    cautions = replace(cautions, own=tuple(each for each in cautions.own if each in warnings))
    return Answer(varied.scenario, knob, goal.headline, goal.target, *found, cautions)
