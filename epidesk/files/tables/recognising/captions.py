"""What a table's titles, sheet and file name say: what is counted, where, and in which year."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from epidesk.core.text import plain, words
from epidesk.files.tables.cells.date_cell import is_date
from epidesk.files.tables.choices import Meaning, Role
from epidesk.files.tables.recognising import headings
from epidesk.surveillance.diseases import disease_in
from epidesk.surveillance.places import BRAZIL, city_coded, country_named, state_named

_WHOLE_DATE = re.compile(r"(?<!\d)(\d{4}[-_.]\d\d[-_.]\d\d|\d\d?[-/_.]\d\d?[-/_.](?:\d{4}|\d\d)|20\d{6})(?!\d)")
_YEAR = re.compile(r"(?<!\d)((?:19|20)\d\d)(?!\d)")
_SHORT_YEAR = re.compile(r"(?:deng|chik|zika|srag|influd)[a-z]*(\d\d)(?!\d)")
_PERIOD = re.compile(r"periodo ?:")


@dataclass(frozen=True)
class Captions:
    title: str = ""
    named: Meaning = field(default_factory=lambda: Meaning(Role.VALUE))
    """What numbers with no heading of their own are."""
    disease: str = ""
    years: tuple[int, ...] = ()
    """Those of the first caption that has any."""
    year_source: str = ""
    """That caption."""
    day: str = ""
    """A date in the sheet's name, the title or the file's name."""
    place: Mapping[Role, str] = field(default_factory=dict)
    """Where the whole table is from."""
    tabnet: bool = False
    """Whether it is a TabNet table, which leaves out the rows and columns that hold only zeros."""
    some_periods: bool = False
    """Whether a TabNet table was asked for some weeks or months alone."""
    file_words: tuple[str, ...] = ()


def _named_by(titles: Sequence[str], names: Sequence[str]) -> Meaning:
    """A disease's name means cases, unless something says more."""
    for caption in (*titles, *names):
        guesses = (headings.measure_in(word) for word in re.split(r"[\W_]+", caption))
        found = {guess.meaning.role for guess in guesses if guess and not guess.implied}
        if len(found) == 1 and (guess := headings.measure_in(caption)):
            return Meaning(guess.meaning.role, guess.meaning.cumulative or None)
        if rate := headings.rate_in(caption):
            return rate
    if any(headings.is_share(caption) for caption in (*titles, *names)):
        return Meaning(Role.IGNORE)
    said = " ".join(map(words, (*titles, *names)))
    implied = any(map(disease_in, (*titles, *names))) or "notifica" in said
    return Meaning(Role.CASES if implied and not re.search("obito|death|mort", said) else Role.VALUE)


def _years(captions: Sequence[str]) -> tuple[tuple[int, ...], str]:
    for caption in captions:
        text = _WHOLE_DATE.sub("", plain(caption))  # the day of a download may be in the next year
        years = [*map(int, _YEAR.findall(text))] or [2000 + int(each) for each in _SHORT_YEAR.findall(text)]
        if years:
            return tuple(sorted(set(years))), caption[:80]
    return (), ""


def _day(sheet: str, titles: Sequence[str]) -> str:
    stem = re.sub(r"\.[a-z]{2,4}$", "", sheet.lower())
    found = [match[0].replace("_", "-") for each in (stem, *titles) if (match := _WHOLE_DATE.search(each))]
    short = re.sub(r"^(dia|boletim)[ _]", "", stem).replace("_", "-")
    whole = [f"{short[:2]}-{short[2:]}"] if re.fullmatch(r"\d{4}", short) and not _YEAR.match(short) else []
    if re.fullmatch(r"\d\d?\.\d\d", short):
        whole.append(short.replace(".", "-"))
    return next((each for each in (*found, *whole, short) if is_date(each, "date")), "")


def _tabnet_place(first: str, selections: Mapping[str, str]) -> dict[Role, str]:
    """The one city or state that was selected, or else the end of the first title."""
    for name, value in selections.items():
        codes = re.findall(r"\b\d{6}\b", value)
        if name.startswith("munic") and len(codes) == 1 and city_coded(codes[0]):
            return {Role.CODE: codes[0]}
        if name.startswith("munic") and "," not in value and not codes:
            return {Role.CITY: value, **_tabnet_place(first, {})}
        if re.match(r"uf\b|unidade da fed", name) and state_named(value):
            return {Role.STATE: value}
    if any(re.match(r"uf\b|unidade da fed|munic|(macro|micro)?r?reg|capital", name) for name in selections):
        return {}
    last = first.rpartition(" - ")[2]
    if state_named(last):
        return {Role.STATE: last}
    return {Role.COUNTRY: BRAZIL} if (country := country_named(last)) and country.code == BRAZIL else {}


def read_captions(titles: Sequence[str], row: Sequence[str], sheet: str, file_name: str) -> Captions:
    """`row` holds the headings."""
    names = (sheet, file_name)
    periods = [title for title in titles if _PERIOD.match(plain(title))]
    tabnet = bool(periods) and any(" por " in plain(title) for title in titles)
    pairs = (title.partition(":") for title in titles[1:] if tabnet and ":" in title)
    selections = {words(name): value.strip() for name, _, value in pairs}
    chosen_years = [title for title in titles if tabnet and re.match(r"ano\b.*:", plain(title))]
    years, source = _years([*chosen_years, *periods, *titles, *row[:8], *names])
    outcomes = [words(value) for name, value in selections.items() if name.startswith("evolucao")]
    named = _named_by(titles, names)
    if outcomes and "obito" in outcomes[0] and not re.search("cura|branco", outcomes[0]):
        named = Meaning(Role.DEATHS)
    return Captions(
        "".join(titles[:1])[:120],
        Meaning(named.role, False, named.per) if tabnet and named.cumulative is None else named,
        next(filter(None, map(disease_in, (*titles, *names, " ".join(row[:40])))), ""),
        years,
        source,
        _day(sheet, titles),
        _tabnet_place(titles[0], selections) if tabnet else {},
        tabnet,
        any(name.startswith(("semana", "mes")) for name in selections),
        tuple(words(file_name).split()),
    )
