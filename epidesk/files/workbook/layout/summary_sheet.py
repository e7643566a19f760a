"""The sheet that a workbook opens on: the headline figures, their warnings, the main chart, and what to change."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate

from epidesk.analysis.overlay import compute
from epidesk.analysis.statement import forecast_tables
from epidesk.analysis.uncertainty import Spread
from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Quantity, Table
from epidesk.core.i18n import tr
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.format.page import Column, Inset, Page, Panel, address
from epidesk.files.workbook.format.references import prefix
from epidesk.files.workbook.layout.model_sheets import AS_SAVED, table_page
from epidesk.study.notes import of_shown
from epidesk.study.running import Outcome
from epidesk.study.summary import cards, scenario_table

_WIDTH = 172
"""In characters: all of it shows on a 1366x768 screen."""
_CHART_SHARE, _CHART_ROWS = 0.6, 16


def _intervals(outcome: Outcome) -> Iterator[str]:
    """What the table has no room for: the bands, the forecast, and the active scenario's own intervals and caveats."""
    study, main = outcome.study, outcome.study.model.main_headline
    spreads: dict[int, Spread] = {}
    with suppress(EpiDeskError):  # the bands are on, but nothing has a range
        spreads = compute(outcome, (), outcome.shown)
    rows: list[tuple[str | Quantity, ...]] = []
    for index, spread in spreads.items() if study.analysis.bands else ():
        if main.name in spread.headlines:
            interval = spread.interval(main.name)
            values = outcome.runs[index].headline(main.name), interval.low, interval.high
            rows.append((study.scenarios[index].name, *(Quantity(each, main.unit) for each in values)))
    covers = " ".join(dict.fromkeys(each.covers for each in spreads.values()))
    for table in (Table(main.title, (), tuple(rows), covers), *(forecast_tables(outcome, spreads) if spreads else ())):
        message = tr("“{name}”: {value} (90%: {low} to {high})")
        each = (message.format(name=name, value=value, low=low, high=high) for name, value, low, high, *_ in table.rows)
        if table.rows:
            yield f"{table.title}. {'; '.join(each)}. {table.note}".rstrip()
    told = [each for each in cards(outcome) if each.interval or each.caveat] if study.model.has_scenarios else []
    if told:
        each = (
            f"{card.title}: {card.value} ({'; '.join(filter(None, (card.interval, card.caveat)))})" for card in told
        )
        yield tr("Scenario “{name}”: {message}").format(name=study.scenario.name, message=f"{'. '.join(each)}.")


def _impossible(outcome: Outcome) -> Iterator[str]:
    for index, error in outcome.errors.items():
        yield tr("Scenario “{name}”: {message}").format(name=outcome.study.scenarios[index].name, message=error)


def _widened(column: Column, scale: float) -> Column:
    """Blanks in the format bring the numbers under the middle of their heading."""
    blanks = "_W" * round((column.width * scale - 12) / 3.5)
    return replace(column, width=column.width * scale, format=[each + blanks for each in column.format])


def _first_input(page: Page) -> str:
    inputs = (address(at, column.idle) for at, column in page.columns.items() if column.editable)
    return prefix(page.name) + next(inputs, "A1")


def summary_page(outcome: Outcome, pages: Sequence[Page]) -> Page:
    """`pages` are the workbook's other sheets. It shows the first of their charts."""
    table = scenario_table(outcome, cards_only=any(each.card for each in outcome.study.model.headlines.values()))
    page = table_page(table, constants.SUMMARY)
    scale = max(_WIDTH / sum(each.width for each in page.columns.values()), 1)
    columns = {at: _widened(each, scale) for at, each in page.columns.items()}
    widths, end = [each.width for each in columns.values()], len(columns) + 1
    warnings = of_shown(outcome, warnings_only=True)
    above = Panel(widths, range(1, end), constants.FIRST_ROW + len(table.rows))
    above.add(table.note, "note")
    for text in (intervals := list(_intervals(outcome))):
        above.add(text)
    for text in (*_impossible(outcome), *warnings):
        above.add("" if any(text in each for each in intervals) else text, "warning")

    plot, top = next((each.plot for each in pages if each.plot), None), above.row + 1
    height = 0 if plot is None else max(_CHART_ROWS, (plot.traces[0].rows + 6) * plot.bars)
    edges = list(accumulate(widths))[:-1]
    split = 2 + min(range(len(edges)), key=lambda at: abs(edges[at] / sum(widths) - _CHART_SHARE)) if plot else 1
    beside = Panel(widths, range(split, end), top)
    beside.add(tr("What you can change: the yellow cells"), "subtitle")
    for each in (each for each in pages if each.advice and not each.hidden):
        beside.add(each.name, "link", _first_input(each))
        beside.add(each.advice)

    below = Panel(widths, range(1, end), max(beside.row, top + height) + 1)
    below.add(tr("What to keep in mind"), "subtitle")
    for text in (*(each for each in of_shown(outcome) if each not in warnings), *map(tr, outcome.study.model.limits)):
        below.add(f"• {text}")
    below.add(
        tr("Sheets that only EpiDesk needs are hidden. To see them, right-click a tab and choose Unhide."), "note"
    )
    return replace(
        page,
        title=outcome.study.title,
        columns=columns,
        note=tr(AS_SAVED),
        paragraphs=(*above.paragraphs, *beside.paragraphs, *below.paragraphs),
        inset=Inset(plot, range(top, top + height), range(1, split)) if plot else None,
    )
