"""What every benchmark shares. A file named bench_*.py has `measure()`, which yields rows."""

import statistics
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    @property
    def met(self):
        return (self.at_most is None or self.value <= self.at_most) and (
            self.at_least is None or self.value >= self.at_least
        )


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def wait_while(busy):
    """Not with `QTest.qWait`, which keeps Python's lock while it sleeps and so starves the workers."""
    from PySide6.QtWidgets import QApplication

    while busy():
        time.sleep(0.02)
        QApplication.processEvents()


def median_ms(work, repeats=15):
    """The median wall time of `work`, after one call to warm up."""
    work()
    return statistics.median(seconds(work) for _ in range(repeats)) * 1000


def side_by_side_ms(first, second, repeats=15):
    """The medians of two pieces of work, taken in turns so that both meet the same machine."""
    first(), second()
    times = [(seconds(first), seconds(second)) for _ in range(repeats)]
    return tuple(statistics.median(each) * 1000 for each in zip(*times, strict=True))
