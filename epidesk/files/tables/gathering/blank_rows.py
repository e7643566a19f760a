"""Rows that name no region beside rows that do: the total of the others, or one more part."""

import numpy as np
import pandas as pd

from epidesk.core.i18n import tr
from epidesk.core.progress import no_progress
from epidesk.files.tables.cells.numbers import read_numbers
from epidesk.files.tables.choices import COUNTS, Ambiguous, Choices, Role
from epidesk.files.tables.gathering.region import Region
from epidesk.files.tables.gathering.store import DATE, PLACE, Store
from epidesk.files.tables.recognising.layout import Layout

TOTAL, UNKNOWN = "total", "unknown"


class BlankRows:
    def __init__(self, store: Store, layout: Layout) -> None:
        self._store = store
        counts = (at for at, each in enumerate(layout.used) if each.role in (*COUNTS, Role.VALUE))
        self._column = (
            None if layout.publishers else next((at for at in counts if not layout.used[at].meaning.per), None)
        )
        self._heading = "" if self._column is None else layout.used[self._column].heading
        self._verdicts: dict[Region, str] = {}

    def members(self, region: Region, choices: Choices, remarks: list[str]) -> list[Region]:
        """The regions whose own rows add up to it, each once."""
        if region.places and not (region.blank and region.parts and self._column is not None):
            return [region]
        inner: list[str] = []
        parts = [member for part in region.parts for member in self.members(part, choices, inner)]
        if not region.places:
            remarks += [each for each in inner if each not in remarks]
            return parts
        if region not in self._verdicts:
            self._verdicts[region] = self._verdict(region, parts, choices)
        verdict = (choices.blank if region.blank > 1 else "") or self._verdicts[region]
        if not verdict:
            message = tr("Some rows have a blank region, and their numbers do not show what they are. What are they?")
            answers = {TOTAL: tr("The total of all regions"), UNKNOWN: tr("Other or unknown places")}
            raise Ambiguous(message, "blank", answers)
        if verdict == UNKNOWN:
            remarks.append(tr("Rows with a blank region were taken as other or unknown places, and added to the rest."))
            return [region, *parts]
        if region.blank > 1:
            remarks.append(
                tr("Rows with a blank region were taken as the total, so the others were not added to them.")
            )
        return [region]

    def _verdict(self, region: Region, parts: list[Region], choices: Choices) -> str:
        """From the sums over the dates that both have. Empty if those leave it open."""
        owners = {place: number for number, each in enumerate((region, *parts)) for place in each.places}
        frames = [frame[[self._column, DATE, PLACE]] for frame in self._store.rows(owners, no_progress)]
        rows = pd.concat([frame.astype({DATE: object}) for frame in frames])
        owner = rows[PLACE].map(owners).to_numpy()
        values = np.nan_to_num(read_numbers(rows[self._column], self._heading, whole=True, decimal=choices.decimal))
        dates = set(rows[DATE][owner == 0]) & set(rows[DATE][owner > 0])
        shared = rows[DATE].isin(dates).to_numpy()
        sums = np.bincount(owner[shared], values[shared], len(parts) + 1)
        own, others = sums[0], sums[1:].sum()
        if region.blank == 1:  # the row names this region, and leaves blank only what is inside it
            return UNKNOWN if own < others / 2 else TOTAL
        if not dates:
            return ""
        if others * 0.98 <= own <= others * (1.2 if region.is_complete else 1.005):
            return TOTAL
        small = own <= max(0.1 * others, min(sums[1:].min(), others / 2))
        return UNKNOWN if small or (region.is_complete and own < others / 2) else ""
