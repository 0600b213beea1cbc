"""Real trials against the values that R gives, which each dataset's expected.json records."""

import json

import pandas as pd
import pyreadstat
import pytest
from pytest import approx

from app.stats.binary.adjusted import compare_adjusted_rates
from app.stats.binary.counts import Counts, Table
from app.stats.binary.fisher import fisher_p
from app.stats.binary.one_rate import clopper_pearson_interval, wilson_interval
from app.stats.binary.rates import (
    compare_stratified_rates,
    odds_ratio,
    rate_difference,
    rate_statistic,
    relative_risk,
)
from app.stats.covariates import Covariates
from app.stats.descriptive import summarise
from app.stats.estimable import NotEstimable
from app.stats.roc import roc_curve
from app.stats.survival.hazards import compare_hazards
from app.stats.survival.kaplan_meier import kaplan_meier


def expected(public_data, study):
    return json.loads((public_data / study / "expected.json").read_text())


@pytest.fixture
def indo(public_data):
    rows = pd.read_csv(public_data / "indo-rct/indo_rct.csv")
    return rows.assign(event=rows.outcome == "1_yes", treated=rows.rx == "1_indomethacin")


@pytest.fixture
def skin(public_data):
    return pyreadstat.read_xport(public_data / "cdisc-pilot/adam/adtte.xpt")[0]


def check_logistic(want, **model):
    wald = compare_adjusted_rates(**model, better="lower", test="wald").statistic
    score = compare_adjusted_rates(**model, better="lower")
    assert (wald.estimate, wald.standard_error) == approx((want["coefficient"], want["se_model"]))
    assert (score.estimate.value, score.statistic.z**2) == approx((want["odds_ratio"], want["rao_chisq"]))
    return score


def test_baseline_summary(public_data, indo):
    want, got = expected(public_data, "indo-rct")["baseline"]["risk"]["Total"], summarise(indo.risk)
    assert (got.n, got.mean, got.sd, got.median) == approx((want["n"], want["mean"], want["sd"], want["median"]))
    assert [got.lower_quartile, got.upper_quartile] == want["q1_q3_sas"]


@pytest.mark.parametrize(
    ("study", "outcome"),
    [
        ("indo-rct", "pancreatitis"),
        ("indo-rct", "bleeding"),
        ("ist", "death_14_days"),
        ("ist", "dead_or_dependent_6_months"),
        ("ist", "major_bleed_14_days"),
    ],
)
def test_two_rates(public_data, study, outcome):
    want = expected(public_data, study)[outcome]
    arms = {arm: Counts(want[arm]["events"], want[arm]["n"]) for arm in ("treatment", "control")}
    assert rate_difference(**arms, test="wald").interval == approx(want["rd_ci_wald"])
    assert rate_difference(**arms).interval == approx(want["rd_ci_miettinen_nurminen"], rel=1e-5)
    assert (relative_risk(**arms).value, odds_ratio(**arms).value) == approx((want["risk_ratio"], want["odds_ratio"]))
    assert (rate_statistic(**arms, better="higher").z, fisher_p(**arms)) == approx((want["z_pooled"], want["fisher_p"]))


def test_a_site_with_three_subjects_and_no_event(public_data, indo):
    want = expected(public_data, "indo-rct")["pancreatitis"]["logistic_by_site"]
    by_site = Covariates(factors={"site": indo.site})
    assert "site 4_Case" in check_logistic(want, event=indo.event, treated=indo.treated, covariates=by_site).notes[0]


def test_stratified_by_site(public_data, indo):
    def counts(rows):
        return Counts(rows.event.sum(), len(rows))

    strata = [
        Table(treatment=counts(rows[rows.treated]), control=counts(rows[~rows.treated]))
        for _, rows in indo.groupby("site")
    ]
    got = compare_stratified_rates(strata=strata, better="lower", measure="odds-ratio", test="miettinen-nurminen")
    want = expected(public_data, "indo-rct")["pancreatitis"]["cmh_by_site"]
    assert (got.statistic.z**2, got.estimate.value) == approx((want["chisq"], want["odds_ratio"]))


def test_adjusted_mortality_of_19435_subjects(public_data):
    rows = pd.read_csv(public_data / "ist/ist.csv")
    covariates = Covariates({"age": rows.AGE, "pressure": rows.RSBP}, {"sex": rows.SEX, "alertness": rows.RCONSC})
    want = expected(public_data, "ist")["death_14_days"]["logistic"]
    assert check_logistic(want, event=rows.ID14, treated=rows.RXASP == "Y", covariates=covariates).notes == ()


@pytest.mark.parametrize("ties", ["efron", "breslow"])
def test_hazard_ratio_under_each_rule_for_ties(public_data, skin, ties):
    rows = skin[skin.TRTA != "Xanomeline Low Dose"]
    got = compare_hazards(
        time=rows.AVAL, event=rows.CNSR == 0, treated=rows.TRTA != "Placebo", better="lower", ties=ties
    )
    want = expected(public_data, "cdisc-pilot")["time_to_dermatologic_event"]["high_vs_placebo"]
    assert (got.estimate.value, -got.statistic.z) == approx((want[f"cox_{ties}"]["hr"], want["logrank_z"]))
    assert got.estimate.interval == approx(want[f"cox_{ties}"]["hr_ci"])


def test_kaplan_meier_curves(public_data, skin):
    for arm, want in expected(public_data, "cdisc-pilot")["time_to_dermatologic_event"]["kaplan_meier"].items():
        rows = skin[arm == skin.TRTA]
        curve = kaplan_meier(time=rows.AVAL, event=rows.CNSR == 0)
        median = [None if isinstance(value, NotEstimable) else value for value in vars(curve.median()).values()]
        assert median == [want["median"], *want["median_ci_loglog"]]
        for point in want["at"]:
            [got] = curve.at([point["day"]])
            assert (got.value, *got.interval) == approx(
                (point["survival"], point["lower_loglog"], point["upper_loglog"])
            )
            assert curve.number_at_risk([point["day"]]) == [point["at_risk"]]


@pytest.mark.parametrize("marker", ["s100b", "ndka", "wfns"])
def test_area_under_the_curve(public_data, marker):
    rows, want = pd.read_csv(public_data / "asah/asah.csv"), expected(public_data, "asah")["auc"][marker]
    curve = roc_curve(score=rows[marker], truth=rows.outcome == "Poor")
    assert (curve.auc, *curve.auc_interval) == approx((want["auc"], *want["ci_delong"]))


def test_the_youden_threshold_and_its_sensitivity(public_data):
    rows = pd.read_csv(public_data / "asah/asah.csv")
    want = expected(public_data, "asah")["thresholds"]["s100b_ge_0.22"]["sensitivity"]
    curve = roc_curve(score=rows.s100b, truth=rows.outcome == "Poor")
    assert (curve.thresholds[curve.best], curve.sensitivity[curve.best]) == approx((0.22, want["estimate"]))
    assert clopper_pearson_interval(Counts(want["count"], want["n"])) == approx(want["ci_clopper_pearson"])
    assert wilson_interval(Counts(want["count"], want["n"])) == approx(want["ci_wilson"])
