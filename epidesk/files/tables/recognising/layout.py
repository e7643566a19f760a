"""What recognising gives: where a table's rows start, what its columns hold, and what its captions add."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from epidesk.files.tables.choices import DATE_FIELDS, MEASURES, Meaning, Role
from epidesk.files.tables.recognising import headings
from epidesk.files.tables.recognising.captions import Captions
from epidesk.files.tables.recognising.line_lists import System
from epidesk.files.tables.recognising.publishers import Publisher

VALUES, HEADINGS, SERIES, NAME = -1, -2, -3, -4
"""Columns that the file does not have as such: the cells, headings and series of a table with a column for each date
or each region, and the date in a sheet's name."""


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    meaning: Meaning
    examples: tuple[str, ...]
    corrected: bool = False
    passed_over: Role | None = None
    """What it seemed to hold, if another column was preferred for that."""

    @property
    def role(self) -> Role:
        return self.meaning.role


@dataclass(frozen=True)
class Layout:
    first_row: int
    width: int
    columns: tuple[Column, ...]
    across: dict[int, str]
    """The headings of a table that has a column for each period or each region."""
    captions: Captions
    publishers: tuple[Publisher, ...] = ()
    series: Mapping[int, str] = field(default_factory=dict)
    """What each of the columns in `across` counts, if their headings say."""
    summed: bool = True
    """Whether its regions are known to be parts of a whole."""
    city_groups: bool = False
    """Whether its regions are groups of cities, such as health regions, whatever their names."""
    hint: str = ""
    """How to read bare numbers among its dates."""
    turn: int = 0
    """If its weeks or months run over New Year, the first one's number. Lower ones are of the next year."""
    system: System | None = None
    """Set if it has a row for each patient."""
    placed_by: tuple[str, ...] = ()
    """The places that such a list gives: "residence", "notification" or both."""
    notifier: int | None = None
    """Its column with the code of the city that notified each record."""

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def position(self, role: Role) -> int | None:
        """Where the first column with that role stands in `used`."""
        return next((at for at, column in enumerate(self.used) if column.role is role), None)

    @property
    def used(self) -> list[Column]:
        """In an order that does not depend on the file's."""
        used = (column for column in self.columns if column.role is not Role.IGNORE)
        return sorted(used, key=lambda column: (column.role, str(column.meaning.cumulative), column.heading))

    @property
    def signature(self) -> tuple[object, ...]:
        """Equal for the parts of one table."""
        if self.system:
            return (self.system,)
        return tuple((each.meaning, headings.maker_in(each.heading)) for each in self.used)

    @property
    def usual_disease(self) -> str:
        return next((each.disease for each in self.publishers if each.disease), "")

    @property
    def is_dated(self) -> bool:
        return bool(self.system or self.having(Role.DATE, *DATE_FIELDS))

    @property
    def needs_year(self) -> bool:
        return bool(self.having(Role.WEEK, Role.MONTH)) and not self.having(Role.DATE, Role.YEAR)

    @property
    def lists_doses(self) -> bool:
        """Whether each row is one dose, as in SI-PNI's individual records."""
        return bool(self.having(Role.DOSE_NUMBER)) and not self.having(*MEASURES)
