"""`epidesk regions` and `channel`."""

import argparse
from dataclasses import replace
from pathlib import Path

from epidesk.cli.common import Commands, print_json, print_table, tell
from epidesk.cli.counts_source import Loaded, add_counts_options, load_all, load_one
from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Quantity, Table
from epidesk.core.formats import format_date, json_value
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.core.weeks import WEEK, week_name
from epidesk.study.edit import set_everywhere
from epidesk.surveillance.as_data import place_data, region_data
from epidesk.surveillance.channel import YEARS, years_covered
from epidesk.surveillance.situation import Situation, situation
from epidesk.surveillance.watch.definition import SERIES
from epidesk.surveillance.watch.tables import by_urgency, regions_table


def _situation(loaded: Loaded, years: int) -> Situation:
    given = loaded.forecaster
    return situation(given.counts, given.incomplete, years, cases=given.cases)


def _regions(arguments: argparse.Namespace) -> None:
    loaded = load_all(arguments)
    found, listed = _situation(loaded, arguments.years), loaded.listed()
    if arguments.output:
        from epidesk.files.source import save_without_loss

        study = set_everywhere(loaded.as_surveillance(arguments), "channel_years", str(arguments.years))
        save_without_loss(study, arguments.output)
    whole = sorted(set(range(len(found.counts.places))) - set(listed))
    if arguments.json:
        print_json(
            {
                "series": found.counts.series,
                "last_observed": found.counts.end.isoformat(),
                "total": region_data(found, whole[0]) if whole else None,
                "regions": [region_data(found, place) for place in listed],
            }
        )
        return
    table = regions_table(found, [*whole, *by_urgency(found, listed)])
    print_table(replace(table, title=f"{tr(SERIES[found.counts.series])}, {week_name(found.start)}"))
    for warning in found.warnings(loaded.place):
        tell(f"{found.counts.places[loaded.place].name}: {warning}")


def _channel(arguments: argparse.Namespace) -> None:
    loaded = load_one(arguments, "cases")
    found, place, weekly = _situation(loaded, arguments.years), loaded.place, loaded.counts.weekly
    first, last = years_covered(weekly)
    year = last if arguments.year is None else arguments.year
    if not first <= year <= last:
        message = tr("There are no data for {year}. They run from {first} to {last}.")
        raise EpiDeskError(message.format(year=year, first=format_date(weekly.start), last=format_date(weekly.end)))
    diagram = found.channel(place, year)
    indices = [(start - weekly.start).days // WEEK for start in diagram.starts]
    stages = [found.stage(place, index) if 0 <= index < weekly.periods else None for index in indices]
    judged = min(indices[-1], weekly.periods - 1)
    warnings = found.warnings(place) if judged == weekly.periods - 1 else ()
    numbers = list(zip(diagram.observed, diagram.q1, diagram.median, diagram.q3, strict=True))
    if not arguments.json:
        rows: tuple[tuple[str | Quantity, ...], ...] = tuple(
            (
                week_name(start),
                "" if stage is None else stage.label,
                *(Quantity(each, Unit.PEOPLE) for each in values),
            )
            for start, values, stage in zip(diagram.starts, numbers, stages, strict=True)
        )
        columns = (tr("Week"), tr("Stage"), tr("Notified"), "Q1", tr("Median"), "Q3")
        title = f"{tr('Control diagram')}: {weekly.places[place].name}"
        print_table(Table(title, columns, rows, " ".join([diagram.method(), *warnings])))
        return
    weeks = [
        {"week": week, "start": start.isoformat()}
        | dict(zip(("observed", "q1", "median", "q3"), map(json_value, values), strict=True))
        | {"stage": None if stage is None else stage.key}
        for week, (start, values, stage) in enumerate(zip(diagram.starts, numbers, stages, strict=True), 1)
    ]
    about = {"series": weekly.series, "years": diagram.years, "method": diagram.method(), "warnings": warnings}
    print_json(place_data(weekly.places[place]) | about | {"stage": found.stage(place, judged).key, "weeks": weeks})


def register(commands: Commands) -> None:
    regions = commands.add_parser("regions", help=tr("give every region's stage, trend and forecast"))
    channel = commands.add_parser("channel", help=tr("print a region's control diagram for a year"))
    channel.add_argument("--year", type=int, metavar="YEAR", help=tr("the year to show; by default the last"))
    for parser in (regions, channel):
        parser.add_argument(
            "--years", type=int, default=YEARS, metavar="N", help=tr("the earlier years in the control diagram")
        )
        add_counts_options(parser, tr("by default cases, or else the first that the file has"))
    regions.add_argument("-o", "--output", type=Path, metavar="FILE.xlsx", help=tr("also save a surveillance study"))
    regions.set_defaults(handler=_regions)
    channel.set_defaults(handler=_channel)
