"""The sheet Modelo, and the steps and inputs behind it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.engine.flows.solving.lowering import lower
from epidesk.engine.flows.structure import Variable
from epidesk.engine.run import Run
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.format.page import Column, cells, day_column, number_format
from epidesk.files.workbook.kinds.live.calculation import Calculation
from epidesk.files.workbook.kinds.live.columns import Columns, Writer, no_such_function
from epidesk.files.workbook.kinds.live.equations import equations_of
from epidesk.files.workbook.kinds.live.inputs import Inputs
from epidesk.files.workbook.kinds.live.names import defined_names
from epidesk.files.workbook.kinds.live.steps import Stepper
from epidesk.files.workbook.kinds.live.terms import Term, apply, number
from epidesk.study.study import Study

_WIDTH = 15


def _format(values: Array) -> str:
    size = np.nanmax(np.abs(values), initial=0.0)
    return "#,##0" if size >= 1000 else "#,##0.00" if size >= 10 else "0.0000" if size >= 0.01 else "General"


class LiveModel:
    """Raises `NoFormulas`."""

    def __init__(self, study: Study, run: Run) -> None:
        self._run, self._model, timeline = run, study.model, run.timeline
        self.equations = equations = equations_of(study.model, run)
        structure, self._live = equations.structure, range(equations.first, timeline.days)
        self.program = program = lower(structure, any(each.non_negative for each in structure.stocks), (), ())
        for place in program.pipes:
            raise no_such_function(program.holders[place])
        self.names = defined_names({each.key: each.title for each in structure.parameters})
        named = {each.key: Term(self.names[each.key], each.value) for each in structure.parameters}
        self.sheet = Columns(constants.MODEL, self._live)
        self.sheet.append(day_column(timeline))
        moments = np.round(structure.clock.start + timeline.x - timeline.origin, 12) if timeline.dated else timeline.x
        self._time = self._time_in(self.sheet, moments)
        self.inputs = Inputs(
            study, run, equations, named, self._time_in(Columns(constants.INPUTS, self._live), moments)
        )
        self._variables = [*structure.stocks, *structure.flows, *structure.auxiliaries]
        self._places = dict(
            zip((each.key for each in self._variables), self.sheet.reserve(len(self._variables)), strict=True)
        )
        now = {**self.inputs.cells, **dict(self._shares(named))}
        daily = {name: each.moved(0 if equations.extras.fitted else -1) for name, each in now.items() if name in named}
        given = named | self.inputs.starts
        values = {name: each.value for name, each in given.items()}
        self.stepper = stepper = Stepper(
            program, values, {name: each.value for name, each in daily.items()}, moments, self._live
        )
        calculation = partial(Calculation, program, stepper, given, daily, moments, self._live)
        expected = np.reshape([self._history(each) for each in structure.stocks], (-1, timeline.days)).T
        path, self.missed = stepper.choose(calculation().width(), expected)
        self.steps, self.error = path.count, float(stepper.estimate(path).max(initial=0.0))
        self.calculation = steps = calculation()
        stocks = steps.stocks(path)
        self._write(Writer(program, named | now, given, steps.curves.read, steps.sheet, self._live), stocks)
        self.error_cell = steps.error(path, stocks)
        self.outputs = {name: self._places[key] for name, key in equations.outputs.items()} | dict(self._rises())
        """The place of each output that follows the formulas."""
        self._add_the_rest()

    def _time_in(self, sheet: Columns, moments: Array) -> Term:
        day = sheet.cell(0, moments)
        if self._run.timeline.dated:
            day = day - Term(sheet.span(0, 0, 0), 0.0)
            day = day + number(moments[0]) if moments[0] else day
        return day._replace(value=moments)

    def _output_of(self, variable: Variable) -> str | None:
        return next((name for name, key in self.equations.outputs.items() if key == variable.key), None)

    def _history(self, variable: Variable) -> Array:
        """EpiDesk's own values of a stock or an output. Others have none."""
        run, equations = self._run, self.equations
        if equations.extras.fitted and variable in equations.structure.stocks:
            return equations.extras.fitted.people(run, variable.name)
        output = self._output_of(variable)
        return run[output] if output else np.full(run.timeline.days, np.nan)

    def _shares(self, named: Mapping[str, Term]) -> Iterator[tuple[str, Term]]:
        sheet = self.sheet
        for name, (source, most) in self.equations.extras.shares.items():
            values, (place,) = self._run[name], sheet.reserve(1)
            total = sheet.cell(place, values).moved(-1) + self.inputs.cells[source] / named["population"]
            column = replace(self._stored(name), group=tr("Other variables"))
            sheet.columns[place] = sheet.filled(column, (self._live[1:], apply("MIN", total, number(most))))
            self._places[name] = place
            yield name, sheet.cell(place, values)

    def _stored(self, output: str) -> Column:
        declared = self._model.outputs[output]
        return Column(
            declared.title, cells(self._run[output], declared.unit), number_format(declared.unit), width=_WIDTH
        )

    def _put(self, variable: Variable, term: Term) -> Term:
        structure, place = self.equations.structure, self._places[variable.key]
        values = np.broadcast_to(term.value, self._live.stop)
        group = tr("Stocks") if place <= len(structure.stocks) else tr("Other variables")
        group = tr("Flows") if 0 < place - len(structure.stocks) <= len(structure.flows) else group
        shown = _format(values[self._live.start :])
        if (output := self._output_of(variable)) and not self._model.editable:
            shown = number_format(self._model.outputs[output].unit)
        column = Column(variable.title, cells(self._history(variable)), shown, group=group, width=_WIDTH)
        self.sheet.columns[place] = self.sheet.filled(column, (self._live, term))
        return self.sheet.cell(place, values)

    def _write(self, writer: Writer, stocks: list[Term]) -> None:
        """A flow's formula names the cells beside it."""
        structure, numbers = self.equations.structure, self.program.values
        stocks = [*stocks]
        for at, stock in enumerate(structure.stocks):
            stocks[at] = self._put(stock, apply("MAX", stocks[at], number(0)) if stock.non_negative else stocks[at])
        others = self._variables[len(structure.stocks) :]
        owners = {
            numbers[each.key]: each
            for each in reversed(others)
            if self.program.instructions[numbers[each.key]].arguments
        }

        def housed(at: int, term: Term) -> Term | None:
            return self._put(owners[at], term) if at in owners else None

        found = writer.write([numbers[each.key] for each in others], self._time, stocks, constants.MODEL, housed)
        for variable, term in zip(others, found, strict=True):
            if owners.get(numbers[variable.key]) is not variable:
                self._put(variable, term)

    def _rises(self) -> Iterator[tuple[str, int]]:
        sheet = self.sheet
        for name, source in self.equations.extras.rises.items():
            place = self._places[source]
            total = sheet.cell(place, np.array(sheet.columns[place].values, dtype=float))
            column = replace(self._stored(name), group=tr("Other variables"))
            yield name, sheet.append(sheet.filled(column, (self._live[1:], total - total.moved(-1))))

    def _add_the_rest(self) -> None:
        for name in self._model.outputs:
            if name not in self.outputs and np.isfinite(self._run[name]).any():
                self.sheet.append(replace(self._stored(name), group=tr("Values when the file was saved")))

    def parameters_used(self) -> set[str]:
        """The keys of those that some formula names."""
        sheets = (self.sheet, self.inputs.sheet, self.calculation.sheet)
        text = " ".join(template for each in sheets for column in each.columns for _, template in column.formulas)
        words = set(re.findall(r"\b[a-z]\w*", text))
        return {key for key, name in self.names.items() if name in words}
