"""Brazil in 2020 and 2021, with the four scenarios of Souza and Introini's Figure 14."""

from datetime import date

from epidesk.core.figure import PALETTE
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import tr
from epidesk.study.examples import EXAMPLES, brazil
from epidesk.study.step import Step
from epidesk.study.study import Intervention, Scenario, Source, Study

_YEAR_2021 = float(date(2021, 1, 1).toordinal()), float(date(2021, 12, 31).toordinal())


def _scenarios() -> tuple[Scenario, ...]:
    def pace(value: float) -> FrozenMap[float]:
        return FrozenMap({"vaccination_pace": value})

    # 22/02 to 30/04/2021. The paper gives no shape; this one rises to +25% at mid-period and falls back.
    relaxation = Intervention("relaxation", date(2021, 2, 22), 68, 1.25, ramp_in=34, ramp_out=34)
    return (
        Scenario(tr("Base case"), PALETTE[0]),
        Scenario(tr("1. Less distancing"), PALETTE[4], interventions=(relaxation,)),
        Scenario(tr("2. No vaccines"), PALETTE[1], values=pace(0.0)),
        Scenario(tr("3. 10% more doses"), PALETTE[3], values=pace(1.1)),
        Scenario(tr("4. 30% fewer doses"), PALETTE[2], values=pace(0.7)),
    )


def _story(names: list[str]) -> tuple[Step, ...]:
    """The scenarios, and then how the paper reaches them."""

    def step(chart: str, index: int, caption: str, notes: str, days: tuple[float, float] | None = None) -> Step:
        shown = tuple(dict.fromkeys((names[0], names[index])))
        return Step(chart, shown, names[index], days, caption=caption, notes=notes)

    return (
        step(
            "deaths",
            0,
            tr("Brazil went through two great waves of deaths"),
            tr("The model infers infections from the deaths, and replays them exactly. Scenarios start in 2021."),
        ),
        step(
            "deaths",
            1,
            tr("Less distancing in early 2021 would have meant a far higher peak"),
            tr("Transmission is up to 25% higher from 22 February to 30 April. The paper finds 629,416 deaths."),
        ),
        step(
            "deaths",
            2,
            tr("Without vaccines, the second wave would have lasted for months more"),
            tr("Behaviour stays as it was. The paper finds 897,955 deaths."),
        ),
        step(
            "total_deaths",
            3,
            tr("Ten per cent more doses would have saved lives"),
            tr("Each day has 10% more doses of every vaccine. The paper finds 595,223 deaths."),
        ),
        step(
            "total_deaths",
            4,
            tr("A slower campaign would have cost tens of thousands of lives"),
            tr("Each day has 30% fewer doses. The paper finds 700,714 deaths. Drag the pace to try others."),
        ),
        step(
            "diagram",
            0,
            tr("How the model works: people leave the susceptible by infection or by vaccine"),
            tr("The paper's Figure 2. Drag the day to see the flows change."),
        ),
        step(
            "ex_post_links",
            0,
            tr("Each death reveals the infections of three weeks before"),
            tr("Figures 3 and 4. Deaths are counted far better than cases, so the model starts from them."),
        ),
        step(
            "daily_doses",
            0,
            tr("Vaccination gathered pace in March and again in June 2021"),
            tr("Figure 7. A dose protects after two weeks, and only those who were still susceptible."),
            _YEAR_2021,
        ),
        step(
            "rt",
            0,
            tr("The deaths and the doses give each day's transmission"),
            tr("Figure 8. Import an Rt or an isolation index to compare them, as Figures 9 and 10 do."),
        ),
        step(
            "periods",
            0,
            tr("A scenario parts from the data in two steps"),
            tr("Figures 11 and 12. Infections are projected first, and deaths follow three weeks later."),
        ),
        step(
            "ex_ante_links",
            0,
            tr("From then on, behaviour and doses decide the deaths"),
            tr("Figure 13. With the observed behaviour and doses, the model gives back the observed deaths."),
        ),
        Step(
            "total_deaths",
            tuple(names),
            names[2],
            caption=tr("Vaccination made the largest difference"),
            notes=tr("These are counterfactuals from a simple model, not predictions."),
        ),
    )


def build() -> Study:
    scenarios, counts = _scenarios(), ("deaths", "cases")
    return Study(
        "sir-brasil",
        tr(EXAMPLES["sir-brasil"].title),
        scenarios,
        items=brazil.VACCINES,
        data=FrozenMap({name: brazil.daily(name) for name in counts} | brazil.doses()),
        raw=FrozenMap({name: brazil.reported(name) for name in counts}),
        sources=(
            Source(
                tr("The paper's results"),
                tr(
                    "Souza and Introini find 629,416, 897,955, 595,223 and 700,714 deaths in scenarios 1 to 4. This "
                    "example is within 1% of each. Their own dose series and effectiveness table are not available."
                ),
            ),
            brazil.deaths_and_cases_source(),
            brazil.doses_source(),
            Source(
                tr("Doses by maker"),
                tr(
                    "Each day's national total times the maker's share in that month, from SI-PNI as "
                    "summarised by Observatório COVID-19 BR. Janssen is derived from the published totals."
                ),
                estimated=True,
            ),
            Source(
                tr("Vaccine effectiveness"),
                tr(
                    "Coronavac: Jara et al. 2021, with the first dose assumed. AstraZeneca: Hitchings et al. "
                    "2021. Pfizer: Haas et al. 2021. Janssen: doi 10.1101/2021.10.15.21265006. Booster: Souza "
                    "and Introini 2022."
                ),
                estimated=True,
            ),
            Source(tr("Population"), tr("IBGE's projection for 1 July 2020, as used by Souza and Introini.")),
        ),
        story=_story([scenario.name for scenario in scenarios]),
        pinned=("vaccination_pace", "behaviour_level"),
    )
