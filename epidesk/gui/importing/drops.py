"""Files dragged from the file manager."""

from pathlib import Path

from PySide6.QtGui import QDropEvent


def accept_files(event: QDropEvent) -> list[Path]:
    """The files in a drag or a drop, which is accepted if it has any."""
    paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
    if paths:
        event.acceptProposedAction()
    return paths
