"""What holds for every series of a file, in words."""

from collections.abc import Sequence

from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.core.text import abridged
from epidesk.files.tables.cells.date_cell import is_year
from epidesk.files.tables.choices import COUNTS, Choices, Role
from epidesk.files.tables.counting.daily import only_from
from epidesk.files.tables.draft import Draft
from epidesk.files.tables.gathering.region import Region
from epidesk.files.tables.gathering.regions import Regions
from epidesk.files.tables.gathering.store import Store
from epidesk.files.tables.recognising.headings import is_discarded, is_rate, measure_in
from epidesk.files.tables.recognising.layout import Layout
from epidesk.files.tables.recognising.line_lists import is_classification
from epidesk.surveillance.diseases import ALL, disease_title


def about_region(region: Region, members: Sequence[Region], regions: Regions) -> list[str]:
    remarks = []
    if len(members) > 1 and not region.places and not regions.records:
        message = tr("The file has no rows for {region} itself, so its {count} regions were added up.")
        remarks.append(message.format(region=region.name, count=len(members)))
    if region.is_partial:
        remarks.append(tr("Some states are missing, so this is not the whole of Brazil."))
    if region.few_cities:
        message = tr("The file has only {count} of the cities in {region}. Its numbers and population are theirs.")
        remarks.append(message.format(count=format_number(region.city_count, 0), region=region.name))
    if regions.unnamed and region.name and not region.names:
        remarks.append(tr("The file names no region. It was taken to be {region}.").format(region=region.name))
    return remarks


def about_parts(draft: Draft) -> list[str]:
    remarks = [remark for part, _ in draft.parts for remark in part.remarks]
    if draft.other_subjects:
        message = tr("These sheets count another disease or kind of case, and were not read: {names}.")
        remarks.append(message.format(names=", ".join(draft.other_subjects)))
    if draft.left_out:
        message = tr("These sheets or files have other columns and were not read: {names}.")
        remarks.append(message.format(names=", ".join(draft.left_out)))
    return remarks


def _unread_counts(layout: Layout) -> list[str]:
    """Beside a column for each period or region, the others that name a series or a year."""
    unread = (each.heading for each in layout.columns if each.role is Role.IGNORE and not each.corrected)
    return [each for each in unread if measure_in(each) or (any(map(is_year, each.split())) and not is_rate(each))]


def about_table(draft: Draft, store: Store, choices: Choices, *, yearless: bool) -> list[str]:
    remarks, layout = [], draft.layout
    if layout.having(Role.VALUE) and not layout.having(Role.SERIES) and choices.series:
        message = tr("The file does not say what its numbers count. They were read as “{series}”.")
        remarks.append(message.format(series=tr(Role(choices.series).label)))
    for (_, own), year in zip(draft.parts, store.years, strict=True):
        if yearless and year != choices.year and not own.captions.tabnet:
            message = tr("The dates have no year, so {year} was assumed from “{caption}”.")
            remarks.append(message.format(year=year, caption=own.captions.year_source))
    if layout.usual_disease and not layout.captions.disease and choices.disease in ("", ALL):
        message = tr("Neither the file nor its name gives a disease, so {disease} was assumed.")
        remarks.append(message.format(disease=disease_title(layout.usual_disease)))
    if lines := list(dict.fromkeys(store.skipped)):
        message = tr("Lines with a total or with no date were left out: {lines}.")
        remarks.append(message.format(lines=abridged([str(each) for each in lines], 20)))
    for column in layout.columns:
        coded = is_classification(column.heading) and any(map(str.isdigit, column.examples))
        if coded or (layout.captions.tabnet and is_discarded(column.heading)):
            message = tr("The counts include any discarded cases in “{column}”.")
            remarks.append(message.format(column=column.heading))
    if layout.across and not layout.publishers and (unread := _unread_counts(layout)):
        remarks.append(tr("These columns were not read: {others}.").format(others=", ".join(unread[:12])))
    for role in () if layout.publishers else COUNTS:
        if others := [each.heading for each in layout.columns if each.passed_over is role]:
            remarks.append(only_from(role, [each.heading for each in layout.having(role)], others))
    return [*dict.fromkeys(remarks), *about_parts(draft)]
