"""The diseases that a file may name, in words or by their ICD-10 codes."""

import re
from functools import lru_cache

from epidesk.core.i18n import N_, tr
from epidesk.core.text import fold, words

ALL = "all"
"""The choice of every disease in a file."""
DENGUE, CHIKUNGUNYA, ZIKA, COVID, INFLUENZA, SRAG = "dengue", "chikungunya", "zika", "covid", "influenza", "srag"
_DISEASES = {
    DENGUE: (N_("Dengue"), r"\bdeng(ue)?(br|on|net)?\b", "a90|a91|a97"),
    CHIKUNGUNYA: (N_("Chikungunya"), r"\bchi[kc]ungun|\bchik(v|br|on)?\b", "a920"),
    ZIKA: (N_("Zika"), r"\bzi[kc]a(v|br)?\b", "a928|a925"),
    COVID: (N_("COVID-19"), r"covid|corona ?virus|\bsars cov", "b342|u07[12]"),
    INFLUENZA: (N_("Influenza"), r"\binfluenza\b|\bflu\b", "j09|j10"),
    SRAG: (N_("SRAG"), r"\bsrag\b|\bsari\b|\binflud\b|sivep|info ?gripe|respiratoria aguda grave", "j11"),
    "oropouche": (N_("Oropouche"), r"oropouche", "a930"),
    "measles": (N_("Measles"), r"sarampo|measles", "b05"),
    "mpox": (N_("Mpox"), r"\bmpox\b|monkeypox", "b04"),
    "malaria": (N_("Malaria"), r"\bmalaria\b", "b5[0-4]"),
    "leptospirosis": (N_("Leptospirosis"), r"leptospiros", "a27"),
}


@lru_cache(maxsize=1 << 12)
def disease_in(text: str) -> str:
    """The one disease that a text names, or that a whole cell codes. Otherwise empty."""
    said = words(text.replace("InfoDengue", "").replace("infodengue", ""))
    found = [
        key
        for key, (_, name, codes) in _DISEASES.items()
        if re.search(name, said) or re.fullmatch(rf"({codes})\d?", fold(text))
    ]
    return found[0] if len(found) == 1 else ""


def disease_title(key: str) -> str:
    """A key that is no known disease is the file's own label."""
    return tr("All together") if key == ALL else tr(_DISEASES[key][0]) if key in _DISEASES else key


def is_disease(label: str, wanted: str) -> bool:
    """`wanted` is a name, or the start of an ICD-10 code."""
    key = fold(wanted)
    if re.fullmatch(r"[a-z]\d*", key):
        return fold(label).startswith(key)
    return key in (ALL, fold(label)) or disease_in(label) == (disease_in(wanted) or key)
