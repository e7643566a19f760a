"""What a report is made from: a study's results, with its uncertainty worked out once."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from epidesk.analysis import overlay
from epidesk.analysis.ranges import owner, uncertain_ranges
from epidesk.analysis.statement import forecast_tables
from epidesk.analysis.uncertainty import AHEAD, headline_table, interval_table
from epidesk.core.figure import Figure, Table
from epidesk.core.formats import format_date, format_number
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.reports import wording
from epidesk.study.knobs import find_knob
from epidesk.study.notes.record import edited_reference
from epidesk.study.running import Outcome
from epidesk.study.step import Step
from epidesk.study.summary import Card, cards
from epidesk.views.scene import Scene, scene_of
from epidesk.views.view import content_of


class Findings:
    """Its own scenes' `Decorator`, with bands for `charts`. With no bands and no forecast it costs nothing."""

    def __init__(self, outcome: Outcome, charts: Collection[str], progress: Progress) -> None:
        self.outcome, self._progress = outcome, progress
        self._spreads = overlay.compute(outcome, charts, progress=progress, every_headline=True)

    def scene(self, step: Step) -> Scene:
        return scene_of(self.outcome, step, [self], partial(content_of, progress=self._progress))

    def figure(self, outcome: Outcome, figure: Figure) -> Figure:
        return overlay.with_bands(outcome, figure, self._spreads)

    def cards(self, outcome: Outcome, cards: list[Card]) -> list[Card]:
        return overlay.with_intervals(outcome, cards, self._spreads)

    def opening(self) -> str:
        """What a report says first. For a forecast, that is the deaths to come, and never without their interval."""
        outcome, study = self.outcome, self.outcome.study
        found = self.cards(outcome, cards(outcome))
        if not (ahead := next((each for each in found if each.headline == AHEAD), None)):
            interval = found[0].third_line if found and (self._spreads or found[0].interval) else ""
            if interval and len(outcome.shown) > 1:
                interval = tr("{value} in “{name}”").format(value=interval, name=study.scenario.name)
            return f"{wording.opening(outcome)} {interval}." if interval else wording.opening(outcome)
        deaths = study.data["deaths"]
        so_far = tr("Deaths reported up to {day}: {count}.").format(
            day=format_date(deaths.end), count=format_number(float(np.nansum(deaths.values)), 0)
        )
        figures = []
        for index in dict.fromkeys((study.baseline, study.active)):
            own = replace(outcome, study=replace(study, active=index))
            card = next((each for each in self.cards(own, []) if each.headline == AHEAD), None)
            if card:
                text = f"{card.value} ({card.detail})"
                named = tr("{value} in “{name}”").format(value=text, name=study.scenarios[index].name)
                figures.append(named if len(study.scenarios) > 1 else text)
        return f"{ahead.title}: {'; '.join(figures)}. {ahead.period}. {so_far} {edited_reference(study)}".strip()

    def intervals(self, *, cards_only: bool = False) -> list[Table]:
        """The main finding's intervals, and the ranges that they come from."""
        if not self._spreads:
            return []
        study, rows = self.outcome.study, []
        shown = {index: self._spreads[index] for index in sorted({study.baseline, *self.outcome.shown})}
        every = headline_table(study, self._spreads[study.active], cards_only=cards_only)
        tables = forecast_tables(self.outcome, self._spreads)
        if not study.analysis.bands:
            wider = tr("Infections, beds and costs also rest on assumed inputs, so they are less certain than this.")
            return [*tables, replace(every, note=f"{every.note} {wider}")]
        for each in uncertain_ranges(study):
            knob = find_knob(study, owner(study, each.knob) or study.scenario, each.knob)
            rows.append((knob.title, knob.format(each.low), knob.format(each.high)))
        note = tr("{draws} draws, spread evenly over each range, with the seed {seed}.").format(
            draws=format_number(study.analysis.draws), seed=study.analysis.seed
        )
        inputs = Table(tr("Uncertain inputs"), (tr("Parameter"), tr("Lowest"), tr("Highest")), tuple(rows), note)
        main = interval_table(study, shown, study.model.main_headline)
        return [*tables, every, main, *([inputs] if rows else [])]
