"""Interactions, screening and poolability on the made-up trial, whose module says how R builds it."""

import numpy as np
import pytest
from pytest import approx

from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.regression.interaction import interaction_test
from app.stats.regression.outcomes import Binary, Continuous, TimeToEvent
from app.stats.regression.poolability import poolability
from app.stats.regression.screening import screen_covariates
from tests.support.made_up_trial import AGE, EVENT, OUTCOME, ROW, SEX, SITE, TIME, TREATED, VALUES, stored

BY_AGE = Covariates(numeric={"age": AGE})


def interaction(**changes):
    return stored(interaction_test(**{"outcome": Binary(OUTCOME), "treated": TREATED, "subgroup": SITE} | changes))


def pooling(**changes):
    return stored(poolability(**{"outcome": Binary(OUTCOME), "treated": TREATED, "site": SITE} | changes))


@pytest.mark.parametrize(
    ("changes", "statistic"),
    [
        ({}, 0.7850019875),  # anova(glm(y ~ trt * site))
        ({"test": "wald"}, 0.780892626),  # wald(m, vcov(m), 5:6)
        ({"measure": "difference"}, 0.7246559172),  # the same, with binomial("identity")
        ({"measure": "ratio"}, 0.8964825611),  # the same, with binomial("log")
        ({"outcome": Continuous(VALUES), "covariates": BY_AGE}, 2.802032632),  # anova(lm(v ~ age + trt * site))
        ({"outcome": Continuous(VALUES), "errors": "sandwich"}, 6.479406441),  # wald(m, sandwich(m), 5:6), no age
        ({"outcome": TimeToEvent(TIME, EVENT)}, 0.0250450955),  # anova(coxph(Surv(time, event) ~ trt * site))
    ],
)
def test_interaction_on_each_scale(changes, statistic):
    test = interaction(**changes).test
    assert (test.statistic, test.df) == approx((statistic, 2))


def test_a_wald_test_gives_way_when_a_cell_has_no_events():
    # anova(glm(y * !(site == 1 & trt == 1) ~ trt * site), test = "Rao")
    test = interaction(outcome=Binary(OUTCOME & ~((SITE == 1) & TREATED)), test="wald").test
    assert (test.statistic, test.df) == approx((8.363089275, 2))
    assert "infinite" in test.method


@pytest.mark.parametrize("measure", ["odds-ratio", "ratio"])
@pytest.mark.parametrize("arms", [[0, 1, 1], [1, 1, 1]])
def test_a_site_with_no_events_or_one_arm_adds_nothing(measure, arms):
    outcome = Binary([*OUTCOME, 0, 0, len(set(arms)) == 1])
    wider = interaction(outcome=outcome, treated=[*TREATED, *arms], subgroup=[*SITE, 9, 9, 9], measure=measure)
    assert wider.test.p == approx(interaction(measure=measure, test="score").test.p)
    assert wider.notes


def test_an_empty_cell_is_corrected_on_the_difference_scale_and_says_so():
    result = interaction(outcome=Binary(OUTCOME & (SITE != 1)), measure="difference")
    assert result.test.df == 2
    assert "a half is added" in result.notes[0]


@pytest.mark.parametrize("measure", ["odds-ratio", "difference"])
@pytest.mark.parametrize("subgroup", [["all"] * 120, TREATED, [None] * 120])
def test_no_interaction_without_two_groups_that_have_both_arms(subgroup, measure):
    assert isinstance(interaction(subgroup=subgroup, measure=measure).test, NotEstimable)


def test_screening():
    # near <- age + (i * 11) %% 13; glm(y ~ trt + age), (y ~ trt + near), (y ~ trt + age + near), (y ~ trt * age)
    candidates = Covariates({"age": AGE, "near": AGE + ROW * 11 % 13}, {"site": SITE})
    result = stored(screen_covariates(outcome=Binary(OUTCOME), treated=TREATED, candidates=candidates))
    age, near, site = result.candidates
    assert (age.term.test.p, near.term.test.p) == approx((0.007977299153, 0.01149007941))
    assert [term.test.p for term in result.full.terms[1:]] == approx([0.3975050294, 0.9964371506])
    assert (result.entered, result.kept) == (("age", "near"), ("age",))
    assert (age.interaction.p, site.interaction) == (approx(0.2290348051), None)


def test_screening_keeps_one_of_two_covariates_that_repeat_each_other():
    candidates = Covariates({"age": AGE, "months": 12 * AGE, "unrecorded": [None] * 120})
    result = stored(screen_covariates(outcome=Binary(OUTCOME), treated=TREATED, candidates=candidates))
    assert result.kept == ("age",)
    assert result.notes[0].startswith("months was removed")


def test_poolability():
    result = pooling(explaining=BY_AGE)  # anova(glm(y ~ trt * site), test = "LRT")
    assert (result.site_effect.statistic, result.interaction.p) == approx((0.2915836304, 0.6753656752))
    assert (result.poolable, result.explanation) == (True, None)


def test_sparse_sites_get_the_score_test():
    result = pooling(site=ROW % 11)  # m <- factor(i %% 11); anova(glm(y ~ trt * m), test = "Rao")
    assert (result.site_effect.statistic, result.interaction.statistic) == approx((66.89449357, 3.042158574))
    assert result.interaction.method == "Score test"


def test_many_small_sites_that_are_alike_are_seldom_called_different():
    # At the 0.15 level the likelihood ratio would call more than half of these trials not poolable.
    generator, row = np.random.default_rng(3), np.arange(320)
    trials = [Binary(generator.random(320) < 0.88) for _ in range(25)]
    assert sum(poolability(outcome=each, treated=row % 2, site=row // 16).poolable for each in trials) >= 17


def test_baseline_factors_are_tried_when_sites_differ():
    # t.test(age ~ y, var.equal = TRUE); chisq.test(sex, y, correct = FALSE); glm(y ~ age + site + site:trt)
    found = pooling(threshold=0.9, explaining=Covariates({"age": AGE}, {"sex": SEX})).explanation
    assert [each.test.p for each in found.associations] == approx([0.00282651392, 0.6439080985])
    assert (found.adjusted_for, found.interaction.statistic) == (("age",), approx(0.8723920823))
    at_each_site = [row.beta for row in found.model.terms[-1].coefficients]
    assert at_each_site == approx([-0.8725548027, -1.276656572, -0.3656842939])


def test_small_sites_are_merged():
    site = np.select([ROW <= 8, ROW <= 11, ROW <= 20], ["site 1", "site 3", "site 10"], "site 2")
    groups = [(group.name, group.sites, group.subjects) for group in pooling(site=site, smallest=9).groups]
    assert groups == [
        ("site 2", ("site 2",), 100),
        ("site 10", ("site 10",), 9),
        ("Merged sites", ("site 1", "site 3"), 11),
    ]


def test_sites_are_merged_until_each_arm_has_both_outcomes_whatever_the_order_of_rows():
    site = ROW * ROW % 53
    groups = pooling(site=site, both_outcomes=True).groups
    for group in groups:
        own = np.isin(site.astype(str), group.sites)
        assert len(set(zip(TREATED[own], OUTCOME[own], strict=True))) == 4
    assert sum(group.subjects for group in groups) == 120
    assert len(groups) > 3
    backward = pooling(outcome=Binary(OUTCOME[::-1]), treated=TREATED[::-1], site=site[::-1], both_outcomes=True)
    assert backward.groups == groups


def test_small_groups_make_cochrans_q_and_the_sandwich_rough():
    small = {"subgroup": ROW % 9}
    assert "The p-value is rough" in interaction(measure="difference", **small).notes[-1]
    assert (
        "sandwich variance is too low" in interaction(outcome=Continuous(VALUES), errors="sandwich", **small).notes[-1]
    )
