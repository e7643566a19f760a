"""Files that are saved oddly, damaged or too large."""

import random
import re
from contextlib import suppress

import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.files.source import open_source
from epidesk.files.xmile import document as limits
from epidesk.files.xmile.writing import to_xmile
from epidesk.study.building.custom import study_of
from tests.files.xmile.models import aux, document, elements, read, variable

MODEL = document(
    variable("stock", "Suscetíveis", "100 * Age", "<outflow>infecção</outflow><non_negative/>", over="Age"),
    variable("stock", "I", "1", "<inflow>infecção</inflow>", over="Age"),
    variable("flow", "infecção", "Suscetíveis * risk[Age] * SMTH1(SUM(I[1:3]), 2) // TWICE(size)", over="Age"),
    aux("risk", more=elements({"Young": 0.1, "Adult": 0.2}), over="Age"),
    aux("size", "TIME", '<gf type="discrete"><xscale min="0" max="4"/><ypts>500,600</ypts></gf>'),
    top='<isee:prefs/><macro name="TWICE"><parm>x</parm><eqn>2 * x</eqn></macro>',
    views='<view><stock name="I" x="1" y="2"/><slider min="0" max="1"><entity name="risk[Old]"/></slider></view>',
)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_any_usual_encoding_whatever_is_declared(encoding):
    assert read(f'\r\n<?xml version="1.0" encoding="utf-8"?>{MODEL}'.encode(encoding)) == read(MODEL)


def test_a_stray_byte_leaves_the_other_accents_whole():
    assert read(MODEL.encode().replace(b"<model>", b"<header>\xe9</header><model>")) == read(MODEL)


def test_a_declared_code_page_is_used():
    text = f'<?xml version="1.0" encoding="Shift_JIS"?>{document(aux("感染者", "TIME"))}'
    assert read(text.encode("shift_jis")).auxiliaries[0].name == "感染者"


def test_tags_may_all_have_a_prefix():
    assert read(re.sub(r"<(/?)(?!isee)(?=\w)", r"<\1x:", MODEL)) == read(MODEL)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_entity_is_expanded_or_fetched(tmp_path, encoding):
    (other := tmp_path / "other.txt").write_text("7")
    for entity in ('"7"', f'SYSTEM "{other.as_uri()}"'):
        with pytest.raises(EpiDeskError, match="DOCTYPE"):
            read(f"<!DOCTYPE xmile [<!ENTITY e {entity}>]>{document(aux('x', more='<eqn>&e;</eqn>'))}".encode(encoding))


LONG_TABLE = f'<gf><xscale min="0" max="1"/><ypts>{"1," * 9000}</ypts></gf>'
DOUBLING = "".join(f'<macro name="M{n}"><parm>x</parm><eqn>M{n + 1}(x + x)</eqn></macro>' for n in range(30))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b" " * (limits.MOST_MEGABYTES * 2**20 + 1), "30 MB"),
        (lambda: "<xmile>" + "<a>" * 100, "levels deep"),
        (lambda: "<xmile>" + "<a/>" * limits.MOST_ELEMENTS, "300,000 elements"),
        (lambda: "<html/>", "not an XMILE model"),
        (lambda: MODEL[:-3], "line 3"),
        (lambda: "", "is empty"),
        (lambda: "<xmile/>", "no <model>"),
        (lambda: MODEL.replace("<stop>4", "<stop>4,5"), "<stop>: “4,5” is not a number"),
        (lambda: MODEL.replace("<stop>4", "<stop>4e8"), "200,000 steps"),
        (lambda: document(aux("x", "1", over="Town")).replace('size="2"', 'size="1e12"'), "2,000 variables"),
        (lambda: document(aux("x", "1", over="Age " * 9)), "2,000 variables"),
        (lambda: document(aux("x", "TIME", LONG_TABLE, over="Age " * 6)), "2,000 variables"),
        (lambda: document(aux("x", "M0(1)"), top=DOUBLING.replace("M30", "ABS")), "2,000 variables"),
    ],
)
def test_limits_and_damage_give_their_cause(make, message):
    with pytest.raises(EpiDeskError, match=message):
        read(make())


@pytest.mark.parametrize(("name", "message"), [("a.mdl", "save it as XMILE"), ("gone.stmx", "no such file")])
def test_the_message_names_the_file(tmp_path, name, message):
    with pytest.raises(EpiDeskError, match=f"{name} was not opened.*{message}"):
        open_source(tmp_path / name)


def damaged(text, chance):
    pieces = re.findall(r'<[^<>"]*[>"]|"[^<>"=]*"|\w+|.', text, re.S)
    odd = ["", "0", "-1", "1e999", "nan", "*", "[", "]", ":", ",", "Age", "Town", "SUM", "TIME", "I", "²", "//", "."]
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(pieces))
        if not pieces[at].startswith("<") or chance.random() < 0.1:
            pieces[at] = chance.choice([chance.choice(odd), chance.choice(pieces).strip('<>"/')])
    return "".join(pieces)


def test_seeded_damage_gives_a_message_or_a_model():
    chance, ran = random.Random(1), 0
    for _ in range(400):
        with suppress(EpiDeskError):
            to_xmile(study_of(read(damaged(MODEL, chance))), 0)
            ran += 1
    assert 20 < ran < 380
