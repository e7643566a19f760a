"""The paper's five sheets of charts."""

from epidesk.core.figure import PALETTE, Axis, Stroke
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.engine.run import Run
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.format.page import Page, Plot, Trace
from epidesk.files.workbook.kinds import paper
from epidesk.files.workbook.layout.model_sheets import scenario_title
from epidesk.study.study import Study

_OBSERVED = "#B9C0C8"
"""Pale and wide, so that it shows from under a projection that replays it."""


def five_charts(study: Study, run: Run) -> list[Page]:
    days, colour, outputs = run.timeline.days, study.scenario.colour, run.model.outputs

    def compared(observed: str, projected: str, what: str = "") -> tuple[Trace, ...]:
        return (
            Trace(constants.COMPARISON, "B", observed, days, what + tr("Actual"), _OBSERVED, width=4.0),
            Trace(constants.COMPARISON, "B", projected, days, what + tr("Projected"), colour, width=1.75),
        )

    def modelled(at: str, name: str, colour: str, stroke: Stroke = Stroke.SOLID) -> Trace:
        return Trace(constants.MODEL, "B", at, days, outputs[name].title, colour, stroke)

    rate = modelled("D", "transmission_rate_mean", PALETTE[1] if colour != PALETTE[1] else PALETTE[0])
    stocks = zip("FGH", (PALETTE[0], PALETTE[1], PALETTE[3]), strict=True)
    plots = (
        ("deaths", Unit.PEOPLE, compared("D", "L")),
        ("total_deaths", Unit.PEOPLE, compared("F", "N")),
        ("rt", Unit.NUMBER, (*compared("I", "Q", "Rt – "), rate)),
        ("stocks", Unit.SHARE, tuple(modelled(at, paper.MODEL_COLUMNS[at], shade) for at, shade in stocks)),
        ("infected", Unit.PEOPLE, (modelled("AA", "infected_people", colour),)),
    )
    pages = []
    for name, (key, unit, traces) in zip(constants.PAPER_CHARTS, plots, strict=True):
        chart = study.model.charts[key]
        y = Axis(tr(chart.axis), unit, (0, 1) if unit is Unit.SHARE else chart.limits)
        plot = Plot(tr(chart.heading), Axis("", Unit.DATE), y, traces, days=days)
        pages.append(Page(name, scenario_title(study), plot=plot))
    return pages
