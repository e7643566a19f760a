"""Splitting a SIR-Brasil study by age, with what it must borrow from the national figures."""

import re
from dataclasses import replace

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import N_, tr
from epidesk.core.series import Series
from epidesk.models.parts.observed import BRAZIL_POPULATION
from epidesk.models.sir_brasil.ages import published
from epidesk.models.sir_brasil.ages.bands import ages_of
from epidesk.models.sir_brasil.ages.doses import OBSERVED, share_out
from epidesk.models.sir_brasil.ages.structure import MODEL_KEY, Ages
from epidesk.models.sir_brasil.parameters import BRAZILIAN_FATALITY
from epidesk.study import edit
from epidesk.study.ages.tables import national_doses, scaled
from epidesk.study.examples import brazil
from epidesk.study.following import follows, own_typing, project_from_last_day
from epidesk.study.from_data import made_possible
from epidesk.study.running import run_scenario
from epidesk.study.study import Source, Study
from epidesk.surveillance.places import State, state_named, states

_ABOUT_BRAZIL = 0.06
_ESTIMATED_COVERAGE = N_(
    "They give only each week's shares. In Brazil that leaves first doses at 86% of those aged 70-79, where the "
    "records have 100%."
)
_REMEDIED = ("fatality_ratio", "immunity_wanes", "immunity_days")
"""What `made_possible` may have set so that one ratio for all ages could explain the deaths."""


def age_sources(state: State | None = None, *, borrowed: bool = False) -> tuple[Source, ...]:
    def national(subject: str, credit: str) -> Source:
        said = f"{tr('Borrowed from the national figures.')} {credit}" if borrowed else credit
        return Source(subject, said, estimated=True)

    subject, credit = tr("Population by age"), tr(published.POPULATION_SOURCE)
    if state:
        people = Source(subject, f"{state.name}: {credit}")
    else:
        people = national(subject, credit) if borrowed else Source(subject, credit)
    fatality = tr(
        "Verity et al. 2020, doi 10.1016/S1473-3099(20)30243-7, scaled to 1.03% for Brazil's ages (Marra and Quartin "
        "2021). With these contacts, it was the closest of six pairings to the observed share of deaths aged 60+."
    )
    return (
        people,
        national(tr("Fatality by age"), fatality),
        national(tr("Contacts"), tr(published.CONTACTS_SOURCE)),
        national(tr("Doses by age"), f"{tr(published.DOSES_SOURCE)} {tr(_ESTIMATED_COVERAGE)}"),
    )


def with_observed_uptake(study: Study) -> Study:
    """Each band's uptake starts at the coverage that it reached, so that another order gives the same doses."""
    try:
        run = run_scenario(study, study.scenarios[study.baseline])
    except EpiDeskError:
        return study
    ages = ages_of(study.definition)
    given = share_out(run, ages, run.base, OBSERVED)["first"].given[-1, :, 0]
    uptake = np.minimum(np.ceil(1000 * given / (ages.shares * run.scalar("population"))) / 1000, 1.0)
    values = {f"uptake.{name}": float(each) for name, each in zip(ages.names, uptake, strict=True)}
    return replace(study, defaults=study.defaults.updated(values)) if given.any() else study


def _with_borrowed_doses(study: Study, ages: Ages) -> Study:
    """A study that has no doses gets Brazil's for each person of its ages, up to its last deaths."""
    last = study.data["deaths"].end
    scale = ages.doses.sum() / published.national().doses.sum()
    cut = {name: each.until(last) for name, each in brazil.doses().items()}
    doses = {name: Series(each.start, np.round(each.values * scale)) for name, each in cut.items() if len(each)}
    has_own = any(each.typed.keys() & cut.keys() for each in study.scenarios)
    if study.items or has_own or "boosters" in study.data or not doses:
        return study
    credit = tr(
        "Borrowed from the national figures: Brazil's doses for this many people of these ages. "
        "Import this place's own."
    )
    study = edit.set_items(study, brazil.VACCINES)
    source = Source(brazil.doses_source().subject, credit, estimated=True)
    return replace(study, data=study.data.updated(doses), sources=(*study.sources, source))


def _state_of(study: Study, population: float) -> State | None:
    """By its population, or by a part of its title, such as "Ceará, 2021" or "Campinas/SP"."""
    sized = (each for each in states() if population in (each.population, each.recent_population))
    parts = [study.title, *reversed(re.split(r"[/,:?()–]| - ", study.title))]
    named = (state_named(part.strip()) for part in parts if not part.strip().isdigit())
    return next(sized, None) or next(filter(None, named), None)


def split_by_age(study: Study) -> Study:
    """The same study on the model by age, with its state's ages or else with Brazil's."""
    if not study.model.splits_by_age or "deaths" not in study.data:
        raise EpiDeskError(tr("Only a SIR-Brasil study with observed deaths can be split by age."))
    national, population = published.national(), study.resolved(study.scenario)["population"]
    state, following = _state_of(study, population), follows(study)
    whole_country = abs(population / BRAZIL_POPULATION - 1) < _ABOUT_BRAZIL
    people = scaled(published.people(state.abbreviation if state else published.BRAZIL), population)
    ages = replace(national, people=people, doses=national_doses(people))
    ratio = float(f"{BRAZILIAN_FATALITY * ages.mean_fatality / national.mean_fatality:.3g}")
    remedied = any(name in study.defaults for name in _REMEDIED)
    of_the_paper = any(each.subject == tr("The paper's results") for each in study.sources)
    outdated = (tr("The paper's results"), tr("Assumptions") * remedied)
    split = replace(
        study,
        model_key=MODEL_KEY,
        definition=ages,
        defaults=study.defaults.without(*_REMEDIED).updated({"fatality_ratio": ratio}),
        sources=(
            *age_sources(state, borrowed=not whole_country),
            *(each for each in study.sources if each.subject not in outdated),
        ),
        scenarios=tuple(replace(each, typed=own_typing(study, each)) for each in study.scenarios),
        story=() if of_the_paper else study.story,
        pinned=("dose_order", *study.pinned),
    )
    split = _with_borrowed_doses(split, ages)
    return with_observed_uptake(project_from_last_day(split) if following else made_possible(split))
