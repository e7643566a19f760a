"""A study's figures with all that must travel with them: period, interval and warnings. For files and scripts."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from epidesk.analysis.overlay import compute
from epidesk.analysis.uncertainty import AHEAD, Spread, coming_deaths, impossible_note, is_uncertain, spreads_of
from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Quantity, Table
from epidesk.core.formats import json_value
from epidesk.core.i18n import tr
from epidesk.engine.declaration import Headline
from epidesk.study import summary
from epidesk.study.notes import of_shown
from epidesk.study.notes.record import verdict
from epidesk.study.running import Outcome
from epidesk.study.summary import period_data, period_of


def _figure(outcome: Outcome, index: int, headline: Headline, spread: Spread | None) -> dict[str, Any]:
    run, low, high, level = outcome.runs[index], math.nan, math.nan, None
    if spread:
        low, high, level = (interval := spread.interval(headline.name)).low, interval.high, 0.9
    elif headline.interval:
        low, high, level = *headline.interval(run), 0.95
    values = {"value": float(headline.compute(run)), "low": low, "high": high}
    return {
        **{name: json_value(value, headline.unit) for name, value in values.items()},
        "level": level if math.isfinite(low) else None,
        **period_data(period_of(outcome.study, run, headline)),
    }


def as_data(outcome: Outcome) -> dict[str, Any]:
    """What `epidesk run --json` prints. Every scenario must be possible."""
    data, study = summary.as_data(outcome), outcome.study
    spreads: dict[int, Spread] = {}
    with suppress(EpiDeskError):  # the bands are on, but nothing has a range
        spreads = spreads_of(study, outcome.runs) if is_uncertain(study) else {}
    for index, scenario in zip(outcome.runs, data["scenarios"], strict=True):
        ahead = coming_deaths(study, outcome.runs[index].timeline)
        headlines = [*study.model.headlines.values(), *filter(None, [ahead])]
        scenario["figures"] = {each.name: _figure(outcome, index, each, spreads.get(index)) for each in headlines}
        if index in spreads and (left_out := impossible_note(spreads[index])):
            scenario["notes"].append(left_out)
        if ahead:
            scenario["figures"][AHEAD]["verdict"] = verdict(study)
    return data


def forecast_tables(outcome: Outcome, spreads: Mapping[int, Spread] | None = None) -> list[Table]:
    """The deaths to come in the baseline and each scenario on show, if the study follows the forecast.

    `spreads` are those that are already worked out.
    """
    study, run = outcome.study, outcome.baseline
    if not (run and (headline := coming_deaths(study, run.timeline))):
        return []
    shown = sorted({study.baseline, *outcome.shown})
    spreads = dict(spreads or {})
    spreads |= compute(outcome, (), [each for each in shown if each not in spreads])
    rows: list[tuple[str | Quantity, ...]] = []
    for index in (each for each in shown if AHEAD in spreads[each].headlines):
        value, own = float(headline.compute(outcome.runs[index])), spreads[index].interval(AHEAD)
        cells = [Quantity(each, headline.unit) for each in (value, own.low, own.high)]
        if len(shown) > 1:
            paired = spreads[index].difference(spreads[study.baseline], AHEAD)
            changes = value - float(headline.compute(run)), paired.low, paired.high
            cells += (Quantity(math.nan if index == study.baseline else x, headline.unit, True) for x in changes)
        rows.append((study.scenarios[index].name, *cells))
    ends = tr("90% interval, from"), tr("90% interval, to")
    columns = tr("Scenario"), tr("Deaths"), *ends, *(tr("Difference from the baseline"), *ends) * (len(shown) > 1)
    left_out = impossible_note(replace(spreads[study.baseline], reason=""))
    note = f"{period_of(study, run, headline)}. {verdict(study)} {left_out}".strip()
    return [Table(headline.title, columns, tuple(rows), note)]


def caveat_tables(outcome: Outcome) -> list[Table]:
    """What goes with the results in a file that has no cards."""
    notes = tuple((each,) for each in of_shown(outcome))
    return forecast_tables(outcome) + [Table(tr("Notes on the results"), (tr("Note"),), notes)] * bool(notes)
