"""A file's XML as a tree, and the plain values in it. Nothing is expanded or fetched.

Namespaces are not resolved, since many exports use the prefix `isee:` without declaring it.
"""

import codecs
import math
import re
from contextlib import suppress
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_number
from epidesk.core.i18n import tr

MOST_MEGABYTES, MOST_ELEMENTS, DEEPEST = 30, 300_000, 60
OWN = "epidesk:"
"""The prefix of what EpiDesk adds to its exports. Other programs ignore it."""
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")


def _decoded(data: bytes) -> str:
    """By its content first: an editor that saves a file in another encoding leaves its declaration as it was."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    text = data.decode("utf-8", "replace")
    spoiled = text.count("\ufffd") - data.count("\ufffd".encode())
    if 5 * spoiled <= len(text) - len(text.encode("ascii", "ignore")):  # a stray byte spoils only itself
        return text
    declared = re.search(rb"""encoding=["']((?:iso|windows|cp|shift|gb|euc|big|koi|mac)[\w-]*)""", data[:200], re.I)
    with suppress(ValueError, LookupError):
        return data.decode(declared[1].decode() if declared else "cp1252")
    return data.decode("cp1252", "replace")


def read_xml(data: bytes) -> Element:
    if not data:
        raise EpiDeskError(tr("The file is empty."))
    if len(data) > MOST_MEGABYTES * 2**20:
        raise EpiDeskError(tr("A model's file can have {most} MB at most.").format(most=MOST_MEGABYTES))
    parser, builder = expat.ParserCreate(), TreeBuilder()
    opened: list[str] = []
    count, prefix = 0, ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count, prefix
        if not count:
            prefix = tag.removesuffix("xmile")
            if tag.rpartition(":")[2] != "xmile":
                raise EpiDeskError(tr("It is not an XMILE model: it begins with “{tag}”.").format(tag=tag[:40]))
        count += 1
        opened.append(tag.removeprefix(prefix))
        if count > MOST_ELEMENTS or len(opened) > DEEPEST:
            message = tr("Its XML has more than {most} elements, or is more than {deepest} levels deep.")
            raise EpiDeskError(message.format(most=format_number(MOST_ELEMENTS), deepest=DEEPEST))
        builder.start(opened[-1], attributes)

    def refuse_doctype(*_: object) -> None:
        message = tr("Line {line} has a DOCTYPE, which can define entities or fetch other files. Remove it.")
        raise EpiDeskError(message.format(line=parser.CurrentLineNumber))

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: builder.end(opened.pop())
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse_doctype
    try:
        parser.Parse(_decoded(data).lstrip("\ufeff \t\r\n").rstrip("\0\x1a \t\r\n"), True)
    except expat.ExpatError as error:
        message = tr("It is damaged, or is not XML: see line {line}, column {column}. Save or export it again.")
        raise EpiDeskError(message.format(line=error.lineno, column=error.offset + 1)) from None
    return builder.close()


def text_of(element: Element, tag: str) -> str:
    return (element.findtext(tag) or "").strip()


def tidy(name: str) -> str:
    """On one line. A name's line breaks are only for its diagram."""
    return " ".join(name.replace("\\n", " ").split())


def optional_number(text: str | None) -> float | None:
    value = float(text) if text and _NUMBER.fullmatch(text.strip()) else math.nan
    return value if math.isfinite(value) else None


def number(text: str | None, place: str) -> float:
    if (value := optional_number(text)) is None:
        raise EpiDeskError(f"<{place}>: " + tr("“{text}” is not a number.").format(text=(text or "").strip()[:40]))
    return value


def switch(text: str | None, place: str) -> bool:
    """A tag with no text is on."""
    word = (text or "").strip().lower()
    if word not in ("", "true", "1", "false", "0"):
        message = tr("“{text}” is not one of: {allowed}.")
        raise EpiDeskError(f"<{place}>: " + message.format(text=word[:40], allowed="true, false"))
    return word not in ("false", "0")
