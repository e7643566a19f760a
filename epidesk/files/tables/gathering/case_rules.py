"""Which of a list's patients are cases, deaths and admissions, and which date each is counted on."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.text import words
from epidesk.files.tables.choices import Ambiguous, Choices, Option, Role
from epidesk.files.tables.opening.part import Part, tidy
from epidesk.files.tables.recognising.layout import Layout
from epidesk.files.tables.recognising.line_lists import System, is_week_field
from epidesk.surveillance import diseases
from epidesk.surveillance.diseases import ALL, disease_in, disease_title, is_disease

Column: TypeAlias = pd.Categorical
Mask = NDArray[np.bool_]
DISCARDED, UNCONFIRMED, OTHER_DISEASE, FETAL = "discarded", "unconfirmed", "other disease", "fetal"
# SINAN's final classification, from the Ministry of Health's dictionaries. Older forms have the lower codes.
_DISCARDED = {diseases.DENGUE: "5", diseases.CHIKUNGUNYA: "2|5", diseases.ZIKA: "2"}
_CONFIRMED = {diseases.DENGUE: "[1-4]|1[0-3]", diseases.CHIKUNGUNYA: "1|1[0-3]", diseases.ZIKA: "1"}
_AGENTS = {diseases.COVID: "5|.*covid.*", diseases.INFLUENZA: "1|.*influenza.*"}
"""SIVEP-Gripe's final classification. None of its codes means discarded."""
_NOT_CONFIRMED = "|.*(descart|discard|inconclus|ignorad|branco|investig|suspe|nao especif|provavel|probable).*"
_DIED = r"2|(?!.*(outr|other|investig)).*\b(obito|death|died|morte)\b.*"
_YES = "1|s|sim|y|yes|true"


@lru_cache(maxsize=1 << 12)
def _code(cell: str) -> str:
    """ "05", "5.0" and "5 - Descartado" give "5". A label gives its words."""
    found = re.match(r"0?(\d+)(?!\d)", tidy(cell))
    return found[1] if found else words(tidy(cell))


def _where(column: Column, test: Callable[[str], object]) -> Mask:
    return np.take([bool(test(cell)) for cell in column.categories.tolist()], column.codes)


def _coded(column: Column, pattern: str) -> Mask:
    return _where(column, lambda cell: re.fullmatch(pattern, _code(cell)))


class CaseRules:
    def __init__(self, part: Part, layout: Layout, choices: Choices) -> None:
        self.layout, self._choices = layout, choices
        self.system = layout.system or System.OTHER
        self.headings = {each.role: each.heading for each in layout.used}
        self.named: set[str] = set()
        """The diseases that the rows name."""
        self.discarding: set[str] = set()
        """The codes that were taken for discarded."""
        self.disease = self._disease(part)
        has = self.headings.keys()
        dating = [Role.DATE, Role.ONSET_DATE, Role.NOTIFICATION_DATE, Role.ADMISSION_DATE, Role.ENTRY_DATE]
        if choices.dated_by == "notification":
            dating.insert(1, Role.NOTIFICATION_DATE)
        own = next((role for role in dating if role in has), None)
        self.dated_by: dict[Role, Role] = {}
        """By series, the role of the column that dates it."""
        death = Role.DEATH_DATE if Role.DEATH_DATE in has else own
        if death and (self.system is System.SIM or has & {Role.OUTCOME, Role.DEATH_DATE}):
            self.dated_by[Role.DEATHS] = death
        if own and self.system is not System.SIM:
            if own is not Role.ADMISSION_DATE:
                self.dated_by[Role.CASES] = own
            if has & {Role.ADMITTED, Role.ADMISSION_DATE}:
                self.dated_by[Role.ADMISSIONS] = Role.ADMISSION_DATE if Role.ADMISSION_DATE in has else own
        if not self.dated_by:
            raise EpiDeskError(tr("It is not a series: no column or heading holds dates."))
        entry = set() if self.system is System.SIM else has & {Role.NOTIFICATION_DATE, Role.ENTRY_DATE}
        self.dates = {*self.dated_by.values(), *entry}
        self.weeks = {role for role in self.dates if is_week_field(self.headings[role])}
        """The dates that are given as weeks."""
        self.needed = {*self.dates, Role.CLASSIFICATION, Role.OUTCOME, Role.ADMITTED, Role.DISEASE}
        if self.system is System.SIM and choices.disease in ("", ALL):
            self.needed.remove(Role.DISEASE)
        self.cases = choices.cases or ("all" if self.system is System.SIVEP else "probable")
        if choices.disease not in ("", ALL, self.disease, *self._agents) and Role.DISEASE not in has:
            raise EpiDeskError(tr("It has no column that tells “{name}” from the rest.").format(name=choices.disease))

    @property
    def _agents(self) -> Mapping[str, str]:
        return _AGENTS if self.system is System.SIVEP and Role.CLASSIFICATION in self.headings else {}

    def _disease(self, part: Part) -> str:
        """Of rows that name none. It decides what the codes mean."""
        if self.system is System.SIVEP:
            return diseases.SRAG
        said = self.layout.captions.disease
        if self.system is System.SIM or Role.DISEASE in self.headings:
            return said
        said = self._choices.disease if self._choices.disease in _DISCARDED else said
        rows = part.head[self.layout.first_row :]
        codes = {
            _code(row[each.index])
            for each in self.layout.having(Role.CLASSIFICATION)
            for row in rows
            if len(row) > each.index
        }
        if said in _DISCARDED or self.system is not System.SINAN or not codes & {"2", "5"}:
            return said
        if said or codes & {"10", "11", "12", "13"}:  # only the form of dengue and chikungunya has those
            return said or diseases.DENGUE
        message = tr("The list does not name its disease, and the code of discarded cases depends on it. Which is it?")
        raise Ambiguous(message, "disease", {key: disease_title(key) for key in (*_DISCARDED, diseases.SRAG)})

    def _by_disease(self, columns: Mapping[Role, Column], rows: int) -> dict[str, Mask]:
        if Role.DISEASE not in columns or self.system is System.SIVEP:
            return {self.disease: np.ones(rows, bool)}
        column = columns[Role.DISEASE]
        names = np.array([disease_in(tidy(cell)) if tidy(cell) else self.disease for cell in column.categories])
        found = {str(name): (names == name)[column.codes] for name in set(names)}
        return {name: inside for name, inside in found.items() if inside.any()}

    def _exclusions(self, columns: Mapping[Role, Column], rows: int) -> dict[str, Mask]:
        wanted, classes = self._choices.disease, columns.get(Role.CLASSIFICATION)
        out = {reason: np.zeros(rows, bool) for reason in (OTHER_DISEASE, FETAL, DISCARDED, UNCONFIRMED)}
        if classes is not None and wanted in self._agents:
            out[OTHER_DISEASE] = ~_coded(classes, self._agents[wanted])
        elif wanted not in ("", ALL) and Role.DISEASE in columns and self.system is not System.SIVEP:
            out[OTHER_DISEASE] = ~_where(columns[Role.DISEASE], lambda cell: is_disease(tidy(cell), wanted))
        if self.system is System.SIM:
            return out if classes is None else out | {FETAL: _coded(classes, "1|fetal")}
        for disease, inside in self._by_disease(columns, rows).items():
            self.named.add(disease)
            if classes is None or self.cases == "all":
                continue
            codes = _DISCARDED.get(disease, "")
            self.discarding.update(codes.split("|") if (inside & ~out[OTHER_DISEASE]).any() else ())
            out[DISCARDED] |= inside & _coded(classes, f"{codes or '-'}|.*(descart|discard).*")
            if self.cases == "confirmed":
                codes = "[1235]" if self.system is System.SIVEP else _CONFIRMED.get(disease, "1")
                named = _coded(classes, r"\D+.*") & ~_coded(classes, _NOT_CONFIRMED)
                out[UNCONFIRMED] |= inside & ~(_coded(classes, codes) | named)
        return out

    def counted(self, columns: Mapping[Role, Column], rows: int, left_out: Counter[str]) -> dict[Role, Mask]:
        kept = np.ones(rows, bool)
        for reason, excluded in self._exclusions(columns, rows).items():
            left_out[reason] += int((kept & excluded).sum())
            kept &= ~excluded
        masks = dict.fromkeys(self.dated_by, kept)
        for series, flag, pattern in ((Role.DEATHS, Role.OUTCOME, _DIED), (Role.ADMISSIONS, Role.ADMITTED, _YES)):
            if series in masks and self.system is not System.SIM:
                dated = columns[self.dated_by[series]]
                masks[series] = kept & (_coded(columns[flag], pattern) if flag in columns else _where(dated, tidy))
        return masks

    def options(self, named: set[str]) -> list[Option]:
        """`named` holds the diseases of all the parts."""
        choices, has, options = self._choices, self.headings.keys(), []
        if Role.CLASSIFICATION in has and self.system is not System.SIM:
            answers = {"probable": tr("Probable cases"), "confirmed": tr("Confirmed cases"), "all": tr("All notified")}
            if self.system is System.SIVEP:
                answers = {"all": answers["all"], "confirmed": tr("With an identified agent")}
            options.append(Option("cases", tr("Count"), answers, self.cases))
        if {Role.ONSET_DATE, Role.NOTIFICATION_DATE} <= has and Role.DATE not in has:
            answers = {"symptoms": tr("First symptoms"), "notification": tr("Notification")}
            options.append(Option("dated_by", tr("By date of"), answers, choices.dated_by or "symptoms"))
        if len(self.layout.placed_by) > 1:
            other = tr("Occurrence") if self.system is System.SIM else tr("Notification")
            answers = {"residence": tr("Residence"), "notification": other}
            options.append(Option("located_by", tr("By place of"), answers, choices.located_by or "residence"))
        causes = [diseases.COVID, diseases.DENGUE, diseases.CHIKUNGUNYA] if Role.DISEASE in has else []
        kinds = causes if self.system is System.SIM else [*self._agents] or sorted(named - {""})
        if len(kinds) > 1:
            answers = {key: disease_title(key) for key in (ALL, *kinds, choices.disease or ALL)}
            options.append(Option("disease", tr("Disease"), answers, choices.disease or ALL))
        return options
