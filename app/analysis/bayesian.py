"""A Bayesian rule at one review."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from app.analysis.density import difference_density
from app.analysis.occasion import Occasion
from app.endpoints.base.evidence import Estimated
from app.ledger.admission import admit_look
from app.ledger.looks import SHORT, Belief, Look
from app.ledger.proposals import Admitted, ProposedLook, When
from app.ledger.state import State
from app.plans import designs
from app.plans.plan import Plan
from app.plans.rules import BayesianRule
from app.record import Record
from app.stats.bayes.posterior import Posterior, posterior
from app.stats.bayes.predictive import predictive_probability
from app.stats.binary.counts import Counts
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.sequential.design import Tested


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
    """A success stands, whatever today's probability."""
    is_final: bool
    density: list[tuple[float, float]] = []
    """Of the difference in rates, at evenly spaced values."""
    unjudged: NotEstimable | None = None
    """Why the rule gives no verdict. The posterior then says little but what the prior does, and is not shown."""
    earlier: list[Crossing] = []
    question: str | None = None
    """What was compared. An amendment can turn a rule to something else under the same name."""
    is_overrun: bool = False
    """The trial ended early. The threshold and the outcome are those of the look at the stop."""
    untested: NotEstimable | None = None
    """Why success is not tested at a review that was to test it."""


def judge_bayesian_rules(
    plan: Plan, state: State, pair_of: Callable[[BayesianRule], Estimated], occasion: Occasion, when: When
) -> dict[str, tuple[BayesianResult, ProposedLook | None]]:
    """Give each rule's result, with its look. A gated rule is absent unless the one before it succeeds today."""
    judged: dict[str, tuple[BayesianResult, ProposedLook | None]] = {}
    succeeded: set[str] = set()
    for name, rule in plan.rules_of(BayesianRule).items():
        predicts = "futility" in occasion.tests and rule.futility_below is not None
        is_due = occasion.is_final(plan) or "efficacy" in occasion.tests or predicts
        if is_due and (rule.after is None or rule.after in succeeded):
            result, proposal = _admitted(plan, state, name, pair_of(rule), occasion, when)
            if result.outcome == "efficacy":
                succeeded.add(name)
            earlier = crossings(plan, name, state.drawn_on[name].looks)
            outcome = "efficacy" if any(each.outcome == "efficacy" for each in earlier) else result.outcome
            recalled = {"earlier": earlier, "question": question_of(plan, rule), "outcome": outcome}
            judged[name] = result.model_copy(update=recalled), proposal
    return judged


def crossings(plan: Plan, name: str, looks: Sequence[Look]) -> list[Crossing]:
    question = question_of(plan, plan.rules_of(BayesianRule)[name])
    return [
        Crossing(rule=name, review=look.review, outcome=look.outcome, question=question)
        for look in looks
        if look.outcome == "efficacy" or look.outcome == "futility"
    ]


def _admitted(
    plan: Plan, state: State, name: str, pair: Estimated, occasion: Occasion, when: When
) -> tuple[BayesianResult, ProposedLook | None]:
    rule = plan.rules_of(BayesianRule)[name]
    result = _judge(plan, rule, pair, occasion)
    if result.unjudged:
        return result, None
    information = pair.events if plan.reviews[-1].unit == "events" else pair.subjects
    maximum = sum(designs.planned_sizes(plan, rule))
    proposal = ProposedLook(
        test=name,
        when=when,
        digest=pair.digest,
        information=information,
        maximum=maximum,
        tests=Tested(efficacy=result.threshold is not None),
        is_final=result.is_final,
        is_short=information < SHORT * maximum,
        posterior=Belief(probability=result.posterior.probability_better, threshold=result.threshold),
        outcome=result.outcome,
    )
    admission = admit_look(state, proposal)
    if isinstance(admission, Admitted):
        return (
            _as_overrun(result, proposal, admission.replaced[0]) if admission.basis == "overrun" else (result, proposal)
        )
    if result.threshold is None:
        return result, None
    outcome = "futility" if _is_futile(rule, result.predictive_probability) else "continue"
    untested = {"threshold": None, "outcome": outcome, "untested": NotEstimable(admission.reason)}
    return result.model_copy(update=untested), None


def _as_overrun(result: BayesianResult, proposal: ProposedLook, stop: Look) -> tuple[BayesianResult, ProposedLook]:
    """Set all the data against the threshold of the look at the stop, whose verdict stands."""
    assert stop.posterior is not None
    belief = Belief(probability=result.posterior.probability_better, threshold=stop.posterior.threshold)
    changes = {"threshold": belief.threshold, "outcome": stop.outcome, "is_overrun": True}
    return result.model_copy(update=changes), replace(proposal, posterior=belief, outcome=stop.outcome)


def _is_futile(rule: BayesianRule, predictive: float | NotEstimable | None) -> bool:
    return isinstance(predictive, float) and predictive < (rule.futility_below or 0)


def question_of(plan: Plan, rule: BayesianRule) -> str:
    return f"{plan.treatment_of(rule).codes} {plan.endpoints[rule.endpoint].meaning()}"


def _judge(plan: Plan, rule: BayesianRule, pair: Estimated, occasion: Occasion) -> BayesianResult:
    treatment, control = pair.counts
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
    return BayesianResult(
        posterior=belief,
        threshold=threshold,
        predictive_probability=predictive,
        outcome="efficacy" if succeeds else "futility" if _is_futile(rule, predictive) else "continue",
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
