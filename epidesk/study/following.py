"""A projection that follows the forecast of deaths, and keeps following it through every edit.

The inputs that the model would infer if the forecast came true are typed into each scenario, where
the user and the workbook can see them. The data stay as observed.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_date
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import language, tr
from epidesk.core.series import Series
from epidesk.core.weeks import WEEK
from epidesk.study.edit import set_for_study
from epidesk.study.from_data import made_possible
from epidesk.study.knobs import timeline_of
from epidesk.study.running import run_scenario
from epidesk.study.study import Scenario, Source, Study

if TYPE_CHECKING:  # imported when a study is first projected, which keeps the launch quick
    from epidesk.surveillance.forecasting.forecast import Forecast

Typed = FrozenMap[Series]
_PACE_DAYS = 14
_DISTORTION = 0.3
_LONGEST_LEAD = 90
"""Days from an infection to its death. The forecast goes that much further, to reveal the last days' infections."""


def follows(study: Study) -> bool:
    return study.analysis.forecast and study.model.replays_deaths and "deaths" in study.data


@lru_cache(maxsize=8)
def _forecast(data: Typed, days: int, incomplete: int | None, _language: str) -> "Forecast":
    from epidesk.surveillance.forecasting.forecast import forecast

    return forecast(data, days, incomplete)


def forecast_of(study: Study) -> "Forecast":
    """Long enough for the study's projection."""
    from epidesk.surveillance.forecasting.forecast import DAYS

    ahead = (timeline_of(study, study.scenarios[study.baseline]).end - study.data["deaths"].end).days
    days = int(min(max(ahead, 0) + _LONGEST_LEAD, DAYS.maximum))
    return _forecast(study.data, days, study.analysis.incomplete_weeks, language())


def _mended(ahead: "Forecast") -> Series:
    """The deaths to carry on from: as reported, unless a lump or an incomplete end distorts one of the last weeks."""
    first = ahead.observed.end - timedelta(3 * WEEK - 1)
    reported, completed = (
        each.window(first, 3 * WEEK, 0.0).reshape(3, WEEK).sum(axis=1) for each in (ahead.observed, ahead.completed)
    )
    distorted = np.abs(reported - completed) > _DISTORTION * completed + np.sqrt(completed)
    return ahead.completed if distorted.any() else ahead.observed


@lru_cache(maxsize=4)
def _carried_on(data: Typed, ahead: "Forecast", inputs: tuple[str, ...]) -> Typed:
    deaths = _mended(ahead)
    after = {"deaths": deaths.replaced(deaths.end + timedelta(1), ahead.daily)}
    for name, series in data.items():
        if name in inputs and series.end >= deaths.end - timedelta(WEEK):
            pace = np.nan_to_num(series.values[-_PACE_DAYS:]).mean()
            missing = max((after["deaths"].end - series.end).days, 0)
            after[name] = series.replaced(series.end + timedelta(1), np.full(missing, pace))
    return data.updated(after)


def imagined(study: Study) -> Study:
    """The study as if the forecast had come true, with inputs such as doses kept at their last pace."""
    return replace(study, data=_carried_on(study.data, forecast_of(study), tuple(study.model.inputs)))


def _plain(study: Study, scenario: Scenario) -> Scenario:
    """The scenario without anything that acts on top of the base inputs."""
    levers = {name: each.default for name, each in study.model.parameters.items() if each.scales or each.shifts}
    return Scenario("", values=scenario.values.updated(levers))


def _filled(study: Study, scenario: Scenario) -> Typed:
    """The projected days on which the forecast changes a base input."""
    plain, known, result = _plain(study, scenario), {}, {}
    run = run_scenario(imagined(study), plain)
    with suppress(EpiDeskError):
        if (without := run_scenario(study, plain)).timeline == run.timeline:
            known = without.base
    for name, series in run.base.items():
        if (changed := (series != known.get(name, np.nan))[run.timeline.projection :]).any():
            values = np.where(changed, series[run.timeline.projection :], np.nan)
            result[name] = Series(run.timeline.day(run.timeline.projection), values).trimmed()
    return FrozenMap(result)


def _matches(series: Series, other: Series | None) -> np.typing.NDArray[np.bool_]:
    values = np.nan if other is None else other.window(series.start, len(series))
    return np.isclose(series.values, values, rtol=1e-7, atol=0.0)


def in_step(study: Study) -> bool:
    """Whether the baseline holds today's forecast, but for days that the user typed over."""
    baseline = study.scenarios[study.baseline]
    with suppress(EpiDeskError):
        filled = _filled(study, baseline)
        inferred = [name for name in filled if name not in study.data]
        return all(_matches(filled[name], baseline.typed.get(name))[filled[name].values > 0].any()
                   or not filled[name].values.any() for name in inferred)  # fmt: skip
    return False


def _from_forecast(study: Study) -> list[Typed]:
    """What a forecast typed. If that was an earlier one, the baseline is the only record of it."""
    found = [] if in_step(study) else [study.scenarios[study.baseline].typed]
    for scenario in {_plain(study, each) for each in study.scenarios}:
        with suppress(EpiDeskError):
            found.append(_filled(study, scenario))
    return found


def _own(typed: Typed, from_forecast: Iterable[Typed]) -> Typed:
    own = {}
    for name, series in typed.items():
        forecast_days = np.any([_matches(series, each.get(name)) for each in from_forecast], axis=0)
        own[name] = Series(series.start, np.where(forecast_days, np.nan, series.values)).trimmed()
    return FrozenMap((name, series) for name, series in own.items() if len(series))


def own_typing(study: Study, scenario: Scenario) -> Typed:
    """The days that the user typed, and not the forecast."""
    return _own(scenario.typed, _from_forecast(study)) if follows(study) else scenario.typed


def _refilled(study: Study, from_forecast: list[Typed]) -> Study:
    """With today's forecast under the user's own days. A scenario that is impossible keeps what it had."""
    scenarios = list(study.scenarios)
    for index, scenario in enumerate(scenarios):
        with suppress(EpiDeskError):
            typed = dict(_filled(study, scenario))
            for name, own in _own(scenario.typed, from_forecast).items():
                under = typed.get(name, own)
                values = np.where(np.isnan(own.values), under.window(own.start, len(own)), own.values)
                typed[name] = under.replaced(own.start, values)
            scenarios[index] = replace(scenario, typed=FrozenMap(typed))
    return replace(study, scenarios=tuple(scenarios))


def _made_ready(study: Study) -> Study:
    """With any remedy that the forecast's deaths need, and its source. Raises if there is no forecast."""
    untyped = tuple(replace(each, typed=FrozenMap()) for each in study.scenarios)
    possible = made_possible(replace(imagined(study), scenarios=untyped))
    source = Source(
        tr("Forecast"),
        tr(
            "EpiDesk filled in the day-by-day inputs so that the projected deaths follow its forecast from the data "
            "up to {day}. Any doses that were being given go on at their last fortnight's pace."
        ).format(day=format_date(study.data["deaths"].end)),
        estimated=True,
    )
    others = (each for each in possible.sources if each.subject not in (source.subject, "Forecast", "Previsão"))
    return replace(study, defaults=possible.defaults, sources=(*others, source))


def _continued(study: Study, days: int) -> dict[str, float]:
    """The model's values for projecting `days` days past the data. Days that the forecast mends are projected too."""
    model, data = study.model, study.data
    if not all(data.get(name) for name, each in model.observed.items() if each.required):
        return {}
    if model.replays_deaths:
        deaths = data["deaths"]
        with suppress(EpiDeskError):
            ahead = _forecast(data, 1, study.analysis.incomplete_weeks, language())
            mended = _mended(ahead).window(deaths.start, len(deaths))
            if (differs := np.abs(mended - deaths.values) > 1e-6).any() and differs.argmax():
                data = data.updated({"deaths": Series(deaths.start, deaths.values[: differs.argmax()])})
        days += len(deaths) - len(data["deaths"])
    return model.continued(study.resolved(study.scenarios[study.baseline]), data, days)


def project_from_last_day(study: Study, days: int | None = None) -> Study:
    """The study with its projection moved to the end of its data, for `days` days: by default its forecast's.

    A model that infers its transmission from deaths then follows the forecast, and scenarios act on
    top of that. A model with a fit of its own continues from that fit.
    """
    from epidesk.surveillance.forecasting.forecast import DAYS

    days = int(DAYS.check(study.analysis.forecast_days if days is None else days))
    if not (values := _continued(study, days)):
        raise EpiDeskError(tr("This study has no observed data to project from. Import some first."))
    scenarios = tuple(replace(each, values=each.values.without(*values)) for each in study.scenarios)
    moved = set_for_study(replace(study, scenarios=scenarios), values)
    if not study.model.replays_deaths:
        return made_possible(moved)
    moved = _made_ready(replace(moved, analysis=replace(study.analysis, forecast=True, forecast_days=days)))
    _filled(moved, moved.scenarios[moved.baseline])  # says why, if the forecast is impossible
    return _refilled(moved, _from_forecast(study) if follows(study) else [study.scenarios[study.baseline].typed])


def _days_ahead(study: Study) -> int:
    ends = (study.data[name].end for name, each in study.model.observed.items() if each.required)
    return (timeline_of(study, study.scenarios[study.baseline]).end - min(ends)).days


def starts_by_itself(study: Study) -> bool:
    """Whether the projection starts where projecting from the last day puts it, and not where the user moved it."""
    return _continued(study, _days_ahead(study)).items() <= study.resolved(study.scenarios[study.baseline]).items()


def _moved_along(before: Study, after: Study) -> Study:
    """Dates that stood at the end of the data stay there, unless this very edit sets them."""
    days = _days_ahead(before)
    was, had = _continued(before, days), before.resolved(before.scenarios[before.baseline])
    stale = follows(before) and before.data != after.data and not in_step(before)
    if not follows(before) and (days < 1 or not starts_by_itself(before)):
        return after
    if stale or after.analysis.forecast_days != before.analysis.forecast_days:
        days = after.analysis.forecast_days
    moving = {
        name: value
        for name, value in _continued(after, days).items()
        if (stale or had[name] == was[name]) and after.values.get(name) == before.values.get(name)
    }
    return set_for_study(after, moving)


def _basis(study: Study) -> object:
    own = {_plain(study, each).values for each in study.scenarios}
    asked = study.analysis.forecast_days, study.analysis.incomplete_weeks
    return study.model, study.data, study.defaults, study.values, own, asked


def _typing(study: Study) -> object:
    return [(_plain(study, each).values, each.typed) for each in study.scenarios]


def kept_following(before: Study, after: Study) -> Study:
    """`after` is an edit of `before`. A projection from the end of the data goes on starting there."""
    if before.model_key != after.model_key or not any(each.required for each in after.model.observed.values()):
        return after
    if not (follows(before) and follows(after)):
        if after.model.slow_fit and before.data != after.data:
            with suppress(EpiDeskError, KeyError):
                return _moved_along(before, after)
        return after
    # An earlier forecast is renewed only with the data or a parameter: adding a scenario must not change the others.
    if _basis(before) != _basis(after) or (_typing(before) != _typing(after) and in_step(before)):
        with suppress(EpiDeskError):
            after = _moved_along(before, after)
        with suppress(EpiDeskError):  # running it says what is wrong
            after = _refilled(_made_ready(after) if before.data != after.data else after, _from_forecast(before))
    return after
