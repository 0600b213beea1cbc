"""Reviews of a trial that randomised clusters: its information, its findings, and what each side sees."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from app.analysis.dummy_key import dummy_key
from app.analysis.open_analysis import allow_listed
from app.intake.arrangement import Upload, read_uploads
from app.intake.key_checks import check_key
from app.language.problems import InvalidPlan
from app.reports.blinded_view import blinded_view
from app.reports.r_script import r_script
from app.tables.findings import UnusableData
from tests.support.clusters import SUBJECTS, cluster_plan, reviewed, wards
from tests.support.reviews import BINARY, Reviewed, bounds_rule, read, subjects_of

ALL_OPEN = {
    "open": ["pooled-outcomes", "pooled-safety"],
    "adverse_events": {"term": "term"},
    "baseline": [{"column": "sex", "type": "category"}, {"column": "ward", "type": "category"}],
    "conduct": {"died": {"column": "y", "is": 1}, "discontinuation": {"reason": "why"}},
}
HARMS = {"safety": {"type": "fisher", "events": [{"label": "Any event"}, {"label": "Death", "endpoint": "primary"}]}}


def with_events(plan, table, number=2):
    """Review a trial in which those with the outcome also have an adverse event, and are lost."""
    events = pd.DataFrame({"id": np.flatnonzero(table.y) + 1, "term": "Rash"}).to_csv(index=False).encode()
    table = table.assign(why=np.where(table.y, "Lost to follow-up", ""))
    return Reviewed(plan, subjects_of(table), Upload("adverse_events.csv", events), number=number)


def key_findings(plan, table):
    upload = subjects_of(table)
    intake = read(plan, upload)
    return check_key(plan, read_uploads(plan, [upload]), {}, intake.data, intake.key, None), intake.findings


def test_a_blank_cluster_blocks():
    table = wards()
    table.loc[[3, 7], "ward"] = "", "NA"
    with pytest.raises(UnusableData) as refused:
        read(cluster_plan(), subjects_of(table))
    assert [(each.column, each.rows) for each in refused.value.findings if each.blocking] == [("ward", (5, 9))]


def test_a_cluster_with_both_arms_is_a_closed_finding():
    mixed = wards()
    mixed.loc[119, "arm"] = "C"
    (sound, told), (found, told_of_mixed) = (key_findings(cluster_plan(), each) for each in (wards(), mixed))
    assert not [each for each in sound if each.column == "ward"]
    assert [each.subjects for each in found if each.column == "ward"] == [("120",)]
    assert told == told_of_mixed
    one, other = reviewed(), reviewed(mixed)
    assert (len(one.closed.cluster_cautions), len(other.closed.cluster_cautions)) == (0, 1)
    assert one.open_html == other.open_html


@pytest.mark.parametrize("subjects", [{"id": "id", "site": "ward"}, {"id": "id"}])
def test_the_statistician_is_warned_where_every_site_has_one_arm(subjects):
    (warning,) = (each for each in key_findings(cluster_plan(subjects=subjects), wards())[0] if each.column == "ward")
    assert warning.prominent
    assert "`subjects.cluster: ward`" in warning.remedy


def test_the_warning_stands_beside_the_verdict_and_only_where_chance_does_not_explain_it():
    sections = {"subjects": {"id": "id", "site": "ward"}, "rules": bounds_rule()}
    whole, single = reviewed(**sections), reviewed(wards().assign(arm=["T", "C"] * 60), **sections)
    (caution,) = whole.closed.cluster_cautions
    assert caution in whole.verdict.sentences
    assert whole.open_html == single.open_html
    assert (
        single.closed.cluster_cautions
        == reviewed(wards().assign(ward=range(120)), **sections).closed.cluster_cautions
        == []
    )


def test_a_dummy_key_keeps_clusters_whole():
    plan = cluster_plan()
    data = read(plan, subjects_of(wards())).data
    arms = dummy_key(plan, data, seed=1).table["assigned"].groupby(data.clusters)
    assert (arms.nunique().max(), arms.first().value_counts().tolist()) == (1, [6, 6])


def test_the_open_side_cannot_tell_which_clusters_had_the_outcomes_or_the_treatment():
    table, plan = wards(), cluster_plan(**ALL_OPEN)
    others = [table.assign(y=np.sort(table.y)), table.assign(arm=table.arm.map({"T": "C", "C": "T"}))]
    reviews = [with_events(plan, each) for each in (table, *others)]
    assert reviews[0].open.endpoints["primary"].outcomes.total.events == table.y.sum()
    assert len({(each.open_html, each.open.model_dump_json()) for each in reviews}) == 1
    assert len({each.closed_html for each in reviews}) == 3


def test_nothing_is_pooled_in_the_open_from_a_few_clusters():
    table, plan = wards()[70:], cluster_plan(**ALL_OPEN)
    one, other = (with_events(plan, each, number=1) for each in (table, table.assign(y=1 - table.y * table.age % 2)))
    assert one.open.has_too_few_clusters
    assert (one.open_html, one.open) == (other.open_html, other.open)


def test_a_few_clusters_give_no_responders_and_no_reasons_after_randomisation():
    screening = {"file": "log", "reason": "why", "reasons": {"D": "Died"}, "randomised": {"column": "in", "is": "Y"}}
    plan = cluster_plan(
        **ALL_OPEN | {"conduct": {"screening": screening | {"open": True}}},
        populations={
            name: {"label": name, "where": {"column": name, "at_least": 1}, "open": True} for name in ("y", "age")
        },
    )
    events, table = Upload("adverse_events.csv", b"id,term\n1,Rash\n"), wards()[70:]
    one, other = (
        Reviewed(plan, subjects_of(table.assign(y=y)), events, Upload("log.csv", b"id,why,in\nX,%s,Y\n" % why))
        for y, why in ((table.y, b"D"), (0, b"E"))
    )
    assert (one.open_html, blinded_view(plan, one.open)) == (other.open_html, blinded_view(plan, other.open))
    assert blinded_view(plan, one.open).populations == {"age": 50}


LATE_VISIT = {
    "type": "repeated-measures",
    "visits": [{"name": "Week 1", "day": 7, "column": "age"}, {"name": "Week 12", "day": 84, "column": "time"}],
    "better": "lower",
}
LATE_LEVEL = {
    "type": "win-ratio",
    "levels": [{"label": "Score", "type": "continuous", "column": "time", "window_days": 84, "better": "lower"}],
}


@pytest.mark.parametrize("endpoint", [LATE_VISIT, LATE_LEVEL])
@pytest.mark.parametrize("early_wards", [5, 6])
def test_a_late_visit_or_level_is_open_only_once_enough_clusters_have_reached_it(endpoint, early_wards):
    table = wards()
    table["entered"] = np.where(table.ward.isin(table.ward.unique()[:early_wards]), "2023-01-01", "2023-05-01")
    plan = cluster_plan(
        subjects=SUBJECTS | {"enrolled": "entered"}, endpoint=endpoint | {"label": "Score"}, open="pooled-outcomes"
    )
    data = read(plan, subjects_of(table), cutoff=date(2023, 6, 1)).data
    assert bool(allow_listed(plan, data).outcomes) == (early_wards == 6)


def test_a_count_that_times_a_review_is_not_open_for_some_clusters():
    def plan_due_by(column):
        when = {"endpoint": "primary", "events": 50, "population": "some"}
        reviews = [{"name": "Interim", "subjects": 60}, {"name": "End", "subjects": 120, "when": when}]
        populations = {"some": {"label": "Some", "where": {"column": column, "is": "ICU"}}}
        return cluster_plan(reviews=reviews, populations=populations, open="pooled-outcomes")

    with pytest.raises(InvalidPlan, match="a count of events by `ward`"):
        plan_due_by("ward")
    table = wards().assign(kind=lambda rows: np.where(rows.ward == rows.ward[0], "ICU", "General"))
    review = Reviewed(plan_due_by("kind"), subjects_of(table), number=1)
    assert review.open.progress is None
    assert f"among Some, and there are {table.y[table.kind == 'ICU'].sum()}." in review.closed_html


def test_a_masked_review_names_no_cluster():
    reviews = [{"name": "Safety", "subjects": 60, "tests": "safety", "masked": True}, {"name": "End", "subjects": 120}]
    baseline = [*ALL_OPEN["baseline"], {"column": "pair", "label": "Region", "type": "category"}]
    described = {"type": "description", "title": "Sex", "columns": ["sex"], "at": "Safety"}
    analyses = [described, described | {"by": "ward"}, described | {"by": "pair"}]
    sections = ALL_OPEN | {"baseline": baseline, "reviews": reviews, "rules": HARMS, "analyses": analyses}
    review = with_events(cluster_plan(**sections), wards(), number=1)
    assert (review.results.mask, review.results.supporting.withheld) == ("masked", [1, 2])
    assert [each.label for each in review.closed.baseline] == ["sex"]
    assert review.results.welfare.cases is None
    assert review.closed.endpoints["primary"].contrasts["Arm A"].by_cluster is None
    assert "Ward-" not in review.closed_html + r_script(review.plan, review.results)


@pytest.mark.parametrize("other_kind", ["District", ""])
def test_a_masked_review_counts_no_population_that_picks_clusters_out(other_kind):
    """Both teaching hospitals are treated, so a count of their subjects would give the letters away."""
    table = wards().assign(dosed="Y", kind=lambda t: np.where(t.ward.isin(["Ward-9", "Ward-11"]), "Teach", other_kind))
    teaching, women = {"column": "kind", "is": "Teach"}, {"column": "sex", "is": "F"}
    picks = {"teaching": teaching, "crossed": {"all": [teaching, women]}, "women": women}
    picks["dosed"] = {"column": "dosed", "is": "Y"}
    described = {"type": "description", "title": "Sex", "columns": ["sex"], "at": "Safety"}
    sections = ALL_OPEN | {
        "reviews": [
            {"name": "Safety", "subjects": 60, "tests": "safety", "masked": True},
            {"name": "End", "subjects": 120},
        ],
        "populations": {name: {"label": f"The {name}", "where": where} for name, where in picks.items()},
        "endpoint": BINARY | {"also_in": ["teaching", "women"]},
        "derived": {
            "half": {"type": "bands", "column": "pair", "cuts": [3], "labels": ["Early", "Late"]},
            "both": {"type": "cases", "cases": [{"where": picks["crossed"], "value": "Y"}, {"value": "N"}]},
        },
        "baseline": [{"column": column, "type": "category"} for column in ("sex", "half", "both")],
        "analyses": [
            *(described | {"population": name} for name in picks),
            *(described | {"by": column} for column in ("kind", "half", "pair")),
        ],
    }
    plan = cluster_plan(**sections, rules=HARMS)
    review = with_events(plan, table, number=1)
    assert (review.results.mask, review.results.supporting.withheld) == ("masked", [0, 1, 4, 5, 6])
    assert list(review.closed.populations) == ["women", "dosed"]
    assert [each.label for each in review.closed.baseline] == ["sex"]
    assert list(review.closed.endpoints["primary"].also_in) == ["women"]
    assert "The teaching" not in review.text
    assert with_events(plan, table).closed.populations["teaching"].arms == {"Control": 0, "Treatment": 35}


def test_an_outbreak_in_one_cluster_is_flagged_but_shown_for_what_it_is():
    table = wards().assign(y=lambda table: (table.ward == "Ward-11").astype(int))
    review = with_events(cluster_plan(**ALL_OPEN, rules=HARMS), table)
    of_events, of_endpoint = review.closed.safety_tests["safety"].tests
    assert of_events.p < 0.001 < 0.2 < of_events.clustered_p == of_endpoint.clustered_p
    shown = [review.closed.adverse_events.overview[0].differences, review.results.welfare.deaths.differences]
    assert [each["Treatment"] for each in shown] == [of_events.difference] * 2
    assert of_events.difference.interval.lower < 0


def two_looks(**rule):
    """The second look has twice the subjects, in clusters that differ far more."""
    table, plan = wards(), cluster_plan(rules=bounds_rule(**rule), sizes=(120, 240), subjects=SUBJECTS)
    first = Reviewed(plan, subjects_of(table))
    later = pd.concat([table, table.assign(y=(table.pair % 2 == 0).astype(int))])
    return first, Reviewed(plan, subjects_of(later), number=2, after=first)


def test_a_final_analysis_is_judged_although_its_information_fell():
    first, final = two_looks(maximum=300)
    assert final.comparison.statistic.information < first.rule.information == first.comparison.statistic.information
    assert final.rule.information == pytest.approx(2 * first.rule.information)
    assert (final.rule.untested, final.looks[-1].spent) == (None, pytest.approx(0.025))
    assert "taken to have grown" in final.text
    assert not final.looks[-1].is_short


def test_passing_the_maximum_ends_a_rule_only_if_it_spends_by_information():
    assert two_looks(maximum=50, spending_time="information")[0].rule.reached_maximum
    first, final = two_looks(maximum=50)
    assert not first.rule.is_final
    # rpact: getDesignGroupSequential(informationRates = c(0.5, 1), typeOfDesign = "asOF")$criticalValues
    assert final.bounds() == pytest.approx([2.962588, 1.968596], abs=1e-5)
