"""One region of a table: its rows, the regions inside it, its name and its people."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from epidesk.core.i18n import tr
from epidesk.files.tables.gathering.place_labels import fold
from epidesk.surveillance.counts import Level, Place
from epidesk.surveillance.places import (
    BRAZIL,
    GREAT_REGIONS,
    City,
    Country,
    HealthRegion,
    State,
    cities,
    place_named,
    states,
)


@dataclass(eq=False)
class Region:
    name: str
    parent: "Region | None" = None
    names: set[str] = field(default_factory=set)
    """Folded names and codes that find it."""
    places: list[int] = field(default_factory=list)
    """Its own rows, as indices into the table's labels."""
    children: dict[str, "Region"] = field(default_factory=dict)
    known: Country | State | HealthRegion | City | None = None
    groups: bool = False
    """Whether it is a sum of its siblings, as a great region is of states and a health region of cities."""
    unknown: bool = False
    """Whether it stands for those whose place is not known."""
    blank: int = 0
    """1 if its own rows leave the cell of a smaller place blank, and 2 if they name no place at all."""
    totalled: bool = False
    """Whether its own rows are the table's totals, which do not name it."""
    few_cities: bool = False
    """Whether it is only the sum of a few of its cities."""

    @property
    def parts(self) -> list["Region"]:
        """The regions that add up to it."""
        single = [child for child in self.children.values() if not child.groups]
        return single if not all(child.unknown for child in single) else list(self.children.values())

    @property
    def members(self) -> list["Region"]:
        """Itself if it has rows of its own, or else the largest regions inside it that do."""
        return [self] if self.places else [member for part in self.parts for member in part.members]

    @property
    def depth(self) -> int:
        return self.parent.depth + 1 if self.parent else 0

    @property
    def is_complete(self) -> bool:
        """Whether it is Brazil or a state, and all its states or cities are in the table."""
        inside = {child.known for child in self.children.values()}
        if isinstance(self.known, State):
            return all(city in inside for city in cities() if city.state is self.known)
        return inside.issuperset(states())

    @property
    def is_partial(self) -> bool:
        """Whether it is Brazil summed from fewer than all its states, or the table's total of a few of them."""
        if fold(BRAZIL) not in self.names or self.is_complete:
            return False
        listed = sum(isinstance(child.known, State) for child in self.children.values())
        return not self.places or (self.totalled and 0 < listed < len(states()) / 2)

    @property
    def title(self) -> str:
        """Its name, which says so if it is only a part of that place."""
        if self.few_cities:
            return tr("{name} ({count} of its cities)").format(name=self.name, count=self.city_count)
        if self.is_partial:
            listed = sum(bool(part.known) for part in self.parts)
            return tr("{name} ({count} of its states)").format(name=self.name, count=listed)
        return self.name

    @property
    def city_count(self) -> int:
        return sum(isinstance(part.known, City) or part.city_count for part in self.parts)

    def _built_in(self, year: int) -> Place | None:
        """A region with no `names` is not in the table: the user has named it."""
        return self.known.place(year) if self.known else None if self.names else place_named(self.name, year)

    def people(self, year: int) -> float | None:
        """From the built-in tables."""
        if self.groups and isinstance(self.parent and self.parent.known, Country) and not self.few_cities:
            great = [digit for digit, name in GREAT_REGIONS.items() if fold(name) in self.names]
            if great:
                return sum(each.place(year).population or 0.0 for each in states() if each.code[0] in great)
        if self.is_partial or self.few_cities or (self.groups and not self.known):
            return sum(part.people(year) or 0.0 for part in self.parts) or None
        named = self._built_in(year)
        return named.population if named else None

    def place(self, year: int) -> Place:
        known = self._built_in(year)
        if known and not self.children and not self.is_partial:
            return known
        if known:
            name = self.title if self.is_partial or self.few_cities else known.name
            return Place(name, known.code, known.level, self.people(year))
        return Place(self.name, "", Level.OTHER, self.people(year))

    def child(self, key: str, name: str, *names: str) -> "Region":
        found = self.children.get(key) or self.children.setdefault(key, Region(name, self))
        found.names.update(filter(None, map(fold, (name, *names))))
        return found

    def walk(self) -> Iterator["Region"]:
        yield self
        for child in list(self.children.values()):
            yield from child.walk() if child.parent is self else ()
