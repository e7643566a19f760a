"""The PowerPoint deck: a slide for each step of the story, then what an audience would ask about."""

from dataclasses import replace

from epidesk.core.i18n import tr
from epidesk.reports import wording
from epidesk.reports.findings import Findings
from epidesk.reports.slides.file import Slides
from epidesk.study.notes import of_shown
from epidesk.study.step import ESTIMATES, FIT, TABLES, Step
from epidesk.study.study import Study
from epidesk.views.story import story_of


def _steps(study: Study) -> list[Step]:
    """The story, and then the fit and the results if it leaves them out."""
    story = story_of(study)
    needed = (FIT, ESTIMATES, TABLES) if study.fitting and study.fitting.fit else (TABLES,)
    return [*story, *(Step(key) for key in needed if all(step.chart != key for step in story))]


def deck_of(findings: Findings) -> bytes:
    outcome, study = findings.outcome, findings.outcome.study
    slides, warnings = Slides(study.title), of_shown(outcome, warnings_only=True)
    slides.cover(study.title, findings.opening(), wording.byline(study), warnings)
    for scene in map(findings.scene, _steps(study)):
        if study.story or not scene.is_blank:
            slides.scene(scene.printable(), wording.speaker_notes(scene))
    for table in findings.intervals(cards_only=True):
        slides.table(replace(table, note=" ".join((table.note, *warnings))), table.title)
    if len(outcome.shown) > 1 or study.scenario.interventions:
        assumptions = wording.scenario_assumptions(outcome)
        slides.table(assumptions, assumptions.title)
    slides.bullets(tr("The model's limits"), wording.limits(outcome))
    slides.bullets(tr("Sources"), wording.sources(study))
    return slides.save()
