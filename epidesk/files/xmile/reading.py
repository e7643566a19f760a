"""An XMILE file as a study of the user's own model."""

import math
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.engine.flows.formulas.printing import number_text
from epidesk.engine.flows.settled import names_used
from epidesk.engine.flows.solving.order import problems
from epidesk.engine.flows.structure import Auxiliary, Structure
from epidesk.files.xmile import NATIVE_SUFFIXES
from epidesk.files.xmile.appearance import with_appearance
from epidesk.files.xmile.document import MOST_MEGABYTES, OWN, read_xml, tidy
from epidesk.files.xmile.support import left_aside, refuse_unsupported
from epidesk.files.xmile.variables import read_structure
from epidesk.study.building.custom import study_of
from epidesk.study.study import Study


def _without_settings(structure: Structure) -> Structure:
    """Vensim repeats its time settings as constants, whose sliders would mislead. Those in use follow the clock."""
    clock, saving = structure.clock, structure.find("saveper")
    if isinstance(saving, Auxiliary) and saving.reads:
        rest = replace(structure, auxiliaries=tuple(each for each in structure.auxiliaries if each is not saving))
        structure = structure if saving.key in names_used(rest) else rest
    settings = {
        "initial_time": ("STARTTIME", clock.start),
        "final_time": ("STOPTIME", clock.stop),
        "time_step": ("DT", clock.step),
    }
    if not saving or not all(map(structure.find, settings)) or structure.by_key.keys() <= {*settings, saving.key}:
        return structure
    used, parameters, following = names_used(structure), [], []
    for each in structure.parameters:
        formula, value = settings.get(each.key, ("", math.nan))
        if each.value == value and each.key in used:
            following.append(Auxiliary(each.name, formula, note=each.note, units=each.units))
        elif each.key in used or not (formula or each is saving):
            parameters.append(each)
    return replace(structure, auxiliaries=(*structure.auxiliaries, *following), parameters=tuple(parameters))


def _with_results(structure: Structure) -> Structure:
    """In a model of constants alone, they are the results."""
    if structure.stocks or structure.flows or structure.auxiliaries:
        return structure
    results = (Auxiliary(each.name, number_text(each.value), units=each.units) for each in structure.parameters)
    return replace(structure, auxiliaries=tuple(results), parameters=())


def _checked(structure: Structure) -> Structure:
    for problem in problems(structure):
        raise EpiDeskError(problem.message)
    return structure


def structure_from(root: Element) -> Structure:
    models = root.findall("model")
    if not models:
        raise EpiDeskError(tr("It has no <{tag}>.").format(tag="model"))
    refuse_unsupported(models)
    model = next((each for each in models if not each.get("name")), models[0])
    structure = _with_results(_without_settings(_checked(_with_results(read_structure(root, model)))))
    return replace(with_appearance(structure, model), notes=tuple(left_aside(root, model)))


def open_xmile(path: Path) -> tuple[Study, tuple[str, ...]]:
    """The study, and what was left aside."""
    try:
        if path.suffix.lower() in NATIVE_SUFFIXES:
            raise EpiDeskError(tr("Open it in Vensim or Stella, and save it as XMILE (.xmile or .stmx)."))
        if not path.is_file():
            raise EpiDeskError(tr("There is no such file."))
        with path.open("rb") as file:
            root = read_xml(file.read(MOST_MEGABYTES * 2**20 + 1))
        structure = structure_from(root)
    except (EpiDeskError, OSError) as error:
        reason = getattr(error, "strerror", None) or error
        raise EpiDeskError(f"{tr('{name} was not opened.').format(name=path.name)} {reason}") from None
    # Stella's own <name> is whatever the file was first called.
    return study_of(structure, tidy(root.get(f"{OWN}title", path.stem))[:200]), structure.notes
