"""Making any of the take-aways. Each format's libraries load only when it is asked for."""

from dataclasses import replace

from epidesk.core.progress import Progress, no_progress
from epidesk.reports.findings import Findings
from epidesk.reports.pictures import png_of, svg_of
from epidesk.study.running import Outcome
from epidesk.study.step import Step
from epidesk.views.scene import credit_of
from epidesk.views.story import story_of, usable, with_whole_cast

PICTURES = {"png": png_of, "svg": svg_of}


def render(outcome: Outcome, kind: str, chart: str = "", progress: Progress = no_progress) -> bytes:
    """The file of a kind: pdf, pptx, or a picture of `chart`, by default the first. Qt must have been started."""
    study = outcome.checked().study
    if kind in PICTURES:
        step = usable(study, Step(chart))
        scene = Findings(outcome, [step.chart], progress).scene(step)
        return PICTURES[kind](replace(scene.checked(), credit=credit_of(study)))
    if not study.model.has_scenarios:
        from epidesk.reports.bulletin import Bulletin

        bulletin = Bulletin.of(outcome, progress)
        return bulletin.pdf() if kind == "pdf" else bulletin.slides()
    outcome = replace(outcome, study=with_whole_cast(study))
    if kind == "pdf":
        from epidesk.reports.pdf.report import pdf_of

        return pdf_of(Findings(outcome, study.model.charts, progress))
    from epidesk.reports.slides.deck import deck_of

    return deck_of(Findings(outcome, {usable(study, step).chart for step in story_of(study)}, progress))
