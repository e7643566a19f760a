"""Reading, writing and renaming formulas."""

import subprocess
import sys
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epidesk.core.i18n import speaking
from epidesk.engine.flows.formulas.functions import FUNCTIONS
from epidesk.engine.flows.formulas.names import key, written
from epidesk.engine.flows.formulas.parser import parse
from epidesk.engine.flows.formulas.printing import renamed, to_text
from epidesk.engine.flows.formulas.tree import NEGATE, Call, FormulaError, Literal, Name
from epidesk.engine.flows.problems import ModelError
from epidesk.engine.flows.solving.solution import solve
from tests.engine.flows.sketches import sketch

NAMES = sketch({"E": 1, "Taxa de contágio": 1, "x": 1, "tempo": 1})


@pytest.mark.parametrize(
    ("language", "typed", "kept"),
    [
        ("pt_BR", "=SE(E>0,5;MÍNIMO(1;taxa de contagio);0)", "IF E > 0.5 THEN MIN(1, Taxa_de_contágio) ELSE 0"),
        ("en", "se(e(E>1;x<2); maximo(1,5; x); 0)", "IF E > 1 AND x < 2 THEN MAX(1.5, x) ELSE 0"),
        ("pt_BR", "MAX(0,5)", "MAX(0, 5)"),
        ("pt_BR", "MAX(0.5, x)", "MAX(0.5, x)"),
        ("pt_BR", "EXP(0,5)", "EXP(0.5)"),
        ("pt_BR", "1.000.000 * 2,5% * 0.25", "1000000 * 0.025 * 0.25"),
        ("en", "1,000 * 1.500", "1000 * 1.5"),
        ("pt_BR", 'POTÊNCIA(x;2) × RAIZ(TEMPO) − "tempo"', "x^2 * SQRT(TIME) - tempo"),
        ("en", "IF(x, 1, 2) * PI()", "(IF x THEN 1 ELSE 2) * PI"),
    ],
)
def test_what_users_type(language, typed, kept):
    with speaking(language):
        assert NAMES.from_typed(typed) == kept
        assert NAMES.from_typed(NAMES.shown(kept)) == kept


@pytest.mark.parametrize(
    ("text", "says", "place"),
    [
        ("1 + * 2", "“*” was not expected at character 5", 4),
        ("MIN(1, 2", "closing bracket", 8),
        ("x ? 2", "“?” was not expected", 2),
        ("2 * EXP(1, 2)", "takes 1, and has 2", 4),
        ("1e999", "not a number", 0),
        ("  ", "no formula", 0),
        ("(1 +" * 300 + "1" + ")" * 300, "more than 100 operations deep", 0),
        ("-" * 3000 + "1", "more than 100 operations deep", 0),
        ("1+" * 1_000_000, "longer than 4,000", 4000),
        ("__import__('os').system('x')", "was not expected", 11),
    ],
    ids=lambda each: str(each)[:20],
)
def test_a_mistake_is_pointed_at(text, says, place):
    with pytest.raises(FormulaError) as caught:
        parse(text)
    assert says in str(caught.value) and caught.value.span[0] == place


def test_a_mix_of_decimal_and_separating_commas_is_not_guessed(portuguese):
    with pytest.raises(FormulaError, match="ponto e vírgula"):
        NAMES.from_typed("MAX(0,5, x)")


def test_a_rename_touches_only_that_name():
    assert renamed('a*ab + "A" + MIN(A_,2) {a}', "a", "b+c") == '"b+c"*ab + "b+c" + MIN("b+c",2) {a}'
    assert renamed("Old name * (old_name +", "old name", "if") == 'Old name * ("if" +'
    assert renamed("table(t) + LOOKUP(table, 1)", "table", "new") == "new(t) + LOOKUP(new, 1)"


@given(st.text(min_size=1).filter(lambda name: key(name) and "\\n" not in name))
def test_any_name_can_be_written(name):
    assert key(parse(f"2 * {written(name)}").arguments[1].name) == key(name)


def calls(below):
    operators = st.sampled_from(["+", "-", "*", "/", "^", "MOD", "<", ">=", "=", "<>", "AND", "OR", "MIN", "STEP"])
    return (
        st.builds(Call, operators, st.tuples(below, below))
        | st.builds(Call, st.sampled_from([NEGATE, "NOT", "EXP"]), st.tuples(below))
        | st.builds(Call, st.just("IF"), st.tuples(below, below, below))
    )


LEAVES = st.builds(Literal, st.floats(0, 1e20).map(abs)) | st.sampled_from([Name("E"), Name("x"), Call("TIME")])


@given(st.recursive(LEAVES, calls, max_leaves=12))
def test_a_tree_comes_back_from_either_spelling(tree):
    assert parse(to_text(tree)) == tree
    with speaking("pt_BR"):
        assert parse(NAMES.from_typed(to_text(tree, portuguese=True))) == tree


PIECES = [*FUNCTIONS, "THEN", "ELSE", "SE", "LOOKUP", *'()(),,;+-*/^<>="{}[]%.\\', "x", "s", "1", "0", "2,5", "1e308"]
WELL_FORMED = st.recursive(
    st.sampled_from(["x", "s", "0", "1", "-2", "1e308", "TIME"]),
    lambda below: (
        st.builds("({} {} {})".format, below, st.sampled_from([*"+-*/^<=", "MOD", "AND"]), below)
        | st.builds(
            lambda name, values: f"{name}({', '.join(values)})",
            st.sampled_from([*FUNCTIONS]),
            st.lists(below, min_size=1, max_size=3),
        )
    ),
    max_leaves=6,
)


@settings(max_examples=300)
@given(st.text(max_size=40) | st.lists(st.sampled_from(PIECES), max_size=12).map(" ".join) | WELL_FORMED)
def test_any_text_runs_or_gets_a_message(text):
    with suppress(FormulaError), speaking("pt_BR"):
        parse(NAMES.from_typed(text))
    with suppress(ModelError):
        found = solve(sketch({"s": 1}, {"f: > s": text}, parameters={"x": 2}, stop=3)).values()
        assert all(abs(each).max() < float("inf") for each in found.values())


def test_formulas_are_not_loaded_at_launch():
    code = "import sys, epidesk.gui.window, epidesk.study.examples as e; e.load_example(e.DEFAULT_EXAMPLE).model; "
    code += "sys.exit('epidesk.engine.flows.formulas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
