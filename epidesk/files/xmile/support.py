"""What a file has that EpiDesk cannot run, and what it leaves aside."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_number
from epidesk.core.i18n import tr
from epidesk.core.text import abridged
from epidesk.engine.flows.formulas.names import key
from epidesk.files.xmile.document import optional_number, text_of, tidy

KINDS = ("stock", "flow", "aux", "gf")
_UNDERSTOOD = {
    "eqn", "mathml", "doc", "units", "dimensions", "element", "inflow", "outflow", "non_negative", "range", "scale",
    "format", "display", "event_poster", "gf", "xscale", "yscale", "xpts", "ypts", "isee:summing", "isee:delay_aux",
}  # fmt: skip
_CHANGE_THE_RUN = {"isee:oven", "isee:queue", "isee:conveyor", "isee:leak", "isee:multiplier", "isee:init_eqn"}
"""Any other tag with a vendor's prefix may be left aside, by the standard."""
_MOST_NAMED = 3


def unsupported(feature: str) -> EpiDeskError:
    return EpiDeskError(tr("EpiDesk does not support {feature}.").format(feature=feature))


def listed(names: list[str]) -> str:
    return abridged([f"“{each[:80]}”" for each in dict.fromkeys(names)], _MOST_NAMED)


def variables_of(model: Element) -> list[Element]:
    """Stella's layout from before the standard has them directly under the model."""
    return model.findall("variables/*") or [each for each in model if each.tag in (*KINDS, "module")]


def _unknown(model: Element) -> Iterator[tuple[str, str]]:
    """Each tag that is not understood, with its variable's name."""
    for variable in variables_of(model):
        name = tidy(variable.get("name", ""))
        if variable.tag in KINDS:
            parts = (*variable, *variable.iterfind("element/*"))
            yield from ((part.tag, name) for part in parts if part.tag not in _UNDERSTOOD)
        elif variable.tag != "group" and ":" not in variable.tag:
            yield variable.tag, name


def refuse_unsupported(models: list[Element]) -> None:
    """All at once, under the names that the other programs give them."""
    found: dict[str, list[str]] = {}
    for tag, name in (each for model in models for each in _unknown(model)):
        if ":" not in tag or tag in _CHANGE_THE_RUN:
            found.setdefault(tag[:40], []).append(name)
    if found:
        features = [f"{tag} ({listed(names)})" for tag, names in found.items()]
        message = tr("It uses what EpiDesk does not support: {features}.")
        raise EpiDeskError(message.format(features="; ".join(features[:8])))


def _moved_controls(root: Element, model: Element) -> Iterator[str]:
    """Stella saves where its user left each slider, apart from the equation."""
    equations = {key(each.get("name", "")): optional_number(text_of(each, "eqn")) for each in variables_of(model)}
    for control in root.iter("isee:control"):
        name, value = control.get("name", ""), optional_number(control.get("value"))
        if value is not None and equations.get(key(name), value) != value:
            yield f"{tidy(name.replace('_', ' '))[:80]} = {format_number(value, digits=6)}"


def left_aside(root: Element, model: Element) -> Iterator[str]:
    if moved := list(_moved_controls(root, model)):
        message = tr("The values are those of the equations. In Stella, controls were left at others: {values}.")
        yield message.format(values=abridged(moved, 10, "; "))
    if tags := [tag for tag, _ in _unknown(model)]:
        yield tr("These additions of another program were left aside: {names}.").format(names=listed(tags))
    links = (each for each in root.iterfind("data/import") if each.get("enabled", "").lower() != "false")
    if files := [each.get("resource", "").replace("\\", "/").rpartition("/")[2] for each in links]:
        message = tr("The model takes data from {names}, which was not read. It runs on the values saved in its file.")
        yield message.format(names=listed(files))
