"""What one step of a story shows. The presentation, the slides and the report all start from this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from epidesk.core.errors import EpiDeskError
from epidesk.core.figure import Drawing, Figure, Table
from epidesk.core.formats import MISSING
from epidesk.core.i18n import tr
from epidesk.study.notes import of_shown
from epidesk.study.running import Outcome
from epidesk.study.step import Step
from epidesk.study.study import Study
from epidesk.study.summary import Card, cards
from epidesk.views.captions import caption_of
from epidesk.views.catalogue import views_of
from epidesk.views.model_charts import scaled
from epidesk.views.story import staged, usable
from epidesk.views.view import Content, View, content_of


class Decorator(Protocol):
    """Adds to figures and cards, as the uncertainty bands do."""

    def figure(self, outcome: Outcome, figure: Figure) -> Figure: ...

    def cards(self, outcome: Outcome, cards: list[Card]) -> list[Card]: ...


@dataclass(frozen=True)
class Scene:
    step: Step
    caption: str
    content: Content
    cards: Sequence[Card] = ()
    credit: str = ""
    """A line for the foot of a picture, which travels without its study."""
    warnings: Sequence[str] = ()
    """Those of the scenarios on show, unless the content says them itself."""

    @property
    def subtitle(self) -> str:
        """What goes under the caption: the chart's own title, if the caption is not that, and its note."""
        content = self.content
        title = "" if self.caption.startswith(content.title) else content.title
        return ". ".join(filter(None, (title, content.note)))

    @property
    def is_blank(self) -> bool:
        return isinstance(self.content, Figure) and self.content.is_blank()

    @property
    def why_blank(self) -> str:
        text = tr("“{title}” has nothing to show for these data and settings.").format(title=self.content.title)
        return f"{text} {self.content.note}".strip()

    def printable(self) -> "Scene":
        """Itself or, in place of an empty chart, a line that says so."""
        return replace(self, content=Table(self.content.title, (self.why_blank,), ())) if self.is_blank else self

    def checked(self) -> "Scene":
        if self.is_blank:
            raise EpiDeskError(self.why_blank)
        return self


def credit_of(study: Study) -> str:
    return tr("{title} · {model} model, run in EpiDesk").format(title=study.title, model=tr(study.model.title))


def decorated_cards(outcome: Outcome, decorators: Sequence[Decorator], *, dragging: bool = False) -> list[Card]:
    headlines = cards(outcome, dragging=dragging)
    for decorator in decorators:
        headlines = decorator.cards(outcome, headlines)
    return headlines


def finished(content: Content, outcome: Outcome, step: Step, decorators: Sequence[Decorator]) -> Content:
    """A view's content with its bands, on the step's scale and at its moment."""
    if isinstance(content, Figure):
        for decorator in decorators:
            content = decorator.figure(outcome, content)
        return scaled(outcome, content, log=step.log, million=step.per_million)
    if isinstance(content, Drawing) and step.moment is not None and content.moments:
        return replace(content, moment=min(max(step.moment, 0), len(content.moments) - 1))
    return content


def scene_of(
    outcome: Outcome,
    step: Step,
    decorators: Sequence[Decorator] = (),
    draw: Callable[[View, Outcome], Content] = content_of,
    warnings: Sequence[str] | None = None,
) -> Scene:
    """The window passes a `draw` that does not wait for slow work and, during a drag, the last `warnings`."""
    step = usable(outcome.study, step)
    outcome = replace(outcome, study=staged(outcome.study, step))
    headlines, name = decorated_cards(outcome, decorators, dragging=warnings is not None), outcome.study.scenario.name
    if headlines and headlines[0].third_line != name and len(outcome.study.scenarios) > 1:  # an interval took its place
        headlines[0] = replace(headlines[0], title=f"{headlines[0].title} – {name}")
    headlines = [each for each in headlines if each.value != MISSING or not each.is_difference]  # the baseline's own
    view = views_of(outcome.study)[step.chart]
    if view.work and not view.listed:  # an analysis states its own figures, and the scenario's would be taken for them
        headlines = []
    if view.published:
        headlines, warnings = [], ()
    content = finished(draw(view, outcome), outcome, step, decorators)
    if isinstance(content, Figure) and step.x_range and content.is_blank(step.x_range) and not content.is_blank():
        step = replace(step, x_range=None, y_range=None)  # the days that it zoomed in on are gone
    if warnings is None:
        warnings = [each for each in of_shown(outcome, warnings_only=True) if each not in content.note]
    return Scene(step, caption_of(outcome, step, content.title), content, headlines, warnings=warnings)
