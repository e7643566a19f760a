"""What a heading says about its column."""

import re
from dataclasses import dataclass

from epidesk.core.text import fold, words
from epidesk.files.tables.cells.weeks import ANY_WEEKS, ISO_WEEKS, WEEKS
from epidesk.files.tables.choices import BEDS, COUNTS, EVENTS, Meaning, Role
from epidesk.surveillance.diseases import COVID, disease_in

# Matched against the whole folded heading. Earlier alternatives win when several columns match.
_LABELS = {
    Role.CODE: "codmun cityibgecode ibgeid cod(igo)?(do)?(municipio|mun)?ibge(municipio)? cod(igo)?(do)?municipio "
    "(mun|municipio)?ibge(code)?[67]? (municipio|mun)?geocod(e|igo)(municipio)? idmnresi "
    "(co|cd|id|cod|codigo)(do)?(mun|munic|municip|municipio)(ibge)?(de)?(res|resid|residencia|not|notificacao)?[67]? "
    "(municipality|city)code cod(igo)? cod?uf",
    Role.CITY: "(nome|nm|no)?(d[oa])?(municipio|munic|mun|cidade)s?(nome|(de)?residencia|(de)?notificacao)?1? "
    "city(name)? munic(ip|ipio)?(de|da)?(res|not|inf|ocor|int|atend)[a-z]{0,12} "
    "(reg|macro|micro|uf|div)[a-z]{0,30}munic[a-z]{0,20} "
    "adm2name "
    "municipality subregion2 admin2 county estabelecimentomunicipionome",
    Role.STATE: "(sigla|sg|ds|nome)?(d[oa])?(estado|uf)s?(sigla|nome|(de)?residencia|(de)?notificacao)?1? "
    "state(name|code)? unidade(da|de)?federa(cao|tiva) provincestate province subregion1 estabelecimentouf "
    "regiaounidadedafederacao sigla adm1name (regiao)?uf(de|da)?(res|not|inf|ocor)[a-z]{0,12}",
    Role.COUNTRY: "country(region|name)? pais(es)? countriesandterritories adm0name",
    Role.REGION: "metroarea location(name)? entity local(idade)? regiao region(name)? lugar place area(name)? "
    "territorio reg(iao|ional)?(de)?saude(cir)?(de)?(res|not)?[a-z]{0,9} regiao(de)?(res|not)[a-z]{0,9} "
    "regional (macro|micro)r?reg[a-z]{0,30}",
    Role.MAKER: "fabricante maker manufacturer vacinanome (nome)?(da)?vacinas? vaccines? imunizante imunobiologico "
    "laboratorio vacinafabricantenome",
    Role.DOSE_NUMBER: "vacinadescricaodose (tipo|descricao|ds|numero)?(d[ea])?doses?(vacina|number|type)?",
    Role.GROUP: "(faixa|grupo)etari[ao] age(group|range)? idade sexo sex genero gender raca(cor)?",
    Role.SERIES: "indicador indicator variavel variable serie series metric measure tipo type status casetype dado",
    Role.SCALE: "escala scale unidade(demedida)? units? medida",
    Role.DISEASE: "doenca agravo disease arbovirose",
    Role.POPULATION: r"(estimated|total)?(populacao|population|pop)(total|residente|estimada|tcu|ibge|data)?\d* "
    "(numerode)?habitantes",
    Role.YEAR: "anoepi[a-z0-9]* epiyear (nu)?ano year ano(d[aeo]s?)?(1o?|prim|ini|sint|not|ref|obito|se|diag)[a-z0-9]*",
    Role.MONTH: "mes month mes(d[aeo]s?)?(1o?|prim|ini|sint|not|ref|obito|diag)[a-z0-9]*",
    Role.WEEK: "(n|no|nu|num|numero)?(da)?(semana|sem|se)(epi[a-z0-9]*)? (epi[a-z]*)?week(number|no)? "
    "(semana|sem|se)(d[aeo]s?)?(1o?|pri|ini|sint|not|obito|diag)[a-z0-9]*",
    Role.DAY: "dia day",
    Role.VALUE: "n valor(es)? values? count contagem quantidade qtde? total numero freq(uencia)? totalreportado[a-z]*",
}
_DERIVED = re.compile(
    r"%|\b(per (?!day|week)|por (\d|cem\b|cento|capita|caso|cada|km)|mil\b|milh|million|thousand|hab\b|habit|"
    r"1 m\b|10+ 000|10{3,}\b|coef|log\b|ln\b|em analise|outras causas|other causes|acumulad[oa]s? n[oa] |"
    r"pc\b|100 ?k|rate|taxa|tx\b|ratio|razao|percent|"
    r"incid|letal|mortalidade|mortality|excess|by total|suspe|descart|investig|ativos|active|recuper|recover|"
    r"proje[ct]|previs|forecast|varia|growth|cresc|cobertura|coverage|distribu|order|testes|tests|uti\b|icu\b|"
    r"propor|fracao|fraction|share|pct\b|perc\b|porcent|positividade|prevalen|probabili|p inc\b|tendencia|limiar|"
    r"ultimas ([2-9]|quatro) (semanas|se)\b)"
)
_SHARE = re.compile(r"%|\b(propor|fracao|fraction|share|pct\b|perc\b|percent|porcent|positividade|letal|taxa|rate\b)")
_DENOMINATORS = (
    (1_000_000, r"milhao|million|\b1 m\b|\b1 000 000\b|\b1000000\b"),
    (100_000, r"\b100 (mil|k|000|thousand)\b|\b100000\b|cem mil|hundred thousand"),
    (10_000, r"\b10 (mil|k|000)\b|\b10000\b|dez mil"),
    (1_000, r"\b(por|per) (mil|thousand|1 000|1000)\b"),
)
_ESTIMATE = re.compile(r"\b(casos?|cases|obitos?|deaths) (est|estimad[oa]s|estimated)\b|\bestimat(iva|e|ed)\b|nowcast")
_LOWER = re.compile(r"\b(low|lower|inf|inferior|min|li)\b|^ic \d\d i$")
_UPPER = re.compile(r"\b(high|upper|sup|superior|max|ls)\b|^ic \d\d s$")
_AROUND_BEDS = (
    r"(pacientes?|patients?|internad[oa]s|hospitalizados|(leitos|beds) (\w+ )*(ocupados|em uso|in use|occupied)|"
    r"em|na|de|in|covid|19|ultimo dia|adultos?|mm 7 d|total(?=.*(pacientes|internados)))"
)
_IMPLIED = 8
"""The rank of a heading that names only a disease."""
_BOUND = re.compile(r"\b(low|lower|high|upper|inf|sup|inferior|superior|min|max|ci|ic|sd|std|quantile)\b")
_SMOOTHED = re.compile(r"smooth|rolling|media|average|\b(mm|ma|avg)\b|\b(7|14) (d|day|days|dias)\b|biweekly")
_SECOND_HAND = re.compile(r"\bms\b|prob|hosp|intern")
_MEASURES = (
    (Role.RT, r"^(r t|rt|re|r|r e|reff)$|(?<!\bp )\brt\b|reproduc|\br efetivo|^(mean|median) r$"),
    (Role.ISOLATION, r"isola[mt](?!.*domic)"),
    (Role.MOBILITY, r"mobili|^(retail|grocery|transit|workplaces?)\b"),
    (Role.BOOSTERS, r"boost|reforco|third|terceira|quarta dose|adicional|\b(dose|d) [34]\b|\b[34] (a |rd |th )?dose"),
    (Role.FULLY_VACCINATED, r"fully|totalmente (vacin|imuniz)|(esquema|vacinacao) complet"),
    (Role.SINGLE_DOSE, r"vaccinated single|single dose|dose unica|\bdu\b"),
    (Role.DOSE2, r"vaccinated second|(second|segundas?) dose|\b(dose|d) 2\b|\b2 (a |nd )?dose"),
    (Role.DOSE1, r"(first|primeiras?) dose|\b(dose|d) 1\b|\b1 (a |st )?dose|\bvaccinated\b|vacinad[oa]s"),
    (Role.DEATHS, r"obito|\bbitos|death|\bmort[eo]s?\b|\bdead\b|deceased|falecid|fatalities|muert|fallecid"),
    (Role.ADMISSIONS, r"admissions|admissoes|internacoes|hospitalizacoes|hospitali[sz]ations|internamentos"),
    (Role.CASES, r"casos?\b|casos|cases|confirm|infectados|infected|positivos"),
    (Role.DOSES, r"\bdoses?\b|vaccinations|vacinacao|vacinas|aplicad"),
)
_NEW = re.compile(
    r"nov[oa]s|nov[oa]$|\bnov[oa] (obito|caso|morte)|nuev|"
    r"new(?! (york|jersey|mexico|hampshire|zealand|south|delhi|corona|orleans|brunswick|caledonia|guinea))"
)
_PER_PERIOD = re.compile(r"daily|diari|\b(dia|day)\b|24 h|weekly|semana")
_CUMULATIVE = re.compile(r"acum|cumul|\bcum\b|last available|^(?!.*semanais).*\bate (o|a|hoje|agora)\b|to date|so far")
_MAKERS = {
    "Coronavac": "coronavac|sinovac|butantan",
    "AstraZeneca": r"astra|\baz\b|oxford|covishield|fiocruz|chad ?ox",
    "Pfizer": "pfizer|bio ?n ?tech|comirnaty",
    "Janssen": r"janss?en|johnson|\bad 26",
    "Moderna": "moderna|spikevax",
    "Sputnik": "sputnik",
}
SINGLE_DOSE_MAKER = "Janssen"


@dataclass(frozen=True)
class Guess:
    meaning: Meaning
    rank: int = 0
    """Among columns with one meaning, the lowest is used."""

    @property
    def implied(self) -> bool:
        return self.rank >= _IMPLIED


def _beds_in(said: str) -> Role | None:
    """Patients in a bed. "Leitos de UTI" alone is the capacity."""
    for role, place in zip(BEDS, (r"\b(uti|icu)\b", r"\b(enfermarias?|enf|wards?)\b"), strict=True):
        rest, found = re.subn(place, "", said)
        if found and not re.sub(rf"\b{_AROUND_BEDS}\b", "", " ".join(rest.split())).strip():
            return role
    return None


def measure_in(text: str) -> Guess | None:
    """The series that a heading, a title or a file's name speaks of."""
    said = words(text)
    role = next((role for role, pattern in _MEASURES if re.search(pattern, said)), None)
    if role is None and (beds := _beds_in(said)):
        return Guess(Meaning(beds), 4 * bool(_SMOOTHED.search(said)))
    implied = role is None and (
        disease_in(text) not in ("", COVID) or re.search(r"\bnotifica(coes|dos)\b|\bprovaveis\b", said)
    )
    role = Role.CASES if implied else role
    if role is None or (_DERIVED if role in COUNTS else _BOUND).search(said):
        return None
    # "The day's total" can be either, so the numbers decide.
    daily = _NEW.search(said) or (_PER_PERIOD.search(said) and "tota" not in said)
    cumulative = True if _CUMULATIVE.search(said) else False if daily else None
    rank = 4 * bool(_SMOOTHED.search(said)) + 2 * bool(_SECOND_HAND.search(said)) + ("tota" not in said)
    return Guess(Meaning(role, cumulative if role in COUNTS else None), rank + _IMPLIED * bool(implied))


def rate_in(text: str) -> Meaning | None:
    """A count for so many people. Incidence is for 100,000 unless it says otherwise, as is usual in Brazil."""
    said = words(text)
    per = next((people for people, pattern in _DENOMINATORS if re.search(pattern, said)), 0)
    incidence = "incid" in said
    if not (per or incidence) or re.search(r"%|excess|tests|testes|nascid|births|\b(icu|uti)\b|limiar", said):
        return None
    role = next((role for role, pattern in _MEASURES if re.search(pattern, said)), None)
    role = Role.DEATHS if re.search("mortalidade|mortality", said) else role or (Role.CASES if incidence else None)
    if role not in EVENTS:
        return None
    daily = _NEW.search(said) or _PER_PERIOD.search(said)
    return Meaning(role, True if _CUMULATIVE.search(said) else False if daily else None, per or 100_000)


def estimate_in(heading: str) -> Guess | None:
    """A publisher's nowcast, or one of its limits. The 95% limits are preferred."""
    said = words(heading)
    bound = Role.ESTIMATE_LOW if _LOWER.search(said) else Role.ESTIMATE_HIGH if _UPPER.search(said) else None
    if not (_ESTIMATE.search(said) or (bound and re.match(r"(ic|ci|limite)\b", said))) or is_rate(heading):
        return None
    if re.search(r"\b(pop|rt|r|reprod|casprov)", said):
        return None
    return Guess(Meaning(bound or Role.ESTIMATE), int(bool(re.search(r"\b(50|80|90)\b", said))))


def only_kind(heading: str) -> bool | None:
    """For a heading that says no more than "Cumulative" or "New": whether it is a running total."""
    said = words(heading)
    if re.fullmatch(r"(total )?(acumulad[oa]s?|acum|cumulative)", said):
        return True
    return False if re.fullmatch(r"nov[oa]s|new|diari[oa]s?|daily|(n|d)o dia", said) else None


def labels_in(heading: str) -> dict[Role, int]:
    """The roles, other than series, that the heading may have, each with its rank."""
    key = fold(heading)
    matches = (
        (role, at)
        for role, names in _LABELS.items()
        for at, name in enumerate(names.split())
        if re.fullmatch(name, key)
    )
    return dict(matches)


def date_hint(heading: str) -> str:
    said = words(heading)
    if re.search(r"\b(data|date|dia|day|dt|fecha|periodo|time|timestamp)\b|^dat[ae]", said):
        return "date"
    if not re.search(r"\b(semanas?|(epi|year|iso)?weeks?|s ?e|semanaepi\w*|sem (pri|not|epi\w*))\b", said):
        return ""
    return ISO_WEEKS if "iso" in said else WEEKS if re.search(r"\b(s ?e|epi)", said) else ANY_WEEKS


def starts_period(heading: str) -> bool:
    return bool(
        re.search(r"^(de|desde|from)$|\b(ini|inicio|inicial|start|starting|beginning|commencing)\b", words(heading))
    )


def ends_period(heading: str) -> bool:
    return bool(re.search(r"^(a|ate|to|until)$|\b(fim|final|termino|end|ending|ended)\b", words(heading)))


def names_city_groups(text: str) -> bool:
    """Such as health regions and macro-regions."""
    return bool(re.search(r"(macro|micro)r?reg|reg(iao)?(de)?saude|regional", fold(text)))


def is_smoothed(heading: str) -> bool:
    return bool(_SMOOTHED.search(words(heading)))


def rolling_days(heading: str) -> int:
    """How many days each value adds up, if the heading speaks of a sum over several. Otherwise 1."""
    said = words(heading)
    if re.search(r"smooth|media|average|mean|\b(mm|ma|avg)\b", said):
        return 1
    if days := re.search(r"\b(\d\d?) (d|day|days|dias)\b", said):
        return max(int(days[1]), 1)
    return 14 if "biweekly" in said else 7 if re.search("weekly|semanais|ultima semana", said) else 1


def maker_in(text: str) -> str:
    return next((name for name, pattern in _MAKERS.items() if re.search(pattern, words(text))), "")


def dose_in(label: str) -> Role:
    """Which dose a cell such as "D1", "2ª Dose", "DU" or "Reforço" names. `DOSES` if it does not say."""
    for role, pattern in (
        (Role.BOOSTERS, r"refor|boost|adicional|terceira|third|^(r|ref|da|dr)\b|\b[3-9]\b"),
        (Role.DOSE2, r"\b2\b|segunda|second"),
        (Role.DOSE1, r"\b1\b|primeira|first|inicial"),
        (Role.SINGLE_DOSE, r"unica|single|^(du|u|d|dose)$"),
    ):
        if re.search(pattern, words(label)):
            return role
    return Role.DOSES


def is_rate(heading: str) -> bool:
    """Whether it is a rate or another figure that must not be taken for a count."""
    return bool(_DERIVED.search(words(heading)))


def is_discarded(label: str) -> bool:
    return bool(re.fullmatch(r"(\d+ )?(casos? )?(descartad[oa]s?|discarded)", words(label)))


def is_share(text: str) -> bool:
    return bool(_SHARE.search(words(text)))
