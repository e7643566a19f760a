"""A calculator for herd immunity, a trial's efficacy and the vaccination coverage needed."""

import math
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_number, format_value
from epidesk.core.i18n import N_, tr
from epidesk.core.units import Unit
from epidesk.engine.parameter import Parameter
from epidesk.gui.widgets.basics import button, column, framed, label, row, tip
from epidesk.gui.widgets.cards import CardRow
from epidesk.gui.widgets.notice import Notice
from epidesk.gui.widgets.slider import ValueSlider
from epidesk.gui.widgets.value_box import ValueBox
from epidesk.models.teaching.immunity import coverage_needed, herd_threshold, trial_efficacy
from epidesk.study.summary import Card

_number = partial(Parameter, unit=Unit.NUMBER)
_count = partial(
    Parameter, help=N_("Typing the trial's counts sets the efficacy."), unit=Unit.COUNT, maximum=1e10, whole=True
)
# The starting values are the worked example of Souza and Introini (2022), section 1.2.
_DISEASE = (
    _number(
        "contact_rate",
        N_("Transmission rate (b)"),
        N_("The people that one infectious person infects in a day when everyone is susceptible."),
        default=0.2, maximum=1000, slider=(0, 1), step=0.005,
    ),
    _number(
        "recovery_rate",
        N_("Recovery rate (k)"),
        N_("One over the infectious period in days."),
        default=0.08, minimum=0.001, maximum=10, slider=(0.02, 0.5), step=0.005,
    ),
    _number(
        "r0",
        N_("R0 = b / k"),
        N_("The people that one case infects when everyone is susceptible."),
        default=2.5, maximum=100, slider=(0.5, 18), step=0.1,
    ),
    _number(
        "variation",
        N_("Variation in susceptibility (CV)"),
        N_("The coefficient of variation between people. Zero gives the usual threshold, 1 − 1/R0."),
        default=2.6, maximum=10, slider=(0, 4), step=0.1,
    ),
)  # fmt: skip
_TRIAL = (
    _count("vaccine_cases", N_("Cases among the vaccinated (v)"), default=100),
    _count("vaccine_group", N_("People vaccinated (V)"), default=1000),
    _count("placebo_cases", N_("Cases in the placebo group (p)"), default=500),
    _count("placebo_group", N_("People given the placebo (P)"), default=1000),
)
_EFFICACY = Parameter(
    "efficacy", N_("Vaccine efficacy"), N_("The share of the vaccinated who become immune."), Unit.SHARE, 0.8,
    slider=(0, 1), step=0.01,
)  # fmt: skip


def _percent(share: float) -> str:
    return format_value(share, Unit.SHARE)


class CalculatorDialog(QDialog):
    """Each answer follows as a value is typed or dragged. It never touches the study."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Immunity and efficacy calculator"))
        self.boxes: dict[str, ValueBox] = {}
        self.sliders: dict[str, ValueSlider] = {}
        self._values: dict[str, float] = {}
        self.cards, self.problem, self.verdict = CardRow(), Notice(), label(wrap=True)
        self.verdict.setMinimumHeight(2 * self.fontMetrics().height())
        disease = self._panel(tr("The disease"), _DISEASE)
        vaccine = self._panel(tr("The vaccine's trial"), (*_TRIAL, _EFFICACY))
        caveat = tr(
            "The threshold with CV holds for immunity from infection, which reaches the most susceptible first. "
            "Vaccination at random must reach the plain threshold."
        )
        buttons = row(button(tr("Reset"), self._reset, "reset"), None, button(tr("Close"), self.accept))
        parts = (
            self.cards,
            self.verdict,
            row(disease, vaccine, spacing=12),
            self.problem,
            label(caveat, "muted", wrap=True),
        )
        self.setLayout(column(*parts, None, buttons, margin=16, spacing=10))
        self.setMinimumWidth(820)
        self._reset()

    def _panel(self, heading: str, parameters: tuple[Parameter, ...]) -> QWidget:
        layout = column(label(heading, "heading"), margin=12, spacing=6)
        for parameter in parameters:
            change = partial(self._change, parameter.name)
            box = self.boxes[parameter.name] = ValueBox(parameter)
            box.setToolTip(tip(tr(parameter.help)))
            box.entered.connect(change)
            box.refused.connect(self.problem.say)
            layout.addLayout(row(label(parameter.title), None, box))
            if parameter.slider:
                slider = self.sliders[parameter.name] = ValueSlider(parameter, parameter.slider)
                slider.moved.connect(change)
                layout.addWidget(slider)
        layout.addStretch(1)
        return framed(layout, "panel")

    def _reset(self) -> None:
        self._values = {each.name: float(each.default) for each in (*_DISEASE, *_TRIAL, _EFFICACY)}
        self._show()

    def _trial(self) -> tuple[float, str]:
        """The trial's efficacy, or NaN and why there is none."""
        try:
            return trial_efficacy(*(self._values[each.name] for each in _TRIAL)), ""
        except EpiDeskError as error:
            return math.nan, str(error)

    def _change(self, name: str, value: float) -> None:
        values = self._values
        values[name] = value
        if name == "r0":
            values["contact_rate"] = value * values["recovery_rate"]
        elif name in ("contact_rate", "recovery_rate"):
            values["r0"] = values["contact_rate"] / values["recovery_rate"]
        elif any(name == each.name for each in _TRIAL) and not math.isnan(efficacy := self._trial()[0]):
            values["efficacy"] = max(efficacy, 0.0)
        self._show()

    def _show(self) -> None:
        values, (measured, problem) = self._values, self._trial()
        for name, value in values.items():
            self.boxes[name].show_value(value)
            if name in self.sliders:
                self.sliders[name].show_value(value)
        r0, efficacy = values["r0"], values["efficacy"]
        plain, varied = (float(herd_threshold(r0, variation)) for variation in (0.0, values["variation"]))
        coverage = float(coverage_needed(r0, efficacy))
        reachable = coverage <= 1 + 1e-9
        self.cards.show_cards(
            [
                Card("threshold", tr("Herd-immunity threshold"), _percent(plain), "1 − 1/R0"),
                Card("varied", tr("Threshold with CV"), _percent(varied), "1 − (1/R0)^(1/(1 + CV²))"),
                Card("efficacy", tr("Efficacy in the trial"), _percent(measured), "1 − (v/V) / (p/P)"),
                Card(
                    "coverage",
                    tr("Coverage needed"),
                    _percent(coverage) if reachable else tr("Out of reach"),
                    f"{_percent(plain)} / {_percent(efficacy)}"
                    + ("" if reachable or not efficacy else f" = {_percent(coverage)}"),
                ),
            ]
        )
        self.problem.say(problem)
        if not plain:
            verdict = tr("With R0 = {r0}, an outbreak dies out even if nobody is immune.")
        elif reachable:
            verdict = tr(
                "With R0 = {r0}, {threshold} of people must be immune: vaccinate {coverage} at {efficacy} efficacy."
            )
        else:
            verdict = tr(
                "With R0 = {r0}, {threshold} of people must be immune. Vaccinating everyone gives only {efficacy}."
            )
        shares = {"threshold": _percent(plain), "coverage": _percent(coverage), "efficacy": _percent(efficacy)}
        self.verdict.setText(verdict.format(r0=format_number(r0), **shares))
