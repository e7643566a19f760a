"""Turning one region's rows into cleaned series."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.core.text import is_total, words
from epidesk.files.tables import limits
from epidesk.files.tables.cells.numbers import DASHES, at_cell, read_numbers, with_thousands_restored
from epidesk.files.tables.choices import (
    BEDS,
    COUNTS,
    DOSES,
    ESTIMATES,
    LEVELS,
    MEASURES,
    Ambiguous,
    Choices,
    Meaning,
    Option,
    Role,
)
from epidesk.files.tables.counting.cleaning import Cleaned, clean_levels, listed
from epidesk.files.tables.counting.combining import carried_over, combine_levels, runs_as_total
from epidesk.files.tables.counting.daily import Key, Measure, daily_counts, together
from epidesk.files.tables.counting.periods import Timed
from epidesk.files.tables.opening.part import tidy
from epidesk.files.tables.recognising import headings
from epidesk.files.tables.recognising.layout import Layout
from epidesk.files.tables.region_data import series_title
from epidesk.models.parts import observed
from epidesk.surveillance.diseases import ALL, disease_title, is_disease

_RANGES = {Role.MOBILITY: observed.MOBILITY, Role.ISOLATION: observed.ISOLATION, Role.RT: observed.RT}
_RANGES |= {Role(each.name): each for each in observed.IN_USE.values()}
_KEPT = ("group", "place", "day", "span")
_ASIDES = (Role.ADMISSIONS, *BEDS, *ESTIMATES)
"""Series that must not keep the others of their file from being read."""


@dataclass(frozen=True)
class Measured:
    measures: dict[Key, list[Measure]] = field(default_factory=lambda: defaultdict(list))
    remarks: list[str] = field(default_factory=list)
    options: list[Option] = field(default_factory=list)


def _labels(rows: pd.DataFrame, layout: Layout, role: Role) -> "list[pd.Series[str]]":
    columns = (rows[at] for at, column in enumerate(layout.used) if column.role is role)
    return [column.astype(object).map({cell: tidy(cell) for cell in column.unique()}) for column in columns]


def _one_disease(names: list[str]) -> bool:
    """Such as "Dengue" and "Dengue grave", which SINAN counts apart."""
    classes = r"dengue( grave| (com|sem) sinais de alarme| classic[oa])?|inconclusivo"
    return all(re.fullmatch(classes, words(name)) for name in names)


def _wanted(rows: pd.DataFrame, layout: Layout, choices: Choices, result: Measured) -> pd.DataFrame:
    """The rows that are counts, and of the chosen disease."""
    if scales := _labels(rows, layout, Role.SCALE):
        rows = rows[~scales[0].isin([*filter(headings.is_rate, scales[0].unique())]).to_numpy()]
        if not len(rows):
            raise EpiDeskError(tr("It has only rates for this region, and no counts."))
    kinds = (*_labels(rows, layout, Role.DISEASE), *_labels(rows, layout, Role.GROUP))
    for kind in kinds:
        discarded = kind.isin([*filter(headings.is_discarded, kind.unique())]).to_numpy()
        if discarded.any() and not discarded.all():
            rows = rows[~discarded & ~kind.isin([*filter(is_total, kind.unique())]).to_numpy()]
            result.remarks.append(tr("The rows of discarded cases were left out."))
            break
    labels = next(iter(_labels(rows, layout, Role.DISEASE)), None)
    names = [] if labels is None else [name for name in labels.unique() if not is_total(name)]
    if labels is None or len(names) < 2 or (not choices.disease and _one_disease(names)):
        return rows
    limits.check_count(len(names), limits.LABELS, tr("kinds of vaccine, dose or series"))
    answers = {name: name for name in names} | {ALL: disease_title(ALL)}
    if not (chosen := [name for name in names if choices.disease and is_disease(name, choices.disease)]):
        raise Ambiguous(tr("It has several diseases. Which one do you want?"), "disease", answers)
    result.options.append(Option("disease", tr("Disease"), answers, chosen[0] if len(chosen) == 1 else ALL))
    return rows[labels.isin(chosen).to_numpy()]


def _grouped(rows: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Rows for "all ages" or "both sexes" stand for the others; rows for "all vaccines" give way to them."""
    for role in (Role.GROUP, Role.MAKER, Role.DOSE_NUMBER):
        for at in range(len(layout.having(role))):
            labels = _labels(rows, layout, role)[at]
            total = labels.isin([label for label in labels.unique() if is_total(label)]).to_numpy()
            if total.any() and not total.all():
                rows = rows[total if role is Role.GROUP else ~total]
    group = rows["group"].to_numpy(np.int64)
    for role in (Role.GROUP, Role.MAKER, Role.DOSE_NUMBER, Role.DISEASE):
        for labels in _labels(rows, layout, role):
            codes, distinct = pd.factorize(labels)
            group = pd.factorize(group * len(distinct) + codes)[0]
    return rows.assign(place=rows["group"], group=group)


def _unnamed_role(choices: Choices) -> Role:
    if choices.series:
        return Role(choices.series)
    roles = (Role.DEATHS, Role.CASES, Role.ADMISSIONS, Role.DOSES, Role.MOBILITY, Role.ISOLATION, Role.RT)
    answers = {role.value: series_title(role, {}) for role in roles}
    raise Ambiguous(tr("The file does not say what its numbers count. What are they?"), "series", answers)


def _by_label(rows: pd.DataFrame, layout: Layout, role: Role) -> Iterator[tuple[str, pd.DataFrame]]:
    if labels := _labels(rows, layout, role):
        limits.check_count(labels[0].nunique(), limits.LABELS, tr("kinds of vaccine, dose or series"))
        yield from ((str(label), each) for label, each in rows.groupby(labels[0].to_numpy(), sort=False))
    else:
        yield "", rows


def _measures(rows: pd.DataFrame, layout: Layout, choices: Choices) -> Iterator[Measure]:
    columns = [(at, each.heading, each.meaning) for at, each in enumerate(layout.used)]
    if layout.lists_doses:
        rows = rows.assign(one="1").rename(columns={"one": -1})
        columns.append((-1, tr("Doses"), Meaning(Role.DOSES, False)))
    for at, heading, meaning in (column for column in columns if column[2].role in (*MEASURES, *ESTIMATES)):
        for name, named in _by_label(rows, layout, Role.SERIES):
            role, cumulative = meaning.role, meaning.cumulative
            if role in ESTIMATES:
                estimated = next((each.heading for each in layout.having(Role.ESTIMATE)), "")
                if (guess := headings.measure_in(name or estimated)) or not name:
                    key = (role, (guess.meaning.role if guess else Role.CASES).value)
                    yield Measure(key, name or heading, False, named[[*_KEPT, at]].rename(columns={at: "value"}))
                continue
            if role is Role.VALUE and layout.having(Role.SERIES):
                if not (guess := headings.measure_in(name)):
                    continue
                role, cumulative = (
                    guess.meaning.role,
                    cumulative if guess.meaning.cumulative is None else guess.meaning.cumulative,
                )
            elif role is Role.VALUE:
                role = _unnamed_role(choices)
            for maker, made in _by_label(named, layout, Role.MAKER) if role in DOSES else [("", named)]:
                maker = headings.maker_in(maker or name or heading) or maker if role in DOSES else ""
                for dose, given in _by_label(made, layout, Role.DOSE_NUMBER) if role is Role.DOSES else [("", made)]:
                    key = (headings.dose_in(dose) if dose else role, maker)
                    cells = given[[*_KEPT, at]].rename(columns={at: "value"})
                    yield Measure(key, name or heading, cumulative, cells, per=meaning.per)


def _numeric(measure: Measure, choices: Choices) -> Measure:
    role, cells = measure.key[0], measure.rows["value"]
    whole = role in (*COUNTS, *BEDS) and not headings.is_smoothed(measure.heading) and not measure.per
    values = read_numbers(cells, measure.heading, whole=whole, decimal=choices.decimal)
    if role in (*COUNTS, *BEDS) and (share := next((cell for cell in cells.unique() if "%" in cell), None)):
        line, problem = cells.index[(cells == share).argmax()], tr("Shares and percentages are not counts.")
        raise EpiDeskError(at_cell(line, measure.heading, problem))
    known = ~np.isnan(values)
    if role in (Role.MOBILITY, Role.ISOLATION) and known.any():
        bare = known & ~np.array(["%" in cell for cell in cells])
        said = role is Role.MOBILITY and "percent" in words(measure.heading)
        if bare.any() and (said or np.abs(values[bare]).max() > 1.5):
            values = np.where(bare, values / 100, values)
    rows = measure.rows.assign(value=values)[known]
    if not (whole and len(rows)):
        return replace(measure, rows=rows)
    dashes = cells[known].isin([cell for cell in cells.unique() if tidy(cell) in DASHES]).to_numpy()
    if dashes.any() and not dashes.all() and measure.cumulative is not False and runs_as_total(rows[~dashes]):
        rows = rows[~dashes | (rows["value"].groupby(rows["group"]).cummax() == 0).to_numpy()]  # no report, not zero
    if measure.cumulative and (carried := carried_over(rows)) is not None:
        message = tr("“{column}” starts again each year, so each year's total was carried into the next.")
        return replace(measure, rows=carried, repairs=(message.format(column=measure.heading),))
    restored = None if choices.decimal else with_thousands_restored(rows["value"].to_numpy())
    if restored is None:
        return replace(measure, rows=rows)
    message = tr("A spreadsheet had read the thousands points of “{column}” as decimals. They were restored.")
    return replace(measure, rows=rows.assign(value=restored), repairs=(message.format(column=measure.heading),))


def _from_rate(measure: Measure, people: Array) -> Measure:
    own = people[measure.rows["place"]]
    if np.isnan(own).all():
        message = tr("No column was recognised as a count, but “{column}” is a rate. What is the population?")
        raise Ambiguous(message.format(column=measure.heading), "population", {})
    rows = measure.rows.assign(value=measure.rows["value"] * own / measure.per)[~np.isnan(own)]
    single = np.nanmin(own) == np.nanmax(own)
    message = (
        tr("“{column}” is a rate for {per} people. It was turned into counts with a population of {people}.")
        if single
        else tr("“{column}” is a rate for {per} people. It was turned into counts with each region's population.")
    )
    said = {"per": format_number(measure.per, 0), "people": format_number(np.nanmax(own), 0)}
    return replace(measure, rows=rows, repairs=(message.format(column=measure.heading, **said),))


def _levels(role: Role, measures: list[Measure]) -> Cleaned:
    combined = combine_levels(together(measures), additive=role in BEDS)
    declared, repairs = _RANGES[role], list(combined.repairs)
    valid = (combined.values >= declared.minimum) & (combined.values <= declared.maximum)
    if valid.mean() < 0.9:
        raise EpiDeskError(
            tr("The column “{column}” cannot hold “{series}”: it has {value} on {day}.").format(
                column=measures[0].heading,
                series=tr(role.label),
                value=format_number(combined.values[~valid][0]),
                day=listed(combined.days[~valid][:1]),
            )
        )
    if not valid.all():
        repairs.append(tr("Impossible values on {days} were left out.").format(days=listed(combined.days[~valid])))
    if len(measures) > 1:
        repairs.append(tr("It is the mean of: {columns}.").format(columns=", ".join(each.heading for each in measures)))
    cleaned = clean_levels(combined.days[valid], combined.values[valid])
    return replace(cleaned, repairs=(*repairs, *cleaned.repairs))


def _unread(heading: str, problem: str) -> str:
    return tr("“{column}” was not read. {problem}").format(column=heading, problem=problem)


def measure_rows(rows: pd.DataFrame, layout: Layout, choices: Choices, people: Array, *, summed: bool) -> Measured:
    """`rows` have a "group" for each place, whose `people` may be NaN. Mobility and the like cannot be `summed`."""
    result, problems = Measured(), []
    for measure in _measures(_grouped(_wanted(rows, layout, choices, result), layout), layout, choices):
        role = measure.key[0]
        if summed and role in LEVELS and role not in BEDS:
            continue
        try:
            numeric = _numeric(measure, choices)
            numeric = _from_rate(numeric, people) if measure.per and len(numeric.rows) else numeric
        except EpiDeskError as error:
            if not (measure.per or role in _ASIDES) or role == choices.series != Role.DEATHS:
                raise
            problems.append(error)
            result.remarks.append(
                _unread(
                    measure.heading, tr("It is a rate, and the population is not known.") if measure.per else str(error)
                )
            )
            continue
        if len(numeric.rows):
            result.measures[measure.key].append(numeric)
    if problems and not result.measures:
        raise problems[0]
    if any(role is Role.ESTIMATE for role, _ in result.measures):
        message = tr(
            "The counts are those notified. The publisher's estimate of their final values is kept beside them."
        )
        result.remarks.append(message)
    return result


def cleaned_series(measured: Measured, timed: Timed, layout: Layout) -> dict[Key, Cleaned]:
    result = {}
    for key in sorted(measured.measures, key=lambda key: key[0] in _ASIDES):
        role, measures = key[0], measured.measures[key]
        try:
            if role not in ESTIMATES:
                result[key] = _levels(role, measures) if role in LEVELS else daily_counts(role, measures, timed, layout)
        except EpiDeskError as error:
            if role not in _ASIDES or not result:
                raise
            measured.remarks.append(_unread(measures[0].heading, str(error)))
    return result
