"""A study's Rt as its counts give it, beside the Rt of its model."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import numpy as np

from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import INK, Axis, Band, Curve, Figure, Rule
from epidesk.core.formats import format_date, format_number
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.series import Array, Series
from epidesk.core.units import Unit
from epidesk.core.weeks import WEEK
from epidesk.engine.arrays import trailing_mean
from epidesk.study.running import run_scenario
from epidesk.study.study import Study
from epidesk.surveillance.forecasting.nowcast import odd_weeks
from epidesk.surveillance.rt import FEWEST_EVENTS, SETTINGS, posterior

SERIES = ("cases", "deaths")
_MODEL_OUTPUT = "rt"


@dataclass(frozen=True, eq=False)
class Estimate:
    series: str
    name: str
    """The series as the user knows it."""
    x: Array
    mean: Array
    low: Array
    high: Array
    window: int
    scenario: str
    colour: str
    model: Array
    """The scenario's own Rt, as a mean over the same windows. NaN where it has none."""
    doubt: str
    """A sentence, if the last values rest on a lump of reports."""

    def figure(self) -> Figure:
        curves = [Curve(tr("From “{name}”, by Cori et al.").format(name=self.name), self.x, self.mean, INK)]
        if np.isfinite(self.model).any():
            curves.append(Curve(tr("The model's: {name}").format(name=self.scenario), self.x, self.model, self.colour))
        dated = tr("This estimate is dated by report, so it turns later than Rt by date of infection.")
        return Figure(
            "rt_estimate",
            tr("Reproduction number (Rt), over {days} days").format(days=self.window),
            Axis("", Unit.DATE),
            Axis("Rt", limits=(0.0, 3.0)),
            curves=tuple(curves),
            bands=(Band(tr("95% credible interval"), self.x, self.low, self.high, INK, 0.3),),
            rules=(Rule(tr("Rt = 1"), 1.0),),
            note=f"{dated} {self.doubt}".strip(),
        )

    def latest(self) -> str:
        last = np.flatnonzero(np.isfinite(self.mean))[-1]
        mean, low, high = (format_number(each[last], 2) for each in (self.mean, self.low, self.high))
        text = tr("At the end of the data, on {day}, Rt was {mean} (95% credible interval: {low} to {high}).").format(
            day=format_date(date.fromordinal(int(self.x[last]))), mean=mean, low=low, high=high
        )
        return f"{text} {self.doubt}".strip()


def available_series(study: Study) -> list[str]:
    """Those that Rt can be estimated from, the chosen one first."""
    names = [name for name in SERIES if name in study.data]
    return sorted(names, key=lambda name: name != study.analysis.rt_series)


def _model_rt(study: Study, like: Series, window: int, progress: Progress) -> Array:
    with suppress(EpiDeskError):  # the estimate stands even if the scenario is impossible
        run = run_scenario(study, study.scenario, progress)
        if run.timeline.dated and _MODEL_OUTPUT in run.model.outputs:
            return Series(run.timeline.start, trailing_mean(run[_MODEL_OUTPUT], window)).window(like.start, len(like))
    return np.full(len(like), np.nan)


def _doubt(series: Series) -> str:
    weeks = series.values[len(series) % WEEK :].reshape(-1, WEEK).sum(axis=1)
    odd = len(weeks) and odd_weeks(weeks[None]).any()
    return tr("In doubt: one of the last weeks looks like a lump, or may be incomplete.") if odd else ""


def estimate_rt(study: Study, progress: Progress = no_progress) -> Estimate:
    names = available_series(study)
    if not names:
        raise EpiDeskError(tr("Estimating Rt needs observed cases or deaths. Import some first."))
    mean, deviation, window = (each.check(getattr(study.analysis, each.name)) for each in SETTINGS)
    series = study.data[names[0]]
    title = study.model.observed[names[0]].title
    values = posterior(series.values, mean, deviation, int(window))
    if np.isnan(values[0]).all():
        raise EpiDeskError(
            tr("“{name}” has too few days or counts for Rt, which needs a full window and {count} in all.").format(
                name=title, count=FEWEST_EVENTS
            )
        )
    x, own = series.start.toordinal() + np.arange(float(len(series))), _model_rt(study, series, int(window), progress)
    return Estimate(
        names[0], title, x, *values, int(window), study.scenario.name, study.scenario.colour, own, _doubt(series)
    )
