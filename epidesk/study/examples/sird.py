"""Dias and Araújo's scenarios C1 and C2, and their fit to Brazil's first weeks."""

from datetime import date
from functools import partial

from epidesk.core.figure import PALETTE
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import tr
from epidesk.study.examples import EXAMPLES, brazil
from epidesk.study.step import Step
from epidesk.study.study import Scenario, Source, Study

_LAST_DAY = date(2020, 12, 31)
"""The data go on past the paper's, so that the user can pick other periods and judge each projection."""


def _outbreaks(names: tuple[str, ...]) -> tuple[Step, ...]:
    of_first = partial(Step, scenarios=names[:1], active=names[0])
    return (
        of_first(
            "diagram",
            caption=tr("How the model works: the infectious either recover or die"),
            notes=tr("Equations 2 to 5, with fictitious values: 100,000 people, one of them infectious."),
        ),
        of_first(
            "compartments",
            caption=tr("With no measures, the peak comes in about three weeks"),
            notes=tr("Figure 1. R0 is 3.5."),
        ),
        of_first(
            "ever_infected",
            caption=tr("Almost everyone is infected, though never all at once"),
            notes=tr("Figure 2. The dashed line adds up everyone infected so far."),
        ),
        Step(
            "compartments",
            names[1:2],
            names[1],
            caption=tr("With fewer contacts, the peak is half as high and twice as late"),
            notes=tr("Figure 3. The contact rate falls from 0.8 to 0.5, and R0 to about 2.2."),
        ),
        Step(
            "ever_infected",
            names[1:2],
            names[1],
            caption=tr("And more people are never infected"),
            notes=tr("Figure 4. The outbreak reaches 84% of the people instead of 97%."),
        ),
        Step(
            "infection_rate",
            names,
            names[1],
            caption=tr("Control measures delay the outbreak and flatten it"),
            notes=tr("Figure 5. Drag the contact rate to try others."),
        ),
    )


def _first_weeks(names: tuple[str, ...]) -> tuple[Step, ...]:
    of_first = partial(Step, scenarios=names[:1], active=names[0])
    return (
        of_first(
            "diagram",
            caption=tr("The SIRD model, fitted to Brazil's cases and deaths"),
            notes=tr("Three rates are fitted to the totals from 19 March to 10 April 2020."),
        ),
        of_first(
            "total_cases",
            caption=tr("The fit follows the cases, but its ten-day projection overshoots"),
            notes=tr("Figure 6. The points after 10 April were not known to the authors, and are not fitted."),
        ),
        of_first(
            "total_deaths",
            caption=tr("The projection of deaths comes closer"),
            notes=tr("Figure 7. The authors ask for caution, since deaths depend on the care available."),
        ),
        of_first(
            "infected",
            caption=tr("The model estimates what nobody counted: the people infectious"),
            notes=tr("Figure 8. There are no official data to compare it with."),
        ),
        of_first(
            "cases",
            caption=tr("New cases grew more slowly than projected"),
            notes=tr("Figure 9. The model keeps its rates constant."),
        ),
        of_first(
            "estimates",
            caption=tr("R0 is above 1, but the data leave the recovery rate open"),
            notes=tr("The paper finds an R0 of 1.21."),
        ),
        Step(
            "total_cases",
            names,
            names[1],
            caption=tr("Starting from one case, as the paper does, overshoots further"),
            notes=tr("A good fit does not guarantee a good projection, as the authors warn."),
        ),
    )


def fictitious() -> Study:
    scenarios = (
        Scenario(tr("C1. No control measures"), PALETTE[1]),
        Scenario(tr("C2. With control measures"), PALETTE[0], values=FrozenMap({"contact_rate": 0.5})),
    )
    return Study(
        "sird",
        tr(EXAMPLES["sird"].title),
        scenarios,
        story=_outbreaks(tuple(each.name for each in scenarios)),
        sources=(Source(tr("Parameters"), tr("The fictitious values of Dias and Araújo (2020), section 2.2.")),),
        active=1,
        pinned=("contact_rate", "recovery_rate", "mortality"),
    )


def fitted() -> Study:
    names = ("cases", "deaths")
    scenarios = (
        Scenario(tr("From the observed state")),
        Scenario(tr("From the first case, as in the paper"), PALETTE[1], values=FrozenMap({"start_from": 1.0})),
    )
    return Study(
        "sird-brasil",
        tr(EXAMPLES["sird-brasil"].title),
        scenarios,
        story=_first_weeks(tuple(each.name for each in scenarios)),
        data=FrozenMap({name: brazil.daily(name).until(_LAST_DAY) for name in names}),
        raw=FrozenMap({name: brazil.reported(name).until(_LAST_DAY) for name in names}),
        sources=(brazil.deaths_and_cases_source(),),
        pinned=("contact_level", "projection_days"),
    )
