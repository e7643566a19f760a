from dataclasses import replace

import numpy as np
import pytest

from epidesk.analysis.batches import batches
from epidesk.core.errors import Cancelled
from epidesk.engine.flows.solving import setting
from epidesk.engine.flows.structure import Method
from epidesk.study.building.custom import study_of
from tests.engine.flows.sketches import sketch

RATES = np.linspace(5, 10, 40)


def settling(method=Method.AUTOMATIC):
    """The box soon holds 100 / rate, and its fast outflow keeps every step short."""
    structure = sketch({"box": 0}, {"arriving: > box": "100", "leaving: box >": "rate * box"}, {}, {"rate": 5})
    step = 1 if method is Method.AUTOMATIC else 1 / 16
    return study_of(replace(structure, clock=replace(structure.clock, stop=60.0, step=step, method=method)))


@pytest.mark.parametrize("method", [Method.AUTOMATIC, Method.EULER])
def test_a_batch_that_would_outgrow_its_memory_is_run_in_parts(monkeypatch, method):
    study = settling(method)
    assert len(list(batches(study, study.scenario, {"rate": RATES}))) == 1
    monkeypatch.setattr(setting, "_MOST_BATCH_CELLS", 12_000)
    parts = list(batches(study, study.scenario, {"rate": RATES}))
    assert len(parts) > 1 and np.concatenate([group for group, _ in parts]).tolist() == list(range(len(RATES)))
    np.testing.assert_allclose(np.concatenate([run["box"][-1] for _, run in parts]), 100 / RATES, rtol=1e-4)


def test_a_slow_batch_can_be_cancelled_on_its_way():
    def cancel_halfway(fraction):
        if 0.3 < fraction < 1:
            raise Cancelled

    study = settling()
    with pytest.raises(Cancelled):
        next(batches(study, study.scenario, {"rate": RATES}, cancel_halfway))


def test_a_batch_with_a_very_fast_rate_keeps_few_of_its_steps_and_is_as_exact(monkeypatch):
    flows = {"moving: store > box": "0.1 * store", "leaving: box >": "rate * box"}
    structure = sketch({"store": 1000, "box": 0}, flows, {}, {"rate": 500})
    study, rates = study_of(replace(structure, clock=replace(structure.clock, stop=40.0))), RATES[:8] * 100
    monkeypatch.setattr(setting, "_MOST_BATCH_CELLS", 100_000)  # its 7,000 steps would take 350,000
    ((_, run),) = batches(study, study.scenario, {"rate": rates})
    days = np.arange(41.0)[:, None]
    exact = 100 * (np.exp(-0.1 * days) - np.exp(-rates * days)) / (rates - 0.1)
    np.testing.assert_allclose(run["box"], exact, rtol=1e-4)
