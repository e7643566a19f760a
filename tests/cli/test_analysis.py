import csv
from dataclasses import replace
from datetime import date, timedelta

import pytest

from epidesk.cli import main
from epidesk.files.source import save_without_loss


@pytest.fixture
def table(tmp_path):
    def write(values, name="deaths.csv"):
        rows = (f"{date(2021, 1, 1) + timedelta(day)},{value}" for day, value in enumerate(values))
        (tmp_path / name).write_text("\n".join(["date,new_deaths", *rows]))
        return tmp_path / name

    return write


def test_uncertainty(run):
    options = ("uncertainty", "sir-brasil", "--draws", 50, "--range", "fatality_ratio=0.4%:0.007")
    data = run(*options, "--json")
    assert data["ranges"] == {"fatality_ratio": {"low": 0.004, "high": 0.007}}
    none = data["scenarios"][2]
    assert none["summary"]["total_deaths"]["low"] < 889_265 < none["summary"]["total_deaths"]["high"]
    assert none["difference"]["total_deaths"]["low"] == pytest.approx(none["summary"]["total_deaths"]["low"] - 619_334)
    assert none["summary"]["peak_date"]["median"].startswith("2021-")
    assert "Base case: No range moves" in run(*options)
    rows = list(csv.DictReader(run(*options, "--bands", "total_deaths").splitlines()))
    assert float(rows[-1]["high"]) == pytest.approx(data["scenarios"][4]["summary"]["total_deaths"]["high"])


def test_sensitivity(run):
    data = run("sensitivity", "sir-brasil", "--scenario", "2", "--headline", "peak_date", "--json")
    assert (data["scenario"], data["value"]) == ("2. No vaccines", "2021-06-21")
    assert "Result at low" in run("sensitivity", "sir-brasil")


def test_heatmap(run):
    options = ("heatmap", "sir-brasil", "--x", "lockdown#1.start=2021-03-01:2021-03-03", "--y", "lockdown#1.days=0:1")
    data = run(*options, "--json")
    assert data["x"]["values"] == ["2021-03-01", "2021-03-02", "2021-03-03"]
    assert data["values"][0] == pytest.approx([619_334] * 3)
    assert run(*options).splitlines()[0] == "lockdown#1.start,lockdown#1.days,total_deaths"


def test_goal_saves_its_answer_as_a_scenario(run, tmp_path):
    path = tmp_path / "goal.xlsx"
    answer = run("goal", "sir-brasil", "--vary", "vaccination_pace", "--at-most", "550000", "--json", "-o", path)
    assert answer["reached"] and 549_000 < answer["result"] <= 550_000
    assert run("run", path, "--json")["scenarios"][-1]["summary"]["total_deaths"] == pytest.approx(answer["result"])
    assert run("goal", path, "--json")["value"] == answer["value"]


def test_a_goals_target_can_be_a_capacity(run):
    options = ("--headline", "peak_icu_demand", "--at-most", "icu_capacity", "--set", "icu_capacity=68000")
    assert run("goal", "sir-brasil", "--vary", "lockdown#1.days", *options, "--json")["target"] == 68_000


def test_rt(run):
    days = run("rt", "sir-brasil", "--series", "deaths", "--json")["days"]
    assert all(day["low"] < day["rt"] < day["high"] for day in days)
    assert run("rt", "sir-brasil").splitlines()[0] == "date,rt,low,high,model"


def test_forecast_reads_nothing_after_until(run, table):
    known = [20 + day for day in range(60)]
    options = ("--until", "2021-03-01", "--days", 10, "--json")
    data = run("forecast", table(known), *options)
    assert [day["date"] for day in data["days"]] == [f"2021-03-{day:02}" for day in range(2, 12)]
    assert run("forecast", table([*known, -900, 5000, 0], "more.csv"), *options) == data


def test_forecast_saves_a_study_that_follows_it(run, table, tmp_path):
    path, days = tmp_path / "next.xlsx", tmp_path / "days.csv"
    data = run("forecast", table([10] * 60), "--population", "1.500.000", "-o", path, "--json")
    assert data["days"][-1]["deaths"] == pytest.approx(10)
    assert run("run", path, "--json", "--csv", days)["scenarios"][0]["summary"]["total_deaths"] == pytest.approx(880)
    assert run("forecast", path, "--json") == data


def test_backtest(run):
    data = run("backtest", "sir-brasil", "--first", "2020-06-07", "--last", "28/11/2021", "--json")
    assert [each["forecasts"] for each in data["horizons"]] == [78] * 4
    assert "smaller than that of repeating" in run("backtest", "sir-brasil")


def test_the_ministrys_own_file(run, samples):
    options = ("--region", "Brasil", "--first", "2020-06-07", "--last", "2021-11-28", "--json")
    data = run("backtest", samples / "ms_painel_2022-02-22.csv", *options)
    assert data["relative_error"] <= 0.85
    assert 0.85 <= data["coverage"] <= 0.95


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("uncertainty sir-brasil --range fatality_ratio=0.005", "NAME=LOW:HIGH"),
        ("uncertainty sir-brasil --range fatality=1:2", "fatality_ratio"),
        ("uncertainty sir-brasil --bands nothing", "no output"),
        ("uncertainty sir-brasil --draws 0", "Draws must be"),
        ("uncertainty underreporting", "does not apply"),
        ("sensitivity sir-brasil --scenario 9", "no scenario"),
        ("sensitivity sir-brasil --headline total_death", "total_deaths"),
        ("heatmap sir-brasil --x smooth_deaths", "is a choice"),
        ("goal sir-brasil", "Give a target"),
        ("goal sir-brasil --at-most many", "not a number"),
        ("rt sir-brasil --serial-mean 0.5", "must be between"),
        ("rt sir-brasil --serial-mean nan", "must be between"),
        ("forecast sir-brasil --until tomorrow", "--until"),
        ("forecast sir-brasil --until 2019-01-01", "at least 7 days"),
        ("forecast sir-brasil --population -4", "--population"),
        ("forecast missing.csv", "missing.csv"),
        ("backtest sir-brasil --first 2030-01-01", "needs a Sunday"),
    ],
)
def test_bad_input(capsys, command, message):
    assert main(command.split()) == 2
    assert message in capsys.readouterr().err


def test_between_weekly_reports_the_forecast_still_follows_until(run, table):
    days = run("forecast", table([0, 0, 0, 0, 0, 0, 700] * 12), "--until", "2021-03-01", "--json")["days"]
    assert (days[0]["date"], len(days)) == ("2021-03-02", 28)
    assert [day["deaths"] for day in days] == pytest.approx([100] * 28)


def test_rt_refuses_a_series_that_the_study_lacks(brazil, tmp_path, capsys):
    save_without_loss(replace(brazil, data=brazil.data.without("cases")), tmp_path / "deaths.xlsx")
    assert main(["rt", str(tmp_path / "deaths.xlsx"), "--series", "cases"]) == 2
    assert "no series" in capsys.readouterr().err
