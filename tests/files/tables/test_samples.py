"""Real downloads, where they are at hand."""

import csv
from datetime import date

import pytest

from epidesk.cli import main
from epidesk.files.tables import read_region
from epidesk.study.from_data import study_from_data
from epidesk.study.running import run_study
from tests.files.tables.reading import check_command, expected_rows


def test_every_published_total_is_met(samples, capsys):
    expected = expected_rows(samples / "expected.tsv")
    assert expected
    for row in expected:
        assert main(["read", str(samples / row["file"]), "--region", row["region"], "--series", row["series"]]) == 0
        days = csv.DictReader(capsys.readouterr().out.splitlines())
        total = sum(float(day["value"]) for day in days if day["date"] <= row["through"])
        assert total == pytest.approx(int(row["total"]), rel=0.005), row


def test_the_one_day_bulletin_is_refused(samples, capsys):
    assert main(["read", str(samples / "ses_maranhao_bulletin_2020-08-19.csv")]) == 2
    assert "not a series" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("file", "region", "doses"),
    [
        ("jhu_time_series_covid19_deaths_global.csv", "Brasil", "sipni_doses_brazil_daily.csv"),
        ("owid_covid_data_brazil_daily_with_rt_2023-04.csv", "Brasil", None),
        ("wcota_cases_brazil_states.csv", "AM", None),
        ("ms_painel_2022-02-22.csv", "Amazonas", None),
        ("ms_painel_2022-02-22.csv", "Rio de Janeiro", None),
    ],
)
def test_hard_hit_regions_keep_some_people_susceptible(samples, file, region, doses):
    data = read_region(samples / file, region, until=date(2022, 12, 31))
    series = {**data.series, **(read_region(samples / doses).series if doses else {})}
    outcome = run_study(study_from_data("sir-brasil", region, series, data.population))
    assert not outcome.errors
    assert outcome.runs[0]["susceptible"].min() > 0


def test_every_surveillance_total_is_met(samples, capsys):
    rows = expected_rows(samples / "surveillance" / "expected.tsv")
    assert rows
    for row in rows:
        check_command(samples / "surveillance", row, capsys)


def test_beds_in_use_are_levels(samples):
    data = read_region(samples / "hospital" / "seade_sp_hospital_daily.csv")
    day = date(2021, 4, 5)
    assert [data.series[name].window(day, 1)[0] for name in ("icu_in_use", "ward_in_use")] == [12_977, 16_497]
