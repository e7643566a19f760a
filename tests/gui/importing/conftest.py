import pytest

from epidesk.gui.importing.dialog import ImportDialog
from tests.gui.user import settle


@pytest.fixture
def opened(qtbot, window):
    """The dialog, once it has read some files or pasted text."""

    def run(*source):
        if isinstance(source[0], str):
            window.import_pasted(*source)
        else:
            window.import_data(source)
        settle(qtbot, window)
        return next(each for each in window.findChildren(ImportDialog) if each.isVisible())

    return run
