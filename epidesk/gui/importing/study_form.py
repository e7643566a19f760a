"""What a new study needs beyond the series: a name, the population, a model and a horizon."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QSpinBox, QWidget

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.engine.model import Model
from epidesk.files.tables.choices import parse_people
from epidesk.files.tables.region_data import RegionData
from epidesk.gui.importing.studies import surveillance_title
from epidesk.gui.widgets.basics import Choice, label, row
from epidesk.surveillance.places import known_population
from epidesk.surveillance.watch.definition import MODEL_KEY as SURVEILLANCE


class StudyForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._region: tuple[str, float | None] | None = None
        self._data: RegionData | None = None
        self._picked = ""
        """The kind of study that the user chose, if any."""
        self.title = QLineEdit(placeholderText=tr("My region"))
        self.title.textEdited.connect(self._named)
        self.people = QLineEdit(placeholderText=tr("Type the population"))
        self.people.textChanged.connect(self.changed)
        self.model = Choice()
        self.model.activated.connect(self._pick)
        self.project = QCheckBox(tr("Project the next"))
        self.project.setChecked(True)
        self.project.setAccessibleName(tr("Project from the last day"))
        self.weeks = QSpinBox(minimum=1, maximum=52, value=4)
        self.weeks.setAccessibleName(tr("Weeks to project"))
        self.project.toggled.connect(self.weeks.setEnabled)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setHorizontalSpacing(12)
        fields = ((tr("Study's name"), self.title, 3), (tr("Population"), self.people, 2), (tr("Model"), self.model, 3))
        for at, (name, field, stretch) in enumerate(fields):
            field.setAccessibleName(name)
            grid.addWidget(label(name, "muted"), 0, at)
            grid.addWidget(field, 1, at)
            grid.setColumnStretch(at, stretch)
        self._horizon = QWidget()
        self._horizon.setLayout(row(self.project, self.weeks, label(tr("weeks"))))
        grid.addWidget(self._horizon, 1, len(fields))

    @property
    def watches(self) -> bool:
        return bool(self.model.currentData() == SURVEILLANCE)

    @property
    def population(self) -> float | None:
        try:
            return parse_people(self.people.text())
        except EpiDeskError:
            return None

    @property
    def days(self) -> int:
        return 7 * self.weeks.value() if self.project.isChecked() else 0

    def show_data(self, data: RegionData, kinds: Sequence[Model]) -> None:
        """What the user typed stays until the region changes."""
        self._data = data
        if (data.region, data.population) != self._region:
            self._region = data.region, data.population
            if data.region:
                self.title.setModified(False)
            if data.region or data.population or not self.people.isModified():
                self._suggest(data.population)
        self.model.clear()
        for model in kinds:
            self.model.addItem(tr(model.title), model.key)
        self.model.setCurrentIndex(max(self.model.findData(self._picked), 0))
        self._show_kind()

    def _pick(self) -> None:
        self._picked = self.model.currentData()
        self._show_kind()
        self.changed.emit()

    def _show_kind(self) -> None:
        """Surveillance takes each region's own population, and always looks four weeks ahead."""
        self.people.setEnabled(not self.watches)
        self._horizon.setVisible(not self.watches)
        if self._data and not self.title.isModified():
            self.title.setText(surveillance_title(self._data) if self.watches else self._data.region)

    def _suggest(self, population: float | None) -> None:
        self.people.setText(format_number(population, 0) if population else "")

    def _named(self, title: str) -> None:
        if self._region and not self._region[1] and not self.people.isModified():
            self._suggest(known_population(title))
