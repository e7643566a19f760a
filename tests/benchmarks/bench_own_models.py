"""Users' own models: frames, batches, an edited formula to its curve, and fits."""

import itertools
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QApplication

from epidesk.analysis.batches import headline_values
from epidesk.gui.window import MainWindow
from epidesk.study.building.custom import study_of, with_structure
from epidesk.study.examples import load_example
from epidesk.study.fitting.fitter import fitted
from epidesk.views.catalogue import views_of
from tests.benchmarks.bench_companions import frame_ms
from tests.benchmarks.harness import Row, median_ms
from tests.engine.flows.sketches import sketch


def twenty_stocks():
    """SEIR in five groups that infect each other."""
    groups = range(5)
    stocks = {f"{box}{n}": start for n in groups for box, start in zip("SEIR", (2e5, 0, 10 * (n == 0), 0), strict=True)}
    flows = {}
    for n in groups:
        flows[f"infection{n}: S{n} > E{n}"] = f"contact * S{n} * (mixing * ill / 5 + (1 - mixing) * I{n}) / 2e5"
        flows[f"onset{n}: E{n} > I{n}"] = f"E{n} / latent"
        flows[f"recovery{n}: I{n} > R{n}"] = f"I{n} / {4 + n}"
    ill = {"ill": " + ".join(f"I{n}" for n in groups)}
    return study_of(sketch(stocks, flows, ill, {"contact": 0.4, "mixing": 0.3, "latent": 3}))


def draws(study):
    values, generator = study.resolved(study.scenario), np.random.default_rng(0)
    varied = [each for each in study.model.parameters.values() if each.spread] or study.model.parameters.values()
    changes = {each.name: values[each.name] * generator.uniform(*each.spread or (0.8, 1.2), 1000) for each in varied}
    return median_ms(partial(headline_values, study, study.scenario, "total_infected", changes), 5)


def edited(window):
    """Each formula has a new shape, so that nothing compiled before can be used again."""
    structure, counts = window.document.study.definition, itertools.count(1)

    def change():
        first, *others = structure.flows
        typed = structure.shown(first.formula) + " * 0.999" * next(counts)
        new = replace(structure, flows=(replace(first, formula=structure.from_typed(typed)), *others))
        window.document.apply("Edit", with_structure(window.document.study, new))
        QApplication.processEvents()

    return median_ms(change, 9)


def refit(name):
    """Without the example's own fitted values, so that the search has all its work to do."""
    study = load_example(name)
    return median_ms(partial(fitted, replace(study, defaults=study.values)), 5)


def measure():
    application = QApplication.instance() or QApplication([])
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    for name, knob, low, high, limit in (
        ("measles", "coverage", 0.05, 0.95, 16.7),
        ("influenza", "seasonality", 0.05, 0.45, 16.7),
        ("dengue-vector", "bites", 0.35, 0.95, 16.7),
        ("boarding-school", "contact_rate", 1.0, 2.5, 16.7),
        ("ebola", "contact_rate", 0.15, 0.35, 16.7),
        ("20 stocks", "contact", 0.25, 0.9, 33),
    ):
        study = twenty_stocks() if limit == 33 else load_example(name)
        window.document.load(study)
        window.editors.show_tab("parameters")
        application.processEvents()
        charts = [key for key, view in views_of(study).items() if not view.work]
        times = np.median([[frame_ms(window, each, knob, low, high) for each in charts] for _ in range(3)], 0)
        yield Row(f"{name}: slider to frame, slowest tab", max(times), "ms", at_most=limit)
        yield Row(f"{name}: an edited formula to its curve", edited(window), "ms", at_most=100)
        yield Row(f"{name}: 1,000 draws", draws(study), "ms", at_most=300)
    window.shutdown()
    for name, limit in (("boarding-school", 500), ("ebola", 3000)):
        yield Row(f"{name}: a fit from rough values", refit(name), "ms", at_most=limit)
