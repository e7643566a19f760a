"""`forecast --series`, `backtest --all-regions`, `regions` and `channel`."""

from datetime import date, timedelta

import numpy as np
import pytest

from epidesk.cli import main
from tests.surveillance.forecasting.series import dengue, index_of


@pytest.fixture
def run(run):
    return lambda *arguments: run(*arguments, "--json")


@pytest.fixture
def states(tmp_path):
    def write(last=date(2019, 12, 28), heading="cases"):
        counts, path = dengue().until(last), tmp_path / f"dengue-{last}.csv"
        rows = [
            f"{counts.first_day(week)},{code},{counts.values[index_of(counts, code), week]:.0f}"
            for week in range(counts.periods)
            for code in ("MG", "SP", "GO", "RS")
        ]
        path.write_text("\n".join([f"week_start,state,{heading}", *rows]))
        return path

    return write


def test_until_equals_a_file_cut_on_that_day(run, states):
    last = date(2018, 3, 10)
    for command in (["regions"], ["forecast", "--region", "MG"], ["channel", "--region", "SP"]):
        assert run(*command, states(), "--until", last) == run(*command, states(last))


def test_regions_forecast_and_the_saved_study_agree(run, states, tmp_path):
    path, options = tmp_path / "study.xlsx", ("--until", "2019-03-16", "--region", "MG")
    regions = {each["code"]: each for each in run("regions", states(), *options, "-o", path)["regions"]}
    assert sorted(regions) == ["GO", "MG", "RS", "SP"]
    minas = regions["MG"]
    assert (minas["region"], minas["stage"], minas["last_week"]) == ("Minas Gerais", "epidemic", 20_728)
    assert [week["start"] for week in minas["weeks"]] == [str(date(2019, 3, 17) + timedelta(7 * at)) for at in range(4)]
    alone = run("forecast", states(), "--series", "cases", *options)
    assert alone["weeks"] == [pytest.approx(week) for week in minas["weeks"]]
    assert [7 * day["value"] for day in alone["days"][6::7]] == pytest.approx(
        [each["value"] for each in minas["weeks"]]
    )
    assert "90% interval held" in alone["verdict"]
    assert run("run", path)["scenarios"][0]["summary"]["weeks"] == [pytest.approx(week) for week in minas["weeks"]]
    assert run("forecast", path)["weeks"] == alone["weeks"]


def test_channel(run, states):
    counts, data = dengue(), run("channel", states(), "--region", "Minas Gerais", "--year", 2016)
    tenth = [counts.values[index_of(counts, "MG"), week] for week in (9, 61, 114, 166)]  # 2014 had 53 weeks
    assert data["weeks"][9] == {
        "week": 10, "start": "2016-03-06", "observed": tenth[3], "stage": "epidemic",
        **dict(zip(("q1", "median", "q3"), np.percentile(tenth[:3], [25, 50, 75]), strict=True)),
    }  # fmt: skip
    assert (data["years"], data["stage"]) == ([2013, 2014, 2015], data["weeks"][-1]["stage"])
    early = run("channel", states(), "--region", "MG", "--year", 2014)
    assert (early["stage"], early["weeks"][0]["q3"]) == ("too little data", None)


def test_a_backtest_of_all_regions_agrees_with_each_ones(run, states):
    options = ("--series", "cases", "--first", "2018-01-01", "--last", "2018-12-31")
    regions = {each["code"]: each for each in run("backtest", states(), *options, "--all-regions")["regions"]}
    alone = run("backtest", states(), *options, "--region", "GO")
    assert regions["GO"]["forecasts"] == 4 * 52
    for name in ("relative_error", "coverage", "interval_score"):
        assert regions["GO"][name] == pytest.approx(alone[name])


@pytest.mark.parametrize("end", [[0] * 5, [-190]])
def test_a_frozen_or_corrected_end_is_not_a_fall(run, tmp_path, end):
    rows = (f"{date(2024, 3, 3) + timedelta(day)},{value}" for day, value in enumerate([18, 22, 20] * 40 + end))
    (path := tmp_path / "deaths.csv").write_text("\n".join(["data,obitos novos", *rows]))
    data = run("forecast", path)
    assert [day["value"] for day in data["days"]] == pytest.approx([20] * 28, rel=0.25)
    assert data["warnings"] and data["days"][0]["deaths"] == data["days"][0]["value"]


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("regions dengue-2019", "Minas Gerais"),
        ("channel dengue-2019 --year 2018", "SE 52/2018"),
        ("forecast dengue-2019 --incomplete 2", "in the last 2 weeks"),
        ("backtest dengue-2019 --all-regions", "of 27 regions"),
    ],
)
def test_tables_for_people(capsys, command, expected):
    assert main(command.split()) == 0
    assert expected in capsys.readouterr().out


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("channel dengue-2019 --year 2030", "no data for 2030"),
        ("channel dengue-2019 --region Atlantis", "no region called"),
        ("channel dengue-2019 --years 1", "between 3 and 10"),
        ("regions dengue-2019 --series deaths", "It has: cases"),
        ("regions dengue-2019 --until 2001-01-01", "at least 7 days"),
        ("regions dengue-2019 --incomplete 99", "between 0 and 12"),
        ("regions dengue-2019 -o regions.csv", ".xlsx"),
    ],
)
def test_bad_input(capsys, command, message):
    assert main(command.split()) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("file", "series", "first", "last", "target"),
    [
        ("covid_states_daily.csv", "deaths", "2020-06-01", "2021-02-28", 0.92),
        ("dengue_states_weekly.csv", "cases", "2015-01-01", "2019-12-31", 0.82),
        ("srag_states_weekly.csv", "cases", "2013-01-01", "2016-12-31", 0.90),
    ],
)
def test_skill_over_the_states(run, samples, file, series, first, last, target):
    options = ("--series", series, "--all-regions", "--first", first, "--last", last)
    regions = run("backtest", samples / "series" / file, *options)["regions"]
    assert len(regions) == 27
    assert np.mean([each["relative_error"] for each in regions]) <= target
    assert 0.86 <= np.mean([each["coverage"] for each in regions]) <= 0.94
