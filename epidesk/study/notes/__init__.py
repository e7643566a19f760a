"""Everything that should be said of a scenario: its model's notes, and those that any model can need."""

from functools import lru_cache

from epidesk.core.i18n import language
from epidesk.engine.notes import Note, Offer, as_note
from epidesk.study.beds import calibration_notes
from epidesk.study.edit import set_knob
from epidesk.study.notes.backfires import backfires
from epidesk.study.notes.idle import idle_settings
from epidesk.study.notes.record import against_the_record, forecast_notes, unlike_baseline
from epidesk.study.running import Outcome, run_scenario
from epidesk.study.study import Study


def accept(study: Study, offer: Offer) -> Study:
    for knob, value in offer.values.items():
        study = set_knob(study, knob, value)
    return offer.edit(study) if offer.edit else study


def _of_the_fit(study: Study) -> list[Note]:
    if not study.fitting:
        return []
    from epidesk.study.fitting.wording import fit_notes

    return list(fit_notes(study))


@lru_cache(maxsize=32)
def _notes(study: Study, index: int, _language: str) -> tuple[Note, ...]:
    scenario = study.scenarios[index]
    found = (
        *map(as_note, study.model.notes(run_scenario(study, scenario))),
        *backfires(study, scenario),
        *idle_settings(study, scenario),
        *forecast_notes(study, scenario),
        *against_the_record(study),
        *unlike_baseline(study),
        *(calibration_notes(run_scenario(study, scenario)) if index == study.baseline else ()),
        *_of_the_fit(study),
    )
    return tuple(dict.fromkeys(found))


def notes(outcome: Outcome, index: int) -> list[Note]:
    return list(_notes(outcome.study, index, language()))


def of_shown(outcome: Outcome, *, warnings_only: bool = False) -> list[str]:
    """The notes of every scenario on show. One that is not common to all names its scenarios."""
    named: dict[str, list[str]] = {}
    for index in outcome.shown:
        for note in notes(outcome, index):
            if note.warns or not warnings_only:
                named.setdefault(note, []).append(outcome.study.scenarios[index].name)
    return [
        str(note) if len(names) == len(outcome.shown) else f"{', '.join(names)}: {note}"
        for note, names in named.items()
    ]
