"""From a list's tally to series, with the account of what was counted."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np
from numpy.typing import NDArray

from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.core.series import Array, Series
from epidesk.core.weeks import WEEK, format_week
from epidesk.files.tables.choices import EVENTS, Choices, Option, Role
from epidesk.files.tables.counting.cleaning import Days, listed
from epidesk.files.tables.counting.matrix import Grid
from epidesk.files.tables.counting.periods import no_numbers
from epidesk.files.tables.gathering.case_rules import DISCARDED, FETAL, OTHER_DISEASE, UNCONFIRMED
from epidesk.files.tables.gathering.region import Region
from epidesk.files.tables.gathering.tally import Events, Tally
from epidesk.files.tables.recognising.line_lists import System
from epidesk.surveillance.diseases import ALL, disease_title
from epidesk.surveillance.places import State, city_coded

_LEAD_DAYS = 42
_DELAYS = 27
"""Weeks of delay that are told apart. Later entries count with the last."""


class Patients:
    """A list as it stood on a day, without the records entered later. A "place" is a position in `members`."""

    def __init__(
        self, tally: Tally, members: Sequence[Region], choices: Choices, until: date | None, progress: Progress
    ) -> None:
        self._tally, self._rules, self._choices, self._height = tally, tally.rules[0], choices, len(members)
        self._last, self._progress = (until or date.max).toordinal(), progress
        self._owner = np.full(len(tally.places), -1, np.int32)
        for at, member in enumerate(members):
            self._owner[member.places] = at
        self.series = [role for role in EVENTS if role in tally.events]
        dated = {role: days for role in self.series if len(days := np.flatnonzero(self._sums(role, "day")[1:]) + 1)}
        if not dated:
            raise no_numbers(until)
        lead = Role.CASES if Role.CASES in dated else next(iter(dated))
        first = min(int(days[0]) for days in dated.values())
        self._spans = {
            role: (first, int(max(dated[lead][-1], dated.get(role, dated[lead])[-1]))) for role in self.series
        }
        entries = np.cumsum(self._sums(lead, "entered")[1:])
        self._opened, self._as_of = (1 + int(np.searchsorted(entries, share * entries[-1])) for share in (0.001, 1))
        self._by_day = {role: self._sums(role, "day", own=True) for role in self.series}

    def _pieces(self, role: Role, *, own: bool) -> Iterator[Events]:
        """Of the whole list, or with `own` of the members alone."""
        for piece in self._tally.events[role]:
            self._progress(1.0)
            places = self._owner[piece.place]
            yield piece._replace(place=places).where((piece.entered <= self._last) & ((places >= 0) | (not own)))

    def _sums(self, role: Role, field: str, *, own: bool = False) -> Array:
        """By the ordinal of their "day", or of the day that they were "entered"."""
        sums = np.zeros(date.today().toordinal() + 2)
        for piece in self._pieces(role, own=own):
            sums += np.bincount(getattr(piece, field), piece.people, len(sums))
        return sums

    def _is_weekly(self, role: Role) -> bool:
        return any(rules.dated_by.get(role) in rules.weeks for rules in self._tally.rules)

    def daily(self, role: Role) -> Series:
        first, last = self._spans[role]
        counts = self._by_day[role]
        if self._is_weekly(role):
            days = np.arange(len(counts))
            counts = np.bincount(days // WEEK, counts).repeat(WEEK) / WEEK
            last = min(last - last % WEEK + WEEK - 1, self._last)
        counts = counts[first : last + 1]
        unknown = self._between_files(np.arange(first, last + 1)) & (counts == 0)
        return Series(date.fromordinal(first), np.where(unknown, np.nan, counts))

    def _between_files(self, days: Days) -> NDArray[np.bool_]:
        between = np.zeros(len(days), bool)
        for first, last in self._tally.gaps:
            between |= (first <= days) & (days <= last)
        return between

    def grid(self, role: Role) -> Grid:
        """The epidemiological weeks, from shortly before the list's first entry to the last that was over.

        The few patients who fell ill long before must not make the year before look empty.
        """
        first, last = self._spans[role]
        early = self._opened - _LEAD_DAYS
        first = early if first < early <= last else first
        first -= first % WEEK
        end = min(last - last % WEEK + WEEK, max(self._as_of, last) + 1)
        return Grid(first, WEEK, max((end - first) // WEEK, 1))

    def weekly(self, role: Role) -> Array:
        grid = self.grid(role)
        values = np.zeros((self._height, grid.periods))
        for piece in self._pieces(role, own=True):
            saturdays = piece.day - piece.day % WEEK + WEEK - 1
            values += np.nan_to_num(grid.filled(piece.place, saturdays, piece.people.astype(float), self._height))
        values[:, self._between_files(grid.ends) & self._between_files(grid.ends - WEEK + 1)] = np.nan
        return values

    def by_delay(self, role: Role) -> Array | None:
        """A death is typed into a record made earlier, and the list does not say when."""
        entry_dates = self._rules.dates & {Role.ENTRY_DATE, Role.NOTIFICATION_DATE}
        if role is Role.DEATHS or not entry_dates - {self._rules.dated_by.get(role)}:
            return None
        grid = self.grid(role)
        counts = np.zeros(grid.periods * _DELAYS)
        for piece in self._pieces(role, own=True):
            weeks = (piece.day - grid.first) // WEEK
            delays = np.minimum((piece.entered - grid.first) // WEEK - weeks, _DELAYS - 1)
            inside = (weeks >= 0) & (weeks < grid.periods)
            counts += np.bincount((weeks * _DELAYS + delays)[inside], piece.people[inside], len(counts))
        table = counts.reshape(grid.periods, _DELAYS)
        return table[:, : np.flatnonzero(table.any(axis=0)).max(initial=0) + 1]

    @property
    def _named(self) -> set[str]:
        return {name for rules in self._tally.rules for name in rules.named}

    @property
    def disease(self) -> str:
        chosen = "" if self._choices.disease == ALL else self._choices.disease
        return chosen or (min(self._named) if len(self._named) == 1 else "")

    @property
    def options(self) -> tuple[Option, ...]:
        return tuple(self._rules.options(self._named))

    def _what(self, role: Role) -> list[str]:
        rules = self._rules
        column = rules.dated_by.get(role) or next(
            each.dated_by[role] for each in self._tally.rules if role in each.dated_by
        )
        said = {"date": tr(column.label).lower(), "column": rules.headings.get(column, "")}
        if rules.system is System.SIM:
            message = tr("Each record is a death, counted by {date} ({column}).")
            return [message.format(**said), *([] if self.disease else [tr("Deaths of every cause were counted.")])]
        if role is Role.CASES:
            message = tr("Each record is a case, counted by {date} ({column}).")
        elif role is Role.ADMISSIONS:
            message = tr("Admissions are the cases that went into hospital, counted by {date} ({column}).")
        elif Role.OUTCOME in rules.headings:
            message = tr("Deaths are the cases whose outcome is death from the disease, counted by {date} ({column}).")
        else:
            message = tr("The list has no outcome, so deaths of any cause were counted, by {date} ({column}).")
        return [message.format(**said)]

    def _left_out(self) -> list[str]:
        rules, left_out, remarks = self._rules, self._tally.left_out, []
        codes = sorted({code for each in self._tally.rules for code in each.discarding} - {""})
        coded = f"{rules.headings.get(Role.CLASSIFICATION, '')} {', '.join(codes)}".strip()
        if rules.system is not System.SIM and rules.cases != "all":
            if Role.CLASSIFICATION not in rules.headings:
                remarks.append(tr("The list has no final classification, so any discarded cases were counted too."))
            elif codes or left_out[DISCARDED]:
                message = tr("Records discarded after investigation ({code}) were left out: {count} in the whole file.")
                remarks.append(message.format(code=coded, count=format_number(left_out[DISCARDED], 0)))
            else:
                remarks.append(
                    tr("No record was recognised as discarded, so all were counted. Check this list's codes.")
                )
        for reason, message in (
            (UNCONFIRMED, tr("Records not confirmed were left out: {count} in the whole file.")),
            (OTHER_DISEASE, tr("Records not of {disease} were left out: {count} in the whole file.")),
            (FETAL, tr("Fetal deaths were left out: {count} in the whole file.")),
        ):
            if left_out[reason]:
                remarks.append(
                    message.format(count=format_number(left_out[reason], 0), disease=disease_title(self.disease))
                )
        if not self.disease and len(self._named) > 1:
            names = ", ".join(disease_title(name) or tr("other") for name in sorted(self._named))
            remarks.append(
                tr("The list has several diseases, which were counted together: {names}.").format(names=names)
            )
        return remarks

    def remarks(self, role: Role, *, weekly: bool) -> list[str]:
        layout, remarks = self._rules.layout, [*self._what(role), *self._left_out()]
        if places := ", ".join(each.heading for each in layout.having(Role.CODE, Role.CITY, Role.STATE)):
            by = (
                self._choices.located_by if self._choices.located_by in layout.placed_by else [*layout.placed_by, ""][0]
            )
            message = {
                "residence": tr("Places are those of residence ({columns})."),
                "notification": tr(
                    "Places are where each was notified or occurred ({columns}), not those of residence."
                ),
            }.get(by)
            remarks += [message.format(columns=places)] if message else []
        by_day, grid = self._by_day[role], self.grid(role)
        if self._is_weekly(role) and not weekly:
            remarks.append(tr("The counts are weekly. Where days are needed, each is shared equally among its seven."))
        if undated := int(by_day[0]):
            message = tr("Records with that date missing or clearly mistyped were left out: {count}.")
            remarks.append(message.format(count=format_number(undated, 0)))
        for first, last in self._tally.gaps:
            message = tr("Days are missing, and were left unknown: {days}.")
            remarks.append(message.format(days=listed(np.arange(first, last + 1))))
        if self._tally.overlap:
            remarks.append(tr("Some lists cover the same places and dates. A patient who is in two was counted twice."))
        if weekly and (earlier := int(by_day[1 : grid.first].sum())):
            message = tr("The list does not cover the weeks before {week}, so their {count} were left out.")
            remarks.append(message.format(week=format_week(grid.start), count=format_number(earlier, 0)))
        if weekly and (later := int(by_day[grid.ends[-1] + 1 :].sum())):
            message = tr("{week} was not over when the list was made, so it was left out. It has {count} so far.")
            week = format_week(date.fromordinal(int(grid.ends[-1]) + 1))
            remarks.append(message.format(week=week, count=format_number(later, 0)))
        return remarks


def home_of(tally: Tally, top: Region) -> Region:
    """The one city that notified a list's patients, or else the state where most live. A few are from all over."""
    if len(tally.notifiers) == 1 and (city := city_coded(min(tally.notifiers))):
        return next((each for each in top.walk() if each.known is city), top)
    pieces = tally.events.get(Role.CASES) or next(iter(tally.events.values()))
    by_place = np.sum([np.bincount(each.place, each.people, len(tally.places)) for each in pieces], axis=0)
    region = top
    while region.parts:
        sizes = [sum(by_place[member.places].sum() for member in part.members) for part in region.parts]
        largest = region.parts[int(np.argmax(sizes))]
        if max(sizes) <= 0.75 * by_place.sum() or not isinstance(largest.known, State):
            break
        region = largest
    return region
