from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.study import edit
from epidesk.study.notes import accept, notes
from epidesk.study.running import run_study
from epidesk.study.step import Step
from epidesk.study.study import Source
from epidesk.study.summary import cards
from epidesk.study.surveillance import bulletin_suffix, bulletin_title, can_update, look_at, surveillance_study, updated
from epidesk.surveillance.watch.wording import headlines
from epidesk.views.catalogue import views_of
from epidesk.views.surveillance import standing_of
from epidesk.views.view import content_of
from tests.surveillance.invented import SUNDAY, counts_of

NAN = np.nan


def week(number):
    return SUNDAY + timedelta(7 * number)


@pytest.fixture
def study():
    counts = counts_of(["AC", "AM", "RR"], [[1, 2, 3], [10, 20, 30], [5, 5, 5]])
    return surveillance_study([counts], "Dengue", [Source("Cases", "old.csv")], region="Amazonas")


@pytest.mark.parametrize(
    ("text", "disease"), [("DENGBR24.dbc", "Dengue"), ("Febre de Chikungunya", "Chikungunya"), ("InfoGripe", "SRAG")]
)
def test_the_disease_is_read_from_the_files_words(text, disease):
    study = surveillance_study([counts_of(["AC"], [[1]])], "x", disease=text)
    assert disease in study.model.parameters["disease"].format(study.defaults["disease"]) and not study.sources


@pytest.mark.parametrize(("named", "title"), [("", "Dengue — Acre"), ("malaria", "Malaria — Acre")])
def test_rt_says_that_it_assumes_a_disease_until_the_user_confirms_it(named, title):
    study = surveillance_study([counts_of(["AC"], [[90] * 20])], disease=named)
    (note,) = notes(outcome := run_study(study), 0)
    assert "assumes that the disease is Dengue" in headlines(standing_of(outcome))[2]
    assert cards(outcome)[2].detail == "Assuming Dengue" and "Dengue" not in bulletin_title(study)
    confirmed = accept(study, note.offers[0])
    assert not notes(run_study(confirmed), 0) and bulletin_title(confirmed) == title


def test_an_update_keeps_what_the_file_lacks_and_says_what_was_revised(study):
    study = replace(edit.set_knob(study, "channel_years", 7), story=(Step("map", moment=1), Step("map", moment=2)))
    newer = counts_of(["PA", "AM", "AC"], [[7, 7, 7], [20, 45, 50], [2, 3, 4]], week(1))
    after, said = updated(study, [newer], [Source("Cases", "new.csv")])
    expected = [[1, 2, 3, 4], [10, 20, 45, 50], [5, 5, 5, NAN], [NAN, 7, 7, 7]]
    assert after.definition.counts == counts_of(["AC", "AM", "RR", "PA"], expected)
    assert (after.definition.focus.region, after.values) == ("AM", study.values)
    assert [step.moment for step in after.story] == [1, None]
    assert [(each.subject, each.credit) for each in after.sources] == [
        ("Cases", "new.csv"),
        ("Cases, earlier weeks", "old.csv"),
    ]
    assert said == (
        "Cases now go up to SE 04/2015. New weeks: 1. Weeks revised: 1, the first being SE 03/2015. Regions revised: 1."
        " In Amazonas, the revised weeks went from 30 to 45 (+15). New regions: 1."
        " Regions that it lacks, whose new weeks are unknown: 1."
    )


def test_the_date_follows_the_data_unless_it_stood_before_their_end(study):
    newer = [counts_of(["AM"], [[40, 50]], week(3))]
    for day, expected in ((week(3), date(2015, 2, 7)), (week(2), week(2))):
        after, said = updated(edit.set_knob(study, "until", day.toordinal()), newer)
        assert after.resolved(after.scenario)["until"] == expected.toordinal()
        assert ("still stands" in said) == (day == expected)


def test_each_weeks_bulletin_has_a_file_name_of_its_own(study, brazil):
    earlier = edit.set_knob(study, "until", week(2).toordinal())
    assert [*map(bulletin_suffix, (study, earlier, brazil))] == [" - SE 03-2015", " - SE 02-2015", ""]


def test_an_earlier_years_file_adds_its_weeks_and_revises_none(study):
    after, said = updated(study, [counts_of(["AM"], [[8, 9, 99]], week(-2))], [Source("Cases", "2014.csv")])
    assert after.definition.counts.values[1].tolist() == [8, 9, 10, 20, 30]
    assert said == "Cases now start in SE 52/2014. Earlier weeks added: 2."
    assert [each.credit for each in after.sources] == ["old.csv", "2014.csv"]


def test_a_daily_file_joins_a_weekly_study_by_week(study):
    after, _ = updated(study, [counts_of(["AM"], [[6] * 9], week(3), step=1)])
    assert after.definition.counts.values[1].tolist() == [10, 20, 30, 42]


def test_a_publishers_nowcast_and_delays_come_from_the_newer_file(study):
    newer = counts_of(["AM"], [[40]], week(3), nowcast=np.array([[[50.0]], [[45]], [[60]]]), by_delay=np.ones((1, 2)))
    counts = updated(study, [newer])[0].definition.counts
    assert counts.nowcast[:, 1, 3].tolist() == [50, 45, 60] and np.isfinite(counts.nowcast).sum() == 3
    assert counts.by_delay.sum(axis=1).tolist() == [0, 0, 0, 2]


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        (counts_of(["SP"], [[1] * 9]), "none of the study's regions"),
        (counts_of(["AM"], [[1, 2]]), "older: it ends on 17 Jan 2015"),
        (counts_of(["AM"], [[1] * 9], series="deaths"), "none of the study's series: Cases"),
        (counts_of(["AM"], [[1] * 9], SUNDAY + timedelta(1)), "another day of the week"),
    ],
)
def test_a_file_that_is_no_later_one_is_refused(study, counts, cause):
    assert not can_update(study, [counts])
    with pytest.raises(EpiDeskError, match=cause):
        updated(study, [counts])


def test_another_diseases_file_is_pointed_out(study):
    newer = [counts_of(["AM"], [[1] * 9])]
    assert can_update(study, newer, "dengue.csv") and not can_update(study, newer, "ZIKABR15")
    assert updated(study, newer, disease="Zika")[1].startswith("This file seems to be of Zika")
    long = surveillance_study([counts_of(["AM"], [[500] * 20])], "Dengue")
    assert "very unlike" in updated(long, [counts_of(["AM"], [[50] * 21])])[1]
    assert "very unlike" not in updated(long, [counts_of(["AM"], [[500] * 16 + [900] * 5])])[1]


def test_a_study_stands_on_the_chosen_regions_last_week_with_data():
    counts = counts_of(["AC", "AM"], [[10, 20, 30, 40, NAN, NAN], [5, 5, 5, 5, 5, 7]])
    study = surveillance_study([counts], "Dengue", region="AC")
    outcome = run_study(study)
    assert outcome.active.headline("last_week") == 40 and "next" not in views_of(study)
    assert notes(outcome, 0)[0].startswith("Acre has no data after 31 Jan 2015")
    assert run_study(look_at(study, region="AM")).active.headline("last_week") == 7
    (offer,) = notes(run_study(later := edit.set_knob(study, "until", counts.end.toordinal())), 0)[0].offers
    assert run_study(accept(later, offer)).active.headline("last_week") == 40
    after, said = updated(study, [counts_of(["AC"], [[50, 60, 70]], week(4))])
    assert run_study(after).active.headline("last_week") == 70 and "still stands" not in said


@pytest.mark.parametrize(("home", "partial"), [("2611606", True), ("PE", False)])
def test_one_places_list_compares_its_states_cities_and_warns_of_those_outside_it(home, partial):
    rows = [[each] * 4 for each in (100, 90, 10, 1, 1)]
    study = surveillance_study(
        [counts_of(["PE", "2611606", "2609600", "AL", "2704302"], rows, home=home)], "", (), "", "A90"
    )
    outcome = run_study(study)
    assert standing_of(outcome).place.code == home and not notes(outcome, 0)
    drawn, table = (content_of(views_of(study)[key], outcome) for key in ("map", "regions"))
    assert drawn.codes == ("2611606", "2609600")
    olinda, maceio = (" ".join(notes(run_study(look_at(study, region=each)), 0)) for each in ("2609600", "2704302"))
    assert ["too low" in each for each in (drawn.note, table.note, olinda, maceio)] == [partial] * 3 + [True]


@pytest.mark.parametrize(("first", "drawn"), [(-5, False), (-40, True)])
def test_a_stub_of_the_year_before_does_not_stretch_the_curve(first, drawn):
    study = surveillance_study([counts_of(["AC"], [[50] * (18 - first)], week(first))], "Dengue")
    figure = content_of(views_of(study)["curve"], run_study(study))
    assert ("2014" in [each.label for each in figure.curves]) == drawn


def test_another_places_file_is_not_taken_for_next_weeks():
    def listed(home, counts):
        return [counts_of(["PE", "SP"], counts, home=home)]

    recife = surveillance_study(listed("PE", [[50] * 5, [1] * 5]), "Dengue")
    assert can_update(recife, listed("PE", [[60] * 6, [1] * 6]))
    for other in (listed("SP", [[1] * 6, [9] * 6]), [counts_of(["SP"], [[9] * 6])]):
        assert not can_update(recife, other)
        assert updated(recife, other)[1].startswith("This file is very unlike the study's data.")


@pytest.mark.parametrize(("whole", "said"), [(160, "38% of the count has no known state"), (104, "")])
def test_counts_in_no_state_are_warned_of_beside_the_states(whole, said):
    study = surveillance_study(
        [counts_of(["BRA", "AM", "SP"], [[whole] * 9, [30] * 9, [70] * 9])], "Dengue", region="AM"
    )
    outcome = run_study(study)
    texts = [content_of(views_of(study)[key], outcome).note for key in ("map", "regions")]
    for text in (*texts, " ".join(notes(outcome, 0))):
        assert said in text and ("no known state" in text) == bool(said)
