"""SIR-Brasil by age: its tables by age as editable sheets, and its results by band."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta

import numpy as np

from epidesk.core.formats import format_date, format_value
from epidesk.core.i18n import tr
from epidesk.core.series import MAX_DAYS, Array
from epidesk.core.text import fold
from epidesk.core.units import Unit
from epidesk.core.weeks import WEEK
from epidesk.engine.quantities import Input
from epidesk.files.workbook.cells.grid import Row
from epidesk.files.workbook.cells.sheets import Sheets
from epidesk.files.workbook.format.constants import letter, serial
from epidesk.files.workbook.format.page import DATE, TEXT, Column, Page, absolute, cells, entry, lettered, number_format
from epidesk.files.workbook.kinds.kind import Kind
from epidesk.files.workbook.layout.model_sheets import ON_OPENING, SheetNames, figure_page
from epidesk.models.sir_brasil.ages.bands import ages_of
from epidesk.models.sir_brasil.ages.structure import CELLS, DOSE_LABELS, SETTINGS, Ages, band_names
from epidesk.study.edit import set_for_study
from epidesk.study.running import Outcome
from epidesk.study.study import Study
from epidesk.views.ages import age_views, draw_by_age

BANDS, CONTACTS, DOSES = "Idades", "Contatos", "Doses por idade"


def _entry(declared: Input, key: str, heading: str, values: Array, group: str = "", width: float = 12) -> Column:
    format = "0.0000%" if declared.name == "fatality" else number_format(declared.unit)
    allowed = declared.minimum, declared.maximum
    return entry(heading, key, cells(values), format, group=group, width=width, allowed=allowed)


def _bands_page(ages: Ages) -> Page:
    people, fatality = (f"{absolute(at, 0)}:{absolute(at, len(ages.names) - 1)}" for at in "CD")
    relative = ages.fatality / (ages.mean_fatality or np.nan)
    columns = (
        Column(tr("Age"), ages.names, TEXT, key="band", width=10),
        *(
            _entry(CELLS[name], name, CELLS[name].title, getattr(ages, name), width=16)
            for name in ("people", "fatality")
        ),
        Column(tr("Share of the population"), cells(ages.shares), "0.0%", formulas=[(0, f"C[0]/SUM({people})")]),
        Column(
            tr("Fatality against the mean"),
            cells(relative),
            "0.000",
            formulas=[(0, f"D[0]*SUM({people})/SUMPRODUCT({people},{fatality})")],
        ),
    )
    note = tr(
        "The last two columns are formulas. The model multiplies the last by the fatality ratio on Parâmetros. "
        "The results on the other sheets are values, which change when EpiDesk opens the file."
    )
    advice = tr("Each age band's population and fatality ratio.")
    return Page(BANDS, tr("Population and fatality by age"), lettered(columns), note=note, advice=advice)


def _contacts_page(ages: Ages) -> Page:
    rows = [(setting, name) for setting in SETTINGS for name in ages.names]
    flat = ages.contacts.reshape(len(rows), -1)
    columns = (
        Column(tr("Where people meet"), [tr(SETTINGS[setting]) for setting, _ in rows], width=16),
        Column(tr("Age"), [name for _, name in rows], TEXT, width=10),
        *(
            _entry(CELLS["contacts"], name, name, flat[:, at], tr("Age of those met"), 10)
            for at, name in enumerate(ages.names)
        ),
        Column(tr("Key"), [f"{setting}:{name}" for setting, name in rows], key="row", width=16),
    )
    advice = tr("Daily contacts of one person of the row's age with the column's. Only their proportions matter.")
    title = tr("Contacts a day between the ages")
    return Page(CONTACTS, title, lettered(columns), note=f"{advice} {tr(ON_OPENING)}", advice=advice)


def _doses_page(ages: Ages) -> Page:
    columns = (
        Column(tr("Week starting"), [*map(serial, ages.weeks)], DATE, key="date", width=12),
        *(
            _entry(CELLS["doses"], f"{kind}:{name}", name, ages.doses[:, at, band], tr(label))
            for at, (kind, label) in enumerate(DOSE_LABELS.items())
            for band, name in enumerate(ages.names)
        ),
    )
    advice = tr("The observed doses of each day are split between the ages in proportion to its week's row.")
    return Page(DOSES, tr("Doses by age"), lettered(columns), note=f"{advice} {tr(ON_OPENING)}", advice=advice)


def _each_once(sheets: Sheets, name: str, key: str, wanted: Iterable[str]) -> list[Row]:
    """The rows with these keys, in this order. Any others, such as a total, are the user's own."""
    table, found = sheets.table(name, key), dict[str, Row]()
    keys = {fold(each): each for each in wanted}
    for row in table.rows(key):
        if fold(row.text(key)) in keys and found.setdefault(fold(row.text(key)), row) is not row:
            raise row.error(key, tr("“{name}” comes twice. Keep one of its rows.").format(name=row.text(key)))
    for folded, each in keys.items():
        if folded not in found:
            raise table.grid.error(tr("the row of “{name}” is missing.").format(name=each))
    return [found[folded] for folded in keys]


def _numbers(rows: Sequence[Row], keys: Sequence[str], declared: Input) -> Array:
    """A blank among doses or contacts is none."""
    may_be_blank = declared.name in ("doses", "contacts")
    values = [[0.0 if may_be_blank and row.blank(key) else row.value(key, declared) for key in keys] for row in rows]
    return np.array(values).reshape(len(rows), len(keys))


def _check_order(bands: Sequence[Row]) -> None:
    if all(row.number("people", Unit.PEOPLE) < min(100, row.number("fatality", Unit.PEOPLE)) for row in bands):
        message = tr("this column is for the population, and column {column} for the fatality ratio. Swap them back.")
        raise bands[0].error("people", message.format(column=letter(bands[0].columns["fatality"])))


def _weeks(rows: Mapping[date, Row], keys: Sequence[str]) -> tuple[date, Array]:
    """A week that has no row has no doses."""
    first = min(rows)
    for day, row in rows.items():
        if (day - first).days % WEEK or (day - first).days > MAX_DAYS:
            message = tr("each row is a week. This one should start a whole number of weeks after {first}.")
            raise row.error("date", message.format(first=format_date(first)))
    doses = np.zeros(((max(rows) - first) // timedelta(WEEK) + 1, len(keys)))
    doses[[(day - first).days // WEEK for day in rows]] = _numbers(list(rows.values()), keys, CELLS["doses"])
    return first, doses


class ByAge(Kind):
    settings_type = tuple[int, ...]

    def settings(self, study: Study) -> object:
        return ages_of(study.definition).first_ages

    def definition_pages(self, study: Study) -> list[Page]:
        ages = ages_of(study.definition)
        return [_bands_page(ages), _contacts_page(ages), _doses_page(ages)]

    def read_definition(self, sheets: Sheets, settings: tuple[int, ...]) -> Ages:
        names = band_names(settings)
        bands = _each_once(sheets, BANDS, "band", names)
        _check_order(bands)
        people, fatality = (_numbers(bands, [name], CELLS[name]).ravel() for name in ("people", "fatality"))
        met = _each_once(sheets, CONTACTS, "row", (f"{setting}:{name}" for setting in SETTINGS for name in names))
        contacts = _numbers(met, names, CELLS["contacts"]).reshape(len(SETTINGS), len(names), -1)
        table = sheets.table(DOSES, "date")
        if not (weeks := table.days()):
            raise table.grid.error(tr("it needs at least one week."))
        first, doses = _weeks(weeks, [f"{kind}:{name}" for kind in DOSE_LABELS for name in names])
        return Ages(settings, people, fatality, contacts, first, doses.reshape(len(doses), len(DOSE_LABELS), -1))

    def changes(self, saved: Study, study: Study) -> Iterator[str]:
        old, new = ages_of(saved.definition), ages_of(study.definition)
        for name in ("people", "fatality") if old.names == new.names else ():
            for band, *values in zip(new.names, getattr(old, name), getattr(new, name), strict=True):
                if values[0] != values[1]:
                    before, after = (format_value(each, CELLS[name].unit) for each in values)
                    message = tr("“{name}” changed from {old} to {new}.")
                    yield message.format(name=f"{CELLS[name].title}, {band}", old=before, new=after)

    def pages(self, outcome: Outcome, names: SheetNames) -> list[Page]:
        pages = super().pages(outcome, names)
        for view in age_views(outcome.study):
            if page := figure_page(draw_by_age(view.key, outcome), names.new(view.label), outcome.study.title):
                pages.insert(-1, page)
        return pages

    def take_edits(self, sheets: Sheets, study: Study) -> Study:
        """As in the window, the study's population follows its bands'."""
        ages = ages_of(study.definition)
        touched = [row for row in _each_once(sheets, BANDS, "band", ages.names) if row.touched("people")]
        if not touched or not sheets.snapshot:
            return study
        sheets.say(touched[0], "people", tr("the study's population is now the sum of its ages."))
        return set_for_study(study, {"population": float(ages.people.sum())})
