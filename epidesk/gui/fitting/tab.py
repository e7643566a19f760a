"""Taking counts, saying how they meet the model, and fitting it in the background."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QFormLayout, QInputDialog, QWidget

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import N_, tr
from epidesk.core.progress import Progress
from epidesk.core.units import Unit
from epidesk.engine.fitting.record import START, Method, Observations
from epidesk.engine.parameter import Parameter
from epidesk.files.tables.choices import Ambiguous, Choices
from epidesk.gui.analysis.fields import Slot
from epidesk.gui.fitting.lists import MatchList, VariedList
from epidesk.gui.results.panel import Results
from epidesk.gui.state.document import Document
from epidesk.gui.state.jobs import Jobs, Worker
from epidesk.gui.widgets.basics import Picker, button, column, framed, icon_button, label, row, scrolling, tip
from epidesk.gui.widgets.notice import Notice
from epidesk.study.fitting import choices
from epidesk.study.fitting.guesses import with_first_guesses
from epidesk.study.fitting.request import held_unit
from epidesk.study.step import ESTIMATES, FIT, RESIDUALS
from epidesk.study.study import Study

_HELD_HELP = N_("The fit does not see these rows. It is then tested on them.")
_WEEKS_HELD = Parameter("held", N_("Last weeks to hold out"), _HELD_HELP, Unit.NUMBER, 0, 0, 1e6)
_TIME_HELD = replace(_WEEKS_HELD, label=N_("Last time to hold out"))


def _read(source: Path | str, region: str, settled: Choices, progress: Progress) -> Observations | Ambiguous:
    from epidesk.files.tables.observations import read_observations

    try:
        return read_observations(source, region, settled, progress)
    except Ambiguous as question:
        return question


def _fitted(study: Study, progress: Progress) -> Study:
    from epidesk.study.fitting.fitter import fitted

    return fitted(study, progress)


class FitTab(QWidget):
    def __init__(self, document: Document, jobs: Jobs, results: Results) -> None:
        super().__init__()
        self._document, self._results = document, results
        self._reader, self._fitter = Worker(jobs, self), Worker(jobs, self)
        self._fitting: Study | None = None
        self.problem, self._about = Notice(closable=True), label(role="muted", wrap=True)
        self._remove = icon_button("close", tr("Remove the counts"), self._remove_counts)
        paste = button(tr("Paste counts"), self.paste)
        top = row(paste, button(tr("Import counts…"), self._import, "import"), None, self._remove)
        self._settings = self._build_settings()
        self.fit_button = button(tr("Fit the model"), self.fit, role="primary")
        self._cancel = button(tr("Cancel"), self._fitter.cancel)
        self._foot = framed(row(self.fit_button, self._cancel, margin=8))
        page = scrolling(column(top, self._about, self._settings, None, margin=10))
        self.setLayout(column(self.problem, page, self._foot, spacing=0))
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        document.study_changed.connect(self._study_changed)
        jobs.changed.connect(self._show_work)

    def _build_settings(self) -> QWidget:
        refuse = self._document.refused.emit
        self._time, self._method = Picker(tr("Dates or times")), Picker(tr("Method"))
        self._held, self._start, self._held_title = Slot(refuse), Slot(refuse), label()
        self._matches, self._varied = MatchList(self._document), VariedList(self._document)
        self._time.picked.connect(self._time_picked)
        self._method.picked.connect(lambda name: self._change(method=Method(name) if name else None))
        self._held.entered.connect(lambda value: self._change(held=value * held_unit(self._document.study)))
        self._start.entered.connect(lambda value: self._change(lead=value))
        time, method = QFormLayout(), QFormLayout()
        time.addRow(tr("Dates or times"), self._time)
        method.addRow(tr("Method"), self._method)
        for each in (self._time, self._method):
            each.setMinimumWidth(120)
        settings = column(
            time,
            label(tr("Series, and the outputs that follow them"), "section"),
            self._matches,
            label(tr("What may vary, and its bounds"), "section"),
            self._varied,
            label(tr("Options"), "section"),
            method,
            row(self._held_title, None, self._held),
            row(label(tr(choices.START_TITLE)), None, self._start),
        )
        return framed(settings)

    def _change(self, **fields: object) -> None:
        self._document.edit(tr("Change the fit"), lambda study: choices.with_recipe(study, **fields))

    def _time_picked(self, heading: str) -> None:
        recipe = choices.fitting_of(self._document.study).recipe
        self._change(time=heading, matches=tuple(each for each in recipe.matches if each.heading != heading))

    def _remove_counts(self) -> None:
        self._document.edit(tr("Remove the counts"), choices.without_fitting)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        else:
            super().keyPressEvent(event)

    def paste(self) -> None:
        if (text := QApplication.clipboard().text()).strip():
            self.take(text)
        else:
            self.problem.say(tr("Copy some cells first: a column of dates and one of numbers."))

    def _import(self) -> None:
        from epidesk.gui.importing.dialog import ask_for_files

        for path in ask_for_files(self)[:1]:
            self.take(path)

    def take(self, source: Path | str, region: str = "", settled: Choices | None = None) -> None:
        """A file, or pasted text."""
        known = settled or Choices()

        def done(found: Observations | Ambiguous) -> None:
            if isinstance(found, Ambiguous):
                self._ask(found, source, region, known)
            elif self._document.edit(
                tr("Add counts"), lambda study: with_first_guesses(choices.with_data(study, found))
            ):
                self._document.select(self._document.study.baseline)  # so that the sliders move the curve on show
                self._results.show_chart(FIT)

        self.problem.clear()
        self._reader.start(tr("Reading…"), partial(_read, source, region, known), done, self.problem.say)

    def _ask(self, question: Ambiguous, source: Path | str, region: str, settled: Choices) -> None:
        answers, dialog = {text: answer for answer, text in question.answers.items()}, QInputDialog(self)

        def answered(text: str) -> None:
            answer = answers.get(text, text)
            try:
                if question.choice == "region":
                    self.take(source, answer, settled)
                else:
                    self.take(source, region, settled.answered(question.choice, answer))
            except EpiDeskError as error:
                self.problem.say(str(error))

        dialog.setWindowTitle(tr("Import counts…").rstrip("…"))
        dialog.setLabelText(tip(str(question)))
        if answers:
            dialog.setComboBoxItems(list(answers))
        dialog.textValueSelected.connect(answered)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def fit(self) -> None:
        self.problem.clear()
        self._fitting = self._document.study
        self._fitter.start(tr("Fitting…"), partial(_fitted, self._fitting), self._apply, self.problem.say)
        self._show_work()

    def _apply(self, study: Study) -> None:
        self._document.apply(tr("Fit the model"), replace(study, active=self._document.study.active))
        self._show_fit()

    def _show_fit(self) -> None:
        if self._results.chart not in (RESIDUALS, ESTIMATES):
            self._results.show_chart(FIT)

    def _show_work(self) -> None:
        working = self._fitter.job is not None
        self._cancel.setVisible(working)
        self.fit_button.setText(tr("Fitting…") if working else tr("Fit the model"))

    def _study_changed(self) -> None:
        self.problem.clear()
        if self._fitter.job and self._document.study != self._fitting:
            self._fitter.cancel()
            self.problem.say(tr("The study changed, so the fit was stopped. Fit again."))
        if self.isVisible():
            self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        self._show_work()
        if not event.spontaneous():
            self._show_fit()

    def _refresh(self) -> None:
        study = self._document.study
        for each in (self._settings, self._foot, self._remove):
            each.setVisible(study.fitting is not None)
        if study.fitting is None:
            hint = tr(
                "Copy a table from a spreadsheet, with its headings: a column of dates or of times, and one for each "
                "series. Blank cells are gaps."
            )
            self._about.setText(hint)
            return
        data, recipe = study.fitting.data, study.fitting.recipe
        about = f"{data.title}."
        if len(study.scenarios) > 1:
            about += " " + tr("The scenario that is fitted is “{name}”.").format(
                name=study.scenarios[study.baseline].name
            )
        self._about.setText(" ".join((about, *data.remarks)))
        self._time.show_choices({each.heading: each.heading for each in data.columns}, recipe.time)
        usual = choices.method_of(replace(study.fitting, recipe=replace(recipe, method=None)))
        methods = {"": tr("Automatic: {method}").format(method=tr(choices.METHODS[usual]))}
        methods |= {method.value: tr(text) for method, text in choices.METHODS.items()}
        self._method.show_choices(methods, recipe.method.value if recipe.method else "")
        held, start = _WEEKS_HELD if held_unit(study) > 1 else _TIME_HELD, choices.variables(study)[START]
        self._held_title.setText(held.title)
        self._held.show_value(held, recipe.held / held_unit(study))
        self._start.show_value(start, start.default)
        self._matches.refresh()
        self._varied.refresh()
