"""What the report and the slides say about a study, in the interface language."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

from epidesk.core.figure import Table
from epidesk.core.formats import MISSING, format_date, format_value
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.core.version import __version__
from epidesk.engine.period import Basis
from epidesk.study.following import follows, own_typing
from epidesk.study.knobs import intervention_title, knob_value, knobs, numbered
from epidesk.study.notes import of_shown
from epidesk.study.notes.record import edited_reference
from epidesk.study.running import Outcome
from epidesk.study.study import Scenario, Study
from epidesk.study.summary import Card, period_of
from epidesk.views.scene import Scene


def finding(outcome: Outcome) -> str:
    """The model's main figure, in one sentence that sets the scenarios against the baseline."""
    study = outcome.study
    headline = study.model.main_headline
    values = {index: outcome.runs[index].headline(headline.name) for index in (study.baseline, *outcome.shown)}

    def stated(index: int) -> str:
        value, reference = values[index], values[study.baseline]
        text = format_value(value, headline.unit)
        if index != study.baseline and reference > 0 and math.isfinite(value) and headline.unit is not Unit.DATE:
            text += f" ({format_value(round(value / reference - 1, 3), Unit.SHARE, signed=True)})"
        return tr("{value} in “{name}”").format(value=text, name=study.scenarios[index].name)

    others = sorted((at for at in values if at != study.baseline and math.isfinite(values[at])), key=values.__getitem__)
    if others and len({format_value(value, headline.unit) for value in values.values()}) == 1:
        value = format_value(values[study.baseline], headline.unit)
        return tr("{figure}: {value}, in every scenario.").format(figure=headline.title, value=value)
    if study.active != study.baseline or len(others) == 1:
        other = others[0] if study.active == study.baseline else study.active
        return tr("{figure}: {scenario}, against {baseline}.").format(
            figure=headline.title, scenario=stated(other), baseline=stated(study.baseline)
        )
    if not others:
        return f"{headline.title}: {stated(study.baseline)}."
    return tr("{figure}: {baseline}; the other scenarios range from {low} to {high}.").format(
        figure=headline.title, baseline=stated(study.baseline), low=stated(others[0]), high=stated(others[-1])
    )


def opening(outcome: Outcome) -> str:
    """What a report or a deck says first: the finding, with its period."""
    study = outcome.study
    period = period_of(study, outcome.runs[study.active], study.model.main_headline)
    if period and len(outcome.shown) > 1 and period.basis in (Basis.OBSERVED, Basis.HYPOTHETICAL):
        days = tr("Period: {days}.").format(days=period.days)
        return f"{finding(outcome)} {days} {edited_reference(study)}".strip()
    return f"{finding(outcome)} {period}." if period else finding(outcome)


def speaker_notes(scene: Scene) -> str:
    """Notes that were written for another curve say so first."""
    step = scene.step
    if step.notes and step.caption and scene.caption != step.caption:
        return f"{tr('The settings have changed, so these notes may no longer hold.')}\n{step.notes}"
    return step.notes or card_lines(scene.cards)


def card_lines(cards: Sequence[Card]) -> str:
    """A line for each. Neighbours with the same basis and period come under it."""
    lines = []
    for period, group in groupby(cards, lambda card: card.period):
        lines += [f"{period}:"] if period else []
        for card in group:
            about = "; ".join(filter(None, (card.third_line, card.remarks)))
            lines.append("• " * bool(period) + f"{card.title}: {card.value}" + f" ({about})" * bool(about))
    return "\n".join(lines)


def byline(study: Study) -> str:
    return tr("{model} model · EpiDesk {version} · {date}").format(
        model=tr(study.model.title), version=__version__, date=format_date(date.today())
    )


def _interventions(study: Study, scenario: Scenario) -> Iterator[str]:
    known = knobs(study, scenario)
    for prefix, each in numbered(scenario):
        fields = ["amount", "start", "days" if each.days is not None else ""]
        fields += [name for name in ("ramp_in", "ramp_out") if getattr(each, name)]
        settings = (known[f"{prefix}.{name}"] for name in fields if name)
        details = (f"{tr(knob.label)} {knob.format(knob_value(study, scenario, knob.name))}" for knob in settings)
        yield f"{intervention_title(study, prefix)}: {'; '.join(text[:1].lower() + text[1:] for text in details)}"


def _differences(study: Study, scenario: Scenario) -> Iterator[str]:
    model, reference = study.model, study.resolved(study.scenarios[study.baseline])
    for name, value in study.resolved(scenario).items():
        if value != reference[name]:
            yield f"{model.parameters[name].title}: {model.parameters[name].format(value)}"
    yield from _interventions(study, scenario)
    own = own_typing(study, scenario)
    if follows(study) and scenario is study.scenarios[study.baseline]:
        yield tr("It follows the forecast of deaths")
    if typed := [each.title for name, each in model.inputs.items() if name in own]:
        yield tr("Typed day by day: {names}").format(names=", ".join(typed))


def scenario_assumptions(outcome: Outcome) -> Table:
    """Each scenario's interventions, and the values in which it differs from the baseline."""
    study, rows = outcome.study, []
    for index in sorted({study.baseline, *outcome.shown}):
        scenario = study.scenarios[index]
        lines = [tr("This is the baseline")] * (index == study.baseline) + list(_differences(study, scenario))
        rows.append((scenario.name, "\n".join(lines) or tr("The baseline's values, with no intervention")))
    return Table(tr("What each scenario assumes"), (tr("Scenario"), tr("Assumptions")), tuple(rows))


def parameter_tables(study: Study) -> list[Table]:
    """The baseline's value of every parameter that has an effect. Vaccines or regions get a row each."""
    model, values = study.model, study.resolved(study.scenarios[study.baseline])
    rows, items = [], {item.name: dict[str, str]() for item in study.items if model.item_list}
    fitted = study.analysis.fitted.names if study.analysis.fitted else ()
    for name, each in model.parameters.items():
        if each.item in items:
            items[each.item][tr(each.label)] = each.format(values[name])
        elif not each.needs or any(study.resolved(scenario)[each.needs] for scenario in study.scenarios):
            credits = (tr(preset.source) for preset in each.presets if preset.value == values[name])
            meaning = " ".join([tr(each.help), *credits])
            if name in fitted:  # an own model's note tells where its first value came from
                meaning = f"{'' if model.editable else tr(each.help)} {tr('Fitted to the data.')}".strip()
            rows.append((each.title, each.format(values[name]), meaning))
    tables = [Table(tr("The baseline's parameters"), (tr("Parameter"), tr("Value"), tr("Meaning")), tuple(rows))]
    if model.item_list and (labels := list(dict.fromkeys(label for cells in items.values() for label in cells))):
        lines = tuple((name, *(cells.get(label, MISSING) for label in labels)) for name, cells in items.items())
        tables.append(Table(tr(model.item_list.label), (tr(model.item_list.singular), *labels), lines))
    return tables


def sources(study: Study) -> list[str]:
    lines = [tr("Model: {citation}").format(citation=study.model.citation or tr(study.model.title))]
    for source in study.sources:
        subject = tr("{subject} (estimated)").format(subject=source.subject) if source.estimated else source.subject
        stop = "." if source.repairs and not source.credit.endswith(".") else ""
        lines.append(" ".join([f"{subject}: {source.credit}{stop}", *source.repairs]))
    return lines


def limits(outcome: Outcome) -> list[str]:
    """The model's own limits, then its warnings about these scenarios."""
    return [*map(tr, outcome.study.model.limits), *of_shown(outcome)]
