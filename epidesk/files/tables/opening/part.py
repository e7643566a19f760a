"""A grid of text cells: one sheet, one text file or one member of an archive."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence
from contextlib import suppress

import pandas as pd

from epidesk.core.i18n import tr
from epidesk.files.tables import limits

Chunks = Generator[tuple[pd.DataFrame, float], None, None]
HEAD_ROWS = 300
_BLANKS = {
    "na", "n/a", "nan", "null", "none", "nd", "n/d", "n.d.", "s/i", "s/d", "s.d.", "sem dados", "sem dado",
    "sem informação", "#n/a", "#n/d", "...", "…", "..", "?", "--",
}  # fmt: skip


class Part(ABC):
    def __init__(self, name: str, size: int) -> None:
        self.name, self.size = name, size
        self.most_bytes = limits.TEXT_BYTES
        self.cut_line = 0
        """The number of a last line that was left out because it stops halfway."""

    @property
    def remarks(self) -> list[str]:
        """Known once its chunks have been read."""
        message = tr("Line {line} stops halfway and was left out. Is the download complete?")
        return [message.format(line=self.cut_line)] if self.cut_line else []

    @property
    @abstractmethod
    def head(self) -> list[list[str]]:
        """The first rows, tidied."""

    @abstractmethod
    def chunks(self, first: int, width: int, columns: Sequence[int]) -> Chunks:
        """Some columns, from row `first` of `head` on, indexed by line, each with the fraction read."""


def tidy(cell: str) -> str:
    """The text as it was meant: no padding, invisible marks, spreadsheet guards or doubly encoded accents."""
    if cell.isascii() and cell.isdigit():
        return cell
    if not cell.isascii():
        if "Ã" in cell:
            with suppress(UnicodeError):
                cell = b"".join(each.encode("cp1252" if ord(each) > 255 else "latin-1") for each in cell).decode()
        cell = re.sub("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\xad]", "", unicodedata.normalize("NFKC", cell))
    cell = " ".join(cell.replace("\0", "").replace("\x1a", "").split())
    if cell.startswith(("=", '"', "'")) and (guarded := re.fullmatch(r"=?\"(.*)\"|'(.*?)'?", cell)):
        cell = (guarded[1] or guarded[2] or "").strip()
    return "" if cell.lower() in _BLANKS else cell


def frame_of(rows: Sequence[Sequence[str]], lines: Sequence[int], columns: Sequence[int]) -> pd.DataFrame:
    cells = [[row[column] if column < len(row) else "" for column in columns] for row in rows]
    return pd.DataFrame(cells, index=list(lines), columns=list(columns), dtype=object)
