"""How much the reader takes. Anything beyond is refused before it fills the memory or the disk."""

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_number
from epidesk.core.i18n import tr

MEGABYTE = 1 << 20
TEXT_BYTES = 4096 * MEGABYTE
"""All the text of one table, after unpacking."""
LIST_BYTES = 16_384 * MEGABYTE
"""The same for lists of patients, of which only counts are kept."""
SPREADSHEET_BYTES = 1024 * MEGABYTE
"""A spreadsheet after unpacking. Unlike text, it is held in memory."""
WEB_PAGE_BYTES = 32 * MEGABYTE
LINE_BYTES = 2 * MEGABYTE
ROWS = 60_000_000
COLUMNS = 16_384
CELLS = 25_000_000
"""In one sheet, and in a table with a column for each date."""
PARTS = 1_000
REGIONS = 100_000
DATES = 200_000
REGION_ROWS = 8_000_000
"""Different rows that add up to one region."""
PLACE_PERIODS = 40_000_000
"""The cells of one series, when every region is read at once."""
LABELS = 60
"""Different vaccines, doses or series named in one column."""


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise EpiDeskError(
            tr("It holds more than {limit} MB once unpacked, which is the limit. Export only your region.").format(
                limit=format_number(limit / MEGABYTE, 0)
            )
        )


def check_count(count: int, limit: int, things: str) -> None:
    """`things` is a translated plural noun."""
    if count > limit:
        raise EpiDeskError(
            tr("It has more than {limit} {things}, which is the limit. Export only your region.").format(
                limit=format_number(limit, 0), things=things
            )
        )
