"""What the commands share."""

import argparse
import json
import sys
from typing import TYPE_CHECKING, Any, TypeAlias

from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Table
from epidesk.core.i18n import tr
from epidesk.study.edit import set_everywhere
from epidesk.study.following import kept_following
from epidesk.study.study import Study

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Commands = argparse._SubParsersAction


def add_source(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help=tr("a workbook, an XMILE model or an example's name"))
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=tr("change a parameter in every scenario; may be repeated"),
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help=tr("print JSON"))


def load_source(arguments: argparse.Namespace) -> Study:
    from epidesk.files.source import open_source

    study, remarks = open_source(arguments.source)
    tell(*remarks)
    for assignment in arguments.set:
        name, equals, value = assignment.rpartition("=")
        if not equals:
            raise EpiDeskError(tr("--set takes NAME=VALUE, not “{text}”.").format(text=assignment))
        try:
            study = kept_following(study, set_everywhere(study, name.strip(), value))
        except EpiDeskError as error:
            raise EpiDeskError(f"--set {assignment}: {error}") from None
    return study


def name_and_ends(text: str) -> tuple[str, tuple[str, str] | None]:
    """Of an option written as NAME or NAME=LOW:HIGH."""
    name, equals, ends = text.partition("=")
    low, colon, high = ends.partition(":")
    if equals and not colon:
        raise EpiDeskError(tr("Write a range as NAME=LOW:HIGH, not “{text}”.").format(text=text))
    return name.strip(), (low.strip(), high.strip()) if equals else None


def tell(*remarks: str) -> None:
    """On standard error, so that they stay out of a script's results."""
    for remark in remarks:
        print(remark, file=sys.stderr)


def print_table(table: Table) -> None:
    lines = [table.columns, *(tuple(map(str, row)) for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    textual = [isinstance(cell, str) for cell in table.rows[0]] if table.rows else [True] * len(widths)
    print(table.title)
    for line in lines:
        cells = zip(line, widths, textual, strict=True)
        print("  ".join(cell.ljust(width) if left else cell.rjust(width) for cell, width, left in cells).rstrip())
    print(f"{table.note}\n" if table.note else "")


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))
