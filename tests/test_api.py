"""The public Python API. These calls must keep working in every release."""

import re
from datetime import date, timedelta
from pathlib import Path

import pytest

import epidesk


def test_the_public_names():
    assert set(epidesk.__all__) == {"EpiDeskError", "Study", "examples", "load"} | {"build_model", "watch"}
    public = {name for name in vars(epidesk.Study) if not name.startswith("_")}
    released = {"model", "scenarios", "parameters", "set", "add_scenario", "summary", "daily", "save"}
    assert public == released | {"figures", "notes", "fit", "estimates", "regions"}


def test_a_notebook_session(tmp_path):
    study = epidesk.load("sir-brasil")
    slower = study.add_scenario("Slower", vaccination_pace=0.7)
    assert (len(study.scenarios), slower.scenarios[-1]) == (5, "Slower")
    assert slower.summary().loc["Slower", "total_deaths"] == pytest.approx(694_899, abs=1)
    assert slower.daily().loc["2021-01-17", "total_deaths"] == pytest.approx(209_993)
    slower.set(last_day=date(2021, 6, 30), fatality_ratio="0.7%").save(tmp_path / "a.xlsx")
    values = epidesk.load(tmp_path / "a.xlsx").parameters(-1)
    assert (values["last_day"], values["fatality_ratio"], values["vaccination_pace"]) == ("2021-06-30", 0.007, 0.7)


@pytest.mark.parametrize("name", epidesk.examples())
def test_every_example_gives_frames(name):
    study = epidesk.load(name)
    assert list(study.summary().index) == study.scenarios
    assert len(study.daily()) > 1


def test_mistakes_raise_one_kind_of_error():
    study = epidesk.load("sir-brasil")
    for mistake in (lambda: study.set(speed=2), lambda: study.daily("Other"), lambda: study.add_scenario("")):
        with pytest.raises(epidesk.EpiDeskError):
            mistake()


def test_the_documented_example_runs(tmp_path, monkeypatch):
    page = (Path(__file__).parent.parent / "docs" / "python.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert (tmp_path / "brazil.xlsx").exists()


def test_a_model_of_ones_own_reaches_the_final_size_of_kermack_and_mckendrick():
    study = epidesk.build_model(
        stocks={"S": 9999, "I": 1, "R": 0},
        flows={"infection": ("S", "I", "contact_rate * S * I / 10000"), "recovery": ("I", "R", "I / days_ill")},
        parameters={"Contact rate": 0.5, "days_ill": 4},
        days=300,
    )
    assert study.daily()["r"].iloc[-1] == pytest.approx(7968, rel=1e-3)  # z = 1 - exp(-2 z)
    assert study.set(contact_rate=0.75).summary()["r0"].item() == pytest.approx(3, rel=1e-3)
    with pytest.raises(epidesk.EpiDeskError, match="dais"):
        epidesk.build_model({"I": 1}, {"recovery": ("I", None, "I / dais")})


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_citys_list_still_warns_of_other_cities_once_saved(samples, tmp_path):
    study = epidesk.watch(samples / "surveillance" / "sinan_dengue_recife_2024.csv")
    study.save(tmp_path / "recife.xlsx")
    for each in (study, epidesk.load(tmp_path / "recife.xlsx")):
        said = each.regions().set_index("code")["warnings"].map(lambda found: "too low" in " ".join(found))
        assert each.parameters()["region"] == "2611606" and list(said.index[~said]) == ["2611606"]


def test_surveillance_of_a_file(tmp_path):
    path, first = tmp_path / "dengue.csv", date(2024, 1, 7)
    rows = (
        f"{first + timedelta(7 * week)};{uf};{cases}" for week in range(30) for uf, cases in (("SP", 900), ("AC", 40))
    )
    path.write_text("\n".join(["data;uf;casos", *rows]))
    with pytest.warns(UserWarning) as said:
        study = epidesk.watch(path, region="Acre", until="2024-06-01")
    assert any("first day of its week" in str(each.message) for each in said)
    assert study.summary()[["code", "week", "last_week"]].iloc[0].tolist() == ["AC", "SE 22/2024", 40]
    row = study.regions().set_index("code").loc["SP"]
    assert row["forecast_low"] < row["forecast"] == pytest.approx(900, rel=0.1)
    with pytest.raises(epidesk.EpiDeskError, match="surveillance"):
        epidesk.load("sir").regions()
