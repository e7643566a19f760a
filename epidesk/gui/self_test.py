"""`epidesk self-test`: prove that an installed copy works, through the real window."""

import os
import sys
import tempfile
import time
from base64 import b85decode
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from functools import partial
from itertools import product
from pathlib import Path

from PySide6.QtWidgets import QApplication

from epidesk.core.i18n import PORTUGUESE, speaking, tr
from epidesk.core.paths import MANUAL
from epidesk.files.atomic import write_atomically
from epidesk.gui.app import Application, has_display
from epidesk.gui.dialogs.about import AboutDialog
from epidesk.gui.dialogs.crash import survive_errors
from epidesk.gui.manual import pages
from epidesk.gui.manual.topics import BY_CHART, BY_MODEL, BY_TAB, GUIDE, IMPORTING
from epidesk.gui.manual.viewer import Manual
from epidesk.gui.window import MainWindow
from epidesk.study.examples import DEFAULT_EXAMPLE, EXAMPLES, load_example
from epidesk.study.running import run_study
from epidesk.study.summary import cards
from epidesk.surveillance.watch.charts import STAGE_COLOURS
from epidesk.views.catalogue import views_of
from epidesk.views.model_charts import offered_charts
from epidesk.views.view import View

_PATIENCE = 300.0
_OF_DATA = "rt_estimate", "forecast", "backtest"
_XMILE = """<xmile version="1.0"><isee:prefs/><sim_specs><start>0</start><stop>3</stop></sim_specs>
<dimensions><dim name="Age" size="2"/></dimensions><model><variables>
<stock name="Ill"><dimensions><dim name="Age"/></dimensions><eqn>80 * Age</eqn><outflow>cure</outflow></stock>
<flow name="cure"><dimensions><dim name="Age"/></dimensions><eqn>Ill / days_ill</eqn></flow>
<aux name="days ill"><eqn>2</eqn></aux><aux name="total"><eqn>SUM(Ill[*])</eqn></aux>
</variables></model></xmile>"""
_TWO_DEATHS = (
    "1AGMm0ssI2VE_>T0000000000000000000000000L{v{gNmNe&0000(000002mk;8000000000000000"
    "R7p@zLP=Cl0000(000002mk;80000000000000004eCu6`vC@Cf{lxfgNq}<@xC5J7y={%{s9"
)
"""A .dbc file of two invented records."""


class _Failed(Exception):
    pass


def _expect(condition: object, what: str) -> None:
    if not condition:
        raise _Failed(what)


def _settle(window: MainWindow) -> None:
    deadline = time.monotonic() + _PATIENCE
    QApplication.processEvents()
    while window.jobs.running or (window.live.bands and window.live.bands.busy):
        _expect(time.monotonic() < deadline, ", ".join(job.label for job in window.jobs.running))
        time.sleep(0.01)
        QApplication.processEvents()
    QApplication.processEvents()


def _view(window: MainWindow, view: View) -> None:
    """Without observed deaths, an analysis of data may only say that it needs them."""
    window.results.show_chart(view.key)
    _settle(window)
    _expect(window.results.chart == view.key, view.key)
    refused = view.work and window.live.workings.look_up(view.work).problem
    if not (refused and view.key.startswith(_OF_DATA) and "deaths" not in window.document.study.data):
        window.results.scene()  # it raises if there is nothing to show


def _example(window: MainWindow, folder: Path, name: str) -> None:
    from epidesk.files.workbook import open_workbook, save_workbook

    study, path = load_example(name), folder / f"{name}.xlsx"
    window.document.load(study)
    _settle(window)
    before = cards(window.document.outcome.checked())
    for view in views_of(study).values():
        _view(window, view)
    for index in range(window.editors.count()):
        window.editors.setCurrentIndex(index)
        _settle(window)
    save_workbook(study, path)
    window.document.load(open_workbook(path).study)
    _settle(window)
    _expect(window.document.study == study and cards(window.document.outcome) == before, path.name)


def _data_and_reports(folder: Path) -> None:
    """The parts whose libraries are imported only when they are needed."""
    from epidesk.analysis.rt_comparison import estimate_rt
    from epidesk.files.tables import read_region
    from epidesk.reports.export import render
    from epidesk.study.following import project_from_last_day
    from epidesk.study.from_data import study_from_data

    deaths = load_example(DEFAULT_EXAMPLE).data["deaths"]
    lines = (f"{deaths.start + timedelta(day):%d/%m/%Y};{value:.0f}" for day, value in enumerate(deaths.values[:400]))
    table = folder / "óbitos.csv"
    table.write_text("\n".join(["data;óbitos novos", *lines]), encoding="cp1252")
    series = read_region(table).series
    _expect(series["deaths"].values.sum() == deaths.values[:400].sum(), table.name)
    (packed := folder / "list.dbc").write_bytes(b85decode(_TWO_DEATHS))
    _expect(read_region(packed).series["deaths"].values.sum() == 2, packed.name)
    study = project_from_last_day(study_from_data(DEFAULT_EXAMPLE, table.stem, series, 2e8))
    estimate_rt(study)
    outcome = run_study(replace(study, analysis=replace(study.analysis, bands=True, draws=100)))
    for kind, signature in {"pdf": b"%PDF", "pptx": b"PK", "png": b"\x89PNG", "svg": b"<?xml"}.items():
        _expect(render(outcome, kind, offered_charts(study)[0].name).startswith(signature), kind)


def _xmile(window: MainWindow, folder: Path) -> None:
    from epidesk.files.source import save_source

    original, copy = folder / "model.stmx", folder / "export.xmile"
    original.write_text(_XMILE, encoding="utf-8")
    for path in (original, copy):
        window.open_files([path])
        _settle(window)
        run = window.document.outcome.active
        _expect(window.document.path == path and run and run["total"].tolist() == [240, 120, 60, 30], path.name)
        save_source(window.document.study, copy)


def _map(window: MainWindow) -> None:
    window.document.load(load_example("dengue-2019"))
    _settle(window)
    window.results.show_chart("map")
    _settle(window)
    picture = window.results.drawing.sheet.grab().toImage()
    grid = product(range(0, picture.width(), 4), range(0, picture.height(), 4))
    counted = Counter(picture.pixelColor(x, y).name().upper() for x, y in grid)
    _expect(sum(counted[each] for each in STAGE_COLOURS.values()) > counted.total() / 20, window.results.view.heading)


def _fit() -> None:
    """The example is fitted as it opens. Althaus (2014) found an R0 of 1.51 for Guinea."""
    fitting = load_example("ebola").fitting
    r0 = fitting and fitting.fit and fitting.fit.r0
    _expect(r0 and abs(r0.value - 1.51) < 0.01, "R0")


def _language_and_help(window: MainWindow) -> None:
    with speaking(PORTUGUESE):
        _expect(tr("Save") != "Save", PORTUGUESE)
        guide = Manual(window, GUIDE)
    _expect(guide.browser.path.parent.name == "pt" and guide.list.count() > 1, guide.windowTitle())
    for page in (GUIDE, IMPORTING, *BY_TAB.values(), *BY_CHART.values(), *BY_MODEL.values()):
        _expect((MANUAL / page).is_file(), page)
    for path in pages.contents():
        guide.browser.turn_to(path)
        _expect(pages.title(path).split()[0] in guide.browser.toPlainText(), path.name)
    guide.close()
    about = AboutDialog(window)
    _expect("LESSER" in about.licences.text.toPlainText(), about.windowTitle())
    about.close()


def _screenshot(window: MainWindow, folder: Path, path: Path) -> None:
    _settle(window)
    _expect(window.grab().save(str(folder / "window.png")), "PNG")
    write_atomically(path, (folder / "window.png").read_bytes())


def _run(name: str, check: Callable[[], None]) -> bool:
    errors: list[BaseException] = []
    usual, sys.excepthook = sys.excepthook, lambda kind, error, trace: errors.append(error)  # from Qt's slots
    try:
        survive_errors(check)
    except Exception as error:
        errors.append(error)
    finally:
        sys.excepthook = usual
    print(f"{name}: {tr('failed') if errors else 'ok'}", flush=True)
    for each in errors:
        print(f"  {type(each).__name__}: {each}", file=sys.stderr)
    return not errors


def self_test(screenshot: Path | None) -> int:
    """Status 0 if all is well and 1 if not. The user's own settings and autosaves are left alone."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        os.environ["EPIDESK_HOME"] = scratch
        if not has_display():
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        application = Application()
        window = application.window = MainWindow()
        window.resize(1366, 768)
        window.show()
        try:
            if screenshot:
                _screenshot(window, folder, screenshot)
            checks: dict[str, Callable[[], None]] = {name: partial(_example, window, folder, name) for name in EXAMPLES}
            checks[tr("data, analyses and reports")] = partial(_data_and_reports, folder)
            checks[tr("the map")] = partial(_map, window)
            checks[tr("a fit to counts")] = _fit
            checks[tr("XMILE models")] = partial(_xmile, window, folder)
            checks[tr("language and help")] = partial(_language_and_help, window)
            passed = [_run(name, check) for name, check in checks.items()]
        finally:
            window.shutdown()
    return 0 if all(passed) else 1
