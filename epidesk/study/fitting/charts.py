"""A fit's charts: the model over the data, the residuals, and the scenarios in the data's terms."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import INK, PALETTE, Axis, Band, Curve, Figure, Rule, Stroke
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.engine.fitting.record import Kind
from epidesk.study.fitting.choices import fitting_of
from epidesk.study.fitting.comparison import Comparison, compared, is_current
from epidesk.study.fitting.outputs import Outputs
from epidesk.study.fitting.rows import clock_of
from epidesk.study.fitting.wording import estimate_table, match_title, trial_text
from epidesk.study.running import Outcome
from epidesk.study.step import FIT, RESIDUALS, WHAT_IF
from epidesk.study.study import Study

_POINTS, _MOST_SAID = 240, 4


def _frame(study: Study, comparison: Comparison) -> Figure:
    rows, rules = comparison.rows, []
    if not comparison.used.all():
        times, used = comparison.since_first, comparison.used
        edge = (times[used].max(initial=0) + times[~used].min()) / 2
        rules.append(Rule(tr("Held out →"), float(rows.own_time(edge)), vertical=True))
    x = Axis("", Unit.DATE) if rows.per_unit else Axis(fitting_of(study).recipe.time)
    return Figure("", "", x, Axis(""), rules=tuple(rules))


def _scenario_curves(study: Study, comparison: Comparison, indices: list[int], reach: float) -> Iterator[Curve]:
    """`reach` is how far they go on either side of the data, as a share of the data's span."""
    rows, matches = comparison.rows, comparison.matches
    clock, span, alone = clock_of(study), rows.since_first[-1], len(matches) == 1
    first = clock.start + rows.lead
    until = max(min(first + span * (1 + reach), clock.stop), first + span)
    for index in indices:
        scenario = study.scenarios[index]
        outputs = Outputs(study, scenario, matches, until)
        reader = outputs.reader({}, 0, until)
        for at, match in enumerate(matches):
            earliest = max(clock.start + rows.periods[0] * (match.kind is Kind.NEW), first - span * reach / 4)
            times = np.linspace(earliest, min(until, outputs.end), _POINTS)
            periods = np.interp(times - first, rows.since_first, rows.periods)
            name = scenario.name if indices != [study.baseline] else tr("Model")
            yield Curve(
                name if alone else f"{name} – {study.model.outputs[match.output].title}",
                rows.own_time(times - first),
                outputs.read(reader, at, times, periods),
                scenario.colour if alone or indices[1:] else PALETTE[at % len(PALETTE)],
                (Stroke.SOLID, Stroke.DASHED, Stroke.DOTTED)[at % 3 if indices[1:] else 0],
                bold=index == study.active or not indices[1:],
            )


def _points(comparison: Comparison, *, coloured: bool) -> Iterator[Curve]:
    x = comparison.rows.own_time(comparison.since_first)
    for at, match in enumerate(comparison.matches):
        rows, colour = comparison.series == at, PALETTE[at % len(PALETTE)] if coloured else INK
        yield Curve(match.heading, x[rows], comparison.observed[rows], colour, Stroke.POINTS, bold=True)


def _axis(study: Study, comparison: Comparison) -> Axis:
    return Axis("" if comparison.matches[1:] else match_title(study, comparison.matches[0]))


def _over_the_data(outcome: Outcome, comparison: Comparison, modelled: Array) -> Figure:
    """Before a fit the model may be far off, and must not flatten the data."""
    study = outcome.study
    curves = tuple(_scenario_curves(study, comparison, [study.baseline], 0.05))
    points = tuple(_points(comparison, coloured=len(curves) > 1))
    bands, note = [], tr("These are the present values, not a fit.")
    if (fit := fitting_of(study).fit) and is_current(study):
        for at, (curve, data) in enumerate(zip(curves, points, strict=True)):
            _, low, high = np.array(fit.ranges)[comparison.series == at].T
            bands.append(Band("" if at else tr("95% range of the observations"), data.x, low, high, curve.colour))
        values = [f"{name}: {value} (95%: {ends})." for name, value, ends, _ in estimate_table(study).rows]
        note = " ".join(map(trial_text, fit.trials) if fit.trials else values if len(values) <= _MOST_SAID else ())
    top, far = comparison.observed.max(), modelled.max() > 3 * comparison.observed.max()
    y = replace(
        _axis(study, comparison), limits=(0.0, 3 * top) if far and comparison.observed.min() >= 0 < top else None
    )
    return replace(_frame(study, comparison), y=y, curves=(*curves, *points), bands=tuple(bands), note=note)


def _what_if(outcome: Outcome, comparison: Comparison, modelled: Array) -> Figure:
    study = outcome.study
    curves = (*_scenario_curves(study, comparison, outcome.shown, 1.0), *_points(comparison, coloured=False))
    return replace(_frame(study, comparison), y=_axis(study, comparison), curves=curves, rules=())


def _residuals(outcome: Outcome, comparison: Comparison, modelled: Array) -> Figure:
    x, errors = comparison.rows.own_time(comparison.since_first), comparison.observed - modelled
    frame = _frame(outcome.study, comparison)
    curves = (
        Curve(label, x[rows], errors[rows], PALETTE[at % len(PALETTE)], stroke, bold=bool(label))
        for at, match in enumerate(comparison.matches)
        for rows in [comparison.series == at]
        for label, stroke in ((match.heading, Stroke.POINTS), ("", Stroke.DOTTED))
    )
    return replace(
        frame,
        y=Axis(tr("Observed minus model")),
        curves=tuple(curves),
        rules=(*frame.rules, Rule("", 0.0)),
        note=tr("In a good fit they scatter about zero, with no long stretch on one side."),
    )


def fit_figure(outcome: Outcome, key: str, title: str) -> Figure:
    """An empty one says why the data and the model cannot be compared."""
    draw = {FIT: _over_the_data, RESIDUALS: _residuals, WHAT_IF: _what_if}[key]
    try:
        return replace(draw(outcome, *compared(outcome.study)), key=key, title=title)
    except EpiDeskError as error:
        return Figure(key, title, Axis(""), Axis(""), note=str(error))
