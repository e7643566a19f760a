"""Running many variations of a scenario, whichever knobs they differ in."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from epidesk.core.errors import BatchTooLarge, EpiDeskError, ImpossibleSetting
from epidesk.core.progress import Progress, no_progress
from epidesk.core.series import Array
from epidesk.engine.arrays import Number
from epidesk.engine.run import Run
from epidesk.study.following import follows, imagined, in_step, own_typing
from epidesk.study.knobs import timeline_of, with_knob
from epidesk.study.running import run_batch, run_scenario, varies_in_batch
from epidesk.study.study import Scenario, Study

Indices = NDArray[np.intp]
_MOST_CELLS = 1_200_000
"""Days times draws in one batch, which bounds its memory."""
_FEWEST_DRAWS = 6
"""Fewer than this run faster one by one, on floats."""


def _split(group: Indices, parts: int) -> list[Indices]:
    return np.array_split(group, len(group) if len(group) < _FEWEST_DRAWS else parts)


def _groups(study: Study, scenario: Scenario, changes: Mapping[str, Array]) -> Iterator[Indices]:
    count = len(next(iter(changes.values())))
    fixed = [values for knob, values in changes.items() if not varies_in_batch(study, knob)]
    labels = np.unique(np.column_stack(fixed), axis=0, return_inverse=True)[1].ravel() if fixed else np.zeros(count)
    most = max(_MOST_CELLS // (timeline_of(study, scenario).days * study.model.breadth), _FEWEST_DRAWS)
    for label in np.unique(labels):
        group = np.flatnonzero(labels == label)
        yield from _split(group, -(-len(group) // most))


def batches(
    study: Study,
    scenario: Scenario,
    changes: Mapping[str, Array],
    progress: Progress = no_progress,
    errors: Mapping[str, Array] | None = None,
) -> Iterator[tuple[Indices, Run]]:
    """Runs that cover the variations, each with their indices. A wholly impossible batch is left out.

    `errors` is as in `Run`. Each variation of a study that follows the forecast follows it too.
    """
    if follows(study) and (errors or (changes.keys() & study.model.fit_parameters and in_step(study))):
        study, scenario = imagined(study), replace(scenario, typed=own_typing(study, scenario))
    count, done = len(next(iter(changes.values()))), 0
    waiting = deque(_groups(study, scenario, changes))
    while waiting:
        group = waiting.popleft()
        chosen: dict[str, Number] = {}
        for knob, values in changes.items():
            chosen[knob] = values[group] if np.ptp(values[group]) else float(values[group[0]])
        start, share = done / count, len(group) / count
        done += len(group)
        progress(start)
        own = {name: values[..., group] for name, values in (errors or {}).items()}
        try:
            run = run_batch(study, scenario, chosen, len(group), lambda part: progress(start + share * part), own)  # noqa: B023
        except BatchTooLarge:
            done -= len(group)
            waiting.extendleft(reversed(_split(group, 2)))
            continue
        except ImpossibleSetting:
            continue
        yield group, run


def headline_values(
    study: Study, scenario: Scenario, headline: str, changes: Mapping[str, Array], progress: Progress = no_progress
) -> Array:
    """A headline figure for each variation, NaN where it is impossible."""
    result = np.full(len(next(iter(changes.values()))), np.nan)
    for group, run in batches(study, scenario, changes, progress):
        result[group] = run.headline_draws(headline)
    return result


def why_impossible(study: Study, scenario: Scenario, values: Mapping[str, float]) -> str:
    """The model's own explanation for one variation. Empty if it is possible."""
    try:
        for knob, value in values.items():
            scenario = with_knob(study, scenario, knob, value)
        run_scenario(study, scenario)
    except EpiDeskError as error:
        return str(error)
    return ""
