"""The sheet of steps. Each row leads from the stocks of the row above to its own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.engine.flows.solving.program import Program
from epidesk.engine.flows.structure import Method
from epidesk.files.workbook.format.constants import CALCULATION
from epidesk.files.workbook.format.page import Column, cells
from epidesk.files.workbook.kinds.live.columns import Columns, Writer
from epidesk.files.workbook.kinds.live.curves import Curves
from epidesk.files.workbook.kinds.live.steps import Stepper, Trajectory
from epidesk.files.workbook.kinds.live.terms import Term, call, number


class Calculation:
    """`given` has each parameter at the start, and `daily` the inputs that lead to a row."""

    def __init__(
        self,
        program: Program,
        stepper: Stepper,
        given: Mapping[str, Term],
        daily: Mapping[str, Term],
        moments: Array,
        live: range,
    ) -> None:
        self._program, self._stepper, self._later = program, stepper, live[1:]
        self.sheet = sheet = Columns(CALCULATION, live)
        self.curves = Curves(sheet)
        self._time = sheet.cell(sheet.append(Column(tr("Time"), cells(moments), width=9)), moments).moved(-1)
        self._places = sheet.reserve(len(program.rates))
        own = len(program.structure.stocks)
        self._titles = [
            each.title if at < own else tr("Delay in {name}").format(name=each.title)
            for at, each in enumerate(program.holders)
        ]
        title = program.structure.by_key
        copies = {name: sheet.add(title[name].title, each, self._later, tr("Inputs")) for name, each in daily.items()}
        starting = Writer(program, given, given, self.curves.read, sheet, live[:1])
        self._initial = starting.write(program.initial, number(moments[0]), group=tr("Start"))
        self._writer = Writer(program, {**given, **copies}, given, self.curves.read, sheet, self._later)

    def _kept(self, stocks: Sequence[Term], group: str) -> list[Term]:
        return [self.sheet.add(*each, self._later, group) for each in zip(self._titles, stocks, strict=True)]

    def _rates(self, after: float, stocks: Sequence[Term], group: str) -> list[Term]:
        time = self._time + number(after) if after else self._time
        if after and not self._stepper.automatic:
            time = call("ROUND", np.round(time.value, 12), time, number(12))
        return self._writer.write(self._program.rates, time, stocks, group)

    def step(self, start: Sequence[Term], at: int, count: int, name: str) -> list[Term]:
        """RK4 keeps only its three trial states: each is the start plus a known multiple of a slope."""
        size, inside = self._stepper.length / count, self._stepper.inside
        if self._stepper.clock.method is Method.EULER:
            rates = self._rates(at * size, start, name)
            return [y + (k if size == 1 else number(size) * k) for y, k in zip(start, rates, strict=True)]
        trials = [start]
        for stage, (after, reach) in enumerate(((inside, size / 2), (size / 2, size / 2), (size / 2, size)), 1):
            group = tr("{step}, stage {number}").format(step=name, number=stage)
            rates = self._rates(at * size + after, trials[-1], group)
            trials.append(self._kept([y + number(reach) * k for y, k in zip(start, rates, strict=True)], group))
        rates = self._rates((at + 1) * size - inside, trials[-1], name)
        return [
            y + (a - y + number(2) * (b - y) + (c - y) + number(size / 2) * k) / number(3)
            for y, a, b, c, k in zip(*trials, rates, strict=True)
        ]

    def _run(
        self, path: Trajectory, places: Sequence[int], starts: Sequence[Term], group: str, pattern: str
    ) -> list[Term]:
        sheet = self.sheet
        stocks = [sheet.cell(place, values) for place, values in zip(places, path.states.T, strict=True)]
        state = [each.moved(-1) for each in stocks]
        for at in range(path.count):
            name = pattern.format(number=at + 1)
            state = self.step(state, at, path.count, name)
            state = self._kept(state, name) if at < path.count - 1 else state
        for place, title, stock, start, end in zip(places, self._titles, stocks, starts, state, strict=True):
            stretches = (sheet.live[:1], start), (self._later, end._replace(value=stock.value))
            sheet.columns[place] = sheet.filled(Column(title, [], group=group), *stretches)
        return stocks

    def width(self) -> int:
        """The columns that a step takes. It writes one, so this sheet is of no further use."""
        before, anywhere = len(self.sheet.columns), [self.sheet.cell(each, 1.0).moved(0) for each in self._places]
        self.step(anywhere, 0, 2, "")
        return len(self.sheet.columns) - before + len(anywhere)

    def stocks(self, path: Trajectory) -> list[Term]:
        return self._run(path, self._places, self._initial, tr("Stocks"), tr("Step {number}"))

    def error(self, path: Trajectory, stocks: Sequence[Term]) -> str:
        """The cell that estimates the steps' error, from a second run with half as many.

        A model's own fixed steps have none against EpiDesk's, so it then shows only whether a formula failed.
        """
        sheet, stepper, group = self.sheet, self._stepper, tr("Check")
        first, last = sheet.live[0], sheet.live[-1]
        if stepper.automatic:
            places, found = sheet.reserve(len(stocks)), stepper.estimate(path)
            self._run(stepper.path(path.count // 2), places, stocks, group, tr("Check, step {number}"))
            spans = (
                [sheet.local_span(each, first, last) for each in pair]
                for pair in zip(self._places, places, strict=True)
            )
            floor = number(stepper.floor(path)).text
            texts = [f"SUMPRODUCT(MAX(ABS({a}-{b})))/MAX(MAX({a}),-MIN({a}),{floor})/{stepper.gain}" for a, b in spans]
        else:
            texts, found = [f"0*{sheet.local_span(each, last, last)}" for each in self._places], np.zeros(len(stocks))
        formulas = list(enumerate(texts))
        each = Column(tr("Error of each box"), cells(found) or [0.0], "0.00000%", formulas=formulas, group=group)
        listed = sheet.local_span(sheet.append(each), 0, len(each.values) - 1)
        largest = cells(found.max(initial=0.0, keepdims=True))
        place = sheet.append(
            replace(each, heading=tr("Largest error"), values=largest, formulas=[(0, f"MAX({listed})")])
        )
        return sheet.local_span(place, 0, 0)
