"""`epidesk uncertainty`, `sensitivity`, `heatmap`, `goal` and `rt`."""

import argparse
import csv
import sys
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from epidesk.analysis.cautions import warnings_at
from epidesk.analysis.goal import HIGHEST, LOWEST, seek_goal
from epidesk.analysis.heat_map import heat_map
from epidesk.analysis.ranges import owner, uncertain_ranges
from epidesk.analysis.rt_comparison import SERIES, estimate_rt
from epidesk.analysis.tornado import tornado
from epidesk.analysis.uncertainty import (
    Interval,
    Spread,
    coming_deaths,
    impossible_note,
    interval_table,
    no_width_note,
    spreads_of,
)
from epidesk.cli.analysis_options import load, overridden, searched_range, target
from epidesk.cli.common import Commands, add_json, add_source, print_json, print_table, tell
from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Quantity, Table
from epidesk.core.formats import json_value
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.engine.declaration import Headline
from epidesk.study.knobs import find_knob, timeline_of
from epidesk.study.running import run_scenario, run_study
from epidesk.study.study import Study
from epidesk.study.summary import period_data, period_of


def _interval(interval: Interval, unit: Unit) -> dict[str, Any]:
    return {name: json_value(value, unit) for name, value in asdict(interval).items()}


def _period(study: Study, index: int, headline: Headline) -> dict[str, Any]:
    return period_data(period_of(study, run_scenario(study, study.scenarios[index]), headline))


def _about(study: Study, headline: Headline, warnings: Iterable[str]) -> dict[str, Any]:
    """What travels with an analysis's result. Its runs are what-ifs, whatever the scenario's own basis."""
    period = _period(study, study.active, headline)
    return {"period": {"first": period["first"], "last": period["last"]}, "warnings": list(warnings)}


def _print_csv(rows: Iterable[Mapping[str, Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for index, row in enumerate(rows):
        writer.writerows([row.values()] if index else [row, row.values()])


def _band_rows(study: Study, index: int, spread: Spread, output: str) -> list[dict[str, Any]]:
    timeline = timeline_of(study, study.scenarios[index])
    days = zip(spread.x, spread.bands[output].T, strict=True) if output in spread.bands else ()
    when = "date" if timeline.dated else "day"
    return [{when: json_value(day, timeline.unit), **_interval(Interval(*row), Unit.NUMBER)} for day, row in days]


def _spread_data(study: Study, index: int, spreads: Mapping[int, Spread], output: str | None) -> dict[str, Any]:
    spread, headlines = spreads[index], dict(study.model.headlines)
    if ahead := coming_deaths(study, timeline_of(study, study.scenarios[index])):
        headlines[ahead.name] = ahead
    units = {name: each.unit for name, each in headlines.items() if name in spreads[study.baseline].headlines}
    return {
        "name": study.scenarios[index].name,
        "impossible": spread.impossible,
        "covers": spread.covers,
        "warnings": [*warnings_at(study, study.scenarios[index], {}), *spread.warnings],
        "periods": {name: _period(study, index, each) for name, each in headlines.items()},
        "summary": {name: _interval(spread.interval(name), unit) for name, unit in units.items()},
        "difference": {
            name: _interval(spread.difference(spreads[study.baseline], name), Unit.NUMBER) for name in units
        },
        **({"bands": _band_rows(study, index, spread, output)} if output else {}),
    }


def _uncertainty(arguments: argparse.Namespace) -> None:
    study, output = overridden(load(arguments), draws=arguments.draws, seed=arguments.seed, bands=True), arguments.bands
    if output is not None and output not in study.model.outputs:
        message = tr("There is no output called “{name}”. Try: {names}.")
        raise EpiDeskError(message.format(name=output, names=", ".join(study.model.outputs)))
    spreads = spreads_of(study, run_study(study).checked().runs, [output] if output else [])
    for index, spread in spreads.items():
        for note in filter(None, (impossible_note(spread), *warnings_at(study, study.scenarios[index], {}))):
            tell(f"{study.scenarios[index].name}: {note}")
    ranges = [
        (find_knob(study, owner(study, each.knob) or study.scenario, each.knob), each)
        for each in uncertain_ranges(study)
    ]
    if arguments.json:
        stated = {
            knob.name: {"low": json_value(each.low, knob.unit), "high": json_value(each.high, knob.unit)}
            for knob, each in ranges
        }
        scenarios = [_spread_data(study, index, spreads, output) for index in spreads]
        print_json(
            {"draws": study.analysis.draws, "seed": study.analysis.seed, "ranges": stated, "scenarios": scenarios}
        )
    elif output:
        _print_csv(
            {"scenario": study.scenarios[index].name, **row}
            for index, spread in spreads.items()
            for row in _band_rows(study, index, spread, output)
        )
    else:
        rows = tuple(
            (knob.title, Quantity(each.low, knob.unit), Quantity(each.high, knob.unit)) for knob, each in ranges
        )
        print_table(Table(tr("Ranges"), (tr("Input"), tr("Low"), tr("High")), rows))
        headlines = study.model.headlines.values()
        shown = [each for each in headlines if (each.name == arguments.headline if arguments.headline else each.card)]
        for headline in shown:
            print_table(interval_table(study, spreads, headline))
        for index, spread in spreads.items():
            if spread.impossible < spread.draws and not spread.interval(shown[0].name).has_width:
                print(f"{study.scenarios[index].name}: {no_width_note()}")


def _sensitivity(arguments: argparse.Namespace) -> None:
    study = load(arguments)
    result = tornado(study)
    if not arguments.json:
        print_table(result.table())
        print(*result.cautions.own, sep="\n")
        return
    unit = result.headline.unit
    inputs = [
        {
            "name": each.knob.name,
            "low": json_value(each.low, each.knob.unit),
            "high": json_value(each.high, each.knob.unit),
            "at_low": json_value(each.at_low, unit),
            "at_high": json_value(each.at_high, unit),
        }
        for each in result.swings
    ]
    present = json_value(result.present, unit)
    about = _about(study, result.headline, result.cautions.warnings)
    print_json(
        {"scenario": result.scenario, "headline": result.headline.name, "value": present, "inputs": inputs, **about}
    )


def _heatmap(arguments: argparse.Namespace) -> None:
    study = load(arguments)
    study = overridden(study, heat_x=searched_range(study, arguments.x), heat_y=searched_range(study, arguments.y))
    result = heat_map(study)
    tell(f"{result.note} {result.cautions.period}".strip(), *result.cautions.warnings)
    grid, headline = result.grid, result.headline.name
    x, y = [json_value(each, result.x.unit) for each in grid.x], [json_value(each, result.y.unit) for each in grid.y]
    if arguments.json:
        values = [[json_value(value, grid.unit) for value in row] for row in grid.values]
        axes = {"x": {"name": result.x.name, "values": x}, "y": {"name": result.y.name, "values": y}}
        about = _about(study, result.headline, result.cautions.warnings)
        print_json({"scenario": study.scenario.name, "headline": headline, **axes, "values": values, **about})
    else:
        _print_csv(
            {result.x.name: x[column], result.y.name: y[row], headline: json_value(float(value), grid.unit)}
            for (row, column), value in np.ndenumerate(grid.values)
        )


def _goal(arguments: argparse.Namespace) -> None:
    study = load(arguments)
    study = overridden(study, goal=searched_range(study, arguments.vary), goal_end=arguments.find)
    for text, at_least in ((arguments.at_most, False), (arguments.at_least, True)):
        if text is not None:
            study = overridden(study, goal_target=target(study, text), goal_at_least=at_least)
    answer = seek_goal(study)
    if arguments.output:
        from epidesk.files.source import save_without_loss

        save_without_loss(answer.with_scenario(study), arguments.output)
    if not arguments.json:
        print(f"{answer.text} {answer.cautions.period}".strip(), *answer.cautions.warnings, sep="\n")
        return
    print_json(
        {
            "scenario": study.scenario.name,
            "headline": answer.headline.name,
            "target": json_value(answer.target, answer.headline.unit),
            "reached": answer.reached,
            "name": answer.knob.name,
            "value": json_value(answer.value, answer.knob.unit),
            "result": json_value(answer.result, answer.headline.unit),
            "explanation": answer.text,
            **_about(study, answer.headline, answer.cautions.warnings),
        }
    )


def _rt(arguments: argparse.Namespace) -> None:
    study = overridden(
        load(arguments),
        rt_series=arguments.series,
        rt_window=arguments.window,
        serial_mean=arguments.serial_mean,
        serial_deviation=arguments.serial_deviation,
    )
    estimate = estimate_rt(study)
    if arguments.series not in (None, estimate.series):
        raise EpiDeskError(tr("This study has no series “{name}”.").format(name=arguments.series))
    columns = {"rt": estimate.mean, "low": estimate.low, "high": estimate.high, "model": estimate.model}
    days = [
        {"date": json_value(day, Unit.DATE)} | {name: json_value(each[index]) for name, each in columns.items()}
        for index, day in enumerate(estimate.x)
        if np.isfinite(estimate.mean[index])
    ]
    if arguments.json:
        print_json({"series": estimate.series, "days": days})
    else:
        tell(estimate.latest())
        _print_csv(days)


def register(commands: Commands) -> None:
    def command(name: str, handler: Any, help: str) -> argparse.ArgumentParser:
        parser = commands.add_parser(name, help=help)
        add_source(parser)
        add_json(parser)
        parser.set_defaults(handler=handler)
        return parser

    uncertainty = command("uncertainty", _uncertainty, tr("give each scenario's results with intervals"))
    sensitivity = command("sensitivity", _sensitivity, tr("rank the inputs by how much they move a result"))
    heat = command("heatmap", _heatmap, tr("print a result over two inputs as CSV"))
    goal = command("goal", _goal, tr("find the value of an input that meets a target"))
    rt = command("rt", _rt, tr("estimate Rt from the observed data, by the method of Cori et al."))
    span = "NAME[=LOW:HIGH]"
    for parser in (sensitivity, heat, goal, rt):
        parser.add_argument("--scenario", metavar="NAME", help=tr("a scenario's name, or how it begins"))
    for parser in (uncertainty, sensitivity, heat, goal):
        parser.add_argument("--headline", metavar="NAME", help=tr("a key of the summary, such as total_deaths"))
    for parser in (uncertainty, sensitivity):
        help = tr("an uncertain input, instead of the study's own; may be repeated")
        parser.add_argument("--range", action="append", metavar=span, help=help)
    uncertainty.add_argument("--draws", type=int, metavar="N", help=tr("how many draws"))
    uncertainty.add_argument("--seed", type=int, metavar="N", help=tr("the same seed gives the same draws"))
    uncertainty.add_argument("--bands", metavar="OUTPUT", help=tr("print an output's bands day by day"))
    heat.add_argument("--x", metavar=span, help=tr("the first input"))
    heat.add_argument("--y", metavar=span, help=tr("the second input"))
    goal.add_argument("--vary", metavar=span, help=tr("the input to change"))
    limit = goal.add_mutually_exclusive_group()
    for option in ("--at-most", "--at-least"):
        limit.add_argument(option, metavar="VALUE", help=tr("the target: a value, or a parameter's name"))
    goal.add_argument("--find", choices=(LOWEST, HIGHEST), help=tr("which of the values that meet the target"))
    goal.add_argument("-o", "--output", type=Path, metavar="FILE.xlsx", help=tr("save with the answer as a scenario"))
    rt.add_argument("--series", choices=SERIES, help=tr("by default cases, if the study has them"))
    rt.add_argument("--window", type=int, metavar="DAYS", help=tr("the days over which Rt is taken as constant"))
    rt.add_argument("--serial-mean", type=float, metavar="DAYS", help=tr("the mean serial interval"))
    rt.add_argument("--serial-deviation", type=float, metavar="DAYS", help=tr("its standard deviation"))
