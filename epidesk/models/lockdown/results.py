"""What the model shows: the paper's Figures 2 to 8, and the savings of its section 3."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from epidesk.core.figure import INK, PALETTE, Axis, Curve, Figure, Quantity, Rule, Stroke, Table
from epidesk.core.formats import format_value
from epidesk.core.i18n import N_, tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.engine.arrays import Number
from epidesk.engine.declaration import Chart, Declaration, Headline, Line, Scope
from epidesk.engine.period import projected_days
from epidesk.engine.quantities import Output
from epidesk.engine.run import Run
from epidesk.models.lockdown.parameters import PURCHASES
from epidesk.models.parts import hospital
from epidesk.models.parts.outbreak import RT_CHART, last, people
from epidesk.models.parts.reported import fitted_span, since_first_report, total_card

_FIT = N_("The fit: cumulative cases and the weekly α")
_ERROR = N_("The fit's error in cumulative cases")
_share = partial(Output, unit=Unit.SHARE)
_saving = partial(Headline, card=True, detail=N_("Against no lockdown"), period=projected_days, depends_on_horizon=True)


def _ahead(run: Run) -> Array:
    return run["cases"][run.timeline.projection :]


def _cases_avoided(run: Run) -> Array:
    return np.asarray(run["total_cases_unrestricted"][-1] - run["total_cases"][-1])


def _peak_date(run: Run) -> Number:
    return np.asarray(_ahead(run).argmax(axis=0) + float(run.timeline.origin + run.timeline.projection))


def _errors(run: Run) -> str:
    return tr("Mean error: {mean}. Largest after the first week: {largest}.").format(
        mean=format_value(run.fit.mean_error, Unit.SHARE), largest=format_value(run.fit.max_error, Unit.SHARE)
    )


def _fit_chart(run: Run) -> Figure:
    """Figure 8. The data run on to the end of the timeline, so that the period can be dragged over them."""
    x, fitted = run.timeline.x, slice(run.timeline.projection)
    return Figure(
        "fit",
        tr(_FIT),
        Axis("", Unit.DATE),
        Axis(tr("Cumulative cases"), Unit.PEOPLE),
        curves=(
            Curve(tr("Observed data"), x, run["observed_total_cases"], INK, Stroke.POINTS),
            Curve(tr("Model"), x[fitted], run["total_cases"][fitted], PALETTE[0], bold=True),
            Curve(tr("Infection rate (α)"), x[fitted], run.fit.alpha, PALETTE[1], secondary=True),
        ),
        spans=(fitted_span(run),),
        secondary=Axis(tr("Infection rate (α)")),
        note=_errors(run),
    )


def _error_chart(run: Run) -> Figure:
    return Figure(
        "error",
        tr(_ERROR),
        Axis("", Unit.DATE),
        Axis(tr("Model against observed"), Unit.SHARE),
        curves=(Curve(tr("Error"), run.timeline.x[: run.timeline.projection], run.fit.error, PALETTE[0]),),
        rules=(Rule("", 0.0),),
        note=_errors(run),
    )


def savings(runs: Mapping[str, Run]) -> list[Table]:
    """Conclusions 1 and 2 of the paper, and what the money would buy."""
    changed = {name: run for name, run in runs.items() if run.headline("cases_avoided")}
    if not changed:
        return []

    def saved(run: Run) -> tuple[Quantity, ...]:
        avoided = run.headline("cases_avoided")
        expected = avoided + run.headline("projected_cases")
        return (
            Quantity(avoided, Unit.PEOPLE),
            Quantity(run.headline("lives_saved"), Unit.PEOPLE),
            Quantity(avoided / expected, Unit.SHARE),
            Quantity(run.headline("money_saved"), Unit.MONEY),
        )

    def bought(run: Run) -> tuple[Quantity, ...]:
        money = max(run.headline("money_saved"), 0.0)
        return tuple(Quantity(money // run.scalar(price.name), Unit.COUNT) for price, _ in PURCHASES)

    return [
        Table(
            tr("What the lockdown saves"),
            (
                tr("Scenario"),
                tr("Cases avoided"),
                tr("Lives saved"),
                tr("Share of the projected deaths"),
                tr("Treatment cost saved"),
            ),
            tuple((name, *saved(run)) for name, run in changed.items()),
            " ".join(
                (
                    tr("Projected, {days}. Some of the cases avoided are only postponed past that.").format(
                        days=projected_days(next(iter(changed.values()))).days
                    ),
                    tr(
                        "Each scenario is compared with itself at the usual isolation. "
                        "The lockdown's own cost is not counted."
                    ),
                )
            ),
        ),
        Table(
            tr("What the saving would buy"),
            (tr("Scenario"), *(tr(label) for _, label in PURCHASES)),
            tuple((name, *bought(run)) for name, run in changed.items()),
            tr("Any one of these, at the prices under Parameters."),
        ),
    ]


RESULTS = Declaration(
    outputs=(
        people("cases", N_("Cases a day")),
        people("total_cases", N_("Cumulative cases")),
        people("total_deaths", N_("Cumulative deaths")),
        people("total_cases_unrestricted", N_("Cumulative cases at the usual isolation")),
        people("observed_cases_mean", N_("Observed cases a day, centred 7-day mean")),
        people("observed_total_cases", N_("Observed cumulative cases")),
        people("observed_total_deaths", N_("Observed cumulative deaths")),
        Output("infection_rate", N_("Infection rate (α)"), Unit.NUMBER),
        _share("isolated", N_("Isolation (q)")),
        _share("immunised", N_("Immunised (ν)")),
        Output("rt", N_("Rt"), Unit.NUMBER),
        _share("susceptible", N_("Susceptible")),
        _share("exposed", N_("Exposed")),
        _share("asymptomatic", N_("Infectious without symptoms")),
        _share("symptomatic", N_("Infectious with symptoms")),
        _share("removed", N_("Removed")),
        _share("waning", N_("Removed, and liable to lose immunity")),
    ),
    headlines=(
        total_card("total_deaths", N_("Total deaths")),
        total_card("total_cases", N_("Total cases")),
        _saving(
            "lives_saved",
            N_("Lives saved"),
            Unit.PEOPLE,
            lambda run: _cases_avoided(run) * run.values["case_fatality"],
        ),
        _saving(
            "money_saved",
            N_("Treatment cost saved"),
            Unit.MONEY,
            lambda run: _cases_avoided(run) * hospital.cost_per_case(run),
        ),
        Headline("cases_avoided", N_("Cases avoided"), Unit.PEOPLE, _cases_avoided, period=projected_days),
        Headline(
            "cost",
            N_("Cost of treating all cases"),
            Unit.MONEY,
            lambda run: last("total_cases", run) * hospital.cost_per_case(run),
            period=since_first_report,
        ),
        Headline(
            "peak_cases",
            N_("Peak daily cases in the projection"),
            Unit.PEOPLE,
            lambda run: _ahead(run).max(axis=0),
            period=projected_days,
        ),
        Headline("peak_date", N_("Date of the peak"), Unit.DATE, _peak_date, period=projected_days),
    ),
    charts=(
        Chart(
            "cases",
            N_("Daily cases"),
            N_("Confirmed cases a day"),
            N_("Cases a day"),
            (Line("observed_cases_mean", Scope.OBSERVED), Line("cases")),
        ),
        Chart(
            "total_cases",
            N_("Cumulative"),
            N_("Cumulative cases"),
            N_("Cases"),
            (Line("observed_total_cases", Scope.OBSERVED), Line("total_cases")),
        ),
        Chart(
            "total_deaths",
            N_("Deaths"),
            N_("Cumulative deaths"),
            N_("Deaths"),
            (Line("observed_total_deaths", Scope.OBSERVED), Line("total_deaths")),
        ),
        Chart("fit", N_("Fit"), _FIT, draw=_fit_chart),
        Chart("error", N_("Error"), _ERROR, draw=_error_chart),
        Chart(
            "drivers",
            N_("α, q and ν"),
            N_("Infection rate, isolation and immunisation"),
            N_("Share of the population"),
            (
                Line("isolated", Scope.ACTIVE, colour=PALETTE[0]),
                Line("immunised", Scope.ACTIVE, colour=PALETTE[3]),
                Line("infection_rate", Scope.ACTIVE, colour=PALETTE[1], secondary=True),
            ),
            secondary_axis=N_("Infection rate (α)"),
        ),
        RT_CHART,
    ),
)
