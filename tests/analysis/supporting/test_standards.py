"""A check is held to what the endpoint's rule asks today, whatever its method."""

import pytest
from pytest import approx
from scipy.special import ndtr

from tests.analysis.supporting.trial import Supported
from tests.support.reviews import BINARY, OF, Reviewed, bounds_rule, counts, plan_with, rows, subjects_of

CHECK = {"type": "comparison", "endpoint": "primary", "at": "every"}
BAYES = {"type": "bayesian", "endpoint": "primary", "success": [0.999, 0.975]}
HARM_ONLY = [{"name": "Interim", "subjects": 100, "tests": "harm"}, {"name": "Final", "subjects": 200}]


def conclusions(panel):
    return [each.conclusion for each in (panel.main, *panel.effects)]


@pytest.mark.parametrize(
    ("rules", "method", "z", "words"),
    [
        # qnorm(0.999), and pnorm of the first Lan-DeMets bound, 2.9626
        ({"primary": BAYES}, "planned", 3.090232, "as strict as today's threshold: z must reach 3.09"),
        (bounds_rule(), "bayesian", 2.962588, "above 99.85%, which is as strict as today's bound"),
    ],
)
def test_a_check_by_the_other_school_is_no_easier_to_pass(rules, method, z, words):
    review = Supported(plan_with(rules=rules, analyses=[CHECK | {"method": method}]), counts((10, 50), (22, 50)))
    assert conclusions(review.found[0].panels[0]) == ["neither", "neither"]
    standard = review.found[0].panels[0].standard
    assert (standard.efficacy_z, standard.threshold) == approx((z, ndtr(z)), abs=1e-6)
    assert words in review.text


@pytest.mark.parametrize(
    ("rules", "tests"),
    [
        (bounds_rule(harm=OF | {"alpha": 0.2}), "harm"),
        (bounds_rule(futility=OF), "futility"),
        ({"primary": BAYES | {"success": 0.975, "futility_below": 0.1}}, "futility"),
    ],
)
def test_no_check_shows_benefit_at_a_review_that_does_not_test_it(rules, tests):
    order = {"type": "testing-order", "steps": [{"rule": "primary"}], "at": "every"}
    plan = plan_with(rules=rules, reviews=[HARM_ONLY[0] | {"tests": tests}, HARM_ONLY[1]], analyses=[CHECK, order])
    review = Supported(plan, counts((5, 50), (25, 50)))
    assert conclusions(review.found[0].panels[0]) == ["neither", "neither"]
    assert not review.found[0].panels[0].standard.tests_benefit
    assert "does not test for benefit at this review" in review.text
    assert "needs" not in review.text


def test_the_grid_tips_toward_harm_too():
    analysis = {"type": "imputation", "endpoint": "primary", "seed": 1, "at": "every"}
    analysis |= {"tipping": {"treatment": [1, 1000], "control": [1]}}
    plan = plan_with(rules=bounds_rule(harm=OF | {"alpha": 0.2}), reviews=HARM_ONLY, analyses=[analysis])
    review = Supported(plan, subjects_of([*rows((20, 50), (20, 50)), *[{"arm": "T", "y": None}] * 25]))
    assert review.found[0].parts[0].tipping.tipping_point.treatment == 1000
    assert "The conclusion tips" in review.text


def test_after_a_weighted_test_the_main_conclusion_is_the_rules():
    zone = {"type": "promising-zone", "boundaries": "primary", "zone": [0.2, 0.9], "target_power": 0.9}
    rules = bounds_rule() | {"zone": zone | {"maximum": 800, "test": "weighted"}}
    plan = plan_with(rules=rules, analyses=[CHECK | {"at": "final"}])
    first = Reviewed(plan, counts((15, 50), (22, 50)))
    final = Reviewed(plan, counts((130, 400), (156, 400)), number=2, after=first)
    [panel] = final.results.supporting.found[0].panels
    # The weighted z is 2.09, and the ordinary one 1.92.
    assert (final.rule.outcome, conclusions(panel)) == ("efficacy", ["benefit", "benefit"])
    assert panel.main.z == approx(1.918, abs=1e-3)


def test_a_check_in_another_population_is_set_against_the_real_main_result():
    plan = plan_with(
        populations={"kept": {"label": "Per protocol", "where": {"column": "kept", "is": "Y"}}},
        analyses=[{"type": "best-worst-case", "endpoint": "primary", "population": "kept"}],
    )
    subjects = [*rows((10, 40), (12, 40), kept="Y"), *rows((5, 60), (25, 60), kept="N")]
    review = Supported(plan, subjects_of(subjects), number=2)
    assert conclusions(review.found[0].panels[0]) == ["benefit", "neither", "neither"]
    main = review.found[0].panels[0].main
    assert (main.treatment.events, main.treatment.n) == (15, 100)
    assert "Main analysis (All enrolled subjects, as randomised) 37/100 (37.0%) 15/100" in review.text


def test_each_step_shows_its_own_rules_test():
    sceptic = BAYES | {"prior": {"log_odds_ratio": {"sd": 0.2}}}
    rules = {"vague": BAYES, "sceptic": sceptic} | bounds_rule()
    plan = plan_with(rules=rules, analyses=[{"type": "testing-order", "steps": [{"rule": name} for name in rules]}])
    review = Supported(plan, counts((20, 100), (40, 100)), number=2)
    _, second, third = (step.effect for step in review.found[0].steps)
    assert second.posterior == review.closed.bayesian["sceptic"].posterior
    assert third.z == review.closed.boundaries["primary"].z


@pytest.mark.parametrize(
    ("events", "statuses"), [(20, "shown waiting waiting"), (38, "not-shown exploratory exploratory")]
)
def test_one_rule_with_all_its_information_does_not_end_a_trial_that_has_another(events, statuses):
    rules = bounds_rule(maximum=150) | {"later": bounds_rule(endpoint="later")["primary"]}
    steps = [{"rule": "primary"}, {"rule": "later"}, {"endpoint": "later"}]
    plan = plan_with(
        sizes=(100, 400),
        endpoints={"primary": BINARY, "later": BINARY},
        rules=rules,
        analyses=[{"type": "testing-order", "steps": steps, "at": "every"}, CHECK | {"at": "final"}],
    )
    review = Supported(plan, counts((events, 80), (36, 80)))
    assert review.closed.boundaries["primary"].reached_maximum
    assert [step.status for step in review.found[0].steps] == statuses.split()
    assert list(review.found) == [0]


ORDER = {"type": "testing-order", "steps": [{"rule": "primary"}]}


@pytest.mark.parametrize(
    ("prior", "treated", "z", "conclusion", "row"),
    [
        # In R, with v for the variance of the difference, and m and s for the prior, z is
        # -d / sqrt(v), where pnorm(0, (d/v + m/s^2) / (1/v + 1/s^2), (1/v + 1/s^2)^-0.5) is 0.975
        ({"sd": 0.03}, 25, 4.699829, "neither", "Posterior 83.06%, needs over 97.5%"),
        ({"centre": -0.1, "sd": 0.06}, 30, 1.076556, "benefit", "Posterior 98.73%, needs over 97.5%"),
    ],
)
def test_a_prior_on_the_effect_moves_the_z_that_a_check_must_reach(prior, treated, z, conclusion, row):
    rules = {"primary": BAYES | {"prior": {"effect": prior}}}
    plan = plan_with(endpoint=BINARY | {"test": "wald"}, rules=rules, analyses=[CHECK, ORDER])
    review = Reviewed(plan, counts((treated, 100), (40, 100)), number=2)
    panel = review.results.supporting.found[0].panels[0]
    assert panel.standard.efficacy_z == approx(z, abs=1e-5)
    assert conclusions(panel) == [conclusion, conclusion]
    assert row in review.text


def test_a_bayesian_step_that_was_decided_earlier_shows_the_probability_of_that_day():
    rules = {"primary": BAYES | {"prior": {"effect": {}}}}
    plan = plan_with(endpoint=BINARY | {"test": "wald"}, rules=rules, analyses=[ORDER])
    first = Reviewed(plan, counts((8, 50), (22, 50)))
    final = Reviewed(plan, counts((30, 100), (40, 100)), number=2, after=first)
    # pnorm(0.28 / sqrt((0.16 * 0.84 + 0.44 * 0.56) / 50))
    assert "Posterior 99.93% at “Review 1”, needed over 99.9%" in final.text


def test_the_main_analysis_is_that_of_the_rule_that_can_claim_benefit():
    harm = {"type": "boundaries", "endpoint": "primary", "harm": OF | {"alpha": 0.025}}
    plan = plan_with(
        rules={"harm": harm, "primary": BAYES | {"prior": {"log_odds_ratio": {"sd": 0.15}}}}, analyses=[CHECK]
    )
    review = Reviewed(plan, counts((25, 100), (40, 100)), number=2)
    assert review.closed.bayesian["primary"].outcome == "continue"
    assert conclusions(review.results.supporting.found[0].panels[0]) == ["neither", "neither"]


def test_a_check_of_an_exploratory_step_says_that_it_holds_no_alpha():
    order = {"type": "testing-order", "steps": [{"rule": "primary"}, {"endpoint": "second"}]}
    endpoints = {"primary": BINARY, "second": BINARY | {"better": "higher"}}
    plan = plan_with(endpoints=endpoints, rules=bounds_rule(), analyses=[CHECK | {"endpoint": "second"}, order])
    review = Supported(plan, counts((50, 100), (25, 100)), number=2)
    assert conclusions(review.found[0].panels[0]) == ["neither", "neither"]
    assert "holds no alpha at this review, so no analysis can show benefit" in review.text
    assert "does not test for" not in review.text


@pytest.mark.parametrize("strata", [[], ["sex"]])
def test_a_poolability_table_says_when_its_tests_leave_out_the_adjustment(strata):
    sites = {"type": "poolability", "endpoint": "primary", "by": "site", "at": "every"}
    table = [row for site in "AB" for sex in "FM" for row in rows((4, 12), (6, 12), site=site, sex=sex)]
    plan = plan_with(endpoint=BINARY | {"strata": strata}, rules=bounds_rule(), analyses=[sites])
    assert ("leave out the endpoint's covariates" in Supported(plan, subjects_of(table)).text) == bool(strata)
