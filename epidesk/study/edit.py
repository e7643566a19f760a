"""Every edit, as a function from a study to a new one. They act on the active scenario unless told."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import PALETTE
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import tr
from epidesk.core.series import Series
from epidesk.core.text import fold, unique_name
from epidesk.engine.quantities import Item
from epidesk.study.knobs import find_knob, knob_value, locate, starting_value, timeline_of, with_knob
from epidesk.study.study import Intervention, Scenario, Study

V = TypeVar("V")


def put_scenario(study: Study, scenario: Scenario, index: int | None = None) -> Study:
    at = study.active if index is None else index
    return replace(study, scenarios=(*study.scenarios[:at], scenario, *study.scenarios[at + 1 :]))


def change_scenario(study: Study, index: int, **fields: Any) -> Study:
    return put_scenario(study, replace(study.scenarios[index], **fields), index)


def set_for_scenario(study: Study, knob: str, value: float) -> Study:
    return put_scenario(study, with_knob(study, study.scenario, knob, value))


def set_for_study(study: Study, values: Mapping[str, float]) -> Study:
    """Change parameters in every scenario that has no value of its own."""
    model = study.model
    changed = study.values.updated({name: model.parameters[name].check(value) for name, value in values.items()})
    moved = (pair for pair in changed.items() if pair[1] != starting_value(study, pair[0]))
    return replace(study, values=FrozenMap(moved))


def set_knob(study: Study, knob: str, value: float) -> Study:
    """What a slider does: a shared parameter changes for all, unless this scenario has its own value."""
    parameter = find_knob(study, study.scenario, knob)
    if parameter.shared and parameter.name not in study.scenario.values:
        return set_for_study(study, {parameter.name: value})
    return set_for_scenario(study, knob, value)


def set_everywhere(study: Study, knob: str, given: str | float | date) -> Study:
    """What `--set` does: every scenario that has the knob takes the value. Text has a decimal point."""
    if knob in study.model.text_settings():
        return replace(study, definition=study.model.redefined(knob, str(given)))
    owner = next((each for each in study.scenarios if locate(each, knob)), study.scenario)
    parameter = find_knob(study, owner, knob)
    name, value = parameter.name, parameter.parse(given, ".")
    if name in study.model.parameters:
        scenarios = (replace(each, values=each.values.without(name)) for each in study.scenarios)
        return set_for_study(replace(study, scenarios=tuple(scenarios)), {name: value})
    scenarios = (with_knob(study, each, name, value) if locate(each, name) else each for each in study.scenarios)
    return replace(study, scenarios=tuple(scenarios))


def reset_knob(study: Study, knob: str) -> Study:
    """Drop the scenario's own value or, failing that, the study's change."""
    scenario = study.scenario
    if locate(scenario, knob):
        return set_for_scenario(study, knob, find_knob(study, scenario, knob).default)
    if knob in scenario.values:
        return put_scenario(study, replace(scenario, values=scenario.values.without(knob)))
    return replace(study, values=study.values.without(knob))


def toggle_own_value(study: Study, name: str) -> Study:
    """Give the scenario its own value of a shared parameter, or make it follow the others again."""
    if name in study.scenario.values:
        return reset_knob(study, name)
    return set_for_scenario(study, name, knob_value(study, study.scenario, name))


def toggle_pin(study: Study, knob: str) -> Study:
    others = tuple(each for each in study.pinned if each != knob)
    return replace(study, pinned=others if knob in study.pinned else (*others, knob))


def add_scenario(study: Study, scenario: Scenario) -> Study:
    """Append it, with a name and a colour of its own, and make it the active one."""
    used = [each.colour for each in study.scenarios]
    name = unique_name(scenario.name, [each.name for each in study.scenarios])
    added = replace(scenario, name=name, colour=min(PALETTE, key=used.count), visible=True)
    return replace(study, scenarios=(*study.scenarios, added), active=len(study.scenarios))


def _rename_in_story(study: Study, old: str, new: str) -> Study:
    """An empty `new` takes the scenario out of the steps."""
    story = (
        replace(
            step,
            scenarios=tuple(filter(None, (new if name == old else name for name in step.scenarios))),
            active=new if step.active == old else step.active,
        )
        for step in study.story
    )
    return replace(study, story=tuple(story))


def remove_scenario(study: Study, index: int) -> Study:
    if len(study.scenarios) == 1:
        raise EpiDeskError(tr("A study needs at least one scenario."))
    rest = study.scenarios[:index] + study.scenarios[index + 1 :]
    return replace(
        _rename_in_story(study, study.scenarios[index].name, ""),
        scenarios=rest,
        baseline=0 if study.baseline == index else study.baseline - (study.baseline > index),
        active=min(study.active - (study.active > index), len(rest) - 1),
    )


def _checked_name(name: str, taken: list[str]) -> str:
    name = " ".join(name.split())
    if not name:
        raise EpiDeskError(tr("A name cannot be empty."))
    if name in taken:
        raise EpiDeskError(tr("The name “{name}” is already in use.").format(name=name))
    return name


def rename_scenario(study: Study, index: int, name: str) -> Study:
    name = _checked_name(name, [each.name for at, each in enumerate(study.scenarios) if at != index])
    return change_scenario(_rename_in_story(study, study.scenarios[index].name, name), index, name=name)


def add_intervention(study: Study, kind: str, start: date | None = None) -> Study:
    """With the kind's defaults, by default in the middle of the projection."""
    declared, timeline = study.model.interventions[kind], timeline_of(study, study.scenario)
    start = start or timeline.day((timeline.projection + timeline.last - timeline.origin + 1) // 2)
    added = Intervention(kind, start, declared.days, declared.amount.default, declared.ramp_in)
    return change_scenario(study, study.active, interventions=(*study.scenario.interventions, added))


def change_intervention(study: Study, index: int, **fields: Any) -> Study:
    old = study.scenario.interventions
    changed = (*old[:index], replace(old[index], **fields), *old[index + 1 :])
    return change_scenario(study, study.active, interventions=changed)


def remove_intervention(study: Study, index: int) -> Study:
    old = study.scenario.interventions
    return change_scenario(study, study.active, interventions=old[:index] + old[index + 1 :])


def _written(series: FrozenMap[Series], name: str, start: date, values: ArrayLike) -> FrozenMap[Series]:
    new = (series[name].replaced(start, values) if name in series else Series(start, values)).trimmed()
    return series.updated({name: new}) if len(new) else series.without(name)


def type_input(study: Study, name: str, start: date, values: ArrayLike) -> Study:
    """Replace the base of a day-by-day input from `start` on. NaN gives a day back to the base."""
    return change_scenario(study, study.active, typed=_written(study.scenario.typed, name, start, values))


def type_observed(study: Study, name: str, start: date, values: ArrayLike) -> Study:
    """Change an observed series from `start` on, keeping what it was as the raw series."""
    data = _written(study.data, name, start, np.asarray(values, dtype=float))
    keep = name in study.data and name not in study.raw and data != study.data
    return replace(study, data=data, raw=study.raw.updated({name: study.data[name]}) if keep else study.raw)


def set_items(study: Study, items: tuple[Item, ...], renamed: Mapping[str, str] | None = None) -> Study:
    """Change the list of vaccines or regions. What belonged to an item goes with it, or to its new name."""
    seen: set[str] = set()
    for item in items:
        key = fold(item.name) or item.name
        _checked_name(item.name, taken=[item.name] * (key in seen))
        seen.add(key)
    new = replace(study, items=items)
    old_names = {*study.model.parameters, *study.model.inputs, *study.model.observed}
    new_names = {*new.model.parameters, *new.model.inputs, *new.model.observed}

    def moved(name: str) -> str:
        """Its new name, or nothing if it is gone."""
        if name not in old_names:
            return name
        what, dot, item = name.partition(".")
        name = what + dot + (renamed or {}).get(item, item)
        return name if name in new_names else ""

    def carried(old: FrozenMap[V]) -> FrozenMap[V]:
        return FrozenMap((moved(name), value) for name, value in old.items() if moved(name))

    # A model may choose an item's defaults by its name. A renamed item keeps the values that it had.
    kept = {
        moved(name): value
        for name, value in study.model.defaults.items()
        if moved(name) and new.model.defaults[moved(name)] != value
    }
    ranges = study.analysis.ranges
    return replace(
        new,
        defaults=FrozenMap(kept).updated(carried(study.defaults)),
        values=carried(study.values),
        data=carried(study.data),
        raw=carried(study.raw),
        scenarios=tuple(
            replace(each, values=carried(each.values), typed=carried(each.typed)) for each in study.scenarios
        ),
        pinned=tuple(filter(None, map(moved, study.pinned))),
        analysis=replace(
            study.analysis,
            ranges=ranges and tuple(replace(each, knob=moved(each.knob)) for each in ranges if moved(each.knob)),
        ),
    )
