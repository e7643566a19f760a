"""Cases split by severity, origin, zone or criterion."""

import pytest

from tests.files.tables.reading import CASES, by_week, repairs, weeks


@pytest.mark.parametrize(
    "names",
    [
        ("Dengue", "Dengue com sinais de alarme", "Dengue grave"),
        ("Dengue sem sinais de alarme", "Dengue com sinais de alarme", "Dengue grave"),
        ("Casos leves", "Casos moderados", "Casos graves"),
        ("Casos autóctones", "Casos importados", "Casos indeterminados"),
        ("Autóctones", "Importados", "Indeterminados"),
        ("Casos zona urbana", "Casos zona rural", "Casos zona periurbana"),
    ],
)
def test_parts_are_added_up_in_columns_or_in_rows(read, names):
    across = by_week("SE;" + ";".join(names), "2024{week:02};{n};2;1")
    line = "\n".join(f"2024{{week:02}};Recife;{name};{n}" for name, n in zip(names, ("{n}", 14, 14), strict=True))
    assert weeks(read(across, name="dengue.csv"))[1] == [n + 3 for n in CASES]
    assert weeks(read(by_week("SE;Município;Categoria;Casos", line)))[1] == [n + 28 for n in CASES]


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ("Casos;Casos autóctones;Casos importados", "not read: Casos autóctones, Casos importados"),
        ("Casos de dengue;Dengue com sinais de alarme;Dengue grave", "not read: Dengue com sinais de alarme"),
        ("Casos prováveis;Confirmados autóctones;Confirmados importados", "not read: Confirmados autóctones"),
        ("Dengue;Dengue grave;x", "not read: Dengue grave"),
        ("Casos importados;x;y", "only part of the population"),
    ],
)
def test_what_makes_no_whole_is_not_added_and_is_named(read, columns, said):
    data = read(by_week(f"SE;{columns}", "2024{week:02};{n};2;1"))
    assert (weeks(data)[1], said in repairs(data, "cases")) == (CASES, True)


def test_the_grave_in_srags_name_is_no_part(read):
    data = read(by_week("SE;Casos de síndrome respiratória aguda grave", "2024{week:02};{n}"))
    assert "only part" not in repairs(data, "cases")


def test_rows_of_another_kind_of_case_are_named(read):
    data = read(by_week("SE;Tipo;Casos", "2024{week:02};Confirmados;1\n2024{week:02};Casos prováveis;{n}"))
    assert (weeks(data)[1], "not read: Confirmados" in repairs(data, "cases")) == (CASES, True)
