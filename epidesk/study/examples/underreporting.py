"""Brazil and its 27 federal units in PNAD-COVID19 of August 2020, and the three patterns of Figure 6."""

from datetime import date
from functools import partial

from epidesk.core.figure import PALETTE
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import tr
from epidesk.core.paths import data_rows
from epidesk.engine.quantities import Item
from epidesk.study.examples import EXAMPLES, brazil
from epidesk.study.step import Step
from epidesk.study.study import Scenario, Source, Study

_LAST_DAY = date(2021, 2, 14)
"""The series ends as the second wave does, to have the two waves of the paper's hypothetical one."""
_FIRST_PEAK = 155.0
"""Days from the start of the series to the end of July 2020."""


def _story(names: tuple[str, ...]) -> tuple[Step, ...]:
    of_first = partial(Step, scenarios=names[:1], active=names[0])
    return (
        of_first(
            "confirmed_map",
            caption=tr("By August 2020, about 2% of Brazilians had tested positive"),
            notes=tr("Figure 1. The share runs from under 1% in Rio Grande do Sul to over 7% in Roraima."),
        ),
        Step(
            "antibodies",
            caption=tr("Around the world, antibodies showed far more infections than cases"),
            notes=tr("After Figure A2. The surveys differ in date, size and quality."),
        ),
        of_first(
            "models",
            caption=tr("Models also put Brazil's infections far above its cases"),
            notes=tr("After Figure 2, which has three more models."),
        ),
        of_first(
            "priors",
            caption=tr("The method starts from judgements about tests and the untested"),
            notes=tr("Table A1. Drag a prior to see how much the results depend on it."),
        ),
        of_first(
            "infected",
            caption=tr("About one Brazilian in ten had been infected"),
            notes=tr("Figure 3. The paper finds 10.8% for Brazil, and 30% for Roraima."),
        ),
        of_first(
            "factors",
            caption=tr("Each confirmed case stood for about five infections"),
            notes=tr("Figure 4. The paper finds 5.57, with an interval from 3.08 to 8.53."),
        ),
        of_first(
            "map",
            caption=tr("Pernambuco missed the largest share, and the Federal District the least"),
            notes=tr("Table A4, as a map."),
        ),
        of_first(
            "logarithms",
            caption=tr("Testing more means missing fewer infections"),
            notes=tr("Figure 5. The inferred points lie on the model's curve by construction."),
        ),
        Step(
            "other_estimates",
            caption=tr("Other estimates ran from under 4% to 20% of the population"),
            notes=tr("Section 3 of the paper."),
        ),
        Step(
            "waves",
            names,
            names[1],
            caption=tr("If under-reporting falls, the second wave almost vanishes"),
            notes=tr("Figure 6. The factors are hypothetical: cases alone cannot show the size of a wave."),
        ),
        Step(
            "continents",
            caption=tr("In a large area, a second wave may be another region's first"),
            notes=tr("After Figure A1. Look for waves in one region at a time."),
        ),
    )


def build() -> Study:
    rows = data_rows("pnad_covid_august_2020.csv")
    counts = {
        f"{name}.{row['region']}": float(row[name]) for row in rows for name in ("population", "tested", "positives")
    }
    scenarios = (
        Scenario(tr("(a) Constant under-reporting")),
        Scenario(tr("(b) Falling under-reporting"), PALETTE[3], values=FrozenMap({"last_factor": 2.0})),
        Scenario(tr("(c) Rising under-reporting"), PALETTE[1], values=FrozenMap({"last_factor": 15.0})),
    )
    return Study(
        "underreporting",
        tr(EXAMPLES["underreporting"].title),
        scenarios,
        story=_story(tuple(each.name for each in scenarios)),
        items=tuple(Item(row["region"], row["tested_is_inferred"] == "1") for row in rows),
        defaults=FrozenMap({"first_factor": 10.0, "last_factor": 10.0, "change_start": _FIRST_PEAK, **counts}),
        data=FrozenMap({"cases": brazil.daily("cases").until(_LAST_DAY)}),
        raw=FrozenMap({"cases": brazil.reported("cases").until(_LAST_DAY)}),
        sources=(
            Source(
                tr("Positives and populations"),
                tr("IBGE's PNAD-COVID19 of August 2020, from the counts and percentages in the paper's Table A3."),
            ),
            Source(
                tr("People tested in BR, AC, DF, MG, PE, PI and RR"),
                tr("The shares in press reports of IBGE's release, times the population."),
            ),
            Source(
                tr("People tested in the other 21 states"),
                tr("Inferred: the number at which this model gives the factor in the paper's Table A4."),
                estimated=True,
            ),
            brazil.deaths_and_cases_source(),
            Source(
                tr("Other estimates and countries"),
                tr("Youyang Gu, covid19-projections.com; The Economist, “Grim Tallies”, 2020 (CC BY 4.0)."),
            ),
            Source(
                tr("The factor over time"),
                tr("Hypothetical, after the paper's Figure 6, and applied here to Brazil's confirmed cases."),
                estimated=True,
            ),
        ),
        pinned=("beta_mean", "sensitivity_mean", "last_factor"),
    )
