"""Opening a workbook that EpiDesk wrote: the sheets that hold the study, then the edits in the others."""

import html
from collections.abc import Hashable
from dataclasses import replace
from functools import cache

from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.core.series import written_over
from epidesk.files.workbook.cells.keyed_table import Table
from epidesk.files.workbook.cells.package import Package
from epidesk.files.workbook.cells.sheets import Sheets, SheetsAsSaved
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.format.references import BROKEN, only_reference
from epidesk.files.workbook.format.snapshot import Snapshot, keyed_columns, unpack
from epidesk.files.workbook.kinds.paper.format_1 import completed
from epidesk.files.workbook.kinds.registry import kind_of, study_pages
from epidesk.files.workbook.reading.changed_formulas import altered_formulas, unused_formulas
from epidesk.files.workbook.reading.corrections import correction
from epidesk.files.workbook.reading.defined_names import Names
from epidesk.files.workbook.reading.differences import differences
from epidesk.files.workbook.reading.edits import Edits
from epidesk.files.workbook.reading.opened import Opened
from epidesk.files.workbook.reading.study_sheets import ANCHORS, read_settings, read_study
from epidesk.files.workbook.reading.unmanaged import in_own_workbook, unused_values
from epidesk.study.following import kept_following
from epidesk.study.study import Study


def read_snapshot(package: Package) -> Snapshot | None:
    snapshot = unpack(package.grid(package.copy).cells.values()) if package.copy else None
    return completed(snapshot) if snapshot and not snapshot.labels else snapshot


def _mark_links(sheets: Sheets, data: Table) -> None:
    """The deaths that are typed in Realizado x Projetado are read there, not through their links."""
    column, grid, source = data.columns.get("deaths"), data.grid, sheets.find(constants.COMPARISON)

    @cache
    def is_link(text: str) -> bool:
        target = only_reference(html.unescape(text))
        return text.endswith(BROKEN) or bool(target and target.sheet == source)

    grid.links = {at for at, (text, _) in grid.marks.formulas.items() if at[1] == column and is_link(text)}
    grid.marks.uncalculated -= grid.links


def _with_typed_deaths(study: Study, sheets: Sheets, data: Table) -> Study:
    """With no record of the saving, links that have lost their values can only be followed."""
    if all(place in data.grid.cells for place in data.grid.links):
        return study
    rows = sheets.table(constants.COMPARISON, "date").days()
    linked = (day for day, row in data.days().items() if row.place("deaths") in data.grid.links and day in rows)
    deaths = {day: rows[day].number("deaths") for day in linked if not rows[day].blank("deaths")}
    return replace(study, data=study.data.updated({"deaths": written_over(study.data.get("deaths"), deaths)}))


def _definition(sheets: Sheets) -> Hashable:
    settings = read_settings(sheets.table(constants.SETTINGS, ANCHORS[constants.SETTINGS]))
    kind = kind_of(settings.read("model", str))
    return kind.read_definition(sheets, settings.read("definition", kind.settings_type) if kind.settings_type else None)


def _as_saved(sheets: Sheets, definition: Hashable) -> Study:
    then = SheetsAsSaved(sheets.package, sheets.snapshot)
    records = {name: then.table(name, anchor) for name, anchor in ANCHORS.items()}
    return read_study(records, definition if sheets.has_blocks else _definition(then))[0]


def _read(sheets: Sheets, progress: Progress) -> tuple[Study, Study]:
    """The study as it was saved, and with the changes made since."""
    definition = _definition(sheets)
    settings, *defining = sheets.tables
    records = {name: sheets.table(name, anchor) for name, anchor in ANCHORS.items()}
    _mark_links(sheets, records[constants.DATA])
    study, numbers = read_study(records, definition)
    progress(0.3)
    saved, shown = study, study.active
    if sheets.snapshot is None:
        saved = study = _with_typed_deaths(study, sheets, records[constants.DATA])
        sheets.saved = keyed_columns(study_pages(study, progress))
    elif not all(table.intact for table in (*records.values(), *defining)):
        saved = _as_saved(sheets, definition)
        if (saved.model_key, saved.items) != (study.model_key, study.items):
            cause = tr("the model and its vaccines or regions can be changed only in EpiDesk.")
            raise records[constants.SETTINGS].grid.error(cause)
        if sheets.has_blocks or saved.definition != definition:
            changed = [each for each in defining if not each.intact] or [settings] * (not settings.intact)
            sheets.changes += map(Table.what_changed, changed)
            sheets.changes += kind_of(study.model_key).changes(saved, study)
        sheets.changes += differences(saved, study, numbers)
        shown = [*numbers, saved.active + 1].index(saved.active + 1)
    # The working sheets may show a scenario that was deleted, and still have edits that concern the others.
    scenarios = study.scenarios if shown < len(study.scenarios) else (*study.scenarios, saved.scenario)
    edited = Edits(sheets, saved, replace(study, scenarios=scenarios, active=shown), progress).study
    edited = kind_of(study.model_key).take_edits(sheets, edited)
    study = replace(edited, scenarios=edited.scenarios[: len(study.scenarios)], active=study.active)
    return saved, study


def _is_older(sheets: Sheets) -> bool:
    settings = read_settings(SheetsAsSaved(sheets.package, sheets.snapshot).table(constants.SETTINGS, "path"))
    saved_by = settings.read("format_version", int), settings.read("program", str)
    return saved_by != (constants.FORMAT_VERSION, constants.PROGRAM)


def read_own(package: Package, progress: Progress, *, inspect: bool) -> Opened:
    sheets = Sheets(package, read_snapshot(package))
    names = Names(sheets)
    saved, study = _read(sheets, progress)
    altered = altered_formulas(sheets, names.formulas)
    return Opened(
        kept_following(saved, study),
        tuple(sheets.changes),
        unmanaged=tuple(in_own_workbook(sheets, names, altered, progress)) if inspect else (),
        unused=(*names.disagreements, *unused_formulas(altered), *unused_values(sheets)),
        correction=correction(sheets, saved, progress) if sheets.snapshot and _is_older(sheets) else "",
    )
