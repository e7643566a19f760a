"""What a workbook holds that saving over it would drop."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.core.text import abridged
from epidesk.files.workbook.cells.grid import listed
from epidesk.files.workbook.cells.package import Package
from epidesk.files.workbook.cells.sheet_xml import Place
from epidesk.files.workbook.cells.sheets import Sheets
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.format.sameness import is_unchanged
from epidesk.files.workbook.reading.changed_formulas import Altered
from epidesk.files.workbook.reading.defined_names import Names
from epidesk.files.workbook.reading.foreign_cells import paper_tables

_OBJECTS = ("graphicFrame", "pic", "sp", "cxnSp")
"""The elements of a drawing: charts, pictures, shapes and lines."""


def _retyped(sheets: Sheets, name: str, top: int = 1) -> str:
    """The columns in which something was typed over cells that are written but never read, from row `top` down."""
    grid, alignment, columns = sheets.grid(name), sheets.alignment(name), set()
    for column, first, last, content in sheets.stretches[name]:
        if isinstance(content, float) and first >= top:
            places = [place for place in alignment.places(column, first, last) if place]
            changed = len(places) > last - first and not is_unchanged(map(grid.cells.get, places), content)
            if changed and grid.understood.isdisjoint(places):
                columns.add(places[0][1])
    return ", ".join(map(constants.letter, sorted(columns)))


def unused_values(sheets: Sheets) -> Iterator[str]:
    """A sentence for each sheet whose results were typed over. Call it after reading the study."""
    message = tr("Results were typed over in “{sheet}” (column {columns}). EpiDesk reads only the yellow cells.")
    for name in filter(sheets.has, sheets.stretches):
        with suppress(EpiDeskError):
            if columns := _retyped(sheets, name, constants.FIRST_ROW):
                yield message.format(sheet=sheets.find(name), columns=columns)


def _cells(sheets: Sheets, name: str, changed: Collection[Place]) -> Iterator[str]:
    """`changed` are the cells whose formulas were changed."""
    grid, alignment = sheets.grid(name), sheets.alignment(name)
    own, typed_formulas = {*grid.cells, *grid.marks.errors} - grid.understood, set(grid.marks.formulas)
    for column, first, last, content in sheets.stretches[name]:
        places = [place for place in alignment.places(column, first, last) if place]
        own.difference_update(places)
        if isinstance(content, str):
            typed_formulas.difference_update(places)
    if changed := {*changed} - grid.typed_over:
        yield tr("changed formulas in “{sheet}” ({cells})").format(sheet=grid.name, cells=listed(changed))
    if typed_formulas:
        yield tr("your own formulas in “{sheet}” ({cells})").format(sheet=grid.name, cells=listed(typed_formulas))
    if own := own - typed_formulas:
        yield tr("your own cells in “{sheet}” ({cells})").format(sheet=grid.name, cells=listed(own))
    if columns := _retyped(sheets, name):
        yield tr("changed headings or results in “{sheet}” (column {columns})").format(sheet=grid.name, columns=columns)


def _attachments(package: Package, name: str, charts: int) -> Iterator[str]:
    """`charts` is how many the sheet should have."""
    links = package.links(package.sheets[name]).values()
    kinds = {kind for kind, _ in links}
    if kinds & {"comments", "threadedComment"}:
        yield tr("comments in “{sheet}”").format(sheet=name)
    drawings = (package.tree(part) for kind, part in links if kind == "drawing" and part in package.parts)
    if sum(len(tree.findall(f".//{{*}}{tag}")) for tree in drawings for tag in _OBJECTS) > charts:
        yield tr("your own charts, pictures or shapes in “{sheet}”").format(sheet=name)
    if kinds & {"pivotTable", "table", "hyperlink"}:
        yield tr("tables or links in “{sheet}”").format(sheet=name)


def _extras(package: Package, managed: Collection[str | None]) -> Iterator[str]:
    for name in package.sheets:
        if name not in managed:
            yield tr("the sheet “{sheet}”").format(sheet=name)
    if any(part.endswith("vbaproject.bin") for part in package.parts):
        yield tr("macros")


def in_own_workbook(sheets: Sheets, names: Names, altered: Mapping[str, Altered], progress: Progress) -> Iterator[str]:
    """Call it after the study has been read, so that the cells that the study took are known."""
    package, snapshot = sheets.package, sheets.snapshot
    if snapshot is None:
        yield tr("whatever was added to it, which cannot be told since its sheet “{sheet}” was lost").format(
            sheet=constants.COPY
        )
        return
    found = {name: sheets.find(name) for name in sheets.stretches}
    yield from _extras(package, [*found.values(), package.copy])
    if own := list(dict.fromkeys(names.users_own())):
        yield tr("your own defined names ({names})").format(names=abridged(own, 8))
    for done, (name, actual) in enumerate(found.items()):
        progress(0.5 + done / len(found) / 2)
        if actual:
            try:
                yield from _cells(sheets, name, altered[name].changed if name in altered else ())
                yield from _attachments(package, actual, name in snapshot.charts)
            except EpiDeskError:
                yield tr("the sheet “{sheet}”, which cannot be read").format(sheet=actual)


def in_foreign_workbook(package: Package) -> Iterator[str]:
    yield from _extras(package, [package.find(name) for name in (*paper_tables(package), *constants.PAPER_CHARTS)])
    yield tr("its own formulas, formats and charts, since EpiDesk did not write it")
