"""A null on the side of benefit, from the plan to the report. R's values are from rpact 3.3 and survival 3.5."""

import pytest
from pytest import approx
from scipy.special import ndtr

from app.checking.check import check_plan
from app.endpoints.base.null import Null
from app.endpoints.open import design_of
from app.language.problems import InvalidPlan
from app.plans.terms import adoption_of
from tests.endpoints.continuous.cases import CONTINUOUS, SLEEP
from tests.endpoints.counts.cases import COUNTS, table
from tests.endpoints.time_to_event.test_comparison import LEUKAEMIA
from tests.support.reviews import BINARY, OF, Reviewed, bounds_rule, counts, plan_with, rows, subjects_of

FIVE_POINTS = BINARY | {"superiority_margin": 0.05}
RATIO = BINARY | {"measure": "ratio", "superiority_margin": 0.7}
HAZARD = {"label": "Relapse", "type": "time-to-event", "time": "weeks", "status": "relapsed", "better": "lower"}
RATES = {"expected": {"treatment": 0.15, "control": 0.35}}


@pytest.mark.parametrize(
    ("endpoint", "data", "z"),
    [
        # getStageResults(design, arms, thetaH0 = -0.05, directionUpper = FALSE, normalApproximation = TRUE)
        (FIVE_POINTS, counts((30, 200), (70, 200)), 3.49450954),
        (FIVE_POINTS | {"better": "higher"}, counts((170, 200), (130, 200)), 3.49450954),
        # The score at rpact:::.getFarringtonManningValues(0.15, 0.35, 0.7, 1, method = "ratio")
        (RATIO, counts((30, 200), (70, 200)), 2.597143168),
        # qnorm(t.test(extra ~ I(group == 1), sleep, mu = 0.5, alternative = "less", var.equal = TRUE)$p.value)
        (CONTINUOUS | {"superiority_margin": 0.5, "variance": "pooled"}, subjects_of(SLEEP), 1.227646610),
        # sqrt(coxph(Surv(time, status) ~ I(x == "Maintained"), aml, init = log(0.8))$score)
        (HAZARD | {"superiority_margin": 0.8}, subjects_of(LEUKAEMIA), 1.378330740),
        # log(0.8 / 0.586183194) over the standard error of glm.nb
        (COUNTS | {"superiority_margin": 0.8}, subjects_of(table()), 1.220285275),
    ],
)
def test_z_is_against_the_margin(endpoint, data, z):
    assert Reviewed(plan_with(endpoint=endpoint), data).comparison.statistic.z == approx(z, rel=1e-6)


@pytest.mark.parametrize(
    ("endpoint", "size"),
    [
        # getSampleSizeRates, getSampleSizeMeans and getSampleSizeSurvival, with thetaH0 and beta = 0.1
        (FIVE_POINTS | RATES, 339.1645713),
        (RATIO | RATES, 596.3075104),
        (CONTINUOUS | {"superiority_margin": 2, "expected": {"difference": 5, "sd": 12}}, 672.4750759),
        (HAZARD | {"superiority_margin": 0.8, "expected": {"hazard_ratio": 0.5}}, 190.2627576),
    ],
)
def test_the_size_is_rpacts(endpoint, size):
    signal = design_of(plan_with(endpoint=endpoint).endpoints["primary"]).signal(1.0)
    assert signal.size(power=0.9) == approx(size, rel=1e-6)


def test_the_check_finds_the_type_one_error_at_the_margin():
    tables = check_plan(plan_with(endpoint=FIVE_POINTS | RATES, sizes=(170, 340), rules=bounds_rule())).tables
    null, expected = next(each for each in tables if each.topic == "characteristics").rows
    assert "30% against 35%" in null.label
    assert (null.cells[0].value, expected.cells[0].value) == (approx(0.025, abs=0.002), approx(0.9, abs=0.01))


@pytest.mark.parametrize(
    ("endpoint", "rule", "place"),
    [
        (FIVE_POINTS | {"margin": 0.1}, {}, "endpoints.primary"),
        (BINARY | {"superiority_margin": 5}, {}, "endpoints.primary"),
        (RATIO | {"superiority_margin": 1.3}, {}, "endpoints.primary"),
        (RATIO | {"better": "higher"}, {}, "endpoints.primary"),
        (RATIO | RATES | {"superiority_margin": 0.4}, {}, "endpoints.primary.expected"),
        (FIVE_POINTS, bounds_rule(sides=2, alpha=0.05), "rules.primary.sides"),
        (FIVE_POINTS, bounds_rule(harm=OF | {"alpha": 0.025}), "rules.primary.harm"),
        (FIVE_POINTS | RATES, bounds_rule(effect_scale="expected-rates"), "rules.primary.effect_scale"),
    ],
)
def test_what_cannot_go_with_the_margin_is_refused(endpoint, rule, place):
    with pytest.raises(InvalidPlan, match=f"{place}:"):
        plan_with(endpoint=endpoint, rules=rule)


def test_each_null_is_another_question():
    nulls = [{}, {"margin": 0.7}, {"superiority_margin": 0.7}, {"superiority_margin": 0.6}, RATIO]
    plans = [plan_with(endpoint=BINARY | each, rules=bounds_rule()) for each in nulls]
    assert len({adoption_of(plan).terms.tests[0].question for plan in plans}) == len(nulls)
    assert plans[0].endpoints["primary"].meaning() != plans[2].endpoints["primary"].meaning()


@pytest.mark.parametrize(
    ("null", "better", "effect"),
    [(Null(0.1), "lower", 0.1), (Null(None, 0.1), "lower", -0.1), (Null(None, 0.1), "higher", 0.1)],
)
def test_a_figure_marks_the_margin_on_its_own_side(null, better, effect):
    assert null.effect(better, is_ratio=False) == effect


def test_a_benefit_far_short_of_the_margin_is_neither_shown_nor_harm():
    each = {"endpoint": "primary", "at": "every"}
    analyses = [
        {"type": "comparison", "method": "regression", **each},
        {"type": "subgroups", "by": "site", **each},
        {"type": "imputation", "seed": 1, "imputations": 3, "tipping": {"treatment": [1, 2]}, **each},
        {"type": "testing-order", "steps": [{"endpoint": "primary", "test": "superiority"}, {"rule": "primary"}]},
    ]
    endpoint = BINARY | {"superiority_margin": 0.3}
    data = [*rows((25, 100), (35, 100), site="a"), *rows((20, 100), (35, 100), site="b")]
    data[50]["y"] = None
    plan = plan_with(endpoint=endpoint, sizes=(400,), rules=bounds_rule(), analyses=analyses)
    review = Reviewed(plan, subjects_of(data))
    compared, _, imputed, order = review.results.supporting.found.values()
    for effect in (compared.panels[0].main, *compared.panels[0].effects, *imputed.parts[0].panel.effects):
        assert (effect.z < -3, effect.conclusion, effect.p) == (True, "neither", approx(ndtr(-effect.z)))
    assert [step.status for step in order.steps] == ["shown", "not-shown"]
    assert review.verdict.headline.endswith("so benefit beyond the margin is not shown")
    assert "inferiority" not in review.closed_html + review.open_html
