"""`epidesk read`: a data file's cleaned daily series."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from datetime import date, timedelta
from math import isnan
from pathlib import Path
from typing import TYPE_CHECKING

from epidesk.cli.common import Commands
from epidesk.core.errors import EpiDeskError
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import tr
from epidesk.core.text import fold
from epidesk.core.weeks import format_week, week_name
from epidesk.files.tables.choices import EVENTS, Ambiguous, Choices, Meaning, Role
from epidesk.files.tables.region_data import CountsData, RegionData, is_dose

if TYPE_CHECKING:
    from epidesk.files.tables.table import Table
    from epidesk.surveillance.counts import Counts

_SERIES = ("deaths", "cases", "admissions", "doses", "mobility", "isolation", "rt", "icu_in_use", "ward_in_use")
_ANSWERS = [each.name for each in fields(Choices) if each.name not in ("sheet", "columns", "series")]


def _flag(choice: str) -> str:
    return "year-of-data" if choice == "year" else choice.replace("_", "-")


def register(commands: Commands) -> None:
    parser = commands.add_parser("read", help=tr("print a data file's cleaned daily series as CSV"))
    kinds = tr("a .csv, .xlsx, .xls, .ods, .dbf, .dbc, .zip or .gz file; several are joined")
    parser.add_argument("file", metavar="DATAFILE", type=Path, nargs="+", help=kinds)
    parser.add_argument("--series", choices=_SERIES, help=tr("by default deaths, or else the first that the file has"))
    parser.add_argument("--weekly", action="store_true", help=tr("print epidemiological weeks, with any nowcast"))
    parser.add_argument("--population", metavar="N", help=tr("for turning a rate into counts"))
    add_reading_options(parser)
    parser.set_defaults(handler=_read)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--region", help=tr("a country, state or city, by name or code"))
    parser.add_argument("--sheet", default="", help=tr("the sheet, or the file inside a zip, to read"))
    for flag, answers, text in (
        ("--dates", ("day-first", "month-first"), tr("how to read 01/02/2021")),
        ("--decimal", ("comma", "point"), tr("the decimal mark")),
        ("--week-dates", ("first", "last"), tr("which day of its week each date is")),
        ("--periods", ("weeks", "months"), tr("what a pivot table's numbered labels are")),
        ("--blank", ("total", "unknown"), tr("what rows with a blank region are")),
        ("--cases", ("probable", "confirmed", "all"), tr("which records of a line list to count")),
        ("--dated-by", ("symptoms", "notification"), tr("the date that a line list's cases are counted by")),
        ("--located-by", ("residence", "notification"), tr("the place that a line list's records are counted in")),
    ):
        parser.add_argument(flag, choices=answers, default="", help=text)
    parser.add_argument("--year-of-data", metavar="YEAR", help=tr("the first week's year, if the file does not say"))
    parser.add_argument("--disease", default="", help=tr("which to count: a name, the start of an ICD-10 code, or all"))
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="HEADING=ROLE",
        help=tr("say what a column holds, as in Total=deaths:cumulative; may be repeated"),
    )


def _correction(text: str) -> tuple[str, Meaning]:
    heading, _, meaning = text.rpartition("=")
    role, _, kind = meaning.strip().partition(":")
    kinds = {"": None, "daily": False, "cumulative": True}
    if not heading or role not in list(Role) or kind not in kinds:
        message = tr(
            "--column takes HEADING=ROLE, with :daily or :cumulative if needed, not “{text}”. The roles are: {roles}."
        )
        raise EpiDeskError(message.format(text=text, roles=", ".join(Role)))
    return heading, Meaning(Role(role), kinds[kind])


def _choices(arguments: argparse.Namespace, series: str) -> Choices:
    choices = Choices(arguments.sheet, FrozenMap(map(_correction, arguments.column)), series=series)
    for name in _ANSWERS:
        flag = _flag(name)
        if answer := getattr(arguments, flag.replace("-", "_"), None):
            try:
                choices = choices.answered(name, answer)
            except EpiDeskError as error:
                raise EpiDeskError(f"--{flag}: {error}") from None
    return choices


def _paths(arguments: argparse.Namespace) -> list[Path]:
    return list(map(Path, arguments.file if isinstance(arguments.file, list) else [arguments.file]))


@contextmanager
def _opened(arguments: argparse.Namespace, series: str) -> "Iterator[tuple[list[Table], Choices]]":
    """A question becomes a message that names the flag to give."""
    from epidesk.files.tables.draft import drafts_of
    from epidesk.files.tables.table import Table

    choices = _choices(arguments, series)
    try:
        drafts = drafts_of(_paths(arguments), choices)
        headings = [column.heading for draft in drafts for column in draft.layout.columns]
        for heading in choices.columns:
            if fold(heading) not in map(fold, headings):
                message = tr("{file} has no column called “{name}”. It has: {names}.")
                raise EpiDeskError(message.format(file=drafts[0].name, name=heading, names=", ".join(headings)))
        yield list(map(Table, drafts)), choices
    except Ambiguous as question:
        flag = _flag(question.choice)
        answers = [f"\n  --{flag} {value}  ({label})" for value, label in question.answers.items()]
        typed = f"\n  --{flag} {'2024' if question.choice == 'year' else 'N'}"
        raise EpiDeskError(f"{question}{''.join(answers) or typed}") from None


def read_data(arguments: argparse.Namespace, series: str = "deaths", until: date | None = None) -> RegionData:
    """`arguments.file` is a path or a list of them. `series` is what numbers that a file does not name are."""
    from epidesk.files.tables.joining import merged, one_disease

    with _opened(arguments, series) as (tables, choices):
        found = [table for table in tables if table.regions.unnamed or table.regions.matching(arguments.region or "")]
        readings = [table.read(arguments.region, choices, until) for table in (arguments.region and found) or tables]
    if len(regions := list(dict.fromkeys(each.whole_region for each in readings if each.region))) > 1:
        raise EpiDeskError(
            tr("The files are of different regions: {names}. Choose one.").format(names="; ".join(regions))
        )
    for name in EVENTS:
        one_disease([each for each in readings if name in each.series])
    return readings[0] if len(readings) == 1 else merged(readings)


def read_every_region(arguments: argparse.Namespace, series: str = "cases", until: date | None = None) -> CountsData:
    from epidesk.files.tables.every_region import every_region
    from epidesk.files.tables.joining import joined

    with _opened(arguments, series) as (tables, choices):
        return joined([every_region(table, choices, until) for table in tables])


def _number(value: float) -> str:
    return "" if isnan(value) else f"{value:z.6f}".rstrip("0").rstrip(".")


def _print_weeks(counts: "Counts") -> None:
    columns = [counts.values[0], *([] if counts.nowcast is None else counts.nowcast[:, 0])]
    print(",".join(("week", "start", "value", "estimate", "low", "high")[: len(columns) + 2]))
    for week, values in enumerate(zip(*columns, strict=True)):
        start = counts.first_day(week)
        print(",".join((week_name(start), str(start), *map(_number, values))))


def _read(arguments: argparse.Namespace) -> None:
    from epidesk.files.tables.counting.vaccines import added
    from epidesk.files.tables.opening.containers import name_of

    data = read_data(arguments, arguments.series or "deaths")
    kinds = {
        kind: [name for name in data.series if name == kind or (kind == "doses" and is_dose(name))] for kind in _SERIES
    }
    present = [kind for kind, names in kinds.items() if names]
    kind = arguments.series or next(iter(present), "deaths")
    file = name_of(_paths(arguments))
    if kind not in present:
        message = tr("{file} has no series “{name}” for this region. It has: {names}.")
        raise EpiDeskError(message.format(file=file, name=kind, names=", ".join(present or data.series)))
    if arguments.weekly and kind not in data.counts:
        raise EpiDeskError(tr("--weekly needs cases, deaths or admissions, by day or by week."))
    source = data.origins[kinds[kind][0]]
    weeks = "–".join(map(format_week, data.midweeks(kind))) if data.is_weekly(kind) else ""
    print(f"{', '.join(filter(None, (source.subject, data.region, weeks)))} ({source.credit})", file=sys.stderr)
    for repair in source.repairs:
        print(f"- {repair}", file=sys.stderr)
    if arguments.weekly:
        _print_weeks(data.counts[kind].weekly)
        return
    series = added([data.series[name] for name in kinds[kind]])
    print("date,value")
    for day, value in enumerate(series.values):
        if not isnan(value):
            print(f"{series.start + timedelta(day)},{_number(value)}")
