"""`epidesk fit`."""

import argparse
from pathlib import Path

from epidesk.cli.common import Commands, add_json, add_source, load_source, name_and_ends, print_json, print_table
from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.engine.fitting.record import Method


def _match(text: str) -> tuple[str, str]:
    output, _, heading = text.partition("=")
    if not (output.strip() and heading.strip()):
        raise EpiDeskError(tr("--match takes OUTPUT=HEADING, not “{text}”.").format(text=text))
    return output.strip(), heading.strip()


def _fit(arguments: argparse.Namespace) -> None:
    from epidesk.files.source import save_without_loss
    from epidesk.files.tables.choices import Ambiguous, Choices
    from epidesk.files.tables.observations import read_observations
    from epidesk.study.fitting import request, wording
    from epidesk.study.fitting.fitter import fitted

    study = load_source(arguments)
    choices = Choices(sheet=arguments.sheet, decimal=arguments.decimal, dates=arguments.dates)
    choices = choices.answered("year", arguments.year) if arguments.year else choices
    try:
        usual = study.fitting.data.region if study.fitting else ""
        data = read_observations(arguments.data, arguments.region, choices, usual_region=usual)
    except Ambiguous as question:
        raise EpiDeskError(f"{question} (--{question.choice})") from None
    asked = request.requested(
        study,
        data,
        map(_match, arguments.match),
        dict(map(name_and_ends, arguments.vary)),
        time=arguments.time,
        method=arguments.method,
        hold_out=arguments.hold_out,
        start=arguments.start,
    )
    study = fitted(asked)
    if arguments.output:
        save_without_loss(study, arguments.output)
    if arguments.json:
        print_json(request.as_data(study, asked))
        return
    print_table(wording.estimate_table(study))
    for note in (*data.remarks, *wording.fit_notes(study)):
        print(note)


def register(commands: Commands) -> None:
    parser = commands.add_parser("fit", help=tr("fit a model's values to a file of counts"))
    add_source(parser)
    add = parser.add_argument
    add("data", type=Path, metavar="DATAFILE", help=tr("a table with a column of dates or times"))
    several = {"action": "extend", "nargs": "+", "default": []}
    add("--match", metavar="OUTPUT=HEADING", help=tr("an output, and the column that it should follow"), **several)  # type: ignore[arg-type]
    add("--vary", metavar="NAME[=LOW:HIGH]", help=tr("a value to fit, and its bounds"), **several)  # type: ignore[arg-type]
    add("--time", metavar="HEADING", help=tr("the column of dates, or of times in the model's unit"))
    add("--method", choices=[each.value for each in Method], help=tr("by default, the one that suits the counts"))
    add("--hold-out", type=float, default=0.0, metavar="WEEKS", help=tr("test the fit on this many last weeks"))
    add("--start", type=float, metavar="TIME", help=tr("how long before the first row the model starts"))
    add("--region", default="", help=tr("whose rows to fit, in a file of several places"))
    add("--sheet", default="", help=tr("the sheet, or the file inside a zip, to read"))
    add("--decimal", choices=("comma", "point"), default="", help=tr("the decimal mark"))
    add("--dates", choices=("day-first", "month-first"), default="", help=tr("how to read 01/02/2021"))
    add("--year", metavar="YEAR", help=tr("the first week's year, if the file does not say"))
    add_json(parser)
    add("-o", "--output", type=Path, metavar="FILE.xlsx", help=tr("also save the fitted study"))
    parser.set_defaults(handler=_fit)
