"""Places, several files, and all regions at once."""

from datetime import timedelta

import numpy as np
import pytest

from epidesk.cli import main
from epidesk.core.errors import EpiDeskError
from epidesk.files.tables import Choices, read_counts, read_region
from epidesk.files.tables.choices import Ambiguous
from epidesk.surveillance.counts import Level
from epidesk.surveillance.places import cities, health_regions
from tests.files.tables.reading import CASES, FIXTURES, SUNDAYS, WEEKLY, by_week, repairs, weeks


@pytest.fixture
def files(tmp_path):
    def write(**contents):
        for name, content in contents.items():
            (tmp_path / f"{name}.csv").write_text(content, encoding="utf-8")
        return [tmp_path / f"{name}.csv" for name in contents]

    return write


def rows_of(data, name="cases"):
    counts = data.counts[name]
    return {place.code or place.name: row.tolist() for place, row in zip(counts.places, counts.values, strict=True)}


@pytest.mark.parametrize("wanted", ["Santa Bárbara d'Oeste", "santa barbara doeste/sp", "354580", "3545803"])
@pytest.mark.parametrize(
    ("heading", "own", "other"),
    [
        ("município", "SANTA BARBARA D'OESTE", "BAURU"),
        ("cidade", "Santa Bárbara d'Oeste - SP", "Recife - PE"),
        ("CO_MUN_RES", "354580", "350600"),
        ("geocode", "3545803.0", "3506003.0"),
        ("local", "354580 Santa Bárbara d'Oeste", "350600 Bauru"),
        ("UF;Município", "SP;Santa Bárbara d'Oeste", "PE;Recife"),
    ],
)
def test_a_city_is_found_by_what_the_file_lacks(read, heading, own, other, wanted):
    data = read(by_week(f"SE;{heading};casos", f"2024{{week:02}};{own};{{n}}\n2024{{week:02}};{other};0"), wanted)
    assert (data.counts["cases"].places[0].code, weeks(data)[1]) == ("3545803", CASES)


def test_an_old_spelling_among_a_states_cities(read):
    names = [city.name for city in cities() if city.state.abbreviation == "SP"][:30]
    line = "\n".join(f"2024{{week:02}};{name};1" for name in names) + "\n2024{week:02};Moji Mirim;{n}"
    assert weeks(read(by_week("SE;município;casos", line), "3530805"))[1] == CASES


def test_namesakes_are_told_apart(read):
    content = by_week("SE;codmun;casos", "2024{week:02};220190;{n}\n2024{week:02};430230;1")
    with pytest.raises(EpiDeskError, match="Bom Jesus/PI; Bom Jesus/RS"):
        read(content, "Bom Jesus")
    assert weeks(read(content, "Bom Jesus, PI"))[1] == CASES


def test_a_few_cities_are_not_their_whole_state(read):
    data = read(by_week("SE;município;casos", "2024{week:02};Bauru;{n}\n2024{week:02};Jaú;1"))
    assert (data.population, "only 2 of the cities" in repairs(data, "cases")) == (391_740 + 137_323, True)


@pytest.mark.parametrize(("answer", "first"), [("total", 140), ("unknown", 155)])
def test_blank_rows_that_the_numbers_do_not_explain_are_a_question(read, answer, first):
    content = by_week("SE;uf;casos", "2024{week:02};SP;{n}\n2024{week:02};RJ;1\n2024{week:02};;{n}0")
    with pytest.raises(Ambiguous, match="blank region"):
        read(content)
    assert weeks(read(content, blank=answer))[1][0] == first


@pytest.mark.parametrize(("blank", "first"), [("1", 29), ("{n}0", 140)])
def test_a_blank_city_is_the_state_or_its_unknown_residents(read, blank, first):
    line = "2024{week:02};SP;Bauru;{n}\n2024{week:02};SP;Jaú;{n}\n2024{week:02};SP;;" + blank
    assert weeks(read(by_week("SE;uf;município;casos", line), "SP"))[1][0] == first


@pytest.mark.parametrize(
    "path",
    [
        *(FIXTURES / f"{name}.csv" for name in ("painel", "brasilio", "wcota_cities", "who", "owid", "seade_cities")),
        *(WEEKLY / f"{name}.csv" for name in ("tabnet_cities_by_weeks", "sinan_line_list", "infogripe_series")),
        *(WEEKLY / f"{name}.csv" for name in ("opendengue_states", "unnamed_region_is_unknown_state")),
    ],
    ids=lambda path: path.stem,
)  # fmt: skip
def test_all_regions_at_once_equal_each_alone(path):
    for name, counts in read_counts([path]).counts.items():
        for at in {0, 1 % len(counts.places), len(counts.places) - 1}:
            place = counts.places[at]
            alone = read_region(path, place.code or place.name).counts[name]
            offset = (alone.start - counts.start).days // counts.step
            assert counts.values[at, offset : offset + alone.periods] == pytest.approx(alone.values[0]), place
            assert alone.places == (place,)


def test_cities_add_up_to_their_health_region_and_state(files):
    acre = [city for city in cities() if city.state.abbreviation == "AC"]
    line = "\n".join(f"2024{{week:02}};{city.code[:6]};{{n}}" for city in acre)
    data = read_counts(files(dengue=by_week("SE;codmun;casos", line)))
    rows, places = rows_of(data), data.counts["cases"].places
    assert (places[0].level, places[0].population, data.disease) == (Level.STATE, 880_631, "dengue")
    assert rows["AC"] == [22 * n for n in CASES]
    assert rows["12002"] == [len(health_regions()["12002"].cities) * n for n in CASES]


def test_a_health_region_or_state_of_one_city_is_a_place_too(files):
    chosen = (city for city in cities() if city.state.abbreviation in ("SP", "DF"))
    rows = "".join(f"{city.code};1;2\n" for city in chosen)
    found = rows_of(read_counts(files(a=f"Casos de 2024\ncodmun;SE 01;SE 02\n{rows}")))
    assert (found["35016"], found["DF"], found["SP"]) == ([1, 2], [1, 2], [645, 1290])


def test_a_sum_is_unknown_where_a_large_part_is_missing(files):
    content = by_week("SE;uf;casos", "2024{week:02};SP;{n}00\n2024{week:02};RJ;{n}").replace("202406;SP;2800\n", "")
    data = read_counts(files(a=content))
    assert np.isnan(rows_of(data)["BRA"]).tolist() == [False] * 5 + [True]
    assert "missing in 1 of the regions, and were left unknown: SE 06/2024" in repairs(data, "cases")


def test_until_equals_a_cut_file(files):
    line = "{sunday};SP;{n}\n{sunday};RJ;-1"
    whole, cut = files(whole=by_week("data;uf;casos", line), cut=by_week("data;uf;casos", line, CASES[:4]))
    assert read_counts([whole], until=SUNDAYS[4] - timedelta(1)).counts == read_counts([cut]).counts


def test_a_sum_of_some_states_is_not_called_brazil():
    assert read_counts([WEEKLY / "sivep_line_list.csv"]).counts["cases"].places[0].name == "Brazil (3 of its states)"


@pytest.mark.parametrize("total", ["", "\n{sunday};Total;{n}"])
def test_nor_is_a_study_of_two_states_with_or_without_their_total(files, total):
    (path,) = files(a=by_week("data;uf;casos", "{sunday};SP;{n}\n{sunday};RJ;0" + total))
    data = read_region(path)
    assert data.region == "Brazil (2 of its states)" and data.population < 7e7


def test_months_cannot_be_watched():
    with pytest.raises(EpiDeskError, match="needs weeks or days"):
        read_counts([WEEKLY / "tabnet_cities_by_months.csv"])


def test_a_file_for_each_city_and_year(files):
    year = by_week("SE;casos", "{week};{n}", [100, 151] * 26)
    paths = files(
        dengue_recife_2023=year, dengue_recife_2024=by_week("SE;casos", "{week};{n}"),
        dengue_rio_de_janeiro_2023=year, dengue_rio_de_janeiro_2024=by_week("SE;casos", "{week};{n}0"),
    )  # fmt: skip
    rows = rows_of(read_counts(paths, choices=Choices()))
    assert (rows["2611606"][51:], rows["3304557"][51:]) == ([151, *CASES], [151, *(10 * n for n in CASES)])


def test_a_newer_download_revises_the_older(files):
    paths = files(
        dengue=by_week("SE;casos", "2024{week:02};{n}"), dengue_1=by_week("SE;casos", "2024{week:02};{n}", [14, 35, 9])
    )
    data = read_counts(paths)
    assert (list(rows_of(data).values()), "most recent was used" in repairs(data, "cases")) == ([CASES], True)


def test_files_of_different_layouts_join(files, capsys):
    paths = files(
        a="Casos de 2023\nMunicípio;SE 51;SE 52\nRecife;7;70\n",
        b=by_week("data;codmun;casos;óbitos", "{sunday};261160;{n};1"),
    )
    assert rows_of(read_counts(paths)) == {"2611606": [7, 70, *CASES]}
    assert main(["read", *map(str, paths), "--series", "cases", "--weekly"]) == 0
    assert capsys.readouterr().out.splitlines()[2:4] == ["SE 52/2023,2023-12-24,70", "SE 01/2024,2023-12-31,14"]


def test_files_of_different_diseases_do_not_join(files):
    with pytest.raises(EpiDeskError, match="different diseases: Dengue, Zika"):
        read_counts(files(dengue=by_week("SE;casos", "2024{week:02};{n}"), zika=by_week("SE;casos", "2024{week:02};1")))


@pytest.mark.parametrize("total", ["", "Total;27;54\n"])
def test_a_city_of_each_state_does_not_add_up_to_brazil(files, total):
    chosen = {city.state: city for city in cities() if city.code[:2] != "53" and city.population < 50_000}.values()
    rows = "".join(f"{city.code[:6]} {city.name};1;2\n" for city in chosen) + "530010 Brasília;1;2\n"
    data = read_counts(files(a=f"Casos de 2024\nMunicípio;SE 01;SE 02\n{rows}{total}"))
    whole = data.counts["cases"].places[0]
    assert whole.name == "Brazil (27 of its cities)" and whole.population < 5e6
    assert "only 27 of the cities" in repairs(data, "cases")
