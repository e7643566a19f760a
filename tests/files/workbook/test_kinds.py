"""A kind of study adds its own sheets, and gets its definition back."""

from dataclasses import dataclass, field
from datetime import date

import pytest

from epidesk.core.frozen import FrozenMap
from epidesk.files.workbook import open_workbook
from epidesk.files.workbook.kinds import registry as kinds
from epidesk.files.workbook.kinds.kind import Kind
from epidesk.study import registry
from epidesk.study.study import Scenario, Study
from epidesk.surveillance.counts import Level
from tests.files.workbook.helpers import without_sheet
from tests.files.workbook.test_round_trip import Growth, assert_reopens


@dataclass(frozen=True)
class Box:
    name: str


@dataclass(frozen=True)
class Arrow:
    rate: float = float("inf")


@dataclass(frozen=True)
class Plan:
    parts: tuple[Box | Arrow, ...] = ()
    level: Level = Level.CITY
    since: date | None = None
    weights: FrozenMap[float] = field(default_factory=FrozenMap)


class AllInSettings(Kind):
    settings_type = Plan


@pytest.mark.parametrize("results", [True, False])
@pytest.mark.parametrize(
    "plan", [Plan(), Plan((Box("=S"), Arrow(), Arrow(1 / 3)), Level.STATE, date(2021, 1, 3), FrozenMap({"a.b": 0.5}))]
)
def test_a_definition_comes_back_from_the_readable_cells(monkeypatch, tmp_path, plan, results):
    monkeypatch.setitem(registry.MODELS, "growth", "unused:Growth")
    monkeypatch.setattr(registry, "resolve_name", lambda _: Growth)
    monkeypatch.setitem(kinds.KINDS, "growth", f"{__name__}:AllInSettings")
    study = Study("growth", "Growth", (Scenario("One"),), definition=plan)
    assert_reopens(study, path := tmp_path / "study.xlsx", results=results)
    if results:
        assert open_workbook(without_sheet(path, path, "EpiDesk (cópia)")).study == study
