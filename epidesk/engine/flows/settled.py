"""A structure that holds a scenario's values, and so needs nothing else to give the scenario's run."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from epidesk.core.series import Array
from epidesk.engine.arrays import Number
from epidesk.engine.flows import times
from epidesk.engine.flows.formulas.names import key
from epidesk.engine.flows.structure import Auxiliary, Clock, Curve, Structure


def names_used(structure: Structure) -> set[str]:
    """The keys that its formulas name."""
    return {key(name) for each in structure for name in each.reads}


def day_by_day(clock: Clock, rows: Array) -> Curve:
    """A stepwise curve of time, with a point wherever the value changes."""
    changes = np.flatnonzero(np.diff(rows, prepend=np.nan) != 0)
    moments = times.steps(clock)[:: times.stride(clock)]
    return Curve(tuple(moments[changes].tolist()), tuple(rows[changes].tolist()), stepwise=True)


def settled(structure: Structure, values: Mapping[str, Number], inputs: Mapping[str, Array]) -> Structure:
    """Parameters take these `values`. Those in `inputs`, which have a value for each row, become curves of time."""
    given = {each.key: float(values.get(each.key, each.value)) for each in structure.parameters}
    curves = (
        Auxiliary(
            each.name, "TIME", label=each.label, note=each.note, units=each.units, position=each.position,
            curve=day_by_day(structure.clock, inputs[each.key]),
        )
        for each in structure.parameters
        if each.key in inputs
    )  # fmt: skip
    return replace(
        structure,
        auxiliaries=(*structure.auxiliaries, *curves),
        parameters=tuple(
            replace(each, value=given[each.key]) for each in structure.parameters if each.key not in inputs
        ),
    )
