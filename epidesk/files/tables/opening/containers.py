"""Opening a file by what it contains, whatever its extension: text, spreadsheet, web page, dBase or archive."""

import bz2
import csv
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from python_calamine import CalamineError

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.core.text import fold
from epidesk.files.sharing import open_shared
from epidesk.files.tables import limits
from epidesk.files.tables.choices import Ambiguous
from epidesk.files.tables.opening.dbase import DbasePart, is_dbase
from epidesk.files.tables.opening.delimited import Opener, TextPart
from epidesk.files.tables.opening.part import Part
from epidesk.files.tables.opening.spreadsheets import SheetPart, sheets_of
from epidesk.files.tables.opening.web_pages import is_web_page, tables_of

_Opened = Iterator[tuple[IO[bytes], Callable[[], float]]]
_PACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_START = 512
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MEMBERS = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".dbf", ".dbc", ".gz"}
_DAMAGE = (OSError, EOFError, UnicodeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, csv.Error)


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Put the file's name before every message, and turn the libraries' errors into messages."""
    try:
        yield
    except Ambiguous as question:
        raise Ambiguous(f"{name}: {question}", question.choice, question.answers) from None
    except EpiDeskError as error:
        raise EpiDeskError(f"{name}: {error}") from None
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
        raise EpiDeskError(tr("{name}: there is no such file.").format(name=name)) from None
    except PermissionError:
        raise EpiDeskError(tr("{name} cannot be opened. Close it in other programs.").format(name=name)) from None
    except BaseException as error:
        # Calamine's panics have no importable class, and are not an Exception.
        if not isinstance(error, (*_DAMAGE, CalamineError)) and type(error).__name__ != "PanicException":
            raise
        message = tr("{name} is damaged, incomplete or protected by a password ({cause}). Download or save it again.")
        raise EpiDeskError(message.format(name=name, cause=str(error)[:100])) from None


@contextmanager
def _open_stream(make: Callable[[], IO[bytes]], size: int) -> _Opened:
    with make() as stream:
        yield stream, lambda: min(stream.tell() / max(size, 1), 1.0)


@contextmanager
def _open_packed(opener: Opener, unpack: Callable[[IO[bytes]], Any]) -> _Opened:
    with opener() as (packed, fraction), unpack(packed) as stream:
        yield stream, fraction


def _open_member(path: Path, member: zipfile.ZipInfo) -> IO[bytes]:
    with zipfile.ZipFile(path) as archive:  # the file stays open until the member is closed
        return archive.open(member)


def _parts(name: str, size: int, opener: Opener, progress: Progress) -> list[Part]:
    with opener() as (stream, _):
        start = stream.read(_START)
    for mark, unpack in _PACKERS.items():
        if start.startswith(mark):
            opener = partial(_open_packed, opener, unpack)
            with opener() as (stream, _):
                start = stream.read(_START)
            break
    if start.startswith((b"Rar!", b"7z\xbc\xaf")):
        raise EpiDeskError(tr("It is a .rar or .7z archive. Extract it first, then open the files inside."))
    if is_dbase(start):
        return [DbasePart(name, size, opener)]
    if start.startswith(_SPREADSHEETS):
        return [_split(sheet) for sheet in sheets_of(_whole(opener, size, limits.SPREADSHEET_BYTES // 4), progress)]
    if is_web_page(start):
        return [*tables_of(_whole(opener, size, limits.WEB_PAGE_BYTES), name)]
    return [TextPart(name, size, opener)]


def _whole(opener: Opener, size: int, largest: int) -> bytes:
    limits.check_size(size, largest)
    with opener() as (stream, _):
        content = stream.read(largest + 1)
    limits.check_size(len(content), largest)
    return content


def _split(sheet: SheetPart) -> Part:
    """Excel leaves each line of a text file in one cell, if it expected another separator."""
    text = sheet.unsplit_text()
    return sheet if text is None else pasted_part(text, sheet.name)


def _archive_parts(path: Path, members: list[zipfile.ZipInfo], progress: Progress) -> list[Part]:
    limits.check_count(len(members), limits.PARTS, tr("files"))
    limits.check_size(sum(member.file_size for member in members), limits.LIST_BYTES)
    parts = []
    for member in sorted(members, key=lambda member: member.filename):
        name = PurePosixPath(member.filename)
        if member.is_dir() or name.name.startswith((".", "~$")) or name.suffix.lower() not in _MEMBERS:
            continue
        opener = partial(_open_stream, partial(_open_member, path, member), member.file_size)
        parts += _parts(name.name, member.file_size, opener, progress)
    return parts


def parts_of(path: Path, progress: Progress) -> list[Part]:
    size = path.stat().st_size
    limits.check_size(size, limits.LIST_BYTES)
    with open_shared(path) as file:
        zipped = file.read(2) == b"PK"
    try:
        if zipped:
            with open_shared(path) as file, zipfile.ZipFile(file) as archive:
                members = archive.infolist()
            if not any(member.filename.lower() in ("[content_types].xml", "content.xml") for member in members):
                return _archive_parts(path, members, progress)
        return _parts(path.name, size, partial(_open_stream, partial(open_shared, path), size), progress)
    except RuntimeError as error:  # how zipfile reports a password or an unknown compression
        raise zipfile.BadZipFile(str(error)) from None


def pasted_part(text: str, name: str = "") -> Part:
    content = text.encode(errors="replace")
    return TextPart(name, len(content), partial(_open_stream, partial(io.BytesIO, content), len(content)))


def name_of(source: Sequence[Path] | str) -> str:
    """`source` is pasted text, or files."""
    return tr("Pasted cells") if isinstance(source, str) else ", ".join(path.name for path in source)


def sheets_called(name: str, parts: list[Part]) -> list[Part]:
    """With no name, all of them."""
    if chosen := [part for part in parts if not name or fold(part.name) == fold(name)]:
        return chosen
    message = tr("It has no sheet called “{name}”. It has: {names}.")
    raise EpiDeskError(message.format(name=name, names=", ".join(part.name for part in parts)))
