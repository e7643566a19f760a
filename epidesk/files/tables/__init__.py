"""Reading users' data files, as they were downloaded, into cleaned daily series.

A `Draft` opens the files and recognises their columns. A `Table` gathers their rows by place in one pass, then counts
one region's series or, through `every_region`, those of all.
"""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from epidesk.core.progress import Progress, no_progress
from epidesk.files.tables.choices import Choices
from epidesk.files.tables.region_data import CountsData, RegionData

__all__ = ["Choices", "CountsData", "RegionData", "read_counts", "read_region"]


def read_region(
    path: Path | str,
    region: str | None = None,
    *,
    until: date | None = None,
    progress: Progress = no_progress,
    choices: Choices | None = None,
) -> RegionData:
    """One region's series. Rows dated after `until` are dropped before any cleaning.

    Without `choices`, numbers that the file does not name are read as deaths, and the repairs say so.
    """
    from epidesk.files.tables.draft import Draft
    from epidesk.files.tables.table import Table  # brings in pandas

    choices = choices or Choices(series="deaths")
    table = Table(Draft([Path(path)], choices, progress), lambda done: progress(0.9 * done))
    return table.read(region, choices, until, lambda done: progress(0.9 + 0.1 * done))


def read_counts(
    paths: Sequence[Path | str],
    *,
    until: date | None = None,
    progress: Progress = no_progress,
    choices: Choices | None = None,
) -> CountsData:
    """Every region of one file, or of several that join. Numbers that the files do not name are read as cases."""
    from epidesk.files.tables.draft import drafts_of
    from epidesk.files.tables.every_region import every_region
    from epidesk.files.tables.joining import joined
    from epidesk.files.tables.table import Table

    choices = choices or Choices(series="cases")
    drafts = drafts_of([Path(path) for path in paths], choices, progress)
    readings: list[CountsData] = []
    for draft in drafts:
        table = Table(draft, lambda done: progress((len(readings) + 0.8 * done) / len(drafts)))
        reading = every_region(
            table, choices, until, lambda done: progress((len(readings) + 0.8 + 0.2 * done) / len(drafts))
        )
        readings.append(reading)
    return joined(readings)
