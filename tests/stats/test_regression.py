"""Coefficient tables on the made-up trial, whose module says how R builds it, and on real trials."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from app.stats.covariates import Covariates
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.regression.outcomes import Binary, Continuous, TimeToEvent
from app.stats.regression.table import compare_by_model, regress
from app.stats.survival.hazards import compare_hazards
from tests.support.made_up_trial import AGE, COVARIATES, EVENT, OUTCOME, ROW, SEX, SITE, TIME, TREATED, VALUES, stored

OUTCOMES = [Binary(OUTCOME), Continuous(VALUES), TimeToEvent(TIME, EVENT)]


def table(outcome, **changes):
    return stored(regress(**{"outcome": outcome, "treated": TREATED, "covariates": COVARIATES} | changes))


def column(result, name):
    return [getattr(row, name) for term in result.terms for row in term.coefficients]


def errors_and_site_test(result):
    return [*column(result, "standard_error"), result.terms[2].test.statistic]


def test_logistic_table():
    # m <- glm(y ~ trt + age + site); vcov(m), sandwich(m); wald(m, V, 4:5)
    model, robust = table(Binary(OUTCOME)), table(Binary(OUTCOME), errors="sandwich")
    assert column(model, "beta") == approx([-0.8294248794, 0.04681262495, -0.2296130453, 0.002735572471])
    assert errors_and_site_test(model) == approx(
        [0.3975100965, 0.01763526509, 0.4837853525, 0.4790435736, 0.3015830448]
    )
    assert errors_and_site_test(robust) == approx(
        [0.4022249529, 0.01657294698, 0.4748938123, 0.4886868607, 0.3107799129]
    )
    assert (model.terms[2].reference, column(model, "level")) == ("0", [None, None, "1", "2"])


def test_linear_table():
    # m <- lm(v ~ trt + age + site); drop1(m, test = "F"), confint(m), sandwich(m)
    model, robust = table(Continuous(VALUES)), table(Continuous(VALUES), errors="sandwich")
    assert column(model, "beta") == approx([3.351154372, 0.09219490004, 0.56093898, 0.83671949])
    assert errors_and_site_test(model) == approx(
        [0.7073445727, 0.02964185275, 0.8396548589, 0.8396391623, 0.5157477083]
    )
    assert errors_and_site_test(robust) == approx(
        [0.6258097862, 0.03023774546, 0.7856074546, 0.8325959838, 1.094274164]
    )
    assert column(model, "effect")[0].interval == approx((1.950040909, 4.752267836))
    assert (column(model, "p")[1], model.terms[2].test.p) == approx((0.002356900493, 0.5984283717))


@pytest.mark.parametrize(
    ("ties", "betas", "model", "robust"),
    [
        (
            "efron",
            [-0.559076809, 0.0002402065067, 0.01128077337, -0.05878905117],
            [0.2271680242, 0.009619643577, 0.268349945, 0.272378273, 0.08018713663],
            [0.2185576824, 0.008773225662, 0.2646058054, 0.2619475156, 0.08292096836],
        ),
        (
            "breslow",
            [-0.5460151741, 0.0004358371078, 0.0115565855, -0.05545435179],
            [0.2270491437, 0.009607792421, 0.2683150859, 0.272171735, 0.07279277409],
            [0.2125822248, 0.008539972756, 0.2581029791, 0.2550637886, 0.07950251016],
        ),
    ],
)
def test_stratified_cox_table(ties, betas, model, robust):
    # coxph(Surv(time, event) ~ trt + age + site + strata(sex), ties = ties, robust = TRUE); naive.var, var
    outcome = TimeToEvent(TIME, EVENT, stratum=SEX, ties=ties)
    assert column(table(outcome), "beta") == approx(betas)
    assert errors_and_site_test(table(outcome)) == approx(model)
    assert errors_and_site_test(table(outcome, errors="sandwich")) == approx(robust)


def test_time_varying_covariate():
    # d <- survSplit(Surv(time, event) ~ ., data.frame(i, time, event, trt, sex), cut = c(5, 12))
    # coxph(Surv(tstart, time, event) ~ trt + I((i + tstart) %% 3 == 0) + strata(sex) + cluster(i), d)
    rows = [(i, a, min(b, TIME[i])) for i in range(120) for a, b in ((0, 5), (5, 12), (12, 99)) if a < TIME[i]]
    who, start, stop = np.array(rows).T
    outcome = TimeToEvent(stop, EVENT[who] & (stop == TIME[who]), stratum=SEX[who], start=start, subject=who)
    low = Covariates(numeric={"low": (ROW[who] + start) % 3 == 0})
    result = table(outcome, treated=TREATED[who], covariates=low, errors="sandwich")
    assert column(result, "beta") == approx([-0.5556821237, -0.1345455557])
    assert column(result, "standard_error") == approx([0.2165954654, 0.2375582988])
    assert (result.subjects, result.events) == (120, 90)


def test_overlapping_rows_of_one_subject_are_refused():
    with pytest.raises(InvalidInput, match="earlier row"):
        regress(outcome=TimeToEvent([5, 8], [0, 1], start=[0, 4], subject=["a", "a"]), treated=[1, 1])


def test_cox_model_takes_the_limit_when_the_first_site_has_no_events():
    # coxph(Surv(time, event * (site != 0)) ~ trt + age + site, iter.max = 50); its $score from trt + age's fit
    result = table(TimeToEvent(TIME, EVENT & (SITE != 0)))
    treatment, age, site_0, site_2 = column(result, "beta")
    assert (treatment, age, site_2) == approx((-0.576801639, 0.004724362643, -0.05268113091))
    assert column(result, "standard_error")[:2] == approx([0.2782979561, 0.01122255206])
    assert "infinite" in site_0.reason
    assert (result.terms[2].reference, result.terms[2].test.df) == ("1", 2)
    assert result.terms[2].test.statistic == approx(30.81078532)


def test_the_arm_alone_agrees_with_the_plain_cox_model_even_with_events_at_time_zero():
    given = {"treated": TREATED, "better": "lower", "margin": 1.3}
    plain = compare_hazards(time=TIME - 1, event=EVENT, stratum=SITE, test="wald", **given)
    modelled = compare_by_model(outcome=TimeToEvent(TIME - 1, EVENT, stratum=SITE), **given)
    assert (modelled.statistic.z, *modelled.estimate.interval) == approx((plain.statistic.z, *plain.estimate.interval))


@pytest.mark.parametrize("outcome", OUTCOMES)
def test_repeated_and_constant_covariates_change_no_other_coefficient(outcome):
    extra = Covariates({"age": AGE, "months": 12 * AGE + 3, "one": ROW * 0}, {"site": SITE, "country": ["US"] * 120})
    result, plain = table(outcome, covariates=extra), table(outcome)
    betas = column(result, "beta")
    assert [betas[0], *betas[4:]] == approx([column(plain, "beta")[index] for index in (0, 2, 3)])
    assert [isinstance(term.test, NotEstimable) for term in result.terms] == [False, True, True, True, False, True]
    assert "cannot be told" in betas[1].reason
    assert "country does not vary and is left out of the model." in result.notes


@pytest.mark.parametrize("outcome", OUTCOMES)
def test_covariates_that_determine_the_arm(outcome):
    covariates = Covariates(factors={"kit": TREATED * 2 + SEX})
    result = compare_by_model(outcome=outcome, treated=TREATED, covariates=covariates, better="lower")
    assert "cannot be told" in result.statistic.reason


@pytest.mark.parametrize("outcome", [Binary(OUTCOME & ~TREATED), TimeToEvent(TIME, EVENT & ~TREATED)])
def test_an_arm_with_no_events_has_a_test_but_no_estimate(outcome):
    treatment = table(outcome).terms[0]
    assert "infinite" in treatment.coefficients[0].beta.reason
    assert treatment.test.method.startswith("Score test")
    assert treatment.test.p < 1e-6


@pytest.mark.parametrize("outcome", [Binary(AGE > 60), TimeToEvent(100 - AGE, EVENT), Continuous(AGE / 7)])
def test_a_covariate_that_predicts_perfectly_gives_no_number(outcome):
    assert isinstance(column(table(outcome), "beta")[1], NotEstimable)


def test_a_sandwich_gives_no_error_for_a_level_with_one_subject():
    covariates = Covariates(factors={"site": np.where(ROW == 1, 9, SITE)})
    result = table(Continuous(VALUES), covariates=covariates, errors="sandwich")
    same = compare_by_model(
        outcome=Continuous(VALUES), treated=TREATED, covariates=covariates, errors="sandwich", better="higher"
    )
    assert column(result, "standard_error")[0] == approx(same.statistic.standard_error)
    assert "single subject" in column(result, "standard_error")[3].reason


@pytest.mark.parametrize("errors", ["model", "sandwich"])
def test_indomethacin_by_site_with_one_site_that_has_no_event(public_data, errors):
    rows = pd.read_csv(public_data / "indo-rct" / "indo_rct.csv")
    known = json.loads((public_data / "indo-rct" / "expected.json").read_text())["pancreatitis"]["logistic_by_site"]
    given = {"treated": rows.rx == "1_indomethacin", "covariates": Covariates(factors={"site": rows.site})}
    result = table(Binary(rows.outcome == "1_yes"), errors=errors, **given)
    *finite, empty_site = column(result, "beta")
    assert finite == approx(list(known["all_coefficients"].values())[1:])
    assert column(result, "standard_error")[0] == approx(known["se_model" if errors == "model" else "se_hc0"])
    assert isinstance(empty_site, NotEstimable)
