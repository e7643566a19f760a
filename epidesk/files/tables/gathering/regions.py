"""The regions of a table: countries hold states, and states hold cities."""

from collections import defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher, get_close_matches
from string import capwords

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.text import is_total, is_unknown
from epidesk.files.tables.choices import Role
from epidesk.files.tables.gathering.place_labels import BRAZIL_CODE, GREAT_REGION, Address, Labels, addresses_of, fold
from epidesk.files.tables.gathering.region import Region
from epidesk.surveillance.places import (
    BRAZIL,
    GREAT_REGIONS,
    RECENT,
    City,
    HealthRegion,
    State,
    country_named,
    health_regions,
    state_named,
    states,
)


def _country(root: Region, text: str) -> Region:
    if not (country := country_named(text)):
        return root.child(fold(text), capwords(text) if text.isupper() and len(text) > 4 else text)
    found = root.child(country.code, country.name, country.code, country.english, country.portuguese, text)
    found.known = country
    return found


def _state(brazil: Region, state: State) -> Region:
    found = brazil.children.get(state.abbreviation)
    found = found or brazil.child(state.abbreviation, state.name, state.abbreviation, state.code)
    found.known = state
    return found


def _group_of_cities(state: Region, code: str, name: str) -> Region:
    """A health region, if the built-in table has one of that code and about that name. They get redrawn."""
    known = health_regions().get(code)
    same = known and (
        fold(known.name) in fold(name) or SequenceMatcher(None, fold(known.name), fold(name)).ratio() > 0.7
    )
    full = f"{name}/{state.known.abbreviation}" if isinstance(state.known, State) else name  # many states have a "Sul"
    title = tr("{name} (region)").format(name=name if same else full)
    found = state.child(code or f"({fold(name)})", title, name, full, code)
    found.groups, found.known, found.unknown = True, known if same else None, is_unknown(name)
    return found


def _locate(root: Region, address: Address) -> Region:
    other, state, city, code = address.other, address.state, address.city, address.code
    region = _country(root, address.country) if address.country else root
    if address.country != BRAZIL:
        for name in filter(None, (state or ("" if city else other), city)):
            region = region.child(fold(name), name)
        return region
    if home := state_named(state):
        region = _state(region, home)
    elif name := state or ("" if city else other):
        region = region.child(fold(name), name)
        region.groups, region.unknown = bool(GREAT_REGION.fullmatch(fold(name))), is_unknown(name) or name.isdigit()
    if address.subtotal:
        return _group_of_cities(region, code, city)
    if not (city or code.strip("0")):
        return region
    known, name = address.known, city or tr("Code {code}").format(code=code)
    if known and (not city or city.isupper() or fold(city) == fold(known.name)):
        name = known.name
    code = known.code if known else code
    key, title = code if known else fold(name), f"{name}/{home.abbreviation}" if home else name
    found = region.children.get(key) or region.children.setdefault(key, Region(title, region))
    suffixes = ("", fold(home.name), fold(home.abbreviation)) if home else ("",)
    found.names.update(fold(each) + suffix for each in (name, city) if each for suffix in suffixes)
    found.names.update(filter(None, (code.lower(), code[:6].lower())))
    found.known, found.unknown = known, not known and (is_unknown(name) or code[2:6] == "0000")
    return found


def _add_great_regions(brazil: Region) -> None:
    """Each that has no rows of its own is the sum of its states, if they are all there."""
    for digit, name in GREAT_REGIONS.items():
        inside = [state.abbreviation for state in states() if state.code[0] == digit]
        key = next((key for key in brazil.children if key.removeprefix("regiao") == fold(name)), fold(name))
        if key in brazil.children or set(inside) <= brazil.children.keys():
            region = brazil.child(key, f"Região {name}", name)
            region.groups = True
            if not region.places and not region.children:
                region.children = {each: brazil.children[each] for each in inside}


def _add_health_regions(state: Region, *, complete: bool) -> None:
    """Where the table has none of its own, and has most of their people. A `complete` one omits only zeros."""
    inside = defaultdict(list)
    for child in state.children.values():
        if isinstance(child.known, City):
            inside[child.known.health_region_code].append(child)
    summed = inside and (not state.places or state.totalled) and not complete
    if summed and state.known and len(state.parts) == len(state.children):
        people = sum(each.people(RECENT) or 0.0 for each in state.parts)
        state.few_cities = people < (state.known.place().population or 0.0) / 2
    for code, members in () if len(state.parts) < len(state.children) else inside.items():
        known = health_regions()[code]
        people = sum(each.people(RECENT) or 0.0 for each in members)
        mapped = len(inside) > 1 and not state.few_cities  # so that one with a single city leaves no hole
        if (len(members) > 1 or mapped) and (complete or people > 0.9 * (known.place().population or 0.0)):
            _group_of_cities(state, code, known.name).children = {each.name: each for each in members}


class Regions:
    def __init__(
        self,
        places: Sequence[Labels],
        implied: Labels,
        *,
        summed: bool = True,
        city_groups: bool = False,
        records: bool = False,
        omits_zeros: bool = False,
    ) -> None:
        """`implied` is where the whole table is from. Without `summed`, its regions are not taken for parts of a whole.

        Among `records` no row is a total. A table that `omits_zeros` covers the places that it does not list.
        """
        self._summed, self.records, self._complete = summed, records, records or omits_zeros
        self._root = Region(tr("Total"), names={"total"})
        addresses = addresses_of(places, implied, city_groups=city_groups)
        for index, (labels, address) in enumerate(zip(places, addresses, strict=True)):
            if not address.is_empty:
                region = _locate(self._root, address)
                region.places.append(index)
                lower = (Role.CITY, Role.CODE) if address.state else (Role.CITY, Role.CODE, Role.STATE)
                region.blank = int(
                    any(labels.get(role) == "" for role in lower) and not any(map(is_total, labels.values()))
                )
        if nowhere := [index for index, address in enumerate(addresses) if address.is_empty]:
            whole = self._whole(implied)
            whole.places += nowhere
            whole.blank = 2 * (not any(any(places[index].values()) for index in nowhere))
            whole.totalled = True
        for region in list(self._root.walk()):
            if records and region.places and region.children:
                unknown = region.child("?", tr("Unknown"))
                unknown.places, unknown.unknown, region.places = region.places, True, []
            if isinstance(region.known, State):
                _add_health_regions(region, complete=self._complete)
        if brazil := self._root.children.get(BRAZIL):
            _add_great_regions(brazil)
            for region in (brazil, *(each for each in brazil.children.values() if each.groups)):  # the capitals, say
                known = [part for part in region.parts if part.known]
                summed = not region.places or region.totalled
                # The Federal District is whole with its one city.
                others = [part for part in known if part.known != state_named("DF")]
                region.few_cities = summed and bool(others) and all(part.few_cities for part in others)
        self.unnamed = not self._root.children
        """Whether the table says nothing about where it is from."""
        self.all = self._listed(self._root)
        """Each region comes before those inside it. One that would only repeat its single part is left out."""

    def _whole(self, implied: Labels) -> Region:
        """What a row of totals is the total of: the place in the title, or the smallest that holds all the rest."""
        if state := state_named(implied.get(Role.STATE, "")):
            brazil = _country(self._root, BRAZIL)
            return _state(brazil, state) if brazil.children.keys() <= {state.abbreviation} else brazil
        if list(self._root.children) != [BRAZIL]:
            return self._root
        brazil = self._root.children[BRAZIL]
        only = [*brazil.children.values()] if len(brazil.children) == 1 and not implied and not brazil.places else []
        return only[0] if only and len(only[0].children) > 1 and not only[0].places else brazil

    @property
    def watched(self) -> list[Region]:
        """Those that surveillance follows. A list's unrecognised places are left out, since they may be any text."""
        if self.unnamed:
            return self.all
        real = (each for each in self.all if not each.unknown and not (each.groups and each.depth < 3))
        return [each for each in real if each.known or not self.records]

    def _listed(self, region: Region) -> list[Region]:
        inside = [child for child in region.children.values() if child.parent is region]
        inside.sort(
            key=lambda child: (fold(BRAZIL) not in child.names, child.groups and child.depth > 2, fold(child.name))
        )
        # Lists of countries also hold continents and the world, so their sum would mean nothing.
        summable = len(region.parts) > 1 and (region.parent or not any(map(country_named, region.children)))
        if isinstance(region.known, State):  # the Federal District has one city
            among_states = region.parent is not None and len(region.parent.parts) > 1
            summable = summable or self._complete or (among_states and region.is_complete)
        summable = summable or isinstance(region.known, HealthRegion)
        own = [region] if region.places or (summable and self._summed) else []
        return own + [each for child in inside for each in self._listed(child)]

    def matching(self, wanted: str) -> list[Region]:
        """The largest regions of that name: "São Paulo" is the state, and "São Paulo/SP" the city."""
        if is_total(wanted) and self._has_top():
            return self.all[:1]
        state = state_named(wanted) if "(" not in wanted else None
        country = country_named(BRAZIL if wanted == BRAZIL_CODE else wanted)
        if state:  # AM is Amazonas, and must never quietly become Armenia
            return self._called(wanted, state.abbreviation)
        shorter = wanted[:6] if wanted.isdigit() and len(wanted) == 7 else wanted
        return self._called(wanted, country.code if country else shorter)

    def _called(self, *names: str) -> list[Region]:
        keys = set(map(fold, names))
        by_depth = defaultdict(list)
        for region in self.all:
            if keys & region.names or fold(self.label(region)) in keys:
                by_depth[region.depth, region.groups].append(region)  # a city comes before the region named after it
        return by_depth[min(by_depth)] if by_depth else []

    def _has_top(self) -> bool:
        """Whether one region holds all the others."""
        return all(region.depth > self.all[0].depth for region in self.all[1:])

    def label(self, region: Region) -> str:
        """A name that tells it from its namesakes."""
        parent = region.parent
        foreign = parent and parent.parent and not (region.known or region.groups) and "/" not in region.name
        return f"{region.name}, {parent.name}" if parent and foreign else region.name

    def find(self, wanted: str | None) -> Region:
        """With no name, the region that holds all the others."""
        if self.unnamed:
            return Region(wanted or "", places=self._root.places)
        found = self.matching(wanted) if wanted else self.all[:1]
        if wanted and len(found) > 1:
            message = tr("Several regions are called “{name}”. Choose one of: {names}.")
        elif wanted and not found:
            message = tr("It has no region called “{name}”. It has, for example: {names}.")
            labels = {fold(region.name): region for region in self.all}
            found = self._called(country.code) if (country := country_named(wanted)) else []
            found = found or [labels[key] for key in get_close_matches(fold(wanted), labels, 5, 0.7)] or self.all
        elif wanted or self._has_top():
            return found[0]
        else:
            message, found = tr("It has several regions. Choose one, for example: {names}."), self.all
        raise EpiDeskError(message.format(name=wanted, names="; ".join(map(self.label, found[:10]))))
