"""Weeks written as digits in an unusual order."""

import random
from datetime import date, timedelta

import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.core.weeks import week_of
from epidesk.files.tables.cells.dates import read_dates
from epidesk.files.tables.cells.weeks import WEEKS
from tests.files.tables.reading import CASES, SUNDAYS, by_week, repairs, table, weeks

FORMS = ["{week:02}{year}", "{week}{year}", "{short:02}{week:02}", "{week:02}{short:02}", "{year}{week:02}"]


@pytest.mark.parametrize("cell", ["{week:02}2024", "{week}2024", "24{week:02}", "2.4{week:02}", "{week:02}24"])
def test_under_a_heading_of_weeks(read, cell):
    data = read(by_week("SE;casos", cell + ";{n}"))
    assert (weeks(data), "was read as SE 01/2024" in repairs(data, "cases")) == ((SUNDAYS[0], CASES), True)


@pytest.mark.parametrize("form", FORMS)
def test_any_run_of_weeks_is_read_in_its_own_order(form):
    chance = random.Random(form)
    for _ in range(40):
        first = date(2007, 1, 6) + timedelta(weeks=chance.randrange(780))
        saturdays = [first + timedelta(weeks=at) for at in range(chance.choice((5, 30, 160)))]
        cells = [form.format(year=year, short=year % 100, week=week) for year, week in map(week_of, saturdays)]
        assert list(read_dates(cells, WEEKS).days.values()) == saturdays


def test_two_readings_are_never_guessed_between(read):
    with pytest.raises(EpiDeskError, match="“2401” can be read in two ways"):
        read("SE;casos\n2401;3\n2407;5\n2415;2\n")


def test_other_headings_make_no_weeks(read):
    with pytest.raises(EpiDeskError, match="not a series"):
        read(by_week("código;casos", "24{week:02};{n}"))


def test_excels_day_numbers_stay_days(read):
    content = table("semana;casos", "{day};{n}", CASES, range(42_008, 42_030, 7))
    assert weeks(read(content)) == (date(2015, 1, 4), CASES[:4])
