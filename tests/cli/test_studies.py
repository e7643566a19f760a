"""The commands that scripts depend on."""

import os
import subprocess
import sys

import openpyxl
import pytest

from epidesk.cli import main


def test_examples(capsys):
    assert main(["examples"]) == 0
    names = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert names[:6] == ["sir-brasil", "lockdown", "sird", "sird-brasil", "belem", "underreporting"]


def test_run_json(run):
    data = run("run", "sir-brasil", "--json")
    totals = [scenario["summary"]["total_deaths"] for scenario in data["scenarios"]]
    assert (data["model"], data["scenarios"][0]["summary"]["peak_date"]) == ("sir-brasil", "2021-04-11")
    assert totals == pytest.approx([619_000, 629_416, 897_955, 595_223, 700_714], rel=0.02)


def test_run_prints_a_table_in_portuguese_and_writes_csv(capsys, tmp_path):
    assert main(["run", "sir-brasil", "--language", "pt_BR", "--csv", str(tmp_path / "a.csv")]) == 0
    assert "889.265" in capsys.readouterr().out
    assert "2. Sem vacinas;2021-12-31;" in (tmp_path / "a.csv").read_text(encoding="utf-8-sig")


@pytest.mark.parametrize("value", ["0.007", "0,007", "0.7%"])
def test_set_reaches_every_scenario_and_is_saved(run, tmp_path, value):
    path = str(tmp_path / "ação.xlsx")
    assert main(["save", "sir-brasil", "-o", path, "--set", f"fatality_ratio={value}"]) == 0
    observed = run("run", path, "--json")["scenarios"][0]["summary"]
    assert observed["total_deaths"] == pytest.approx(619_334, abs=1)
    assert observed["total_infected"] == pytest.approx(124_575_000 * 5 / 7, rel=1e-6)


@pytest.mark.parametrize("beds", ["80.000", "80,000", "80000"])
def test_a_count_with_a_thousands_mark(run, beds):
    data = run("run", "sir-brasil", "--set", f"icu_capacity={beds}", "--json")
    assert data["scenarios"][0]["summary"]["icu_days_over"] == 0


def test_parameters_lists_what_set_takes(capsys):
    assert main(["parameters", "sir-brasil"]) == 0
    names = [line.split()[0] for line in capsys.readouterr().out.splitlines() if line]
    assert {"fatality_ratio", "effectiveness1.Pfizer", "relaxation#1.days"} <= set(names)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "brazil"], "neither a file nor an example"),
        (["run", "missing.xlsx"], "missing.xlsx"),
        (["run", "sir-brasil", "--set", "fatality=1"], "Try: fatality_ratio"),
        (["run", "sir-brasil", "--set", "fatality_ratio"], "NAME=VALUE"),
        (["run", "sir-brasil", "--set", "fatality_ratio=x"], "“x” is not a number"),
        (["run", "sir-brasil", "--set", "fatality_ratio=nan"], "“nan” is not a number"),
        (["run", "sir-brasil", "--set", "infectious_days=2.5"], "whole number"),
        (["run", "sir-brasil", "--set", "last_day=2021-02-30"], "is not a date"),
        (["run", "sir-brasil", "--set", "fatality_ratio=0.002"], "at least 0.33%"),
        (["save", "sir-brasil", "-o", "out.csv"], "must end in .xlsx"),
        (["save", "sir-brasil", "-o", "no/such/folder/out.xlsx"], "out.xlsx"),
        (["run", "sir-brasil", "--csv", "study.xlsx"], "--csv writes text"),
        (["rnu"], "neither a file nor a command"),
    ],
)
def test_bad_input_gives_status_2_and_the_cause(capsys, monkeypatch, tmp_path, arguments, message):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    printed = capsys.readouterr()
    assert (message in printed.err, printed.out) == (True, ""), printed.err


def test_save_refuses_to_overwrite_a_users_own_workbook(capsys, tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "mine.xlsx"
    book.active["A1"] = "mine"
    book.save(path)
    before = path.read_bytes()
    assert main(["save", "sir-brasil", "-o", str(path)]) == 2
    assert (path.read_bytes(), "not overwritten" in capsys.readouterr().err) == (before, True)


def test_help_lists_every_command(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["--help"])
    assert stop.value.code == 0
    assert {"examples", "run", "save", "read", "forecast", "report", "self-test"} <= set(
        capsys.readouterr().out.split()
    )


def test_run_loads_no_heavy_library():
    code = "import sys; from epidesk.cli import main; main(['run', 'sir-brasil']); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in modules
    assert not {"PySide6", "pandas", "scipy", "openpyxl"} & set(modules)


def test_self_test_opens_the_window_and_saves_a_screenshot(tmp_path):
    command = [sys.executable, "-m", "epidesk", "self-test", "--screenshot", str(tmp_path / "window.png")]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ, timeout=600, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert (tmp_path / "window.png").stat().st_size > 30_000
