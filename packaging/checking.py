"""What every installed copy must be able to do. The reference is the checkout, run by this Python."""

import json
import math
import os
import subprocess
import sys
import time
import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from PIL import Image
from staging import BUILD

SCREENSHOTS = BUILD / "screenshots"
PATIENCE = 900
"""Seconds that any one program may take."""


def expect(condition: object, what: str) -> None:
    if not condition:
        raise SystemExit(f"FAILED: {what}")
    print(f"ok: {what}", flush=True)


def eventually(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + 180
    while not (met := condition()) and time.monotonic() < deadline:
        time.sleep(0.5)
    expect(met, what)


def clean_environment(**added: str) -> dict[str, str]:
    """This one, without what would steer Python, Qt or EpiDesk."""
    steering = ("PYTHON", "QT_", "EPIDESK_", "VIRTUAL_ENV", "WINE", "LD_LIBRARY_PATH", "LANGUAGE", "WAYLAND_DISPLAY")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(steering)}
    return kept | {"EPIDESK_LANGUAGE": "en"} | added


@dataclass(frozen=True)
class Program:
    command: Sequence[object]
    folder: Path
    """Where it runs, which is outside the checkout."""
    environment: Mapping[str, str]

    def start(self, *arguments: object) -> "subprocess.Popen[bytes]":
        command = [str(part) for part in (*self.command, *arguments)]
        pipe = subprocess.PIPE  # Python under Wine cannot start with a file or /dev/null as a standard stream
        return subprocess.Popen(command, cwd=self.folder, env=self.environment, stdin=pipe, stdout=pipe, stderr=pipe)

    def __call__(self, *arguments: object, status: int | None = 0) -> str:
        """What it prints. It must end with this status, unless that is None."""
        process = self.start(*arguments)
        try:
            printed, errors = (each.decode("utf-8", "replace") for each in process.communicate(timeout=PATIENCE))
        finally:
            process.kill()
        if status is not None and process.returncode != status:
            raise SystemExit(f"FAILED: {process.args!r} ended with status {process.returncode}\n{printed}{errors}")
        return printed


def same(first: Any, second: Any) -> bool:
    """JSON values that differ by no more than rounding."""
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(same(value, second[key]) for key, value in first.items())
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(same, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-9)
    return bool(first == second)


def gives_the_same_numbers(epidesk: Program, source: str = "sir-brasil") -> None:
    checkout = Program([sys.executable, "-m", "epidesk"], epidesk.folder, clean_environment())
    ours, theirs = json.loads(checkout("run", "sir-brasil", "--json")), json.loads(epidesk("run", source, "--json"))
    expect(same(ours["scenarios"], theirs["scenarios"]), f"run {source} --json gives the checkout's numbers")


def exercise(epidesk: Program, name: str, *window_options: str) -> None:
    """The self-test, then what it leaves out. This leaves "cenários 1.xlsx" in the program's folder."""
    folder = epidesk.folder
    print(epidesk("self-test", "--screenshot", "window.png", "--language", "pt_BR", *window_options), end="")
    SCREENSHOTS.mkdir(parents=True, exist_ok=True)
    with Image.open(folder / "window.png") as picture:
        picture.save(SCREENSHOTS / f"{name}.png")
        expect(picture.getcolors(100) is None, "self-test passes, and its screenshot is not blank")
    gives_the_same_numbers(epidesk)
    epidesk("save", "sir-brasil", "-o", "cenários 1.xlsx")
    gives_the_same_numbers(epidesk, "cenários 1.xlsx")
    epidesk("report", "sir-brasil", "-o", "report.pdf")
    expect(b"/FontFile" in (folder / "report.pdf").read_bytes(), "the PDF report has text")
    epidesk("report", "sir-brasil", "-o", "slides.pptx")
    with zipfile.ZipFile(folder / "slides.pptx") as slides:
        expect("ppt/slides/slide2.xml" in slides.namelist(), "the slides are written")
    _write_deaths(folder / "deaths.xlsx")
    expect("2021-03-20,20" in epidesk("read", "deaths.xlsx", "--series", "deaths"), "a data table is read from .xlsx")
    epidesk("run", "no-such-example", status=2)


def _write_deaths(path: Path) -> None:
    book = Workbook()
    book.worksheets[0].append(["date", "new_deaths"])
    for day in range(1, 32):
        book.worksheets[0].append([f"2021-03-{day:02}", 20 + day % 5])
    book.save(path)
