"""The questions and reports of opening and saving."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from epidesk.core.formats import format_date
from epidesk.core.i18n import tr
from epidesk.files import xmile
from epidesk.files.sharing import Lock
from epidesk.files.workbook import Opened
from epidesk.gui.widgets.basics import button, column, label, literal, message_box, row, scrolling

_Role = QMessageBox.ButtonRole
_MOST_LISTED = 8


@dataclass(frozen=True)
class Obstacle:
    """Why a file was not saved over without asking."""

    changed: bool
    unmanaged: tuple[str, ...]
    lock: Lock | None


def bullets(lines: Sequence[str], most: int = _MOST_LISTED) -> str:
    most += len(lines) == most + 1  # saying that there is one more would take its line
    shown = [f"• {line}" for line in lines[:most]]
    more = [tr("…and {count} more.").format(count=len(lines) - most)] if len(lines) > most else []
    return "\n".join([*shown, *more])


def ask(parent: QWidget, text: str, detail: str, safe: str, drastic: str = "", cancel: str = "") -> bool | None:
    """True for the safe answer, which is the default, False for the one that drops something, None for neither."""
    box = message_box(parent, text, detail)
    accept = box.addButton(literal(safe), _Role.AcceptRole)
    accept.setProperty("role", "primary")
    destroy = box.addButton(literal(drastic), _Role.DestructiveRole) if drastic else None
    box.setEscapeButton(box.addButton(literal(cancel or tr("Cancel")), _Role.RejectRole))
    box.setDefaultButton(accept)
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return True if clicked is accept else False if destroy and clicked is destroy else None


def ask_about_obstacle(parent: QWidget, path: Path, obstacle: Obstacle) -> bool | None:
    """True to save elsewhere, and False to save over it."""
    reasons = [str(obstacle.lock)] if obstacle.lock else []
    if obstacle.changed:
        text = tr("{name} was changed by another program. Saving over it would drop those changes.")
        reasons.append(text.format(name=path.name))
    elif obstacle.unmanaged:
        text = tr("{name} has content that EpiDesk does not manage. Saving over it would drop:")
        reasons.append(text.format(name=path.name))
    detail = bullets(obstacle.unmanaged)
    if obstacle.lock and not detail:
        detail = tr("Saving it there would replace what is written now.")
    elsewhere = tr("Save a copy…") if obstacle.lock else tr("Save as…")
    return ask(parent, " ".join(reasons), detail, elsewhere, tr("Save over it"))


def ask_to_recover(parent: QWidget, name: str, made: datetime) -> bool | None:
    """False to delete the copy."""
    return ask(
        parent,
        tr("EpiDesk closed without saving “{name}”.").format(name=name),
        tr("There is a recovery copy from {day}, at {time}.").format(
            day=format_date(made.date()), time=f"{made:%H:%M}"
        ),
        tr("Recover"),
        tr("Delete the copy"),
        tr("Decide later"),
    )


def warn(parent: QWidget, text: str) -> None:
    box = message_box(parent, text)
    box.finished.connect(box.deleteLater)
    box.open()


def usual_folder(*likeliest: str | Path | None) -> Path:
    """The first of them that exists, or else the user's documents."""
    folders = (*likeliest, QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    return next((Path(each) for each in folders if each and Path(each).is_dir()), Path.home())


def file_stem(title: str) -> str:
    """Without what Windows refuses in a file's name."""
    return " ".join(re.sub(r'[\x00-\x1f<>:"/\\|?*]', " ", title).split())[:100].strip(". ") or "EpiDesk"


def choose_to_open(parent: QWidget, folder: Path) -> Path | None:
    models = " ".join(f"*{each}" for each in xmile.SUFFIXES)
    kinds = f"{tr('Excel workbooks and XMILE models')} (*.xlsx *.xlsm {models});;{tr('All files')} (*)"
    name, _ = QFileDialog.getOpenFileName(parent, tr("Open a study"), str(folder), kinds)
    return Path(name) if name else None


def choose_to_save(parent: QWidget, suggestion: Path) -> Path | None:
    name, _ = QFileDialog.getSaveFileName(
        parent, tr("Save the study"), str(suggestion), f"{tr('Excel workbooks')} (*.xlsx)"
    )
    if not name:
        return None
    if name.lower().endswith(".xlsx"):
        return Path(name)
    path = Path(f"{name}.xlsx")  # the dialog asked about the name without it
    question = tr("{name} already exists. Replace it?").format(name=path.name)
    return path if not path.exists() or ask(parent, question, "", tr("Replace")) else None


def summary(opened: Opened) -> str:
    """For the notice over the chart, which has room for about three lines."""
    only_open = opened.lock and len(opened.remarks) == 1
    return opened.open_elsewhere if only_open else f"{opened.lock or ''} {_findings(opened)}".lstrip()


def _findings(opened: Opened) -> str:
    if opened.foreign:
        return opened.comparison.text if opened.comparison else opened.changes[-1]
    if opened.unused:
        told = (*opened.unused, *opened.changes)
        return bullets(told, 2) if len(told) > 1 else told[0]
    if opened.changes:
        return f"{tr('The study took these changes, made in a spreadsheet:')}\n{bullets(opened.changes, 2)}"
    if opened.correction:
        return opened.correction
    return tr("This workbook has content that EpiDesk does not manage. Saving over it will ask first.")


def show_details(parent: QWidget, name: str, opened: Opened) -> None:
    sections = (
        (tr("Open in another program"), [opened.open_elsewhere] if opened.lock else []),
        (tr("Comparison with the workbook's own results"), [opened.comparison.text] if opened.comparison else []),
        (tr("How it was read") if opened.foreign else tr("Changed in a spreadsheet"), opened.changes),
        (tr("Not taken into the study"), opened.unused),
        (tr("Corrected in EpiDesk"), [opened.correction] if opened.correction else []),
        (tr("Saving over this file would drop"), opened.unmanaged),
    )
    body = column(margin=14, spacing=8)
    for title, lines in sections:
        if lines:
            text = label(bullets(lines, len(lines)), wrap=True)
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            body.addWidget(label(title, "heading"))
            body.addWidget(text)
            body.addSpacing(6)
    body.addStretch(1)
    dialog = QDialog(parent)
    dialog.setWindowTitle(name)
    page = scrolling(body)
    page.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    page.setAccessibleName(name)
    dialog.setLayout(column(page, row(None, button(tr("Close"), dialog.accept)), margin=10))
    dialog.resize(680, 380)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
