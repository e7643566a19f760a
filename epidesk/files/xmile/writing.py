"""One scenario of a stock-and-flow model as an XMILE file."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_date, format_number
from epidesk.core.i18n import tr
from epidesk.core.units import Unit
from epidesk.core.version import __version__
from epidesk.engine.flows.formulas.names import written
from epidesk.engine.flows.formulas.printing import number_text
from epidesk.engine.flows.solving.solution import solve
from epidesk.engine.flows.structure import Auxiliary, Clock, Constant, Curve, Flow, Lookup, Method, Stock, Structure
from epidesk.files.xmile.document import OWN
from epidesk.files.xmile.drawing import view_of
from epidesk.files.xmile.portable import fixed_clock, portable
from epidesk.files.xmile.support import listed
from epidesk.study.running import run_scenario
from epidesk.study.study import Study

_NAMESPACES = {"xmlns": "http://docs.oasis-open.org/xmile/ns/XMILE/v1.0", "xmlns:epidesk": "urn:epidesk"}
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TAGS = {Stock: "stock", Flow: "flow", Auxiliary: "aux", Constant: "aux", Lookup: "gf"}


def _add(parent: Element, tag: str, text: str, **attributes: str) -> None:
    if text:
        SubElement(parent, tag, attributes).text = text


def _points(curve: Curve) -> list[tuple[float, float]]:
    """Steps get a point just before each change, so that a program that joins all points reads them alike."""
    points = list(zip(curve.x, curve.y, strict=True))
    if curve.stepwise:
        ends = ((x - (x - before) * 1e-7, y) for (before, y), x in zip(points, curve.x[1:], strict=False))
        points = [point for pair in zip(points, ends, strict=False) for point in pair] + points[-1:]
    return [*points, (curve.x[-1] + 1, curve.y[-1])] if curve.stepwise or len(points) == 1 else points


def _write_curve(table: Element, curve: Curve) -> None:
    table.set("type", "discrete" if curve.stepwise else "extrapolate" if curve.extrapolates else "continuous")
    x, y = zip(*_points(curve), strict=True)
    SubElement(table, "yscale", min=number_text(min(y)), max=number_text(max(y) + (max(y) == min(y))))
    _add(table, "xpts", ",".join(map(number_text, x)))
    _add(table, "ypts", ",".join(map(number_text, y)))


def _variables(structure: Structure) -> Iterator[Element]:
    for each in structure:
        element = Element(_TAGS[type(each)], name=each.name)
        if each.label:
            element.set(f"{OWN}label", each.label)
        _add(element, "doc", each.note)
        if isinstance(each, Stock | Flow | Auxiliary):
            _add(element, "eqn", each.formula)
        if isinstance(each, Constant):
            _add(element, "eqn", number_text(each.value))
            if each.slider:
                SubElement(element, "range", min=number_text(each.slider[0]), max=number_text(each.slider[1]))
            if each.unit is Unit.SHARE:
                element.set(f"{OWN}share", "true")
        if isinstance(each, Stock):
            for tag, flows in zip(("inflow", "outflow"), structure.ends(each), strict=True):
                for flow in flows:
                    _add(element, tag, written(flow.name))
            if each.counter:
                element.set(f"{OWN}counter", "true")
        if isinstance(each, Flow | Auxiliary | Lookup) and each.curve:
            _write_curve(element if isinstance(each, Lookup) else SubElement(element, "gf"), each.curve)
        if isinstance(each, Stock | Flow) and each.non_negative:
            SubElement(element, "non_negative")
        _add(element, "units", each.units)
        yield element


def _specs(clock: Clock, own: Clock) -> Element:
    specs = Element("sim_specs", method="RK4" if clock.method is Method.RK4 else "Euler")
    specs.set("time_units", clock.unit or "Days")
    if own.method is Method.AUTOMATIC:
        specs.attrib |= {f"{OWN}automatic_step": number_text(own.step), f"{OWN}dt": number_text(clock.step)}
    if clock.first_day:
        specs.set(f"{OWN}first_day", clock.first_day.isoformat())
    _add(specs, "start", number_text(clock.start))
    _add(specs, "stop", number_text(clock.stop))
    parts = round(1 / clock.step)
    if parts > 1 and 1 / parts == clock.step:
        _add(specs, "dt", str(parts), reciprocal="true")
    else:
        _add(specs, "dt", number_text(clock.step))
    return specs


def _document(title: str, structure: Structure, clock: Clock, remarks: Iterable[str]) -> bytes:
    root = Element("xmile", {"version": "1.0", **_NAMESPACES, f"{OWN}title": title})
    header = SubElement(root, "header")
    _add(header, "vendor", "EpiDesk")
    _add(header, "product", "EpiDesk", version=__version__)
    _add(header, "name", title)
    root.append(_specs(clock, structure.clock))
    model = SubElement(root, "model")
    SubElement(model, "variables").extend(list(_variables(structure)))
    SubElement(model, "views").append(view_of(structure, " ".join(remarks)))
    indent(root)
    return _NOT_IN_XML.sub(" ", f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, "unicode")}\n').encode()


def _left_out(study: Study, scenario: int, clock: Clock) -> Iterator[str]:
    if others := [each.name for at, each in enumerate(study.scenarios) if at != scenario]:
        message = tr("XMILE holds one scenario. This is “{name}”, and it leaves out {others}.")
        yield message.format(name=study.scenarios[scenario].name, others=listed(others))
    if not study.model.editable:
        yield tr("It has the boxes and arrows, without data or derived results such as beds and costs.")
    elif study.data or study.story:
        yield tr("The study's data and story are not in it.")
    if clock.first_day:
        yield tr("Time {start} is {day}.").format(start=format_number(clock.start), day=format_date(clock.first_day))


def check_exportable(study: Study) -> None:
    if not study.model.has_structure:
        raise EpiDeskError(tr("This model is not made of boxes and arrows with formulas, so it has no XMILE form."))


def refuse_to_replace(path: Path) -> None:
    """Another program's file has pages, styles and arrays that an export would not bring back."""
    if not path.is_file():
        return
    with suppress(OSError), path.open("rb") as file:
        if b"<xmile" in (start := file.read(4096)) and b"<vendor>EpiDesk" not in start:
            message = tr("{name} was not overwritten, because another program wrote it. Choose another name.")
            raise EpiDeskError(message.format(name=path))


def to_xmile(study: Study, scenario: int) -> tuple[bytes, tuple[str, ...]]:
    """The file, and what its user should know. Interventions and typed days become tables of time."""
    check_exportable(study)
    original = study.model.structure(run_scenario(study, study.scenarios[scenario]))
    assert original is not None
    structure, clock = portable(original), original.clock
    remarks = list(_left_out(study, scenario, clock))
    if any(each.non_negative for each in original.stocks) and solve(original).limited:
        remarks.append(tr("A box runs out, so a program that ignores “non-negative” will give other results."))
    if clock.method is Method.AUTOMATIC:
        clock, gap = fixed_clock(original, structure)
        step = format_number(clock.step, digits=6)
        remarks.append(tr("Other programs will run it with RK4 and a step of {step}.").format(step=step))
        if math.isfinite(gap):
            share = format_number(math.ceil(max(gap * 1e4, 1)) / 100)
            remarks.append(tr("That moves no box by more than {share}% of its peak.").format(share=share))
        else:
            remarks.append(tr("The model changes too fast for that step: shorten it there."))
    return _document(study.title, structure, clock, (*remarks, *original.notes)), tuple(remarks)
