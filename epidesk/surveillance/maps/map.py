"""A map of Brazil's states, health regions or cities, each in the colour of its class."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from epidesk.core.figure import Drawing
from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.core.series import Array
from epidesk.surveillance.counts import Level

Classes = NDArray[np.intp]
Legend = tuple[tuple[str, str], ...]
"""Each class's name and colour. A class with no colour is drawn as land without data."""
_RAMP = ("#FFF7D1", "#FED98E", "#FE9929", "#D95F0E", "#993404", "#4D1A02")
"""From light to dark, so that the order survives colour blindness and a grey printer."""


@dataclass(frozen=True, eq=False)
class Map(Drawing):
    """It frames the places in `codes` or, if they are states, Brazil, but no far island. A click gives a code."""

    kind = "map"

    level: Level
    codes: tuple[str, ...]
    legend_title: str
    legend: Legend
    classes: Callable[[int], Classes]
    """At a moment, each place's index in `legend`."""
    describe: Callable[[int, int], str]
    """What to say of a place, by its index, at a moment."""
    chosen: str = ""
    """The code of a place to outline, of any level."""


@dataclass(frozen=True)
class Grades:
    """Classes for a quantity. Each break begins a class, and unknown values have the last one."""

    breaks: tuple[float, ...]

    @staticmethod
    def up_to(high: float) -> "Grades":
        """Steps of 1, 3, 10, 30 and so on, whose top class holds `high`."""
        top = math.floor(2 * math.log10(high)) if high > 0 else 4
        steps = range(top - len(_RAMP) + 2, top + 1)
        return Grades(tuple((3 if step % 2 else 1) * 10.0 ** (step // 2) for step in steps))

    def of(self, values: Array) -> Classes:
        return np.where(np.isnan(values), len(self.breaks) + 1, np.searchsorted(self.breaks, values, side="right"))

    @property
    def legend(self) -> Legend:
        ends = [format_number(each) for each in self.breaks]
        names = [
            tr("Under {number}").format(number=ends[0]),
            *(tr("{low} to {high}").format(low=low, high=high) for low, high in pairwise(ends)),
            tr("{number} or more").format(number=ends[-1]),
        ]
        return (*zip(names, _RAMP, strict=False), (tr("No data"), ""))
