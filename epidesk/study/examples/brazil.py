"""Brazil's published national series, as daily counts."""

from datetime import date
from functools import cache

import numpy as np

from epidesk.core.i18n import tr
from epidesk.core.paths import RESOURCES, data_rows
from epidesk.core.series import Array, Series
from epidesk.engine.arrays import filled
from epidesk.engine.quantities import Item
from epidesk.study.study import Source

VACCINES = (Item("Coronavac"), Item("AstraZeneca"), Item("Pfizer"), Item("Janssen", flag=True))


@cache
def _totals() -> dict[str, Series]:
    """Every launch reads this file, so it is read by columns, in half the time of `data_rows`."""
    lines = (RESOURCES / "data" / "brazil_national.csv").read_text(encoding="utf-8").split()
    (_, first, *_), *columns = zip(*(line.split(",") for line in lines), strict=True)
    start = date.fromisoformat(first)
    return {name: Series(start, [float(cell or "nan") for cell in cells]).trimmed() for name, *cells in columns}


def _daily(totals: Array) -> Array:
    """A fall in a running total corrects earlier days, so it is taken from the latest of them."""
    return np.diff(np.minimum.accumulate(totals[::-1])[::-1], prepend=0.0)


def reported(name: str) -> Series:
    """Deaths or cases as published, with negative days."""
    totals = _totals()[f"{name}_cum"]
    return Series(totals.start, np.diff(totals.values, prepend=0.0))


@cache
def daily(name: str) -> Series:
    """Deaths, cases or fully_vaccinated, with gaps interpolated and no negative days."""
    totals = _totals()[f"{name}_cum"]
    return Series(totals.start, _daily(filled(totals.values)))


@cache
def doses() -> dict[str, Series]:
    """Estimated doses by maker: each day's national total times the maker's share in that month."""
    totals = _totals()
    start = totals["total_doses_cum"].start
    every, first, full, boosters = (
        totals[f"{name}_cum"].values for name in ("total_doses", "first_dose", "fully_vaccinated", "boosters")
    )
    # Janssen's single dose counts both as a first dose and as a full course, but once in the total.
    janssen = _daily(np.maximum(filled(first + full + boosters - every), 0.0))
    single = np.cumsum(janssen)
    months, makers = data_rows("manufacturer_shares.csv"), [vaccine.name for vaccine in VACCINES if not vaccine.flag]
    firsts = [date.fromisoformat(f"{row['month']}-01").toordinal() for row in months]
    month = np.searchsorted(firsts, start.toordinal() + np.arange(len(every)), "right") - 1  # the last one carries on
    result = {}
    for number, running in ((1, first), (2, full)):
        given = _daily(np.maximum(filled(running) - single, 0.0))
        weights = np.array([[float(row[f"dose{number}_{name.lower()}_pct"]) for name in makers] for row in months])
        for name, share in zip(makers, (weights / weights.sum(axis=1, keepdims=True))[month].T, strict=True):
            result[f"dose{number}.{name}"] = Series(start, np.round(given * share))
    result["dose1.Janssen"] = Series(start, np.round(janssen))
    result["boosters"] = Series(start, np.round(_daily(filled(boosters))))
    return result


def deaths_and_cases_source() -> Source:
    return Source(
        tr("Deaths and cases"),
        tr("Johns Hopkins University CSSE COVID-19 Data Repository (CC BY 4.0), by date of report."),
        repairs=(tr("Where a published total falls, the fall is taken from the days just before it."),),
    )


def doses_source() -> Source:
    return Source(
        tr("Doses"),
        tr("Our World in Data, from coronavirusbra1.github.io (CC BY 4.0)."),
        repairs=(tr("The few days with no published total are interpolated."),),
    )
