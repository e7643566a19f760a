"""A lecturer's tasks from start to end, in Portuguese, through real clicks."""

from datetime import date, timedelta

import numpy as np
import pytest
from pptx import Presentation
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit
from scipy.integrate import solve_ivp

from tests import spreadsheet_user as calc
from tests.files.workbook.helpers import parameter_cell
from tests.gui import user
from tests.gui.building.drawing import Hand
from tests.gui.building.test_editor import notices
from tests.gui.files.test_files import choose  # noqa: F401

# ruff: noqa: F811


def draw_sir(qtbot, window):
    user.shortcut(window, Qt.Key.Key_N, user.CONTROL | Qt.KeyboardModifier.ShiftModifier)
    hand = Hand(window)
    for name in ("Suscetíveis", "Doentes"):
        hand.press("Caixa")
        hand.type(name)
    hand.drag("Suscetíveis", "Doentes")
    hand.choose("Infecção")
    hand.press("Caixa")
    hand.type("Curados")
    hand.drag("Doentes", "Curados")
    hand.choose("Progressão após alguns dias")
    return hand


def new_cases(contact, days_ill, people):
    def slopes(_, state):
        infections = contact * state[0] * state[1] / people
        return -infections, infections - state[1] / days_ill

    return -np.diff(solve_ivp(slopes, (0, 45), [people - 1, 1], t_eval=np.arange(46), rtol=1e-9).y[0]).round()


def test_a_drawn_model_is_fitted_to_pasted_counts_and_put_on_a_slide(qtbot, portuguese, window, tmp_path):
    hand, cases = draw_sir(qtbot, window), new_cases(0.6, 4, 20_001)
    hand.write_formula("Suscetíveis", "20.000")
    user.click_tab(window.editors.tabBar(), "Ajuste")
    rows = (f"{date(2024, 3, 4) + timedelta(day):%d/%m/%Y}\t{count:.0f}" for day, count in enumerate(cases))
    QApplication.clipboard().setText("\n".join(("Data\tCasos novos", *rows)))
    for name in ("Colar contagens", "Ajustar o modelo"):
        hand.press(name)
        user.settle(qtbot, window)
    assert window.document.outcome.active.headline("r0") == pytest.approx(2.4, rel=0.03)
    menu = user.find(window, "Exportar").defaultAction().menu()
    menu.popup(window.pos())
    QTest.mouseClick(menu, user.LEFT, pos=menu.actionGeometry(window.menus.actions["pptx"]).center())
    dialog = QApplication.activeModalWidget()
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "aula"))
    user.click(dialog, "&Salvar")
    user.settle(qtbot, window)
    slide = Presentation(tmp_path / "aula.pptx").slides[1]
    (chart,) = (each.chart for each in slide.shapes if each.has_chart)
    (dots,) = (each for plot in chart.plots for each in plot.series if each.name == "Casos novos")
    assert [each for each in dots.values if each is not None] == cases.tolist()
    titles = [each.shapes.title.text for each in Presentation(tmp_path / "aula.pptx").slides]
    assert "Compartimentos e fluxos" in titles
    assert "Taxa de contato: 0," in " ".join(each.text_frame.text for each in slide.shapes if each.has_text_frame)


def test_weekly_counts_too_large_for_the_first_box_say_so_and_then_fit(qtbot, portuguese, window):
    hand, weekly = draw_sir(qtbot, window), new_cases(0.6, 4, 20_001)[:42].reshape(6, 7).sum(axis=1)
    user.click_tab(window.editors.tabBar(), "Ajuste")
    QApplication.clipboard().setText("SE\tCasos\n" + "\n".join(f"{10 + at}\t{n:.0f}" for at, n in enumerate(weekly)))
    for name in ("Colar contagens", "Ajustar o modelo"):
        hand.press(name)
        user.settle(qtbot, window)
    assert "o modelo começa com 1.001" in notices(window.results)
    user.click_tab(window.editors.tabBar(), "Modelo")
    hand.write_formula("Suscetíveis", "20.000")
    user.click_tab(window.editors.tabBar(), "Ajuste")
    hand.press("Ajustar o modelo")
    user.settle(qtbot, window)
    assert window.document.study.values["tempo_em_doentes"] == pytest.approx(4, rel=0.05)
    assert window.results.plot.figure.curves[-1].x.tolist() == pytest.approx(range(10, 16))


def test_what_changed_in_libreoffice_is_told_on_reopening(qtbot, portuguese, window, program, choose, tmp_path):
    def saved(name):
        choose(path := tmp_path / f"{name}.xlsx")
        user.click(window, "Salvar")
        user.settle(qtbot, window)
        return path

    brazil = saved("brasil")
    window.open_example("sir-brasil-ages")
    ages = saved("idades")
    draw_sir(qtbot, window)
    drawn = saved("desenho")
    edits = {
        "brasil": (brazil, [calc.enter("Preenchimento", "E66", 2500)]),
        "idades": (ages, [calc.enter("Idades", "D14", 0.12)]),
        "desenho": (
            drawn,
            [
                calc.enter("Parâmetros", parameter_cell(drawn, "taxa_de_contato"), 0.5),
                calc.enter("Estrutura", "E10", "2 * Doentes / Tempo_em_Doentes"),
            ],
        ),
    }
    told = {}
    for name, path in calc.edit_all(program("soffice"), edits, tmp_path).items():
        choose(path)
        user.click(window, "Abrir")
        user.settle(qtbot, window)
        told[name] = window.results.message.text
    assert "E66" in told["brasil"] and "“Coronavac – 1ª dose” mudou" in told["brasil"]
    assert "D14" in told["idades"] and "80+” mudou de 7,8% para 12%" in told["idades"]
    assert "“Taxa de contato” mudou de 0,4 para 0,5" in told["desenho"]
    assert "“Saída de Doentes” mudou de “Doentes / Tempo_em_Doentes” para “2 * Doentes /" in told["desenho"]
    assert window.document.outcome.active.headline("r0") == pytest.approx(0.5 * 7 / 2)
