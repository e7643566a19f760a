"""`epidesk examples`, `parameters`, `run` and `save`."""

import argparse
from pathlib import Path

from epidesk.cli.common import Commands, add_json, add_source, load_source, print_json, print_table, tell
from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Table
from epidesk.core.i18n import tr
from epidesk.study.examples import EXAMPLES
from epidesk.study.knobs import knob_value, knobs
from epidesk.study.notes import of_shown
from epidesk.study.running import run_study
from epidesk.study.summary import model_tables, scenario_table


def _examples(arguments: argparse.Namespace) -> None:
    width = max(map(len, EXAMPLES))
    for name, example in EXAMPLES.items():
        print(f"{name:{width}}  {tr(example.title)}")


def _parameters(arguments: argparse.Namespace) -> None:
    study = load_source(arguments)
    owners = {name: (each, scenario) for scenario in study.scenarios for name, each in knobs(study, scenario).items()}
    owners |= {name: (each, study.scenario) for name, each in knobs(study, study.scenario).items()}
    rows = tuple(
        (name, each.format(knob_value(study, scenario, name)), each.title) for name, (each, scenario) in owners.items()
    )
    texts = tuple((name, *each) for name, each in study.model.text_settings().items())
    print_table(Table(study.title, (tr("Name"), tr("Value"), tr("Meaning")), texts + rows))


def _run(arguments: argparse.Namespace) -> None:
    if arguments.csv and arguments.csv.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods"):
        raise EpiDeskError(
            tr("--csv writes text, so “{name}” is not a name for it. Use .csv.").format(name=arguments.csv)
        )
    from epidesk.analysis.statement import as_data, forecast_tables

    outcome = run_study(load_source(arguments)).checked()
    if arguments.csv:
        from epidesk.files.atomic import write_atomically
        from epidesk.files.csv_export import results_csv

        write_atomically(arguments.csv, results_csv(outcome))
    if arguments.json:
        print_json(as_data(outcome))
        return
    study = outcome.study
    print(study.title, end="\n\n")
    for table in (scenario_table(outcome, cards_only=True), *forecast_tables(outcome), *model_tables(outcome)):
        print_table(table)
    for note in of_shown(outcome):
        print(note)


def _save(arguments: argparse.Namespace) -> None:
    from epidesk.files.source import save_source

    tell(*save_source(run_study(load_source(arguments)).checked().study, arguments.output))


def register(commands: Commands) -> None:
    commands.add_parser("examples", help=tr("list the built-in examples")).set_defaults(handler=_examples)
    parameters = commands.add_parser("parameters", help=tr("list the names that --set takes"))
    add_source(parameters)
    parameters.set_defaults(handler=_parameters)
    run = commands.add_parser("run", help=tr("run every scenario and print the results"))
    add_source(run)
    add_json(run)
    run.add_argument("--csv", type=Path, metavar="FILE", help=tr("also write the day-by-day results"))
    run.set_defaults(handler=_run)
    save = commands.add_parser("save", help=tr("write a workbook (.xlsx), or a model for Stella and Vensim (.xmile)"))
    add_source(save)
    save.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=tr("the file to write"))
    save.set_defaults(handler=_save)
