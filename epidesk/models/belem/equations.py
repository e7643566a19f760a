"""The compartments and flows of section 2.2.2, and their solution."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from epidesk.core.i18n import N_
from epidesk.core.series import Array
from epidesk.engine.arrays import Number
from epidesk.engine.flows.integrator import FASTEST_RATE, Require, refuse
from epidesk.engine.flows.structure import Flow
from epidesk.engine.run import Run
from epidesk.models.parts.compartments import EVER_INFECTED, Compartments, infection, stock
from epidesk.models.teaching.model import Seir

BELEM = Compartments(
    (
        stock("susceptible", "population - initial_infected"),
        stock("exposed"),
        stock("group_a", "initial_infected * (1 - unprotected_share)", N_("Infectious, able to isolate")),
        stock("group_b", "initial_infected * unprotected_share", N_("Infectious, unable to isolate")),
        stock("removed"),
        EVER_INFECTED,
    ),
    (
        infection("contact_rate * susceptible * (contacts * group_a + group_b) / population", "exposed"),
        Flow("onset_a", "(1 - unprotected_share) * exposed / latent_days", "exposed", "group_a", label=N_("Onset, a")),
        Flow("onset_b", "unprotected_share * exposed / latent_days", "exposed", "group_b", label=N_("Onset, b")),
        Flow("recovery_a", "group_a / infectious_days", "group_a", "removed", label=N_("Recovery, a")),
        Flow("recovery_b", "group_b / infectious_days", "group_b", "removed", label=N_("Recovery, b")),
    ),
    rules={
        "contacts": "IF TIME >= reduction_day THEN 1 - reduction "
        "ELSE IF TIME >= early_reduction_day THEN 1 - early_reduction ELSE 1"
    },
)
_READ = ("population", "initial_infected", "contact_rate", "latent_days", "infectious_days")


def _integrated(
    settings: tuple[Number, ...], contacts: Array, require: Require, start: Mapping[str, Number] | None = None
) -> dict[str, Array]:
    values, system = dict(zip(_READ, settings, strict=True), coverage=0.0, efficacy=0.0), Seir.equations.system
    return system.solve(start or system.starts(values), values, {"contacts": contacts}, require)


@lru_cache(maxsize=32)
def _remembered(settings: tuple[Number, ...], contacts: bytes, shared_days: int = 0) -> dict[str, Array]:
    """Most sliders leave a scenario's curve as it was, and scenarios share the days before their own reduction."""
    daily = np.frombuffer(contacts)
    if not 0 < shared_days < len(daily):
        return _integrated(settings, daily, refuse)
    early = _remembered(settings, daily[:shared_days].tobytes())
    late = _integrated(settings, daily[shared_days:], refuse, {name: float(each[-1]) for name, each in early.items()})
    return {name: np.concatenate((each[:-1], late[name])) for name, each in early.items()}


def solve(run: Run, contacts: Array) -> dict[str, Array]:
    """The groups recover alike, so Ib is always δ of the infectious, and this is the SEIR at their mean `contacts`."""
    settings, held = tuple(run.values[name] for name in _READ), contacts[:-1]
    if run.draws:
        return _integrated(settings, held, run.require)
    return _remembered(settings, held.tobytes(), run.whole("reduction_day"))


def may_be_refused(run: Run, contacts: Array) -> bool:
    """Any other run can wait until it is read, which a hidden scenario's is not."""
    value = run.values
    return bool(
        run.draws
        or value["initial_infected"] > value["population"]
        or value["contact_rate"] * contacts.max() > FASTEST_RATE
    )
