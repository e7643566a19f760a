"""What a column can hold, and what the user may settle when the file does not."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import parse_number
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import N_, tr


class Role(StrEnum):
    """The values are the names that `epidesk read --column` takes."""

    label: str

    def __new__(cls, value: str, label: str = "") -> "Role":
        member = str.__new__(cls, value)
        member._value_, member.label = value, label
        return member

    IGNORE = "ignore", N_("Not used")
    DATE = "date", N_("Date")
    END_DATE = "end_date", N_("Last day of the period")
    YEAR = "year", N_("Year")
    MONTH = "month", N_("Month")
    WEEK = "week", N_("Epidemiological week")
    DAY = "day", N_("Day of the month")
    REGION = "region", N_("Region")
    COUNTRY = "country", N_("Country")
    STATE = "state", N_("State or province")
    CITY = "city", N_("City")
    CODE = "code", N_("IBGE code")
    POPULATION = "population", N_("Population")
    DEATHS = "deaths", N_("Deaths")
    CASES = "cases", N_("Cases")
    ADMISSIONS = "admissions", N_("Admissions")
    ESTIMATE = "estimate", N_("Publisher's estimate")
    ESTIMATE_LOW = "estimate_low", N_("Estimate's lower limit")
    ESTIMATE_HIGH = "estimate_high", N_("Estimate's upper limit")
    ICU_IN_USE = "icu_in_use", N_("ICU beds in use")
    WARD_IN_USE = "ward_in_use", N_("Ward beds in use")
    DOSES = "doses", N_("Doses")
    DOSE1 = "dose1", N_("First doses")
    DOSE2 = "dose2", N_("Second doses")
    SINGLE_DOSE = "single_dose", N_("Single doses")
    BOOSTERS = "boosters", N_("Boosters")
    FULLY_VACCINATED = "fully_vaccinated", N_("Fully vaccinated")
    MOBILITY = "mobility", N_("Mobility")
    ISOLATION = "isolation", N_("Isolation index")
    RT = "rt", N_("Imported Rt")
    MAKER = "maker", N_("Vaccine's maker")
    DOSE_NUMBER = "dose_number", N_("Which dose")
    GROUP = "group", N_("Age or other group")
    SERIES = "series", N_("Name of the series")
    VALUE = "value", N_("Unnamed values")
    SCALE = "scale", N_("Count or rate")
    DISEASE = "disease", N_("Disease or cause")
    ONSET_DATE = "onset_date", N_("Date of first symptoms")
    NOTIFICATION_DATE = "notification_date", N_("Date of notification")
    ENTRY_DATE = "entry_date", N_("Date of entry")
    DEATH_DATE = "death_date", N_("Date of death")
    ADMISSION_DATE = "admission_date", N_("Date of admission")
    CLASSIFICATION = "classification", N_("Final classification")
    OUTCOME = "outcome", N_("Patient's outcome")
    ADMITTED = "admitted", N_("Whether admitted")


DATE_FIELDS = (Role.YEAR, Role.MONTH, Role.WEEK, Role.DAY)
PLACES = (Role.REGION, Role.COUNTRY, Role.STATE, Role.CITY, Role.CODE)
DOSES = (Role.DOSES, Role.DOSE1, Role.DOSE2, Role.SINGLE_DOSE, Role.BOOSTERS)
EVENTS = (Role.DEATHS, Role.CASES, Role.ADMISSIONS)
"""The counts that surveillance works from."""
COUNTS = (*EVENTS, *DOSES, Role.FULLY_VACCINATED)
ESTIMATES = (Role.ESTIMATE, Role.ESTIMATE_LOW, Role.ESTIMATE_HIGH)
BEDS = (Role.ICU_IN_USE, Role.WARD_IN_USE)
LEVELS = (Role.MOBILITY, Role.ISOLATION, Role.RT, *BEDS)
MEASURES = (*COUNTS, *LEVELS, Role.VALUE)


@dataclass(frozen=True)
class Meaning:
    role: Role
    cumulative: bool | None = None
    """For counts. None leaves it to the numbers."""
    per: int = 0
    """For a count given as a rate: for how many people."""


def parse_people(text: str) -> float:
    people = parse_number(text, "," if "." in text else ".")  # whole people, so any mark groups thousands
    if not 1 <= people < 1e11:
        raise EpiDeskError(tr("“{text}” is not a number of people.").format(text=text[:40]))
    return people


@dataclass(frozen=True)
class Choices:
    """An empty field is left to the reader."""

    sheet: str = ""
    columns: FrozenMap[Meaning] = field(default_factory=FrozenMap)
    """By heading."""
    dates: str = ""
    """"day-first" or "month-first"."""
    decimal: str = ""
    """"comma" or "point"."""
    series: str = ""
    """The role of numbers that the file does not name."""
    year: int = 0
    """Of the first week or day, if the dates have none."""
    week_dates: str = ""
    """Which day of its week a date is: "first" or "last"."""
    periods: str = ""
    """What a pivot table's numbered labels are: "weeks" or "months"."""
    population: float = 0.0
    """For turning rates into counts."""
    blank: str = ""
    """What rows with no region are: "total" or "unknown"."""
    disease: str = ""
    """Which to count, if the file has several: a name, the start of an ICD-10 code, or "all"."""
    cases: str = ""
    """Which of a line list's rows: "probable", "confirmed" or "all"."""
    dated_by: str = ""
    """"symptoms" or "notification"."""
    located_by: str = ""
    """"residence" or "notification"."""

    def answered(self, choice: str, answer: str) -> "Choices":
        """With one field set from text."""
        text = answer.strip()
        if choice == "year":
            if not (text.isascii() and text.isdigit() and len(text) == 4 and 1900 <= int(text) < 2100):
                raise EpiDeskError(tr("“{text}” is not a year. Write it as 2024.").format(text=text[:40]))
            return replace(self, year=int(text))
        if choice == "population":
            return replace(self, population=parse_people(text))
        changes: dict[str, Any] = {choice: text}
        return replace(self, **changes)


@dataclass(frozen=True)
class Option:
    """A way of counting that the reader chose, and that the user may change."""

    choice: str
    """A field of `Choices`."""
    title: str
    answers: Mapping[str, str]
    """With none, the user types one."""
    current: str


def typed_option(choice: str, current: str = "") -> Option:
    return Option(
        choice, tr("Year of the first date") if choice == "year" else tr("Population of the rate"), {}, current
    )


class Ambiguous(EpiDeskError):
    """The file can be read in more than one way. Each answer is a value for a field of `Choices`, with its label.

    With no answers, the user types one.
    """

    def __init__(self, message: str, choice: str, answers: Mapping[str, str]) -> None:
        super().__init__(message)
        self.choice, self.answers = choice, answers
