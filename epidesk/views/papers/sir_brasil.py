"""Souza and Introini's figures on how their model works. They have no tab until they are asked for."""

from collections.abc import Iterator

from epidesk.core.figure import INK, PALETTE, Axis, Bar, Figure, Table
from epidesk.core.i18n import N_, tr
from epidesk.core.units import Unit
from epidesk.study.running import Outcome
from epidesk.study.study import Study
from epidesk.views.diagram import DiagramDrawing, DrawnArrow, DrawnBox
from epidesk.views.papers.parts import view
from epidesk.views.view import View

_SYMPTOMS_START, _INCUBATION = 2.0, 5.5
"""Days from the first infectious day, and from the contact, to the symptoms. The paper gives 5 to 6 for the second."""
_VARIABLES = {
    "no": N_("New deaths (no)"),
    "ni": N_("Newly infected (ni)"),
    "nr": N_("Newly recovered (nr)"),
    "imu": N_("Newly immunised"),
    "stocks": N_("Stocks (s, i, r)"),
    "b": N_("Transmission rate (b)"),
    "doses": N_("Doses"),
    "factors": N_("Behaviour and infectivity"),
}
_SHARED = (("ni", "nr", "30"), ("nr", "stocks", "20"), ("doses", "imu", "31–34"), ("imu", "stocks", "19"))
_PROJECTED = (("factors", "b", "40"), ("b", "ni", "39"), ("stocks", "ni", "39"), ("ni", "stocks", "19, 20"))
_LINKS = {
    "ex_post_links": (
        N_("Ex-post"),
        N_("Ex-post: from the observed deaths to the transmission rate"),
        (("no", "ni", "37"), ("ni", "stocks", "19, 20"), ("ni", "b", "38"), ("stocks", "b", "38")),
    ),
    "transition_links": (
        N_("Transition"),
        N_("Transition: infections are projected while deaths are still observed"),
        _PROJECTED,
    ),
    "ex_ante_links": (
        N_("Ex-ante"),
        N_("Ex-ante: infections and deaths are both projected"),
        (*_PROJECTED, ("ni", "no", "41")),
    ),
}
"""Figures 4, 12 and 13, from the paper's text: what is worked out from what, and by which equations."""


def _course(key: str, title: str, outcome: Outcome) -> Figure:
    """Figure 3."""
    values = outcome.study.resolved(outcome.study.scenario)
    recovery, used, unused = values["infectious_days"], tr("In the model"), tr("Not in the model")
    bars = (
        Bar(tr("Incubation"), _SYMPTOMS_START - _INCUBATION, _SYMPTOMS_START, INK, legend=unused),
        Bar(tr("With symptoms"), min(_SYMPTOMS_START, recovery), recovery, INK, legend=unused),
        Bar(tr("Infectious period"), 0, recovery, PALETTE[0], legend=used),
        Bar(tr("From infection to death"), 0, values["infection_to_death"], PALETTE[0], legend=used),
    )
    note = tr("The model counts from the first infectious day, about two days before the symptoms.")
    return Figure(key, title, Axis(tr("Days"), Unit.DAYS), Axis(""), bars=bars, note=note)


def _periods(_: str, title: str, outcome: Outcome) -> Table:
    """Figure 11."""
    rows = []
    if run := outcome.active:
        timeline = run.timeline
        starts = 0, timeline.projection, min(timeline.projection + run.whole("infection_to_death"), timeline.days)
        periods = (
            (tr("Ex-post"), tr("From the deaths"), tr("Observed data")),
            (tr("Transition"), tr("Projection"), tr("Observed data")),
            (tr("Ex-ante"), tr("Projection"), tr("From the infections")),
        )
        for first, after, (name, infections, deaths) in zip(starts, (*starts[1:], timeline.days), periods, strict=True):
            if first < after:
                rows.append((name, timeline.label(first), timeline.label(after - 1), infections, deaths))
    columns = tr("Period"), tr("First day"), tr("Last day"), tr("Infections"), tr("Deaths")
    return Table(title, columns, tuple(rows))


def _links(key: str, title: str, _: Outcome) -> DiagramDrawing:
    links = (*_LINKS[key][2], *_SHARED, ("no", "stocks", "20"))
    used, worked_out = {name for link in links for name in link[:2]}, {target for _, target, __ in links}
    boxes = (
        DrawnBox(name, tr(label), INK if name in worked_out else PALETTE[0])
        for name, label in _VARIABLES.items()
        if name in used
    )
    arrows = (DrawnArrow(f"{source}>{target}", f"({numbers})", source, target) for source, target, numbers in links)
    note = tr("Blue is given, and grey is worked out. The numbers are the paper's equations.")
    return DiagramDrawing(key, title, tuple(boxes), tuple(arrows), note=note)


def views(_: Study) -> Iterator[View]:
    yield view("course", N_("Course"), N_("The course of an infection"), _course)
    yield view("periods", N_("Periods"), N_("The three periods of the ex-ante run"), _periods)
    for key, (label, heading, __) in _LINKS.items():
        yield view(key, label, heading, _links)
