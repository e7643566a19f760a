"""From the cells that say where a row belongs to a country, a state and a city."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import lru_cache

from epidesk.core import text as core_text
from epidesk.core.text import is_total, is_unknown, words
from epidesk.files.tables.cells.numbers import ungrouped
from epidesk.files.tables.choices import PLACES, Role
from epidesk.surveillance.diseases import disease_in
from epidesk.surveillance.places import (
    BRAZIL,
    GREAT_REGIONS,
    City,
    State,
    cities,
    cities_named,
    city_coded,
    country_named,
    split_state,
    state_named,
)

Labels = Mapping[Role, str]
fold = lru_cache(1 << 14)(core_text.fold)
BRAZIL_CODE = "76"
GREAT_REGION = re.compile(f"(regiao)?({'|'.join(map(fold, GREAT_REGIONS.values()))})")
_CODED = re.compile(r"(\d{4,7})(?:[.,]0+)?(?:[\s:–-]+(.*[^\W\d].*))?")
_SUM = re.compile(r"(?i)(?:sub-? ?)?total\b[ :–-]*(?:geral )?(?:(?:d[aeo]s?|n[ao]) )?(.*)")
_INDENT = re.compile(r"^\.{2,} *")


@dataclass(frozen=True)
class Address:
    other: str = ""
    """A region of no known kind."""
    country: str = ""
    state: str = ""
    city: str = ""
    code: str = ""
    subtotal: bool = False
    """Whether `city` and `code` are those of a group of cities, such as a health region."""
    known: City | None = None

    @property
    def is_empty(self) -> bool:
        return not (self.other or self.country or self.state or self.city or self.code.strip("0"))


def _place_of(label: str) -> str:
    """ "Total do Estado" names no place of its own, and "Total Nordeste" names the Northeast."""
    if not label or (not label[0].isdigit() and is_total(label)):
        return ""
    if not (summed := _SUM.fullmatch(label)):
        return ungrouped(label) if label[-1].isdigit() else label
    name = fold(summed[1])
    if re.fullmatch("estado|estadual|uf|ufs|estados|pais|nacional|municipios|casos|notificacoes", name):
        return ""
    if state := state_named(summed[1]):
        return f"Estado de {state.name}"
    return summed[1] if name == "brasil" or GREAT_REGION.fullmatch(name) else label


def _address(labels: Labels, indented: bool) -> Address:
    other, country, state, city, code = (_place_of(labels[role]) if role in labels else "" for role in PLACES)
    if not (code or state) and (coded := _CODED.fullmatch(city)) and (known := city_coded(coded[1])):
        return Address(other, country, "", coded[2] or "", coded[1], known=known)
    code = re.sub(r"[.,]0+$", "", code)
    if len(city) > 2 and not (code or indented) and (whole := state_named(city)) and not cities_named(city):
        state, city = state or whole.abbreviation, ""
    if not city and (coded := _CODED.fullmatch(other)) and (city_coded(coded[1]) or len(coded[1]) == 5):
        other, city = "", other
    subtotal = indented and bool(city) and not _INDENT.match(city) and not is_unknown(city)
    subtotal = subtotal or bool(_SUM.fullmatch(city))
    city, state = _INDENT.sub("", city), _INDENT.sub("", state)
    if not city and not code.isdigit() and _CODED.fullmatch(code):
        city, code = code, ""
    if (coded := _CODED.fullmatch(city)) and (len(coded[1]) > 5 or (coded[2] and state_named(coded[1][:2]))):
        code, city = coded[1], coded[2] or ""
        subtotal = len(code) < 6
    if other and not (country or state or city) and len(other) > 2 and country_named(other):
        country, other = other, ""
    for name in (state, "" if state or code else city):
        if name in ("BR", BRAZIL_CODE) or (len(name) > 2 and not country and fold(name) in ("brasil", "brazil", "bra")):
            country, state, city = BRAZIL, "", city if name is state else ""
    return Address(other, country, state, city, code, subtotal, city_coded(code))


def _all_cities(names: set[str], share: float) -> bool:
    names = {name for name in names if not is_unknown(name)}
    return bool(names) and sum(bool(cities_named(name)) for name in names) >= share * len(names)


def _common_state(names: set[str]) -> State | None:
    """The one state that holds nearly all the cities of those names."""
    found = [{city.state for city in named} for name in names if (named := cities_named(name))]
    holding = [
        state for state, count in Counter(s for each in found for s in each).items() if count >= 0.95 * len(found)
    ]
    return holding[0] if len(holding) == 1 else None


def _is_brazilian(addresses: Sequence[Address]) -> bool:
    """For tables that name no country. Other countries' states share some of Brazil's abbreviations."""
    if any(re.fullmatch(r"\d{6,7}", each.code) or each.subtotal for each in addresses):
        return True
    named = {each.state or each.other for each in addresses} - {""}
    if not named:
        names = {each.city for each in addresses} - {""}
        codes = {each.code for each in addresses if each.code.strip("0")}
        return _all_cities(names, 0.8) or (bool(codes) and all(map(state_named, codes)))
    named = {name for name in named if not is_unknown(name)}
    return sum(bool(state_named(name) or GREAT_REGION.fullmatch(fold(name))) for name in named) > len(named) / 2


def _in_brazil(address: Address, implied: State | None) -> Address:
    other, state, code = address.other, address.state, address.code
    if known := address.known:
        city = split_state(address.city)[0]
        return Address(other, BRAZIL, known.state.abbreviation, city, code, address.subtotal, known)
    city, suffix = split_state(address.city)
    if other and not state and not city and state_named(other):
        state, other = other, ""
    if len(code) == 2 or (re.match("(?i)estado d", city) and state_named(city)):
        state, city, code = state or (code if state_named(code) else ""), "" if state_named(city) else city, ""
    coded = state_named(code[:2]) if code.isdigit() else None
    home = state_named(state) if state else suffix or coded or (implied if city or code.strip("0") else None)
    if city and not address.subtotal and not code:
        namesakes = cities_named(city, home)
        known = namesakes[0] if len(namesakes) == 1 else None
    home = known.state if known else home
    return Address(other, BRAZIL, home.abbreviation if home else state, city, code, address.subtotal, known)


def _with_old_spellings(addresses: list[Address], state: State) -> list[Address]:
    """In a long list of one state's cities, "Moji Mirim" is the Mogi Mirim that it otherwise lacks."""
    present = {each.known.code for each in addresses if each.known}
    absent = {fold(city.name): city for city in cities() if city.state is state and city.code not in present}
    for at, each in enumerate(addresses):
        if each.city and each.state == state.abbreviation and not (each.known or each.code or each.subtotal):
            close = get_close_matches(fold(each.city), absent, 2, 0.87)
            addresses[at] = replace(each, known=absent.pop(close[0])) if len(close) == 1 else each
    return addresses


def _as_city_groups(addresses: list[Address], implied: Labels) -> list[Address]:
    """Where its state is known, "Sul" is a part of that state, and "Sobral" is more than the city."""

    def grouped(each: Address) -> Address:
        coded = _CODED.fullmatch(each.other)
        home = state_named(each.state or (coded[1][:2] if coded else implied.get(Role.STATE, "")))
        whole = state_named(each.other) and not cities_named(each.other)
        if not (home and each.other) or each.city or each.code or whole:
            return each
        code, name = (coded[1], coded[2] or coded[1]) if coded else ("", each.other)
        return Address("", BRAZIL, home.abbreviation, name, code, subtotal=True)

    return list(map(grouped, addresses))


def addresses_of(places: Sequence[Labels], implied: Labels, *, city_groups: bool) -> list[Address]:
    """`implied` is where the whole table is from. A row that names no place gets an empty address."""
    indented = any(_INDENT.match(labels.get(Role.CITY, "")) for labels in places)
    addresses = [_address(labels, indented) for labels in places]
    addresses = _as_city_groups(addresses, implied) if city_groups else addresses
    spelt = {each.code: each.city for each in addresses if len(each.code) >= 6 and each.city}
    addresses = [
        each if spelt.get(each.code, each.city) == each.city else replace(each, city=spelt[each.code])
        for each in addresses
    ]
    others = {each.other for each in addresses if not (each.state or each.city or each.code)} - {""}
    if not city_groups and _all_cities(others, 1.0) and not all(map(state_named, others)):
        addresses = [replace(each, other="", city=each.other) if each.other in others else each for each in addresses]
    stray = city_groups and not all(GREAT_REGION.fullmatch(fold(each)) or is_unknown(each) for each in others)
    brazilian = bool(implied) or (
        _is_brazilian(addresses) and not (stray and not any(each.state for each in addresses))
    )
    bare = {each.city for each in addresses if each.city and not (each.state or each.code)} if brazilian else set()
    state = state_named(implied.get(Role.STATE, "")) or _common_state(bare)
    result, above = [], None
    for each in addresses:
        country = country_named(each.country)
        inside = country.code == BRAZIL if country else brazilian and not each.country and not each.is_empty
        result.append(_in_brazil(each, above or state) if inside else each)
        above = state_named(result[-1].state) if each.subtotal else above
    return _with_old_spellings(result, state) if state and len(bare) > 20 else result


def _telling_words(name: str) -> list[str]:
    """A file's or sheet's name without its extension, years, dates and copy number."""
    stem = re.sub(r"(\.[A-Za-z]\w{1,3})+$", "", name)
    return [
        word
        for word in re.findall(r"[^\W\d_]+(?:'[^\W\d_]+)?|\d+", stem)
        if city_coded(word) or not (word.isdigit() or disease_in(word))
    ]


def place_in_name(name: str) -> str:
    """The state or city that a file's name holds, if any."""
    found = _telling_words(name)
    runs = (found[at : at + size] for size in range(min(len(found), 6), 0, -1) for at in range(len(found) - size + 1))
    for run in runs:
        text = " ".join(run)
        if fold(text) in ("se", "saude", "registro", "modelo", "central"):  # also a state or cities
            continue
        if state_named(text) or fold(text) in ("brasil", "brazil"):
            return text
        if len(namesakes := cities_named(text)) == 1 or (namesakes and len(run) == len(found)):
            return text
    return ""


def names_of_parts(names: Sequence[str]) -> list[str]:
    """What tells each file or sheet from the others, years apart. Empty where nothing does."""
    found = list(map(_telling_words, names))
    shared = set.intersection(*({words(word) for word in each} for each in found))
    places = list(map(place_in_name, names))
    if all(places) and len(set(places)) > 1:
        return places
    return [" ".join(word for word in each if words(word) not in shared) for each in found]
