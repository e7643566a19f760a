"""`epidesk forecast` and `backtest`."""

import argparse
import math
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any

from epidesk.cli.common import Commands, print_json, print_table, tell
from epidesk.cli.counts_source import Loaded, add_counts_options, date_option, load_all, load_one
from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Quantity, Table
from epidesk.core.formats import format_date, format_number, json_value, parse_number
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.study.edit import set_everywhere
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data
from epidesk.study.study import Study
from epidesk.study.surveillance import watch_of
from epidesk.surveillance.as_data import place_data, weeks_data
from epidesk.surveillance.forecasting.backtest import Backtest, Score, backtest_place, backtests, verdict_on
from epidesk.surveillance.forecasting.forecast import DAYS, forecast_place
from epidesk.surveillance.forecasting.signal import WEEKS_AHEAD

if TYPE_CHECKING:
    from epidesk.files.tables import RegionData

_MODEL = "sir-brasil"
"""The model of the study that `-o` makes from a data file's deaths."""


def _population(text: str | None) -> float | None:
    try:
        # "1.500" and "1,500" are both 1500 people.
        value = None if text is None else parse_number(text, "," if text[-4:-3] == "." else ".")
    except EpiDeskError as error:
        raise EpiDeskError(f"--population: {error}") from None
    if value is not None and value < 1:
        raise EpiDeskError(tr("--population must be a number of people, not “{text}”.").format(text=text))
    return value


def _as_study(origin: "Study | RegionData", file: str, population: float | None) -> Study:
    if isinstance(origin, Study):
        return set_everywhere(origin, "population", population) if population else origin
    if not (population := population or origin.population):
        raise EpiDeskError(tr("The file does not give the population. Add --population to save a workbook."))
    title = origin.region or Path(file).stem
    study = study_from_data(_MODEL, title, origin.series, population, raw=origin.raw, sources=origin.sources)
    tell(*(assumed.credit for assumed in study.sources[len(origin.sources) :]))
    return study


def _save(arguments: argparse.Namespace, loaded: Loaded, population: float | None, days: int) -> None:
    """Deaths drive a what-if study. Other series make a surveillance study."""
    from epidesk.files.source import save_without_loss

    origin = loaded.origin
    if origin is None or loaded.counts.series != "deaths" or (isinstance(origin, Study) and watch_of(origin)):
        save_without_loss(loaded.as_surveillance(arguments), arguments.output)
        return
    study = _as_study(origin, arguments.file, population)
    study = replace(study, analysis=replace(study.analysis, incomplete_weeks=loaded.forecaster.incomplete))
    save_without_loss(project_from_last_day(study, min(days, int(DAYS.maximum))), arguments.output)
    if len(loaded.counts.places) > 1 or loaded.counts.step > 1:
        message = tr("The workbook forecasts from this region's daily deaths alone, so its numbers may differ.")
        tell(message)


def _forecast(arguments: argparse.Namespace) -> None:
    DAYS.check(arguments.days)
    population, until = _population(arguments.population), date_option("--until", arguments.until)
    loaded = load_one(arguments)
    result = forecast_place(loaded.forecaster, loaded.place, arguments.days, until)
    if until and until > result.observed.end:
        message = tr("The data end on {day}, so the forecast starts from there.")
        tell(message.format(day=format_date(result.observed.end)))
    if arguments.output:
        _save(arguments, loaded, population, arguments.days + result.skipped)
    verdict = verdict_on(loaded.forecaster, loaded.place)
    if not arguments.json:
        print_table(result.table() if loaded.counts.step == 1 else result.weekly_table())
        print(verdict)
        return
    days = [
        {"date": json_value(day, Unit.DATE), result.series: mean, "value": mean, "low": low, "high": high}
        for day, mean, low, high in zip(result.x, result.mean, result.low, result.high, strict=True)
    ]
    print_json(
        {
            "series": result.series,
            "last_observed": result.observed.end.isoformat(),
            "days": days,
            "weeks": weeks_data(result.starts, result.weeks),
            "incomplete_days": result.incomplete,
            "warnings": result.warnings,
            "verdict": verdict,
        }
    )


def _score(score: Score) -> dict[str, Any]:
    names = ("error", "baseline_error", "relative_error", "coverage", "interval_score")
    return {"forecasts": score.forecasts} | {name: json_value(getattr(score, name)) for name in names}


def _record(result: Backtest) -> dict[str, Any]:
    return {
        "first_origin": result.origins[0].isoformat(),
        "last_origin": result.origins[-1].isoformat(),
        **_score(result.score()),
        "horizons": [{"weeks": weeks, **_score(result.score(weeks))} for weeks in WEEKS_AHEAD],
    }


def _scores_table(loaded: Loaded, scores: dict[int, Score]) -> Table:
    rows = tuple(
        (
            loaded.counts.places[place].name,
            Quantity(score.relative_error, Unit.NUMBER, decimals=2),
            Quantity(round(score.coverage, 2), Unit.SHARE),
            Quantity(score.interval_score, Unit.NUMBER, decimals=1),
        )
        for place, score in scores.items()
    )
    ratios = [score.relative_error for score in scores.values() if math.isfinite(score.relative_error)]
    note = tr("The mean ratio is {ratio}. It is above 1 in {count} of {total} regions.").format(
        ratio=format_number(fmean(ratios or [math.nan]), 2), count=sum(each > 1 for each in ratios), total=len(ratios)
    )
    columns = (tr("Region"), tr("Ratio"), tr("Interval held"), tr("WIS"))
    return Table(tr("Error against repeating the last week, by region"), columns, rows, note)


def _backtest(arguments: argparse.Namespace) -> None:
    first, last = date_option("--first", arguments.first), date_option("--last", arguments.last)
    loaded = load_all(arguments, "deaths") if arguments.all_regions else load_one(arguments)
    result, scores = backtest_place(loaded.forecaster, loaded.place, first, last), {}
    if arguments.all_regions:
        tested = backtests(loaded.forecaster, loaded.listed(), first, last)
        scores = dict(sorted((place, each.score()) for place, each in tested))
    if arguments.json:
        regions = [place_data(loaded.counts.places[place]) | _score(score) for place, score in scores.items()]
        print_json(_record(result) | ({"regions": regions} if arguments.all_regions else {}))
    elif arguments.all_regions:
        print_table(_scores_table(loaded, scores))
    else:
        print_table(result.table())
        print(result.verdict())


def register(commands: Commands) -> None:
    forecast = commands.add_parser("forecast", help=tr("forecast deaths, cases or admissions from the end of the data"))
    backtest = commands.add_parser("backtest", help=tr("measure how the forecast would have done on past data"))
    forecast.add_argument("--population", metavar="N", help=tr("for the workbook, if the file does not give it"))
    for parser in (forecast, backtest):
        add_counts_options(parser, tr("by default deaths, or else the first that the file has"))
    forecast.add_argument("--days", type=int, default=28, metavar="N", help=tr("how many days ahead; by default 28"))
    forecast.add_argument(
        "-o", "--output", type=Path, metavar="FILE.xlsx", help=tr("also save a study that follows the forecast")
    )
    forecast.set_defaults(handler=_forecast)
    backtest.add_argument("--first", metavar="DATE", help=tr("forecast from each Sunday since this day"))
    backtest.add_argument("--last", metavar="DATE", help=tr("forecast from each Sunday up to this day"))
    backtest.add_argument("--all-regions", action="store_true", help=tr("score every region of the file"))
    backtest.set_defaults(handler=_backtest)
