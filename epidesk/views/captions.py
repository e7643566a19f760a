"""A caption states a finding about certain curves. Once those are edited, it must not pass for fact."""

import math
from functools import cache

import numpy as np

from epidesk.core.i18n import LANGUAGES, speaking, tr
from epidesk.core.series import Array
from epidesk.engine.declaration import Scope
from epidesk.study.examples import EXAMPLES, load_example
from epidesk.study.notes.record import reference_is_edited
from epidesk.study.running import Outcome, is_quick, run_scenario
from epidesk.study.step import Step
from epidesk.study.study import Scenario, Study

_SAME = 0.002
"""A main finding that has moved by less than this share still bears out its caption."""
_SAME_CURVE = 0.02
"""So does a curve that has nowhere moved by this share of its peak."""


@cache
def _examples_captions(model_key: str, title: str) -> dict[str, tuple[Study, Step]]:
    """An example is known by its model or, if it is a model to edit, by its title."""
    found: dict[str, tuple[Study, Step]] = {}
    for code in LANGUAGES:
        with speaking(code):
            titled = [name for name, each in EXAMPLES.items() if tr(each.title) == title]
            for example in map(load_example, [model_key] if model_key in EXAMPLES else titled):
                found |= {step.caption: (example, step) for step in example.story if step.caption and step.scenarios}
    return found


def _same_curve(now: Array, then: Array) -> bool:
    margin = _SAME_CURVE * float(np.nanmax(then))
    return now.shape == then.shape and np.allclose(now, then, 0, margin, equal_nan=True)


def _bears_out(outcome: Outcome, index: int, example: Study, original: Scenario, view: str) -> bool:
    study, scenario = outcome.study, outcome.study.scenarios[index]
    if index not in outcome.runs:
        return True
    if not is_quick(example):
        settings = (study.resolved(scenario), scenario.typed, scenario.interventions)
        return settings == (example.resolved(original), original.typed, original.interventions)
    main, now, then = study.model.main_headline.name, outcome.runs[index], run_scenario(example, original)
    lines = study.model.charts[view].lines if view in study.model.charts and view in example.model.charts else ()
    return (
        main in example.model.headlines
        and math.isclose(now.headline(main), then.headline(main), rel_tol=_SAME)
        and all(_same_curve(now[each.output], then[each.output]) for each in lines if each.scope is not Scope.OBSERVED)
    )


def _outdated(outcome: Outcome, step: Step) -> bool:
    """Whether it is an example's caption, and the curves are no longer those that it was written for."""
    study = outcome.study
    if study.model.editable and step.chart in study.model.diagrams:  # its caption is about the boxes
        return False
    if step.caption not in (written := _examples_captions(study.model_key, study.title * study.model.editable)):
        return False
    example, original = written[step.caption]
    now, then = ({each.name: at for at, each in enumerate(one.scenarios)} for one in (study, example))
    return len(step.scenarios) != len(original.scenarios) or not all(
        name in now and _bears_out(outcome, now[name], example, example.scenarios[then[was]], original.chart)
        for name, was in zip(step.scenarios, original.scenarios, strict=True)
    )


def caption_of(outcome: Outcome, step: Step, title: str) -> str:
    """An example's outdated caption gives way to the view's title. The user's own words stay, with a mark."""
    study = outcome.study
    if step.caption and _outdated(outcome, step):
        return tr("{caption} (with changed settings)").format(caption=title)
    if step.caption and study.baseline in outcome.shown and reference_is_edited(study):
        return tr("{caption} (hypothetical: the baseline was changed)").format(caption=step.caption)
    return step.caption or title
