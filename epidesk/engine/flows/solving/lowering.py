"""From a structure's formulas to a program."""

from collections.abc import Mapping
from functools import lru_cache

from epidesk.core.i18n import tr
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.formulas.parser import parse
from epidesk.engine.flows.formulas.tree import Apply, Call, Literal, Name, Node, walk
from epidesk.engine.flows.problems import ModelError, problem_in
from epidesk.engine.flows.solving import builtins
from epidesk.engine.flows.solving.balance import Balance
from epidesk.engine.flows.solving.order import in_order, problems, read_first
from epidesk.engine.flows.solving.program import CURVE, GIVEN, MOVING, PARAMETER, STOCK, TIME, Program, too_much
from epidesk.engine.flows.structure import Auxiliary, Flow, Method, Stock, Structure, Variable

HIGHEST_ORDER, MOST_HIDDEN = 100, 1000


class _Lowering:
    def __init__(self, structure: Structure, limited: bool, values: Mapping[str, float]) -> None:
        self.program = program = Program(structure)
        self._given = {each.key: each.value for each in structure.parameters} | dict(values)
        self._hidden: dict[Call, list[int]] = {}
        self._start = {name: program.add(GIVEN, detail=name) for name in self._given}
        self._now = {name: program.add(PARAMETER, detail=name) for name in self._given}
        for variable in in_order(structure, starting=True):
            self._start[variable.key] = self._variable(variable, starting=True)
        for stock in structure.stocks:
            self._now[stock.key] = self.stock(stock, self._start[stock.key])
        order, moved = in_order(structure, starting=False), dict[str, int]()
        for _ in range(1 + limited):  # the second time, a formula that names a flow sees what it really moves
            wanted = dict(self._now)
            for variable in order:
                wanted[variable.key] = self._variable(variable, starting=False)
                self._now[variable.key] = moved.get(variable.key, wanted[variable.key])
            balance = Balance(program, wanted, limited)
            moved = balance.moved
        program.values = self._now = self._now | moved
        program.rates[: len(structure.stocks)] = map(balance.rate, structure.stocks)
        for variable in order:
            self._fill_delays(variable)

    def stock(self, holder: Variable, initial: int) -> int:
        program = self.program
        program.holders.append(holder)
        program.initial.append(initial)
        program.rates.append(program.number(0))
        return program.add(STOCK, detail=len(program.initial) - 1)

    def _variable(self, variable: Stock | Flow | Auxiliary, starting: bool) -> int:
        program, result = self.program, self._node(variable, parse(variable.formula), starting)
        if not isinstance(variable, Stock) and variable.curve:
            result = program.add(CURVE, result, detail=variable.curve)
        if isinstance(variable, Flow) and variable.non_negative:
            result = program.add("MAX", result, program.number(0))
        return result

    def _node(self, owner: Variable, node: Node, starting: bool) -> int:
        program = self.program
        if isinstance(node, Literal):
            return program.number(node.value)
        if isinstance(node, Name):
            return (self._start if starting else self._now)[key(node.name)]
        if isinstance(node, Call) and node.function == "INIT":
            return self._node(owner, node.arguments[0], True)
        needed = read_first(node, starting) if isinstance(node, Call) else node.arguments
        values = [self._node(owner, each, starting) for each in needed]
        program.origin = owner, node.span
        if isinstance(node, Apply):
            return program.add(CURVE, *values, detail=getattr(program.structure.find(node.name), "curve", None))
        if node.function in builtins.HOLDING:
            return self._holding(owner, node, values, starting)
        time = program.number(program.structure.clock.start) if starting else program.add(TIME)
        return builtins.call(program, node.function, values, time)

    def _holding(self, owner: Variable, call: Call, values: list[int], starting: bool) -> int:
        program, function = self.program, call.function
        if function in ("TREND", "FORCST"):
            average = builtins.hidden_start(program, function, 1, values) if starting else self._stocks(owner, call)[0]
            return builtins.trend(program, function, average, values)
        if starting:
            return values[0]
        stocks = self._stocks(owner, call)
        if function == "DELAY":
            return stocks[0]
        if function.startswith("SMTH"):
            return stocks[-1]
        return program.add("/", stocks[-1], program.add("/", values[0], program.number(len(stocks))))

    def _stocks(self, owner: Variable, call: Call) -> list[int]:
        if call not in self._hidden:
            program, values = self.program, [self._node(owner, each, True) for each in call.arguments]
            order = builtins.HOLDING[call.function] or self._order(owner, call, values[2])
            program.origin = owner, call.span
            if call.function == "DELAY":
                program.pipes.append(len(program.initial))
                starts = [values[2 if len(values) > 2 else 0], program.number(0), values[1]]
            else:
                starts = [builtins.hidden_start(program, call.function, order, values)] * order
            self._hidden[call] = [self.stock(owner, start) for start in starts]
            if len(program.initial) > len(program.structure.stocks) + MOST_HIDDEN:
                raise too_much()
        return self._hidden[call]

    def _order(self, owner: Variable, call: Call, number: int) -> int:
        program = self.program
        order = program.evaluate([number], self._given, arrays=False)[number]
        program.orders |= {name: self._given[name] for name in program.leaves([number], GIVEN)}
        if not (1 <= order <= HIGHEST_ORDER and abs(order - round(order)) < 1e-9):
            message = tr("The order of a delay must be a whole number from 1 to {most}.").format(most=HIGHEST_ORDER)
            raise ModelError(problem_in(owner, message, call.span))
        return int(round(order))  # noqa: RUF046 (its type is not known)

    def _pipe_rates(self, owner: Variable, call: Call, entering: int, time: int) -> list[int]:
        program, zero = self.program, self.program.number(0)
        if program.structure.clock.method is not Method.EULER:
            message = tr("A fixed DELAY needs Euler's method. Choose it under “The whole model”, or use DELAYN.")
        elif program.follows[time] & MOVING:
            message = tr("The length of a fixed DELAY cannot change during the run. Use DELAYN.")
        else:
            return [zero, entering, zero]
        raise ModelError(problem_in(owner, message, call.span))

    def _fill_delays(self, owner: Stock | Flow | Auxiliary) -> None:
        """Their rates come last, since their inputs may depend on their outputs."""
        program = self.program
        for call in walk(parse(owner.formula)):
            if isinstance(call, Call) and call.function in builtins.HOLDING:
                stocks = self._stocks(owner, call)
                entering, time = (self._node(owner, each, False) for each in call.arguments[:2])
                program.origin = owner, call.span
                if call.function == "DELAY":
                    rates = self._pipe_rates(owner, call, entering, time)
                else:
                    rates = builtins.hidden_rates(program, call.function, stocks, entering, time)
                for stock, rate in zip(stocks, rates, strict=True):
                    program.rates[program.instructions[stock].detail] = rate


@lru_cache(maxsize=64)
def lower(
    structure: Structure,
    limited: bool = False,
    totals: tuple[str, ...] = (),
    orders: tuple[tuple[str, float], ...] = (),
) -> Program:
    """Raises `ModelError`. Non-negative stocks are held at zero only if `limited`.

    `totals` are the keys of variables to keep running totals of. `orders` replaces the values in `Program.orders`.
    """
    for problem in problems(structure):
        raise ModelError(problem)
    lowering = _Lowering(structure, limited, dict(orders))
    program = lowering.program
    for name in totals:
        program.totals[name] = lowering.stock(structure.by_key[name], program.number(0))
        program.rates[-1] = program.values[name]
    return program
