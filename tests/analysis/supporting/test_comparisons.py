"""From plan to result, against R 4.2.2. The calls are in reference.R, under the names in the comments."""

import pytest
from pytest import approx

from tests.analysis.supporting.trial import Supported, final, numbers, plan_listing, table
from tests.support.reviews import BINARY, bounds_rule, counts, plan_with, rows, subjects_of

ADJUSTED = {"type": "comparison", "covariates": ["age", "sex"]}
OLDER = {
    "label": "Age",
    "groups": {"Older": {"column": "age", "at_least": 55}, "Younger": {"column": "age", "below": 65}},
}
ANALYSES = {
    "logistic": ADJUSTED | {"endpoint": "primary", "measure": "odds-ratio"},
    "standardised": ADJUSTED | {"endpoint": "primary"},
    "linear": ADJUSTED | {"endpoint": "score"},
    "cox": ADJUSTED | {"endpoint": "relapse"},
    "ranks": {"type": "comparison", "endpoint": "score", "method": "ranks"},
    "per protocol": {"type": "comparison", "endpoint": "primary", "population": "kept"},
    "subgroups": {"type": "subgroups", "endpoint": "primary", "by": ["sex", OLDER]},
    "cochran": {"type": "subgroups", "endpoint": "primary", "by": "sex", "test": "cochran"},
    "robust interaction": {
        "type": "subgroups",
        "endpoint": "score",
        "by": "sex",
        "covariates": "age",
        "errors": "sandwich",
    },
    "sites": {"type": "poolability", "endpoint": "primary", "smallest": 9},
    "screening": {
        "type": "screening",
        "endpoint": "primary",
        "candidates": ["age", "sex", {"column": "kept", "type": "category"}],
    },
    "extreme": {"type": "best-worst-case", "endpoint": "primary"},
    "kaplan-meier": {"type": "kaplan-meier", "endpoint": "relapse", "times": 30, "by": "sex"},
    "rates": {"type": "rates", "endpoint": ["relapse", "primary"], "by": "sex"},
    "baseline": {"type": "description", "title": "Baseline", "columns": ["age", "site"], "tests": True},
}


def close(value):
    return approx(value, rel=1e-6)


@pytest.fixture(scope="module")
def review():
    return final(*ANALYSES.values())


@pytest.fixture(scope="module")
def found(review):
    return dict(zip(ANALYSES, review.found.values(), strict=True))


def high(found, name):
    """The comparison of the second treatment arm with control."""
    [effect] = found[name].panels[1].effects
    assert effect.arm == "High"
    return effect


def test_regressions_with_sandwich_errors(found):
    assert numbers(high(found, "logistic")) == close([0.4057255918, 0.2292570999, 0.7180290418])
    assert high(found, "standardised").estimate.value == close(-0.1842330402)
    linear = high(found, "linear")
    assert (linear.estimate.value, linear.estimate.value / linear.z) == close((3.067974181, 0.739182088))
    assert numbers(high(found, "cox")) == close([0.5878378145, 0.4292528871, 0.8050110006])


def test_ranks_with_the_hodges_lehmann_interval(found):
    effect = high(found, "ranks")
    assert [effect.p, *numbers(effect)] == close([1.198260851e-10, 3.65, 2.74, 4.61])


def test_the_same_endpoint_in_another_population(found):
    effect = high(found, "per protocol")
    assert (effect.treatment.events, effect.treatment.n, effect.control.events, effect.control.n) == (26, 92, 37, 91)


def test_subgroups_with_their_interaction_and_the_adjusted_effect(found):
    by_sex, by_age = found["subgroups"].panels[1].groups
    assert by_sex.interactions[""].p == close(2.725268611e-05)
    assert [each.estimate.value for each in by_sex.effects] == close([29 / 58 - 21 / 52, 5 / 57 - 27 / 58])
    assert by_sex.adjusted.treatment.n == 115
    assert by_age.interactions["Older"].p == close(0.0234384856)
    assert sum(each.treatment.n for each in by_age.effects) > 115


def test_an_interaction_on_the_effects_own_scale_or_with_the_errors_stated(found):
    tests = [found[name].panels[1].groups[0].interactions[""] for name in ("cochran", "robust interaction")]
    assert [each.p for each in tests] == close([8.932721246e-05, 0.3365287054])


def test_the_rate_ratio(found):
    ratio = found["rates"].endpoints[0].rows[0].compared["High"].ratio
    assert [ratio.value, *ratio.interval] == close([0.6777050863, 0.4911325029, 0.9323667729])


def test_small_sites_are_merged_before_pooling_is_tested(found):
    tests = found["sites"].parts[1].tests
    assert (tests.interaction.p, tests.site_effect.p) == close((0.5046944206, 0.07444756871))
    assert [(group.sites, group.subjects) for group in tests.groups if len(group.sites) > 1] == [(("D", "E"), 10)]
    assert [each.treatment.n + each.control.n for each in found["sites"].parts[1].panel.effects] == [87, 78, 50, 10]


def test_screened_covariates_give_the_adjusted_difference(found):
    part = found["screening"].parts[1]
    assert [each.term.test.p for each in part.screening.candidates] == close(
        [9.306242679e-05, 0.004755407259, 0.1611282477]
    )
    assert part.screening.kept == ("Age", "Sex")
    assert part.panel.effects[0].estimate.value == close(-0.1842330402)


def test_the_worst_case_overturns_a_benefit(found):
    best, worst = found["extreme"].panels[1].effects
    assert [(each.control.events, each.treatment.events) for each in (best, worst)] == [(58, 34), (48, 39)]
    assert (best.z, worst.z) == close((3.186339821, 1.208489242))
    assert (found["extreme"].panels[1].main.conclusion, worst.conclusion) == ("benefit", "neither")


@pytest.mark.parametrize(
    "words",
    [
        "Death (High): the effect may differ by “Sex” (p = 0.0000273)",
        "Cochran's Q test, on the scale of the difference",
        "All 0.678 (0.491 to 0.932)",
        "In the main analysis benefit is shown. Worst case for High: benefit is not shown.",
        "and “Best and worst case for missing outcomes” in section 4.",
    ],
)
def test_the_report_puts_the_findings_in_words(review, words):
    assert words in review.text


def test_kaplan_meier_estimates_and_rates(found):
    curves = found["kaplan-meier"].parts[0]
    [at_30], [at_risk] = curves.arms["High"].estimates, curves.arms["High"].at_risk
    assert [at_30.value, *at_30.interval, at_risk, curves.p["High"]] == close(
        [0.725, 0.6357113663, 0.795896532, 87, 0.01125540188]
    )
    per_time, share = (each.rows[0].rates.arms["High"] for each in found["rates"].endpoints)
    assert [per_time.events, per_time.time, *per_time.estimate.interval] == close([73, 7043, 0.8124428074, 1.303230728])
    assert list(share.estimate.interval) == close([0.214205889, 0.3879333881])


def test_baseline_tests_are_chosen_by_normality_and_variance(found):
    age, site = found["baseline"].slices[0].features
    assert (age.tests["High"].test.p, site.tests["High"].test.p) == close((0.01469420978, 0.7602749949))


def test_the_order_of_the_rows_changes_no_byte():
    plan = plan_listing(
        ANALYSES["baseline"], {"type": "imputation", "endpoint": "primary", "seed": 1, "predictors": "age"}
    )
    upload = subjects_of(table())
    header, *lines = upload.content.splitlines()
    shuffled = type(upload)(upload.name, b"\n".join([header, *reversed(lines)]))
    one, other = (Supported(plan, each, number=2).results.supporting for each in (upload, shuffled))
    assert one.model_dump_json() == other.model_dump_json()


def test_a_check_is_judged_by_todays_bound_and_not_by_the_ordinary_level():
    plan = plan_with(rules=bounds_rule(), analyses=[{"type": "best-worst-case", "endpoint": "primary", "at": "every"}])
    review = Supported(plan, counts((10, 50), (21, 50)))
    [panel] = review.found[0].panels
    assert 1.96 < panel.main.z < panel.standard.efficacy_z == approx(2.9626, abs=1e-4)
    assert {each.conclusion for each in (panel.main, *panel.effects)} == {"neither"}


def test_the_extremes_follow_the_direction_of_benefit_and_can_overrule_doubtful_outcomes():
    analysis = {"type": "best-worst-case", "endpoint": "primary", "doubtful": {"column": "odd", "is": "Y"}}
    plan = plan_with(endpoint=BINARY | {"better": "higher"}, analyses=[analysis])
    subjects = [*rows((30, 40), (30, 40), odd="N"), *rows((2, 4), (1, 3), odd="Y"), {"arm": "T", "y": None, "odd": "N"}]
    best, worst = Supported(plan, subjects_of(subjects), number=2).found[0].panels[0].effects
    assert [(each.treatment.events, each.control.events) for each in (best, worst)] == [(35, 30), (30, 33)]
    assert (worst.treatment.n, worst.treatment.missing, worst.control.missing) == (45, 5, 3)


def test_bayesian_subgroups_use_the_rules_own_prior_and_threshold():
    rule = {"type": "bayesian", "endpoint": "primary", "success": 0.99, "prior": {"log_odds_ratio": {"sd": 0.5}}}
    plan = plan_with(rules={"primary": rule}, analyses=[{"type": "subgroups", "endpoint": "primary", "by": "part"}])
    parts = [*rows((5, 50), (15, 50), part="one"), *rows((9, 50), (8, 50), part="two")]
    whole, alone = Supported(plan, subjects_of(parts), number=2), Supported(plan, subjects_of(parts[:100]), number=2)
    assert whole.found[0].panels[0].effects[0].posterior == alone.closed.bayesian["primary"].posterior


@pytest.mark.parametrize("method", ["planned", "regression", "linear", "bayesian"])
def test_empty_cells_and_a_single_level_give_reasons_and_never_a_crash(method):
    subjects = [
        *rows((3, 9), (4, 9), part="a", same="x"),
        *rows((0, 3), (0, 0), part="b", same="x"),
        *rows((0, 2), (0, 2), part="c", same="x"),
    ]
    by = ["part", "same", "blank", {"label": "Nobody", "groups": {"Empty": {"column": "part", "is": "z"}}}]
    analyses = [
        {"type": "subgroups", "endpoint": "primary", "by": by, "method": method},
        {"type": "poolability", "endpoint": "primary", "by": "blank"},
        {"type": "poolability", "endpoint": "primary", "by": "part", "both_outcomes": True},
        {
            "type": "screening",
            "endpoint": "primary",
            "candidates": [{"column": name, "type": "category"} for name in by[:3]],
        },
        {"type": "rates", "endpoint": "primary", "by": by},
        {
            "type": "description",
            "title": "Parts",
            "columns": {"column": "blank", "type": "number"},
            "by": by,
            "tests": True,
        },
    ]
    review = Supported(
        plan_with(analyses=analyses), subjects_of([each | {"blank": None} for each in subjects]), number=2
    )
    assert "Not estimable: an arm has no subject with an outcome." in review.text
    assert "the subgroups cannot be compared" in review.text or "No test is possible for" in review.text
    assert "failed" not in [each.kind for each in review.found.values()]


def test_a_grouping_with_too_many_levels_costs_only_its_own_analysis():
    review = final({"type": "subgroups", "endpoint": "primary", "by": "id"}, ANALYSES["extreme"])
    assert [each.kind for each in review.found.values()] == ["failed", "effects"]
    assert "Subgroups: not estimable, because `id` has 240 different values" in review.text


def test_ranks_test_the_endpoints_margin():
    endpoint = {"label": "HbA1c", "type": "continuous", "column": "y", "better": "lower", "margin": 0.3}
    plan = plan_with(endpoint=endpoint, analyses=[{"type": "comparison", "endpoint": "primary", "method": "ranks"}])
    subjects = {"arm": list("TTTTTTCCCCC"), "y": [7.5, 7.1, 6.9, 7.8, 7.0, 6.6, 7.2, 7.4, 6.8, 7.5, 7.7]}
    [effect] = Supported(plan, subjects_of(subjects), number=2).found[0].panels[0].effects
    # In tenths: wilcox.test(treatment, control, mu = 3, alternative = "less", exact = FALSE)
    assert (effect.p, effect.conclusion) == (close(0.0490143), "neither")
