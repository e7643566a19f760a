"""The chosen region's charts."""

from dataclasses import replace

import numpy as np

from epidesk.core.figure import INK, PALETTE, Axis, Band, Curve, Figure, Rule, Span, Stroke
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.core.weeks import WEEK, week_start
from epidesk.surveillance.channel import Stage
from epidesk.surveillance.watch import wording
from epidesk.surveillance.watch.standing import Standing

STAGE_COLOURS = {
    Stage.EPIDEMIC: "#A31621",
    Stage.ALERT: "#EE8A2E",
    Stage.MOBILISATION: "#F3D65A",
    Stage.STANDING_DOWN: "#6BB5E3",
    Stage.NORMALITY: "#B4DCC6",
    Stage.TOO_LITTLE_DATA: "",
}
_NOTIFIED, _FORECAST, _ESTIMATED, _LATER = PALETTE[:4]
_EARLIER = ("#59636F", "#9AA4B0", "#C2A878", "#8C6BB1", "#999933", "#56B4E9")
_LEAST_WEEKS, _YEAR_WEEKS = 16, 52
_HIGHEST_RT = 5.0


def _axis(standing: Standing) -> Axis:
    return Axis(tr("{series} a week").format(series=standing.series), Unit.PEOPLE)


def _incomplete(standing: Standing, x: Array, width: float) -> tuple[Span, ...]:
    """`x` ends on the last week, and `width` is a week's."""
    if not (count := min(standing.unsure, len(x))):
        return ()
    reach = width / 2 - 0.5
    return (Span(wording.doubt(standing), x[-count] - reach, x[-1] + reach, _ESTIMATED),)


def _so_far(standing: Standing, x: Array) -> tuple[list[Curve], list[Band]]:
    """The last weeks, one for each of `x`: as notified, and the incomplete ones as estimated."""
    notified = standing.notified[-len(x) :]
    lone = np.isfinite(notified).sum() < 2
    curves = [Curve(tr("Notified"), x, notified, _NOTIFIED, Stroke.POINTS if lone else Stroke.SOLID, bold=True)]
    if not standing.unsure:
        return curves, []
    x = x[-standing.unsure - 1 :]
    value, low, high = standing.estimated[:, -len(x) :]
    if not standing.incomplete:
        return curves, [Band(tr("If they are incomplete"), x, low, high, _ESTIMATED, 0.25)]
    curves.append(Curve(tr("Estimated once complete"), x, value, _ESTIMATED, Stroke.DASHED, bold=True))
    return curves, [Band("", x, low, high, _ESTIMATED, 0.25)]


def _season(standing: Standing, earlier: list[Curve]) -> Array:
    """The weeks to draw: this year beside earlier ones, or else the last twelve months."""
    x = standing.x
    this_year = int((x >= week_start(standing.year, 1).toordinal() - 3).sum())
    return x[-(max(this_year, _LEAST_WEEKS) if earlier else _YEAR_WEEKS) :]


def _earlier_years(standing: Standing, count: int) -> list[Curve]:
    """Each week of an earlier year stands on the week of the same number. A stub far ahead is left out."""
    x, curves = np.array([float(each.toordinal()) for each in standing.channel.starts]), []
    beside = x <= standing.situation.starts[-1].toordinal()
    for year, colour in zip(range(standing.year - 1, standing.year - count - 1, -1), _EARLIER, strict=False):
        values = standing.situation.channel(standing.watch.place, year).observed[: len(x)]
        known = np.isfinite(values)
        if known.sum() >= _LEAST_WEEKS or known[beside[: len(known)]].any():
            curves.append(Curve(str(year), x[: len(values)], values, colour))
    return curves


def _with_forecast(standing: Standing, x: Array) -> tuple[list[Curve], list[Band]]:
    curves, bands = _so_far(standing, x)
    if np.isfinite(standing.forecast).all():
        ahead = np.array([x[-1], *(each.toordinal() for each in standing.situation.starts)])
        value, low, high = np.hstack([standing.estimated[:, -1:], standing.forecast])
        curves.append(Curve(tr("Forecast"), ahead, value, _FORECAST, Stroke.DASHED, bold=True))
        bands.append(Band(tr("Forecast, 90% interval"), ahead, low, high, _FORECAST))
    return curves, bands


def curve(standing: Standing, earlier_years: int) -> Figure:
    earlier = _earlier_years(standing, earlier_years)
    x = _season(standing, earlier)
    curves, bands = _with_forecast(standing, x)
    return Figure(
        "curve",
        tr("Epidemic curve: {region}, up to {week}").format(region=standing.place.name, week=standing.week),
        Axis("", Unit.DATE),
        _axis(standing),
        curves=(*curves, *earlier),
        bands=tuple(bands),
        spans=_incomplete(standing, x, WEEK),
        note=wording.record(standing),
    )


def what_happened(standing: Standing) -> Figure:
    x, later = standing.x[-_LEAST_WEEKS:], standing.later[:_LEAST_WEEKS]
    curves, bands = _with_forecast(standing, x)
    after = standing.situation.starts[0].toordinal() + WEEK * np.arange(float(len(later)))
    return Figure(
        "next",
        tr("What happened after {week}: {region}").format(region=standing.place.name, week=standing.week),
        Axis("", Unit.DATE),
        _axis(standing),
        curves=(*curves, Curve(tr("What happened"), after, later, _LATER, Stroke.POINTS, bold=True)),
        bands=tuple(bands),
        note=wording.hindsight(standing),
    )


def control_diagram(standing: Standing) -> Figure:
    channel = standing.channel
    weeks = np.arange(1.0, len(channel.starts) + 1)
    past = weeks[: sum(each <= standing.start for each in channel.starts)][-standing.weekly.periods :]
    lines, bands = _so_far(standing, past)
    curves = [replace(each, bold=each.stroke is Stroke.POINTS) for each in lines]  # thick lines would hide the stages
    if standing.has_channel:
        curves.append(Curve(tr("Upper limit (Q3)"), weeks, channel.q3, _FORECAST))
        curves.append(Curve(tr("Median"), weeks, channel.median, INK, Stroke.DASHED))
        bands.insert(0, Band(tr("Usual range (Q1 to Q3)"), weeks, channel.q1, channel.q3))
    stages, values = standing.situation.stages[standing.watch.place, -len(past) :], standing.estimated[0, -len(past) :]
    for stage in (Stage.MOBILISATION, Stage.ALERT, Stage.EPIDEMIC, Stage.STANDING_DOWN):
        if (stages == stage).any():
            marked = np.where(stages == stage, values, np.nan)
            curves.append(Curve(stage.label, past, marked, STAGE_COLOURS[stage], Stroke.POINTS, bold=True))
    return Figure(
        "channel",
        tr("Control diagram: {region}, {year}").format(region=standing.place.name, year=channel.year),
        Axis(tr("Epidemiological week"), Unit.COUNT, (0.5, weeks[-1])),
        _axis(standing),
        curves=tuple(curves),
        bands=tuple(bands),
        spans=_incomplete(standing, past, 1),
        note=f"{wording.stage(standing)} {channel.method()}" if standing.has_channel else channel.method(),
    )


def reproduction(standing: Standing) -> Figure:
    x = standing.x[-_YEAR_WEEKS:]
    mean, low, high = standing.rt[:, -len(x) :]
    known = np.isfinite(mean).any()
    return Figure(
        "rt",
        tr("Reproduction number (Rt): {region}, up to {week}").format(region=standing.place.name, week=standing.week),
        Axis("", Unit.DATE),
        Axis(tr("Rt"), limits=(0.0, _HIGHEST_RT)),
        curves=(Curve(tr("Rt"), x, mean, _NOTIFIED, bold=True),),
        bands=(Band(tr("95% interval"), x, low, high, _NOTIFIED),),
        rules=(Rule(tr("Rt = 1"), 1.0),),
        spans=_incomplete(standing, x, WEEK),
        note=standing.about_disease() if known else tr("There are too few data to estimate Rt."),
    )
