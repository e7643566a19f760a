"""One pass over a table, which keeps the useful columns in a temporary file, indexed by place."""

import pickle
import re
import tempfile
import threading
import weakref
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, suppress
from datetime import date
from functools import cached_property
from itertools import combinations as pairs
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.core.text import is_summary, is_total
from epidesk.files.tables import limits
from epidesk.files.tables.cells.date_cell import is_date
from epidesk.files.tables.cells.numbers import DASHES, is_number
from epidesk.files.tables.choices import MEASURES, PLACES, Choices, Role
from epidesk.files.tables.gathering.place_labels import Labels, names_of_parts
from epidesk.files.tables.gathering.row_dates import (
    DATING,
    SUBTOTAL,
    TOTAL,
    UNKNOWN,
    combinations,
    filled_down,
    first_year,
    row_dates,
    tidied,
)
from epidesk.files.tables.opening.part import Part, tidy
from epidesk.files.tables.recognising.layout import HEADINGS, NAME, SERIES, VALUES, Layout

DATE, PLACE, PART = "date", "place", "part"
"""The columns of stored rows. The others are numbered by their position in `Layout.used`."""
_UPDATED = re.compile(r"Dados de (\d{4}) atualizados em (\d\d)/(\d\d)/(\d{4})")
_ZEROS = ("0", "0.0", "0,0", *DASHES)


def _unpivoted(frame: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """A row for each filled cell, from a column for each period or region. Lines with no number are notes."""
    across = layout.across
    codes, cells = pd.factorize(frame[list(across)].to_numpy(dtype=object).ravel())
    codes = codes.reshape(len(frame), len(across))
    numeric = np.array([cell.isdigit() or tidy(cell) in DASHES or is_number(tidy(cell)) for cell in cells])
    rows, columns = np.nonzero((cells != "")[codes] & numeric[codes].any(axis=1, keepdims=True))
    long = frame.drop(columns=list(across)).astype("category").iloc[rows].copy()
    for column, texts in ((HEADINGS, across), (SERIES, layout.series)):
        if texts:
            numbers, headings = pd.factorize(np.array(list(texts.values()), dtype=object))
            long[column] = pd.Categorical.from_codes(numbers[columns], pd.Index(headings))
    long[VALUES] = pd.Categorical.from_codes(codes[rows, columns], pd.Index(cells))
    return long


class Store:
    def __init__(self, parts: Sequence[tuple[Part, Layout]], choices: Choices, progress: Progress) -> None:
        self.dates: dict[str, None] = {}
        """Every different date, as written, in the order of the file."""
        self.skipped: list[int] = []
        """Lines that have numbers and no date, such as totals."""
        self.has_zeros = False
        self.updated: dict[int, date] = {}
        """By year, the day of the last update, from the notes under a TabNet table."""
        self.years = [first_year(layout, choices.year, alone=len(parts) == 1) for _, layout in parts]
        self._parts = parts
        self._places: dict[tuple[int, tuple[tuple[Role, str], ...]], int] = {}
        self._chunks: list[tuple[int, NDArray[np.int32]]] = []
        self._file = tempfile.SpooledTemporaryFile(16 * limits.MEGABYTE)  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)
        self._part_dates: list[set[str]] = [set() for _ in parts]
        total, done, rows = sum(part.size for part, _ in parts) or 1, 0, 0
        for number, (part, layout) in enumerate(parts):
            # Where the week dates the rows, "Total" may stand under a date that is not used.
            aside = [each.index for each in layout.columns[:1] if each.passed_over in DATING and each.index >= 0]
            wanted = sorted(at for at in {*(each.index for each in layout.used), *layout.across, *aside} if at >= 0)
            with closing(part.chunks(layout.first_row, layout.width, wanted)) as chunks:
                for frame, fraction in chunks:
                    progress((done + fraction * part.size) / total)
                    rows += len(frame) * (len(layout.across) or 1)
                    limits.check_count(rows, limits.ROWS, tr("rows"))
                    if layout.across:
                        limits.check_count(len(frame) * len(layout.across), limits.CELLS, tr("cells"))
                    if layout.captions.tabnet and 0 in frame:
                        self._read_notes(frame[0].iloc[-100:].tolist())
                    for at in aside:
                        frame = frame[~frame[at].isin([*filter(is_total, frame[at].unique())])].drop(columns=at)
                    if len(frame):
                        self._add(_unpivoted(frame, layout) if layout.across else frame, layout, number)
            done += part.size

    @cached_property
    def places(self) -> list[Labels]:
        """Parts with no column of places are from where their titles say or, if they share dates, their names."""
        sample = islice(pairs(self._part_dates, 2), 5000)
        overlap = any(len(one & other) > len(other) / 2 for one, other in sample)
        titled = [dict(layout.captions.place) for _, layout in self._parts]
        if not overlap or all(titled):
            return [dict(labels) or titled[part] for part, labels in self._places]
        names = names_of_parts([part.name for part, _ in self._parts])
        names = [name or part.name for name, (part, _) in zip(names, self._parts, strict=True)] if all(names) else names
        return [dict(labels) or ({Role.REGION: names[part]} if names[part] else {}) for part, labels in self._places]

    def _read_notes(self, cells: list[str]) -> None:
        for year, day, month, of in _UPDATED.findall(" ".join(cells)):
            with suppress(ValueError):
                self.updated[int(year)] = max(
                    date(int(of), int(month), int(day)), self.updated.get(int(year), date.min)
                )

    def _add(self, frame: pd.DataFrame, layout: Layout, part: int) -> None:
        if not len(frame):
            return
        if any(column.index == NAME for column in layout.used):
            frame[NAME] = layout.captions.day
        frame = frame.astype("category").rename(columns={each.index: at for at, each in enumerate(layout.used)})
        own_year = layout.needs_year or len(set(self.years)) > 1
        frame[DATE] = row_dates(frame, layout, self.years[part] if own_year else 0)
        measures = [at for at, each in enumerate(layout.used) if each.role in MEASURES]
        frame = self._dated(frame, layout, measures)
        if not len(frame):
            return
        self.has_zeros |= any(frame[at].isin(_ZEROS).any() for at in measures if not self.has_zeros)
        written = [cell for cell in frame[DATE].unique().tolist() if cell not in (TOTAL, UNKNOWN)]
        self.dates.update(dict.fromkeys(written))
        self._part_dates[part].update(written)
        limits.check_count(len(self.dates), limits.DATES, tr("different dates"))
        places = self._identify(frame, layout, part)
        frame = frame.drop(columns=[at for at, each in enumerate(layout.used) if each.role in (*PLACES, *DATING)])
        frame[PLACE], frame[PART] = places, np.int16(part)
        self._chunks.append((self._file.tell(), pd.unique(places)))
        pickle.dump(frame, self._file, pickle.HIGHEST_PROTOCOL)

    def _dated(self, frame: pd.DataFrame, layout: Layout, measures: list[int]) -> pd.DataFrame:
        """Without notes and repeated headings. A mistyped date stays, to be reported with its region."""
        others = [cell for cell in frame[DATE].cat.categories.tolist() if not is_date(cell, layout.hint)]
        if not others:
            return frame
        undated = frame[DATE].isin(others).to_numpy()
        numeric = np.zeros(len(frame), bool)
        for at in measures:
            numbers = [cell for cell in frame[at][undated].unique() if is_number(tidy(cell))]
            numeric |= frame[at].isin(numbers).to_numpy()
        summaries = [cell for cell in others if not cell or cell in (SUBTOTAL, UNKNOWN) or is_summary(cell)]
        summary = frame[DATE].isin(summaries).to_numpy()
        if not (layout.across or layout.captions.tabnet):
            self.skipped += frame.index[numeric & summary][: max(1000 - len(self.skipped), 0)].tolist()
        # Under a column of places, a row of totals is all places' and cannot be checked against one.
        checked = frame[DATE].isin((TOTAL, UNKNOWN)).to_numpy() & bool(layout.across or not layout.having(*PLACES))
        return frame[~undated | (numeric & (~summary | checked))]

    def _identify(self, frame: pd.DataFrame, layout: Layout, part: int) -> NDArray[np.int32]:
        cells = {each.role: tidied(frame[at]) for at, each in enumerate(layout.used) if each.role in PLACES}
        if len(cells) == 1 and not self._chunks:
            cells = {role: filled_down(column) for role, column in cells.items()}
        combined, labels = combinations(cells, len(frame))
        titled = layout.captions.place if layout.captions.place != self._parts[0][1].captions.place else {}
        keys = [(0, tuple({**titled, **each}.items())) if each else (part, ()) for each in labels]
        numbers = [self._places.setdefault(key, len(self._places)) for key in keys]
        limits.check_count(len(self._places), limits.REGIONS, tr("regions"))
        return np.array(numbers, np.int32)[combined]

    def rows(self, places: Collection[int], progress: Progress) -> Iterator[pd.DataFrame]:
        wanted = np.zeros(len(self._places), bool)
        wanted[list(places)] = True
        for number, (offset, present) in enumerate(self._chunks):
            progress(number / len(self._chunks))
            if wanted[present].any():
                with self._lock:
                    self._file.seek(offset)
                    frame = pickle.load(self._file)
                yield frame[wanted[frame[PLACE].to_numpy()]]
