"""The edits to a study's tables by age, and to a scenario's order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.weeks import WEEK
from epidesk.models.sir_brasil.ages import published
from epidesk.models.sir_brasil.ages.bands import ages_of
from epidesk.models.sir_brasil.ages.doses import OWN
from epidesk.models.sir_brasil.ages.structure import CELLS
from epidesk.study import edit
from epidesk.study.study import Scenario, Source, Study
from epidesk.surveillance.places import State


def scaled(people: Array, total: float) -> Array:
    return np.asarray(np.maximum(np.round(people * total / people.sum()), 1.0))


def national_doses(people: Array) -> Array:
    """Brazil's weekly doses for each person of a band, times these people."""
    national = published.national()
    return np.round(national.doses * people / national.people)


def _credited(study: Study, subject: str, credit: str) -> Study:
    source = Source(subject, credit, estimated=True)
    sources = tuple(source if each.subject == subject else each for each in study.sources)
    return replace(study, sources=sources if source in sources else (*sources, source))


def _subject(table: str) -> str:
    subjects = {"people": tr("Population by age"), "fatality": tr("Fatality by age"), "doses": tr("Doses by age")}
    return subjects.get(table, tr("Contacts"))


def set_table(study: Study, table: str, values: Array, credit: str = "") -> Study:
    """Replace one of the tables of `Ages`. Its source becomes `credit`, or else says that it was edited."""
    ages = ages_of(study.definition)
    for extreme in (values.min(initial=CELLS[table].maximum), values.max(initial=CELLS[table].minimum)):
        CELLS[table].check(float(extreme))
    if not credit and np.array_equal(values, getattr(ages, table)):
        return study
    changed = replace(study, definition=replace(ages, **{table: values}))  # type: ignore[arg-type]
    if table == "people":
        changed = edit.set_for_study(changed, {"population": float(values.sum())})
    return _credited(changed, _subject(table), credit or tr("Edited in this study."))


def set_cells(study: Study, table: str, cells: Mapping[Any, float]) -> Study:
    values = getattr(ages_of(study.definition), table).copy()
    for cell, value in cells.items():
        values[cell] = value
    return set_table(study, table, values)


def use_ages_of(study: Study, state: State | None) -> Study:
    """The place's proportions, for the study's own population. Each band keeps its fatality and its doses a head."""
    old, values = ages_of(study.definition), study.resolved(Scenario(""))
    people = scaled(published.people(state.abbreviation if state else published.BRAZIL), values["population"])
    new = replace(old, people=people, doses=np.round(old.doses * people / old.people))
    ratio = values["fatality_ratio"] * (new.mean_fatality / old.mean_fatality if old.mean_fatality else 1)
    study = edit.set_for_study(replace(study, definition=new), {"fatality_ratio": float(f"{ratio:.3g}")})
    credit = f"{state.name if state else tr('Brazil')}: {tr(published.POPULATION_SOURCE)}"
    return _credited(study, _subject("people"), credit)


def with_weeks(study: Study, first: int, last: int) -> Study:
    """The table of doses, with empty weeks added so that it holds these two, counted from its first."""
    ages = ages_of(study.definition)
    before, after = max(-first, 0), max(last + 1 - len(ages.doses), 0)
    doses = np.pad(ages.doses, ((before, after), (0, 0), (0, 0)))
    return replace(study, definition=replace(ages, doses=doses, first_week=ages.first_week - timedelta(WEEK * before)))


def set_places(study: Study, places: Sequence[float]) -> Study:
    """Give the active scenario its own order, from each band's place in it."""
    ranks = np.unique(places, return_inverse=True)[1]
    for name, rank in zip(ages_of(study.definition).names, ranks, strict=True):
        study = edit.set_for_scenario(study, f"priority.{name}", float(rank))
    return edit.set_for_scenario(study, "dose_order", OWN)
