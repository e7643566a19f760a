"""What the first rows of some files tell: their sheets, and a guess at the columns. `Table` reads the rest."""

import re
from collections.abc import Sequence
from pathlib import Path

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress, no_progress
from epidesk.core.text import fold
from epidesk.files.tables import limits
from epidesk.files.tables.choices import MEASURES, PLACES, Choices, Role
from epidesk.files.tables.opening.containers import explained, name_of, parts_of, pasted_part, sheets_called
from epidesk.files.tables.opening.part import Part
from epidesk.files.tables.recognising.columns import guess_layout
from epidesk.files.tables.recognising.layout import NAME, Layout
from epidesk.files.tables.recognising.pivots import flattened
from epidesk.surveillance.diseases import ALL, disease_in, is_disease


def _usefulness(layout: Layout) -> tuple[bool, ...]:
    named = layout.having(*MEASURES[:-1]) or layout.lists_doses or layout.system
    own_dates = not any(column.index == NAME for column in layout.used)
    return layout.is_dated, bool(named), bool(layout.having(*MEASURES)), own_dates, bool(layout.having(Role.DEATHS))


def _laid_out(part: Part, file_name: str, choices: Choices) -> tuple[Part, Layout] | None:
    """None for an empty part. Only a list of patients may pass the limit on size, whatever else is wrong with it."""
    try:
        part = flattened(part, choices)
        layout = guess_layout(part, file_name, choices) if any(map(any, part.head)) else None
    except EpiDeskError:
        limits.check_size(part.size, part.most_bytes)
        raise
    if layout and layout.system:
        part.most_bytes = limits.LIST_BYTES
    limits.check_size(part.size, part.most_bytes)
    return (part, layout) if layout else None


def _of_other_subjects(sheets: list[tuple[Part, Layout]], disease: str) -> list[Part]:
    """Sheets for dengue and Zika, or for notified and confirmed cases, are not parts of one table."""
    subjects = {
        part: (disease_in(part.name), "".join(re.findall("notificad|confirmad|provave|descartad", fold(part.name))))
        for part, layout in sheets
        if layout.is_dated and not layout.having(Role.DISEASE) and not layout.having(Role.DEATHS, Role.ADMISSIONS)
    }
    named = [subject for subject in subjects.values() if any(subject)]
    best = min(named, key=lambda each: (not is_disease(each[0], disease or ALL), each[1] != "provave"), default=None)
    return [part for part, subject in subjects.items() if any(subject) and subject != best]


class Draft:
    def __init__(self, source: Sequence[Path] | str, choices: Choices, progress: Progress = no_progress) -> None:
        """`source` is pasted text, or files that are parts of one table."""
        self.choices = choices
        self.name = name_of(source)
        with explained(self.name):
            if isinstance(source, str):
                parts = [(pasted_part(source), "")]
            else:
                parts = [(part, path.name) for path in source for part in parts_of(path, progress)]
            laid_out = []
            for part, file_name in parts:
                progress(0.0)
                if found := _laid_out(part, file_name, choices):
                    laid_out.append(found)
            if len(source) == 1 and not all(layout.system for _, layout in laid_out):  # the members of a zip
                limits.check_size(sum(part.size for part, _ in laid_out), limits.TEXT_BYTES)
            if not laid_out:
                raise EpiDeskError(tr("It is empty."))
            self.sheets = [part.name for part, _ in laid_out]
            wanted = sheets_called(choices.sheet, [part for part, _ in laid_out])
        chosen = [each for each in laid_out if each[0] in wanted]
        self.other_subjects: list[str] = []
        """The sheets that count another disease or kind of case."""
        if len(source) == 1 and (others := _of_other_subjects(chosen, choices.disease)):
            self.other_subjects = [part.name for part in others]
            chosen = [each for each in chosen if each[0] not in others]
        self.layout = max((layout for _, layout in chosen), key=_usefulness)
        self.parts: list[tuple[Part, Layout]] = [each for each in chosen if each[1].signature == self.layout.signature]
        self.left_out = [each[0].name for each in chosen if each not in self.parts and all(_usefulness(each[1])[:2])]

    @property
    def publisher(self) -> str:
        if self.layout.system:
            return tr(self.layout.system.value)
        return "; ".join(dict.fromkeys(tr(each.name) for each in self.layout.publishers))

    @property
    def credit(self) -> str:
        return ", ".join(filter(None, (self.publisher or self.layout.captions.title, self.name)))

    @property
    def kind(self) -> object:
        """Equal for files that are parts of one table: a year, a city or some rows each."""
        layout = self.layout
        unnamed = layout.having(Role.VALUE) and not layout.having(Role.SERIES, *PLACES)
        return self if unnamed else (layout.signature, layout.captions.disease)


def drafts_of(paths: Sequence[Path], choices: Choices, progress: Progress = no_progress) -> list[Draft]:
    """One for each group of files that have the same columns. Choosing one file's disease drops the others'."""
    groups: dict[object, dict[Path, Draft]] = {}
    for path in dict.fromkeys(paths):
        draft = Draft([path], choices, progress)
        groups.setdefault(draft.kind, {})[path] = draft
    named = {key: next(iter(alike.values())).layout.captions.disease for key, alike in groups.items()}
    others = {key for key, name in named.items() if name and choices.disease and not is_disease(name, choices.disease)}
    if choices.disease and any(name and key not in others for key, name in named.items()):
        groups = {key: alike for key, alike in groups.items() if key not in others}
    return [Draft([*alike], choices, progress) if len(alike) > 1 else alike.popitem()[1] for alike in groups.values()]
