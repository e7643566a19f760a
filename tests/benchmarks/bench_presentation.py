"""Presentation mode on a 1920x1080 screen: real mouse moves on a pinned slider, each followed by its frame."""

import itertools
import time
from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QApplication

from epidesk.gui.window import MainWindow
from epidesk.reports.export import render
from tests.benchmarks.harness import Row, median_ms, wait_while
from tests.gui import user


def frames_a_second(frame, count=150):
    """Over the whole run, so that slow frames count in full."""
    wall, processor = time.perf_counter(), time.process_time()
    for _ in range(count):
        frame()
    return count / (time.perf_counter() - wall), (time.process_time() - processor) / count * 1000


def drag(name, stage, knob, low, high, laptop=None):
    (slider,) = (each.slider for each in stage.board.sliders if each.parameter.name == knob)
    positions = itertools.cycle(np.arange(low, high, slider.step))
    user.drag(slider, user.slider_point(slider, slider.value() * slider.step), release=False)
    if laptop:  # as with a projector, which leaves the window uncovered
        laptop.setUpdatesEnabled(True)

    def frame():
        user.QTest.mouseMove(slider, user.slider_point(slider, next(positions)))
        QApplication.processEvents()

    rate, cost = frames_a_second(frame)
    user.QTest.mouseRelease(slider, user.LEFT)
    return Row(name, rate, "frames/s", at_least=30, detail=f"{cost:.1f} ms of processor time a frame")


def measure():
    application = QApplication.instance() or QApplication([])
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    study = window.document.study
    everything = replace(study.story[-1], chart="deaths")
    window.document.load(replace(study, story=(everything,), pinned=("vaccination_pace", "fatality_ratio")))
    window.presenter.start()
    show = window.presenter.show
    show.stage.showNormal()
    show.stage.resize(1920, 1080)
    application.processEvents()
    yield drag("Presenting at 1920x1080, dragging one of five scenarios", show.stage, "vaccination_pace", 0.3, 1.3)
    show.reset()
    yield drag("Presenting at 1920x1080, dragging all five scenarios", show.stage, "fatality_ratio", 0.005, 0.014)
    show.reset()
    yield drag("… with the laptop's window following", show.stage, "fatality_ratio", 0.005, 0.014, window)
    show.play()
    animation, times = show.stage.board.chart.animation, itertools.count(0, 90)
    animation.pause()
    rate, _ = frames_a_second(lambda: (animation.setCurrentTime(next(times)), application.processEvents()))
    yield Row("Presenting at 1920x1080, playing day by day", rate, "frames/s", at_least=30)
    show.reset()
    window.document.edit("", lambda now: replace(now, analysis=replace(now.analysis, bands=True)))
    wait_while(lambda: window.live.bands.busy)
    yield drag("Presenting at 1920x1080, dragging with uncertainty bands on", show.stage, "vaccination_pace", 0.3, 1.3)
    window.document.load(study)
    for kind, name in (("pdf", "PDF report"), ("pptx", "PowerPoint deck")):
        elapsed = median_ms(lambda kind=kind: render(window.document.outcome, kind), 3)
        yield Row(f"The Brazil example's {name}", elapsed, "ms")
    window.shutdown()
