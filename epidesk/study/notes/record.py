"""How a scenario stands to the data: its forecast's record, what really happened, and an edited reference."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_date, format_value
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import language, tr
from epidesk.core.series import Series
from epidesk.core.text import abridged
from epidesk.core.units import Unit
from epidesk.engine.notes import Note, Offer
from epidesk.study import following
from epidesk.study.edit import add_scenario, put_scenario, type_input
from epidesk.study.knobs import starting_value, timeline_of
from epidesk.study.running import run_scenario
from epidesk.study.study import Scenario, Study

if TYPE_CHECKING:
    from epidesk.surveillance.forecasting.backtest import Backtest

_NOTABLE_MISS = 0.02
_TESTED_DAYS = 28


@lru_cache(maxsize=4)
def _record(data: FrozenMap[Series], _language: str) -> "Backtest | None":
    from epidesk.surveillance.forecasting.backtest import backtest

    with suppress(EpiDeskError):
        return backtest(data)
    return None


def verdict(study: Study) -> str:
    record = _record(study.data, language())
    return (
        record.verdict() if record else tr("These data are too short to test the forecast on: trust only its interval.")
    )


def short_verdict(study: Study) -> str:
    """For a card."""
    record = _record(study.data, language())
    if record is None:
        return tr("not backtested")
    if (gain := round(1 - record.score().relative_error, 2)) > 0:
        return tr("{share} better in backtest").format(share=format_value(gain, Unit.SHARE))
    return tr("trust only the interval")


def forecast_notes(study: Study, scenario: Scenario) -> Iterator[Note]:
    if not study.model.replays_deaths:
        return
    timeline, last = timeline_of(study, scenario), study.data["deaths"].end
    ahead, first = (timeline.end - last).days, timeline.day(timeline.projection)
    if ahead < 1:
        return
    if not following.follows(study):
        text = tr(
            "After the last data, on {day}, this is no forecast: no interval allows for a change in transmission."
        )
        project = Offer(tr("Follow the forecast"), edit=partial(following.project_from_last_day, days=min(ahead, 365)))
        yield Note(text.format(day=format_date(last)), [project])
        return
    if not following.in_step(study):
        again = Offer(
            tr("Project again"), edit=partial(following.project_from_last_day, days=study.analysis.forecast_days)
        )
        yield Note(tr("This projection does not follow the forecast from the present data."), [again])
    with suppress(EpiDeskError):
        yield from map(Note, following.forecast_of(study).warnings)
    yield Note(verdict(study))
    run = run_scenario(study, scenario)
    past = slice(timeline.index(last) + 1)
    if any(not np.array_equal(series[past], run.base[name][past]) for name, series in run.inputs.items()):
        text = tr(
            "This scenario also changes days up to {day}, which are past: part of its effect can no longer be had."
        )
        yield Note(text.format(day=format_date(last)))
    if ahead > _TESTED_DAYS:
        yield Note(tr("The forecast is untested beyond four weeks."))
    values = study.resolved(scenario)
    if study.model.continued(values, study.data, ahead).items() <= values.items():
        text = tr(
            "The projection starts on {first}, {days} days before the data end, because infections since then have "
            "not yet shown as deaths."
        )
        yield Note(text.format(first=format_date(first), days=(last - first).days), warns=False)
    elif following.starts_by_itself(study):
        text = tr(
            "The projection starts on {first}: deaths come weeks after their infections, and the last reports were "
            "evened out or completed."
        )
        yield Note(text.format(first=format_date(first)), warns=False)


def against_the_record(study: Study) -> Iterator[Note]:
    """Where the data go on past a fit, how far off the baseline's projection turned out."""
    main, baseline = study.model.main_headline, study.scenarios[study.baseline]
    if main.observed is None or study.model.replays_deaths:
        return
    with suppress(EpiDeskError):
        run = run_scenario(study, baseline)
        value, observed = run.headline(main.name), main.observed(run)
        if observed > 0 and abs(value / observed - 1) > _NOTABLE_MISS:
            yield Note(
                tr("“{result}” by {day} was in fact {observed}. The baseline gives {value} ({share}).").format(
                    result=main.title,
                    day=run.timeline.label(run.timeline.days - 1),
                    observed=format_value(observed, main.unit),
                    value=format_value(value, main.unit),
                    share=format_value(round(value / observed - 1, 3), Unit.SHARE, signed=True),
                )
            )


def _untouched(study: Study) -> Scenario:
    """The baseline without levers, interventions or typing of the user's."""
    baseline = study.scenarios[study.baseline]
    levers = [name for name, each in study.model.parameters.items() if not each.shared]
    values = baseline.values.without(*levers).updated(
        {name: starting_value(study, name) for name in levers if name in study.values}
    )
    own = following.own_typing(study, baseline)
    return replace(baseline, values=values, typed=baseline.typed.without(*own), interventions=())


def reference_is_edited(study: Study) -> bool:
    """Whether a baseline that would give back the data, or the forecast, no longer does."""
    baseline = study.scenarios[study.baseline]
    if not study.model.replays_deaths or (untouched := _untouched(study)) == baseline:
        return False
    with suppress(EpiDeskError):
        edited, plain = (run_scenario(study, each)["deaths"] for each in (baseline, untouched))
        return not np.array_equal(edited, plain)
    return True


def edited_reference(study: Study) -> str:
    """The sentence that says so, if it is."""
    text = tr("“{name}” is the baseline, and has been changed: its curve is now hypothetical.")
    return text.format(name=study.scenarios[study.baseline].name) if reference_is_edited(study) else ""


def _typing_shared(study: Study) -> Study:
    own = following.own_typing(study, study.scenarios[study.baseline])
    for index, scenario in enumerate(study.scenarios):
        for name in own.keys() - following.own_typing(study, scenario).keys():
            start, values = own[name].start, own[name].values
            held = scenario.typed.get(name, own[name]).window(start, len(values))
            shared = type_input(replace(study, active=index), name, start, np.where(np.isnan(values), held, values))
            study = replace(shared, active=study.active)
    return study


def unlike_baseline(study: Study) -> Iterator[Note]:
    """As after a workbook's edit, which holds the saved scenario's inputs while the others follow the data."""
    own = following.own_typing(study, study.scenarios[study.baseline]) if study.model.replays_deaths else {}
    lacked = [name for name in own if any(name not in following.own_typing(study, each) for each in study.scenarios)]
    if lacked:
        text = tr(
            "Days typed under “{names}” in the baseline are missing from other scenarios, so the differences between "
            "them are not like for like."
        )
        names = abridged([study.model.inputs[name].title for name in lacked], 3)
        yield Note(text.format(names=names), [Offer(tr("Give them to every scenario"), edit=_typing_shared)])


def _changes_to_a_copy(study: Study) -> Study:
    edited = study.scenarios[study.baseline]
    copy = replace(edited, name=tr("{name} (copy)").format(name=edited.name))
    return add_scenario(put_scenario(study, _untouched(study), study.baseline), copy)


def reference_notes(study: Study) -> Iterator[Note]:
    """For the window alone. Elsewhere the figures' basis and the captions say it."""
    if study.active == study.baseline and (text := edited_reference(study)):
        offer = Offer(tr("Move the changes to a copy"), edit=_changes_to_a_copy)
        yield Note(text, [offer], warns=False)
