"""A diagnostic trial's supporting analyses."""

import json

import pandas as pd
from pytest import approx

from app.intake.arrangement import Upload
from tests.analysis.supporting.trial import Supported
from tests.support.reviews import Reviewed, csv, plan_with, subjects_of

GOALS = {"sensitivity": 0.5, "specificity": 0.5}


def found_in(analyses, uploads, readings, **endpoint):
    section = {"readings": readings, "goals": GOALS, "endpoints": [{"name": "Pair", "reference": "truth"} | endpoint]}
    plan = plan_with(sizes=(6,), arms=[], endpoints={}, diagnostic=section, analyses=analyses)
    return Supported(plan, *uploads).found


READINGS = """
    id,n,score,truth
    1,1,0.9,Y
    1,2,0.8,Y
    2,1,0.2,N
    2,2,0.7,Y
    3,1,0.1,N
    3,2,grey,N
    4,1,0.6,
    4,2,0.1,N
    5,1,grey,Y
    5,2,0.3,N
    6,1,0.2,N
    6,2,0.4,
"""


def small(analysis, text=READINGS, **endpoint):
    uploads = csv("subjects.csv", "id\n1\n2\n3\n4\n5\n6"), csv("readings.csv", text)
    return found_in(
        [analysis], uploads, {"scores": "score", "order": "n"}, **{"score": "score", "threshold": 0.5} | endpoint
    )[0]


def fraction(counts):
    return f"{counts.events}/{counts.n}"


def test_prevalence_at_each_reading_at_first_showing_and_so_far():
    [part] = small({"type": "prevalence"}).parts
    rows = [
        (*map(fraction, (each.positive, each.first, each.so_far, each.grey)), each.unlabelled) for each in part.readings
    ]
    assert rows == [("2/5", "2/5", "2/6", "1/6", 1), ("2/5", "1/3", "3/6", "1/6", 1)]
    assert fraction(part.overall) == "4/10"


def test_missing_labels_and_scores_go_to_each_extreme_whichever_way_the_score_points():
    wanted = [("2/3", "3/3"), ("3/5", "1/1"), ("2/3", "2/3"), ("3/3", "3/3"), ("2/3", "2/3")]
    mirrored = READINGS.replace(",0.", ",-0.")
    for options in ({}, {"text": mirrored, "threshold": -0.5, "positive": "low"}):
        [pair] = small({"type": "missing-readings"}, **options).pairs
        assert [(fraction(each.sensitivity), fraction(each.specificity)) for each in pair.scenarios] == wanted
        assert (pair.unlabelled, pair.unscored) == (2, 2)


def reviewed(plan, right, of, **told):
    """Review `of` subjects with the condition and as many without. The device is `right` about that many of each."""
    scores = [int((i < right) == present) for present in (True, False) for i in range(of)]
    table = {"score": scores, "truth": ["Y"] * of + ["N"] * of, "kept": (["Y"] * 10 + ["N"] * (of - 10)) * 2}
    return Reviewed(plan, subjects_of(table), **told)


def with_missing_readings(population=None, **fields):
    pair = {"name": "Pair", "score": "score", "threshold": 0.5, "reference": "truth"}
    section = {"readings": {"scores": "score"}, "goals": GOALS, "endpoints": [pair]} | fields
    return plan_with(
        arms=[],
        endpoints={},
        diagnostic=section,
        populations={"kept": {"label": "Kept", "where": {"column": "kept", "is": "Y"}}},
        analyses=[{"type": "missing-readings", "population": population}],
    )


def test_missing_readings_are_held_to_the_weighted_test_after_an_increase():
    zone = {"zone": [0.3, 0.99], "target_power": 0.99, "test": "weighted"}
    plan = with_missing_readings(promising_zone=zone, maximum=400)
    first = reviewed(plan, 32, 50)
    # R: (113 - 100) / sqrt(50) is 1.838, and with z <- 7 / sqrt(12.5), (z + 6 / sqrt(37.5)) / sqrt(2) is 2.093.
    final = reviewed(plan, 113, 200, number=2, after=first, adaptations=first.closed.proposals)
    assert final.state.drawn_on["Pair"].rejection
    assert "Pair: in every case both bounds are reached" in final.text


def test_missing_readings_do_not_vouch_for_a_pair_that_an_earlier_result_showed():
    plan = with_missing_readings()
    final = reviewed(plan, 52, 100, number=2, after=reviewed(plan, 40, 50))
    assert "The checks cannot say" in final.text


def test_a_population_that_misses_a_bound_raises_a_doubt_although_nothing_is_missing():
    scores = {"score": ([0, 1] * 5 + [1] * 90) + ([0, 1] * 5 + [0] * 90), "truth": ["Y"] * 100 + ["N"] * 100}
    table = subjects_of(scores | {"kept": (["Y"] * 10 + ["N"] * 90) * 2})
    assert "1 of 1 check raises a doubt" in Reviewed(with_missing_readings("kept"), table, number=2).text


def test_predictive_values_and_auc_by_subgroup_on_the_asah_cohort(public_data):
    table = pd.read_csv(public_data / "asah/asah.csv").rename(columns={"outcome": "truth"})
    parts = {"subjects.csv": ["id", "gender"], "readings.csv": ["id", "s100b", "truth"]}
    uploads = [Upload(name, table[columns].to_csv(index=False).encode()) for name, columns in parts.items()]
    analyses = [{"type": "accuracy", "by": "gender", "interval": "exact", "prevalence": 0.1}]
    [pair] = found_in(
        analyses, uploads, {"scores": "s100b"}, score="s100b", threshold=0.22, present="Poor", absent="Good"
    )[0].pairs
    known = json.loads((public_data / "asah/expected.json").read_text())["thresholds"]["s100b_ge_0.22"]
    for name, found in (("ppv", pair.overall.values.positive), ("npv", pair.overall.values.negative)):
        assert [found.estimate.value, *found.estimate.interval] == approx(
            [known[name]["estimate"], *known[name]["ci_clopper_pearson"]]
        )
    # pROC: r <- lapply(split(a, a$gender), \(x) roc(x$outcome, x$s100b, levels = c("Good", "Poor"), direction = "<"))
    # ci.auc(r[[i]]); with their AUCs a and variances v, 1 - pchisq(diff(qlogis(a))^2 / sum(v / (a * (1 - a))^2), 1)
    # with(subset(a, outcome == "Poor"), fisher.test(gender, s100b >= 0.22))
    [by] = pair.groupings
    areas = [value for group in by.groups for value in (group.auc.value, *group.auc.interval)]
    assert areas == approx([0.72, 0.5699530943, 0.8700469057, 0.7727272727, 0.6317098665, 0.9137446790])
    assert (by.tests["auc"].p, by.tests["sensitivity"].p) == approx((0.6170647, 0.7513167417))
