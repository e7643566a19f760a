"""What the cards and the bulletin say of a surveillance study."""

import math

import numpy as np

from epidesk.core.formats import MISSING, format_date, format_number, format_value
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.engine.declaration import Worded
from epidesk.surveillance.channel import Stage
from epidesk.surveillance.situation import Direction
from epidesk.surveillance.watch.standing import Standing

_SMALLEST_RATE = 0.01


def _numbers(values: Array, decimals: int = 0) -> dict[str, str]:
    return {name: format_number(each, decimals) for name, each in zip(("value", "low", "high"), values, strict=True)}


def with_interval(values: Array) -> str:
    return tr("{value} ({low} to {high})").format(**_numbers(values)) if np.isfinite(values).all() else MISSING


def _pace(standing: Standing) -> str:
    if standing.direction not in (Direction.RISING, Direction.FALLING):
        return ""
    growth = float(standing.situation.growth[standing.watch.place])
    return tr("{change} a week").format(change=format_value(round(growth, 2), Unit.SHARE, signed=True))


def _trend(standing: Standing) -> str:
    return ", ".join(filter(None, (standing.direction.label, _pace(standing))))


def doubt(standing: Standing) -> str:
    return tr("Incomplete") if standing.incomplete else tr("Perhaps incomplete")


def record(standing: Standing) -> str:
    """How the region's forecast did in the last year, or in as much of it as the file has."""
    if not np.isfinite(standing.forecast).all():
        return tr("There are too few data for a forecast.")
    if not math.isfinite(error := standing.relative_error):
        return tr("The history is too short to tell how well this region is forecast.")
    if error >= 0.995:
        return tr("Over the last year of data, the forecast here did no better than repeating the last week.")
    message = tr("Over the last year of data, the forecast here erred {share} less than repeating the last week.")
    return message.format(share=format_value(round(1 - error, 2), Unit.SHARE))


def last_week_card(standing: Standing) -> Worded:
    title = tr("{series} in {week}").format(series=standing.series, week=standing.week)
    detail, estimate = standing.place.name, ""
    if standing.incomplete and math.isfinite(standing.estimated[0, -1]):
        estimate = tr("Incomplete: about {value} ({low} to {high})").format(**_numbers(standing.estimated[:, -1]))
    elif standing.in_doubt:
        estimate = tr("If incomplete, up to {high}").format(**_numbers(standing.estimated[:, -1]))
    return Worded(title, format_number(standing.notified[-1], 0), detail, estimate)


def _caution(standing: Standing) -> str:
    """For a card whose value the last weeks put in doubt."""
    if standing.odd:
        return tr("Doubtful: an odd week")
    return tr("Doubtful: perhaps incomplete") if standing.in_doubt else ""


def stage_card(standing: Standing) -> Worded:
    """Without the earlier years that a stage needs, the trend takes its place."""
    direction, caution = standing.direction, _caution(standing)
    if direction is Direction.TOO_LITTLE_DATA:
        return Worded(tr("Stage"), standing.stage.label)
    if standing.has_channel:
        return Worded(tr("Stage"), standing.stage.label, caution or _trend(standing))
    if standing.in_doubt:
        return Worded(tr("Trend"), tr("Uncertain"), tr("{trend}, if complete").format(trend=direction.label))
    return Worded(tr("Trend"), direction.label, caution or _pace(standing))


def rt_card(standing: Standing) -> Worded:
    title, numbers = tr("Rt"), _numbers(standing.rt[:, -1], 2)
    if numbers["value"] == MISSING:
        return Worded(title, MISSING, tr("Too little data"))
    assumed = "" if standing.named else tr("Assuming {disease}").format(disease=tr(standing.disease.name))
    return Worded(title, numbers["value"], _caution(standing) or assumed, tr("95%: {low} to {high}").format(**numbers))


def forecast_card(standing: Standing) -> Worded:
    title = tr("Forecast for {week}").format(week=standing.week_ahead(-1))
    numbers = _numbers(standing.forecast[:, -1])
    if numbers["value"] == MISSING:
        return Worded(title, MISSING, tr("Too little data"))
    return Worded(title, numbers["value"], interval=tr("90%: {low} to {high}").format(**numbers))


def stage(standing: Standing) -> str:
    return tr("Stage in {week}: {stage}.").format(week=standing.week, stage=standing.stage.label.lower())


def last_week(standing: Standing) -> str:
    words = {
        "region": standing.place.name,
        "series": standing.series,
        "week": standing.week,
        "first": format_date(standing.start),
        "last": format_date(standing.weekly.end),
        "count": format_number(standing.notified[-1], 0) if math.isfinite(standing.notified[-1]) else tr("no data"),
    }
    sentences = [tr("{region}, {week} ({first} to {last}). {series} in the week: {count}.").format(**words)]
    if standing.incomplete and math.isfinite(standing.estimated[0, -1]):
        message = tr("The week is incomplete, and should reach about {value} ({low} to {high}).")
        sentences.append(message.format(**_numbers(standing.estimated[:, -1])))
    elif standing.in_doubt:
        message = tr("The week may be incomplete, and could then reach {high}.")
        sentences.append(message.format(**_numbers(standing.estimated[:, -1])))
    if (rate := standing.incidence) >= _SMALLEST_RATE:
        message = (
            tr("Estimated incidence: {rate} per 100,000 people.")
            if standing.incomplete
            else tr("Incidence: {rate} per 100,000 people.")
        )
        sentences.append(message.format(rate=format_number(rate, 2 if rate < 1 else 1)))
    return " ".join(sentences)


def _overview(standing: Standing) -> str:
    situation, places = standing.situation, standing.scope.places(standing.weekly)
    if len(places) < 2:
        return ""
    stages, directions = situation.stages[places, -1], situation.directions[places]
    kinds = (
        [(each.label, (stages == each).sum()) for each in reversed(Stage)]
        if stages.any()
        else [(each.label, (directions == each).sum()) for each in reversed(Direction)]
    )
    message = tr("{level} by stage: {counts}.") if stages.any() else tr("{level} by trend: {counts}.")
    counts = ", ".join(f"{label.lower()} ({format_number(count, 0)})" for label, count in kinds if count)
    return message.format(level=standing.scope.title, counts=counts)


def _stage_explained(standing: Standing) -> str:
    """A stage that would make the news says what it rests on."""
    if not standing.has_channel:
        return tr("No stage is given, since that needs three earlier years of data.")
    if standing.stage < Stage.ALERT:
        return stage(standing)
    limit = standing.channel.q3[standing.channel.starts.index(standing.start)]
    message = tr("This is by the control diagram, whose upper limit is {limit}, and is not an official declaration.")
    return f"{stage(standing)} {message.format(limit=format_number(limit, 0))}"


def _rt(standing: Standing) -> str:
    values = standing.rt[:, -1]
    if not np.isfinite(values).all():
        return tr("There are too few data to estimate Rt.")
    if standing.odd:
        message = tr("Rt comes to {value}, but it rests on an odd week and cannot be trusted.")
    elif standing.in_doubt and values[0] < 1 <= values[2]:
        message = tr("Rt is {value} if the last weeks are complete. If they are not, it may be over 1.")
    elif values[1] > 1:
        message = tr("Rt is {value} (95%: {low} to {high}): each case leads to more than one.")
    elif values[2] < 1:
        message = tr("Rt is {value} (95%: {low} to {high}): each case leads to fewer than one.")
    else:
        message = tr("Rt is {value} (95%: {low} to {high}), which cannot be told from 1.")
    return f"{message.format(**_numbers(values, 2))} {standing.assumption()}".strip()


def headlines(standing: Standing) -> list[str]:
    """The chosen region's last week comes first."""
    forecast = tr("There are too few data for a forecast.")
    if np.isfinite(standing.forecast).all():
        forecast = " ".join(
            tr("Forecast for {week}: {value} (90%: {low} to {high}).").format(
                week=standing.week_ahead(ahead), **_numbers(standing.forecast[:, ahead])
            )
            for ahead in (0, -1)
        )
    trend = tr("Trend, if the last weeks are complete: {trend}.") if standing.in_doubt else tr("Trend: {trend}.")
    course = f"{_stage_explained(standing)} {trend.format(trend=_trend(standing).lower())}"
    if standing.odd:
        course += " " + tr("An odd week puts this in doubt.")
    return [*filter(None, (last_week(standing), course, _rt(standing), forecast, _overview(standing)))]


def hindsight(standing: Standing) -> str:
    """How the forecast did against the weeks that followed."""
    happened = standing.later[: standing.forecast.shape[1]]
    value, low, high = standing.forecast[:, : len(happened)]
    if not (known := np.flatnonzero(np.isfinite(value + happened))).size:
        return tr("There are too few data for a forecast.")
    return tr(
        "In {week} the forecast was {forecast}, and the count {count}. Weeks inside the interval: {inside} of {weeks}."
    ).format(
        week=standing.week_ahead(known[-1]),
        forecast=format_number(value[known[-1]], 0),
        count=format_number(happened[known[-1]], 0),
        inside=((low <= happened) & (happened <= high)).sum(),
        weeks=len(known),
    )
