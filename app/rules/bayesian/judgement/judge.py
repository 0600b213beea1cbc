"""A Bayesian rule at one review."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from app.ledger.admission import admit_look
from app.ledger.judging import Judgement
from app.ledger.looks import SHORT, Belief, Look
from app.ledger.proposals import Admitted, ProposedLook
from app.ledger.state import State
from app.rules.base.judgement.conclusions import Conclusions
from app.rules.base.judgement.course import (
    gains_with_follow_up,
    has_run_its_course,
    own_count_ratio,
    own_unit,
)
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.judgement.needs import RuleContext
from app.rules.base.judgement.reach import doubted_growth
from app.rules.base.outline import PlanOutline
from app.rules.base.which_review import Occasion
from app.rules.bayesian.design import success_thresholds
from app.rules.bayesian.fields import BayesianRule
from app.rules.bayesian.judgement.models import Model, model_of
from app.rules.bayesian.judgement.results import BayesianResult, BayesianStored, CrossedThreshold
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import Tested
from app.stats.sequential.scales import Outcome


class BayesianJudge(RuleJudge[BayesianRule, BayesianStored]):
    stored = BayesianStored

    def looks(self) -> Iterator[ProposedLook]:
        return (look for _, look in self._judged.values() if look)

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        return {"bayesian": {name: result for name, (result, _) in self._judged.items()}}

    @staticmethod
    def history(plan: PlanOutline, state: State, stored: BayesianStored) -> dict[str, Any]:
        looks = [(name, look) for name in plan.rules_of(BayesianRule) for look in state.drawn_on[name].looks]
        in_order = sorted(looks, key=lambda each: each[1].position)
        return {"bayesian_crossings": [each for name, look in in_order for each in crossings(plan, name, [look])]}

    @staticmethod
    def conclusions(stored: BayesianStored) -> Conclusions:
        has_crossed = any(each.outcome != "continue" for each in stored.bayesian.values())
        return Conclusions(judged=frozenset(stored.bayesian), has_crossed=has_crossed)

    @cached_property
    def _judged(self) -> dict[str, tuple[BayesianResult, ProposedLook | None]]:
        """Each rule's result, with its look. A gated rule is absent unless the one before it succeeds today."""
        context, judged = self.context, dict[str, tuple[BayesianResult, ProposedLook | None]]()
        plan, state, occasion, succeeded = context.plan, context.state, context.occasion, set[str]()
        for name, rule in self.rules.items():
            predicts = "futility" in occasion.tests and rule.futility_below is not None
            is_due = occasion.is_final(plan) or "efficacy" in occasion.tests or predicts
            if is_due and not plan.is_dropped(rule) and (rule.after is None or rule.after in succeeded):
                result, proposal = _admitted(context, name)
                if result.outcome == "efficacy":
                    succeeded.add(name)
                earlier = crossings(plan, name, state.drawn_on[name].looks)
                outcome = "efficacy" if any(each.outcome == "efficacy" for each in earlier) else result.outcome
                recalled = {"earlier": earlier, "question": question_of(plan, rule), "outcome": outcome}
                judged[name] = result.model_copy(update=recalled), proposal
        return judged


def crossings(plan: PlanOutline, name: str, looks: Sequence[Look]) -> list[CrossedThreshold]:
    question = question_of(plan, plan.rules_of(BayesianRule)[name])
    return [
        CrossedThreshold(rule=name, review=look.review, outcome=look.outcome, question=question)
        for look in looks
        if look.outcome == "efficacy" or look.outcome == "futility"
    ]


def _admitted(context: RuleContext, name: str) -> tuple[BayesianResult, ProposedLook | None]:
    plan = context.plan
    rule = plan.rules_of(BayesianRule)[name]
    pair = context.comparison(rule)
    model = model_of(context, rule, pair)
    result = _judge(model, context.occasion)
    if result.unjudged:
        return result, None
    if isinstance(result.predictive_probability, float):
        result = result.model_copy(update={"doubted_growth": doubted_growth(context, rule, model.growth)})
    unit = own_unit(plan, rule.endpoint)
    information, maximum = model.reached, sum(plan.planned_sizes(rule)) * own_count_ratio(context, rule)
    proposal = ProposedLook(
        test=name,
        when=context.today,
        digest=pair.digest,
        information=information,
        maximum=maximum,
        gains_with_follow_up=gains_with_follow_up(plan.endpoints[rule.endpoint], unit),
        tests=Tested(efficacy=result.threshold is not None),
        is_final=result.is_final,
        is_short=information < SHORT * maximum and not has_run_its_course(context, rule),
        posterior=Belief(probability=result.probability, threshold=result.threshold),
        outcome=result.outcome,
    )
    admission = admit_look(context.state, proposal)
    if isinstance(admission, Admitted):
        return (
            _as_overrun(result, proposal, admission.replaced[0]) if admission.basis == "overrun" else (result, proposal)
        )
    untested = result.model_copy(update={"threshold": None, "untested": NotEstimable(admission.reason), "splits": {}})
    return _for_futility_alone(context.state, rule, untested, proposal)


def _for_futility_alone(
    state: State, rule: BayesianRule, result: BayesianResult, refused: ProposedLook
) -> tuple[BayesianResult, ProposedLook | None]:
    """Judge futility where success cannot be tested, but only if the ledger will record it for the later reviews."""
    outcome: Outcome = "futility" if _is_futile(rule, result.predictive_probability) else "continue"
    belief = Belief(probability=result.probability, threshold=None)
    proposal = replace(refused, tests=Tested(efficacy=False), posterior=belief, outcome=outcome)
    if result.predictive_probability is not None and isinstance(admit_look(state, proposal), Admitted):
        return result.model_copy(update={"outcome": outcome}), proposal
    prediction = dict.fromkeys(("predictive_probability", "final_information", "final_size", "doubted_growth"))
    return result.model_copy(update={**prediction, "outcome": "continue"}), None


def _as_overrun(result: BayesianResult, proposal: ProposedLook, stop: Look) -> tuple[BayesianResult, ProposedLook]:
    """Set all the data against the threshold of the look at the stop, whose verdict stands."""
    assert stop.posterior is not None
    belief = Belief(probability=result.probability, threshold=stop.posterior.threshold)
    changes = {"threshold": belief.threshold, "outcome": stop.outcome, "is_overrun": True}
    return result.model_copy(update=changes | {"splits": {}}), replace(proposal, posterior=belief, outcome=stop.outcome)


def _is_futile(rule: BayesianRule, predictive: float | NotEstimable | None) -> bool:
    return isinstance(predictive, float) and predictive < (rule.futility_below or 0)


def question_of(plan: PlanOutline, rule: BayesianRule) -> str:
    return f"{plan.treatment_of(rule).codes} {plan.endpoints[rule.endpoint].meaning()}"


def _judge(model: Model, occasion: Occasion) -> BayesianResult:
    plan, rule, is_final = model.plan, model.rule, occasion.is_final(model.plan)
    if why := model.unjudged:
        return BayesianResult(
            posterior=model.posterior,
            threshold=None,
            predictive_probability=None,
            outcome="continue",
            is_final=is_final,
            unjudged=why,
        )
    assert model.posterior is not None
    # The thresholds were chosen for the planned reviews, so an unscheduled one cannot declare success.
    # Nor can a correction of one that did not test for it, whatever has been amended since.
    tests_success = "efficacy" in occasion.tests or is_final
    threshold = success_thresholds(plan, rule).get(occasion.number or 0) if tests_success else None
    tests_futility = rule.futility_below is not None and "futility" in occasion.tests and not is_final
    predictive = model.predictive() if tests_futility else None
    succeeds = threshold is not None and model.posterior.probability_better > threshold
    return BayesianResult(
        posterior=model.posterior,
        threshold=threshold,
        predictive_probability=predictive,
        outcome="efficacy" if succeeds else "futility" if _is_futile(rule, predictive) else "continue",
        is_final=is_final,
        density=model.density(),
        final_information=model.final_information if tests_futility else None,
        final_size=sum(model.final_sizes) if tests_futility else None,
        splits=model.splits(threshold, rule.futility_below if isinstance(predictive, float) else None),
    )
