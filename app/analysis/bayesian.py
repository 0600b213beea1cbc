"""A Bayesian rule at one review."""

from typing import Literal

from app.analysis.density import difference_density
from app.analysis.endpoints import EndpointResult
from app.analysis.occasion import Occasion
from app.plans import designs
from app.plans.plan import Plan
from app.plans.rules import BayesianRule
from app.record import Record
from app.stats.bayes.posterior import Posterior, posterior
from app.stats.bayes.predictive import predictive_probability
from app.stats.binary.counts import Counts
from app.stats.estimable import InvalidInput, NotEstimable


class Crossing(Record):
    rule: str
    review: str
    outcome: Literal["efficacy", "futility"]
    question: str | None = None


class BayesianResult(Record):
    posterior: Posterior
    threshold: float | None
    """None where this review does not test for success."""
    predictive_probability: float | NotEstimable | None
    """None where this review does not test for futility."""
    outcome: Literal["efficacy", "futility", "continue"]
    is_final: bool
    density: list[tuple[float, float]] = []
    """Of the difference in rates, at evenly spaced values."""
    unjudged: NotEstimable | None = None
    """Why the rule gives no verdict. The posterior then says little but what the prior does, and is not shown."""
    earlier: list[Crossing] = []
    question: str | None = None
    """What was compared. An amendment can turn a rule to something else under the same name."""


def judge_bayesian_rules(
    plan: Plan, compared: dict[str, EndpointResult], occasion: Occasion, earlier: list[Crossing]
) -> dict[str, BayesianResult]:
    """A gated rule is absent unless the rule before it succeeds at this same review."""
    results: dict[str, BayesianResult] = {}
    for name, rule in plan.rules_of(BayesianRule).items():
        predicts = "futility" in occasion.tests and rule.futility_below is not None
        is_due = occasion.is_final(plan) or "efficacy" in occasion.tests or predicts
        is_open = rule.after is None or (rule.after in results and results[rule.after].outcome == "efficacy")
        if is_due and is_open:
            question = _question(plan, rule)
            own = [each for each in earlier if each.rule == name and each.question in (None, question)]
            results[name] = _judge(plan, rule, compared[rule.endpoint], occasion).model_copy(
                update={"earlier": own, "question": question}
            )
    return results


def crossings(results: dict[str, BayesianResult], occasion: Occasion) -> list[Crossing]:
    return [
        Crossing(rule=name, review=occasion.name, outcome=each.outcome, question=each.question)
        for name, each in results.items()
        if each.outcome != "continue"
    ]


def _question(plan: Plan, rule: BayesianRule) -> str:
    return f"{plan.treatment_of(rule).codes} {plan.endpoints[rule.endpoint].meaning()}"


def _judge(plan: Plan, rule: BayesianRule, endpoint: EndpointResult, occasion: Occasion) -> BayesianResult:
    arms = endpoint.outcomes.arms
    treatment, control = arms[plan.treatment_of(rule).name].counts, arms[plan.control.name].counts
    belief = posterior(
        treatment=treatment, control=control, better=plan.endpoints[rule.endpoint].better, prior=designs.prior_of(rule)
    )
    if not (treatment.n and control.n):
        return BayesianResult(
            posterior=belief,
            threshold=None,
            predictive_probability=None,
            outcome="continue",
            is_final=occasion.is_final(plan),
            unjudged=NotEstimable("an arm has no subject with an outcome"),
        )
    # The thresholds were chosen for the planned reviews, so an unscheduled one cannot declare success.
    # Nor can a correction of one that did not test for it, whatever has been amended since.
    tests_success = "efficacy" in occasion.tests or occasion.is_final(plan)
    threshold = designs.success_thresholds(plan, rule).get(occasion.number or 0) if tests_success else None
    tests_futility = rule.futility_below is not None and "futility" in occasion.tests and not occasion.is_final(plan)
    predictive = _predictive(plan, rule, treatment, control) if tests_futility else None
    succeeds = threshold is not None and belief.probability_better > threshold
    is_futile = isinstance(predictive, float) and predictive < (rule.futility_below or 0)
    return BayesianResult(
        posterior=belief,
        threshold=threshold,
        predictive_probability=predictive,
        outcome="efficacy" if succeeds else "futility" if is_futile else "continue",
        is_final=occasion.is_final(plan),
        density=difference_density(treatment, control, designs.prior_of(rule), belief.difference.interval),
    )


def _predictive(plan: Plan, rule: BayesianRule, treatment: Counts, control: Counts) -> float | NotEstimable:
    treatment_size, control_size = designs.planned_sizes(plan, rule)
    try:
        return predictive_probability(
            treatment=treatment,
            control=control,
            treatment_final_n=max(treatment.n, round(treatment_size)),
            control_final_n=max(control.n, round(control_size)),
            threshold=rule.success[-1],
            better=plan.endpoints[rule.endpoint].better,
            prior=designs.prior_of(rule),
        )
    except InvalidInput as error:
        return NotEstimable(f"the trial is beyond the method's limits ({error})")
