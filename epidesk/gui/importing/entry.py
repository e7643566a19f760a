"""One file in the import dialog, and how far it has been read. Nothing here touches Qt."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from epidesk.core.errors import EpiDeskError
from epidesk.core.progress import Progress
from epidesk.files.tables.choices import Ambiguous, Choices, Meaning, Option, typed_option
from epidesk.files.tables.draft import Draft
from epidesk.files.tables.every_region import every_region
from epidesk.files.tables.gathering.region import Region
from epidesk.files.tables.opening.containers import name_of
from epidesk.files.tables.region_data import CountsData, RegionData
from epidesk.files.tables.table import Table


@dataclass(frozen=True, eq=False)
class Entry:
    source: tuple[Path, ...] | str
    """The files of one table, or pasted text."""
    choices: Choices = field(default_factory=Choices)
    draft: Draft | None = None
    table: Table | None = None
    region: Region | None = None
    data: RegionData | None = None
    problem: str = ""
    question: Ambiguous | None = None
    counts: CountsData | None = None
    """Of every region, once they have been needed."""
    offered: tuple[Option, ...] = ()
    """The options of the last reading, which stay in sight when a change of one finds nothing."""

    @property
    def name(self) -> str:
        return name_of(self.source)

    @property
    def pending(self) -> bool:
        return self.data is None and not self.problem

    @property
    def region_label(self) -> str:
        regions = self.table.regions if self.table else None
        return regions.label(self.region) if regions and self.region and not regions.unnamed else ""

    @property
    def options(self) -> tuple[Option, ...]:
        if self.question and not self.question.answers:
            return (typed_option(self.question.choice),)
        return tuple(
            replace(each, current=getattr(self.choices, each.choice) or each.current) if each.answers else each
            for each in self.offered
        )

    def at(self, region: Region | None) -> "Entry":
        return replace(self, region=region, data=None, problem="", question=None)

    def following(self, label: str) -> "Entry":
        """At the region of that name, if it has one."""
        found = self.table.regions.matching(label) if self.table and label else []
        return self.at(found[0]) if len(found) == 1 and found[0] is not self.region else self

    def answered(self, choice: str, answer: str) -> "Entry":
        """A list of patients is counted as it is read, so it has to be read again."""
        choices = self.choices.answered(choice, answer)
        if not self.table or self.table.draft.layout.system or choice == "year":
            return Entry(self.source, choices, offered=self.offered)
        return replace(self.at(self.region), choices=choices, counts=None)

    def corrected(self, heading: str, meaning: Meaning) -> "Entry":
        return Entry(self.source, replace(self.choices, columns=self.choices.columns.updated({heading: meaning})))

    def on_sheet(self, sheet: str) -> "Entry":
        return Entry(self.source, Choices(sheet))

    def failed(self, error: EpiDeskError) -> "Entry":
        return replace(self, problem=str(error), question=error if isinstance(error, Ambiguous) else None)

    def every_region(self, progress: Progress) -> CountsData:
        assert self.table
        return self.counts or every_region(self.table, self.choices, progress=progress)

    def loaded(self, region: str, whole: bool, progress: Progress) -> "Entry":
        """Read as far as it can be, and if `whole`, in every region too.

        With no region chosen yet, it takes the one called `region`, or its first.
        """
        entry = self
        try:
            draft = self.draft or Draft(self.source, self.choices, progress)
            entry = replace(entry, draft=draft)
            table = self.table or Table(draft, progress)
            chosen = self.region or (table.regions.matching(region) or [table.main_region])[0]
            entry = replace(entry, table=table, region=chosen)
            data = table.read(chosen, self.choices, progress=progress if self.table else lambda _: progress(1.0))
            entry = replace(entry, data=data, offered=data.options)
            with suppress(EpiDeskError):  # it is explained if a surveillance study is asked for
                entry = replace(entry, counts=entry.every_region(lambda _: progress(1.0))) if whole else entry
            return entry
        except EpiDeskError as error:
            return entry.failed(error)


def entries_for(paths: Sequence[Path], progress: Progress) -> list[Entry]:
    """Files with the same columns, such as a year or a city each, make one entry."""
    groups: dict[object, list[Entry]] = {}
    for path in dict.fromkeys(paths):
        try:
            draft = Draft([path], Choices(), progress)
        except EpiDeskError as error:
            groups[path] = [Entry((path,)).failed(error)]
            continue
        groups.setdefault(draft.kind, []).append(Entry((path,), draft=draft))
    return [
        alike[0] if len(alike) == 1 else Entry(tuple(Path(path) for entry in alike for path in entry.source))
        for alike in groups.values()
    ]
