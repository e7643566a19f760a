"""The model editor, through real clicks, keys and drags."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QPushButton, QTableView
from scipy.integrate import solve_ivp

from epidesk.gui.widgets.notice import Notice
from epidesk.study.examples import load_example
from tests.gui import user
from tests.gui.building.drawing import Hand
from tests.gui.test_accessibility import faults

Key, SHIFT = Qt.Key, Qt.KeyboardModifier.ShiftModifier


def notices(widget):
    return " ".join(each.text for each in widget.findChildren(Notice) if each.isVisible())


def curve(window, label):
    (found,) = (each for each in window.results.plot.figure.curves if each.label == label)
    return found.y


@pytest.fixture
def hand(portuguese, window):
    """On a blank model."""
    user.shortcut(window, Key.Key_N, user.CONTROL | SHIFT)
    return Hand(window)


@pytest.fixture
def pair(hand):
    """A thousand people who move from Cheia to Vazia after a week."""
    for name in ("Cheia", "Vazia"):
        hand.press("Caixa")
        hand.type(name)
    hand.drag("Cheia", "Vazia")
    hand.choose("Progressão após alguns dias")
    return hand


def test_a_hospital_joins_seir_in_ten_clicks_at_most(portuguese, window):
    window.document.load(load_example("seir"))
    window.document.select(0)
    QApplication.processEvents()
    hand, infectious = Hand(window), window.document.outcome.active["infected"]
    hand.press("Editar uma cópia do modelo")
    hand.press("Caixa")
    hand.type("Hospital")
    hand.drag("Infecciosos", "Hospital")
    hand.choose("Uma parcela que segue outro caminho")
    hand.drag("Hospital", "Removidos")
    hand.choose("Progressão após alguns dias")
    hand.select("Hospital")
    assert hand.clicks <= 10
    assert {"Parcela para Hospital", "Tempo em Hospital"} <= set(hand.sliders)

    def slopes(_, state):
        s, e, i, h = state
        return [-0.325 * s * i / 1e6, 0.325 * s * i / 1e6 - e / 2, e / 2 - i / 14, 0.1 * i / 14 - h / 7]

    expected = solve_ivp(slopes, (0, 365), [1e6 - 10, 0, 10, 0], t_eval=np.arange(366), rtol=1e-9, atol=1e-9).y[3]
    assert (window.results.chart, window.results.plot.isVisible()) == ("hospital", True)
    assert curve(window, "Sem medidas") == pytest.approx(expected, abs=1e-3 * expected.max())
    assert window.document.outcome.active["infected"] == pytest.approx(infectious, abs=1e-3 * infectious.max())
    assert window.size().toTuple() == (1366, 768) and faults(window) == []
    assert window.results.plot.height() >= 280 and hand.canvas.height() >= 200


def test_a_whole_sir_by_keyboard_alone(hand):
    window = hand.window
    for name in ("S", "I", "R"):
        hand.type("+", enter=False)
        hand.type(name)
    hand.key(Key.Key_Left)
    hand.type(">", enter=False)
    hand.choose_by_keys("Para R", "Progressão após alguns dias")
    hand.key(Key.Key_Escape)
    hand.type(">", enter=False)
    hand.choose_by_keys("De S", "Para I", "Infecção", "Por contato com I")
    assert window.document.outcome.active.headline("r0") == pytest.approx(0.4 * 7, rel=2e-3)
    hand.key(Key.Key_F2)
    hand.type("Contágio")
    assert hand.named("Contágio").source == "S"
    hand.key(Key.Key_Left)
    before = hand.at("S") - hand.at("I")
    hand.key(Key.Key_Down, SHIFT)
    assert before.y() == 0 < (hand.at("S") - hand.at("I")).y()
    hand.key(Key.Key_Delete)
    assert [each.name for each in hand.structure.stocks] == ["I", "R"]


def test_the_curve_follows_a_slider_and_every_edit_can_be_undone(pair):
    window = pair.window
    user.drag_slider(user.knob(window, "tempo_em_cheia").slider, 20)
    days = window.document.study.values["tempo_em_cheia"]
    assert days == pytest.approx(20, abs=0.3)
    assert curve(window, "Cheia")[30] == pytest.approx(1000 * np.exp(-30 / days), rel=1e-4)
    pair.drag("Vazia", None)
    pair.write_formula("Cheia", "500")
    pair.select("Vazia")
    pair.press("Remover", pair.tab.workbench)
    last, steps = window.document.study, window.document.undo_stack.count()
    for _ in range(steps):
        user.shortcut(window, Key.Key_Z)
    assert (steps, list(pair.structure), "parameters" in window.editors.keys) == (9, [], False)
    for _ in range(steps):
        user.shortcut(window, Key.Key_Y)
    assert window.document.study == last


def test_excels_portuguese_is_understood_and_shown(pair):
    pair.write_formula("Saída de Cheia", "=se(tempo<10;mínimo(2,5;cheia);0)")
    assert curve(pair.window, "Vazia")[[4, 30]] == pytest.approx([10, 25], rel=1e-3)
    assert pair.form.formula.toPlainText() == "SE(TEMPO < 10; MÍNIMO(2,5; Cheia); 0)"


def test_names_complete_themselves(pair):
    pair.select("Saída de Cheia")
    pair.type("=2*che", enter=False)
    pair.key(Key.Key_Tab)
    pair.type("/tem")
    pair.key(Key.Key_Return)
    assert pair.named("Saída de Cheia").formula == "2 * Cheia / Tempo_em_Cheia"


def test_an_unknown_name_is_pointed_at_and_becomes_a_slider_in_one_click(pair):
    pair.write_formula("Saída de Cheia", "Cheia * pressa / 100")
    assert [mark.cursor.selectedText() for mark in pair.form.formula.extraSelections()] == ["pressa"]
    assert "“pressa”" in notices(pair.form) and pair.canvas.faulty == {"saída_de_cheia"}
    pair.press("Criar parâmetro")
    assert (pair.sliders, notices(pair.form)) == (["pressa"], "")
    assert curve(pair.window, "Cheia")[100] == pytest.approx(1000 / np.e, rel=1e-4)


def test_a_formula_that_cannot_be_read_waits_to_be_mended(pair):
    before = pair.structure
    pair.write_formula("Saída de Cheia", "0,5 * * Cheia")
    assert pair.structure == before
    assert [mark.cursor.selectionStart() for mark in pair.form.formula.extraSelections()] == [6]
    pair.select("Vazia")
    assert "Saída de Cheia" in notices(pair.tab)
    pair.press("Mostrar")
    assert pair.form.formula.toPlainText() == "0,5 * * Cheia"
    QTest.keyClick(pair.form.formula, Key.Key_Escape)
    assert (pair.form.formula.toPlainText(), notices(pair.tab)) == ("Cheia / Tempo_em_Cheia", "")


def test_a_lone_box_is_pointed_out_and_can_be_shown_unless_it_is_selected(pair):
    pair.press("Caixa")
    pair.type("Solta")
    assert "“Solta”" in notices(pair.tab)
    pair.select("Cheia")
    pair.press("Mostrar")
    assert pair.canvas.selected == "solta"
    assert not [each for each in pair.tab.findChildren(QPushButton) if each.isVisible() and each.text() == "Mostrar"]


def test_a_division_by_zero_names_its_place_and_day(pair):
    pair.write_formula("Saída de Cheia", "1 / SE(TEMPO < 12; 1; 0)")
    assert "Saída de Cheia" in notices(pair.form) and "ia 12" in notices(pair.form)
    assert pair.canvas.faulty == {"saída_de_cheia"}


def test_a_formula_left_by_a_click_goes_to_its_own_variable(pair):
    pair.select("Cheia")
    pair.type("=250", enter=False)
    pair.select("Vazia")
    assert [each.formula for each in pair.structure.stocks] == ["250", "0"]


def test_a_name_in_use_is_refused_and_can_be_mended(pair):
    QTest.mouseDClick(pair.canvas, user.LEFT, pos=pair.at("Vazia"))
    pair.type("cheia")
    assert "cheia" in pair.window.results.refusal.text
    pair.type(" <b>& 2")
    assert pair.named("Saída de Cheia").target == "cheia <b>& 2"


def test_boxes_stay_where_they_are_put_until_tidied(pair):
    pair.drag("Vazia", pair.at("Cheia") + QPoint(0, 100))
    assert pair.at("Vazia").x() == pair.at("Cheia").x() and pair.at("Vazia").y() > pair.at("Cheia").y()
    QTest.mouseDClick(pair.canvas, user.LEFT, pos=pair.at("Cheia") - QPoint(200, 0))
    pair.type("Ao lado")
    assert pair.at("Ao lado").y() == pair.at("Cheia").y() and pair.at("Ao lado").x() < pair.at("Cheia").x()
    pair.press("Organizar")
    assert pair.at("Vazia").y() == pair.at("Cheia").y()


def test_arrows_from_and_to_the_outside_and_a_drag_given_up(pair):
    pair.drag(None, "Cheia")
    pair.choose("Chegadas de fora")
    pair.select("Vazia")
    pair.drag(pair.canvas.handles()["vazia"].toPoint(), None)
    pair.choose("Óbitos por todas as causas")
    assert [(each.source, each.target) for each in pair.structure.flows[1:]] == [("", "Cheia"), ("Vazia", "")]
    before = pair.structure
    pair.drag("Cheia", None, release=False)
    pair.key(Key.Key_Escape)
    QTest.mouseRelease(pair.canvas, user.LEFT, pos=pair.at(None))
    assert pair.structure == before and QApplication.activePopupWidget() is None


def test_a_parameter_and_the_run_are_edited_in_the_panel(pair):
    window, chooser = pair.window, pair.tab.panel.chooser
    QTest.keyClick(chooser, Key.Key_End)
    user.type_into(user.find(pair.form, "Valor inicial", type(pair.form.name_box)), "50")
    user.type_into(pair.form.name_box, "Espera")
    assert pair.named("Saída de Cheia").formula == "Cheia / Espera" and faults(window) == []
    QTest.keyClick(chooser, Key.Key_Home)
    user.type_into(user.find(pair.form, "Dias simulados", type(pair.form.name_box)), "50")
    assert curve(window, "Cheia")[-1] == pytest.approx(1000 / np.e, rel=1e-4)


def test_a_half_built_model_is_saved_and_says_what_it_lacks(pair, qtbot, tmp_path):
    window = pair.window
    pair.drag("Vazia", "Cheia")
    pair.choose("Uma fórmula")
    assert window.focusWidget() is pair.form.formula
    study, window.document.path = window.document.study, tmp_path / "meio.xlsx"
    user.shortcut(window, Key.Key_S)
    user.settle(qtbot, window)
    window.open_example("sir")
    window.open_files([tmp_path / "meio.xlsx"])
    user.settle(qtbot, window)
    assert window.document.study == study
    pair.press("Editar o modelo")
    assert "Entrada em Cheia" in notices(pair.tab) and "Entrada em Cheia" in window.results.problem.text


def test_tab_goes_down_the_panel_in_order(pair):
    pair.tab.panel.chooser.setFocus()
    names = []
    for _ in range(7):
        pair.key(Key.Key_Tab)
        names.append(pair.window.focusWidget().accessibleName() or pair.window.focusWidget().text())
    assert names == [
        "Adicionar", "Nome", "Quantos passam por dia", "Alterar o tipo", "Tornar sazonal", "Gráfico próprio",
        "Tempo em Cheia",
    ]  # fmt: skip


def test_an_arrow_changes_its_kind_and_turns_seasonal(pair):
    pair.press("Alterar o tipo")
    pair.choose("Vacinação")
    pair.press("Tornar sazonal")
    assert pair.sliders == ["Vacinados por dia", "Eficácia da vacina", "Amplitude sazonal", "Auge da estação"]
    assert curve(pair.window, "Cheia")[365] == pytest.approx(1000 * np.exp(-0.0045 * 365), rel=1e-4)


def test_the_other_tabs_follow_what_is_renamed_and_removed(pair, qtbot):
    window = pair.window

    def visit_every_page():
        names = set()
        for index in range(window.editors.count()):
            window.editors.setCurrentIndex(index)
            content = window.editors.currentWidget().content
            for switch in content.switches.buttons() if hasattr(content, "switches") else [None]:
                if switch:
                    QTest.mouseClick(switch, user.LEFT)
                user.settle(qtbot, window)
                window.grab()
                names |= {each.text() for each in content.findChildren(QLabel) if each.isVisible()}
                for table in (each.model() for each in content.findChildren(QTableView) if each.isVisible()):
                    names |= {table.headerData(at, Qt.Orientation.Horizontal) for at in range(table.columnCount())}
        window.edit_model()
        return " ".join(" ".join(names).split())

    pair.drag("Vazia", "Cheia")
    pair.choose("Perda de imunidade")
    assert "Tempo em Cheia" in visit_every_page()
    pair.select("Imunidade perdida")
    pair.key(Key.Key_Delete)
    pair.select("Cheia")
    pair.key(Key.Key_F2)
    pair.type("Fila")
    shown = visit_every_page()
    assert "Tempo em Fila" in shown and "Cheia" not in shown and "imunidade" not in shown


def test_the_editor_is_offered_only_where_it_applies(pair):
    window, workbench = pair.window, pair.tab.workbench
    user.click_tab(window.editors.tabBar(), "Parâmetros")
    assert not workbench.isVisible()
    window.editors.show_tab("model")
    window.set_theme("dark")
    QApplication.processEvents()
    assert pair.canvas.isVisible()
    window.document.load(load_example("sir-brasil"))
    assert "model" not in window.editors.keys and not window.menus.actions["edit_model"].isVisible()
