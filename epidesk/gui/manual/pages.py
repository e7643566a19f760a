"""The manual's files: their order, titles and links, and searching them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from epidesk.core.i18n import PORTUGUESE, language
from epidesk.core.paths import MANUAL
from epidesk.core.text import fold
from epidesk.gui.manual.topics import GUIDE

LINK = re.compile(r"(?<!!)\[([^\]]*)\]\(([^)\s]*)\)")
_HEADING = re.compile(r"^#+ +(.+)$", re.MULTILINE)
_CODE = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Match:
    path: Path
    heading: str


def path_of(page: str) -> Path:
    translated = MANUAL / "pt" / page
    return translated if language() == PORTUGUESE and translated.exists() else MANUAL / page


def anchor(heading: str) -> str:
    """As GitHub makes it, so that one link works there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def sections(path: Path) -> Iterator[tuple[str, str]]:
    """Each heading, with the text under it."""
    parts = _HEADING.split(_CODE.sub(lambda code: code[0].replace("#", ""), path.read_text(encoding="utf-8")))
    return zip(parts[1::2], parts[2::2], strict=True)


def title(path: Path) -> str:
    return next(sections(path))[0]


def target(path: Path, link: str) -> Path | None:
    """The page of the manual that a link on the page at `path` leads to, if it leads to one."""
    name = link.partition("#")[0]
    found = (path.parent / name).resolve() if name else path
    return found if found.suffix == ".md" and found.is_relative_to(MANUAL) and found.is_file() else None


def contents() -> list[Path]:
    """The guide, then the pages in its table of contents, which are the links that begin a row."""
    guide = path_of(GUIDE)
    links = re.findall(r"^\| \[[^\]]*\]\(([^)#]*)\)", guide.read_text(encoding="utf-8"), re.MULTILINE)
    return [guide, *filter(None, (target(guide, link) for link in dict.fromkeys(links)))]


def markdown(path: Path) -> str:
    """Links to the source tree, which is not installed, become plain text."""
    text = path.read_text(encoding="utf-8")
    return LINK.sub(lambda link: link[0] if link[2].startswith("http") or target(path, link[2]) else link[1], text)


def words_of(query: str) -> list[str]:
    return [word for word in map(fold, query.split()) if word]


def search(query: str) -> list[Match]:
    """The sections with every word, whatever its case and accents. Those with the words in their heading come first."""
    words, found = words_of(query), []
    for path in contents() if words else ():
        for heading, text in sections(path):
            whole = " ".join(words_of(heading + " " + LINK.sub(r"\1", text)))
            if all(word in whole for word in words):
                found.append(Match(path, heading))
    return sorted(found, key=lambda match: not all(word in fold(match.heading) for word in words))
