"""The papers' models, and SIR-Brasil by age: frames, fits, and batches against a loop over solve_ivp."""

import itertools

import numpy as np
from PySide6.QtWidgets import QApplication

from epidesk.gui.window import MainWindow
from epidesk.study import edit
from epidesk.study.examples import load_example
from epidesk.study.running import forget, run_batch, run_scenario, run_study
from epidesk.views.catalogue import views_of
from tests.benchmarks.bench_window import dragger
from tests.benchmarks.harness import Row, median_ms, side_by_side_ms, wait_while
from tests.gui import user
from tests.models import reference

DRAWS, LOOPED = 1000, 25
"""The loop's time is that of `LOOPED` of the same draws, scaled up."""
# For each example, a slider that makes every scenario run again, or else the slowest one.
SLIDERS = (
    ("sir-brasil", "parameters", "fatality_ratio", 0.005, 0.014),
    ("lockdown", "transmission", "projected_alpha", 1.0, 3.0),
    ("lockdown", "parameters", "incubation_days", 3, 9),
    ("sird", "transmission", "recovery_rate", 0.05, 0.5),
    ("sird-brasil", "transmission", "contact_level", 0.4, 1.6),
    ("belem", "transmission", "contact_rate", 0.2, 0.5),
    ("underreporting", "parameters", "symptomatic_mean", 0.05, 0.28),
    ("sir", "transmission", "infectious_days", 3, 28),
    ("seir", "transmission", "infectious_days", 3, 28),
)


def fits():
    seeds = itertools.count()

    def afresh(study, new_seed=False):
        def work():
            forget()
            run_study(edit.set_knob(study, "seed", next(seeds)) if new_seed else study).checked()

        return median_ms(work, 5) / 1000

    yield Row("Lockdown: the 56-week fit and four scenarios", afresh(load_example("lockdown")), "s", at_most=2)
    yield Row("SIRD: the fits from both starts", afresh(load_example("sird-brasil")), "s", at_most=2)
    states = afresh(load_example("underreporting"), new_seed=True)
    yield Row("Under-reporting: the melding, Brazil and 27 states", states, "s", at_most=1)


def quickest_rival(solver, run, values, allowed):
    """The solve_ivp method and tolerance that is fastest among those that err by no more than `allowed`."""
    exact, rivals = solver(run, values), []
    for method in ("LSODA", "DOP853", "RK45"):
        for digits in range(3, 14):
            options = {"method": method, "rtol": 10.0**-digits, "atol": reference.FLOOR * 10.0**-digits}
            if reference.error(solver(run, values, options), exact) <= allowed:
                rivals.append((median_ms(lambda options=options: solver(run, values, options), 3), options))
                break
    return min(rivals, key=lambda rival: rival[0])[1]


def batches(name):
    study, solver = load_example(name), reference.SOLVERS[name]
    values, run = study.resolved(study.scenario), run_scenario(study, study.scenario)
    generator = np.random.default_rng(0)
    changes = {
        each.name: values[each.name] * generator.uniform(*each.spread, DRAWS)
        for each in study.model.parameters.values()
        if each.spread
    }
    # The rival has to be only as accurate as promised, 1e-6, although the integrator does better.
    options = quickest_rival(solver, run, values, 1e-6)

    def batch():
        run_batch(study, study.scenario, changes, DRAWS).headline_draws(next(iter(study.model.headlines)))

    def loop():
        for draw in range(LOOPED):
            solver(run, values | {knob: float(drawn[draw]) for knob, drawn in changes.items()}, options)

    ours, theirs = side_by_side_ms(batch, loop, 7)
    theirs *= DRAWS / LOOPED
    error = reference.error_of(run, solver(run, values))
    yield Row(f"{name}: 1,000 draws", ours, "ms", at_most=500, detail=f"relative error {error:.0e}")
    detail = f"{options['method']}, rtol {options['rtol']:.0e}: {theirs:.0f} ms"
    yield Row("… times faster than a loop over solve_ivp", theirs / ours, "×", at_least=20, detail=detail)


def frame_ms(window, chart, knob, low, high):
    window.results.show_chart(chart)
    forget()
    run_study(window.document.study)  # a slow fit is there before a drag begins
    QApplication.processEvents()
    slider, frame = dragger(window, knob, low, high)
    time = median_ms(frame, 30)
    user.QTest.mouseRelease(slider, user.LEFT)
    wait_while(lambda: window.jobs.running)
    return time


def frames():
    application = QApplication.instance() or QApplication([])
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    for name, tab, knob, low, high in SLIDERS:
        study = load_example(name)
        run_study(study)
        window.document.load(study)
        window.editors.show_tab(tab)
        application.processEvents()
        refits = study.model.needs_new_fit(knob)
        charts = [key for key, view in views_of(study).items() if not view.work]
        # The tabs take turns, so that a slow spell of the machine does not fall on one of them.
        rounds = [[frame_ms(window, chart, knob, low, high) for chart in charts] for _ in range(3)]
        times = np.median(rounds, axis=0)
        title = f"{name}: slider to frame{', refitting in the background' * refits}, slowest tab"
        yield Row(title, max(times), "ms", at_most=16.7, detail=f"first tab: {times[0]:.1f} ms")
    window.shutdown()


def frames_by_age():
    application = QApplication.instance() or QApplication([])
    window = MainWindow()
    window.resize(1920, 1080)
    window.show()
    window.document.load(load_example("sir-brasil-ages"))
    for tab, name, low, high, what in (
        ("parameters", "fatality_ratio", 0.009, 0.014, "all five scenarios"),
        ("vaccination", "vaccination_pace", 0.3, 1.1, "one of five scenarios"),
    ):
        window.editors.show_tab(tab)
        application.processEvents()
        slider, frame = dragger(window, name, low, high)
        yield Row(f"sir-brasil-ages: slider to frame, moving {what}", median_ms(frame, 100), "ms", at_most=33)
        user.QTest.mouseRelease(slider, user.LEFT)
        window.document.undo_stack.undo()
    window.shutdown()


def measure():
    yield from fits()
    for name in reference.SOLVERS:
        yield from batches(name)
    yield from frames()
    yield from frames_by_age()
