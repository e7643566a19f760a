"""Comparing and making names, and the words in headings and labels, in Portuguese and English."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache
from itertools import islice

_TOTALS = {"total", "totais", "totalgeral", "grandtotal", "todos", "todas", "all", "ambos", "both", "geral", "soma"}
_ALL_OF_THEM = re.compile(
    r"(tod[oa]s|amb[oa]s|all|both)( [oa]s)? (idades|faixas.*|sexos|generos|ages?( groups)?|sexes)"
)
_UNKNOWN = re.compile(
    r"\b(ign|ignorad[oa]s?|em branco|desconhecid[oa]s?|indefinid[oa]s?|nao (informad|identificad|preenchid)[oa]s?|"
    r"sem informacao|exterior|unknown|unassigned|not stated)\b"
)
_SUMMARY = re.compile(r"\b(sub)?(total|totais|soma|sum|media|average|mean|maximo|minimo|max|min|acumulado)\b")


def fold(text: str) -> str:
    """A name without case, accents, spacing or punctuation: "São Paulo" gives "saopaulo"."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text).casefold())


def unique_name(wanted: str, taken: Collection[str]) -> str:
    """`wanted`, numbered if it is taken."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} ({number})"
    return name


def abridged(texts: Collection[str], most: int, separator: str = ", ") -> str:
    """The first few, and an ellipsis if there are more."""
    return separator.join([*islice(texts, most), *"…" * (len(texts) > most)])


def plain(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    return "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each)).lower()


def words(text: str) -> str:
    """ "obitosAcumulado" gives "obitos acumulado", and "dose1_Pfizer" gives "dose 1 pfizer"."""
    return " ".join(re.findall(r"[a-z]+|\d+|%", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:300]))))


@lru_cache(maxsize=1 << 14)
def is_total(label: str) -> bool:
    return fold(label) in _TOTALS or bool(_ALL_OF_THEM.fullmatch(words(label)))


def is_summary(label: str) -> bool:
    """Whether it heads a row or column computed from the others."""
    return bool(_SUMMARY.search(words(label)))


def is_unknown(label: str) -> bool:
    """Whether it heads the row or column of those whose place or date is not known."""
    return bool(_UNKNOWN.search(words(label)) or re.fullmatch(r"[<>] ?\d{4}", label))  # TabNet's mistyped years
