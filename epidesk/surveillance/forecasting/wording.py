"""What must be said beside a forecast."""

from datetime import date, timedelta

import numpy as np

from epidesk.core.formats import format_number
from epidesk.core.i18n import N_, tr
from epidesk.core.series import Array
from epidesk.core.weeks import WEEK, week_name
from epidesk.surveillance.forecasting.nowcast import Basis, odd_weeks

FEWEST_WEEKS = 3
FEWEST_EVENTS = 12
"""In the last four weeks. With fewer, no trend can be told from chance."""

NOUNS = {"deaths": N_("deaths"), "cases": N_("cases"), "admissions": N_("admissions")}
_BASES = {
    Basis.PUBLISHER: N_("Counts are incomplete {period}. The publisher's nowcast is used instead."),
    Basis.MIRRORED: N_(
        "Counts are incomplete {period}. The publisher's nowcast is used instead. Where it has no upper end, EpiDesk "
        "mirrors the lower one."
    ),
    Basis.DELAYS: N_("Counts are incomplete {period}. They were completed from the delays in entering records."),
    Basis.DETECTED: N_(
        "Counts look incomplete {period}, so they were estimated from the weeks before. If the fall is real, "
        "that estimate is too high."
    ),
    Basis.USER: N_("As you said, counts are incomplete {period}. They were estimated from the weeks before."),
}


def noun(series: str) -> str:
    return tr(NOUNS[series])


def _period(days: int) -> str:
    if days % WEEK:
        return tr("in the last day") if days == 1 else tr("in the last {count} days").format(count=days)
    return tr("in the last week") if days == WEEK else tr("in the last {count} weeks").format(count=days // WEEK)


def end_warnings(basis: Basis, incomplete: int, doubtful: int, lumps: bool) -> list[str]:
    """`incomplete` and `doubtful` are in days."""
    said = []
    if incomplete:
        said.append(tr(_BASES[basis]).format(period=_period(incomplete)))
    if doubtful:
        message = tr(
            "The fall {period} may be real, or the counts may be incomplete: the data cannot tell. The forecast "
            "follows the fall, and its interval covers both."
        )
        said.append(message.format(period=_period(doubtful)))
    if lumps:
        said.append(tr("The last counts came in lumps, or with a backlog. They were evened out for the forecast."))
    return said


def odd_warnings(completed: Array, last: date) -> list[str]:
    """From one place's weekly counts, with its end completed. `last` is the first day of the last week."""
    (odd,) = odd_weeks(completed[None])
    weeks = [
        f"{week_name(last - timedelta(WEEK * back))} ({format_number(completed[-1 - back], 0)})"
        for back in np.flatnonzero(odd[::-1])[::-1].tolist()
    ]
    message = tr(
        "Counts are out of line with the weeks beside them in {weeks}, as when reports come in a lump. "
        "Rt, the stage, the trend and the forecast rest on them, and may be far off."
    )
    return [message.format(weeks=", ".join(weeks))] if weeks else []


def size_warnings(completed: Array, step: int) -> list[str]:
    """From one place's counts, with its end completed."""
    if np.isfinite(completed).sum() * step < FEWEST_WEEKS * WEEK:
        return [tr("Too little data: a trend needs at least three weeks.")]
    last = completed[-4 * WEEK // step :]
    if np.isnan(last).all():
        return [tr("Too little data: there are no counts for the last four weeks.")]
    if np.nansum(last) < FEWEST_EVENTS:
        message = tr("Too little data for a trend: fewer than {count} in the last four weeks. Read only the interval.")
        return [message.format(count=FEWEST_EVENTS)]
    return []
