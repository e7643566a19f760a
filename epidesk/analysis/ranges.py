"""The knobs that an analysis can vary, and over what ranges.

They include those of an intervention that the scenario does not have yet, so that one can ask about
a lockdown before adding it.
"""

import math
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.engine.declaration import Headline
from epidesk.engine.parameter import Parameter
from epidesk.study.analysis_settings import Range
from epidesk.study.edit import add_intervention, add_scenario
from epidesk.study.knobs import find_knob, knob_value, knobs, locate, slider_ends, with_knob
from epidesk.study.study import Scenario, Study

_FIRST_OF_KIND = re.compile(r"([\w-]+)#1\.\w+")
_ABOUT = 0.1
_ABOUT_DAYS = 7


def check_dynamic(study: Study) -> None:
    if not study.model.dynamic:
        raise EpiDeskError(
            tr("The model {model} does not follow an epidemic over time, so this analysis does not apply.").format(
                model=tr(study.model.title)
            )
        )


def with_settings(study: Study, **fields: Any) -> Study:
    return replace(study, analysis=replace(study.analysis, **fields))


def chosen_headline(study: Study) -> Headline:
    return study.model.headlines.get(study.analysis.headline) or study.model.main_headline


def find_headline(study: Study, name: str) -> Headline:
    headlines = study.model.headlines
    if name not in headlines:
        names = ", ".join(get_close_matches(name, headlines, cutoff=0.75) or headlines)
        raise EpiDeskError(
            tr("There is no headline figure called “{name}”. Try: {names}.").format(name=name, names=names)
        )
    return headlines[name]


def with_interventions(study: Study, names: Iterable[str]) -> Study:
    """The study, with a new intervention in its active scenario for each knob that needs one."""
    for name in names:
        match = _FIRST_OF_KIND.fullmatch(name)
        if match and match[1] in study.model.interventions and not locate(study.scenario, f"{match[1]}#1.days"):
            study = add_intervention(study, match[1])
    return study


def with_every_intervention(study: Study) -> Study:
    with suppress(EpiDeskError):  # impossible dates leave no place to put one
        return with_interventions(study, (f"{kind}#1.days" for kind in study.model.interventions))
    return study


def _matters(study: Study, scenario: Scenario, knob: Parameter) -> bool:
    if knob.unit in (Unit.SWITCH, Unit.CHOICE):
        return False
    return not knob.needs or bool(knob_value(study, scenario, knob.needs))


def variable_knobs(study: Study, scenario: Scenario) -> dict[str, Parameter]:
    """Those that are numbers and have an effect: the scenario's own first."""
    found = (each for each in knobs(study, scenario).values() if _matters(study, scenario, each))
    return {each.name: each for each in sorted(found, key=lambda each: each.shared)}


def checked_range(study: Study, scenario: Scenario, given: Range) -> tuple[Parameter, Range]:
    knob = find_knob(study, scenario, given.knob)
    if knob.unit in (Unit.SWITCH, Unit.CHOICE):
        raise EpiDeskError(tr("{name} is a choice, so it cannot be given a range.").format(name=knob.title))
    low, high = knob.check(given.low), knob.check(given.high)
    if low > high:
        raise EpiDeskError(
            tr("{name}: the low end of the range, {low}, is above its high end, {high}.").format(
                name=knob.title, low=knob.format(low), high=knob.format(high)
            )
        )
    return knob, Range(knob.name, low, high)


def _allowed(knob: Parameter, low: float, high: float) -> Range:
    ends = (float(round(end)) if knob.discrete else float(f"{end:.6g}") for end in sorted((low, high)))
    return Range(knob.name, *(min(max(end, knob.minimum), knob.maximum) for end in ends))


def _is_a_day(knob: Parameter) -> bool:
    return knob.unit is Unit.DATE or knob.name.endswith(".start")


def range_about(knob: Parameter, value: float) -> Range:
    """A first guess at how uncertain a value is: the model's own, or else 10% or a week either way."""
    if knob.plausible and knob.plausible[0] <= value <= knob.plausible[1]:
        return _allowed(knob, *knob.plausible)
    if value and knob.spread:
        return _allowed(knob, value * knob.spread[0], value * knob.spread[1])
    if _is_a_day(knob) or (not value and knob.unit is Unit.DAYS):
        return _allowed(knob, value - _ABOUT_DAYS, value + _ABOUT_DAYS)
    reach = max(abs(value) * _ABOUT, knob.discrete) if value else (knob.slider or (0, 1))[1] * _ABOUT
    return _allowed(knob, value - reach, value + reach)


def full_range(study: Study, name: str) -> Range:
    """The range worth searching or mapping: the slider's, widened to take in the present value."""
    study = with_interventions(study, [name])
    knob = find_knob(study, study.scenario, name)
    value = knob_value(study, study.scenario, knob.name)
    low, high = slider_ends(study, knob) or (value - 60, value + 60)
    return _allowed(knob, min(low, value), max(high, value))


def first_range(study: Study, names: Iterable[str]) -> Range:
    """The full range of the first of these knobs, for an analysis that has been given none."""
    for name in names:
        return full_range(study, name)
    raise EpiDeskError(tr("This analysis needs a parameter to vary. Add one under Model."))


def owner(study: Study, knob: str) -> Scenario | None:
    """The scenario that an uncertainty range is stated for: a plain one, or the first with the intervention."""
    if knob in study.model.parameters:
        return Scenario("")
    return next((each for each in (study.scenarios[study.baseline], *study.scenarios) if locate(each, knob)), None)


def uncertain_ranges(study: Study) -> tuple[Range, ...]:
    """The user's ranges, less any whose intervention is gone, or else the model's around the present values."""
    if study.analysis.ranges is not None:
        return tuple(each for each in study.analysis.ranges if owner(study, each.knob))
    plain, chosen, fitted = Scenario(""), [], study.analysis.fitted.names if study.analysis.fitted else ()
    for knob in study.model.parameters.values():
        used = any(_matters(study, each, knob) for each in study.scenarios)
        if knob.spread and used and knob.name not in fitted and not study.model.needs_new_fit(knob.name):
            value = knob_value(study, plain, knob.name)
            chosen += [range_about(knob, value)] if value else []
    return tuple(chosen)


def values_for(study: Study, scenario: Scenario, knob: str, values: Array) -> Array | None:
    """Values from an uncertainty range, as they apply to one scenario. None if it lacks the knob.

    A scenario with a value of its own keeps its distance from the others: in proportion, or for a
    date, a delay or a zero, by difference.
    """
    stated_for = owner(study, knob)
    if stated_for is None or not (knob in study.model.parameters or locate(scenario, knob)):
        return None
    parameter = find_knob(study, scenario, knob)
    own, usual = knob_value(study, scenario, knob), knob_value(study, stated_for, knob)
    if own == usual:
        return values
    by_difference = not usual or _is_a_day(parameter) or parameter.minimum < 0
    moved = values + (own - usual) if by_difference else values * (own / usual)
    return np.asarray(np.clip(np.round(moved) if parameter.discrete else moved, parameter.minimum, parameter.maximum))


def rounded(knob: Parameter, span: Range, values: Array) -> Array:
    """To values that a person would type: whole, or in steps of a thousandth of the range or less."""
    places = 0 if knob.discrete else 3 - math.floor(math.log10(span.high - span.low or 1))
    return np.asarray(np.clip(np.round(values, places), span.low, span.high))


def evenly_spaced(knob: Parameter, span: Range, most: int) -> Array:
    """Up to `most` values from the low end. Whole numbers keep an even step, so may stop short of the high end."""
    if not knob.discrete:
        values = np.linspace(span.low, span.high, most if span.high > span.low else 1)
        return rounded(knob, span, values)
    return np.arange(span.low, span.high + 0.5, max(np.ceil((span.high - span.low) / (most - 1)), 1))


def describe_values(values: dict[Parameter, float]) -> str:
    """Such as "Lockdown: start 10/05/2021, length 120 days"."""
    groups: dict[str, list[str]] = {}
    for knob, value in values.items():
        label = tr(knob.label)
        groups.setdefault(knob.item, []).append(f"{label.lower() if knob.item else label} {knob.format(value)}")
    return "; ".join(f"{item}: " * bool(item) + ", ".join(parts) for item, parts in groups.items())


def as_new_scenario(study: Study, variant: Scenario, values: dict[str, float]) -> Study:
    """Add `variant` with these values, named after them. An equal scenario is chosen instead of added again."""
    for name, value in values.items():
        variant = with_knob(study, variant, name, value)
    named = {find_knob(study, variant, name): value for name, value in values.items()}
    variant = replace(variant, name=describe_values(named))
    for index, each in enumerate(study.scenarios):
        if replace(variant, colour=each.colour, visible=each.visible) == each:
            return replace(study, active=index)
    return add_scenario(study, variant)


def can_vary(study: Study, name: str) -> bool:
    """Whether the active scenario has this knob, or could have by adding an intervention."""
    widest = with_every_intervention(study)
    return name in knobs(widest, widest.scenario)


def describe_added(study: Study, varied: Study, moving: Collection[str]) -> str:
    """The settings of interventions that an analysis added by itself, other than those that it varies."""
    had, scenario = knobs(study, study.scenario), varied.scenario
    parts = [
        f"{knob.title} {knob.format(knob_value(varied, scenario, name))}"
        for name, knob in knobs(varied, scenario).items()
        if name not in had and name not in moving and name.endswith((".amount", ".start", ".days"))
    ]
    return tr("With {settings}.").format(settings="; ".join(parts)) if parts else ""
