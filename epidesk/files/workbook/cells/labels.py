"""A row names a scenario, an intervention or a parameter twice: by its key, and by a label for people.

Either is enough, so a row can be added or changed in a spreadsheet by its label alone.
"""

from collections.abc import Callable, Mapping
from typing import TypeVar

from epidesk.core.i18n import PORTUGUESE, speaking, tr
from epidesk.core.text import abridged, fold
from epidesk.engine.parameter import Parameter
from epidesk.engine.quantities import InterventionKind
from epidesk.files.workbook.cells.grid import Row

Key = TypeVar("Key")
_LISTED = 8


def titles(declared: Mapping[str, Parameter] | Mapping[str, InterventionKind]) -> dict[str, str]:
    """As the sheets write them."""
    with speaking(PORTUGUESE):
        return {name: each.title for name, each in declared.items()}


def named(row: Row, key: str, label: str, labels: Mapping[Key, str], by_key: Callable[[], Key]) -> Key:
    """`key` and `label` are the two columns. Where just one of them was changed, that one counts."""
    if label not in row.columns or not (row.touched(label) or row.blank(key)):
        return by_key()
    text = row.text(label).strip()
    found = [each for each, name in labels.items() if name == text]
    found = found or [each for each, name in labels.items() if fold(name) == fold(text) != ""]
    if row.blank(key) or (text and not row.touched(key)):
        if len(found) == 1:
            return found[0]
        if row.blank(key) or not found:
            message = tr("“{text}” is not one of: {allowed}.") if text else tr("it is empty. Write one of: {allowed}.")
            raise row.error(label, message.format(text=text, allowed=abridged(labels.values(), _LISTED)))
    chosen = by_key()
    if found and chosen not in found:
        message = tr("“{key}” stands for “{meant}”, but this row also says “{text}”. Clear one of the two cells.")
        raise row.error(key, message.format(key=row.text(key), meant=labels[chosen], text=text))
    return chosen
