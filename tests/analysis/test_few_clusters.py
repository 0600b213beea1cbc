"""Nothing over time in a cluster trial's open report comes from the few clusters that were followed longest."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from app.intake.arrangement import Upload
from app.reports.overview import overview
from tests.support.clusters import SUBJECTS, SURVIVAL, cluster_plan, wards
from tests.support.reviews import Reviewed, subjects_of

AT_60 = SURVIVAL | {"horizon": 60, "better": "higher"}
PARTS = [{"label": "Stroke", "date": "stroke_on"}, {"label": "Death", "date": "died_on"}]
DATED = {"label": "Event", "since": "entered", "until": "seen", "parts": PARTS}
WITH_A_CURVE = {
    "time-to-event": SURVIVAL,
    "composite": DATED | {"type": "time-to-event", "better": "lower"},
    "fixed-time-survival": AT_60 | {"type": "fixed-time-survival"},
    "restricted-mean": AT_60 | {"type": "restricted-mean"},
    "competing-risks": SURVIVAL
    | {"type": "competing-risks", "status": "cause", "event": 1, "competing": 2, "no_event": 0},
    "case-split": DATED | {"type": "case-split", "at_risk_after_days": 5},
    "recurrent-events": {
        "label": "Falls",
        "type": "recurrent-events",
        "table": "falls",
        "time": "day",
        "follow_up": "time",
        "better": "lower",
    },
}


def followed(late_outcome, long_wards=1):
    """Every ward is followed for 100 days. Half of the last wards' subjects go on, and all have one outcome."""
    table = wards()
    table["time"] = np.where(table.groupby("ward").cumcount() == 0, 100, table.time % 90 + 1)
    is_late = table.ward.isin(table.ward.unique()[-long_wards:]) & (table.sex == "M")
    table.loc[is_late, ["time", "y"]] = np.column_stack([table.age + 300, np.full(120, late_outcome)])[is_late]
    seen = table.time.map(lambda days: date(2022, 1, 1) + timedelta(days - 1))
    # Those who die late have had a stroke first in either case, so only the count at any time could tell.
    stroke = pd.Series(date(2022, 1, 20), index=table.index).where(is_late & (table.age > 55))
    dates = {"entered": "2022-01-01", "seen": seen, "died_on": seen.where(table.y == 1), "stroke_on": stroke}
    return table.assign(cause=table.y * (1 + table.age % 2), **dates)


def reviewed(endpoint, table, **sections):
    uploads = [subjects_of(table)]
    if "table" in endpoint:
        falls = pd.DataFrame({"id": table.index + 1, "day": table.time})[table.y == 1]
        uploads.append(Upload("falls.csv", falls.to_csv(index=False).encode()))
        sections["tables"] = {"falls": {"file": "falls"}}
    return Reviewed(cluster_plan(endpoint=endpoint, open="pooled-outcomes", **sections), *uploads)


@pytest.mark.parametrize("kind", WITH_A_CURVE)
def test_the_late_outcomes_of_one_cluster_change_nothing_in_the_open(kind):
    well, ill = (reviewed(WITH_A_CURVE[kind], followed(outcome)) for outcome in (0, 1))
    assert well.open.endpoints["primary"].curves
    assert re.search(r"Follow-up ends here at \d+ days,", well.open_text)
    assert (well.open, well.open_html) == (ill.open, ill.open_html)


def test_the_shortened_outcomes_are_those_of_a_trial_that_ended_then():
    table = followed(1)
    review = reviewed(SURVIVAL, table)
    ended = table.assign(y=table.y.where(table.time <= 100, 0), time=table.time.clip(upper=100))
    assert review.open.followed_until == {"primary": 100}
    assert review.open.endpoints == reviewed(SURVIVAL, ended, subjects={"id": "id"}).open.endpoints
    assert reviewed(SURVIVAL, ended).open.followed_until == {}


@pytest.mark.parametrize(("long_wards", "end"), [(5, 100), (6, 350)])
def test_a_curve_goes_on_while_six_clusters_are_at_risk(long_wards, end):
    assert reviewed(SURVIVAL, followed(1, long_wards)).open.followed_until["primary"] == end


def test_the_count_that_times_a_review_does_not_give_the_late_events():
    well, ill = (reviewed(SURVIVAL, followed(outcome), unit="events") for outcome in (0, 1))
    assert well.open_html == ill.open_html
    table = followed(1).assign(time=100)
    assert reviewed(SURVIVAL, table, unit="events").open.progress.reached == table.y.sum()


VISITS = [{"name": "Week 1", "column": "age"}, {"name": "Week 12", "column": "late"}]
LEVELS = [{"label": name, "type": "continuous", "column": name, "better": "lower"} for name in ("age", "late")]


@pytest.mark.parametrize(
    "endpoint",
    [
        AT_60 | {"type": "fixed-time-survival", "horizon": 300},
        AT_60 | {"type": "restricted-mean", "horizon": 300},
        {"label": "Score", "type": "repeated-measures", "visits": VISITS, "better": "lower"},
        {"label": "Score", "type": "win-ratio", "levels": LEVELS},
        {"label": "Score", "type": "continuous", "column": "late", "better": "lower"},
    ],
    ids=lambda endpoint: endpoint["type"],
)
def test_a_horizon_visit_or_level_is_open_only_once_six_clusters_have_recorded_it(endpoint):
    few, enough = (
        reviewed(
            endpoint, followed(1, count).assign(late=lambda rows: rows.age.where(rows.time > 300)), subjects=SUBJECTS
        )
        for count in (5, 6)
    )
    assert (list(few.open.endpoints), list(enough.open.endpoints)) == ([], ["primary"])
    assert "This endpoint is closed at this review" in few.open_text
    assert overview(few.plan, few.open).completeness == []


BINARY = {"label": "Infection", "type": "binary", "column": "y", "better": "lower"}
GRADED = BINARY | {"type": "ordinal", "grades": [0, 1, 2], "death": {"where": {"column": "age", "is": 40}, "code": 2}}


def recorded_in(count, outcome):
    """Only the last wards have entered their outcomes, which are all alike. Each ward has a subject aged 40."""
    table = wards()
    is_recorded = table.ward.isin(table.ward.unique()[-count:])
    age = table.age.clip(lower=41).mask(~table.ward.duplicated(), 40)
    return table.assign(y=np.where(is_recorded, str(outcome), ""), age=age)


def with_the_outcome(*conditions, opened=None):
    where = {"all": [{"column": "y", "is": 1}, *conditions]} if conditions else {"column": "y", "is": 1}
    return {"populations": {"ill": {"label": "Ill", "where": where, "open": opened}}}


@pytest.mark.parametrize("endpoint", [BINARY | {"missing_as": "no-event"}, GRADED], ids=["missing_as", "death"])
def test_an_outcome_that_is_filled_in_does_not_count_as_recorded(endpoint):
    well, ill = (reviewed(endpoint, recorded_in(5, outcome)) for outcome in (0, 1))
    assert well.open_html == ill.open_html
    assert reviewed(endpoint, recorded_in(6, 1)).open.endpoints


@pytest.mark.parametrize("opened", [None, True])
def test_a_population_or_characteristic_does_not_give_an_endpoint_that_is_left_out(opened):
    sections = with_the_outcome(opened=opened) | {"baseline": [{"column": "y", "type": "category"}]}
    well, ill = (reviewed(BINARY, recorded_in(5, outcome), **sections) for outcome in (0, 1))
    assert (well.open_html, overview(well.plan, well.open)) == (ill.open_html, overview(ill.plan, ill.open))
    assert ("Ill 90" in reviewed(BINARY, recorded_in(6, 1), **sections).open_text) == bool(opened)


def test_a_population_does_not_give_the_late_events():
    well, ill = (reviewed(SURVIVAL, followed(outcome), **with_the_outcome(opened=True)) for outcome in (0, 1))
    assert well.open_html == ill.open_html


def test_a_population_does_not_give_the_outcomes_of_one_kind_of_cluster():
    table = wards().assign(kind=lambda rows: np.where(rows.ward == "Ward-11", "ICU", "General"))
    sections = with_the_outcome({"column": "kind", "is": "ICU"})
    one, other = (reviewed(BINARY, each, **sections) for each in (table, table.assign(y=np.sort(table.y))))
    assert one.open_html == other.open_html


def test_the_spread_of_a_closed_population_over_the_clusters_changes_nothing_in_the_open():
    populations = {"ill": {"label": "Ill", "where": {"column": "y", "is": 1}, "open": False}}
    endpoint = {"label": "Age", "type": "continuous", "column": "age", "better": "lower", "population": "ill"}
    few, enough = (reviewed(endpoint, recorded_in(count, 1), populations=populations) for count in (5, 6))
    assert few.open_html == enough.open_html
