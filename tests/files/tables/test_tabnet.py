"""TabNet's tables, and others with a column for each week, month or year."""

from datetime import date

import pytest

from epidesk.core.errors import EpiDeskError
from tests.files.tables.reading import CASES, SUNDAYS, repairs, weeks

FIRST = SUNDAYS[0]
BY_CITY = '"Município de residência";"Semana 01";"Semana 02";"Semana 04";"Total"'
CELLS = ";".join(map(str, CASES))


def tabnet(*rows, place="São Paulo", period="2024", selection="", updated="19/02/2024", by="Coluna"):
    titles = (f" DENGUE - Notificações registradas no Sinan - {place}", f"Casos Prováveis por Linha e {by}", selection)
    notes = (" Fonte: inventada; para teste", f" Dados de {period} atualizados em {updated}, sujeitos à revisão.", "&")
    return "\r\n".join([*filter(None, titles), f"Período:{period}", *rows, *notes]).encode("cp1252")


def test_a_week_with_no_column_is_zero_when_the_totals_agree(read):
    data = read(tabnet(BY_CITY, '"350600 BAURU";1;-;3;4', '"352530 JAU";5;6;7;18', '"Total";6;6;10;22'), "Jaú")
    assert (data.region, data.population, weeks(data)) == ("Jaú/SP", 137_323, (FIRST, [5, 6, 0, 7]))


def test_a_table_saved_again_by_a_spreadsheet(read):
    heading = '"Município;""Semana 01"";""Semana 02"";""Total"""'
    assert weeks(read(tabnet(heading, "350600 BAURU;1;2;3", "352530 JAU;5;6;11"), "Jaú"))[1] == [5, 6]
    padded = b";;;;\r\n".join(tabnet(BY_CITY, "350600 BAURU;1;-;3;4").split(b"\r\n", 3))
    assert weeks(read(padded, "Bauru"))[1] == [1, 0, 0, 3]


def test_excels_line_that_names_the_separator_is_no_title(read):
    assert read(b"sep=;\r\n" + tabnet('"Semana";"Casos"', '"Semana 01";4', '"Semana 02";2')).region == "São Paulo"


def test_it_is_missing_when_they_do_not(read):
    data = read(tabnet(BY_CITY, '"350600 BAURU";1;-;3;4', '"352530 JAU";5;6;7;25'), "Jaú")
    assert weeks(data)[1] == [5, 6, None, 7]
    assert "add up to 18, but its printed total is 25" in repairs(data, "cases")


def test_a_finished_year_has_all_its_weeks(read):
    content = tabnet(
        '"Semana epidem. notificação";"Casos"', '"Semana 03";4', '"Semana 09";2', '"Total";6', updated="01/03/2025"
    )
    assert weeks(read(content)) == (FIRST, [0, 0, 4, 0, 0, 0, 0, 0, 2] + [0] * 43)


def test_a_row_of_totals_that_disagrees_is_pointed_out(read):
    data = read(tabnet(BY_CITY, '"350600 BAURU";1;-;3;4', '"352530 JAU";5;6;7;18', '"Total";9;6;10;25'))
    assert (data.region, "total is 25, but the regions in it add up to 22" in repairs(data, "cases")) == (
        "São Paulo",
        True,
    )


def test_last_years_weeks_do_not_stretch_this_years(read):
    heading = '"Município";"Semana 01";"Semana 02";"Semana 52";"Semana 53";"Total"'
    data = read(tabnet(heading, '"350600 BAURU";1;2;3;4;10'), "Bauru")
    assert (weeks(data)[1], "7 in weeks that this year has not had" in repairs(data, "cases")) == ([1, 2], True)


def test_weeks_yet_to_come_are_not_zeros(read):
    rows = (f'"Semana {week:02}";5;{7 if week < 4 else "-"};{12 if week < 4 else 5}' for week in range(1, 53))
    data = read(tabnet('"Semana epidem. 1º Sintomas(s)";"2023";"2024";"Total"', *rows, period="2023-2024"))
    assert weeks(data) == (date(2023, 1, 1), [5] * 52 + [7] * 3)


SUBTOTALS = (
    '"Reg Saúde (CIR)/Municíp Res";"Semana 01";"Semana 02";"Total"',
    '"31072 Uberaba";11;22;33', '".....  UBERABA";10;20;30', '".....  DELTA";1;2;3',
    '"31001 Alfenas/Machado";100;200;300', '".....  AREADO";100;200;300',
)  # fmt: skip


@pytest.mark.parametrize(
    ("region", "values"), [("Uberaba", [10, 20]), ("31072", [11, 22]), ("MG", [111, 222]), ("3104304", [100, 200])]
)
def test_subtotals_among_the_cities(read, region, values):
    assert weeks(read(tabnet(*SUBTOTALS, place="Minas Gerais"), region))[1] == values


@pytest.mark.parametrize(
    "rows",
    [
        ('"Macrorreg.de Saúde de residência";"Semana 01";"Semana 02"', '"3101 SUL";2;1', '"3103 CENTRO";20;10'),
        ('"Macrorregião de Saúde";"Semana 01";"Semana 02"', '"Sul";2;1', '"Norte";20;10'),
        ('"Região de Saúde (CIR)";"Semana 01";"Semana 02"', '"31099 Sul";2;1', '"31098 2ª Região";20;10'),
        ('"Semana";"3101 SUL";"3103 CENTRO";"Total"', '"Semana 01";2;20;22', '"Semana 02";1;10;11'),
    ],
)
def test_a_macro_region_is_a_part_of_its_state_and_not_of_brazil(read, rows):
    south, state = (
        read(tabnet(*rows, place="Minas Gerais", by="Macrorreg.de Saúde"), region) for region in ("Sul", "MG")
    )
    assert (south.region.title(), south.population, weeks(south)[1]) == ("Sul/Mg (Region)", None, [2, 1])
    assert weeks(state)[1] == [22, 11]


def test_a_health_region_by_name_is_not_its_city(read):
    rows = ('"Região de Saúde (CIR)";"Semana 01";"Semana 02"', '"Sobral";2;1', '"Crato";20;10')
    data = read(tabnet(*rows, place="Ceará"), "Sobral")
    assert (data.region, data.population) == ("Sobral/CE (region)", None)


def test_brazils_macro_regions_are_its_great_regions(read):
    data = read("Casos de 2024\nMacrorregião;SE 01;SE 02\nSul;2;1\nNorte;20;10\n", "Sul")
    assert (data.region, data.population) == ("Sul", 31_113_021)  # IBGE's estimate for 2024


def test_unknown_rows_belong_to_their_state_or_to_brazil(read):
    rows = (
        '"350600 BAURU";1;1;1;3',
        '" MUNICIPIO IGNORADO - SP";2;2;2;6',
        '"000000 Ignorado ou exterior";4;4;4;12',
        '"261160 RECIFE";8;8;8;24',
    )
    content = tabnet(BY_CITY, *rows, place="Brasil")
    assert [weeks(read(content, region))[1][0] for region in ("SP", "PE", "Brasil")] == [3, 8, 15]


def test_states_under_their_great_regions(read):
    heading = '"Região/UF de residência";"Semana 01";"Semana 02";"Total"'
    rows = ('"Região Sul";3;3;6', '".. Paraná";1;1;2', '".. Santa Catarina";2;2;4', '"Ignorado/exterior";4;4;8')
    assert [weeks(read(tabnet(heading, *rows, place="Brasil"), each))[1][0] for each in ("PR", "Sul", "Brasil")] == [
        1,
        3,
        7,
    ]


def test_the_selection_says_where_and_what(read):
    rows = ('"Semana epidem. notificação";"Casos_Prováveis"', '"Semana 01";4', '"Semana 02";2')
    assert read(tabnet(*rows, selection="Município de residência: 350600 BAURU")).region == "Bauru/SP"
    deaths = tabnet(BY_CITY, '"350600 BAURU";1;-;3;4', selection="Evolução: Óbito pelo agravo notificado")
    assert list(read(deaths).series) == ["deaths"]
    assert list(read(tabnet(*rows, selection="Evolução: Óbito pelo agravo notificado")).series) == ["deaths"]


def test_one_year_of_onset_among_several_of_notification(read):
    rows = (BY_CITY, '"350600 BAURU";1;-;3;4')
    assert weeks(read(tabnet(*rows, period="2023-2025", selection="Ano 1º Sintoma(s): 2024")))[0] == FIRST
    with pytest.raises(EpiDeskError, match="adds up several years"):
        read(tabnet(*rows, period="2023-2025"), year=2024)


@pytest.mark.parametrize(
    "content",
    [
        f"Município;{';'.join(f'SE {week:02}' for week in range(1, 7))};Total\nBauru;{CELLS};217\n",
        f"Município;{';'.join(f'S{week}' for week in range(1, 7))}\nBauru;{CELLS}\n",
        f"Município;{';'.join(f'{week:02}/2024' for week in range(1, 7))}\nBauru;{CELLS}\n".replace(
            "Mun", "Casos por semana\nMun"
        ),
        f"Município;{';'.join(f'2024{week:02}' for week in range(1, 7))}\nBauru;{CELLS}\n",
        f"Casos por semana epidemiológica\nCódigo;Município;1;2;3;4;5;6;7;8\n3506003;Bauru;{CELLS};;\n",
        f"Ano;{';'.join(f'Semana {week}' for week in range(1, 7))}\n2024;{CELLS}\n",
        "SE;Casos 2024;Casos 2025\n" + "".join(f"{week};{n};\n" for week, n in enumerate(CASES, 1)),
        "Semana;2024\n" + "".join(f"{week};{n}\n" for week, n in enumerate(CASES, 1)),
    ],
)
def test_other_tables_of_weeks(read, content):
    assert weeks(read(content, name="dengue_2024.csv")) == (FIRST, CASES)


def test_health_regions_named_like_cities_are_not_the_cities(read):
    rows = ("CAMPINAS,CAMPINAS,Campinas,1.218,1994,3212", "CAMPINAS,CAMPINAS,Valinhos,19,39,58")
    content = "\n".join(["\ufeffDRS,RS,MUNICÍPIO DE RESIDÊNCIA,SE 01,SE 02,Total", *rows])
    assert weeks(read(content, "Campinas", "dengue24_se.csv")) == (FIRST, [1218, 1994])


@pytest.mark.parametrize(
    ("rows", "region"),
    [
        (('"Semana";"350600 BAURU";"352530 JAU";"Total"', '"Semana 01";5;1;6', '"Semana 02";7;1;8'), "Bauru"),
        (('"Semana";"Inconclusivo";"Dengue";"Total"', '"Semana 01";4;1;5', '"Semana 02";6;1;7'), None),
        (
            (
                '"Evolução";"Semana 01";"Semana 02"',
                '"Cura";3;5',
                '"Óbito pelo agravo";1;1',
                '"Óbito por outra causa";1;1',
            ),
            None,
        ),
        (('"Semana";"<1975";"1979";"2023";"2024";"Total"', '"Semana 01";1;1;1;5;8', '"Semana 02";-;-;-;7;7'), None),
    ],
)
def test_other_variables_and_stray_years(read, rows, region):
    assert weeks(read(tabnet(*rows), region)) == (FIRST, [5, 7])


def test_tabnet_never_has_running_totals(read):
    rows = (f'"Semana {week}";{n}' for week, n in enumerate((1, 5, 200, 200, 300), 1))
    assert weeks(read(tabnet('"Semana";"Casos"', *rows)))[1] == [1, 5, 200, 200, 300]


def test_months_by_years(read):
    rows = (
        '"Mês 1º Sintoma(s)";"2022";"2023";"Total"',
        '"Ign/Em Branco";1;-;1',
        '"Janeiro";31;62;93',
        '"Marco";93;31;124',
        '"Total";125;93;218',
    )
    cases = read(tabnet(*rows, period="2022-2023")).series["cases"]
    days = (date(2022, 1, 5), date(2022, 2, 5), date(2022, 3, 5), date(2023, 1, 5))
    assert [cases.window(day, 1)[0] for day in days] == pytest.approx([1, 0, 3, 2])


def test_a_table_of_rates_is_not_one_of_cases(read):
    rows = "\nMunicípio;SE 01;SE 02\nJaú;100;200\n"
    assert weeks(read("Incidência de dengue por 100 mil, 2024" + rows))[1] == pytest.approx([137.323, 274.646])
    with pytest.raises(EpiDeskError, match="No column was recognised"):
        read("Percentual de casos graves, 2024" + rows, name="dengue.csv")
