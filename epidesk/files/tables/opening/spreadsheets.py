"""The sheets of .xlsx, .xls and .ods files, as text cells."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import chain, islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from epidesk.core.cells import is_number
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.files.tables import limits
from epidesk.files.tables.opening.part import HEAD_ROWS, Chunks, Part, frame_of, tidy

_CHUNK_CELLS = 400_000


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        # A fourth decimal keeps 1.234 from being read as a thousand and more.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)


class SheetPart(Part):
    def __init__(self, name: str, height: int, width: int, rows: Callable[[], Iterator[Sequence[object]]]) -> None:
        super().__init__(name, height * width)
        self._height, self._width, self._all_rows = height, width, rows

    @classmethod
    def of_rows(cls, name: str, rows: Sequence[Sequence[object]]) -> "SheetPart":
        return cls(name, len(rows), max(map(len, rows), default=0), rows.__iter__)

    def _rows(self) -> Iterator[Sequence[object]]:
        return self._all_rows() if self.size else iter(())

    @cached_property
    def head(self) -> list[list[str]]:
        return [[tidy(_text(cell)) for cell in row] for row in islice(self._rows(), HEAD_ROWS)]

    def unsplit_text(self) -> str | None:
        """The text file that it was opened from, if its lines were not split into columns."""
        filled = [row for row in self.head if any(row)]
        whole = sum(not any(row[1:]) and (";" in row[0] or "," in row[0]) for row in filled)
        if whole < 3 or sum(any(row[1:]) for row in filled) > whole / 2 or any(map(is_number, chain(*filled))):
            return None
        return "\n".join(
            ",".join(map(_text, row)).rstrip(",") if any(row[1:]) else _text(row[0]) for row in self._rows()
        )

    def chunks(self, first: int, width: int, columns: Sequence[int]) -> Chunks:
        rows, line = islice(self._rows(), first, None), first + 1
        while batch := [list(map(_text, row)) for row in islice(rows, _CHUNK_CELLS // self._width + 1)]:
            yield frame_of(batch, range(line, line + len(batch)), columns), min(line / self._height, 1.0)
            line += len(batch)


def _pieces(archive: zipfile.ZipFile, name: str, progress: Progress) -> Iterator[bytes]:
    """A member's XML, never cut inside a tag."""
    with archive.open(name) as stream:
        rest = b""
        while block := stream.read(4 * limits.MEGABYTE):
            progress(0.0)
            whole, _, rest = (rest + block).rpartition(b">")
            limits.check_count(len(rest), limits.LINE_BYTES, tr("characters in a line"))
            yield whole + b">"


def _xlsx_cells(pieces: Iterator[bytes]) -> int:
    rows = columns = 0
    for piece in pieces:
        rows = max([rows, *map(int, set(re.findall(rb' r="[A-Z]+(\d{1,12})"[^>/]*>', piece)))])
        for letters in set(re.findall(rb' r="([A-Z]{1,8})\d+"[^>/]*>', piece)):
            columns = max(columns, sum((code - 64) * 26**place for place, code in enumerate(reversed(letters))))
        if rows * columns > limits.CELLS:
            break
    return rows * columns


def _ods_cells(pieces: Iterator[bytes]) -> int:
    row = column = rows = columns = largest = 0
    for piece in pieces:
        for tag, attributes in re.findall(rb"<table:(table|table-row|(?:covered-)?table-cell)([ /][^>]*)?>", piece):
            repeated = re.search(rb'-repeated="(\d{1,12})', attributes)
            times = int(repeated[1]) if repeated else 1
            if tag == b"table":
                row = rows = columns = 0
            elif tag == b"table-row":
                row, column = row + times, 0
            else:
                column += times
                if b"value" in attributes:
                    rows, columns = row, max(columns, column)
                    largest = max(largest, rows * columns)
    return largest


def _check_extent(archive: zipfile.ZipFile, progress: Progress) -> None:
    """Calamine allocates the whole rectangle around the cells, so one stray cell can ask for gigabytes."""
    limits.check_size(sum(member.file_size for member in archive.infolist()), limits.SPREADSHEET_BYTES)
    for name in archive.namelist():
        if name == "content.xml" or "worksheets/" in name:
            count = _ods_cells if name == "content.xml" else _xlsx_cells
            limits.check_count(count(_pieces(archive, name, progress)), limits.CELLS, tr("cells in a sheet"))


def _xls_sheets(content: bytes) -> Iterator[SheetPart]:
    """With xlrd, because a damaged .xls can make calamine abort the whole process."""
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    try:
        with xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True, on_demand=True) as book:
            for sheet in book:
                rows = [list(map(value, row)) for row in sheet.get_rows()]
                if not sheet.visibility:
                    yield SheetPart.of_rows(sheet.name, rows)
    except Exception as error:  # xlrd meets damage with errors of every kind
        raise OSError(str(error)) from None


def _zipped_sheets(content: bytes, progress: Progress) -> Iterator[SheetPart]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_extent(archive, progress)
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
        for entry in workbook.sheets_metadata:
            if entry.typ == SheetTypeEnum.WorkSheet and entry.visible == SheetVisibleEnum.Visible:
                sheet = workbook.get_sheet_by_name(entry.name)
                yield SheetPart(entry.name, sheet.height, sheet.width, sheet.iter_rows)


def sheets_of(content: bytes, progress: Progress) -> list[SheetPart]:
    """The visible sheets."""
    parts: list[SheetPart] = []
    for part in _zipped_sheets(content, progress) if content.startswith(b"PK") else _xls_sheets(content):
        progress(0.0)
        parts.append(part)
        limits.check_count(sum(part.size for part in parts), 2 * limits.CELLS, tr("cells"))
    return parts
