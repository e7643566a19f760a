"""Fitting a study by its recipe, and giving it the result."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.series import Array
from epidesk.engine.fit_error import FitError
from epidesk.engine.fitting import findings
from epidesk.engine.fitting.estimation import Estimation, Problem
from epidesk.engine.fitting.intervals import error_for_bands
from epidesk.engine.fitting.record import START, Estimate, Finding, Fit, Issue, Kind, Method
from epidesk.engine.fitting.search import Space
from epidesk.engine.flows.formulas.names import key, written
from epidesk.engine.flows.structure import Constant, Structure
from epidesk.study import edit
from epidesk.study.building.custom import with_structure
from epidesk.study.building.variables import change, free_name, put
from epidesk.study.fitting.choices import checked_bounds, fitting_of, method_of, variables, with_recipe
from epidesk.study.fitting.comparison import Comparison
from epidesk.study.running import run_batch
from epidesk.study.study import Study

MOST_VARIED = 20


def _with_starts_as_parameters(study: Study) -> Study:
    """A box's starting value that varies becomes a parameter, so that it has a slider and enters the bands."""
    structure, varied, offered = study.definition, list(fitting_of(study).recipe.varied), variables(study)
    for at, each in enumerate(varied):
        if each.name not in offered:
            raise EpiDeskError(tr("“{name}” can no longer vary. Choose what may vary again.").format(name=each.name))
        variable = offered[each.name]
        checked_bounds(variable, each.low, each.high)
        if each.name not in study.model.parameters and each.name != START:
            assert isinstance(structure, Structure)
            name = free_name(structure, f"initial_{each.name}")
            start = Constant(name, variable.default, variable.minimum, label=variable.title, shared=True)
            structure = change(put(structure, start), each.name, formula=written(name))
            varied[at] = replace(each, name=key(name))
    if isinstance(structure, Structure) and structure is not study.definition:
        study = with_structure(study, structure)
    return with_recipe(study, varied=tuple(varied))


def _check(comparison: Comparison, method: Method, count: int) -> None:
    if not 1 <= count <= MOST_VARIED:
        raise EpiDeskError(tr("Choose from 1 to {most} values that may vary.").format(most=MOST_VARIED))
    if comparison.used.sum() <= count or len(set(comparison.series[comparison.used])) < len(comparison.matches):
        message = tr("There are too few observations ({points}) to fit {count} values. Hold out less, or vary fewer.")
        raise EpiDeskError(message.format(points=comparison.used.sum(), count=count))
    if method is not Method.LEAST_SQUARES and (lowest := comparison.observed.min()) < 0:
        heading = comparison.matches[comparison.series[comparison.observed.argmin()]].heading
        message = tr("“{heading}” has {value}, which is not a count. Correct it, or use least squares.")
        raise EpiDeskError(message.format(heading=heading, value=format_number(lowest)))


def _problem(study: Study, comparison: Comparison, names: Sequence[str]) -> Problem:
    fitting, offered = fitting_of(study), variables(study)

    def predict(values: Array) -> Array:
        try:
            if values.ndim == 1:
                return comparison.modelled(dict(zip(names, values.tolist(), strict=True)))
            return comparison.modelled(dict(zip(names, values.T, strict=True)), len(values)).T
        except EpiDeskError:
            return np.full((*values.shape[:-1], len(comparison.observed)), np.nan)

    low, high = np.array([(each.low, each.high) for each in fitting.recipe.varied]).T
    guess = np.array([offered[name].default for name in names])
    space = Space(guess, low, high, (low >= 0) & (np.array(names) != START))
    observed, series = comparison.observed, comparison.series
    whole = [bool(((observed >= 0) & (observed % 1 == 0))[series == at].all()) for at in range(series[-1] + 1)]
    counted = np.array([each.kind is Kind.NEW for each in comparison.matches]) & whole
    return Problem(predict, space, method_of(fitting), observed, series, comparison.used, counted[series])


def _r0(study: Study, found: Estimation, names: Sequence[str]) -> Estimate | None:
    """Its interval is to first order, on the scale of logarithms."""
    if "r0" not in study.model.headlines or "r0" in names:
        return None

    def r0(values: Array) -> Array:
        changes = dict(zip(names, values.T, strict=True))
        return run_batch(study, study.scenarios[study.baseline], changes, len(values)).headline_draws("r0")[:, None]

    optima, slopes = r0(np.array([found.values, *found.rivals]))[:, 0].tolist(), found.slopes_of(r0)[0]
    value = optima[0]
    if not (0 < value < math.inf and slopes.any() and np.isfinite(slopes).all()):
        return None
    if (margin := found.margin(slopes / value)) > math.log(1000):
        return None
    return Estimate("r0", value, min(optima) / math.exp(margin), max(optima) * math.exp(margin))


def _with_values(study: Study, values: dict[str, float], error: FitError | None) -> Study:
    """Scenarios other than the baseline keep any values of their own.

    The model's default ranges are dropped, because the fit holds only for the other values as they are.
    """
    own = study.scenarios[study.baseline].values.without(*values)
    study = edit.set_for_study(edit.change_scenario(study, study.baseline, values=own), values)
    ranges = tuple(each for each in study.analysis.ranges or () if each.knob not in values)
    bands = study.analysis.bands or error is not None
    return replace(study, analysis=replace(study.analysis, fitted=error, ranges=ranges if bands else None, bands=bands))


def _on_the_datas_calendar(study: Study, comparison: Comparison, lead: float) -> Study:
    """A model's own calendar follows dated rows, so that its other charts agree with the fit."""
    structure, rows = study.definition, comparison.rows
    if not (isinstance(structure, Structure) and structure.clock.first_day and rows.per_unit == 1):
        return study
    if abs(lead - rows.lead) < 1e-9 and 0 <= rows.first - structure.clock.first_day.toordinal() <= lead:
        return study
    clock = replace(structure.clock, first_day=date.fromordinal(max(round(rows.first - lead), 1)))
    return with_structure(study, replace(structure, clock=clock))


def fitted(study: Study, progress: Progress = no_progress) -> Study:
    """The study with its fitted values, their joint error for the bands, and the record of the fit."""
    study = _with_starts_as_parameters(study)
    fitting, comparison = fitting_of(study), Comparison(study)
    recipe, names = fitting.recipe, [each.name for each in fitting.recipe.varied]
    _check(comparison, method_of(fitting), len(names))
    try:
        found = Estimation(_problem(study, comparison, names), progress)
    except EpiDeskError:
        comparison.modelled({})  # the model's own explanation, if it has one
        raise
    if not np.isfinite(found.modelled).all():
        raise EpiDeskError(tr("The fitted model does not reach the last row. Hold out less, or narrow the bounds."))
    values = dict(zip(names, found.values.tolist(), strict=True))
    lead = comparison.rows.lead
    if START in values and START not in study.model.parameters:
        lead = values.pop(START)
        recipe = replace(recipe, lead=lead)
    left_out = [Finding(Issue.LEFT_OUT, figure=float(comparison.left_out))] if comparison.left_out else []
    fit = Fit(
        recipe,
        found.problem.method,
        tuple(map(Estimate, names, found.values.tolist(), *(each.tolist() for each in found.intervals()))),
        _r0(study, found, names),
        found.score,
        int(comparison.used.sum()),
        tuple(map(tuple, np.column_stack((found.modelled, *found.ranges())).tolist())),
        (*findings.about_series(found, recipe.matches), *findings.about_values(found, names), *left_out),
        tuple(findings.trials(found, recipe.matches)),
    )
    kept = [names.index(name) for name in values]
    covariance = found.covariance[np.ix_(kept, kept)]
    error = error_for_bands(values, covariance, found.freedom, found.scales[kept]) if values else None
    study = replace(_with_values(study, values, error), fitting=replace(fitting, recipe=recipe, fit=fit))
    return _on_the_datas_calendar(study, comparison, lead)
