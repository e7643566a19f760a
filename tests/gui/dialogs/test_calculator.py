"""The calculator, through real keys and drags."""

import pytest
from PySide6.QtWidgets import QLabel, QWidget

from epidesk.gui.dialogs.calculator import CalculatorDialog
from tests.gui import user


@pytest.fixture
def dialog(qtbot):
    qtbot.addWidget(parent := QWidget())
    opened = CalculatorDialog(parent)
    with qtbot.waitActive(opened):
        opened.show()
        opened.activateWindow()
    yield opened


def answers(dialog):
    return [view.card.value for view in dialog.cards.views]


def enter(dialog, **texts):
    for name, text in texts.items():
        user.type_into(dialog.boxes[name].editor, text)
    assert dialog.isVisible()  # Enter accepts a value, and does not close the dialog


def test_it_opens_on_the_papers_example(dialog):
    assert answers(dialog) == ["60%", "11.1%", "80%", "75%"]


def test_closing_it_leaves_nothing_behind(dialog, qtbot):
    parent = dialog.parent()
    user.click(dialog, "Close")
    qtbot.waitUntil(lambda: not parent.children())


def test_r0_follows_the_rates_and_coverage_goes_out_of_reach(dialog):
    enter(dialog, contact_rate="0.4")
    assert (dialog.boxes["r0"].editor.text(), answers(dialog)[0], answers(dialog)[3]) == ("5", "80%", "100%")
    user.drag_slider(dialog.sliders["r0"], 10)
    assert answers(dialog)[3] == "Out of reach" and "only 80%" in dialog.verdict.text()
    user.click(dialog, "Reset")
    assert answers(dialog)[3] == "75%"


def test_the_trial_sets_the_efficacy_in_portuguese(portuguese, dialog):
    enter(
        dialog,
        r0="3",
        variation="2,6",
        vaccine_cases="8",
        vaccine_group="20.000",
        placebo_cases="80",
        placebo_group="10.000",
    )
    assert answers(dialog) == ["66,7%", "13,2%", "95%", "70,2%"]


def test_bad_input_gets_a_message_and_keeps_the_other_answers(dialog):
    enter(dialog, placebo_cases="0")
    assert answers(dialog) == ["60%", "11.1%", "–", "75%"]
    assert user.find(dialog, "With no cases in the placebo group, the trial cannot measure efficacy.", QLabel)
    enter(dialog, placebo_cases="500", r0="many")
    assert answers(dialog) == ["60%", "11.1%", "80%", "75%"]
    assert user.find(dialog, "R0 = b / k: “many” is not a number.", QLabel)


def test_below_r0_of_one_nobody_needs_a_vaccine(dialog):
    enter(dialog, r0="0.8", efficacy="0")
    assert answers(dialog)[3] == "0%" and "dies out" in dialog.verdict.text()
