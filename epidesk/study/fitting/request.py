"""A fit asked for by names, as the command and the Python API do."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.engine.fitting.record import START, Estimate, Kind, Match, Method, Observations, Varied
from epidesk.engine.flows.times import unit_days
from epidesk.study.fitting import choices
from epidesk.study.fitting.rows import clock_of, column_of, likeliest_time
from epidesk.study.fitting.wording import fit_notes
from epidesk.study.study import Study

Bound = float | str | None


def _match(study: Study, output: str, heading: str) -> Match:
    """`new:`, `total:` or `level:` before the output's name says how it is counted."""
    prefix, _, rest = output.partition(":")
    kind = next((each for each in Kind if rest and each.value == prefix.strip().lower()), None)
    problem = tr("The model has no output called “{name}”. It has: {names}.")
    match = choices.usual_match(study, choices.named(study.model.outputs, rest if kind else output, problem), heading)
    return replace(match, kind=kind or match.kind)


def _varied(study: Study, name: str, ends: tuple[Bound, Bound] | None) -> Varied:
    offered = choices.variables(study)
    variable = offered[choices.named(offered, name, tr("“{name}” is not among what may vary: {names}."))]
    usual, (low, high) = choices.usual_bounds(study, variable), ends or (None, None)
    return choices.checked_bounds(
        variable,
        usual.low if low in (None, "") else variable.parse(low, "."),
        usual.high if high in (None, "") else variable.parse(high, "."),
    )


def held_unit(study: Study) -> float:
    """A stretch to hold out is given in weeks or, if the model does not count days, in its own unit."""
    return 7.0 if unit_days(clock_of(study)) == 1 else 1.0


def requested(
    study: Study,
    data: Observations,
    matches: Iterable[tuple[str, str]],
    varied: Mapping[str, tuple[Bound, Bound] | None],
    *,
    time: str | None = None,
    method: str | None = None,
    hold_out: float = 0.0,
    start: float | None = None,
) -> Study:
    """The study with these data and this recipe. With no matches, or nothing varied, it keeps its own."""
    if method not in (None, *(each.value for each in Method)):
        allowed = ", ".join(each.value for each in Method)
        raise EpiDeskError(tr("“{text}” is not one of: {allowed}.").format(text=method, allowed=allowed))
    if not 0 <= hold_out < float("inf"):
        raise EpiDeskError(tr("The stretch to hold out cannot be negative."))
    study, pairs = choices.with_data(study, data), list(matches)
    series = {column_of(data, heading) for _, heading in pairs}
    others = replace(data, columns=tuple(each for each in data.columns if each not in series) or data.columns)
    time = column_of(data, time).heading if time else likeliest_time(others, clock_of(study))
    study = choices.with_recipe(study, time=time, held=hold_out * held_unit(study))
    if start is not None:
        study = choices.with_recipe(study, lead=choices.variables(study)[START].check(start))
    if pairs:
        study = choices.with_recipe(study, matches=tuple(_match(study, *pair) for pair in pairs), method=None)
    if method:
        study = choices.with_recipe(study, method=Method(method))
    if varied:
        chosen = (_varied(study, name, ends) for name, ends in varied.items())
        study = choices.with_recipe(study, varied=tuple({each.name: each for each in chosen}.values()))
    return study


def as_data(study: Study, asked: Study) -> dict[str, Any]:
    """What `epidesk fit --json` prints of a fitted study. The names are those that were `asked` for."""
    fitting = choices.fitting_of(study)
    fit = fitting.fit
    assert fit

    def ends(estimate: Estimate) -> dict[str, float]:
        return {"value": estimate.value, "low": estimate.low, "high": estimate.high}

    names = (each.name for each in choices.fitting_of(asked).recipe.varied)
    return {
        "parameters": {name: ends(each) for name, each in zip(names, fit.estimates, strict=True)},
        "r0": fit.r0 and ends(fit.r0),
        "method": fit.method.value,
        "sum_of_squares" if fit.method is Method.LEAST_SQUARES else "minus_log_likelihood": fit.score,
        "observations": fit.points,
        "time": fit.recipe.time,
        "matches": [{"output": m.output, "heading": m.heading, "kind": m.kind.value} for m in fit.recipe.matches],
        "held_out": [vars(each) for each in fit.trials],
        "warnings": [*fitting.data.remarks, *(str(each) for each in fit_notes(study) if each.warns)],
    }
