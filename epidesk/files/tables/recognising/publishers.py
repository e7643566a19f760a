"""Which publisher a set of headings belongs to."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from epidesk.core.i18n import N_
from epidesk.core.text import fold
from epidesk.files.tables.cells.date_cell import is_date
from epidesk.surveillance.diseases import DENGUE
from epidesk.surveillance.places import GREAT_REGIONS, state_named


@dataclass(frozen=True)
class Publisher:
    name: str
    headings: str
    """Folded headings that, together, only this publisher uses."""
    cumulative: bool | None = None
    """Whether counts are running totals unless their heading says otherwise. None leaves it to the numbers."""
    state: str = ""
    """The state of files that do not name it."""
    weeks_end: bool = False
    """Whether a week dated on a Sunday ends there."""
    disease: str = ""
    """That of files that do not name theirs."""


_MINISTRY = N_("Ministry of Health (covid.saude.gov.br)")
INFODENGUE = Publisher("InfoDengue (Fiocruz, FGV)", "datainise casosest", False, disease=DENGUE)
_PUBLISHERS = (
    Publisher(_MINISTRY, "regiao estado obitosacumulado"),
    Publisher(_MINISTRY, "regiao estado obitosacumulados"),
    Publisher("Brasil.IO", "placetype cityibgecode", True),
    Publisher("W. Cota (wcota/covid19br)", "state newdeaths totalcases city", True),
    Publisher("Fundação SEADE", "datahora casosacum obitosacum", True, "SP"),
    Publisher("Fundação SEADE", "datahora nomemunic obitosnovos", True, "SP"),
    Publisher("Our World in Data", "totaldeaths newdeathspermillion", True, weeks_end=True),
    Publisher("Our World in Data", "location totalvaccinations", True, weeks_end=True),
    Publisher("Our World in Data", "entity", weeks_end=True),
    Publisher("Johns Hopkins University CSSE", "provincestate countryregion", True),
    Publisher(N_("World Health Organization"), "datereported whoregion", weeks_end=True),
    Publisher("SI-PNI", "vacina doses n"),
    Publisher("SI-PNI", "vacinadescricaodose"),
    Publisher("Google COVID-19 Community Mobility Reports", "countryregioncode subregion1"),
    Publisher("SIMI-SP, Governo de São Paulo", "mediadeindicedeisolamento", state="SP"),
    INFODENGUE,
    Publisher("InfoGripe (Fiocruz)", "escala casosestimados", False),
    Publisher("OpenDengue (London School of Hygiene & Tropical Medicine)", "adm0name calendarstartdate", False),
)
_PAINEL = "regiao estado municipio coduf codmun codRegiaoSaude nomeRegiaoSaude data semanaEpi populacaoTCU2019"
_PAINEL_COUNTS = "casosAcumulado casosNovos obitosAcumulado obitosNovos Recuperadosnovos emAcompanhamentoNovos"
_PAINEL_HEADINGS = (
    "regiao estado data casosNovos casosAcumulados obitosNovos obitosAcumulados",
    f"{_PAINEL} casosAcumulado obitosAcumulado Recuperadosnovos emAcompanhamentoNovos",
    f"{_PAINEL} {_PAINEL_COUNTS}",
    f"{_PAINEL} {_PAINEL_COUNTS} interior/metropolitana",
)


def publishers_of(headings: Iterable[str]) -> tuple[Publisher, ...]:
    present = set(map(fold, headings))
    return tuple(each for each in _PUBLISHERS if present.issuperset(each.headings.split()))


def painel_headings(rows: Sequence[Sequence[str]]) -> list[str]:
    """The headings that a later part of the Ministry's painel lacks, if the rows are such a part."""
    regions = {"brasil", *map(fold, GREAT_REGIONS.values())}
    for names in map(str.split, _PAINEL_HEADINGS):
        fitting = (
            len(row) == len(names)
            and fold(row[0]) in regions
            and (not row[1] or state_named(row[1]))
            and is_date(row[names.index("data")], "date")
            for row in rows[:20]
        )
        if sum(map(bool, fitting)) > len(rows[:20]) / 2:
            return names
    return []
