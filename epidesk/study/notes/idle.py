"""Settings that have no effect, why, and what would give them one."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.engine.notes import Note, Offer
from epidesk.engine.parameter import Parameter
from epidesk.engine.run import Run
from epidesk.study.edit import set_for_study
from epidesk.study.knobs import intervention_title, knob_value, numbered, starting_value, timeline_of
from epidesk.study.running import is_quick, run_scenario
from epidesk.study.study import Scenario, Study

_DAYS_TO_SHOW = 60
"""How long past an intervention a projection is extended, for its effect to show."""


def _moved(study: Study, scenario: Scenario, first: date, last: date, label: str) -> list[Offer]:
    """An offer to project from `first` to `last`, if the model can."""
    run, model = run_scenario(study, scenario), study.model
    now = model.projecting(run, run.timeline.day(run.timeline.projection), run.timeline.end)
    values = {name: value for name, value in model.projecting(run, first, last).items() if value != now[name]}
    with suppress(EpiDeskError):
        timeline = timeline_of(set_for_study(study, values), scenario)
        if (timeline.day(timeline.projection), timeline.end) == (first, last):
            return [Offer(label, values)]
    return []


def _close(first: object, second: object) -> bool:
    one, other = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    return one.shape == other.shape and np.allclose(one, other, rtol=1e-10, atol=0.0, equal_nan=True)


def _intervention(study: Study, scenario: Scenario, index: int, prefix: str) -> Note | None:
    run, each, main = run_scenario(study, scenario), scenario.interventions[index], study.model.main_headline
    timeline, name = run.timeline, intervention_title(study, prefix)
    first, start = timeline.day(timeline.projection), timeline.index(each.start)
    words = {"name": name, "first": timeline.label(timeline.projection), "last": timeline.label(timeline.days - 1)}
    if each.days == 0:
        return Note(tr("“{name}” has no effect: it lasts 0 days.").format(**words))
    if each.start < first:
        label = tr("Project from {day}").format(day=timeline.label(start))
        offers = _moved(study, scenario, each.start, timeline.end, label)
        if each.days is None or start + each.days > timeline.projection:
            text = tr("“{name}” acts only from {first}, when the projection starts. Its earlier days have no effect.")
            return Note(text.format(**words), offers)
        later = Offer(
            tr("Move it to {first}").format(**words), {f"{prefix}.start": timeline.x[0] + timeline.projection}
        )
        text = tr("“{name}” has no effect: it is over before the projection starts, on {first}.")
        return Note(text.format(**words), [*offers, later])
    end = max(start + min(each.days or 0, _DAYS_TO_SHOW), timeline.days - 1) + _DAYS_TO_SHOW
    longer = _moved(study, scenario, first, timeline.day(end), tr("Project to {day}").format(day=timeline.label(end)))
    if each.start > timeline.end:
        return Note(tr("“{name}” has no effect: it starts after the last day, {last}.").format(**words), longer)
    without = replace(scenario, interventions=scenario.interventions[:index] + scenario.interventions[index + 1 :])
    other = run_scenario(study, without)
    if all(_close(series, other.inputs[key]) for key, series in run.inputs.items()):
        return Note(tr("“{name}” has no effect: it leaves every day's values as they were.").format(**words))
    now = run.headline(main.name), other.headline(main.name)
    lagging = study.model.replays_deaths and start > timeline.days - _DAYS_TO_SHOW
    if not (longer and (_close(*now) or lagging)):
        return None
    extended = set_for_study(study, longer[0].values)
    then = [run_scenario(extended, one).headline(main.name) for one in (scenario, without)]
    if _close(*then) or abs(then[0] - then[1]) < 2 * abs(now[0] - now[1]):
        return None
    text = (
        tr("The effect of “{name}” on “{result}” falls after the last day, {last}.")
        if _close(*now)
        else tr("Most of the effect of “{name}” on “{result}” falls after the last day, {last}.")
    )
    return Note(text.format(result=main.title, **words), longer)


def _typed(study: Study, scenario: Scenario, run: Run) -> Iterator[Note]:
    timeline = run.timeline
    for name, series in scenario.typed.items():
        declared = study.model.inputs[name]
        first = timeline.projection if declared.projected_only else 0
        if np.isnan(series.window(timeline.start, timeline.days)[first:]).all():
            text = tr("The days typed under “{name}” have no effect: only those from {first} to {last} count.")
            yield Note(
                text.format(name=declared.title, first=timeline.label(first), last=timeline.label(timeline.days - 1))
            )


def _same_results(study: Study, run: Run, other: Run) -> bool:
    model = study.model
    return (
        run.timeline == other.timeline
        and all(_close(run.headline(name), other.headline(name)) for name in model.headlines)
        and all(_close(run[name], other[name]) for name in model.outputs)
        and repr(list(model.tables({"": run}, run, run))) == repr(list(model.tables({"": other}, other, other)))
    )


def _parameter(study: Study, scenario: Scenario, parameter: Parameter) -> Note | None:
    model, name = study.model, parameter.name
    concerned = [scenario] if name in scenario.values else [each for each in study.scenarios if name not in each.values]
    if parameter.needs and not any(knob_value(study, each, parameter.needs) for each in concerned):
        needed = model.parameters[parameter.needs]
        if parameter.shared and needed.unit is Unit.SWITCH:  # switching it off is how the user sets it aside
            text = tr("“{name}” has no effect while “{switch}” is off.").format(
                name=parameter.title, switch=needed.title
            )
            return Note(text, [Offer(tr("Switch it on"), {needed.name: 1.0})], warns=False)
    elif model.needs_new_fit(parameter.name) or any(
        each.level and each.level[1] == name for each in model.charts.values()
    ):
        return None
    else:
        for each in concerned:
            reset = replace(each, values=each.values.updated({name: starting_value(study, name)}))
            if not _same_results(study, run_scenario(study, each), run_scenario(study, reset)):
                return None
    base, group = run_scenario(study, scenario).base, parameter.scales or parameter.shifts
    if group == "doses" and not any(base[key].any() for key, each in model.inputs.items() if each.group == group):
        return None  # the model's own notes say so
    return Note(tr("Changing “{name}” has had no effect on these results.").format(name=parameter.title))


def idle_settings(study: Study, scenario: Scenario) -> Iterator[Note]:
    """Each is tried against the scenario without it. A setting whose removal is impossible does have an effect."""
    for index, (prefix, _) in enumerate(numbered(scenario)):
        with suppress(EpiDeskError):
            if note := _intervention(study, scenario, index, prefix):
                yield note
    yield from _typed(study, scenario, run_scenario(study, scenario))
    if not (study.model.dynamic and is_quick(study)):
        return
    for name in dict.fromkeys((*scenario.values, *study.values)):
        if name in study.model.parameters and knob_value(study, scenario, name) != starting_value(study, name):
            with suppress(EpiDeskError):
                if note := _parameter(study, scenario, study.model.parameters[name]):
                    yield note
