"""A surveillance study's report and slides: a bulletin, which needs no setting up."""

from dataclasses import dataclass, replace
from datetime import date

from epidesk.charts import LIGHT
from epidesk.core.formats import format_date
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.core.version import __version__
from epidesk.reports import wording
from epidesk.reports.pdf.pages import Pages
from epidesk.reports.pdf.report import paged
from epidesk.study.notes import notes
from epidesk.study.running import Outcome
from epidesk.study.step import TABLES, Step
from epidesk.study.surveillance import bulletin_title
from epidesk.surveillance.watch.definition import SERIES
from epidesk.surveillance.watch.wording import headlines
from epidesk.views.catalogue import views_of
from epidesk.views.scene import Scene, scene_of
from epidesk.views.surveillance import BULLETIN, standing_of


@dataclass(frozen=True)
class Bulletin:
    title: str
    byline: str
    headlines: list[str]
    warnings: list[str]
    scenes: list[Scene]
    sections: dict[str, list[str]]
    """What closes it: headings, each with its lines."""

    @staticmethod
    def of(outcome: Outcome, progress: Progress) -> "Bulletin":
        """The study's own story comes first, and then whatever a bulletin needs that it lacks."""
        study, standing, offered = outcome.study, standing_of(outcome), views_of(outcome.study)
        steps = [step for step in study.story if step.chart in offered]
        told = {step.chart for step in steps}
        needless = told if standing.has_channel else {*told, "channel"}  # it would only repeat the curve
        steps += [Step(key) for key in (*BULLETIN, "rt", TABLES) if key in offered and key not in needless]
        scenes = []
        for done, step in enumerate(steps):
            progress(done / len(steps))
            scene = scene_of(outcome, step)
            if step.chart in (*told, *BULLETIN) or not scene.is_blank:
                scenes.append(replace(scene, cards=scene.cards if step.chart == "curve" else ()).printable())
        byline = tr("Epidemiological bulletin, {week} · EpiDesk {version} · {date}").format(
            week=standing.week, version=__version__, date=format_date(date.today())
        )
        methods = {
            **({tr("Control diagram"): standing.channel.method()} if standing.has_channel else {}),
            tr("Rt"): f"{standing.about_disease()} {tr('Its interval takes that time as exact.')}",
            tr("Forecast, tested on all earlier weeks"): standing.situation.verdict(standing.watch.place),
        }
        unused = tuple(tr(label) for name, label in SERIES.items() if name not in (standing.weekly.series, "cases"))
        used = tuple(each for each in study.sources if not each.subject.startswith(unused))  # cases lead the others
        sections = {
            tr("Assumptions and limits"): [*map(". ".join, methods.items()), *map(tr, study.model.limits)],
            tr("Sources"): [study.model.citation, *wording.sources(replace(study, sources=used))[1:]],
        }
        warnings = [str(each) for each in notes(outcome, study.active) if each.warns]
        return Bulletin(bulletin_title(study), byline, headlines(standing), warnings, scenes, sections)

    def pdf(self) -> bytes:
        return paged(self.title, self._write)

    def _write(self, pages: Pages) -> None:
        pages.paragraph(self.title, 2.0, bold=True)
        pages.paragraph(self.byline, colour=LIGHT.muted)
        pages.callout(self.headlines[0])
        pages.bullets(self.headlines[1:])
        pages.paragraph(" ".join(self.warnings) or " ", colour=LIGHT.warning)  # empty, it still parts them
        for scene in self.scenes:
            pages.scene(scene)
        for heading, lines in self.sections.items():
            pages.heading(heading)
            pages.bullets(lines)

    def slides(self) -> bytes:
        from epidesk.reports.slides.file import Slides

        slides = Slides(self.title)
        slides.cover(self.title, self.headlines[0], self.byline)
        slides.bullets(tr("In brief"), [*self.headlines, *self.warnings])
        for scene in self.scenes:
            slides.scene(scene, scene.step.notes or "\n".join(self.headlines))
        for heading, lines in self.sections.items():
            slides.bullets(heading, lines)
        return slides.save()
