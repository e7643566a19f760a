"""Reported counts as the fitted models use them: running totals, over a period that the user picks."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

import numpy as np

from epidesk.core.errors import ImpossibleSetting
from epidesk.core.figure import Span
from epidesk.core.formats import format_date
from epidesk.core.i18n import N_, tr
from epidesk.core.series import Array, Series
from epidesk.core.units import Unit
from epidesk.engine.arrays import trailing_mean
from epidesk.engine.declaration import Headline
from epidesk.engine.parameter import EARLIEST, LATEST, Parameter, Tab
from epidesk.engine.period import Period
from epidesk.engine.run import Outputs, Run
from epidesk.models.parts import hospital, outbreak

FITTED_RANGE = (N_("Fitted period"), "fit_start", "fit_end")


def running_total(series: Series, start: date, days: int, earlier: int = 0) -> Array:
    """The total since the series began, on `earlier` days before `start` and on `days` days from it."""
    totals = np.append(0.0, np.nancumsum(series.values))
    offset = (start - series.start).days + 1
    return np.take(totals, np.arange(offset - earlier, offset + days), mode="clip")


def observed_total(run: Run, name: str) -> Array:
    """A series' running total on the timeline, unknown after its last day or if it is absent."""
    totals = np.full(run.timeline.days, np.nan)
    if series := run.data.get(name):
        known = min(max(run.timeline.index(series.end) + 1, 0), run.timeline.days)
        totals[:known] = running_total(series, run.timeline.start, known)
    return run.column(totals)


def since_first_report(run: Run) -> Period:
    """The days of a running total, which starts before the fit does."""
    return Period.between(min(day_reaching(run.data["cases"], 1), run.timeline.start), run.timeline.end)


def total_card(name: str, label: str) -> Headline:
    """A running total on the last day, against the output `observed_` + `name`."""
    return Headline(
        name,
        label,
        Unit.PEOPLE,
        partial(outbreak.last, name),
        card=True,
        observed=lambda run: float(run[f"observed_{name}"][-1]),
        period=since_first_report,
    )


def centred_mean(run: Run, name: str) -> Array:
    """A series' mean over each day and the three on either side, which removes the weekly cycle without a lag."""
    series, days = run.data[name], run.timeline.days
    window = series.window(run.timeline.start - timedelta(3), days + 6, 0.0)
    means = trailing_mean(window)[6:]
    means[max(run.timeline.index(series.end) - 2, 0) :] = np.nan
    return run.column(means)


def day_reaching(series: Series, total: float) -> date:
    """The first day on which the running total is `total` or more. The series' first day if it never is."""
    return series.start + timedelta(int((np.nancumsum(series.values) >= total).argmax()))


def fit_dates(first: date, last: date, tab: Tab) -> tuple[Parameter, ...]:
    day = partial(Parameter, unit=Unit.DATE, minimum=EARLIEST, maximum=LATEST, tab=tab, section=N_("Fit"), in_fit=True)
    help = N_("The model is fitted to the data of this period, which is the shaded band on the chart.")
    return (
        day("fit_start", N_("First fitted day"), help, default=first.toordinal()),
        day("fit_end", N_("Last fitted day"), help, default=last.toordinal()),
    )


def fitted_period(run: Run, shortest: int, *names: str) -> tuple[date, date]:
    """The days from `fit_start` to `fit_end` that the named series all cover."""
    for name in names:
        if not run.data.get(name):
            raise ImpossibleSetting(
                tr("This model needs the series “{name}”. Add it under Data.").format(
                    name=run.model.observed[name].title
                )
            )
    # A series of deaths may start with the first death, so only the first series bounds the start.
    earliest, latest = run.data[names[0]].start, min(run.data[name].end for name in names)
    first, last = max(run.day("fit_start"), earliest), min(run.day("fit_end"), latest)
    if (last - first).days + 1 < shortest:
        raise ImpossibleSetting(
            tr("The fit needs at least {days} days of data. Choose its dates between {first} and {last}.").format(
                days=shortest, first=format_date(earliest), last=format_date(latest)
            )
        )
    return first, last


def shortened_note(run: Run, first: date, last: date) -> list[str]:
    if (first, last) == (run.day("fit_start"), run.day("fit_end")):
        return []
    message = tr("The fit covers only {first} to {last}, the days that have data.")
    return [message.format(first=format_date(first), last=format_date(last))]


def fitted_span(run: Run) -> Span:
    """The fitted period as a band that the user can drag, for a chart that a model draws itself."""
    label, first, last = FITTED_RANGE
    return Span(tr(label), run.scalar(first), run.scalar(last), handle=(first, last))


def joined(run: Run, past: Array, future: Array | float) -> Array:
    """A fitted series followed by its projection."""
    whole = np.empty((run.timeline.days, *np.broadcast_shapes(np.shape(future)[1:], run.column(past).shape[1:])))
    whole[: len(past)], whole[len(past) :] = run.column(past), future
    return whole


def hospital_outputs(run: Run) -> Outputs:
    """The load from the model's `cases`, and from those reported before the timeline that are still in hospital."""
    outputs = hospital.outputs(run, lambda: run["cases"])

    def demand(place: str, from_timeline: Callable[[], Array]) -> Array:
        delay, stay, days = run.whole("admission_delay"), run.whole(f"{place}_stay"), run.timeline.days
        totals = running_total(run.data["cases"].until(run.timeline.day(-1)), run.timeline.start, days, delay + stay)
        earlier = totals[stay : stay + days] - totals[:days]
        return from_timeline() + run.column(earlier) * run.values[f"{place}_share"]

    for place in ("ward", "icu"):
        if callable(own := outputs[f"{place}_demand"]):
            outputs[f"{place}_demand"] = partial(demand, place, own)
    return outputs
