"""The live window: frames, launch, memory and scaling, each against a bare pyqtgraph window where there is one."""

import gc
import itertools
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QApplication

from epidesk.core.frozen import FrozenMap
from epidesk.core.series import Series
from epidesk.gui.window import MainWindow
from epidesk.study import edit
from epidesk.study.examples import load_example
from epidesk.study.running import forget, run_scenario, run_study
from tests.benchmarks.harness import Row, median_ms, side_by_side_ms
from tests.gui import user

# Both leave as soon as their chart has been painted.
BARE_LAUNCH = """
import os, numpy as np, pyqtgraph as pg
application = pg.mkQApp()
plot = pg.PlotWidget()
for number in range(6):
    plot.plot(np.sin(np.arange(676) / 50) * number, pen=pg.mkPen(number, width=2))
plot.resize(1366, 768)
plot.show()
application.processEvents()
os._exit(0)
"""
OUR_LAUNCH = """
import os
from epidesk.charts.canvas import Canvas
from epidesk.cli import main
Canvas.drawForeground = lambda self, *_: self.figure.curves and os._exit(0)
main([])
"""


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def dragger(window, name, low, high):
    """One real mouse move, and the frame that follows it. No value comes back while it is still cached."""
    slider = user.knob(window, name).slider
    positions = itertools.cycle(np.arange(low, high, slider.step))
    user.drag(slider, user.slider_point(slider, slider.value() * slider.step), release=False)

    def frame():
        user.QTest.mouseMove(slider, user.slider_point(slider, next(positions)))
        QApplication.processEvents()

    return slider, frame


def bare_redraw(plot):
    """The same curves at the same size in a plain PlotWidget, without antialiasing and with fixed axes."""
    bare, curves = pg.PlotWidget(background="w"), plot.figure.curves
    bare.resize(plot.size())
    items = [bare.plot(each.x, each.y, pen=pg.mkPen(each.colour, width=3 if each.bold else 2)) for each in curves]
    bare.setRange(xRange=plot.frame.x, yRange=plot.frame.y)
    bare.show()
    scales = itertools.cycle((1.0, 0.99))

    def frame():
        scale = next(scales)
        for item, curve in zip(items, curves, strict=True):
            item.setData(curve.x, curve.y * scale)
        QApplication.processEvents()

    return bare, frame


def frames(window):
    bare, redraw = bare_redraw(window.results.plot)
    for tab, name, low, high in (
        ("parameters", "fatality_ratio", 0.005, 0.014),
        ("vaccination", "vaccination_pace", 0.3, 1.3),
    ):
        window.editors.show_tab(tab)
        QApplication.processEvents()
        slider, frame = dragger(window, name, low, high)
        ours, theirs = side_by_side_ms(frame, redraw, 150)
        user.QTest.mouseRelease(slider, user.LEFT)
        window.document.undo_stack.undo()
        what = "all five scenarios" if name == "fatality_ratio" else "one of five scenarios"
        yield Row(f"Slider to frame at 1920x1080, moving {what}", ours, "ms", at_most=16.7)
        yield Row("… against a bare pyqtgraph redraw", ours / theirs, "×", at_most=1.5, detail=f"bare: {theirs:.1f} ms")
    bare.close()


def memory(window):
    """Whole drags: press, move and release, each one an undo step."""
    slider = user.knob(window, "vaccination_pace").slider
    places = itertools.cycle(np.arange(0.3, 1.3, 0.01))
    sizes = []
    for count in (1500, 10_000):
        for _ in range(count):
            user.drag(slider, user.slider_point(slider, next(places)), release=False)
            user.QTest.mouseRelease(slider, user.LEFT)
        gc.collect()
        sizes.append(resident_megabytes())
    yield Row("Memory with the Brazil example, after 11,500 drags", sizes[1], "MB", at_most=300)
    yield Row("Growth over the last 10,000 drags", sizes[1] - sizes[0], "MB", at_most=2)


def scaling():
    brazil = load_example("sir-brasil")

    def cost(study):
        def work():
            forget()
            for run in run_study(study).checked().runs.values():
                run.headline("total_deaths")

        return work

    def over(times):
        data = {
            name: Series(each.start, np.tile(each.values[:676], times + 1) / 20) for name, each in brazil.data.items()
        }
        study = replace(brazil, data=FrozenMap(data), scenarios=(brazil.scenarios[0], *brazil.scenarios[3:]))
        return edit.set_knob(study, "last_day", brazil.data["deaths"].start.toordinal() + 676 * times - 1)

    def several(count):
        paces = np.linspace(0.5, 1.1, count)
        scenarios = (
            replace(brazil.scenarios[4], name=str(p), values=FrozenMap({"vaccination_pace": p})) for p in paces
        )
        return replace(brazil, scenarios=tuple(scenarios))

    for what, small, large in (("days", over(1), over(10)), ("scenarios", several(5), several(50))):
        first, second = side_by_side_ms(cost(small), cost(large), 40)
        yield Row(
            f"Cost of 10 times the {what}", second / first, "×", at_most=12, detail=f"{first:.1f} and {second:.1f} ms"
        )

    def one_scenario():
        forget()
        run_scenario(brazil, brazil.scenarios[4]).headline("total_deaths")

    yield Row("One SIR-Brasil scenario, with its ex-post step", median_ms(one_scenario, 300), "ms", at_most=2)


def measure():
    def launch(code):
        return lambda: subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)

    ours, theirs = side_by_side_ms(launch(OUR_LAUNCH), launch(BARE_LAUNCH), 15)
    detail = f"{ours:.0f} and {theirs:.0f} ms"
    yield Row("Launch to first chart, against a bare pyqtgraph window", ours / theirs, "×", at_most=1.3, detail=detail)
    yield from scaling()
    application = QApplication([])
    window = MainWindow()
    window.resize(1920, 1080)
    window.show()
    application.processEvents()
    yield from frames(window)
    if sys.platform == "linux":
        yield from memory(window)
    window.shutdown()
