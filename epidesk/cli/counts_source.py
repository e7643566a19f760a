"""The counts that `forecast`, `backtest`, `regions` and `channel` work from: a data file's, or a study's."""

import argparse
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from epidesk.cli.common import add_json, tell
from epidesk.cli.read import add_reading_options, read_data, read_every_region
from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import parse_date
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import tr
from epidesk.core.series import Series
from epidesk.study.edit import set_everywhere
from epidesk.study.examples import EXAMPLES
from epidesk.study.study import Source, Study
from epidesk.study.surveillance import look_at, surveillance_study, watch_of
from epidesk.surveillance.counts import Counts, Level
from epidesk.surveillance.forecasting.forecast import counts_of, too_short
from epidesk.surveillance.forecasting.forecaster import Forecaster
from epidesk.surveillance.watch.definition import SERIES, Watch, key_of
from epidesk.surveillance.watch.parameters import stated_incomplete

if TYPE_CHECKING:
    from epidesk.files.tables import RegionData


@dataclass(frozen=True)
class Loaded:
    forecaster: Forecaster
    place: int
    """The one that `--region` names, or the file's main one."""
    tables: Mapping[str, Counts]
    sources: tuple[Source, ...] = ()
    disease: str = ""
    origin: "Study | RegionData | None" = None

    @property
    def counts(self) -> Counts:
        return self.forecaster.counts

    def listed(self) -> list[int]:
        """The places to compare: all but the one country that holds the others."""
        places = self.counts.places
        inner = [index for index, place in enumerate(places) if place.level is not Level.COUNTRY]
        return inner if inner and len(inner) == len(places) - 1 else list(range(len(places)))

    def as_surveillance(self, arguments: argparse.Namespace) -> Study:
        if isinstance(self.origin, Study) and watch_of(self.origin):
            study = set_everywhere(self.origin, "until", arguments.until) if arguments.until else self.origin
        else:
            title = self.origin.title if isinstance(self.origin, Study) else ""
            study = surveillance_study(self.tables.values(), title, self.sources, disease=self.disease)
        if arguments.incomplete is not None:
            study = set_everywhere(study, "incomplete_weeks", str(arguments.incomplete))
        return look_at(study, series=self.counts.series, region=key_of(self.counts.places[self.place]))


def add_counts_options(parser: argparse.ArgumentParser, series_help: str) -> None:
    parser.add_argument("file", metavar="DATAFILE", help=tr("a data file, a workbook or an example's name"))
    parser.add_argument("--series", choices=list(SERIES), help=series_help)
    add_reading_options(parser)
    parser.add_argument("--until", metavar="DATE", help=tr("use no data later than this"))
    parser.add_argument(
        "--incomplete", type=int, metavar="WEEKS", help=tr("how many last weeks are incomplete; by default, detected")
    )
    add_json(parser)


def date_option(option: str, text: str | None) -> date | None:
    try:
        return None if text is None else parse_date(text)
    except EpiDeskError as error:
        raise EpiDeskError(f"{option}: {error}") from None


def _is_study(source: str) -> bool:
    path = Path(source)
    if not path.is_file():
        return source in EXAMPLES
    if path.suffix.lower() != ".xlsx":
        return False
    from epidesk.files.workbook import is_study_workbook

    return is_study_workbook(path)


def _until(series: Mapping[str, Series], last: date | None) -> FrozenMap[Series]:
    cut = ((name, each.until(last) if last else each) for name, each in series.items())
    return FrozenMap((name, each) for name, each in cut if len(each))


def _chosen(arguments: argparse.Namespace, names: Iterable[str], preferred: str) -> str:
    present = [name for name in dict.fromkeys((preferred, *SERIES)) if name in set(names)]
    if arguments.series and arguments.series not in present and present:
        message = tr("{file} has no series “{name}” for this region. It has: {names}.")
        name = Path(arguments.file).name
        raise EpiDeskError(message.format(file=name, name=arguments.series, names=", ".join(present)))
    return str(arguments.series or next(iter(present), preferred))


def _forecaster(tables: Mapping[str, Counts], series: str, incomplete: int | None) -> Forecaster:
    if series not in tables or not tables[series].periods:
        raise too_short(series)
    return Forecaster(tables[series], tables.get("cases"), incomplete)


def _index(counts: Counts, region: str) -> int:
    return counts.places.index(Watch((counts,)).find(region))


def _from_study(arguments: argparse.Namespace, until: date | None, preferred: str) -> Loaded:
    from epidesk.files.source import open_source

    study, remarks = open_source(arguments.file)
    tell(*remarks)
    if watch := watch_of(study):
        settings = study.resolved(study.scenario)
        last = until or date.fromordinal(round(settings["until"]))
        tables = {each.series: each.until(last) for each in watch.tables}
        saved = stated_incomplete(settings["incomplete_weeks"])
        incomplete = saved if arguments.incomplete is None else arguments.incomplete
        forecaster = _forecaster(tables, _chosen(arguments, tables, watch.counts.series), incomplete)
        own = watch.looking_at(series=forecaster.counts.series).place
        place = _index(forecaster.counts, arguments.region) if arguments.region else own
        return Loaded(forecaster, place, tables, origin=study)
    if arguments.region:
        raise EpiDeskError(tr("--region is for data files. A study has only one region."))
    study = replace(study, data=_until(study.data, until), raw=_until(study.raw, until))
    tables = counts_of(study.data, study.title)
    incomplete = study.analysis.incomplete_weeks if arguments.incomplete is None else arguments.incomplete
    forecaster = _forecaster(tables, _chosen(arguments, tables, preferred), incomplete)
    return Loaded(forecaster, 0, tables, study.sources, origin=study)


def _tell_repairs(origins: Mapping[str, Source], series: str) -> None:
    for source in (origins[name] for name in dict.fromkeys((series, "cases")) if name in origins):
        for repair in source.repairs:
            tell(f"{source.subject}: {repair}")


def load_all(arguments: argparse.Namespace, preferred: str = "cases") -> Loaded:
    """Every region. `preferred` is the series to take if none is asked for."""
    until = date_option("--until", arguments.until)
    if _is_study(arguments.file):
        return _from_study(arguments, until, preferred)
    data = read_every_region(arguments, arguments.series or preferred, until)
    series = _chosen(arguments, data.counts, preferred)
    _tell_repairs(data.origins, series)
    forecaster = _forecaster(data.counts, series, arguments.incomplete)
    region = arguments.region or forecaster.counts.home
    place = _index(forecaster.counts, region) if region else 0
    return Loaded(forecaster, place, data.counts, tuple(dict.fromkeys(data.origins.values())), data.disease)


def load_one(arguments: argparse.Namespace, preferred: str = "deaths") -> Loaded:
    """One region, among the neighbours that it is pooled with."""
    until = date_option("--until", arguments.until)
    if _is_study(arguments.file):
        return _from_study(arguments, until, preferred)
    reading = read_data(arguments, arguments.series or preferred, until)
    series = _chosen(arguments, reading.counts, preferred)
    _tell_repairs(reading.origins, series)
    alone = Loaded(_forecaster(reading.counts, series, arguments.incomplete), 0, reading.counts, reading.sources)
    place, loaded = alone.counts.places[0], alone
    if place.level is not Level.COUNTRY:
        with suppress(EpiDeskError):  # another region's fault does not stop this one
            data = read_every_region(arguments, arguments.series or preferred, until)
            tables = {name: each.until(alone.counts.end) for name, each in data.counts.items()}
            forecaster = _forecaster(tables, series, arguments.incomplete)
            index = _index(forecaster.counts, key_of(place))
            if forecaster.counts.step == alone.counts.step:
                loaded = Loaded(forecaster, index, tables, reading.sources, data.disease)
    return replace(loaded, origin=reading)
