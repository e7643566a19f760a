"""A surveillance study's settings. Their ranges and starting values follow its counts."""

from functools import partial

from epidesk.core.i18n import N_, Verbatim
from epidesk.core.units import Unit
from epidesk.core.weeks import WEEK
from epidesk.engine.parameter import Parameter
from epidesk.surveillance.channel import FEWEST_YEARS, MOST_YEARS, YEARS
from epidesk.surveillance.counts import Level
from epidesk.surveillance.rt import DISEASES
from epidesk.surveillance.watch.definition import Watch

DETECT = 13
"""The choice of incomplete weeks that is not a number of them. It is the last, so that each other is its own index."""
OTHER_DISEASE = len(DISEASES)
STAGES, INCIDENCE = range(2)
_SLIDER_DAYS = 104 * WEEK


def stated_incomplete(choice: float) -> int | None:
    """The user's own count of incomplete weeks, if any."""
    return None if choice == DETECT else round(choice)


def _until(watch: Watch) -> Parameter:
    counts = watch.counts
    first = min(each.weekly.start for each in watch.tables).toordinal() + WEEK - 1
    last, end = max(each.end for each in watch.tables).toordinal(), counts.end.toordinal()
    reach = end + -end % counts.step  # by weeks the slider stops on Sundays, and it must reach the last one
    lowest = reach - _SLIDER_DAYS - (end - watch.last_day.toordinal()) // WEEK * WEEK
    return Parameter(
        "until",
        N_("Data up to"),
        N_("The study stands on this date: it uses only the weeks or days that had ended by then."),
        Unit.DATE, watch.last_day.toordinal(), first, last + -last % WEEK,
        slider=(max(min(first, reach - WEEK), lowest), reach), step=counts.step, in_fit=True,
    )  # fmt: skip


def parameters(watch: Watch) -> tuple[Parameter, ...]:
    choice = partial(Parameter, unit=Unit.CHOICE)
    has_history = watch.counts.periods * watch.counts.step > 366 * FEWEST_YEARS
    levels = {place.level for each in watch.tables if len(each.places) > 1 for place in each.places}
    map_shows = choice(
        "map_shows",
        N_("The map shows"),
        N_("Stages need three earlier years. Incidence needs none."),
        default=STAGES if has_history else INCIDENCE, section=N_("Map and charts"),
        choices=(("stage", N_("Stage")), ("incidence", N_("Incidence"))),
    )  # fmt: skip
    one_state = Parameter(
        "one_state",
        N_("Only the chosen region's state"),
        N_("The map and the table of cities or health regions keep to that state."),
        Unit.SWITCH, 0, section=N_("Map and charts"),
    )  # fmt: skip
    return (
        _until(watch),
        choice(
            "incomplete_weeks",
            N_("Incomplete weeks"),
            N_("How many of the last weeks are still being notified. Their counts are estimated, and marked."),
            default=DETECT, maximum=DETECT, in_fit=True,
            choices=(*((str(each), Verbatim(each)) for each in range(DETECT)), ("detect", N_("Detect"))),
        ),
        choice(
            "disease",
            N_("Disease"),
            N_("It gives the time between generations, on which Rt depends."),
            default=OTHER_DISEASE, maximum=OTHER_DISEASE,
            choices=(*((key, each.name) for key, each in DISEASES.items()), ("other", N_("Another, or not known"))),
        ),
        Parameter(
            "channel_years",
            N_("Years in the control diagram"),
            N_("The earlier years whose median and quartiles are the usual range. The Ministry's plan takes five."),
            Unit.COUNT, YEARS, FEWEST_YEARS, MOST_YEARS, whole=True, in_fit=True,
        ),
        *[map_shows] * bool(levels & {Level.STATE, Level.HEALTH_REGION, Level.CITY}),
        *[one_state] * bool(levels & {Level.HEALTH_REGION, Level.CITY}),
        Parameter(
            "earlier_years",
            N_("Earlier years on the curve"),
            N_("How many earlier years are drawn behind this one, as far as the data go."),
            Unit.COUNT, 3, 0, 6, whole=True, section=N_("Map and charts"),
        ),
    )  # fmt: skip
