"""The model whose `definition` is a structure."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from datetime import date
from functools import partial

import numpy as np

from epidesk.core.formats import format_number
from epidesk.core.i18n import N_, Verbatim, tr
from epidesk.core.series import Array, Series
from epidesk.core.text import abridged
from epidesk.engine.declaration import Declaration
from epidesk.engine.flows import times
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.problems import ModelError, clock_problem
from epidesk.engine.flows.reproduction import transmission
from epidesk.engine.flows.settled import settled
from epidesk.engine.flows.solving.lowering import lower
from epidesk.engine.flows.solving.program import GIVEN, PARAMETER, Program
from epidesk.engine.flows.solving.solution import Solution, solve
from epidesk.engine.flows.structure import MODEL_KEY, Clock, Structure
from epidesk.engine.model import Model
from epidesk.engine.notes import Note
from epidesk.engine.run import Outputs, Run
from epidesk.engine.timeline import Timeline
from epidesk.models.custom import settings
from epidesk.models.custom.results import Results
from epidesk.models.parts import diagram

_LIMITS: tuple[str, ...] = (
    N_("EpiDesk solves this model's equations. It cannot tell whether they, or their values, are right."),
)
_KEPT_SOLUTIONS = 8
_FEWEST_PEOPLE = 20
"""A population that starts with fewer is taken to be in shares, and is not rounded."""


class Custom(Model):
    """A half-built structure declares all that it can. Running it says what it lacks."""

    key = MODEL_KEY
    title = N_("Boxes and arrows")
    citation = ""
    limits = _LIMITS

    def declare(self) -> Declaration:
        self._structure: Structure = self.definition or Structure()
        structure = self._structure
        self._program: Program | None
        self._solutions: dict[Hashable, Solution] = {}
        try:
            self._program = lower(structure, False, (), ())
        except ModelError:
            self._program = None
        self._spread = transmission(self._program) if self._program else None
        self._results = Results(structure, self._spread, self._people())
        self.limits = (*map(Verbatim, structure.notes), *_LIMITS)  # type: ignore[misc]
        declared = settings.declare(structure, self._program.orders if self._program else (), bool(self._program))
        return declared + self._results.declare() + diagram.declare(structure)

    def _people(self) -> set[str]:
        if not (self._spread and self._program):
            return set()
        structure, hosts, initial = self._structure, self._spread.hosts, self._program.initial
        found = self._program.evaluate(initial, {each.key: each.value for each in structure.parameters}, arrays=False)
        if not sum(found[initial[at]] for at in hosts) >= _FEWEST_PEOPLE:
            return set()
        people = {structure.stocks[at].key for at in hosts}
        return people | {key(end) for flow in structure.flows if key(flow.source) in people for end in flow.targets}

    def timeline(self, run: Run) -> Timeline:
        clock = self._structure.clock
        return times.timeline(Clock() if clock_problem(clock) else clock)

    def base_inputs(self, run: Run) -> dict[str, Array]:
        """Views of one number, which cost nothing however many the parameters and the draws."""
        draws = (lambda name: (np.size(run.values[name]),)) if run.draws else (lambda name: ())
        return {name: np.broadcast_to(run.values[name], (run.timeline.days, *draws(name))) for name in self.inputs}

    def _changed(self, run: Run) -> dict[str, Array]:
        """The parameters that typed days or interventions change, held within their limits."""
        return {
            name: np.clip(rows, self.inputs[name].minimum, self.inputs[name].maximum)
            for name, rows in run.inputs.items()
            if rows.strides[0] and (rows != run.values[name]).any()
        }

    def solved(self, run: Run, totals: Iterable[str] = (), stop: float | None = None) -> Solution:
        """At least as far as `stop`, for `read`. It also keeps the running totals of these variables.

        A fit's views read the scenarios that have just been run, so the last few whole solutions serve again.
        """
        totals, inputs = tuple(dict.fromkeys((*self._results.infections, *totals))), self._changed(run)
        afresh = partial(solve, self._structure, run.values, inputs, draws=run.draws, totals=totals, stop=stop)
        if run.draws:
            return afresh(progress=run.progress)
        case = totals, *run.values.items(), *((name, rows.tobytes()) for name, rows in inputs.items())
        if stop is not None:
            return self._solutions.get(case) or afresh()
        solution = afresh()
        self._solutions = dict([*self._solutions.items(), (case, solution)][-_KEPT_SOLUTIONS:])
        return solution

    def read(self, solution: Solution, name: str, totalled: bool, moments: Array) -> Array:
        """An output, or its running total, at any times."""
        if name == self._results.all_infectious:
            return _sum([solution.value(each, moments) for each in self._results.infectious])
        if name == self._results.ever_infected:
            return _sum([solution.total(each, moments) for each in self._results.infections])
        return solution.total(name, moments) if totalled else solution.value(name, moments)

    def simulate(self, run: Run) -> Outputs:
        results, solution = self._results, self.solved(run)
        outputs: Outputs = {}
        if run.draws:
            run.require(solution.possible, str)
            outputs |= {name: partial(solution.value, name) for name in self.outputs}
        else:
            outputs |= solution.values()
        if results.infectious:
            outputs[results.all_infectious] = lambda: _sum([run[name] for name in results.infectious])
            outputs[results.ever_infected] = lambda: _sum([solution.total(name) for name in results.infections])
        return outputs

    def structure(self, run: Run) -> Structure:
        return settled(self._structure, run.values, self._changed(run))

    def _idle(self, run: Run, program: Program) -> Iterator[str]:
        """Settings that have no effect, or not the one asked for."""
        results = [program.values[name] for name in self.outputs if name in program.values]
        during = program.leaves([*program.rates, *results], PARAMETER)
        used = during | program.leaves([*program.initial, *program.rates, *results], GIVEN) | set(program.orders)
        if unused := [each.title for name, each in self.parameters.items() if name not in used]:
            yield Note(
                tr("No formula uses {names}, so changing that has no effect.").format(names=_listed(unused)),
                warns=False,
            )
        for name, rows in self._changed(run).items():
            title = self.parameters[name].title
            if name not in during and np.ptp(rows):
                yield tr("“{name}” is not read after the start, so changing it over time has no effect.").format(
                    name=title
                )
            elif (rows != run.inputs[name]).any():
                yield tr("An intervention takes “{name}” past its limit. It is held at that limit.").format(name=title)

    def _between_steps(self, run: Run, program: Program) -> Iterator[str]:
        for place in program.pipes:
            length = program.initial[place + 2]
            if round(program.evaluate([length], run.values, arrays=False)[length] / self._structure.clock.step, 9) % 1:
                message = tr(
                    "The DELAY in “{name}” is not a whole number of time steps. EpiDesk shares it between the two "
                    "nearest, where another program may round it."
                )
                yield Note(message.format(name=program.holders[place].title), warns=False)

    def notes(self, run: Run) -> list[str]:
        notes = [*self._idle(run, self._program), *self._between_steps(run, self._program)] if self._program else []
        if self._spread and self._results.infectious:
            for stock in (self._structure.stocks[at] for at in sorted(self._spread.hosts)):
                values = run[stock.key]
                if (below := values < -1e-6 * max(values.max(), 1e-3)).any():
                    message = tr(
                        "“{name}” falls below zero ({when}), to {lowest}. Its outflows take more than it holds."
                    )
                    when = run.timeline.label(int(below.argmax()))
                    notes.append(message.format(name=stock.title, when=when, lowest=format_number(values.min())))
            infectious = run[self._results.all_infectious]
            if (
                infectious.argmax() == len(infectious) - 1
                and infectious[-1] > 1.001 * infectious[len(infectious) * 9 // 10 - 1]
            ):
                notes.append(tr("The outbreak is still growing on the last day, so its true peak is later and higher."))
            if not self._spread.has_r0:
                notes.append(
                    Note(tr("R0 is not given, because the infected pass through a delay function."), warns=False)
                )
            elif self._spread.changes_with_time:
                notes.append(Note(tr("Transmission changes with time. R0 is for the rates at the start."), warns=False))
        return notes

    def adapt(self, data: Mapping[str, Series], population: float) -> dict[str, float]:
        return {"population": population} if "population" in self.parameters else {}

    def projecting(self, run: Run, first: date, last: date) -> dict[str, float]:
        return {}


def _sum(series: list[Array]) -> Array:
    return sum(series[1:], series[0])


def _listed(titles: list[str]) -> str:
    return abridged([f"“{each}”" for each in titles], 5)
