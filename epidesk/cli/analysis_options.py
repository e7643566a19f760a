"""Reading the analysis commands' options into a study's analysis settings."""

import argparse
from dataclasses import replace
from typing import Any

from epidesk.analysis.goal import target_parameter
from epidesk.analysis.ranges import (
    check_dynamic,
    chosen_headline,
    find_headline,
    full_range,
    owner,
    range_about,
    with_every_intervention,
    with_settings,
)
from epidesk.cli.common import load_source, name_and_ends
from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.text import fold
from epidesk.engine.parameter import Parameter
from epidesk.study.analysis_settings import Range
from epidesk.study.knobs import find_knob, knob_value
from epidesk.study.study import Study


def _scenario_index(study: Study, wanted: str) -> int:
    """By its name, or by how only one name begins."""
    names = [each.name for each in study.scenarios]
    found = [index for index, name in enumerate(names) if fold(name) == fold(wanted)]
    found = found or [index for index, name in enumerate(names) if fold(name).startswith(fold(wanted))]
    if wanted not in names and len(found) != 1:
        message = tr("There is no scenario “{name}”. The scenarios are: {names}.")
        raise EpiDeskError(message.format(name=wanted, names=", ".join(names)))
    return names.index(wanted) if wanted in names else found[0]


def _stated_range(knob: Parameter, ends: tuple[str, str]) -> Range:
    return Range(knob.name, *(knob.parse(each, ".") for each in ends))


def _uncertain_range(study: Study, text: str) -> Range:
    name, ends = name_and_ends(text)
    scenario = owner(study, name) or study.scenario
    knob = find_knob(study, scenario, name)
    return _stated_range(knob, ends) if ends else range_about(knob, knob_value(study, scenario, knob.name))


def searched_range(study: Study, text: str | None) -> Range | None:
    if text is None:
        return None
    (name, ends), widest = name_and_ends(text), with_every_intervention(study)
    knob = find_knob(widest, widest.scenario, name)
    return _stated_range(knob, ends) if ends else full_range(study, knob.name)


def target(study: Study, text: str) -> float:
    """A value of the chosen headline figure, or the name of a parameter such as a capacity."""
    if text in study.model.parameters:
        return knob_value(study, study.scenario, text)
    return target_parameter(chosen_headline(study)).parse(text, ".")


def overridden(study: Study, **given: Any) -> Study:
    """An option that was left out keeps the setting that the study has."""
    return with_settings(study, **{name: value for name, value in given.items() if value is not None})


def load(arguments: argparse.Namespace) -> Study:
    """The source, with whichever of `--scenario`, `--headline` and `--range` its command takes."""
    study, given = load_source(arguments), vars(arguments)
    check_dynamic(study)
    if given.get("scenario") is not None:
        study = replace(study, active=_scenario_index(study, given["scenario"]))
    if given.get("headline") is not None:
        study = with_settings(study, headline=find_headline(study, given["headline"]).name)
    if given.get("range"):
        ranges = (_uncertain_range(study, text) for text in given["range"])
        study = with_settings(study, ranges=tuple({each.knob: each for each in ranges}.values()))
    return study
