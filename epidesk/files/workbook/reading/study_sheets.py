"""From the sheets that hold a study back to the study: the inverse of `layout.study_sheets`."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from epidesk.core.figure import PALETTE
from epidesk.core.formats import format_number
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import PORTUGUESE, speaking, tr
from epidesk.core.series import MAX_DAYS, Series
from epidesk.core.text import fold
from epidesk.core.units import Unit
from epidesk.engine.model import Model
from epidesk.engine.quantities import Input, Item
from epidesk.engine.timeline import DAY_ZERO
from epidesk.files.workbook.cells.grid import Row
from epidesk.files.workbook.cells.keyed_table import Table
from epidesk.files.workbook.cells.labels import named, titles
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.layout.settings import Settings
from epidesk.files.workbook.layout.study_sheets import SETTING_TYPES
from epidesk.study.registry import get_model
from epidesk.study.study import Intervention, Scenario, Source, Study

ANCHORS = {
    constants.SCENARIOS: "number",
    constants.INTERVENTIONS: "kind",
    constants.VALUES: "name",
    constants.TYPED: "date",
    constants.DATA: "date",
    constants.SOURCES: "subject",
    constants.SETTINGS: "path",
}
Spans = Mapping[str, tuple[date, int]]


def read_settings(table: Table) -> Settings:
    """Refuses a newer format before anything else of it is looked at."""
    rows = {row.text("path"): row for row in table.rows("path")}
    settings = Settings(rows, table.grid)
    row = settings.row("format_version")
    if (version := row.whole("value", 1, 1e9)) > constants.FORMAT_VERSION:
        message = tr("the file has format version {version}, newer than this EpiDesk's {known}. Update EpiDesk.")
        raise row.error("value", message.format(version=version, known=constants.FORMAT_VERSION))
    return settings


def _known(row: Row, key: str, names: Mapping[str, str]) -> str:
    def by_key() -> str:
        if (name := row.text(key)) not in names:
            raise row.error(key, tr("this model has nothing called “{name}”.").format(name=name))
        return name

    return named(row, key, "title", names, by_key)


def _scenarios(table: Table) -> tuple[dict[int, Scenario], int]:
    """By their numbers, and the index of the baseline. A row added without a number is a new scenario."""
    found: dict[int, Scenario] = {}
    marked, rows, saved = [], table.rows(), table.saved_cells("name")
    for index, row in enumerate(rows):
        number = -index - 1 if row.blank("number") else row.whole("number", 1, 1e9)
        name, colour = row.text("name"), row.text("colour") or PALETTE[index % len(PALETTE)]
        if row.touched("name") and not name.strip():
            raise row.error("name", tr("A name cannot be empty."))
        if name in (each.name for each in found.values()):
            raise row.error("name", tr("The name “{name}” is already in use.").format(name=name))
        if len(rows) < len(saved) and name in saved and number != (then := saved.index(name) + 1):
            message = tr("the other sheets know “{name}” as number {number}. Keep that number.")
            raise row.error("number", message.format(name=name, number=then))
        if number in found:
            raise row.error("number", tr("another scenario has this number."))
        if row.touched("colour") and not re.fullmatch("#[0-9A-Fa-f]{6}", colour):
            raise row.error("colour", tr("write a colour like #0072B2."))
        found[number] = Scenario(name, colour, row.blank("visible") or row.flag("visible"))
        if row.flag("baseline"):
            marked.append((not row.touched("baseline"), index))  # a new mark wins over the saved one
    if not found:
        raise table.grid.error(tr("A study needs at least one scenario."))
    return found, min(marked, default=(True, 0))[1]


def _scenario_names(table: Table, scenarios: Mapping[int, Scenario]) -> dict[int | str, str]:
    """By number. Those whose rows were deleted are here too, since other sheets still have their rows."""
    names: dict[int | str, str] = {number: each.name for number, each in scenarios.items()}
    for number, name in enumerate(table.saved_cells("name"), 1):
        names.setdefault(number, "" if name in names.values() else str(name))
    return names


def _number(row: Row, key: str, names: Mapping[int | str, str]) -> int | str:
    word = next((each for each in names if isinstance(each, str) and fold(each) == fold(row.text(key))), None)
    number = word or row.whole(key, 1, 1e9)
    if number not in names:
        message = tr("there is no scenario number {number} in the sheet “{sheet}”.")
        raise row.error(key, message.format(number=number, sheet=constants.SCENARIOS))
    return number


def _owner(row: Row, names: Mapping[int | str, str]) -> int | str:
    return named(row, "scenario", "scenario_name", names, lambda: _number(row, "scenario", names))


def _intervention(row: Row, model: Model) -> Intervention:
    kind = _known(row, "kind", titles(model.interventions))
    dated = "start_day" not in row.columns
    return Intervention(
        kind,
        row.day("start") if dated else DAY_ZERO + timedelta(row.whole("start_day", -MAX_DAYS, MAX_DAYS)),
        None if row.blank("days") else row.whole("days", 0, 10 * MAX_DAYS),
        row.value("amount", model.interventions[kind].amount),
        *(0 if row.blank(key) else row.whole(key, 0, 10 * MAX_DAYS) for key in ("ramp_in", "ramp_out")),
    )


def _series(table: Table, spans: Spans, declared: Callable[[str], Input | None]) -> dict[str, Series]:
    """Only cells known to be edited are held to the declared range: published data have negative days."""
    rows, found = table.days(), {}
    for key in table.columns:
        if key == "date" or (limits := declared(key)) is None:
            continue
        known = {
            day.toordinal(): row.value(key, limits) if row.saved else row.number(key, limits.unit)
            for day, row in rows.items()
            if not row.blank(key)
        }
        if key not in spans and not known:
            continue
        start, days = spans.get(key) or (date.fromordinal(min(known)), 0)
        first = min([start.toordinal(), *known])
        days = max([start.toordinal() + days, *(day + 1 for day in known)]) - first
        if days > MAX_DAYS and any(row.touched(key) for row in rows.values()):
            message = tr("the column “{key}” covers more than the limit of {limit} days.")
            raise table.grid.error(message.format(key=key, limit=format_number(MAX_DAYS)))
        values = np.full(days, np.nan)
        values[np.array(list(known), dtype=int) - first] = list(known.values())
        found[key] = Series(date.fromordinal(first), values)
    return found


def _sources(table: Table) -> tuple[Source, ...]:
    sources: list[Source] = []
    for row in table.rows():
        if not sources or not all(map(row.blank, ("subject", "credit", "estimated"))):
            sources.append(Source(row.text("subject"), row.text("credit"), row.flag("estimated")))
            if row.cell("repair") is None:
                continue
        sources[-1] = replace(sources[-1], repairs=(*sources[-1].repairs, row.text("repair")))
    return tuple(sources)


def _spans(settings: Settings) -> Spans:
    spans = {}
    for number in range(1, settings.row("spans").whole("value", 0, 1e6) + 1):
        key, start, days = (settings.row(f"spans.{number}.{part}") for part in (1, 2, 3))
        spans[key.text("value")] = start.day("value"), days.whole("value", 0, constants.MAX_ROWS)
    return spans


def read_study(tables: Mapping[str, Table], definition: Hashable) -> tuple[Study, list[int]]:
    """The study, and its scenarios' numbers."""
    settings = read_settings(tables[constants.SETTINGS])
    items: tuple[Item, ...] = settings.read("items", tuple[Item, ...])
    if len({item.name for item in items}) < len(items):
        raise settings.row("items").error("value", tr("two of these have the same name."))
    key: str = settings.read("model", str)
    model = settings.row("model").located("value", lambda: get_model(key, items, definition))
    scenarios, baseline = _scenarios(tables[constants.SCENARIOS])
    names, parameters = _scenario_names(tables[constants.SCENARIOS], scenarios), titles(model.parameters)
    interventions = defaultdict(list)
    for row in tables[constants.INTERVENTIONS].rows():
        interventions[_owner(row, names)].append(_intervention(row, model))
    with speaking(PORTUGUESE):
        owners = {constants.STARTING: tr("Starting value"), constants.EVERY: tr("Every scenario"), **names}
    layers: defaultdict[int | str, dict[str, float]] = defaultdict(dict)
    for row in tables[constants.VALUES].rows():
        name = _known(row, "name", parameters)
        layers[_owner(row, owners)][name] = row.value("value", model.parameters[name])
    active = _number(settings.row("active"), "value", names)
    spans = _spans(settings)
    typed = _series(tables[constants.TYPED], spans, lambda key: model.inputs.get(key.partition(":")[2]))
    unlimited = Input("", "", Unit.NUMBER, -np.inf, np.inf)
    data = _series(tables[constants.DATA], spans, lambda key: model.observed.get(key, unlimited))

    def under(prefix: str, series: Mapping[str, Series]) -> FrozenMap[Series]:
        return FrozenMap((key.removeprefix(prefix), each) for key, each in series.items() if key.startswith(prefix))

    study = Study(
        key,
        scenarios=tuple(
            replace(
                each,
                values=FrozenMap(layers[number]),
                typed=under(f"{number}:", typed),
                interventions=tuple(interventions[number]),
            )
            for number, each in scenarios.items()
        ),
        baseline=baseline,
        active=next((at for at, number in enumerate(scenarios) if number == active), baseline),
        defaults=FrozenMap(layers[constants.STARTING]),
        values=FrozenMap(layers[constants.EVERY]),
        data=FrozenMap((key, each) for key, each in data.items() if not key.startswith(constants.RAW)),
        raw=under(constants.RAW, data),
        sources=_sources(tables[constants.SOURCES]),
        definition=definition,
        **{
            name: settings.read(name, kind)
            for name, kind in SETTING_TYPES.items()
            if settings.has(name) or name == "title"
        },
    )
    settings.read("program", str)  # a cell that is not read counts as the user's own
    return study, list(scenarios)
