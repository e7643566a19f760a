"""Captions are never cut: checked on their boxes, with a long imported name."""

from dataclasses import replace
from datetime import date

import pytest
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QApplication

from epidesk.gui.widgets.cards import CardView
from epidesk.study import edit
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data
from epidesk.study.step import Step
from epidesk.study.summary import Card
from tests.gui import user

NAME = "Região de Saúde Metropolitana de Vila Bela da Santíssima Trindade e São José do Vale do Rio Preto"


@pytest.fixture
def named(qtbot, portuguese, window, brazil):
    deaths = brazil.data["deaths"].until(date(2021, 3, 7))
    study = project_from_last_day(study_from_data("sir-brasil", NAME, {"deaths": deaths}, 2.1e8))
    study = edit.add_intervention(edit.add_scenario(study, replace(study.scenario, name=NAME)), "lockdown", deaths.end)
    window.document.load(replace(study, story=(Step("deaths", caption=f"{NAME}: {NAME}"),)))
    qtbot.waitUntil(lambda: window.results.cards.views[1].card.detail[-1].isdigit(), timeout=30_000)
    return window


def laid_out(widget, size):
    widget.resize(*size)
    for _ in range(4):
        QApplication.processEvents()


def check_cards(cards, screen):
    assert len(cards.views) == 5
    for view in cards.views:
        assert screen.rect().contains(QRect(view.mapTo(screen, view.rect().topLeft()), view.size()))
        assert [line[0] for line in view.lines[:3]] == [view.card.title, view.card.value, view.card.third_line]
        for text, font, box in view.lines:
            needed = QFontMetrics(font).boundingRect(QRect(0, 0, box.width(), 9999), Qt.TextFlag.TextWordWrap, text)
            assert needed.width() <= box.width() and needed.height() <= box.height() + font.pixelSize() / 4, text
            assert view.rect().contains(box), text


def test_a_text_that_only_just_overflows_gets_its_second_line(qtbot):
    view = CardView(12)
    qtbot.addWidget(view)
    view.show()
    view.show_card(Card("", "Óbitos nos próximos 28 dias", "1.090", caveat="Projetado; 1% melhor no teste"), False)
    for width in range(130, 200):
        view.resize(width, 120)
        for text, font, box in view.lines:
            needed = QFontMetrics(font).boundingRect(QRect(0, 0, box.width(), 9999), Qt.TextFlag.TextWordWrap, text)
            assert needed.height() <= box.height() + 3, (width, text)


def test_the_windows_cards(named):
    for size in ((1024, 700), (1920, 1080), (1366, 768)):
        laid_out(named, size)
        check_cards(named.results.cards, named)
    assert named.results.plot.height() > named.height() * 0.4


def test_the_stages_cards_caption_and_warnings_leave_room_for_the_chart(qtbot, named):
    user.shortcut(named, Qt.Key.Key_F5, Qt.KeyboardModifier.NoModifier)
    stage = named.presenter.show.stage
    stage.showNormal()
    for size in ((1024, 768), (1280, 720), (1366, 768), (1920, 1080)):
        laid_out(stage, size)
        board = stage.board
        check_cards(board.cards, stage)
        for label in (board.caption, board.warnings):
            assert label.text() and label.height() >= label.heightForWidth(label.width()), size
        assert board.chart.frame.plot.height() > size[1] * 0.15, size
