"""Declaring what the random user can do, and counting what came of it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Action:
    act: Callable
    when: Callable
    weight: float
    on_stage: bool
    replaces: bool


ACTIONS = {}
TAKEN, EFFECTS, SECONDS, COMMANDS = Counter(), Counter(), Counter(), Counter()
"""By action: how often it was taken, how often it took effect, and its processor time. Then the menus' commands."""


def action(when=lambda self: True, *, weight=1.0, on_stage=False, replaces=False):
    """It took effect if it returns true or, returning None, changed the study. With `Nothing` to use, it is no step.

    Weights even out the counts: more for what few studies offer, and less for what is slow.
    During a presentation, only those `on_stage` are taken. One that `replaces` the study waits until that has had
    its turn.
    """

    def declare(act):
        assert act.__name__ not in ACTIONS
        ACTIONS[act.__name__] = Action(act, when, weight, on_stage, replaces)
        return act

    return declare


def having(feature):
    return lambda self: feature in self.window.offers


def tally():
    lines = (f"{name:42}{TAKEN[name]:7}{EFFECTS[name]:8}{SECONDS[name]:9.1f}" for name in ACTIONS)
    return "\n".join((f"{'':42}  taken  effect  seconds", *lines, f"commands: {dict(sorted(COMMANDS.items()))}"))
