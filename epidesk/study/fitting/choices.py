"""What can be matched and varied in a study, with the defaults, and the edits to its recipe."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import LANGUAGES, N_, Verbatim, speaking, tr
from epidesk.core.text import fold, words
from epidesk.core.units import Unit
from epidesk.engine.fitting.record import START, Fitting, Kind, Match, Method, Observations, Recipe, Varied
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.structure import UNBOUNDED, Stock, Structure
from epidesk.engine.flows.times import unit_days
from epidesk.engine.parameter import Named, Parameter
from epidesk.study.fitting.outputs import is_rate, only_grows
from epidesk.study.fitting.rows import clock_of, column_of, likeliest_time, numbers, rows_of
from epidesk.study.running import varies_in_batch
from epidesk.study.study import Source, Study

METHODS = {
    Method.LEAST_SQUARES: N_("Least squares"),
    Method.POISSON: N_("Poisson"),
    Method.NEGATIVE_BINOMIAL: N_("Negative binomial"),
}
SAYS_TOTAL = re.compile(r"cumul|\bacum|\bcum\b|\btota")
_SOURCE = N_("Counts for the fit")
START_TITLE = N_("Start before the data")
KINDS = {Kind.LEVEL: N_("Value at the time"), Kind.NEW: N_("New in the period"), Kind.TOTAL: N_("Running total")}


def fitting_of(study: Study) -> Fitting:
    if study.fitting is None:
        raise EpiDeskError(tr("There are no counts to fit to. Paste or import some under Fit."))
    return study.fitting


def _starting_value(stock: Stock) -> Parameter | None:
    with suppress(ValueError):
        title, value = tr("{name} at the start").format(name=stock.title), float(stock.formula)
        return Parameter(
            stock.key, Verbatim(title), "", Unit.NUMBER, value, 0.0 if value >= 0 else -UNBOUNDED, UNBOUNDED
        )
    return None


def variables(study: Study) -> dict[str, Parameter]:
    """What may vary, each with its value in the baseline scenario as its default."""
    values, clock, lead = study.resolved(study.scenarios[study.baseline]), clock_of(study), 0.0
    known = study.model.parameters
    found = {name: replace(known[name], default=values[name]) for name in known if varies_in_batch(study, name)}
    if isinstance(study.definition, Structure):
        found |= {each.name: each for each in map(_starting_value, study.definition.stocks) if each}
    with suppress(EpiDeskError):
        lead = rows_of(fitting_of(study).data, fitting_of(study).recipe, clock).lead
    unit = Unit.DAYS if unit_days(clock) == 1 else Unit.NUMBER
    return found | {START: found.get(START) or Parameter(START, START_TITLE, "", unit, lead, -UNBOUNDED, UNBOUNDED)}


def named(known: Mapping[str, Named], name: str, problem: str) -> str:
    """The key of a variable, from its name in any spelling or from its title."""
    spellings = (
        {key(each): each for each in known},
        {fold(each): each for each in known},
        {fold(each.title): each.name for each in known.values()},
    )
    for names in spellings:
        if found := names.get(key(name)) or names.get(fold(name) or name):
            return found
    raise EpiDeskError(problem.format(name=name, names=", ".join(list(known)[:40])))


def usual_bounds(study: Study, variable: Parameter) -> Varied:
    """Wide, but on the value's own side of zero and within its limits."""
    value, fitting = variable.default, fitting_of(study)
    if variable.name == START and START not in study.model.parameters:
        span = rows_of(fitting.data, fitting.recipe, clock_of(study)).since_first[-1]
        return Varied(START, 0.0, float(math.ceil(max(3 * span, 2 * value))))
    people = variable.unit is Unit.PEOPLE or variable.name not in study.model.parameters
    reach = float(f"{max(abs(value), people) * (1000 if people else 100) or 10:.1g}")
    low, high = (-reach, 0.0) if value < 0 else (0.0, reach)
    return Varied(variable.name, max(low, variable.minimum), min(high, variable.maximum))


def checked_bounds(variable: Parameter, low: float, high: float) -> Varied:
    if not variable.check(low) < variable.check(high):
        raise EpiDeskError(tr("{name}: the lower bound must be below the upper one.").format(name=variable.title))
    return Varied(variable.name, low, high)


def usual_match(study: Study, output: str, heading: str) -> Match:
    """A flow is counted over each period, and so is a running total whose series rises and falls."""
    data, recipe = fitting_of(study).data, fitting_of(study).recipe
    column, said = column_of(data, heading), words(heading)
    values = numbers(column)
    with suppress(EpiDeskError):
        values = values[rows_of(data, recipe, clock_of(study)).order]
    steps = np.diff(values[np.isfinite(values)])
    rises = -steps[steps < 0].sum() <= 0.1 * steps[steps > 0].sum()
    says_new = re.search(r"\b(new|nov[oa]s|daily|weekly|diari[oa]s|semanais|incidenc\w+)\b", said)
    if only_grows(study, output):
        kind = Kind.TOTAL if rises and not says_new else Kind.NEW
    elif rises and SAYS_TOTAL.search(said) and not says_new:
        kind = Kind.TOTAL if is_rate(study, output) or "cum" in said else Kind.LEVEL
    else:
        helper = isinstance(study.definition, Structure) and not isinstance(study.definition.find(output), Stock)
        kind = Kind.NEW if is_rate(study, output) or (helper and says_new) else Kind.LEVEL
    return Match(output, column.heading, kind)


def method_of(fitting: Fitting) -> Method:
    """Unless one was chosen: negative binomial for new counts, Poisson for their totals, else least squares."""
    if fitting.recipe.method:
        return fitting.recipe.method
    matches = fitting.recipe.matches
    values = [value for each in matches for value in column_of(fitting.data, each.heading).values if value is not None]
    kinds = {each.kind for each in matches}
    if kinds <= {Kind.LEVEL} or any(value < 0 or value % 1 for value in values):
        return Method.LEAST_SQUARES
    return Method.NEGATIVE_BINOMIAL if Kind.NEW in kinds else Method.POISSON


def with_recipe(study: Study, **fields: Any) -> Study:
    fitting = fitting_of(study)
    return replace(study, fitting=replace(fitting, recipe=replace(fitting.recipe, **fields)))


def without_fitting(study: Study) -> Study:
    """The fitted values stay."""
    sources = study.sources
    for code in LANGUAGES:
        with speaking(code):
            sources = tuple(each for each in sources if each.subject != tr(_SOURCE))
    analysis = replace(study.analysis, fitted=None)
    if study.analysis.fitted and analysis.ranges == ():
        analysis = replace(analysis, bands=False, ranges=None)
    return replace(study, fitting=None, sources=sources, analysis=analysis)


def _begin_alike(old: Fitting, new: Observations) -> bool:
    """Whether the new rows are the old ones again, perhaps with more: by their dates, or else by a series."""
    dated = any(each.dated for each in old.data.columns) and any(each.dated for each in new.columns)
    known = {
        each.values[:3]
        for each in old.data.columns
        if each.dated == dated and (dated or each.heading != old.recipe.time)
    }
    return any(each.values[:3] in known for each in new.columns)


def with_data(study: Study, data: Observations) -> Study:
    """New data, under as much of the recipe as still applies."""
    if not study.model.dynamic:
        raise EpiDeskError(tr("This study has no model over time to fit. Open one that has."))
    old, time = study.fitting, likeliest_time(data, clock_of(study))
    recipe, headings = old.recipe if old else Recipe(), {each.heading for each in data.columns}
    recipe = replace(
        recipe,
        time=time,
        matches=tuple(each for each in recipe.matches if each.heading in headings),
        lead=recipe.lead if old and _begin_alike(old, data) else None,
    )
    source = Source(tr(_SOURCE), data.title, repairs=data.remarks)
    study = without_fitting(study)
    return replace(study, fitting=Fitting(data, recipe), sources=(*study.sources, source))
