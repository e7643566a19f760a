"""Each model's page lists its paper's figures and tables, with views that exist."""

import re
from pathlib import Path

import pytest

from epidesk.study.examples import load_example
from epidesk.views.catalogue import views_of

PAGES = Path(__file__).parents[3] / "docs" / "models"


def numbered(kind, last, prefix=""):
    return [f"{kind} {prefix}{number}" for number in range(1, last + 1)]


def rows(page):
    section = (PAGES / f"{page}.md").read_text("utf-8").split("## The paper's figures")[1].split("\n## ")[0]
    return [line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("| ")][1:]


@pytest.mark.parametrize(
    ("page", "items"),
    [
        ("lockdown", [*numbered("Figure", 8), "Table"]),
        ("sird", numbered("Figure", 9)),
        ("belem", numbered("Figure", 5) + numbered("Table", 2)),
        (
            "underreporting",
            [*numbered("Figure", 6), *numbered("Figure", 2, "A"), "Table 1", *numbered("Table", 4, "A")],
        ),
    ],
)
def test_a_page_lists_all_of_its_paper(page, items):
    assert [row[0] for row in rows(page)] == items
    assert all("**" in view or view.startswith("None. ") for *_, view in rows(page))


def test_sir_brasils_page_lists_its_21_figures():
    spans = [[*map(int, re.findall(r"\d+", row[0]))] for row in rows("sir-brasil")]
    assert [number for span in spans for number in range(span[0], span[-1] + 1)] == list(range(1, 22))


@pytest.mark.parametrize("page", ["sir-brasil", "lockdown", "sird", "belem", "underreporting"])
def test_every_view_that_a_page_names_exists(page):
    tabs, more = set(), set()
    for study in map(load_example, ("sird", "sird-brasil") if page == "sird" else (page,)):
        tabs |= {chart.title for chart in study.model.charts.values() if chart.needs}
        for view in views_of(study).values():
            (tabs if view.listed else more).update((view.label, view.heading))
    views = "\n".join(row[-1] for row in rows(page))
    assert set() < set(re.findall(r"\*\*(.+?)\*\*", views)) <= tabs | more
    assert set(re.findall(r"More: \*\*(.+?)\*\*", views)) <= more
