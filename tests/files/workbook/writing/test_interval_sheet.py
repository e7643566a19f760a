from dataclasses import replace
from datetime import date

import pytest

from epidesk.analysis.uncertainty import spread_of
from epidesk.core.frozen import FrozenMap
from epidesk.core.progress import no_progress
from epidesk.files.workbook import open_workbook, save_workbook
from epidesk.files.workbook.kinds.registry import study_pages
from epidesk.study import edit
from epidesk.study.following import project_from_last_day
from epidesk.study.from_data import study_from_data
from epidesk.study.study import Scenario
from tests.files.workbook.helpers import town

SHEET = "Gráfico da previsão"


def test_a_forecast_is_charted_between_the_ends_of_its_interval(brazil):
    deaths = brazil.data["deaths"].until(date(2020, 11, 22))
    study = project_from_last_day(study_from_data("sir-brasil", "Mine", {"deaths": deaths}, 212e6))
    (page,) = (each for each in study_pages(study, no_progress) if each.name == SHEET)
    middle, low, high = (page.columns[trace.y].values for trace in page.plot.traces[-3:])
    assert len(middle) == 91 + 28 and "22/11/2020" in page.note
    assert low[-1] < middle[-1] * 0.8 and middle[-1] * 1.2 < high[-1]
    assert low[90] == high[90] == pytest.approx(deaths.values[-7:].mean())
    assert SHEET not in [each.name for each in study_pages(brazil, no_progress)]


@pytest.mark.parametrize("baseline_shown", [True, False])
def test_a_forecast_with_a_second_scenario_is_saved_and_opens_again(brazil, tmp_path, baseline_shown):
    deaths = brazil.data["deaths"].until(date(2020, 11, 22))
    study = project_from_last_day(study_from_data("sir-brasil", "Mine", {"deaths": deaths}, 212e6))
    study = edit.add_intervention(
        edit.add_scenario(study, replace(study.scenario, name="Other")), "lockdown", deaths.end
    )
    study = edit.change_scenario(study, 0, visible=baseline_shown)
    save_workbook(study, tmp_path / "study.xlsx")
    assert open_workbook(tmp_path / "study.xlsx").study.scenarios == study.scenarios


def test_with_bands_the_summary_charts_the_interval_and_the_other_charts_say_that_they_lack_it():
    study = town(scenario=Scenario("Base", values=FrozenMap({"vaccination_pace": 0.3})))
    study = replace(study, analysis=replace(study.analysis, bands=True, draws=50))
    pages = {each.name: each for each in study_pages(study, no_progress)}
    page = pages["Gráfico com intervalo"]
    low, high = (page.columns[trace.y].values for trace in page.plot.traces[-2:])
    band = spread_of(study, study.scenario, ["deaths_mean"]).bands["deaths_mean"]
    assert (low, high) == (band[0].tolist(), band[-1].tolist()) and low != high
    assert pages["Resumo"].inset.plot == page.plot and "o gráfico estão como foram salvos" in pages["Resumo"].note
    assert pages["Novos óbitos"].plot.title.endswith("(sem o intervalo de 90%)")
    assert not any("90%" in each.plot.title for each in study_pages(town(), no_progress) if each.plot)
