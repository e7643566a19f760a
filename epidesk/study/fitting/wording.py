"""A fit in words: how it was made, its table of values, and its warnings."""

from collections.abc import Iterator
from datetime import date

from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Table
from epidesk.core.formats import format_date, format_number, format_value
from epidesk.core.i18n import N_, tr
from epidesk.core.text import abridged
from epidesk.core.units import Unit
from epidesk.engine.fitting.record import START, Estimate, Finding, Fit, Issue, Kind, Match, Method, Trial
from epidesk.engine.flows.structure import Structure
from epidesk.engine.flows.times import days_in, unit_days
from epidesk.engine.notes import Note
from epidesk.study.fitting.choices import KINDS, METHODS, fitting_of, variables
from epidesk.study.fitting.comparison import compared, is_current
from epidesk.study.fitting.rows import clock_of, column_of, numbers_weeks
from epidesk.study.running import run_scenario
from epidesk.study.study import Study

_SAID = {
    Issue.ON_BOUND: N_(
        "{names} sits on its bound, {figure}, so its interval means little. Widen the bound or fix the value."
    ),
    Issue.NO_EFFECT: N_("{names} has no effect on the matched series, so the data say nothing of it."),
    Issue.CONFOUNDED: N_("The data cannot tell {names} apart: a change in one makes up for another. Fix one of them."),
    Issue.UNDETERMINED: N_("The data say little about {names}: its interval is very wide."),
    Issue.RIVALS: N_(
        "Quite different values fit about as well. The intervals cover them, but the bands do not. "
        "Fix a value that you know."
    ),
    Issue.UNFINISHED: N_("The search stopped before it settled. Fit again, or vary fewer values."),
    Issue.POOR: N_(
        "The fit to {names} is poor: it misses by {figure} on average. Do not rely on its values or intervals. "
        "Let other values vary, or change the model."
    ),
    Issue.STREAKS: N_("{names} stays above or below the fit for long stretches, so the intervals are too narrow."),
    Issue.OVERDISPERSED: N_(
        "{names} varies {figure} times as much as Poisson counts would, so the intervals are too narrow. "
        "Use the negative binomial."
    ),
    Issue.RUNNING_TOTAL: N_(
        "Running totals (cumulative counts) were fitted: {names}. Their errors carry over from row to row, so the "
        "intervals are too narrow. Fit new counts if you can."
    ),
    Issue.LEFT_OUT: N_("Rows left out, because they have no time or lie outside the model's run: {figure}."),
}


def _percent(share: float) -> str:
    return format_number(100 * share, digits=2) + "%"


def _finding(study: Study, finding: Finding) -> str:
    of_values = finding.issue in (Issue.ON_BOUND, Issue.NO_EFFECT, Issue.CONFOUNDED, Issue.UNDETERMINED)
    known = variables(study) if of_values else {}
    quoted = [f"“{known[name].title if name in known else name}”" for name in finding.names]
    names = (
        tr("{first} and {last}").format(first=", ".join(quoted[:-1]), last=quoted[-1])
        if quoted[1:]
        else "".join(quoted)
    )
    figure = _percent(finding.figure) if finding.issue is Issue.POOR else format_number(finding.figure, digits=2)
    if finding.issue is Issue.ON_BOUND and finding.names[0] in known:
        figure = known[finding.names[0]].format(finding.figure)
    return tr(_SAID[finding.issue]).format(names=names, figure=figure)


def trial_text(trial: Trial) -> Note:
    """A warning if the fit did worse than it claims, or than doing nothing."""
    text = tr(
        "Held out of “{heading}”: the fit misses by {miss}, and repeating the last value by {naive}. "
        "Rows in the 95% range: {inside} of {rows}."
    ).format(
        heading=trial.heading,
        miss=_percent(trial.miss),
        naive=_percent(trial.naive_miss),
        inside=trial.inside,
        rows=trial.rows,
    )
    return Note(text, warns=trial.inside < 0.7 * trial.rows or trial.miss > 1.2 * trial.naive_miss)


def _too_few_people(study: Study, fit: Fit) -> Iterator[Note]:
    """The commonest reason why a newly drawn model cannot follow real counts."""
    if not isinstance(structure := study.definition, Structure) or not structure.stocks:
        return
    run = run_scenario(study, study.scenarios[study.baseline])
    people = float(sum(run[each.key][0] for each in structure.stocks))
    for match in fit.recipe.matches:
        counts = [each for each in column_of(fitting_of(study).data, match.heading).values if each is not None]
        if (reached := sum(counts) if match.kind is Kind.NEW else max(counts)) > people:
            message = tr(
                "“{heading}” comes to {count}, but the model starts with {people} in all. Put the real population "
                "in its first box, under Model, or let it vary, and fit again."
            )
            yield Note(
                message.format(heading=match.heading, count=format_number(reached), people=format_number(people))
            )


def fit_notes(study: Study) -> Iterator[Note]:
    """They go wherever the study's figures do."""
    if not (study.fitting and (fit := study.fitting.fit)):
        return
    if not is_current(study):
        yield Note(tr("The model or the fit's settings have changed since the fit. Fit again to renew its intervals."))
    yield from (Note(_finding(study, each)) for each in fit.findings)
    if is_current(study) and any(each.issue is Issue.POOR for each in fit.findings):
        yield from _too_few_people(study, fit)
    if any(each.name == "population" for each in fit.estimates):
        yield Note(tr("The population was fitted too. If some infections go uncounted, it is below the real one."))
    clock, time = clock_of(study), column_of(study.fitting.data, fit.recipe.time)
    if numbers_weeks(time, clock):
        yield Note(tr("“{heading}” was read as weeks of 7 days.").format(heading=time.heading), warns=False)
    elif not time.dated and unit_days(clock) and days_in(time.heading) not in (0, unit_days(clock)):
        message = tr(
            "The times in “{heading}” were taken in the model's unit, {unit}, though the heading names another."
        )
        yield Note(message.format(heading=time.heading, unit=clock.unit or tr("days")))
    yield from map(trial_text, fit.trials)


def match_title(study: Study, match: Match) -> str:
    title = study.model.outputs[match.output].title
    if match.kind is Kind.NEW and match.output.startswith("infections_so_far"):
        return tr("New infections")
    return title if match.kind is Kind.LEVEL else f"{title} ({tr(KINDS[match.kind]).lower()})"


def _placing(study: Study) -> str:
    """Where the rows stand on the model's own time, unless they say so themselves."""
    try:
        rows = compared(study)[0].rows
    except EpiDeskError:
        return ""
    if rows.per_unit:
        day = date.fromordinal(max(round(rows.first - rows.lead * rows.per_unit), 1))
        return tr("The model starts on {day}.").format(day=format_date(day))
    if fitting_of(study).recipe.lead is None:
        return ""
    return tr("The first row is at the model's time {time}.").format(
        time=format_number(clock_of(study).start + rows.lead)
    )


def _held_fixed(study: Study, fit: Fit) -> str:
    """The estimates mean little without these. A paper's model has its own page of values."""
    values, varied = study.resolved(study.scenarios[study.baseline]), {each.name for each in fit.estimates}
    held = [
        f"{each.title} = {each.format(values[name])}"
        for name, each in study.model.parameters.items()
        if name not in varied and study.model.editable
    ]
    return tr("Held fixed: {values}.").format(values=abridged(held, 6, "; ")) if held else ""


def how_made(study: Study, fit: Fit) -> str:
    score = tr("Sum of squares") if fit.method is Method.LEAST_SQUARES else tr("Minus the log-likelihood")
    pairs = "; ".join(f"{match_title(study, each)} = {each.heading}" for each in fit.recipe.matches)
    text = tr("{method}, on {count} observations ({name}): {pairs}.").format(
        method=tr(METHODS[fit.method]),
        count=format_number(fit.points),
        name=fitting_of(study).data.title,
        pairs=pairs,
    )
    return " ".join(
        filter(
            None, (text, _held_fixed(study, fit), _placing(study), f"{score}: {format_number(fit.score, digits=6)}.")
        )
    )


def estimate_table(study: Study) -> Table:
    title, fit = tr("Fitted values"), fitting_of(study).fit
    if fit is None:
        return Table(title, (tr("Click “Fit the model” to estimate the values."),), ())
    known, bounds = variables(study), {each.name: each for each in fit.recipe.varied}

    def row(estimate: Estimate) -> tuple[str, ...]:
        name, unit = estimate.name, known[estimate.name].unit if estimate.name in known else Unit.NUMBER

        def shown(value: float) -> str:
            usual = unit in (Unit.SHARE, Unit.DAYS) or name == START
            return format_value(value, unit) if usual else format_number(value, digits=4)

        def span(low: float, high: float) -> str:
            return tr("{low} to {high}").format(low=shown(low), high=shown(high))

        figures = shown(estimate.value), span(estimate.low, estimate.high)
        if name not in bounds:
            return tr("R0"), *figures, tr("Follows from the others")
        return known[name].title if name in known else name, *figures, span(bounds[name].low, bounds[name].high)

    columns = tr("Parameter"), tr("Estimate"), tr("95% interval"), tr("Bounds")
    return Table(title, columns, tuple(map(row, filter(None, (*fit.estimates, fit.r0)))), how_made(study, fit))
