"""The looks that one of the first release's results lists, with what each of them compared.

Each function gives a history for each test or part: its looks, oldest first.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.analysis.results import Results
from app.analysis.supporting.results import Ordered, TestedStep
from app.compat.old_results.fields import closed_part
from app.compat.old_results.records import OldLook
from app.endpoints.accuracy.fields import AccuracyMeasure
from app.ledger.looks import NOT_RECORDED, Belief
from app.plans.analyses.comparing import OrderAnalysis, OrderStep
from app.plans.plan import Plan
from app.plans.terms import step_endpoint, step_names
from app.rules.bayesian.design import success_thresholds
from app.rules.bayesian.fields import BayesianRule
from app.rules.bayesian.judgement.judge import question_of
from app.rules.bayesian.judgement.results import BayesianResult
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.listed_looks import ListedLooks
from app.rules.boundaries.judgement.results import BoundariesResult
from app.rules.co_primary.fields import pairs_after
from app.rules.co_primary.judgement.results import MeasureLook, MeasureTest
from app.stats.sequential.monitoring import UsedLook

History = list[OldLook]


def histories_in(results: Results, plan: Plan) -> list[History]:
    readers = (_boundaries, _accuracy, _bayesian, _steps)
    return [history for read in readers for history in read(results, plan) if history]


def number_of(plan: Plan, review: str) -> int | None:
    return next((number for number, each in enumerate(plan.reviews, start=1) if each.name == review), None)


def _boundaries(results: Results, plan: Plan) -> Iterator[History]:
    closed = closed_part(results)
    judged = {name: each for name, each in closed.boundaries.items() if isinstance(each, BoundariesResult)}
    for name, trail in (closed.trails | {name: each.trail for name, each in judged.items()}).items():
        result, rules = judged.get(name), plan.rules_of(BoundariesRule)
        same = [each for each in rules if _compares_the_same(plan, each, trail)]
        history = [
            OldLook(
                test=name,
                kind="boundaries" if name in closed.trails else "if-stopping",
                review=look.review,
                number=look.number,
                source=look.source,
                meaning=f"{trail.treatment} {trail.meaning or trail.endpoint}",
                same_as=_own_or_first(name, same),
                has_same_question=name in rules and _asks_the_same(plan, name, trail),
                unit=trail.unit,
                information=look.used.information,
                used=look.used,
                past=[each.used for each in trail.looks[:place]],
                z=look.z,
                outcome=look.outcome,
                zone=look.zone,
                result=result,
            )
            for place, look in enumerate(trail.looks)
        ]
        if result:
            # The final look after an increase stands in the trail at the size that was planned.
            history[-1] = replace(history[-1], is_own=True, information=result.information)
        yield _with_lost_meanings(history)


def _compares_the_same(plan: Plan, name: str, trail: ListedLooks) -> bool:
    endpoint = plan.rules_of(BoundariesRule)[name].endpoint
    is_same = trail.meaning == plan.endpoints[endpoint].meaning() if trail.meaning else trail.endpoint == endpoint
    return is_same and _has_same_arm(plan, name, trail)


def _asks_the_same(plan: Plan, name: str, trail: ListedLooks) -> bool:
    """Say whether a rule asks what stored looks did: with the same direction, margin and arm.

    A stored meaning is the text of a dictionary, in which each of these fields is followed by another.
    """
    endpoint = plan.endpoints[plan.rules_of(BoundariesRule)[name].endpoint]
    fields = [f"{field!r}: {getattr(endpoint, field)!r}," for field in ("better", "margin")]
    is_same = endpoint.superiority_margin is None and all(each in (trail.meaning or "") for each in fields)
    return is_same and _has_same_arm(plan, name, trail)


def _has_same_arm(plan: Plan, name: str, trail: ListedLooks) -> bool:
    """Say whether a rule tests the arm that stored looks did.

    An arm whose name the plan no longer has is taken to have been renamed.
    """
    treatment = plan.treatment_of(plan.rules_of(BoundariesRule)[name])
    return trail.treatment not in {arm.name for arm in plan.arms} - {treatment.name}


def _own_or_first(name: str, same: Sequence[str]) -> str | None:
    return name if name in same else next(iter(same), None)


def _with_lost_meanings(history: History) -> History:
    """Mark the looks up to the last one whose z was dropped, since an amendment turned their rule to something else.

    Nothing says that they all tested one thing, so each counts as a hypothesis of its own.
    """
    dropped = [place for place, look in enumerate(history, start=1) if look.source == "analysed" and look.z is None]
    count = max(dropped, default=0)
    lost = [
        replace(look, meaning=f"not recorded: look {place} of {look.test}", same_as=None, has_same_question=False)
        for place, look in enumerate(history[:count], start=1)
    ]
    return [*lost, *history[count:]]


def _accuracy(results: Results, plan: Plan) -> Iterator[History]:
    memory, today, section = closed_part(results).diagnostic_memory, closed_part(results).diagnostic, plan.diagnostic
    if memory is None or section is None:
        return
    pairs = pairs_after(plan, memory.restart)
    tests = (
        {(pair.name, measure): test for pair in today.pairs for measure, test in pair.tests.items()} if today else {}
    )
    for name, measures in memory.looks.items():
        for measure, looks in measures.items():
            claims = {each.name: each.meaning_of(measure) for each in pairs}
            history = [
                replace(_measure_look(plan, name, measure, look, claims), past=[each.used for each in looks[:place]])
                for place, look in enumerate(looks)
            ]
            if isinstance(test := tests.get((name, measure)), MeasureTest) and not test.is_carried:
                history[-1] = replace(history[-1], is_own=True, number=results.open.occasion.number)
            yield _with_lost_meanings(history)


def _measure_look(
    plan: Plan, name: str, measure: AccuracyMeasure, look: MeasureLook, claims: dict[str, str]
) -> OldLook:
    is_analysed = look.claim is not None or look.z is not None
    same = [each for each, claim in claims.items() if claim == look.claim or (each == name and look.claim is None)]
    return OldLook(
        test=name,
        part=measure,
        kind="accuracy",
        review=look.review,
        number=number_of(plan, look.review),
        source="analysed" if is_analysed else "assumed" if look.is_assumed else "held-elsewhere",
        meaning=look.claim or name,
        same_as=_own_or_first(name, same),
        information=look.used.information,
        used=look.used,
        z=look.z,
        final_bound=look.final_bound,
    )


def _bayesian(results: Results, plan: Plan) -> Iterator[History]:
    """Yield the looks of each Bayesian rule, as far as old results tell of them.

    Of earlier reviews there are only the crossings, and the probabilities at the review before.
    """
    closed, last, occasion = closed_part(results), results.last_review, results.open.occasion
    probabilities = last.probabilities if last else {}
    for name in dict.fromkeys([*(each.rule for each in closed.bayesian_crossings), *probabilities, *closed.bayesian]):
        today = closed.bayesian.get(name)
        crossings = [each for each in closed.bayesian_crossings if each.rule == name]
        if today and today.outcome != "continue":
            crossings = crossings[:-1]
        history = [
            replace(_belief_look(plan, name, each.review, each.question), outcome=each.outcome) for each in crossings
        ]
        if last and name in probabilities:
            if not (history and history[-1].review == last.name):
                history.append(_belief_look(plan, name, last.name, today.question if today else None))
            history[-1] = _with_probability(plan, history[-1], probabilities[name])
        if today and not today.unjudged:
            look = replace(_belief_look(plan, name, occasion.name, today.question), number=occasion.number)
            history.append(_with_result(results, plan, look, today))
        yield history


def _belief_look(plan: Plan, name: str, review: str, question: str | None) -> OldLook:
    rules = plan.rules_of(BayesianRule)
    asked = {each: question_of(plan, rule) for each, rule in rules.items()}
    same_as = _own_or_first(name, [each for each in rules if asked[each] == (question or asked.get(name))])
    maximum = sum(plan.planned_sizes(rules[same_as])) if same_as else plan.reviews[-1].size
    return OldLook(
        test=name,
        kind="bayesian",
        review=review,
        number=number_of(plan, review),
        meaning=question or name,
        same_as=same_as,
        information=NOT_RECORDED,
        used=UsedLook(information=NOT_RECORDED, max_information=maximum),
        outcome="continue",
    )


def _with_probability(plan: Plan, look: OldLook, probability: float) -> OldLook:
    """Add a posterior probability, and its threshold, to an old look.

    The plan's threshold is taken for the one that was used only if it gives the verdict that was given.
    """
    rule = plan.rules_of(BayesianRule).get(look.same_as or look.test)
    threshold = success_thresholds(plan, rule).get(look.number or 0) if rule else None
    if threshold is not None and (probability > threshold) != (look.outcome == "efficacy"):
        threshold = None
    return replace(look, posterior=Belief(probability=probability, threshold=threshold))


def _with_result(results: Results, plan: Plan, look: OldLook, result: BayesianResult) -> OldLook:
    information, rule = NOT_RECORDED, plan.rules_of(BayesianRule).get(look.same_as or "")
    if rule and (endpoint := closed_part(results).endpoints.get(rule.endpoint)):
        names = (plan.treatment_of(rule).name, plan.control.name)
        arms = [each for name, each in endpoint.outcomes.arms.items() if name in names]
        information = sum(each.counts.events if plan.reviews[-1].unit == "events" else each.n for each in arms)
    return replace(
        look,
        is_own=True,
        information=information,
        used=replace(look.used, information=information, final=result.is_final),
        posterior=Belief(probability=result.probability, threshold=result.threshold),
        outcome=result.outcome,
    )


def _steps(results: Results, plan: Plan) -> Iterator[History]:
    """Yield the looks of each step of a testing order that has no rule of its own, once the review has decided it."""
    for place, found in results.supporting.found.items():
        order = plan.analyses[place] if place < len(plan.analyses) else None
        if isinstance(found, Ordered) and isinstance(order, OrderAnalysis):
            for name, step, tested in zip(step_names(plan, order), order.steps, found.steps, strict=False):
                if step.endpoint is not None and tested.status != "waiting":
                    yield _step_looks(results, plan, name, step, tested)


def _step_looks(results: Results, plan: Plan, name: str, step: OrderStep, tested: TestedStep) -> History:
    effect, standard, occasion = tested.effect, tested.standard, results.open.occasion
    posterior = effect.posterior
    belief = Belief(probability=posterior.probability_better, threshold=standard.threshold) if posterior else None
    z = effect.z if isinstance(effect.z, float) and belief is None else None
    if belief is None and z is None:
        return []
    size, bound = effect.treatment.n + effect.control.n, None if belief else standard.efficacy_z
    compared = (tested.endpoint, effect.null, belief is None)
    is_same = compared == (step.endpoint, step_endpoint(plan, step).null, step.threshold is None)
    look = OldLook(
        test=name,
        kind="posterior-step" if belief else "step",
        review=occasion.name,
        number=occasion.number,
        is_own=True,
        meaning=f"{effect.arm} {tested.endpoint} {effect.margin}",
        same_as=name if is_same else None,
        information=size,
        used=UsedLook(information=size, efficacy_z=bound, max_information=size, final=True),
        z=z,
        posterior=belief,
        outcome="efficacy" if effect.conclusion == "benefit" else "continue",
    )
    return [look]
