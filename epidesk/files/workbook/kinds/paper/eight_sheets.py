"""The paper's eight sheets, and the parameters that their formulas read."""

from collections.abc import Sequence
from dataclasses import replace

from epidesk.core.formats import format_date, format_number
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.engine.parameter import Parameter
from epidesk.engine.run import Run
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.format.formulas import after, always, running_total, weekly_mean
from epidesk.files.workbook.format.page import Column, Formulas, Page, absolute, cells, day_column, entry, number_format
from epidesk.files.workbook.kinds import paper
from epidesk.files.workbook.kinds.kind import Kind
from epidesk.files.workbook.kinds.paper import ex_post
from epidesk.files.workbook.kinds.paper.charts import five_charts
from epidesk.files.workbook.kinds.paper.equations import model_formulas
from epidesk.files.workbook.kinds.paper.vaccines import DoseFormulas, dose_columns
from epidesk.files.workbook.layout.model_sheets import (
    SheetNames,
    input_column,
    parameters_page,
    scenario_title,
    table_pages,
)
from epidesk.models.sir_brasil.equations import fatality
from epidesk.study.running import Outcome
from epidesk.study.study import Study

_MODEL = f"{constants.MODEL}!"
_SUSCEPTIBLE, _DEAD = "suscetiveis", "obitos_no_ultimo_dia"


def _with_total(page: Page, run: Run) -> Page:
    """Put the live total of deaths above the table, so that the effect of an edit shows where it is made."""
    total = tr("Total deaths")
    alarm = tr("Impossible: s is negative. Raise the fatality ratio, or lower the transmission or the doses.")
    possible = f'"{total}: "&FIXED({_DEAD}*populacao,0)&". {page.note}"'
    return replace(
        page,
        note=f"{total}: {format_number(run.headline('total_deaths'), 0)}. {page.note}",
        warning=f'IF(MIN({_SUSCEPTIBLE})<0,"{alarm}",{possible})',
        alarm=alarm,
    )


def _model_page(study: Study, run: Run) -> Page:
    formulas, timeline, extra = model_formulas(study, run), run.timeline, tr("Beyond the paper")
    groups = {
        **dict.fromkeys("CDE", tr("Parameters")),
        **dict.fromkeys("FGHIJKLM", tr("Stocks")),
        **dict.fromkeys("NOPQRS", tr("Flows")),
        **dict.fromkeys("TUV", tr("Changes in the stocks")),
        "W": tr("Check"),
    }
    columns = {"B": day_column(timeline)}
    for at, name in (paper.MODEL_COLUMNS | {"Z": "waned", "AA": "infected_people"}).items():
        output = run.model.outputs[name]
        share = "0.0000%" if at in "FGHIJKLMW" else ex_post.FRACTION
        format = share if output.unit is Unit.SHARE else number_format(output.unit)
        columns[at] = Column(output.title, cells(run[name]), format, formulas=formulas[at], group=groups.get(at, extra))
    title = run.model.parameters["fatality_ratio"].title
    columns["Y"] = Column(title, cells(fatality(run)), "0.000%", formulas=formulas["Y"], group=extra)
    note = tr(
        "Fixed in the formulas: projection from {day}; {period} days infectious, {death} to death, {wait} from dose "
        "to immunity, {interval} to the booster."
    ).format(
        day=format_date(timeline.day(timeline.projection)),
        period=run.whole("infectious_days"),
        death=run.whole("infection_to_death"),
        wait=run.whole("dose_to_immunity"),
        interval=run.whole("booster_interval"),
    )
    last = timeline.days - 1
    names = {_SUSCEPTIBLE: f"{absolute('F', 0)}:{absolute('F', last)}", _DEAD: absolute("M", last)}
    return _with_total(Page(constants.MODEL, scenario_title(study), columns, note=note, names=names), run)


def _effectiveness_table(study: Study, run: Run) -> dict[str, Column]:
    def column(heading: str, key: str, names: list[str]) -> Column:
        values = [run.scalar(name) if name in run.values else "–" for name in names]
        return entry(heading, key, values, "0.0%", group=group, allowed=(0, 1))

    group, names = tr("Effectiveness against death"), [each.name for each in study.items]
    return {
        "O": Column(tr("Vaccine"), names, key="vaccine", group=group, width=20),
        "P": column(tr("1st dose"), "effectiveness1", [f"effectiveness1.{name}" for name in names]),
        "Q": column(tr("2nd dose"), "effectiveness2", [f"effectiveness2.{name}" for name in names]),
        "R": column(tr("Booster"), "booster_effectiveness", ["booster_effectiveness"]),
    }


def _inputs_page(study: Study, run: Run) -> Page:
    inputs, places, given = run.model.inputs, dose_columns(study.items), tr("Doses given each day")
    interval = run.whole("booster_interval")
    doses = DoseFormulas(study.items, {name: (at, 0) for name, at in places.items()}, constants.INPUTS)
    columns = {
        "B": day_column(run.timeline, read=True),
        "C": input_column(run, inputs["behaviour"], tr("What makes up b")),
        "D": input_column(run, inputs["infectivity"], tr("What makes up b")),
        **{
            at: Column(tr("Not used"), [], group=given, width=8, hidden=True)
            for at in "".join(paper.VACCINE_COLUMNS.values())
        },
        **{at: input_column(run, inputs[name], given) for name, at in places.items()},
        "M": Column(
            run.model.outputs["extra_effectiveness"].title,
            cells(run["extra_effectiveness"]),
            "0.00%",
            formulas=after(interval, doses.extra_effectiveness(interval)),
            width=18,
        ),
        **_effectiveness_table(study, run),
    }
    note = tr(
        "Type in the yellow cells. Behaviour and infectivity act from {day}. The values include the scenario's "
        "sliders and interventions."
    ).format(day=format_date(run.timeline.day(run.timeline.projection)))
    advice = tr(
        "Behaviour (column C), infectivity (D), doses (E to L) and effectiveness (P to R). The charts follow at once."
    )
    return Page(constants.INPUTS, scenario_title(study), columns, note=note, advice=advice)


def _comparison_page(study: Study, run: Run) -> Page:
    def indicators(letters: str, deaths: Formulas, rt: str) -> dict[str, Formulas]:
        daily, mean, _, total, _, reproduction, _ = list(letters)
        formulas = (
            deaths,
            weekly_mean(daily),
            always(f"{mean}[0]*1000000/populacao"),
            running_total(total, daily),
            always(f"{total}[0]*1000000/populacao"),
            always(rt),
            weekly_mean(reproduction),
        )
        return dict(zip(letters, formulas, strict=True))

    observed_rt = f"IF({ex_post.POSSIBLE}[0]=1,{ex_post.RATE}[0]*{ex_post.SUSCEPTIBLE}[0]/{_MODEL}E[0],NA())"
    formulas = indicators("CDEFGHI", (), observed_rt)
    formulas |= indicators("KLMNOPQ", always(f"{_MODEL}S[0]*populacao"), f"{_MODEL}C[0]*{_MODEL}F[0]/{_MODEL}E[0]")
    reported = run.timeline.index(study.data["deaths"].end) + 1
    rows = dict.fromkeys("DEFG", reported) | dict.fromkeys("HI", run.fit.known)
    columns = {"B": day_column(run.timeline, read=True)}
    for group, names in ((tr("Actual"), paper.OBSERVED_COLUMNS), (tr("Projected"), paper.PROJECTED_COLUMNS)):
        for at, name in names.items():
            output = run.model.outputs[name.removeprefix("observed_")]
            format = "#,##0.00" if output.unit is Unit.NUMBER else number_format(output.unit)
            values = cells(run[name][: rows.get(at)])
            columns[at] = Column(output.title, values, format, formulas=formulas[at], group=group)
    columns["C"] = replace(columns["C"], key="deaths", editable=True, allowed=(0, run.model.observed["deaths"].maximum))
    return Page(constants.COMPARISON, scenario_title(study), columns, advice=tr("The observed deaths (column C)."))


def _why_not_live(parameter: Parameter) -> str:
    if parameter.in_fit:
        return tr("Fixed in the formulas.")
    return "" if parameter.shared else tr("Already applied in Preenchimento.")


def _parameters_page(study: Study) -> Page:
    declared = (each for each in study.model.parameters.values() if not paper.in_effectiveness_table(each.name))
    page = parameters_page(study, sorted(declared, key=lambda each: not each.in_fit), paper.LIVE_NAMES, _why_not_live)
    note = tr("Type in the yellow cells; for a switch, 1 is yes. The vaccines' effectiveness is in Preenchimento.")
    return replace(page, note=note)


class Paper(Kind):
    leading = len(constants.PAPER_SHEETS)

    def summary(self, outcome: Outcome, pages: Sequence[Page]) -> Page:
        page = super().summary(outcome, pages)
        if outcome.active is None:
            return page
        note = tr("This total and the chart follow the formulas. The table has the results when the file was saved.")
        if page.inset and page.inset.plot.traces[0].page != constants.COMPARISON:  # it has the interval
            note = tr("This total follows the formulas. The table and the chart are as they were saved.")
        return _with_total(replace(page, title=scenario_title(outcome.study), note=note), outcome.active)

    def pages(self, outcome: Outcome, names: SheetNames) -> list[Page]:
        """An impossible scenario has no numbers to show, so its eight sheets say why."""
        study, run = outcome.study, outcome.active
        tables = table_pages(outcome, names)
        if run is None:
            reason = outcome.errors[study.active]
            notices = (Page(name, scenario_title(study), note=reason) for name in constants.PAPER_SHEETS)
            return [*notices, parameters_page(study, study.model.parameters.values()), *tables]
        data, places = ex_post.linked_data_page(study, run)
        return [
            _model_page(study, run),
            _with_total(_inputs_page(study, run), run),
            _comparison_page(study, run),
            *five_charts(study, run),
            _with_total(_parameters_page(study), run),
            *tables,
            ex_post.ex_post_page(study, run, places),
            data,
        ]
