"""The Fit tab's two lists: each series with its output, and each value with its bounds."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QSizePolicy, QWidget

from epidesk.core.i18n import tr
from epidesk.engine.fitting.record import Kind, Match, Varied
from epidesk.gui.analysis.fields import Ends
from epidesk.gui.state.document import Document
from epidesk.gui.widgets.basics import Picker, column, label, literal, row, tip
from epidesk.study.analysis_settings import Range
from epidesk.study.fitting import choices
from epidesk.study.study import Study


class _List(QWidget):
    """Its rows stay, in their first order, while their titles do, so that the focus does too."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._titles: dict[str, str] = {}
        self._rows: list[QWidget] = []
        self._column = column(spacing=4)
        self.setLayout(self._column)

    def _edit(self, change: Callable[[Study], Study]) -> None:
        if not self._document.edit(tr("Change the fit"), change):
            self.refresh()

    def _renew(self, titles: dict[str, str]) -> None:
        if titles != self._titles:
            for old in self._rows:
                old.hide()
                old.deleteLater()
            self._titles, self._rows = titles, [self._make_row(*each) for each in titles.items()]
            for each in self._rows:
                self._column.addWidget(each)

    def _make_row(self, name: str, title: str) -> QWidget:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError


class _MatchRow(QWidget):
    def __init__(self, heading: str) -> None:
        super().__init__()
        self.output = Picker(tr("Output for {name}").format(name=heading))
        self.kind = Picker(tr("What {name} counts").format(name=heading))
        self.setLayout(column(label(heading, wrap=True), row(self.output, self.kind), spacing=2))


class MatchList(_List):
    def _make_row(self, name: str, title: str) -> QWidget:
        line = _MatchRow(name)
        line.output.picked.connect(partial(self._output_picked, name))
        line.kind.picked.connect(partial(self._kind_picked, name))
        return line

    def _put(self, heading: str, new: Callable[[Study, Match | None], Match | None]) -> None:
        def change(study: Study) -> Study:
            matches: dict[str, Match | None] = {each.heading: each for each in choices.fitting_of(study).recipe.matches}
            matches[heading] = new(study, matches.get(heading))
            return choices.with_recipe(study, matches=tuple(filter(None, matches.values())))

        self._edit(change)

    def _output_picked(self, heading: str, output: str) -> None:
        self._put(heading, lambda study, _: choices.usual_match(study, output, heading) if output else None)

    def _kind_picked(self, heading: str, kind: str) -> None:
        self._put(heading, lambda _, old: old and replace(old, kind=Kind(kind)))

    def refresh(self) -> None:
        study = self._document.study
        fitting = choices.fitting_of(study)
        series = (each.heading for each in fitting.data.columns if not each.dated)
        self._renew({each: each for each in series if each != fitting.recipe.time})
        outputs = {"": tr("Not used")} | {name: each.title for name, each in study.model.outputs.items()}
        matches = {each.heading: each for each in fitting.recipe.matches}
        for heading, line in zip(self._titles, self._rows, strict=True):
            assert isinstance(line, _MatchRow)
            match = matches.get(heading)
            line.output.show_choices(outputs, match.output if match else "")
            kinds = {kind.value: tr(text) for kind, text in choices.KINDS.items()}
            line.kind.show_choices(kinds, match.kind.value if match else "")
            line.kind.setVisible(match is not None)


class _VariedRow(QWidget):
    def __init__(self, title: str, refuse: Callable[[str], object]) -> None:
        super().__init__()
        self.tick, self.ends = QCheckBox(literal(title)), Ends(refuse)
        self.tick.setAccessibleName(title)
        self.tick.setToolTip(tip(title))
        self.tick.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        line = row(self.tick, self.ends)
        line.setStretch(0, 1)
        self.setLayout(line)


class VariedList(_List):
    def _make_row(self, name: str, title: str) -> QWidget:
        line = _VariedRow(title, self._document.refused.emit)
        line.tick.clicked.connect(
            lambda: self._put(name, partial(self._usual, name) if line.tick.isChecked() else None)
        )
        line.ends.changed.connect(self._bounded)
        return line

    @staticmethod
    def _usual(name: str, study: Study) -> Varied:
        return choices.usual_bounds(study, choices.variables(study)[name])

    def _bounded(self, ends: Range) -> None:
        self._put(ends.knob, lambda _: Varied(ends.knob, ends.low, ends.high))

    def _put(self, name: str, new: Callable[[Study], Varied] | None) -> None:
        def change(study: Study) -> Study:
            varied: dict[str, Varied | None] = {each.name: each for each in choices.fitting_of(study).recipe.varied}
            varied[name] = new(study) if new else None
            return choices.with_recipe(study, varied=tuple(filter(None, varied.values())))

        self._edit(change)

    def refresh(self) -> None:
        study = self._document.study
        offered = choices.variables(study)
        varied = {each.name: each for each in choices.fitting_of(study).recipe.varied}
        self._renew({name: offered[name].title for name in sorted(offered, key=lambda name: name not in varied)})
        for name, line in zip(self._titles, self._rows, strict=True):
            assert isinstance(line, _VariedRow)
            line.tick.setChecked(name in varied)
            line.ends.setVisible(name in varied)
            if name in varied:
                line.ends.show_range(offered[name], Range(name, varied[name].low, varied[name].high))
