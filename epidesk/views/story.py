"""The steps of a presentation: what each shows, and the edits to a story."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from epidesk.core.errors import EpiDeskError
from epidesk.study.knobs import timeline_of
from epidesk.study.step import ESTIMATES, FIT, RESIDUALS, TABLES, Step
from epidesk.study.study import Study
from epidesk.views.catalogue import views_of
from epidesk.views.surveillance import BULLETIN

_DEFAULT_CHARTS = 4
_FOR_PLANNING = ("deaths", "rt", "icu", "ward")
"""The charts that a meeting about the coming weeks needs first."""
_DAYS_BEFORE_A_FORECAST = 120


def forecast_zoom(study: Study) -> tuple[float, float] | None:
    """The last months of a projected study, whose projected weeks would otherwise be a sliver."""
    if study.analysis.forecast:
        with suppress(EpiDeskError):
            timeline = timeline_of(study, study.scenario)
            if timeline.projection > _DAYS_BEFORE_A_FORECAST:
                return float(timeline.x[timeline.projection - _DAYS_BEFORE_A_FORECAST]), float(timeline.x[-1])
    return None


def plain_steps(study: Study, keys: Iterable[str]) -> tuple[Step, ...]:
    """A step for each view. In a forecast those over time are zoomed, or a past peak would pass for the next."""
    zoom, charts = forecast_zoom(study), study.model.charts
    return tuple(Step(key, x_range=zoom if key in charts and charts[key].lines else None) for key in keys)


def story_of(study: Study) -> tuple[Step, ...]:
    """The study's own story or, if it has none, its main charts, a user's diagram, and then its results."""
    if study.story:
        return study.story
    if not study.model.has_scenarios:
        return tuple(Step(key) for key in BULLETIN if key in views_of(study))
    results = [TABLES] if study.model.dynamic else []  # a row for each region cannot be read across a room
    charts = [key for key, view in views_of(study).items() if view.listed and key != TABLES]
    if study.analysis.forecast:
        charts.sort(key=lambda key: key not in _FOR_PLANNING)
    drawn = [key for key in study.model.diagrams if key in views_of(study)] if study.model.editable else []
    return plain_steps(study, dict.fromkeys((*charts[:_DEFAULT_CHARTS], *drawn, *results)))


def usable(study: Study, step: Step) -> Step:
    """The step itself or, if the study no longer offers what it showed, the same words over the first chart."""
    offered = list(views_of(study))
    return step if step.chart in offered else replace(step, chart=offered[0], x_range=None, y_range=None)


def chart_heading(study: Study, step: Step) -> str:
    return views_of(study)[usable(study, step).chart].heading


def staged(study: Study, step: Step) -> Study:
    """The study with the step's scenarios visible and its scenario active. No number changes."""
    names = [scenario.name for scenario in study.scenarios]
    shown = [name for name in step.scenarios if name in names]
    if step.chart in (FIT, ESTIMATES, RESIDUALS):  # these draw the baseline alone, so the cards must be its own
        active = names[study.baseline]
    elif step.active in names:
        active = step.active
    else:
        active = shown[0] if shown and study.scenario.name not in shown else study.scenario.name
    scenarios = tuple(replace(each, visible=each.name in shown) for each in study.scenarios)
    return replace(study, scenarios=scenarios if shown else study.scenarios, active=names.index(active))


def with_whole_cast(study: Study) -> Study:
    """The study with every scenario of its story visible, so that a report's tables cover all of its charts."""
    visible = tuple(each.name for each in study.scenarios if each.visible)
    story = tuple(replace(step, scenarios=step.scenarios or visible) for step in study.story)
    named = {name for step in story for name in (*step.scenarios, step.active)}
    scenarios = tuple(replace(each, visible=each.visible or each.name in named) for each in study.scenarios)
    return replace(study, scenarios=scenarios, story=story)


def insert_step(study: Study, index: int, step: Step) -> Study:
    """Like every edit here, it makes a default story the study's own."""
    story = story_of(study)
    return replace(study, story=(*story[:index], step, *story[index:]))


def put_step(study: Study, index: int, step: Step) -> Study:
    story = story_of(study)
    return study if step == story[index] else replace(study, story=(*story[:index], step, *story[index + 1 :]))


def remove_step(study: Study, index: int) -> Study:
    story = story_of(study)
    return replace(study, story=story[:index] + story[index + 1 :])


def move_step(study: Study, index: int, to: int) -> Study:
    story = list(story_of(study))
    story.insert(to, story.pop(index))
    return replace(study, story=tuple(story))
