"""A structure's outputs, headline figures and charts."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import cycle

import numpy as np

from epidesk.core.figure import PALETTE
from epidesk.core.i18n import N_, Verbatim
from epidesk.core.units import Unit
from epidesk.engine.declaration import Chart, Declaration, Headline, Line, Scope
from epidesk.engine.flows.reproduction import Transmission
from epidesk.engine.flows.structure import Clock, Structure, Variable
from epidesk.engine.flows.times import HOUR, MONTH, WEEK, YEAR, in_days, unit_days
from epidesk.engine.period import timeless
from epidesk.engine.quantities import Output
from epidesk.models.parts import outbreak

_MOST_LINES, _FEW_LINES, _MOST_CARDS = 24, 12, 3
_TO_THE_PEAK = {
    HOUR: N_("Hours to the peak"),
    WEEK: N_("Weeks to the peak"),
    MONTH: N_("Months to the peak"),
    YEAR: N_("Years to the peak"),
}


class Results:
    """`people` are the keys of the stocks that count people."""

    def __init__(self, structure: Structure, spread: Transmission | None, people: set[str]) -> None:
        self._structure, self._spread, self._people = structure, spread, people
        hosts = spread.hosts if spread else set()
        self.infections = (
            tuple(flow.key for flow, link in spread.infections.items() if link[0] in hosts) if spread else ()
        )
        self.infectious = tuple(structure.stocks[at].key for at in spread.infectious if at in hosts) if spread else ()
        self.all_infectious, self.ever_infected = self._unused("all_infectious"), self._unused("infections_so_far")
        """The names of two outputs that a model with infections has besides its variables."""

    def _unused(self, name: str) -> str:
        return self._unused(f"{name}_all") if name in self._structure.by_key else name

    def _unit(self, name: str) -> Unit:
        return Unit.PEOPLE if name in self._people else Unit.NUMBER

    def _axis(self, variable: Variable) -> str:
        return Verbatim(variable.units) or (N_("People") if variable.key in self._people else "")

    def _epidemic(self, spread: Transmission) -> Declaration:
        unit, now, so_far = self._unit(self.infectious[0]), self.all_infectious, self.ever_infected
        axis, clock = N_("People") if unit is Unit.PEOPLE else "", self._structure.clock
        r0 = Headline(
            "r0", N_("R0"), Unit.NUMBER, lambda run: spread.r0(run.values, run.draws), card=True, period=timeless
        )
        return Declaration(
            outputs=(Output(now, N_("All the infectious"), unit), Output(so_far, N_("Infections so far"), unit)),
            headlines=(
                Headline("total_infected", N_("Total infections"), unit, partial(outbreak.last, so_far), card=True),
                replace(outbreak.PEAK_INFECTED, unit=unit, compute=partial(outbreak.highest, now)),
                _time_to_peak(clock, now),
                *([r0] if spread.has_r0 else []),
            ),
            charts=(
                Chart(
                    now,
                    N_("Infectious"),
                    N_("People infectious on each day") if in_days(clock) else N_("Infectious"),
                    axis,
                    (Line(now),),
                ),
                Chart(so_far, N_("Cumulative"), N_("Infections so far"), axis, (Line(so_far),)),
            ),
        )

    def _figures(self, variables: list[Variable], cards: int, taken: set[str]) -> Iterator[Headline]:
        for place, each in enumerate(variables):
            for prefix, label, read in (
                ("final", N_("at the end"), outbreak.last),
                ("peak", N_("at its peak"), outbreak.highest),
            ):
                name, card = f"{prefix}_{each.key}", prefix == "final" and place < cards
                name = f"{prefix}.{each.key}" if name in taken else name
                yield Headline(name, label, self._unit(each.key), partial(read, each.key), item=each.title, card=card)

    def _overview(self) -> Chart:
        structure = self._structure
        drawn: list[Variable] = [each for each in structure.stocks if not each.counter]
        drawn = [each for each in drawn if each.key in self._people] or drawn
        drawn = (drawn or [*structure.stocks, *structure.flows, *structure.auxiliaries])[:_MOST_LINES]
        lines = tuple(Line(each.key, Scope.ACTIVE, colour=outbreak.colour(each.key)) for each in drawn)
        used = {each.colour for each in lines}
        colours = cycle([each for each in PALETTE if each not in used] + list(PALETTE))
        lines = tuple(each if each.colour else replace(each, colour=next(colours)) for each in lines)
        name, axis = self._unused("compartments"), self._axis(drawn[0]) if drawn else ""
        return Chart(name, N_("Compartments"), N_("Compartments") if structure.stocks else N_("Results"), axis, lines)

    def declare(self) -> Declaration:
        structure = self._structure
        variables: list[Variable] = [*structure.stocks, *structure.flows, *structure.auxiliaries]
        epidemic = self._epidemic(self._spread) if self._spread and self.infectious else Declaration()
        charted = chosen = [each for each in variables if each.charted]
        followed = list(dict.fromkeys((*charted, *(structure.stocks or variables))))
        figures = tuple(
            self._figures(
                followed, 0 if epidemic.headlines else _MOST_CARDS, {each.name for each in epidemic.headlines}
            )
        )
        if not epidemic.charts:
            charted = charted or followed[:_MOST_CARDS]
        nothing = Headline("result", N_("Results"), Unit.NUMBER, lambda run: np.nan, card=True)
        own = (
            Chart(each.key, Verbatim(each.title), Verbatim(each.title), self._axis(each), (Line(each.key),))
            for each in charted
        )
        overview = self._overview()
        # Too many compartments make a poor first chart. So may any, in a model whose author chose charts.
        leads = not chosen and len(overview.lines) <= _FEW_LINES
        return Declaration(
            outputs=(
                *(Output(each.key, Verbatim(each.title), self._unit(each.key)) for each in variables),
                *epidemic.outputs,
            ),
            headlines=(*epidemic.headlines, *figures) or (nothing,),
            charts=(overview, *epidemic.charts, *own) if leads else (*epidemic.charts, *own, overview),
        )


def _time_to_peak(clock: Clock, output: str) -> Headline:
    """Any unit of time but days is in its title."""
    in_time = replace(outbreak.PEAK_DAY, compute=lambda run: run[output].argmax(axis=0) * float(run.timeline.step))
    if in_days(clock):
        return in_time
    if label := _TO_THE_PEAK.get(unit_days(clock)):
        return replace(in_time, unit=Unit.NUMBER, label=label)
    return replace(in_time, unit=Unit.NUMBER, item=clock.unit)
