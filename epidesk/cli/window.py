"""The commands that open the window."""

import argparse
import gc
from pathlib import Path

from epidesk.cli.common import Commands
from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr


def open_window(file: str | None, language: str | None) -> int:
    if file is not None and not Path(file).is_file():
        raise EpiDeskError(tr("“{name}” is neither a file nor a command. See epidesk --help.").format(name=file))
    gc.disable()  # imports leave nothing to collect, and checking takes a tenth of the launch; `Jobs` collects later
    try:
        from epidesk.gui.app import start

        application = start(Path(file) if file else None, language)
        from epidesk.gui.dialogs.crash import survive_errors

        return survive_errors(application.exec)
    finally:
        gc.enable()


def _self_test(arguments: argparse.Namespace) -> int:
    from epidesk.gui.self_test import self_test

    return self_test(arguments.screenshot)


def register(commands: Commands) -> None:
    parser = commands.add_parser("self-test", help=tr("open the window, then run, save and reopen each example"))
    parser.add_argument("--screenshot", type=Path, metavar="FILE.png", help=tr("also save a picture of the window"))
    parser.set_defaults(handler=_self_test)
