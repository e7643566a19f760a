"""A surveillance study's views, besides its model's charts. Their modules are imported only for such a study."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Table
from epidesk.core.i18n import tr
from epidesk.study.running import Outcome
from epidesk.study.step import TABLES
from epidesk.study.study import Study
from epidesk.views.view import Content, View

if TYPE_CHECKING:
    from epidesk.surveillance.watch.standing import Standing

BULLETIN = ("map", "regions", "curve", "channel")
"""The views that a bulletin always has, as far as the study offers them. They are also its default story."""


def standing_of(outcome: Outcome) -> "Standing":
    from epidesk.surveillance.watch.model import Surveillance

    model = outcome.study.model
    if outcome.active is None or not isinstance(model, Surveillance):
        raise EpiDeskError(outcome.problem or tr("Calculating…"))
    return model.standing(outcome.active)


def _showing(draw: Callable[["Standing"], Content]) -> Callable[[Outcome, None], Content]:
    return lambda outcome, _: draw(standing_of(outcome))


def surveillance_views(study: Study) -> Iterator[View]:
    if study.model.has_scenarios:
        return
    from epidesk.study.surveillance import look_at, watch_of
    from epidesk.surveillance.maps.outlines import LEVELS
    from epidesk.surveillance.watch import charts, mapping, tables
    from epidesk.surveillance.watch.parameters import STAGES

    def choose(study: Study, region: str) -> Study:
        return look_at(study, region=region)

    def every_region(outcome: Outcome, _: None) -> list[Table]:
        return [tables.every_region(standing_of(outcome))] if outcome.active else []

    watch, values = watch_of(study), study.resolved(study.scenario)
    assert watch
    if len(watch.counts.places) > 1:
        if watch.level in LEVELS:
            draw = _showing(lambda each: mapping.map_of(each, by_stage=values["map_shows"] == STAGES))
            yield View("map", tr("Map"), tr("Map"), draw, choose=choose)
        draw = _showing(tables.needing_attention)
        yield View(
            "regions", tr("Regions"), tr("Regions that need attention"), draw, in_full=every_region, choose=choose
        )
    yield View(TABLES, tr("Weeks"), tr("The last weeks and the forecast"), _showing(tables.recent_weeks))
    if values["until"] < min(watch.counts.weekly.end, watch.last_day).toordinal():
        yield View("next", tr("What happened next"), tr("What happened next"), _showing(charts.what_happened))
