"""Recognising a list with a row for each patient, from SINAN, SIVEP-Gripe, SIM or anything that says the same."""

import re
from collections.abc import Mapping, Sequence
from enum import Enum

from epidesk.core.i18n import N_
from epidesk.core.text import fold, words
from epidesk.files.tables.cells.date_cell import is_date
from epidesk.files.tables.cells.numbers import is_number
from epidesk.files.tables.cells.weeks import WEEK_HINTS, WEEKS, may_be_packed
from epidesk.files.tables.choices import Choices, Role
from epidesk.files.tables.recognising import headings
from epidesk.surveillance.diseases import COVID, INFLUENZA, SRAG
from epidesk.surveillance.places import state_named


class System(Enum):
    SINAN = "SINAN"
    SIVEP = "SIVEP-Gripe"
    SIM = "SIM"
    OTHER = N_("List of patients")


_DATE = "(dt|data|date|dia)(d[aeo]s?|of)?"
CLASSIFICATION = "classifin (tp|co|ds)?class(if[a-z]*|i?fin(al)?) (final)?classification"
# Matched against the whole folded heading. Earlier alternatives win.
_FIELDS = {
    Role.ONSET_DATE: rf"dtsinpri ({_DATE})?(inicio|ini|diagnostico|primeiros?|1os?)(d[eo]s?)?(primeiros)?sint(omas?)? "
    rf"{_DATE}sintomas? ({_DATE})?(symptoms?)?onset(date)?",
    Role.NOTIFICATION_DATE: rf"{_DATE}notif[a-z]* notificationdate notificacao",
    Role.ENTRY_DATE: rf"{_DATE}(digita(cao)?|entry) entrydate {_DATE}(cadastro|registro|inclusao)",
    Role.DEATH_DATE: rf"{_DATE}(obito|morte|death) deathdate {_DATE}(evoluca(o)?|desfecho|(alta|cura)(ou)?obito) "
    "outcomedate",
    Role.ADMISSION_DATE: rf"{_DATE}(interna(cao)?|hospitalizacao|admission) admissiondate",
    Role.CLASSIFICATION: f"{CLASSIFICATION} tipobito tipoobito",
    Role.OUTCOME: "(tp|co|ds)?evolucao(do)?(caso)? desfecho outcome",
    Role.ADMITTED: "hospitaliz hospital (st)?(ocorreu|houve)?(hospitalizacao|internacao) (hospitaliz|intern)ad[oa] "
    "hospitali[sz]ed admitted",
    Role.DISEASE: "idagravo causabas(ica)? (co)?cid(10)? agravo doenca disease",
}
_WEEK = "sem(ana)?(epi[a-z]*)?(d[aeo]s?)?"
_WEEK_FIELDS = {
    Role.ONSET_DATE: rf"sempri {_WEEK}(inicio|primeiros?|1os?)?(d[eo]s?)?sint(omas?)?",
    Role.NOTIFICATION_DATE: rf"semnot {_WEEK}notif[a-z]*",
}
"""For lists that give neither day."""
_RESIDENCE = (
    "idmnresi comunres codmunres [a-z]*(mun|cidade|city)[a-z]*res[a-z]*",
    "sguf [a-z]*(uf|estado|state)[a-z]*res[a-z]*",
)
_NOTIFIER = (
    "comunnot idmunicip codmunocor [a-z]*(mun|cidade|city)[a-z]*(not|ocor)[a-z]*",
    "sgufnot [a-z]*(uf|estado|state)[a-z]*(not|ocor)[a-z]*",
)
_UNSAID = ("(cod(igo)?)?(municipio)?ibge (cod(igo)?|nome)?(municipio|cidade|city)", "uf estado state")
_PERSONAL = re.compile(r"(cs|tp)?sexo|sex|(nu)?idade(n|anos)?|age|nunotific|nunotificacao|(dt|data(de)?|ano)nasc[a-z]*")
_COUNT = re.compile(
    r"(n|no|num|numero|total|qt|qtde?|quantidade)?(de)?(nov[oa]s|new)?"
    r"(casos|cases|obitos?|deaths|mortes|notificacoes|internacoes)(provaveis|confirmados|nov[oa]s|acumulados?)?"
    r"|n|total|count|freq(uencia)?|quantidade|qtde?|(contagemde|somade|countof|sumof).*"
)
_SINAN = {"idagravo", "dtsinpri", "dtnotific", "sempri"}
_SIVEP = {"dtevoluca", "comunres", "comunnot", "suportven", "sgufinte", "dtentuti", "dispneia", "descresp"}
EVENT_DATES = (Role.ONSET_DATE, Role.NOTIFICATION_DATE, Role.DEATH_DATE, Role.ADMISSION_DATE)


def _matching(patterns: str, keys: Mapping[int, str]) -> list[int]:
    return [at for pattern in patterns.split() for at, key in keys.items() if re.fullmatch(pattern, key)]


def is_classification(heading: str) -> bool:
    return bool(_matching(CLASSIFICATION, {0: fold(heading)}))


def is_week_field(heading: str) -> bool:
    """Whether a column that dates patients gives their weeks."""
    return headings.date_hint(heading) in WEEK_HINTS or bool(
        _matching(" ".join(_WEEK_FIELDS.values()), {0: fold(heading)})
    )


def is_field(heading: str) -> bool:
    """Whether it heads something about one patient, whose numbers are codes."""
    key = fold(heading)
    coded = (_FIELDS[Role.CLASSIFICATION], _FIELDS[Role.OUTCOME], _PERSONAL.pattern)
    return bool(_matching(" ".join(coded), {0: key}))


def _places(keys: Mapping[int, str], cells: Mapping[int, list[str]], patterns: tuple[str, str]) -> dict[Role, int]:
    """A column of codes is better than one of names. SIVEP-Gripe keeps names where SINAN keeps codes."""
    found: dict[Role, int] = {}
    for at in _matching(patterns[0], keys):
        coded = sum(map(is_number, cells[at])) >= len(cells[at]) / 2
        found.setdefault(Role.CODE if coded else Role.CITY, at)
    if Role.CODE in found:
        found.pop(Role.CITY, None)
    for at in _matching(patterns[1], keys):
        if not cells[at] or any(map(state_named, cells[at])):
            found.setdefault(Role.STATE, at)
    return found


def place_columns(names: Sequence[str], cells: Mapping[int, list[str]]) -> dict[str, dict[Role, int]]:
    """The columns that give the patient's "residence" and the place of "notification", as far as there are any."""
    keys = {at: fold(names[at]) for at in cells}
    residence = _places(keys, cells, _RESIDENCE)
    if not residence or not _SINAN & set(keys.values()):  # SINAN's UF is the hospital's
        unsaid = _places(keys, cells, _UNSAID)
        residence = residence if Role.CODE in residence else unsaid | residence
    both = {"residence": residence, "notification": _places(keys, cells, _NOTIFIER)}
    return {name: columns for name, columns in both.items() if columns}


def _system(keys: set[str], roles: Mapping[Role, int], disease: str) -> System:
    if keys & {"causabas", "tipobito", "codmunres"} or not roles.keys() & {
        *EVENT_DATES[:2],
        Role.ADMISSION_DATE,
        Role.OUTCOME,
    }:
        return System.SIM
    respiratory = disease == SRAG or (disease in (COVID, INFLUENZA) and "classifin" in keys)
    if keys & _SIVEP or (respiratory and "idagravo" not in keys):
        return System.SIVEP
    return System.SINAN if keys & {"idagravo", "classifin", "idmnresi", "tpclassificacaofinal"} else System.OTHER


def recognise_list(
    names: Sequence[str], cells: Mapping[int, list[str]], disease: str, choices: Choices
) -> tuple[System, dict[int, Role]] | None:
    """The system and its columns' roles, if the rows are patients: they have an event's date, and no count."""
    keys = {at: fold(names[at]) for at in cells} if names else {}
    roles: dict[Role, int] = {}
    for role, patterns in _FIELDS.items():
        for at in _matching(patterns, keys):
            dated = role in (*EVENT_DATES, Role.ENTRY_DATE)
            if not dated or not cells[at] or any(is_date(cell, "date") for cell in cells[at][:50]):
                roles.setdefault(role, at)
    for role, patterns in () if roles.keys() & _WEEK_FIELDS else _WEEK_FIELDS.items():
        for at in _matching(patterns, keys):
            if any(is_date(cell, WEEKS) or may_be_packed(cell) for cell in cells[at][:50]):
                roles.setdefault(role, at)
    if not roles.keys() & EVENT_DATES:
        return None
    numeric = [at for at in keys if cells[at] and all(map(is_number, cells[at][:20]))]
    if any(_COUNT.fullmatch(keys[at]) for at in numeric):
        return None
    personal = sum(bool(_PERSONAL.fullmatch(key)) for key in keys.values())
    places = place_columns(names, cells)
    located = places.get(choices.located_by) or next(iter(places.values()), {})
    explained = {*roles.values(), *(at for columns in places.values() for at in columns.values())}
    others = [at for at in numeric if at not in explained and not _PERSONAL.fullmatch(keys[at])]
    dates = cells[next(roles[role] for role in EVENT_DATES if role in roles)]
    counted = any(re.search(r"\b(casos|obitos|cases|deaths|doses)\b", words(names[at])) for at in others)
    if len(roles) + personal < 3 and (counted or (len(roles) == 1 and (others or len(set(dates)) == len(dates)))):
        return None
    return _system(set(keys.values()), roles, choices.disease or disease), {
        at: role for role, at in (roles | located).items()
    }
