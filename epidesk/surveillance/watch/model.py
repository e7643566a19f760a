"""Surveillance as a model, so that documents, stories, workbooks and commands take it as they take the others."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from datetime import timedelta
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from epidesk.core.errors import ImpossibleSetting
from epidesk.core.figure import Table
from epidesk.core.formats import format_date, json_value
from epidesk.core.i18n import N_, tr
from epidesk.core.series import MAX_DAYS, Array
from epidesk.core.units import Unit
from epidesk.core.weeks import WEEK
from epidesk.engine.declaration import Chart, Declaration, Headline
from epidesk.engine.model import Model
from epidesk.engine.notes import Note, Offer
from epidesk.engine.period import Basis, Period
from epidesk.engine.quantities import Output
from epidesk.engine.run import Outputs, Run
from epidesk.engine.timeline import Timeline
from epidesk.surveillance.as_data import weeks_data
from epidesk.surveillance.channel import years_covered
from epidesk.surveillance.counts import Counts
from epidesk.surveillance.rt import DISEASES
from epidesk.surveillance.situation import Situation, situation
from epidesk.surveillance.watch import charts, tables, wording
from epidesk.surveillance.watch.definition import MODEL_KEY, SERIES, Watch, key_of
from epidesk.surveillance.watch.parameters import DETECT, parameters, stated_incomplete
from epidesk.surveillance.watch.standing import Standing

T = TypeVar("T")
_shared = lru_cache(maxsize=4)(lambda standing: standing)
"""Cards, charts and notes ask for the same numbers in one frame."""


def _last_week(standing: Standing, basis: Basis) -> Period:
    return Period.between(standing.start, standing.weekly.end, basis)


def _forecast_week(standing: Standing) -> Period:
    start = standing.situation.starts[-1]
    return Period.between(start, start + timedelta(WEEK - 1), Basis.PROJECTED)


def _settling(standing: Standing) -> list[Offer]:
    offers = [Offer(tr("They are complete"), {"incomplete_weeks": 0})]
    if not standing.incomplete:
        offers.append(Offer(tr("They are incomplete"), {"incomplete_weeks": min(standing.unsure, DETECT - 1)}))
    return offers


class Surveillance(Model):
    """Its `fit` is the situation of every region, and its results are those of the chosen one."""

    key = MODEL_KEY
    title = N_("Surveillance")
    citation = (
        "Ministério da Saúde (2025). Plano de Contingência Nacional para Dengue, Chikungunya e Zika. "
        "Cori, A. et al. (2013). American Journal of Epidemiology 178(9), 1505–1512."
    )
    limits = (
        N_("It counts what was notified, so a change in testing or in notifying looks like a change in the disease."),
        N_(
            "Stages come from the control diagram alone. The Ministry's plan, made for dengue, chikungunya and Zika, "
            "also weighs severe cases and deaths. A stage here is not an official declaration."
        ),
        N_("The forecast knows nothing of the weather, of new strains or of control measures."),
    )
    dynamic = False
    slow_fit = True
    has_scenarios = False
    definition: Watch

    def standing(self, run: Run) -> Standing:
        found: Standing = _shared(Standing.of(self.definition, run))
        return found

    def _of(self, compute: Callable[[Standing], T]) -> Callable[[Run], T]:
        return lambda run: compute(self.standing(run))

    def _headlines(self) -> tuple[Headline, ...]:
        of = self._of
        observed, estimated = (
            of(lambda each: _last_week(each, Basis.OBSERVED)),
            of(lambda each: _last_week(each, Basis.ESTIMATED)),
        )
        return (
            Headline(
                "last_week", N_("Last week"), Unit.PEOPLE, of(lambda each: each.notified[-1]),
                card=True, period=observed, worded=of(wording.last_week_card),
            ),
            Headline(
                "stage", N_("Stage"), Unit.COUNT, of(lambda each: float(each.stage)),
                card=True, period=estimated, worded=of(wording.stage_card),
            ),
            Headline(
                "rt", N_("Rt"), Unit.NUMBER, of(lambda each: each.rt[0, -1]),
                card=True, period=estimated, worded=of(wording.rt_card),
            ),
            Headline(
                "forecast", N_("Forecast"), Unit.PEOPLE, of(lambda each: each.forecast[0, -1]),
                card=True, period=of(_forecast_week), worded=of(wording.forecast_card),
            ),
            Headline(
                "incidence", N_("Per 100,000 people"), Unit.NUMBER, of(lambda each: each.incidence), period=estimated
            ),
        )  # fmt: skip

    def declare(self) -> Declaration:
        if self.definition is None:  # asked only what kind of model it is
            return Declaration()
        series = self.definition.counts.series
        return Declaration(
            parameters=parameters(self.definition),
            outputs=(
                Output(series, SERIES[series], Unit.PEOPLE),
                Output("estimated", N_("Estimated once complete"), Unit.PEOPLE),
            ),
            headlines=self._headlines(),
            charts=(
                Chart(
                    "curve",
                    N_("Curve"),
                    N_("Epidemic curve"),
                    draw=lambda run: charts.curve(self.standing(run), run.whole("earlier_years")),
                ),
                Chart("channel", N_("Control diagram"), N_("Control diagram"), draw=self._of(charts.control_diagram)),
                Chart("rt", N_("Rt"), N_("Reproduction number (Rt)"), draw=self._of(charts.reproduction)),
            ),
        )

    @property
    def fitted_as(self) -> Hashable:
        return self.definition.tables, self.definition.counts.series

    def text_settings(self) -> dict[str, tuple[str, str]]:
        watch = self.definition
        return {
            "series": (watch.counts.series, tr("Series")),
            "region": (key_of(watch.counts.places[watch.place]), tr("Region")),
            "level": (watch.level.name.lower(), tr("Map and table")),
        }

    def redefined(self, name: str, text: str) -> Hashable:
        return self.definition.set(name, text)

    def _counts(self, run: Run) -> Counts:
        counts, until = self.definition.counts, run.day("until")
        if until < counts.weekly.start + timedelta(WEEK - 1):
            raise ImpossibleSetting(tr("No whole week had ended by {day}.").format(day=format_date(until)))
        return counts.until(until)

    def timeline(self, run: Run) -> Timeline:
        counts = self._counts(run)
        days = min(counts.periods * counts.step, MAX_DAYS)
        return Timeline(counts.end - timedelta(days - 1), days)

    def fit(self, run: Run) -> Situation:
        counts, incomplete = self._counts(run), stated_incomplete(run.whole("incomplete_weeks"))
        leading = (each for each in self.definition.tables if each.series == "cases" != counts.series)
        cases = next((each.until(run.day("until")) for each in leading), None)
        return situation(counts, incomplete, run.whole("channel_years"), run.progress, cases)

    def simulate(self, run: Run) -> Outputs:
        counts, place = run.fit.counts, self.definition.place
        days = np.repeat(counts.values[place] / counts.step, counts.step)

        def estimated() -> Array:
            """A daily file's days after its last whole week are not estimated."""
            standing, result = self.standing(run), days.copy()
            if weeks := standing.incomplete:
                end = (standing.weekly.end - counts.start).days + 1
                result[end - weeks * WEEK : end] = np.repeat(standing.estimated[0, -weeks:] / WEEK, WEEK)
                result[end:] = np.nan
            return result[-run.timeline.days :]

        return {counts.series: days[-run.timeline.days :], "estimated": estimated}

    def notes(self, run: Run) -> list[str]:
        standing, end = self.standing(run), self.definition.last_day
        found: list[str] = [*standing.situation.warnings(self.definition.place)]
        if found and standing.unsure and run.whole("incomplete_weeks") == DETECT:  # only the user can know
            found[0] = Note(found[0], _settling(standing))
        if end < self.definition.counts.end and run.day("until") >= end:
            text = tr("{region} has no data after {day}, although the file goes on to {last}.").format(
                region=standing.place.name, day=format_date(end), last=format_date(self.definition.counts.end)
            )
            if run.day("until") == end:
                found.insert(0, f"{text} {tr('The study stands on its last week with data.')}")
            else:
                found.insert(0, Note(text, [Offer(tr("Go to the last week"), {"until": end.toordinal()})]))
        elif len(standing.later):
            text = tr("The study stands on {day}. The file goes on to {last}, so it may hold later revisions.").format(
                day=format_date(run.day("until")), last=format_date(self.definition.counts.end)
            )
            found.append(Note(text, [Offer(tr("Go to the last week"), {"until": end.toordinal()})]))
        if not standing.named:
            text = f"{standing.assumption()} {tr('If it is another, choose it under Parameters.')}"
            confirm = Offer(tr("That is right"), {"disease": list(DISEASES.values()).index(standing.disease)})
            found.append(Note(text, [confirm], warns=False))  # Rt says so itself, wherever it goes
        first, last = years_covered(standing.weekly)
        for each in (self.parameters["channel_years"], self.parameters["earlier_years"]):
            if each.default != run.whole(each.name) > last - first:
                text = tr("Earlier years in the data: {count}. Asking for more under “{name}” has no effect.")
                found.append(Note(text.format(count=last - first, name=each.title), warns=False))
        return found

    def tables(self, runs: Mapping[str, Run], active: Run, baseline: Run) -> Iterator[Table]:
        yield tables.recent_weeks(self.standing(active))
        if len(self.definition.counts.places) > 1:
            yield tables.every_region(self.standing(active))

    def summary_details(self, run: Run) -> dict[str, Any]:
        standing = self.standing(run)

        def interval(name: str, values: Array) -> dict[str, Any]:
            return dict(zip((name, f"{name}_low", f"{name}_high"), map(json_value, values), strict=True))

        return {
            "region": standing.place.name,
            "code": standing.place.code or None,
            "series": standing.weekly.series,
            "week": standing.week,
            "week_start": standing.start.isoformat(),
            "incomplete_weeks": standing.incomplete,
            **interval("estimated", standing.estimated[:, -1]),
            "stage": standing.stage.key,
            "trend": standing.direction.key,
            **interval("rt", standing.rt[:, -1]),
            **interval("forecast", standing.forecast[:, -1]),
            "relative_error": json_value(standing.relative_error),
            "weeks": weeks_data(standing.situation.starts, standing.forecast),
        }
