"""A first recipe for new counts, so that Fit can be pressed at once."""

import re
from contextlib import suppress

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.text import fold, words
from epidesk.core.units import Unit
from epidesk.engine.fitting.record import Kind, Match
from epidesk.engine.parameter import Parameter
from epidesk.study.fitting.choices import SAYS_TOTAL, fitting_of, usual_bounds, usual_match, variables, with_recipe
from epidesk.study.fitting.comparison import Comparison
from epidesk.study.study import Study

_TRANSMISSION = ("contact_rate", "r0", "bites")
_OF_NEW_CASES = re.compile(r"\b(cas[oe]s|new|nov[oa]s|notifica\w+|incidenc\w+)\b")


def _matches(study: Study) -> tuple[Match, ...]:
    """The series that are named as outputs are or, failing those, the last one."""
    fitting, outputs = fitting_of(study), study.model.outputs
    series = [each.heading for each in fitting.data.columns if not (each.dated or each.problem)]
    series = [each for each in series if each != fitting.recipe.time]
    if not (series and outputs):
        return ()
    names = {fold(text): each.name for each in outputs.values() for text in (each.name, each.title)}
    if named := tuple(usual_match(study, names[fold(each)], each) for each in series if fold(each) in names):
        return named
    said = words(series[-1])
    wanted = ["new_infections", "infections_so_far"] if _OF_NEW_CASES.search(said) else []
    usual = next(each for each in (*wanted, "infected", "all_infectious", *outputs) if each in outputs)
    if usual in wanted and not SAYS_TOTAL.search(said):  # new cases that are still rising look like a running total
        return (Match(usual, series[-1], Kind.NEW),)
    return (usual_match(study, usual, series[-1]),)


def _has_turned(study: Study) -> bool:
    """Whether the first series has clearly passed its peak. Only then does it tell how large the outbreak is."""
    with suppress(EpiDeskError):
        comparison = Comparison(study)
        counts = comparison.observed[comparison.series == 0]
        counts = np.diff(counts, prepend=counts[0]) if comparison.matches[0].kind is Kind.TOTAL else counts
        return bool(0 < counts.argmax() < len(counts) - 3 and counts[-3:].mean() < 0.7 * counts.max())
    return False


def _varied(study: Study) -> list[Parameter]:
    """Transmission, or both rates of a small model. A template's made-up start and size, unless the user set them."""
    offered = {name: each for name, each in variables(study).items() if name in study.model.parameters}
    rates = [each for each in offered.values() if each.unit is not Unit.PEOPLE]
    rates = [each for each in rates if fold(each.name) not in ("population", "populacao", "n")]
    if not study.model.editable or len(rates) > 2:
        rates = [each for each in rates if each.name in _TRANSMISSION] or rates[:1]
    start = [name for name in ("initial_infected", "visitors") if name in offered][:1]
    if study.data or not start:
        return rates
    chosen = {*study.values, *study.scenarios[study.baseline].values}
    unknown = (*start, "population") if _has_turned(study) else start
    return [*rates, *(offered[name] for name in unknown if name in offered and name not in chosen)]


def with_first_guesses(study: Study) -> Study:
    """With a match and something to vary, where it has none."""
    recipe = fitting_of(study).recipe
    study = with_recipe(study, matches=recipe.matches or _matches(study))
    varied = recipe.varied or {each.name: usual_bounds(study, each) for each in _varied(study)}.values()
    return with_recipe(study, varied=tuple(varied))
