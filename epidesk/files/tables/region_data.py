"""What reading gives: one region's series, or the counts of every region."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from epidesk.core.i18n import tr
from epidesk.core.series import Series
from epidesk.core.weeks import midweek
from epidesk.engine.quantities import Item
from epidesk.files.tables.choices import Option, Role
from epidesk.models.parts import observed
from epidesk.study.study import Source
from epidesk.surveillance.counts import Counts


@dataclass(frozen=True)
class RegionData:
    region: str
    """Empty if neither the file nor the user names it."""
    population: float | None
    series: Mapping[str, Series]
    """Cleaned and daily, under the names in `models.parts.observed`."""
    raw: Mapping[str, Series]
    """Daily, but as reported: with gaps, lumps and negative days."""
    origins: Mapping[str, Source]
    """Each series' source, with its repairs."""
    counts: Mapping[str, Counts] = field(default_factory=dict)
    """Cases, deaths and admissions by the file's own period, with any nowcast or delays. Each has this one place."""
    disease: str = ""
    """As the file's title, name or codes give it: "dengue", "srag", "covid" and so on."""
    options: tuple[Option, ...] = ()

    @property
    def whole_region(self) -> str:
        """Without the count of its states or cities, which may differ from one year's file to the next."""
        return re.sub(r" \(\d+ [^()]+\)$", "", self.region)

    def is_weekly(self, name: str) -> bool:
        return name in self.counts and self.counts[name].step > 1

    def midweeks(self, name: str) -> tuple[date, date]:
        """The middle days of its first and last weeks, which say what epidemiological weeks they are."""
        counts = self.counts[name]
        return midweek(counts.start), midweek(counts.first_day(counts.periods - 1))

    @property
    def sources(self) -> tuple[Source, ...]:
        return tuple(dict.fromkeys(self.origins.values()))


@dataclass(frozen=True)
class CountsData:
    counts: Mapping[str, Counts]
    """Cases, deaths and admissions, as far as the file has them. Each place comes before those inside it."""
    origins: Mapping[str, Source]
    """Each series' source, with its repairs and warnings."""
    disease: str = ""
    """As in `RegionData`."""


def is_dose(name: str) -> bool:
    return name.startswith(("dose1.", "dose2.")) or name == observed.BOOSTERS.name


def series_title(name: str, names: Mapping[str, object]) -> str:
    """`names` holds the other series, which tell whether a vaccine has a second dose."""
    what, _, maker = name.partition(".")
    if not maker:
        return tr(observed.CASES.label if what == Role.CASES else Role(what).label)
    return next(each.title for each in observed.doses(Item(maker, f"dose2.{maker}" not in names)) if each.name == name)
