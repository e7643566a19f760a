import io
import threading
from dataclasses import replace

import numpy as np
import pytest
from pptx import Presentation
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QInputDialog, QLineEdit

from epidesk.cli import main
from epidesk.gui.fitting import tab
from epidesk.reports.export import render
from epidesk.reports.wording import parameter_tables
from epidesk.study.analysis_settings import AnalysisSettings
from epidesk.study.examples import load_example
from epidesk.study.notes import of_shown
from epidesk.study.step import FIT, WHAT_IF
from tests.gui import user
from tests.study.fitting.classics import EBOLA, SCHOOL, sir, values


def pick(window, name, text):
    box = user.find(window, name, QComboBox)
    QTest.keyClick(box, Qt.Key.Key_Home)
    for _ in range(box.findText(text)):
        QTest.keyClick(box, Qt.Key.Key_Down)


@pytest.fixture
def pasted(qtbot, window):
    window.document.load(sir())
    user.click_tab(window.editors.tabBar(), "Fit")
    QApplication.clipboard().setText(SCHOOL.read_text().replace(",", "\t"))
    user.click(window, "Paste counts")
    user.settle(qtbot, window)
    return window


def test_pasted_counts_are_fitted_in_one_undo_step(qtbot, pasted):
    before = pasted.document.study
    assert pasted.results.chart == FIT and "not a fit" in pasted.results.plot.figure.note
    user.click(pasted, "Fit the model")
    user.settle(qtbot, pasted)
    assert values(pasted.document.study)["r0"] == pytest.approx(3.764, rel=1e-3)
    assert "beta: 1.669 (95%: " in pasted.results.plot.figure.note
    assert "90%" in pasted.results.cards.views[0].card.third_line
    user.shortcut(pasted, Qt.Key.Key_Z)
    assert pasted.document.study == before


def test_the_recipe_is_set_by_hand(qtbot, pasted):
    pick(pasted, "Output for in_bed", "I")
    pick(pasted, "Method", "Negative binomial")
    QTest.keyClick(user.find(pasted, "I at the start"), Qt.Key.Key_Space)
    user.type_into(user.find(pasted, "beta, to", QLineEdit), "1.2")
    user.type_into(user.find(pasted, "Last weeks to hold out", QLineEdit), "0.5")
    user.click(pasted, "Fit the model")
    user.settle(qtbot, pasted)
    found = pasted.document.study.fitting.fit
    assert [each.name for each in found.estimates] == ["beta", "gamma", "initial_i"]
    assert (found.method.value, found.points, found.estimates[0].value) == ("negative-binomial", 10, 1.2)
    assert [rule.label for rule in pasted.results.plot.figure.rules] == ["Held out →"]


@pytest.mark.parametrize("stopped_by", ["Cancel", "Remove the counts"])
def test_a_stopped_fit_is_not_applied(qtbot, pasted, monkeypatch, stopped_by):
    released, work = threading.Event(), tab._fitted
    monkeypatch.setattr(tab, "_fitted", lambda *given: released.wait(30) and work(*given))
    user.click(pasted, "Fit the model")
    user.click(pasted.editors, stopped_by)
    released.set()
    assert not pasted.jobs.running and not pasted.document.study.values


def test_a_dropped_file_of_several_countries_asks_for_one(qtbot, pasted):
    pasted.open_files([EBOLA])
    user.settle(qtbot, pasted)
    (dialog,) = pasted.findChildren(QInputDialog)
    QTest.keyClick(dialog.findChild(QComboBox), Qt.Key.Key_End)
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    user.settle(qtbot, pasted)
    assert pasted.document.study.fitting.data.region == "Liberia"


def test_one_click_goes_from_a_region_to_a_fitted_template_with_a_what_if(qtbot, window):
    window.document.load(load_example("dengue-2019"))
    user.settle(qtbot, window)
    user.click(window, "Fit a model to this region")
    user.settle(qtbot, window)
    unchanged, controlled, data = window.results.plot.figure.curves
    assert window.results.chart == WHAT_IF and window.document.study.title == "Fitted model: Minas Gerais, SE 11/2019"
    assert data.y[-1] == 20_728 == pytest.approx(unchanged.y[unchanged.x.searchsorted(data.x[-1])], rel=0.25)
    assert controlled.y[-1] < unchanged.y[-1] / 2


def test_a_template_follows_a_pasted_wave_at_the_first_click_and_the_fit_gets_its_slides(qtbot, window):
    counts = (570 / np.cosh((np.arange(20) - 13) / 5.5) ** 2).round()
    window.document.load(replace(load_example("dengue-vector"), analysis=AnalysisSettings(draws=20)))
    user.click_tab(window.editors.tabBar(), "Fit")
    QApplication.clipboard().setText("week\tcases\n" + "\n".join(f"{at}\t{n:.0f}" for at, n in enumerate(counts, 1)))
    for name in ("Paste counts", "Fit the model"):
        user.click(window, name)
        user.settle(qtbot, window)
    study = window.document.study
    assert study.active == study.baseline and "population was fitted" in " ".join(of_shown(window.document.outcome))
    assert np.abs(np.array(study.fitting.fit.ranges)[:, 0] - counts).sum() < 0.1 * counts.sum()
    slides = Presentation(io.BytesIO(render(window.document.outcome, "pptx"))).slides
    assert {"The model and the data", "Fitted values"} <= {slide.shapes.title.text for slide in slides}
    assert ("Bites a day", "Fitted to the data.") in [row[::2] for row in parameter_tables(study)[0].rows]


def test_the_fit_and_its_warning_reach_the_slides(qapp, tmp_path):
    assert main(["report", "ebola", "-o", str(tmp_path / "ebola.pptx")]) == 0
    fit = Presentation(tmp_path / "ebola.pptx").slides[1]
    text = " ".join(shape.text_frame.text for shape in fit.shapes if shape.has_text_frame)
    assert any(shape.has_chart for shape in fit.shapes) and "R0: 1.507" in text and "too narrow" in text
