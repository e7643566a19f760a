"""The paper's Tables 1, A2, A3 and A4, and the other estimates that it compares itself with."""

from functools import partial

from epidesk.core.figure import Quantity, Table
from epidesk.core.formats import format_number
from epidesk.core.i18n import N_, tr
from epidesk.core.units import Unit
from epidesk.engine.run import Run
from epidesk.models.teaching.immunity import herd_threshold
from epidesk.models.underreporting.charts import ranked
from epidesk.models.underreporting.melding import rule_of_thumb

_WORKERS = (
    (N_("Centre-West"), 30_368, 344_896),
    (N_("Northeast"), 174_961, 882_159),
    (N_("North"), 130_629, 255_822),
    (N_("Southeast"), 202_240, 1_592_335),
    (N_("South"), 48_946, 458_123),
)
"""Table A2: positive and negative tests."""
_OTHER_ESTIMATES = (
    (N_("LSHTM model, conservative reading"), 0.037),
    (N_("Ribeiro and Bernardes's factor for severe cases"), 0.084),
    (N_("This method, as published"), 0.108),
    (N_("YYG model"), 0.169),
    (N_("NOIS, and Rahmandad et al."), 0.2),
)
_number, _share, _people = (partial(Quantity, unit=unit) for unit in (Unit.NUMBER, Unit.SHARE, Unit.PEOPLE))


def of_regions(run: Run) -> list[Table]:
    factors = Table(
        tr("Under-reporting factors (the paper's Table A4)"),
        (
            tr("Region"),
            tr("Factor"),
            tr("95% interval, from"),
            tr("95% interval, to"),
            tr("Rule of thumb"),
            "p1",
            "p2",
            tr("Share tested"),
            tr("Inferred"),
        ),
        tuple(
            (
                name,
                *(_number(of[figure]) for figure in ("factor", "factor_low", "factor_high")),
                _number(float(rule_of_thumb(of["tested_share"]))),
                *(_share(of[figure]) for figure in ("p1", "p2", "tested_share")),
                tr("Yes") if inferred else tr("No"),
            )
            for name, inferred, of in ranked(run, "factor")
        ),
        tr("Of the infections that were missed, p1 is due to imperfect tests and p2 to incomplete testing."),
    )
    infected = Table(
        tr("People infected (the paper's Table A3)"),
        (
            tr("Region"),
            tr("Confirmed"),
            tr("Estimated infections"),
            tr("95% interval, from"),
            tr("95% interval, to"),
            tr("Share confirmed"),
            tr("Share infected"),
        ),
        tuple(
            (
                name,
                _people(run.fit.regions[name].positives),
                *(_people(of[figure]) for figure in ("infections", "infections_low", "infections_high")),
                *(_share(of[figure]) for figure in ("confirmed_share", "infected_share")),
            )
            for name, _, of in ranked(run, "infected_share")
        ),
    )
    return [factors, infected] if run.model.items else []


def of_formulas(run: Run) -> list[Table]:
    r0, variation = run.scalar("r0"), run.scalar("variation")
    return [
        Table(
            tr("The rule of thumb (the paper's Table 1)"),
            (tr("Share tested"), tr("Under-reporting factor")),
            tuple((_share(share), _number(float(rule_of_thumb(share)))) for share in (0.05, 0.1, 0.15, 0.2)),
            tr("It holds only over this range. At the known shares, it is 12% to 16% below the paper's own factors."),
        ),
        Table(
            tr("Herd immunity at R0 = {r0}").format(r0=format_number(r0)),
            (tr("Variation in susceptibility (CV)"), tr("Herd-immunity threshold")),
            tuple((_number(each), _share(float(herd_threshold(r0, each)))) for each in sorted({0.0, variation})),
        ),
    ]


def as_published() -> list[Table]:
    """Figures about Brazil in 2020 that come from the paper, and that no setting changes."""
    workers = [*_WORKERS, (N_("Brazil"), sum(row[1] for row in _WORKERS), sum(row[2] for row in _WORKERS))]
    return [
        Table(
            tr("Published: tests of people aged 18 to 60 without symptoms (the paper's Table A2)"),
            (tr("Region"), tr("Positive"), tr("Negative"), tr("Share positive")),
            tuple((tr(name), _people(yes), _people(no), _share(yes / (yes + no))) for name, yes, no in workers),
            tr("PNAD-COVID19, August 2020. The authors read the total as a lower bound on the share infected."),
        ),
        Table(
            tr("Published: estimates of the share of Brazil infected by September 2020"),
            (tr("Source"), tr("Share infected")),
            tuple((tr(source), _share(share)) for source, share in _OTHER_ESTIMATES),
            tr("As compiled by Figueiredo, Polli and Andrade (2020)."),
        ),
    ]
