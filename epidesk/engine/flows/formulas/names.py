"""Comparing variables' names, and writing them in formulas."""

import re
import unicodedata
from functools import lru_cache

from epidesk.engine.flows.formulas.functions import FUNCTIONS

KEYWORDS = ("IF", "THEN", "ELSE", "AND", "OR", "NOT", "MOD")
WORD = r"[^\W\d][\w$]*"
QUOTED = r'"(?:[^"\\]|\\.)*"'
_SEPARATORS = re.compile(r"(?:\\n|[\s_])+")


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """In lower case, with `_` for each run of spaces, underscores and line breaks. Commands use this name."""
    return _SEPARATORS.sub("_", unicodedata.normalize("NFC", name)).strip("_").lower()


def written(name: str) -> str:
    """As a formula spells it: with underscores, and in quotes if it could be taken for anything else."""
    joined = _SEPARATORS.sub("_", name.strip())
    if re.fullmatch(WORD, joined) and joined.upper() not in (*KEYWORDS, *FUNCTIONS, "LOOKUP"):
        return joined
    return '"' + re.sub(r"(?:\\n|\s)+", " ", name).replace("\\", "\\\\").replace('"', '\\"') + '"'


def unquoted(text: str) -> str:
    """A name that may be in quotes."""
    return re.sub(r'\\(["\\])', r"\1", text[1:-1]) if re.fullmatch(QUOTED, text) else text


def words_in(text: str) -> list[tuple[str, tuple[int, int]]]:
    """All that could be a name, with its place. The text need not be a whole formula."""
    return [(unquoted(each[0]), each.span()) for each in re.finditer(f"{QUOTED}|(?<![\\w$]){WORD}", text)]
