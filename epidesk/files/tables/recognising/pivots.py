"""Excel's pivot tables, whose "Row Labels" do not say what they hold, and may hold one thing inside another."""

import re
from collections.abc import Callable, Sequence
from contextlib import closing

import numpy as np
import pandas as pd

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import month_name
from epidesk.core.i18n import tr
from epidesk.core.text import fold, is_total, words
from epidesk.files.tables import limits
from epidesk.files.tables.cells.date_cell import is_date, is_year, month_number, season_start
from epidesk.files.tables.cells.numbers import read_numbers
from epidesk.files.tables.cells.weeks import WEEKS, dated_week, week_number
from epidesk.files.tables.choices import Ambiguous, Choices, Role
from epidesk.files.tables.opening.part import Part, tidy
from epidesk.files.tables.opening.spreadsheets import SheetPart
from epidesk.files.tables.recognising.heading_row import mostly
from epidesk.surveillance.places import cities_named, state_named

_ROW_LABELS = ("rotulosdelinha", "rowlabels")
_COLUMN_LABELS = ("rotulosdecoluna", "columnlabels")
_EMPTY = ("(vazio)", "(em branco)", "(blank)")
_QUARTER = re.compile(r"(?i)(trim|qtr) ?[1-4]")
_NUMBERED = re.compile(r"((?:19|20)\d\d(?=\d\d))?(\d\d?)")
_MONTHS, _DAYS = 12, 31


def _spelling(labels: Sequence[str], said: str, choices: Choices) -> Callable[[str], str]:
    """Numbers such as 7 or 202407 are weeks or months. Unless they run too high for months, something has to say."""
    found = [match for label in labels if (match := _NUMBERED.fullmatch(label)) and week_number(match[2])]
    if not found:
        return str
    weeks, months = (bool(re.search(pattern, said)) for pattern in (r"\b(seman|se\b|week)", r"\b(mes\b|mensa|month)"))
    last = max(int(match[2]) for match in found)
    surely = last > (_MONTHS if found[0][1] or any(map(is_year, labels)) else _DAYS)
    periods = choices.periods or ("weeks" if surely or weeks > months else "months" if months > weeks else "")
    if not periods:
        message = tr("The pivot table does not say what “{text}” is. Are its periods weeks or months?")
        raise Ambiguous(message.format(text=found[0][0]), "periods", {"weeks": tr("Weeks"), "months": tr("Months")})

    def spelt(year: str | None, number: int) -> str:
        period = f"SE {number}" if periods == "weeks" else month_name(number) if number <= _MONTHS else str(number)
        return f"{period}/{year}" if year else period

    names = {match[0]: spelt(match[1], int(match[2])) for match in found}
    return lambda label: names.get(label, label)


def _kind(label: str) -> Role:
    """`GROUP` for any text."""
    if is_year(label) or (season_start(label) and not is_date(label)):
        return Role.YEAR
    if week_number(label, named=True):
        return Role.WEEK
    return Role.MONTH if month_number(label) else Role.DATE if is_date(label) else Role.GROUP


def _heading(kind: Role, labels: list[str]) -> str:
    if kind is Role.GROUP:
        named = mostly(lambda label: state_named(label) or cities_named(label), labels)
        return tr(Role.REGION.label) if named else tr("Row labels")
    return tr(Role.WEEK.label if mostly(lambda label: dated_week(label.lower(), WEEKS), labels) else kind.label)


def _levels(labels: list[str]) -> tuple[list[Role], list[int]]:
    """The kinds of label from the outermost in, and each label's level. A blank one is the last of its level."""
    kinds = [None if label in _EMPTY else _kind(label) for label in labels]
    order = list(dict.fromkeys(filter(None, kinds))) or [Role.GROUP]
    if len(order) > 1 and (kinds.count(order[-1]) < kinds.count(order[0]) or kinds[1] is kinds[0] is not Role.GROUP):
        return order[:1], [0] * len(labels)  # not levels, but a few labels of another kind
    levels, leaf = [0], len(order) - 1
    for kind in reversed(kinds):
        levels.append(order.index(kind) if kind else max(leaf - (levels[-1] == leaf), 0))
    return order, levels[:0:-1]


def _check_levels(rows: dict[int, list[str]], levels: list[int], heading: str) -> None:
    """Two levels of one kind, such as states over cities, would be counted twice."""
    cells = pd.Series({line: row[1] for line, row in rows.items()})
    values = np.nan_to_num(read_numbers(cells, heading, whole=True))
    top, inner = (values[np.array(levels) == level].sum() for level in (0, max(levels)))
    if top and not np.isclose(top, inner):
        raise EpiDeskError(
            tr("The pivot table's levels do not add up. In Excel, show it in tabular form and repeat its labels.")
        )


def flattened(part: Part, choices: Choices) -> Part:
    """A pivot table with a column and a heading for each of its levels. Any other table is left as it is."""
    head = part.head
    at = next((at for at, row in enumerate(head) if fold(next(filter(None, row), "")) in _ROW_LABELS), None)
    if at is None:
        return part
    filled = [column for column, cell in enumerate(head[at]) if cell]
    lines: dict[int, list[str]] = {}
    with closing(part.chunks(at + 1, max(map(len, head)), filled)) as chunks:
        for frame, _ in chunks:
            limits.check_count((len(lines) + len(frame)) * len(filled), limits.CELLS // 10, tr("cells"))
            lines.update(
                (line, list(map(tidy, row))) for line, row in zip(frame.index, frame.to_numpy().tolist(), strict=True)
            )
    totals = {line: row for line, row in lines.items() if is_total(row[0])}
    end = min(totals, default=max(lines, default=0) + 1)
    body = {line: row for line, row in lines.items() if line < end and row[0] and not _QUARTER.fullmatch(row[0])}
    body = {line: row for line, row in body.items() if not row[0].endswith(" Total")}
    titles = [[cell for cell in row if fold(cell) not in _COLUMN_LABELS] for row in head[:at]]
    said = words(" ".join((part.name, *(cell for row in titles for cell in row))))
    labels = [row[0] for row in body.values()]
    labels = list(map(_spelling(labels, said, choices), labels))
    kinds, levels = _levels(labels)
    if len(kinds) > 1 and len(filled) > 1:
        _check_levels(body, levels, head[at][filled[1]])
    names = [head[at][column] for column in filled[1:]]
    if set(kinds) <= {Role.YEAR, Role.GROUP}:
        names = list(map(_spelling(names, said, choices), names))
    unknown = dict.fromkeys(_EMPTY, tr("Unknown"))
    headed = ([label for label, own in zip(labels, levels, strict=True) if own == level] for level in range(len(kinds)))
    rows = [*titles, [*map(_heading, kinds, headed), *(unknown.get(name, name) for name in names)]]
    path = [""] * len(kinds)
    for (line, row), label, level in zip(body.items(), labels, levels, strict=True):
        path[level] = unknown.get(label, label)
        if level == len(kinds) - 1:
            rows += [*[[]] * (line - 1 - len(rows)), [*path, *row[1:]]]  # blank rows keep the lines' numbers
    if totals:
        rows += [*[[]] * (end - 1 - len(rows)), [totals[end][0], *[""] * (len(kinds) - 1), *totals[end][1:]]]
    return SheetPart.of_rows(part.name, rows)
