"""The kinds of arrow. Each writes a formula, and the parameters that the formula needs."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import N_, tr
from epidesk.core.units import Unit
from epidesk.engine.flows.formulas.names import key, written
from epidesk.engine.flows.formulas.parser import is_readable, parse
from epidesk.engine.flows.formulas.printing import number_text
from epidesk.engine.flows.formulas.tree import Call
from epidesk.engine.flows.solving.operations import COMPARISONS
from epidesk.engine.flows.structure import Auxiliary, Constant, Flow, Stock, Structure, Variable
from epidesk.engine.flows.times import YEAR, in_days, unit_days
from epidesk.study.building import variables
from epidesk.study.building.variables import chain_of, free_name, put

NAMED_AFTER_A_BOX = _LEAVING, _ENTERING, _DEATHS, _STAY, _SHARE, _RATE = (
    N_("Leaving {box}"),
    N_("Entering {box}"),
    N_("Deaths in {box}"),
    N_("Time in {box}"),
    N_("Share to {box}"),
    N_("Rate of leaving {box}"),
)
_SPREAD = 0.8, 1.2
_LONGEST_STAY = 36500
_LOOSE = ("+", "-", "IF", "AND", "OR", "MOD", *COMPARISONS)


class _Draft:
    """A structure that is gaining an arrow. Its methods add a variable, and return its name as a formula spells it."""

    def __init__(self, structure: Structure, source: Stock | None, target: Stock | None, other: str = "") -> None:
        self.structure, self.source, self.target = structure, source, target
        self.other = structure.find(other)
        self.giver = written(source.name) if source else ""
        self._unit = unit_days(structure.clock) or 1.0
        """In days. A model's own unit of time that is not known is taken for a day."""
        self._year = "365" if self._unit == 1 else number_text(round(YEAR / self._unit, 2))

    def daily(self, product: str) -> str:
        """An amount a day, as one in each unit of the model's time."""
        return product if self._unit == 1 else f"{self._unit:.6g} * {product}"

    def add(self, variable: Variable) -> str:
        variable = replace(variable, name=free_name(self.structure, variable.name))
        self.structure = put(self.structure, variable)
        return written(variable.name)

    def parameter(self, name: str, note: str, *numbers: float, **fields: Any) -> str:
        return self.add(Constant(name, *numbers, note=note, **{"shared": True, **fields}))

    def days(self, name: str, note: str, value: float, most: float) -> str:
        unit = Unit.DAYS if in_days(self.structure.clock) else Unit.NUMBER
        return self.parameter(name, note, value, 0.1, _LONGEST_STAY, unit=unit, slider=(1, most), spread=_SPREAD)

    def population(self, box: Stock) -> str:
        members = {each.key for each in chain_of(self.structure, box)}
        for each in self.structure.auxiliaries:
            if variables.summed(self.structure, each) >= members:
                return written(each.name)
        return self.add(Auxiliary(tr("Total population"), variables.sum_of(self.structure, members)))

    def lifetime(self, box: Stock) -> str:
        """In the model's unit of time. One population has one life expectancy."""
        chain = {each.key for each in chain_of(self.structure, box)}
        flows = (each for each in self.structure.flows if key(each.source or each.target) in chain)
        used = variables.needed_by(self.structure, (each for each in flows if each.kind in ("births", "deaths")))
        name, note = tr("Life expectancy in years"), tr("Births and deaths each come at one over this a year.")
        known = next((each for each in used if isinstance(each, Constant) and each.note == note), None)
        years = written(known.name) if known else self.parameter(name, note, 75, 0.001, 200, slider=(1, 100))
        return f"({self._year} * {years})"

    def season(self) -> str:
        note = tr(
            "How far the rate rises above its mean at the height of the season, and falls below it half a year on."
        )
        swing = self.parameter(tr("Seasonal swing"), note, 0.3, 0, 1, unit=Unit.SHARE, slider=(0, 1))
        note = tr("The day of each year on which the rate is highest, counted from day 0.")
        peak = self.parameter(tr("Peak of the season"), note, 0, 0, 365, unit=Unit.DAYS, slider=(0, 365))
        day = "TIME" if self._unit == 1 else f"365 * TIME / {self._year}"
        return self.add(Auxiliary(tr("Season"), f"1 + {swing} * COS(2 * PI * ({day} - {peak}) / 365)"))


def _after(pattern: str, box: Stock | None) -> str:
    return tr(pattern).format(box=box.title if box else tr("outside the model"))


def _by_its_end(draft: _Draft) -> str:
    return _after(_ENTERING, draft.target) if draft.target else _after(_LEAVING, draft.source)


def _factor(formula: str) -> str:
    """In brackets, unless it can follow a multiplication sign as it is."""
    tree = parse(formula)
    return f"({formula})" if isinstance(tree, Call) and tree.function in _LOOSE else formula


def _infection(draft: _Draft) -> tuple[str, str]:
    infector = draft.other
    assert isinstance(infector, Stock)
    only = sum(flow.kind == "infection" for flow in draft.structure.flows) == 1
    if only and infector.formula == "0" and sum(box.formula != "0" for box in chain_of(draft.structure, infector)) < 2:
        note = tr("Those who start the outbreak.")
        first = draft.parameter(tr("Infectious at the start"), note, 1, 0, 2e10, unit=Unit.PEOPLE, slider=(0, 100))
        draft.structure = variables.change(draft.structure, infector.key, formula=first)
    note = tr("The people that one infectious person infects in a day when everyone is susceptible.")
    note = note if in_days(draft.structure.clock) else ""
    rate = draft.parameter(tr("Contact rate"), note, 0.4, 0, 100, slider=(0, 2), spread=(0.9, 1.1), shared=False)
    return tr("Infections"), f"{rate} * {draft.giver} * {written(infector.name)} / {draft.population(infector)}"


def _progression(draft: _Draft) -> tuple[str, str]:
    days = draft.days(_after(_STAY, draft.source), tr("The mean time before moving on."), 7, 30)
    return _after(_LEAVING, draft.source), f"{draft.giver} / {days}"


def _branch(draft: _Draft) -> tuple[str, str]:
    main = draft.other
    assert isinstance(main, Flow)
    whole, note = _factor(main.formula), tr("Of those who would go by “{arrow}”.").format(arrow=main.title)
    share = draft.parameter(
        _after(_SHARE, draft.target), note, 0.1, 0, 1, unit=Unit.SHARE, slider=(0, 1), spread=_SPREAD
    )
    draft.structure = put(draft.structure, replace(main, formula=f"(1 - {share}) * {whole}"))
    return _by_its_end(draft), f"{share} * {whole}"


def _vaccination(draft: _Draft) -> tuple[str, str]:
    note = tr("The share of those in the box who are vaccinated each day.")
    pace = draft.parameter(
        tr("Vaccinated each day"), note, 0.005, 0, 1, unit=Unit.SHARE, slider=(0, 0.05), shared=False
    )
    note = tr("The share of the vaccinated who become immune.")
    efficacy = draft.parameter(tr("Vaccine efficacy"), note, 0.9, 0, 1, unit=Unit.SHARE, slider=(0, 1))
    return tr("Vaccination"), draft.daily(f"{pace} * {efficacy} * {draft.giver}")


def _waning(draft: _Draft) -> tuple[str, str]:
    days = draft.days(tr("Length of immunity"), tr("The mean time before immunity is lost."), 180, 730)
    return tr("Immunity lost"), f"{draft.giver} / {days}"


def _seasonal(draft: _Draft) -> tuple[str, str]:
    note = tr("The share of those in the box who move each day, as a mean over the year.")
    rate = draft.parameter(_after(_RATE, draft.source), note, 0.01, 0, 10, unit=Unit.SHARE, slider=(0, 0.2))
    return _after(_LEAVING, draft.source), draft.daily(f"{rate} * {draft.season()} * {draft.giver}")


def _deaths(draft: _Draft) -> tuple[str, str]:
    assert draft.source
    return _after(_DEATHS, draft.source), f"{draft.giver} / {draft.lifetime(draft.source)}"


def _births(draft: _Draft) -> tuple[str, str]:
    assert draft.target
    lifetime = draft.lifetime(draft.target)
    for box in chain_of(draft.structure, draft.target):
        if all(flow.kind != "deaths" for flow in draft.structure.ends(box)[1]):
            draft.add(Flow(_after(_DEATHS, box), f"{written(box.name)} / {lifetime}", box.name, kind="deaths"))
    return tr("Births"), f"{draft.population(draft.target)} / {lifetime}"


def _arrivals(draft: _Draft) -> tuple[str, str]:
    number = draft.parameter(tr("Arrivals a day"), tr("Those who come from outside."), 1, 0, 1e9, slider=(0, 100))
    return _after(_ENTERING, draft.target), draft.daily(number)


def _formula(draft: _Draft) -> tuple[str, str]:
    return _by_its_end(draft), ""


def _infectors(structure: Structure, source: Stock | None, target: Stock | None) -> list[Variable]:
    return [box for box in structure.stocks if box != source and not box.counter]


def _main_arrows(structure: Structure, source: Stock | None, target: Stock | None) -> list[Variable]:
    """The arrows out of the box from which a share can be taken."""
    outflows = structure.ends(source)[1] if source else []
    flows = [flow for flow in outflows if not flow.curve and is_readable(flow.formula)]
    return [flow for flow in flows if flow.target] or [*flows]


BETWEEN, INWARDS, OUTWARDS = (True, True), (False, True), (True, False)
"""Whether an arrow has a box at its start, and at its end."""


@dataclass(frozen=True)
class Kind:
    label: str
    help: str
    write: Callable[[_Draft], tuple[str, str]]
    """Gives the arrow's name and formula."""
    ends: tuple[tuple[bool, bool], ...]
    _: KW_ONLY
    options: Callable[[Structure, Stock | None, Stock | None], list[Variable]] | None = None
    """What it needs one of, besides its ends."""
    option: str = ""
    """How one of those is offered, with `{name}`."""


KINDS = {
    "infection": Kind(
        N_("Infection"),
        N_("People are infected by meeting those in another box."),
        _infection, (BETWEEN,), options=_infectors, option=N_("By contact with {name}"),
    ),
    "progression": Kind(
        N_("Progression after some days"),
        N_("People move on after a mean time, as in incubation or recovery."),
        _progression, (BETWEEN, OUTWARDS),
    ),
    "branch": Kind(
        N_("A share that branches"),
        N_("A share of those who leave the box by another arrow come this way instead. Draw that arrow first."),
        _branch, (BETWEEN, OUTWARDS), options=_main_arrows, option=N_("From “{name}”"),
    ),
    "vaccination": Kind(
        N_("Vaccination"), N_("A share of the box is vaccinated each day."), _vaccination, (BETWEEN, OUTWARDS)
    ),
    "waning": Kind(N_("Waning immunity"), N_("People lose their immunity after a mean time."), _waning, (BETWEEN,)),
    "seasonal": Kind(
        N_("A seasonal rate"), N_("A daily share that rises and falls over the year."), _seasonal, (BETWEEN, OUTWARDS)
    ),
    "births": Kind(
        N_("Births and deaths"),
        N_("People are born into this box, and die in every box that is joined to it, at the same rate."),
        _births, (INWARDS,),
    ),
    "arrivals": Kind(N_("Arrivals from outside"), N_("The same number comes in each day."), _arrivals, (INWARDS,)),
    "deaths": Kind(
        N_("Deaths of all causes"), N_("People die at one over their life expectancy."), _deaths, (OUTWARDS,)
    ),
    "formula": Kind(
        N_("A formula"), N_("You write how many move each day."), _formula, (BETWEEN, INWARDS, OUTWARDS)
    ),
}  # fmt: skip


def _box(structure: Structure, name: str) -> Stock | None:
    return next((box for box in structure.stocks if box.key == key(name)), None)


def kinds_between(structure: Structure, source: str, target: str) -> dict[str, list[Variable] | None]:
    """The kinds that suit these ends, each with its options if it needs one. It cannot be drawn if there are none."""
    ends = _box(structure, source), _box(structure, target)
    return {
        name: kind.options(structure, *ends) if kind.options else None
        for name, kind in KINDS.items()
        if (bool(source), bool(target)) in kind.ends
    }


def add_arrow(structure: Structure, source: str, target: str, kind: str, option: str = "") -> Structure:
    """It becomes the last flow. An empty end is outside the model, and an empty option takes the first."""
    options = kinds_between(structure, source, target).get(kind, [])
    if key(source) == key(target) or options == []:
        raise EpiDeskError(tr("An arrow of this kind cannot go there."))
    giver, taker = _box(structure, source), _box(structure, target)
    arrow = Flow(free_name(structure, "…"), "", giver.name if giver else "", taker.name if taker else "", kind=kind)
    joined = variables.with_totals(structure, put(structure, arrow))
    draft = _Draft(joined, giver, taker, option or (options[0].key if options else ""))
    name, formula = KINDS[kind].write(draft)
    draft.structure = replace(draft.structure, flows=tuple(each for each in draft.structure.flows if each != arrow))
    draft.add(replace(arrow, name=name, formula=formula))
    return draft.structure


def change_kind(structure: Structure, name: str, kind: str, option: str = "") -> Structure:
    """The arrow keeps its name and its ends, and gets a new formula."""
    old = structure.by_key[key(name)]
    assert isinstance(old, Flow)
    held = put(variables.remove(structure, name), Auxiliary(old.name, label=old.label))  # no parameter takes its name
    drawn = add_arrow(held, old.source, old.target, kind, option)
    flows = (*drawn.flows[:-1], replace(old, formula=drawn.flows[-1].formula, kind=kind, curve=None))
    return replace(drawn, flows=flows, auxiliaries=tuple(each for each in drawn.auxiliaries if each.key != old.key))


def make_seasonal(structure: Structure, name: str) -> Structure:
    """Multiply any arrow by a season."""
    arrow, draft = structure.by_key[key(name)], _Draft(structure, None, None)
    assert isinstance(arrow, Flow)
    formula = f"{draft.season()} * {_factor(arrow.formula)}"
    return put(draft.structure, replace(arrow, formula=formula))
