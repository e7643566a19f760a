"""From a surveillance study's chosen region to a what-if study that starts where it stands."""

import math
from contextlib import suppress
from datetime import timedelta

import numpy as np

from epidesk.analysis.region.shared import WEEKS_AHEAD, population_of, scenarios_with, sources_of
from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_number
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.series import Series
from epidesk.core.weeks import WEEK
from epidesk.engine.timeline import DAY_ZERO
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data
from epidesk.study.registry import get_model
from epidesk.study.running import run_study
from epidesk.study.step import Step
from epidesk.study.study import Intervention, Study
from epidesk.surveillance.rt import DISEASES
from epidesk.surveillance.watch.definition import key_of
from epidesk.surveillance.watch.standing import Standing


def _covid(study: Study, standing: Standing, title: str, progress: Progress) -> Study:
    """SIR-Brasil on the region's own series, without their incomplete weeks."""
    last, data = standing.situation.counts.end, {}
    if standing.incomplete:
        last = standing.weekly.end - timedelta(WEEK * standing.incomplete)
    for counts in standing.watch.tables:
        for place, values in zip(counts.places, counts.values, strict=True):
            if key_of(place) == key_of(standing.place):
                days = Series(counts.start, np.repeat(values / counts.step, counts.step))
                data[counts.series] = days.until(last).trimmed()
    region, people = standing.place.name, standing.place.population or math.nan
    made = study_from_data("sir-brasil", title, data, people, region=region, sources=study.sources, progress=progress)
    return run_study(project_from_last_day(made), progress).checked().study


def _outbreak(study: Study, standing: Standing, title: str) -> Study:
    """A SIR whose day 0 has the region's count a day, its Rt, and its disease's time between generations."""
    rt, count, generation = float(standing.rt[0, -1]), float(standing.estimated[0, -1]), standing.disease.mean
    if not math.isfinite(rt + count):
        message = tr("{region} has too few data for an Rt, which a what-if study starts from. Choose a larger region.")
        raise EpiDeskError(message.format(region=standing.place.name))
    infectious = count / WEEK * generation / rt
    population = population_of(standing.place, infectious)
    values = {
        "population": population,
        "initial_infected": infectious,
        "infectious_days": generation,
        "contact_rate": rt / generation / (1 - infectious / population),
        "days": WEEKS_AHEAD * WEEK,
    }
    start = tr(
        "Day 0 is {week} in {region}, with {count} in the week and an Rt of {rt}. The model's infections stand for "
        "notified counts ({series}). It has no seasons, no vector and no earlier immunity, and its hospital values are "
        "not this disease's: use it to compare measures, and not as a forecast."
    ).format(
        week=standing.week,
        region=standing.place.name,
        count=format_number(count, 0),
        rt=format_number(rt, 2),
        series=standing.series.lower(),
    )
    doubts = standing.situation.warnings(standing.watch.place) if standing.odd or standing.in_doubt else ()
    measure = Intervention("lockdown", DAY_ZERO + timedelta(WEEK), None, 0.7)
    known = get_model("sir").parameters
    return Study(
        "sir",
        title,
        scenarios_with(measure),
        active=1,
        defaults=FrozenMap((name, known[name].check(value)) for name, value in values.items()),
        sources=sources_of(study, standing.place, " ".join([start, *doubts, standing.about_disease()])),
        story=(Step("new_infections"), Step("ever_infected")),
        pinned=("lockdown#1.amount", "contact_rate"),
    )


def what_if_study(study: Study, standing: Standing, progress: Progress = no_progress) -> Study:
    title = tr("What if? {region}, {week}").format(region=standing.place.name, week=standing.week)
    if standing.disease is DISEASES["covid-19"] and standing.place.population:
        with suppress(EpiDeskError):  # no deaths, or too few for that model
            return _covid(study, standing, title, progress)
    return _outbreak(study, standing, title)
