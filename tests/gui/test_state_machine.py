"""A seeded random user drives the real window.

EPIDESK_STEPS makes a longer run, which `-s` lets print each action's count. The seeds start after EPIDESK_SEED, and
each is a run of its own: to repeat one that failed, give the number before it.
"""

import os
from functools import partial

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import initialize, run_state_machine_as_test

from epidesk.core.i18n import ENGLISH, PORTUGUESE
from epidesk.study.examples import EXAMPLES, load_example
from tests.gui.random_user.actions import ACTIONS, COMMANDS, EFFECTS, SECONDS, TAKEN, tally
from tests.gui.random_user.analysing import Analysing
from tests.gui.random_user.filing import Filing
from tests.gui.random_user.importing import Importing
from tests.gui.random_user.modelling import Modelling
from tests.gui.random_user.presenting import Presenting

STEPS = int(os.environ.get("EPIDESK_STEPS", "30"))
LONG_ENOUGH = 10_000
"""The steps in which every action must have taken effect, and every command of the menus been given."""
STARTS = [*EXAMPLES, *("sir-brasil", "dengue-2019") * 3, "sir-brasil-ages", "boarding-school"]


class RandomUser(Presenting, Modelling, Analysing, Importing, Filing):
    number = 0
    """The seed of the run."""
    commands = ()

    @initialize(details=st.integers(0, 2**32))
    def sit_down(self, details):
        self.chance.seed(f"{self.number} {details}")
        self.load(STARTS[self.number % len(STARTS)])
        RandomUser.commands = list(self.window.menus.actions)

    def load(self, example):
        self.note(f"{example}, with seed {self.number}")
        self.document.load(load_example(example))
        self.settle()


@pytest.fixture(autouse=True)
def _counting_afresh():
    for counter in (TAKEN, EFFECTS, SECONDS, COMMANDS):
        counter.clear()


def idle():
    return [name for name in ACTIONS if not EFFECTS[name]]


def test_every_action_can_take_effect(qapp):
    """Each is tried in these studies, the quickest first, until it does."""
    visitor = RandomUser(ENGLISH)
    visitor.window.resize(visitor.window.minimumSize())
    try:
        for example in ("boarding-school", "seir", "dengue-2019", "sir-brasil", "sir-brasil-ages") * 3:
            start = None
            for name in [name for name in idle() for _ in range(5)]:
                if not EFFECTS[name]:
                    if visitor.history is not start or visitor.document.outcome.errors:
                        visitor.load(example)
                        start = visitor.history
                    if ACTIONS[name].on_stage != visitor.presenting:
                        visitor.take("leave_the_stage" if visitor.presenting else "present")
                    if visitor.offers(name):
                        visitor.take(name)
                        visitor.what_is_shown_is_the_study()
    finally:
        visitor.teardown()
    assert idle() == [], tally()


def test_a_random_user(qapp):
    options = settings(
        max_examples=2,
        stateful_step_count=min(STEPS // 2, 80) + 1,  # sitting down is one
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    RandomUser.number = int(os.environ.get("EPIDESK_SEED", "0"))
    try:
        while TAKEN.total() < STEPS:
            RandomUser.number += 1
            sit_down = partial(RandomUser, (ENGLISH, PORTUGUESE)[RandomUser.number % 2])
            run_state_machine_as_test(seed(RandomUser.number)(sit_down), settings=options)
            print(f"seed {RandomUser.number} passed: {TAKEN.total()} steps in {SECONDS.total():.0f} s", flush=True)
    finally:
        print(tally())
    if STEPS >= LONG_ENOUGH:
        assert (idle(), [name for name in RandomUser.commands if not COMMANDS[name]]) == ([], [])
