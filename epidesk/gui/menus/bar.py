"""The menus, and the actions that they share with the toolbar."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from epidesk.core.i18n import LANGUAGES, language, tr
from epidesk.gui.menus.commands import Commands
from epidesk.gui.menus.toolbar import toolbar
from epidesk.gui.results.panel import Results
from epidesk.gui.state.offers import Feature, Offers
from epidesk.gui.state.settings import settings
from epidesk.gui.widgets.basics import literal

_Key = QKeySequence.StandardKey
_NEEDS = {
    "edit_model": Feature.EQUATIONS,
    "xmile": Feature.EQUATIONS,
    "per_million": Feature.PER_MILLION,
    "project": Feature.PROJECTION,
    "split_by_age": Feature.AGE_SPLIT,
}


class Menus(QObject):
    """Owns every action, so deleting it takes them all out of the window."""

    def __init__(self, bar: QMenuBar, owner: QWidget, commands: Commands, results: Results, offers: Offers) -> None:
        super().__init__(owner)
        self._bar, self._owner, self._commands, self._results = bar, owner, commands, results
        self._offers = offers
        self.actions: dict[str, QAction] = {}
        bar.clear()
        self._file_menu()
        self._edit_menu()
        scenario = self._menu(tr("&Scenario"))
        scenario.addActions(list(commands.scenarios))
        offers.show_with(Feature.SCENARIOS, scenario.menuAction(), *commands.scenarios)
        self._surveillance_menu()
        self._view_menu()
        self._tools_menu()
        self._help_menu()
        self.toolbar = toolbar(owner, self.actions, self.exports)
        for name, feature in _NEEDS.items():
            offers.show_with(feature, self.actions[name])
        offers.changed.connect(self._name_editing)
        results.options_changed.connect(self._follow_chart)
        self._name_editing()
        self._follow_chart()

    def _menu(self, title: str) -> QMenu:
        menu = QMenu(title, self._owner)
        self._bar.addMenu(menu)
        return menu

    def _add(self, menu: QMenu, name: str, text: str, run: Callable[[], object], keys: str | _Key = "") -> QAction:
        action = self.actions[name] = QAction(text, self)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: run())
        menu.addAction(action)
        return action

    def _file_menu(self) -> None:
        commands, menu = self._commands, self._menu(tr("&File"))
        self._add(menu, "examples", tr("Examples…"), commands.examples, _Key.New)
        self._add(menu, "new_model", tr("New blank model"), commands.new_model, "Ctrl+Shift+N")
        self._add(menu, "open", tr("Open…"), commands.open, _Key.Open)
        self.recent = menu.addMenu(tr("Open recent"))
        self.recent.aboutToShow.connect(self._list_recent)
        menu.addSeparator()
        self._add(menu, "import", tr("Import data…"), commands.import_data, "Ctrl+I")
        self._add(menu, "paste_data", tr("Import copied cells…"), commands.import_copied, "Ctrl+Shift+V")
        menu.addSeparator()
        self._add(menu, "save", tr("Save"), commands.save, _Key.Save)
        self._add(menu, "save_as", tr("Save as…"), commands.save_as, "Ctrl+Shift+S")
        self.exports = menu.addMenu(tr("Export"))
        kinds = {
            "pptx": tr("PowerPoint slides…"),
            "pdf": tr("PDF report…"),
            "png": tr("Chart as a picture (PNG)…"),
            "svg": tr("Chart as a drawing (SVG)…"),
            "csv": tr("Results as a table (CSV)…"),
            "xmile": tr("Model for Stella or Vensim (XMILE)…"),
        }
        for kind, text in kinds.items():
            self._add(self.exports, kind, text, partial(commands.export, kind))
        menu.addSeparator()
        self._add(menu, "quit", tr("Quit"), commands.quit, "Ctrl+Q")

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._commands.recent():
            self.recent.addAction(literal(f"{path.name}  ({path.parent})"), partial(self._commands.open_recent, path))
        if self.recent.isEmpty():
            self.recent.addAction(tr("No recent files")).setEnabled(False)

    def _edit_menu(self) -> None:
        menu, stack = self._menu(tr("&Edit")), self._commands.undo_stack
        undo = self.actions["undo"] = stack.createUndoAction(self, tr("Undo") + ":")
        redo = self.actions["redo"] = stack.createRedoAction(self, tr("Redo") + ":")
        undo.setShortcut(_Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        undo.setIconText(tr("Undo"))
        redo.setIconText(tr("Redo"))
        menu.addActions([undo, redo])
        menu.addSeparator()
        self._add(menu, "edit_model", tr("Edit the model"), self._commands.edit_model, "Ctrl+E")
        self._add(menu, "copy_chart", tr("Copy chart"), self._commands.copy_chart, "Ctrl+Shift+C")
        self.exports.addSeparator()
        self.exports.addAction(self.actions["copy_chart"])

    def _surveillance_menu(self) -> None:
        commands, menu = self._commands, self._menu(tr("&Surveillance"))
        pdf, slides = (partial(commands.export, kind) for kind in ("pdf", "pptx"))
        bulletin = tr("The headlines, the map, the regions that need attention, and the chosen region's charts.")
        newer = tr("Keeps the region, the settings and the story, and says what was revised.")
        model = tr("Opens a model that starts where the chosen region stands.")
        fit = tr("Opens a template fitted to the chosen region's present wave, with a control measure to try.")
        for name, text, help, run, keys in (
            ("bulletin_pdf", tr("Bulletin as PDF…"), bulletin, pdf, ""),
            ("bulletin_pptx", tr("Bulletin as slides…"), bulletin, slides, ""),
            ("update", tr("Update the data…"), newer, commands.update, "Ctrl+U"),
            ("what_if", tr("What if…?"), model, commands.what_if, ""),
            ("fit_region", tr("Fit a model to this region"), fit, commands.fit_region, ""),
        ):
            self._add(menu, name, text, run, keys).setStatusTip(help)
        self._offers.show_with(Feature.REGIONS, menu.menuAction(), *menu.actions())

    def _name_editing(self) -> None:
        action, own = self.actions["edit_model"], Feature.OWN_MODEL in self._offers
        action.setText(tr("Edit the model") if own else tr("Edit a copy of the model"))
        action.setIconText(action.text())
        self.toolbar.widgetForAction(action).setAccessibleName(action.text())

    def _follow_chart(self) -> None:
        results = self._results
        for name, box in (("log", results.log), ("per_million", results.per_million)):
            self.actions[name].setCheckable(True)
            self.actions[name].setChecked(box.isChecked())
            self.actions[name].setEnabled(box.isEnabled())

    def _choices(self, menu: QMenu, choices: Mapping[str, str], current: str, choose: Callable[[str], None]) -> None:
        group = QActionGroup(self)
        for key, text in choices.items():
            action = self._add(menu, key, text, partial(choose, key))
            action.setCheckable(True)
            action.setChecked(key == current)
            group.addAction(action)

    def _view_menu(self) -> None:
        commands, menu = self._commands, self._menu(tr("&View"))
        results = self._results
        self._add(menu, "present", tr("Present"), commands.present, "F5")
        menu.addSeparator()
        self._add(menu, "next_chart", tr("Next chart"), partial(results.turn, 1), "Ctrl+PgDown")
        self._add(menu, "previous_chart", tr("Previous chart"), partial(results.turn, -1), "Ctrl+PgUp")
        self._add(menu, "log", tr("Log scale"), results.log.click, "Ctrl+L")
        self._add(menu, "per_million", tr("Per million"), results.per_million.click, "Ctrl+M")
        self._add(menu, "reset_zoom", tr("Reset zoom"), results.plot.set_ranges, "Ctrl+0")
        menu.addSeparator()
        themes = {"system": tr("As the system"), "light": tr("Light"), "dark": tr("Dark")}
        self._choices(menu.addMenu(tr("Theme")), themes, str(settings().value("theme", "system")), commands.set_theme)
        self._choices(menu.addMenu("Idioma / Language"), LANGUAGES, language(), commands.set_language)

    def _tools_menu(self) -> None:
        commands, menu = self._commands, self._menu(tr("&Tools"))
        self._add(menu, "project", tr("Project from the last day"), commands.project)
        self._add(menu, "split_by_age", tr("Split by age"), commands.split_by_age)
        self._add(menu, "calculator", tr("Immunity and efficacy calculator…"), commands.calculator)

    def _help_menu(self) -> None:
        commands, menu = self._commands, self._menu(tr("&Help"))
        self._add(menu, "help", tr("Help on this screen"), commands.help, "F1")
        self._add(menu, "guide", tr("User guide"), commands.guide)
        self._add(menu, "about", tr("About EpiDesk"), commands.about)
