import csv
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from epidesk.core.series import Series
from epidesk.files.tables import read_region
from epidesk.study import edit
from epidesk.study.beds import calibration_notes
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data
from epidesk.study.notes import accept, notes
from epidesk.study.running import run_study
from epidesk.views.model_charts import build_figure


def level(study):
    (rule,) = (each for each in build_figure(run_study(study), "icu").rules if not each.vertical)
    return rule


@pytest.mark.parametrize(("region", "beds"), [("São Paulo", 8324), ("Brasil", 30_774)])
def test_a_states_study_has_its_registered_beds_and_says_what_they_count(brazil, region, beds):
    study = study_from_data("sir-brasil", "Mine", {"deaths": brazil.data["deaths"]}, 212e6, region=region)
    assert level(study).value == beds and "before the pandemic" in level(study).label
    assert "CNES" in study.sources[-1].credit
    assert "CNES" not in level(edit.set_knob(study, "icu_capacity", 14_300)).label
    assert "CNES" not in level(brazil).label


def test_beds_in_use_are_drawn_and_calibrated_to(brazil):
    run = run_study(brazil).baseline
    study = edit.type_observed(brazil, "icu_in_use", run.timeline.day(300), run["icu_demand"][300:400] * 0.6)
    outcome = run_study(study)
    assert np.isfinite(build_figure(outcome, "icu").curves[-1].y).sum() == 100
    (note,) = (each for each in notes(outcome, 0) if "beds in use" in each)
    assert "0.60" in note and not any("beds in use" in each for each in notes(outcome, 2))
    calibrated = run_study(accept(study, note.offers[0])).baseline
    assert calibrated.scalar("icu_share") == pytest.approx(0.047 * 0.6)
    assert not list(calibration_notes(calibrated))


def test_sao_paulos_beds_at_its_peak_after_calibrating_to_the_month_before(samples):
    data = read_region(samples / "ms_painel_2022-02-22.csv", "SP")
    study = study_from_data("sir-brasil", "SP", data.series, data.population)
    with (samples / "hospital" / "seade_sp_hospital_daily.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["date"] <= "2021-03-29"]
    first = date.fromisoformat(rows[0]["date"])
    beds = {f"{place}_in_use": Series(first, [float(row[place]) for row in rows]) for place in ("icu", "ward")}
    study = replace(study, data=study.data.updated(beds))
    (note,) = calibration_notes(run_study(study).baseline)
    run = run_study(accept(study, note.offers[0])).baseline
    day = run.timeline.index(date(2021, 4, 5))
    assert (run["icu_demand"][day], run["ward_demand"][day]) == pytest.approx((12_977, 16_497), rel=0.25)


def test_beds_after_the_last_deaths_are_not_fitted_to_the_forecast(brazil):
    deaths = brazil.data["deaths"].until(date(2020, 11, 22))
    study = project_from_last_day(study_from_data("sir-brasil", "Mine", {"deaths": deaths}, 212e6))
    run = run_study(study).baseline
    in_use = run["icu_demand"] * np.where(run.timeline.x > deaths.end.toordinal(), 0.1, 0.6)
    study = edit.type_observed(study, "icu_in_use", run.timeline.start, in_use)
    (note,) = calibration_notes(run_study(study).baseline)
    assert "22 Nov 2020" in note and note.offers[0].values["icu_share"] == pytest.approx(0.047 * 0.6)
