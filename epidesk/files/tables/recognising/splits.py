"""Tables that split one series over several columns: by place, sex, age, origin or severity."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from epidesk.core.text import is_summary, is_total, words
from epidesk.files.tables.cells.date_cell import is_year
from epidesk.files.tables.choices import DATE_FIELDS, Role
from epidesk.files.tables.recognising import headings
from epidesk.files.tables.recognising.line_lists import is_field
from epidesk.files.tables.recognising.publishers import publishers_of
from epidesk.surveillance.diseases import disease_in
from epidesk.surveillance.places import city_coded, country_named, state_named

_SEXES = (r"^(masc(ulin[oa]s?)?|home(m|ns)|males?|men|m|h)$", r"^(fem(inin[oa]s?)?|mulher(es)?|females?|women|f)$")
_SEVERE = r"(?<!aguda )\b(graves?|severe)\b"
# Each way of splitting has the parts that make its whole, and then any that it may also have.
_SPLITS: tuple[tuple[tuple[str, ...], tuple[str, ...]], ...] = (
    (_SEXES, ()),
    (("autocto|autochthon|locally acquired", "importad|imported|aloctone"), ()),
    ((r"\burban", r"\brura[li]"), ("periurban",)),
    ((r"\b(leves?|mild)\b", _SEVERE), ("moderad|moderate", "critic[oa]")),
    (
        (
            r"^dengue$|sem sinais|classic[oa]|without warning",
            "(com sinais de|^sinais de|^) ?alarme|with warning",
            _SEVERE,
        ),
        (),
    ),
    (("laborator", r"\bclinic"), ()),
)
_UNSTATED = re.compile(r"\b(ignorad|ign\b|indefinid|indeterminad|inconclusiv|nao informad|unknown|undetermined)")
_KIND = re.compile("provave(l|is)|probable|confirm[a-z]+|notifi[a-z]+|de|por|19")
_LINK = re.compile(r"(?i)^((por|de|da|by|covid(.?19)?|em|n[oa]s?|do|entre|in|among|sexo|sex|[-–:]) )+")
_OLDEST = 120


class ByPlace(NamedTuple):
    places: dict[int, str]
    """By column."""
    series: dict[int, str]
    """By column, where the headings say what they count too."""
    summed: bool = True
    """Whether they are known places or parts. Other names may not be places at all, so they are never added up."""


def _parted(heading: str) -> tuple[str, str]:
    """ "Novos óbitos em SP" gives "Novos óbitos" and "SP"."""
    tokens, whole = re.split(r"[\s_()]+", heading.strip("() ")), headings.measure_in(heading)
    for count in range(1, len(tokens)):
        for series, rest in ((tokens[:count], tokens[count:]), (tokens[-count:], tokens[:-count])):
            guess = headings.measure_in(" ".join(series))
            if guess and whole and guess.meaning == whole.meaning:
                return " ".join(series), _LINK.sub("", " ".join(rest)).strip(" -–:")
    return heading, ""


def _is_known(name: str) -> bool:
    coded, group = re.match(r"(\d{6,7})\b", name), re.match(r"(\d\d)\d{2,3} [^\W\d]", name)
    return bool(
        (coded and city_coded(coded[1]))
        or (group and state_named(group[1]) and not is_year(name[:4]))
        or (state_named(name) and not name.isdigit())
        or (len(name) > 3 and country_named(name))
    )


def _could_be_place(name: str) -> bool:
    plain = headings.is_rate(name) or headings.is_smoothed(name) or headings.labels_in(name) or is_summary(name)
    other = is_field(name) or headings.maker_in(name) or _is_sex(name) or headings.only_kind(name) is not None
    return name[:1].isupper() and not (plain or other or headings.measure_in(name) or re.search(r"\d", name))


def _named_with_series(row: Sequence[str]) -> ByPlace | None:
    guesses = {at: guess for at, cell in enumerate(row) if (guess := headings.measure_in(cell))}
    parted = {at: _parted(row[at]) for at in guesses}
    names = {name for _, name in parted.values() if name and not is_total(name)}
    known = all(map(_is_known, names))
    counts = all(guesses[at].meaning.role in (Role.DEATHS, Role.CASES) and name for at, (_, name) in parted.items())
    repeats = len({guess.meaning for guess in guesses.values()}) < len(guesses)
    even = len({frozenset(guesses[at].meaning for at in parted if parted[at][1] == name) for name in names}) == 1
    if len(names) < 2 or not repeats or not (known or (counts and even and all(map(_could_be_place, names)))):
        return None
    places, series = ({at: pair[side] for at, pair in parted.items()} for side in (1, 0))
    return ByPlace(places, series, known)


def _is_date_field(heading: str) -> bool:
    return bool(headings.labels_in(heading).keys() & DATE_FIELDS)


def by_place(row: Sequence[str], series_named: bool) -> ByPlace | None:
    """The places in a row of headings. `series_named` says that something else tells what the numbers count."""
    if any(map(headings.measure_in, row)):
        others = (headings.labels_in(cell).keys() for cell in row)
        placed = any(roles & {Role.REGION, Role.COUNTRY, Role.STATE, Role.CITY, Role.CODE} for roles in others)
        return None if placed or publishers_of(row) else _named_with_series(row)
    dating = [at for at, cell in enumerate(row) if headings.date_hint(cell) or _is_date_field(cell)]
    if len(dating) > 1 and row[dating[-1]] == "SE" and any(map(_is_known, row[: dating[-1]])):
        dating.pop()  # Sergipe
    places = {at: cell for at, cell in enumerate(row) if cell and at not in dating}
    if sum(map(_is_known, places.values())) >= max(2, len(places) / 2):
        return ByPlace(places, {})
    names = [name for name in places.values() if not is_total(name)]
    fits = series_named and dating and len(names) > 1 and all(map(_could_be_place, names))
    return ByPlace(places, {}, summed=len(_whole({each: each for each in names})) == len(names)) if fits else None


def _is_sex(label: str) -> bool:
    return any(re.search(pattern, words(label)) for pattern in _SEXES)


def _cover_all_ages(labels: Sequence[str]) -> bool:
    spans = sorted([int(each) for each in re.findall(r"\d{1,4}", label)] for label in labels)
    return (
        len(spans) > 1
        and all(0 < len(span) <= 2 and span[-1] <= _OLDEST for span in spans)
        and all(len(span) == 2 for span in spans[1:-1])
        and (len(spans[0]) == 1 or spans[0][0] == 0)
        and len(spans[-1]) == 1
        and (any(len(span) == 2 for span in spans) or all(re.search("anos|years", words(each)) for each in labels))
        and all(0 <= later[0] - earlier[-1] <= 1 for earlier, later in pairwise(spans))
    )


def is_qualified(heading: str) -> bool:
    """Whether it says more than which series it is, so that it may be only a part of it."""
    label = _parted(heading)[1]
    return bool(label) and not is_total(label)


def is_whole(heading: str) -> bool:
    """Whether it says no more than the series, the disease and the kind of case."""
    rest = [word for word in words(_parted(heading)[1]).split() if not (_KIND.fullmatch(word) or disease_in(word))]
    return not rest or not is_qualified(heading)


def names_a_part(label: str) -> bool:
    """Such as "Feminino", "Importados" or "Graves"."""
    said = words(label)
    return said != "dengue" and any(re.search(each, said) for needed, more in _SPLITS for each in (*needed, *more))


def is_one_group(heading: str) -> bool:
    """Whether it is of one sex, origin or severity, or of some ages. Many count only what a laboratory confirmed."""
    label = _parted(heading)[1]
    aged = re.search(r"(?<!\d)\d\d? ?(\+|anos|years|(-|a|to) ?\d\d?\b)", label)
    return bool(aged) or (names_a_part(label) and "laborat" not in words(label))


def _whole(labels: Mapping[str, str]) -> list[str]:
    """The headings whose labels name each part of a whole once."""

    def having(pattern: str | re.Pattern[str]) -> list[str]:
        return [heading for heading, label in labels.items() if re.search(pattern, words(label))]

    unstated = having(_UNSTATED)
    for needed, more in _SPLITS:
        found = [having(pattern) for pattern in (*needed, *more)]
        parts = [heading for each in found for heading in each]
        if all(found[: len(needed)]) and max(map(len, (*found, unstated))) == 1 and len(set(parts)) == len(parts):
            return list(dict.fromkeys((*parts, *unstated)))
    ages = having(r"\d")
    return [*ages, *unstated] if _cover_all_ages([labels[each] for each in ages]) else []


def parts_of_whole(alike: Sequence[str]) -> list[str]:
    """Among the headings of one series, those to be added up, such as both sexes. Empty if one is the whole.

    A plain "Dengue" beside its two severer classes is SINAN's mildest class, and not the whole.
    """
    labels = {each: _parted(each)[1] or each for each in alike if not headings.is_smoothed(each)}
    parts = _whole(labels)
    return [] if any(is_whole(each) and not (each in parts and words(each) == "dengue") for each in labels) else parts
