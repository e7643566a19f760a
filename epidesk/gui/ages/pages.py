"""The pages of the Ages tab."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QMenu, QPushButton, QWidget

from epidesk.core.i18n import tr
from epidesk.gui.ages.tables import AgeModel, BandModel, ContactModel, DoseModel, PriorityModel
from epidesk.gui.editors.sheet import Sheet
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import Choice, Part, button, column, label, literal, row, scrolling, tip
from epidesk.gui.widgets.knob_row import KnobRow
from epidesk.models.sir_brasil.ages import published
from epidesk.models.sir_brasil.ages.bands import ages_of
from epidesk.models.sir_brasil.ages.structure import DOSE_LABELS, MODEL_KEY, SETTINGS
from epidesk.study import edit
from epidesk.study.ages import tables as age_edit
from epidesk.study.study import Study
from epidesk.surveillance.places import states

Preset = tuple[str, str, Callable[[Study], Study]]
"""Its label, its source and its edit."""


class AgePage(QWidget):
    def __init__(self, document: Document, model: type[AgeModel], name: str, knob: str = "") -> None:
        super().__init__()
        self._document, self.model = document, model(document, self)
        self.sheet = Sheet(self.model, name, tr("Clear"))
        self.sheet.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.sheet.horizontalHeader().setFixedHeight(self.fontMetrics().height() + 8)
        self.sheet.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.knob = KnobRow(document, document.study.model.parameters[knob]) if knob else None
        self.menus: dict[str, QMenu] = {}
        document.study_changed.connect(self.refresh)
        document.outcome_changed.connect(self.refresh)

    def lay_out(self, commands: Sequence[Part], hint: str) -> None:
        top = row(*commands, None, self.sheet.button("copy"), self.sheet.button("paste"), spacing=4)
        self.sheet.setMinimumHeight(
            self.sheet.verticalHeader().defaultSectionSize() * 9 + self.fontMetrics().height() + 14
        )
        parts = [self.knob] if self.knob else []
        inside = column(*parts, top, self.sheet, label(hint, "muted", wrap=True), margin=8, spacing=4)
        self.setLayout(column(scrolling(inside)))

    def presets(self, title: str, presets: Iterable[Preset]) -> QPushButton:
        opener = button(title, lambda: None)
        menu = self.menus[title] = QMenu(opener)
        menu.setToolTipsVisible(True)
        for text, source, change in presets:
            action = menu.addAction(literal(text))
            action.setToolTip(tip(source))
            action.triggered.connect(lambda _=False, text=text, change=change: self._document.edit(text, change))
        opener.setMenu(menu)
        return opener

    def layers(self, name: str, labels: Iterable[str]) -> QComboBox:
        """The choice of which setting, or kind of dose, the sheet shows."""

        def show(layer: int) -> None:
            self.model.layer = layer
            self.refresh()

        self.choice = Choice()
        self.choice.setAccessibleName(name)
        self.choice.addItems([*map(tr, labels)])
        self.choice.currentIndexChanged.connect(show)
        return self.choice

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if self.isVisible() and self._document.study.model_key == MODEL_KEY:
            self.model.refresh()
            if self.knob:
                self.knob.refresh()


class PriorityPage(AgePage):
    model: PriorityModel

    def __init__(self, document: Document) -> None:
        super().__init__(document, PriorityModel, tr("Priority"), "dose_order")
        header = self.sheet.verticalHeader()
        header.setSectionsMovable(True)
        header.setFirstSectionMovable(True)
        header.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
        header.sectionMoved.connect(self._dropped)
        self.up, self.down = (
            button(tr("Sooner"), partial(self._nudge, -1)),
            button(tr("Later"), partial(self._nudge, 1)),
        )
        hint = tr(
            "Drag the ages into order. Each day's doses go to the first that is below its uptake. "
            "“As observed” uses neither order nor uptake."
        )
        self.lay_out([self.up, self.down], hint)

    def _dropped(self, section: int, row: int, to: int) -> None:
        """The rows follow the study, so the header's own move is taken back."""
        header = self.sheet.verticalHeader()
        if section == row:
            header.moveSection(to, row)
            self._move(row, to)

    def _nudge(self, rows: int) -> None:
        row = max(self.sheet.currentIndex().row(), 0)
        self._move(row, min(max(row + rows, 0), self.model.rowCount() - 1))

    def _move(self, row: int, to: int) -> None:
        if row != to:
            self.model.move(row, to)
        self.sheet.selectRow(to)


def _use_fatality(source: str, study: Study) -> Study:
    return age_edit.set_table(
        study, "fatality", published.fatality(source), ", ".join(published.FATALITY_SOURCES[source])
    )


def _unscaled(study: Study) -> Study:
    return edit.set_knob(study, "fatality_ratio", ages_of(study.definition).mean_fatality)


def _bands(document: Document) -> AgePage:
    page = AgePage(document, BandModel, tr("Age bands"), "fatality_ratio")
    places = {tr("Brazil"): None} | {
        state.name: state for state in sorted(states(), key=lambda each: each.abbreviation)
    }
    people = (
        (name, tr(published.POPULATION_SOURCE), partial(age_edit.use_ages_of, state=state))
        for name, state in places.items()
    )
    fatality: list[Preset] = [
        (name, doi, partial(_use_fatality, key)) for key, (name, doi) in published.FATALITY_SOURCES.items()
    ]
    fatality.append((tr("Use the table's ratios unscaled"), tr("Sets the mean to the table's own."), _unscaled))
    commands = page.presets(tr("Ages of"), people), page.presets(tr("Fatality ratio"), fatality)
    page.lay_out(commands, tr("The model uses the last column: the table's ratios, scaled to the mean above."))
    return page


def _use_published_contacts(study: Study) -> Study:
    return age_edit.set_table(study, "contacts", published.national().contacts, tr(published.CONTACTS_SOURCE))


def _mix_evenly(study: Study) -> Study:
    ages = ages_of(study.definition)
    by_setting = ages.contacts.sum(axis=2) @ ages.shares
    even = np.round(by_setting[:, None, None] * np.tile(ages.shares, (len(ages.shares), 1)), 4)
    return age_edit.set_table(study, "contacts", even, tr("Assumed: all ages meet alike, as in the paper."))


def _contacts(document: Document) -> AgePage:
    page = AgePage(document, ContactModel, tr("Contacts"))
    presets = (
        ("Prem et al. 2021", tr(published.CONTACTS_SOURCE), _use_published_contacts),
        (tr("All ages meet alike"), tr("Assumed: all ages meet alike, as in the paper."), _mix_evenly),
    )
    page.sheet.horizontalHeader().setMinimumSectionSize(page.fontMetrics().horizontalAdvance("00-00") + 6)
    page.lay_out(
        (page.layers(tr("Where people meet"), SETTINGS.values()), page.presets(tr("Presets"), presets)),
        tr("Daily contacts of one person of the row's age with the column's. Only their proportions matter."),
    )
    return page


def _use_national_doses(study: Study) -> Study:
    ages = replace(ages_of(study.definition), first_week=published.national().first_week)
    doses = age_edit.national_doses(ages.people)
    return age_edit.set_table(replace(study, definition=ages), "doses", doses, tr(published.DOSES_SOURCE))


def _doses(document: Document) -> AgePage:
    page = AgePage(document, DoseModel, tr("Doses by age"))
    page.sheet.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    page.sheet.horizontalHeader().setDefaultSectionSize(page.fontMetrics().horizontalAdvance("00.000.000") + 12)
    presets = [(tr("Brazil's, for each person"), tr(published.DOSES_SOURCE), _use_national_doses)]
    page.lay_out(
        (page.layers(tr("Kind of dose"), DOSE_LABELS.values()), page.presets(tr("Presets"), presets)),
        tr("The observed doses of each day are split between the ages in proportion to its week's row."),
    )
    return page


def pages(document: Document) -> dict[str, Callable[[], QWidget]]:
    builders = {tr("Priority"): PriorityPage, tr("Age bands"): _bands, tr("Contacts"): _contacts, tr("Doses"): _doses}
    return {title: partial(build, document) for title, build in builders.items()}
