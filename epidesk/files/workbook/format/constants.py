"""What the format fixes: its version, its sheets' names, its rows and its limits. None of it is translated."""

from datetime import date
from functools import cache

from epidesk.core.version import __version__

FORMAT_VERSION = 2
PROGRAM = f"EpiDesk {__version__}"

MODEL = "Modelo"
INPUTS = "Preenchimento"
COMPARISON = "Realizado x Projetado"
PAPER_CHARTS = ("Novos óbitos", "Óbitos Acumulados", "Rt e b", "S x I x R", "Infectados")
PAPER_TABLES = (MODEL, INPUTS, COMPARISON)
PAPER_SHEETS = (*PAPER_TABLES, *PAPER_CHARTS)
EX_POST = "Ex-post"
SUMMARY = "Resumo"
PARAMETERS = "Parâmetros"
CALCULATION, HELD = "Cálculo", "Valores fixos"
ESTIMATES, FIT_DATA = "Ajuste", "Dados do ajuste"
VARIABLES, POINTS = "Estrutura", "Pontos das tabelas"
SCENARIOS = "Cenários"
INTERVENTIONS = "Intervenções"
VALUES = "Valores"
TYPED = "Digitados"
DATA = "Dados"
SOURCES = "Fontes"
SETTINGS = "EpiDesk"
COPY = "EpiDesk (cópia)"
COPY_NAME = "EpiDesk_registro"
"""The defined name that finds that sheet, whatever it is called."""
RECORDS = (SCENARIOS, INTERVENTIONS, VALUES, TYPED, DATA, SOURCES, SETTINGS)
"""The sheets that, between them, hold the whole study."""
RESERVED = (*RECORDS, MODEL, PARAMETERS, INPUTS, SUMMARY, CALCULATION, HELD, POINTS, COPY, "History")
"""No chart or table of results may take these names. Excel keeps the last for itself."""

KEY_ROW, TITLE_ROW, NOTE_ROW, GROUP_ROW, HEADING_ROW, FIRST_ROW = range(1, 7)
HEAD_ROWS = 200
"""How far down the headings are looked for, since a user may insert rows above them."""
YES, NO = "Sim", "Não"
STARTING, EVERY = "Inicial", "Todos"
"""The two layers of parameter values that belong to no one scenario."""
RAW = "raw:"

MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 400_000_000
MAX_PARTS = 5_000
MAX_ROWS = 150_000
MAX_CELLS = 6_000_000
"""Rows times columns, up to a sheet's last filled cell."""

SERIAL_OFFSET = date(1899, 12, 30).toordinal()
"""A date's ordinal, less the number that a spreadsheet keeps for it."""

Cell = float | str | None
"""A date is its serial number."""


def serial(day: date) -> float:
    return float(day.toordinal() - SERIAL_OFFSET)


@cache
def letter(column: int) -> str:
    """A for 0, Z for 25, AA for 26."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


@cache
def column_index(letters: str) -> int:
    return (column_index(letters[:-1]) + 1 if len(letters) > 1 else 0) * 26 + ord(letters[-1]) - ord("A")
