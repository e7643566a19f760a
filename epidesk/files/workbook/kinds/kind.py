"""The base class of every kind of workbook. As it stands, it suits any model that has no definition."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, ClassVar

from epidesk.files.workbook.cells.sheets import Sheets
from epidesk.files.workbook.format.page import Page
from epidesk.files.workbook.layout.model_sheets import SheetNames, declared_pages
from epidesk.files.workbook.layout.summary_sheet import summary_page
from epidesk.study.running import Outcome
from epidesk.study.study import Study


class Kind:
    """Pages are made while Portuguese is spoken, whatever the interface's language."""

    settings_type: ClassVar[Any] = None
    """The type of what `settings` gives, which `layout.settings` writes and reads. None if there is nothing."""

    leading: ClassVar[int] = 0
    """This many of its `pages` stand before the summary."""

    def settings(self, study: Study) -> object:
        """The part of `study.definition` that has no sheet of its own: by default, all of it."""
        return study.definition

    def definition_pages(self, study: Study) -> list[Page]:
        """The sheets that hold the rest of `study.definition`. No model may run: recovery copies have them too."""
        return []

    def read_definition(self, sheets: Sheets, settings: Any) -> Hashable:
        """The inverse of those two. Whatever was changed in the cells that it reads is reported for it."""
        definition: Hashable = settings
        return definition

    def changes(self, saved: Study, study: Study) -> Iterator[str]:
        """What the changed cells of those sheets mean, in words."""
        yield from ()

    def pages(self, outcome: Outcome, names: SheetNames) -> list[Page]:
        """The sheets of inputs and results. One named as a sheet of the study takes its place."""
        return declared_pages(outcome, names)

    def summary(self, outcome: Outcome, pages: Sequence[Page]) -> Page:
        """The sheet that the workbook opens on. `pages` are all the others."""
        return summary_page(outcome, pages)

    def take_edits(self, sheets: Sheets, study: Study) -> Study:
        """The study with what was changed in `pages`, beyond Parâmetros and Preenchimento, which are read for it.

        Its active scenario is the one that the pages show. Take only what is `Row.touched`, and `Sheets.say` so.
        """
        return study
