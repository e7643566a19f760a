"""Delimited text in any common encoding, read in blocks so that memory does not grow with the file."""

import codecs
import csv
import io
import re
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager
from contextvars import copy_context
from functools import cached_property, partial
from itertools import islice
from typing import IO

import numpy as np
import pandas as pd

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.files.tables import limits
from epidesk.files.tables.opening.part import HEAD_ROWS, Chunks, Part, frame_of, tidy
from epidesk.files.tables.opening.splitting import split_block

Opener = Callable[[], AbstractContextManager[tuple[IO[bytes], Callable[[], float]]]]
"""Gives the bytes, and a function that tells what fraction of them has been read."""

_BLOCK = 4 * limits.MEGABYTE
_THREADS = 2
_SAMPLE = 1 << 16
_INCREDIBLE_PACKING = 200
"""No real table shrinks this many times, so an estimate of its size is reason enough to refuse it."""
_SEPARATORS = "\t;,|"
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _decode_as(page: str, error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(page, "replace"), error.end


for _page in _CODE_PAGES:
    codecs.register_error(f"epidesk-{_page}", partial(_decode_as, _page))


def encoding_of(sample: bytes) -> tuple[str, str]:
    """The codec and its error handler. Bytes that are not UTF-8 fall back on a code page, however late they come."""
    for mark, name in _MARKS:
        if sample.startswith(mark):
            return name, "replace"
    if sample.count(0) > len(sample) / 4:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be", "replace"

    def accents(page: str) -> int:
        text = sample.decode("utf-8", f"epidesk-{page}")
        return len(re.findall(r"(?<=[A-Za-z])[áâãçéêíóôõú]|(?<![a-z])[ÁÂÃÇÉÊÍÓÔÕÚ](?=\w)", text))

    return "utf-8-sig", f"epidesk-{max(_CODE_PAGES, key=accents)}"


def not_a_table() -> EpiDeskError:
    return EpiDeskError(tr("It is a web page or other text, not a table. Download the data as .csv or .xlsx."))


def _separator(lines: list[str]) -> str:
    """The one that splits the most lines into equally many cells. A decimal comma loses ties."""
    if declared := re.fullmatch(r'"?sep=([ -~\t])"?\s*', lines[0]):
        return declared[1]

    def agreement(separator: str) -> int:
        widths = Counter(re.sub(r'"[^"]*"', "", line).count(separator) for line in lines)
        return max((count for width, count in widths.items() if width), default=0)

    scores = {separator: agreement(separator) for separator in _SEPARATORS}
    best = max(scores.values())
    return next(each for each in _SEPARATORS if scores[each] >= 0.6 * best) if best else " "


class TextPart(Part):
    def __init__(self, name: str, size: int, opener: Opener) -> None:
        super().__init__(name, size)
        self._opener = opener

    @cached_property
    def _start(self) -> tuple[tuple[str, str], list[str]]:
        with self._opener() as (stream, _):
            sample = stream.read(limits.LINE_BYTES)
        encoding = encoding_of(sample[:200_000])
        text = sample.decode(*encoding)
        if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:2000].rstrip("\0"))) > 4 or text.startswith("%PDF"):
            raise EpiDeskError(
                tr("It is not a table. EpiDesk reads .csv, .xlsx, .xls, .ods, .dbf, .dbc, .zip and .gz files.")
            )
        if re.match(r"\s*(\[?\s*\{\s*\"|version https://git-lfs)", text):
            raise not_a_table()
        lines = list(islice(io.StringIO(text, newline=None), HEAD_ROWS + 1))
        if len(sample) == limits.LINE_BYTES or len(lines) > HEAD_ROWS:
            lines.pop()
            limits.check_count(0 if lines else len(sample) + 1, limits.LINE_BYTES, tr("characters in a line"))
        return encoding, lines or [""]

    @cached_property
    def _delimiter(self) -> str:
        return _separator(self._start[1])

    def _unwrapped(self, row: list[str]) -> list[str]:
        """A spreadsheet that expects another separator saves a line with quotes in it as one quoted cell."""
        wrapped = len(row) == 1 and f'{self._delimiter}"' in row[0] and "\n" not in row[0]
        return next(csv.reader(row, delimiter=self._delimiter)) if wrapped else row

    @cached_property
    def _head(self) -> tuple[list[list[str]], list[int]]:
        """The first rows, and the line on which each starts."""
        reader = csv.reader(self._start[1], delimiter=self._delimiter, skipinitialspace=True)
        rows, starts = [], [0]
        for row in map(self._unwrapped, reader):
            limits.check_count(len(row), limits.COLUMNS, tr("columns"))
            rows.append([tidy(cell) for cell in row])
            starts.append(reader.line_num)
        return rows, starts

    @property
    def head(self) -> list[list[str]]:
        return self._head[0]

    def _blocks(self, skip: int) -> Iterator[tuple[str, float]]:
        """Whole lines, never cut inside quotes."""
        with self._opener() as (stream, fraction):
            text = io.TextIOWrapper(stream, *self._start[0])
            for _ in range(skip):
                text.readline(limits.LINE_BYTES)
            size, verified = 0, False
            while block := text.read(_BLOCK):
                rest = text.readline(limits.LINE_BYTES)
                limits.check_count(len(rest) + 1, limits.LINE_BYTES, tr("characters in a line"))
                block += rest
                if '"' in block and block.count('"') % 2:
                    for _ in range(50):
                        block += (rest := text.readline(limits.LINE_BYTES // 50))
                        if rest.count('"') % 2:
                            break
                size += len(block)
                limits.check_size(size, self.most_bytes)
                yield block, fraction()
                expected = size / max(fraction(), 1e-9)
                lines = expected * block.count("\n", 0, _SAMPLE) / _SAMPLE
                if expected > _INCREDIBLE_PACKING * self.size:
                    limits.check_size(int(expected), self.most_bytes)
                if not verified and (expected > self.most_bytes or lines > limits.ROWS):
                    verified = True
                    yield from (("", fraction()) for _ in self._measured())

    def _measured(self) -> Iterator[None]:
        """Run through the bytes alone, so that a file which seems past the limits is refused without being parsed."""
        size = lines = 0
        with self._opener() as (stream, _):
            while block := stream.read(_BLOCK):
                size, lines = size + len(block), lines + int(np.count_nonzero(np.frombuffer(block, np.uint8) == 10))
                limits.check_size(size, self.most_bytes)
                limits.check_count(lines, limits.ROWS, tr("rows"))
                yield

    def _checked_rows(self, block: str, line: int, width: int) -> tuple[list[list[str]], list[int]]:
        reader = csv.reader(io.StringIO(block), delimiter=self._delimiter, skipinitialspace=True)
        rows, numbers, start = [], [], line
        for row in map(self._unwrapped, reader):
            if reader.line_num + line - start > 1 and any(cell.count(self._delimiter) >= width - 1 for cell in row):
                raise EpiDeskError(tr("Line {line} opens a quotation mark that is never closed.").format(line=start))
            if any(map(str.strip, row[width:])) and any(re.match(r"\s*\d", cell) for cell in row[:width]):
                raise EpiDeskError(
                    tr(
                        "Line {line} has {found} cells, but the heading has {expected}. Put quotes around cells "
                        "that contain “{separator}”."
                    ).format(line=start, found=len(row), expected=width, separator=self._delimiter)
                )
            if any(row):
                rows.append(row)
                numbers.append(start)
            start = line + reader.line_num
        if len(rows) > 1 and not block.endswith("\n") and 1 < len(rows[-1]) < min(map(len, rows[-9:-1])):
            self.cut_line = numbers.pop()
            rows.pop()
        return rows, numbers

    def _parsed(self, block: str, line: int, width: int, columns: Sequence[int]) -> pd.DataFrame:
        simple = len(columns) < 100 and self._delimiter != " " and max(columns, default=0) < width
        frame = split_block(block.encode(), self._delimiter, width, columns, line) if simple else None
        return frame_of(*self._checked_rows(block, line, width), columns) if frame is None else frame

    def chunks(self, first: int, width: int, columns: Sequence[int]) -> Chunks:
        """Blocks are parsed ahead on other threads, since numpy releases the interpreter's lock to do it."""
        line = self._head[1][first] + 1
        ahead: deque[tuple[Future[pd.DataFrame], float]] = deque()
        with ThreadPoolExecutor(_THREADS) as pool:
            for block, fraction in self._blocks(line - 1):
                ahead.append((pool.submit(copy_context().run, self._parsed, block, line, width, columns), fraction))
                limits.check_count(line := line + block.count("\n"), limits.ROWS, tr("rows"))
                if len(ahead) > _THREADS:
                    parsed, done = ahead.popleft()
                    yield parsed.result(), done
            yield from ((parsed.result(), done) for parsed, done in ahead)
