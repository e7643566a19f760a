"""Figueiredo et al.'s Figures 2, A1 and A2, which show other people's data. resources/data/underreporting has them."""

from datetime import date
from functools import cache

import numpy as np

from epidesk.core.figure import INK, PALETTE, Axis, Band, Bar, Curve, Figure, Stroke
from epidesk.core.formats import format_date, format_number
from epidesk.core.i18n import N_, tr
from epidesk.core.paths import data_rows
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.engine.arrays import trailing_mean
from epidesk.engine.timeline import Timeline
from epidesk.study.examples import brazil
from epidesk.study.running import Outcome
from epidesk.surveillance.places import country_named

_CONTINENTS = (N_("Africa"), N_("Americas"), N_("Asia"), N_("Europe"), N_("Oceania"))


@cache
def _rows(name: str) -> list[dict[str, str]]:
    return data_rows(f"underreporting/{name}")


def _columns(name: str, *columns: str) -> list[Array]:
    """The dates, and then the columns."""
    rows = _rows(name)
    days = np.array([date.fromisoformat(row["date"]).toordinal() for row in rows], float)
    return [days, *(np.array([float(row[column]) for row in rows]) for column in columns)]


def models(country: str, key: str, title: str, outcome: Outcome) -> Figure:
    """`country` is the study's name for Brazil."""
    days, mean, low, high = _columns("yyg.csv", "infections", "low", "high")
    cases = brazil.daily("cases").until(date.fromordinal(int(days[-1])))
    x, confirmed = Timeline(cases.start, len(cases)).x, trailing_mean(cases.values)
    curves = [
        Curve(tr("Confirmed cases a day, 7-day mean"), x, confirmed, INK),
        Curve(tr("YYG model"), days, mean, PALETTE[1]),
    ]
    if run := outcome.active:
        factor = run.fit.regions[country].figures()["factor"]
        curves.append(Curve(tr("Cases times this study's factor"), x, confirmed * factor, PALETTE[0], Stroke.DASHED))
    return Figure(
        key,
        title,
        Axis("", Unit.DATE),
        Axis(tr("People a day"), Unit.PEOPLE),
        curves=tuple(curves),
        bands=(Band("", days, low, high, PALETTE[1]),),
        note=tr("Youyang Gu's estimate of 28/09/2020, with its interval. Cases from Johns Hopkins."),
    )


def continents(key: str, title: str, _: Outcome) -> Figure:
    days, *totals = _columns("continents.csv", *_CONTINENTS)
    curves = (
        Curve(tr(name), days[1:], np.diff(total) / np.diff(days), colour)
        for name, total, colour in zip(_CONTINENTS, totals, PALETTE, strict=False)
    )
    note = tr("Each week's mean, from The Economist's data of September 2020.")
    return Figure(
        key, title, Axis("", Unit.DATE), Axis(tr("Cases a day"), Unit.PEOPLE), curves=tuple(curves), note=note
    )


def antibodies(key: str, title: str, _: Outcome) -> Figure:
    bars: list[Bar] = []
    for row in sorted(_rows("antibodies.csv"), key=lambda row: -float(row["with_antibodies"])):
        found, confirmed = float(row["with_antibodies"]), float(row["confirmed"])
        country, day = country_named(row["country"]), format_date(date.fromisoformat(row["date"]))
        label = f"{country.name if country else row['country']}, {day}: {format_number(found / confirmed, 0)}×"
        bars += (
            Bar(label, 0, confirmed, PALETTE[0], legend=tr("Confirmed")),
            Bar(label, confirmed, found, PALETTE[4], legend=tr("With antibodies, not confirmed")),
        )
    note = tr("National surveys compiled by The Economist, with the infections for each confirmed case.")
    return Figure(key, title, Axis(tr("Share of the population"), Unit.SHARE), Axis(""), bars=tuple(bars), note=note)
