import json
from datetime import date, timedelta

import numpy as np
import pytest

import epidesk
from epidesk.core.errors import EpiDeskError
from epidesk.core.weeks import week_of
from epidesk.study import edit
from epidesk.study.examples import load_example
from epidesk.study.running import run_study
from epidesk.study.step import Step
from epidesk.study.summary import as_data, cards
from epidesk.study.surveillance import look_at, surveillance_study
from epidesk.surveillance.counts import Counts, Place
from epidesk.surveillance.rt import DISEASES
from epidesk.surveillance.watch.wording import headlines
from epidesk.views.catalogue import views_of
from epidesk.views.scene import scene_of
from epidesk.views.surveillance import standing_of
from tests.surveillance.invented import SUNDAY, city_counts, counts_of, dengue_rows

ROWS = {row["week_start"]: row for row in dengue_rows()}


def shown(study, key):
    return scene_of(run_study(study), Step(key)).content


def summary(study):
    return as_data(run_study(study))["scenarios"][0]["summary"]


def curves(figure):
    return {each.label: each for each in figure.curves}


def test_the_summary_and_the_days_are_the_chosen_regions():
    study = epidesk.load("dengue-2019").set(region="sao paulo")
    found, days = study.summary().iloc[0], study.daily()
    assert (found["region"], found["code"], found["week"]) == ("São Paulo", "SP", "SE 11/2019")
    assert study.parameters()["region"] == "SP" and study.set(**study.parameters()).summary().equals(study.summary())
    assert found["last_week"] == int(ROWS["2019-03-10"]["SP"])
    assert [week["start"] for week in found["weeks"]] == ["2019-03-17", "2019-03-24", "2019-03-31", "2019-04-07"]
    assert all(week["low"] < week["value"] < week["high"] for week in found["weeks"])
    assert 1 < found["rt_low"] < found["rt"] < found["rt_high"]
    assert str(days.index[-1].date()) == "2019-03-16"
    assert days["cases"].sum() == pytest.approx(sum(int(row["SP"]) for day, row in ROWS.items() if day <= "2019-03-10"))


def test_standing_on_a_date_equals_a_file_cut_there():
    study = load_example("dengue-2019")
    cut = surveillance_study([study.definition.counts.until(date(2019, 3, 16))], "Dengue", region="MG")
    assert summary(cut) == summary(study)
    assert shown(cut, "regions") == shown(study, "regions")
    assert "next" in views_of(study) and "next" not in views_of(cut)
    for key in ("curve", "channel", "rt"):
        for one, other in zip(shown(cut, key).curves, shown(study, key).curves, strict=True):
            np.testing.assert_array_equal(one.y, other.y)


def test_the_charts_hold_the_files_weeks():
    study = load_example("dengue-2019")
    curve, channel = curves(shown(study, "curve")), shown(study, "channel")
    at = curve["2016"].x.tolist().index(date(2019, 3, 10).toordinal())
    assert curve["2016"].y[at] == int(ROWS["2016-03-13"]["MG"])  # week 11 of each
    elevenths = [int(ROWS[day]["MG"]) for day in ("2014-03-09", "2015-03-15", "2016-03-13", "2017-03-12", "2018-03-11")]
    assert curves(channel)["Median"].y[10] == np.median(elevenths)
    assert (
        "2014 to 2018" in channel.note
        and "2016 to 2018" in shown(edit.set_knob(study, "channel_years", 3), "channel").note
    )
    assert curves(shown(study, "next"))["What happened"].y[0] == int(ROWS["2019-03-17"]["MG"])


def test_the_regions_that_need_attention_are_those_in_mobilisation_or_worse():
    study = load_example("dengue-2019")
    (every,), table = views_of(study)["regions"].in_full(run_study(study), None), shown(study, "regions")
    wanted = [row[0] for row in every.rows if row[1].rstrip("*") in ("Epidemic", "Alert", "Mobilisation")]
    assert [row[0] for row in table.rows] == wanted[:12] and f"{len(wanted)} of 27" in table.note
    assert "Minas Gerais" in wanted and "need attention" in table.title


def test_the_users_incomplete_weeks_are_marked_and_warned_of():
    values = [[700] * 27 + [581, 483, 175]]
    study = edit.set_everywhere(surveillance_study([counts_of(["AM"], values)], "Dengue"), "incomplete_weeks", "3")
    for key in ("curve", "rt"):
        (span,) = shown(study, key).spans
        assert (span.end - span.start + 1, span.label) == (21, "Incomplete")
    assert cards(run_study(study))[0].value == "175" and "Incomplete" in cards(run_study(study))[0].interval
    assert summary(study)["estimated"] == pytest.approx(700, rel=0.25)
    assert any("incomplete" in note for note in as_data(run_study(study))["scenarios"][0]["notes"])
    assert not shown(edit.set_everywhere(study, "incomplete_weeks", 0), "curve").spans


def test_the_map_and_the_table_follow_the_level_and_the_state():
    study = look_at(surveillance_study([city_counts(220, ("AC", "RR"))], "Dengue"), level="city", region="1200401")
    assert len(shown(study, "map").codes) == 22 + 15
    study = edit.set_knob(edit.set_knob(study, "one_state", 1), "map_shows", 1)
    drawn, counts = shown(study, "map"), study.definition.counts
    assert {code[:2] for code in drawn.codes} == {"12"} and len(drawn.moments) == 220
    at = next(at for at, each in enumerate(counts.places) if each.code == "1200401")
    rate = counts.values[at, 100] / counts.places[at].population * 1e5
    assert f"Per 100,000 people: {rate:.3g}" in drawn.describe(drawn.codes.index("1200401"), 100)
    (table,) = views_of(study)["regions"].in_full(run_study(study), None)
    assert sorted(table.keys) == sorted(drawn.codes) and table.chosen == "1200401"
    assert [row[1].rank for row in table.rows] == sorted((row[1].rank for row in table.rows), reverse=True)


def test_a_region_is_found_by_code_or_name_and_namesakes_are_asked_about():
    watch = surveillance_study([city_counts(8, ("PI", "RS"))], "Dengue").definition
    assert {watch.find(text).code for text in ("teresina", "Teresina/PI", "221100", "2211001")} == {"2211001"}
    with pytest.raises(EpiDeskError, match="Bom Jesus/PI, Bom Jesus/RS"):
        watch.find("Bom Jesus")
    with pytest.raises(EpiDeskError, match="no region called “Atlantis”"):
        watch.find("Atlantis")


def test_a_country_is_found_by_its_name_in_either_language():
    assert epidesk.load("dengue-2019").set(region="Brasil").parameters()["region"] == "BRA"


def test_workbooks_keep_a_disease_by_its_index_so_the_order_is_fixed():
    assert list(DISEASES) == ["dengue", "chikungunya", "zika", "covid-19", "influenza", "srag", "measles", "mpox"]


@pytest.mark.parametrize("seed", range(24))
def test_every_view_copes_with_short_sparse_or_holed_counts(seed):
    generator = np.random.default_rng(seed)
    step = (7, 1)[seed % 2]
    periods = (1, 2, 5, 30, 60, 230)[seed // 2 % 6] * 7 // step + 6 * (step == 1)
    places = counts_of(["BRA", "AC", "RR"], [[0]] * 3).places if seed % 3 else (Place("=A1 {x}"),)
    values = generator.poisson(generator.choice([0, 0.3, 500]), (len(places), periods)) * 1.0
    values[generator.random(values.shape) < generator.choice([0, 0.05, 0.9])] = np.nan
    counts = Counts("deaths", SUNDAY.replace(day=4 + seed % 5), step, places, values)
    study = edit.set_knob(surveillance_study([counts], "?"), "incomplete_weeks", generator.choice([0, 2, 12, 13]))
    for each in (study, edit.set_knob(study, "until", study.model.parameters["until"].minimum)):
        outcome = run_study(each).checked()
        json.dumps(as_data(outcome), allow_nan=False)
        assert not [text for text in headlines(standing_of(outcome)) if "nan" in text.split() or "–" in text]
        for key in views_of(each):
            assert shown(each, key).title
    to_the_end = edit.set_knob(study, "until", counts.end.toordinal())  # past the region's last known week too
    assert len(epidesk.Study(to_the_end).daily()) == periods * step


def test_asking_for_more_years_than_the_data_have_says_so():
    study = surveillance_study([counts_of(["SP"], np.full((1, 60), 30.0))])
    years = len({week_of(SUNDAY + timedelta(7 * week))[0] for week in range(60)}) - 1

    def idle(study):
        return [each for each in run_study(study).active.model.notes(run_study(study).active) if "no effect" in each]

    assert idle(study) == []
    assert idle(edit.set_knob(study, "channel_years", 8)) == [
        f"Earlier years in the data: {years}. Asking for more under “Years in the control diagram” has no effect."
    ]
    assert idle(edit.set_knob(study, "earlier_years", 0)) == []
