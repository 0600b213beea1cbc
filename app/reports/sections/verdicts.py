"""What each rule says today, in sentences. A rule advises: none of them says that the trial is stopped."""

from app.analysis.bayesian import BayesianResult
from app.analysis.boundaries import BoundariesResult
from app.analysis.endpoints import EndpointResult
from app.analysis.trails import Trail
from app.analysis.trails import TrailLook as Look
from app.plans.plan import Plan
from app.plans.rules import BayesianRule, BoundariesRule, ComparisonRule
from app.reports.document import Tone, Verdict
from app.reports.effects import margin_text, rule_scale, scale_of
from app.reports.numbers import because, chance, out_of, p_value, percent, significant, span, stated_percent, z_value
from app.stats.estimable import NotEstimable
from app.stats.sequential.inference import Inference
from app.stats.sequential.power import Outlook

_SHORT, _OVERSPENT = 0.9, 1.002
_TONES: dict[str, Tone] = {"efficacy": "good", "futility": "notice", "harm": "alert", "continue": "plain"}


def subject_of(plan: Plan, rule: ComparisonRule) -> str:
    label = plan.endpoints[rule.endpoint].label
    return f"{label} ({plan.treatment_of(rule).name})" if len(plan.treatments) > 1 else label


def boundaries_verdict(
    plan: Plan,
    rule: BoundariesRule,
    result: BoundariesResult | NotEstimable,
    endpoint: EndpointResult,
    trail: Trail | None,
) -> Verdict:
    observed, worse = _observed(plan, rule, endpoint), _does_worse(plan, rule, endpoint)
    if isinstance(result, NotEstimable):
        why = f"The test is not estimable, because {because(result)}. This review spends no alpha on it."
        return Verdict(
            tone="notice",
            headline=f"{subject_of(plan, rule)}: the bounds cannot be judged",
            sentences=[observed, *worse, why, *_crossings(trail.looks if trail else [])],
        )
    sentences = [observed, *worse, _against_bounds(result)]
    sentences += _allowing_for_looks(plan, rule, result)
    if result.is_final and result.information < _SHORT * result.maximum:
        keeps_bound = result.is_weighted or any(look.zone == "promising" for look in result.trail.looks)
        does = "keeps its planned bound" if keeps_bound else "spends all the alpha left"
        sentences.append(f"This final analysis is well short of the planned information, and still {does}.")
    if result.reached_maximum:
        sentences.append(
            "The planned information has been reached, so this look is the final one and spends all the alpha left."
        )
    if result.outcome in ("continue", "futility") and isinstance(result.outlook, Outlook) and not rule.only_if_stopping:
        power = chance(result.outlook.trend.probability)
        sentences.append(
            "If the present trend holds, the chance of crossing the efficacy bound later (conditional power) is "
            f"{power}."
        )
    if result.outcome == "futility" and rule.futility and not result.is_final:
        binds = "The bound is binding: going on would raise the type I error."
        sentences.append(
            binds if rule.futility.binding else "The bound is not binding, so going on keeps the type I error."
        )
    caution = endpoint.contrasts[plan.treatment_of(rule).name].comparison.caution
    doubts = [*_level_not_held(rule, result), *filter(None, [caution])]
    sentences += [*_crossings(result.trail.looks[:-1]), *doubts]
    is_qualified = (worse and result.outcome == "continue") or (doubts and result.outcome != "harm")
    headline = f"{subject_of(plan, rule)}: {_headline(plan, rule, result)}"
    return Verdict(
        tone="notice" if is_qualified else _TONES[result.outcome],
        headline=headline,
        sentences=sentences,
    )


def _crossings(looks: list[Look]) -> list[str]:
    return [
        f"The efficacy bound was not crossed at “{look.review}”."
        if look.used.final and look.outcome in ("futility", "continue")
        else f"The {look.outcome} bound was crossed at “{look.review}”."
        for look in looks
        if look.used.final or look.outcome not in (None, "continue")
    ]


def _level_not_held(rule: BoundariesRule, result: BoundariesResult) -> list[str]:
    """What the course of the trial has done to its type I error."""
    found, spent = [], result.current.cumulative_alpha
    if rule.futility and rule.futility.binding and any(map(_was_futile, result.trail.looks[:-1])):
        found.append(
            "The trial went on past a binding futility bound, so the efficacy bounds no longer hold the type I error. "
            "The repeated interval still holds."
        )
    if spent > rule.alpha * _OVERSPENT:
        found.append(f"The looks have spent {p_value(spent)} of alpha, which is more than the plan's {rule.alpha:g}.")
    if result.is_final and result.current.bounds.efficacy is None:
        found.append("The earlier looks left no alpha, so no z could cross here.")
    return found


def _was_futile(look: Look) -> bool:
    return look.z is not None and look.used.futility_z is not None and look.z <= look.used.futility_z


def _allowing_for_looks(plan: Plan, rule: BoundariesRule, result: BoundariesResult) -> list[str]:
    """Once a bound is crossed the ordinary estimate flatters the result, so the board gets the adjusted one too."""
    after = result.after_stopping
    if not isinstance(after, Inference) or len(result.looks) == 1:
        return []
    # The mean rests on the projected looks too, so it goes with the orderings that do.
    is_stage_wise = after.ordering == "stage-wise"
    estimate, scale = after.median_unbiased if is_stage_wise else result.bias_adjusted_mean, rule_scale(plan, rule)
    if not isinstance(estimate, float):
        return []
    notes = ["median-unbiased" if is_stage_wise else "bias-adjusted mean"]
    notes.append(f"{stated_percent(after.level)} interval {span(after.interval, scale.write)}")
    if not isinstance(result.repeated.interval, NotEstimable):
        notes.append(f"repeated interval {span(result.repeated.interval, scale.write)}")
    effect = " ".join(filter(None, [scale.write(estimate), scale.unit]))
    opening = "Allowing" if result.is_final else "If the trial ends here, then allowing"
    return [f"{opening} for the looks, the {scale.name.lower()} is {effect} ({'; '.join(notes)})."]


def _does_worse(plan: Plan, rule: ComparisonRule, endpoint: EndpointResult) -> list[str]:
    """Said outright, since a rule with no harm bound is silent on it."""
    treatment, defined = plan.treatment_of(rule).name, plan.endpoints[rule.endpoint]
    interval = endpoint.contrasts[treatment].comparison.estimate.interval
    if isinstance(interval, NotEstimable):
        return []
    neutral = scale_of(defined).neutral
    is_worse = interval.lower > neutral if defined.better == "lower" else interval.upper < neutral
    return [
        f"{treatment} is doing worse than {plan.control.name}: all of that interval lies on the side of harm."
    ] * is_worse


def _headline(plan: Plan, rule: BoundariesRule, result: BoundariesResult) -> str:
    endpoint, treatment = plan.endpoints[rule.endpoint], plan.treatment_of(rule).name
    if result.outcome == "efficacy":
        shown = (
            f"for non-inferiority within {margin_text(endpoint)}" if endpoint.margin else f"in favour of {treatment}"
        )
        return f"the efficacy bound is crossed, {shown}"
    if result.outcome == "harm":
        return f"the harm bound is crossed, against {treatment}"
    if result.is_final:
        missed = ", so non-inferiority is not shown" * bool(endpoint.margin)
        return f"the efficacy bound is not crossed at the final analysis{missed}"
    return "the futility bound is crossed" if result.outcome == "futility" else "no bound is crossed"


def _against_bounds(result: BoundariesResult) -> str:
    now = result.current.bounds
    bounds = {"efficacy": now.efficacy, "futility": None if result.is_final else now.futility, "harm": now.harm}
    limits = [f"the {kind} bound is {z_value(bound.z)}" for kind, bound in bounds.items() if bound]
    against = " and ".join(filter(None, [", ".join(limits[:-1]), *limits[-1:]])) or "no bound applies at this review"
    name = "the weighted z" if result.is_weighted else "z"
    return (
        f"At {percent(result.information / result.maximum)} of the planned information, {name} is {z_value(result.z)}; "
        f"{against}."
    )


def _observed(plan: Plan, rule: ComparisonRule, endpoint: EndpointResult) -> str:
    treatment, scale = plan.treatment_of(rule).name, scale_of(plan.endpoints[rule.endpoint])
    arms = [(name, endpoint.outcomes.arms[name]) for name in (treatment, plan.control.name)]
    if endpoint.outcomes.total.summary is None:
        seen = "Events: " + " against ".join(f"{out_of(o.events or 0, o.n)} on {name}" for name, o in arms)
    else:
        seen = "Mean: " + " against ".join(
            f"{significant(o.summary.mean, 4)} on {name}" for name, o in arms if o.summary
        )
    estimate = endpoint.contrasts[treatment].comparison.estimate
    if isinstance(estimate.value, NotEstimable):
        return f"{seen}."
    effect = " ".join(filter(None, [scale.write(estimate.value), scale.unit]))
    adjusted = ", adjusted as the plan says" * bool(plan.endpoints[rule.endpoint].adjustment_columns())
    return f"{seen}. {scale.name}{adjusted}: {effect} (ordinary 95% interval {span(estimate.interval, scale.write)})."


def bayesian_verdict(plan: Plan, rule: BayesianRule, result: BayesianResult, endpoint: EndpointResult) -> Verdict:
    if result.unjudged:
        why = f"The probabilities are not estimable, because {because(result.unjudged)}."
        headline = f"{subject_of(plan, rule)}: the thresholds cannot be judged"
        return Verdict(tone="notice", headline=headline, sentences=[_observed(plan, rule, endpoint), why])
    treatment = plan.treatment_of(rule).name
    needed = (
        "This review does not test for success."
        if result.threshold is None
        else f"Success needs more than {stated_percent(result.threshold)}."
    )
    sentences = [
        _observed(plan, rule, endpoint),
        *_does_worse(plan, rule, endpoint),
        f"The posterior probability that {treatment} is better is "
        f"{chance(result.posterior.probability_better, 2)}. {needed}",
    ]
    if isinstance(predictive := result.predictive_probability, NotEstimable):
        sentences.append(f"Futility cannot be judged, because {because(predictive)}.")
    elif predictive is not None:
        limit = stated_percent(rule.futility_below or 0)
        sentences.append(
            f"The predictive probability of success at the end is {chance(predictive)}. Below {limit} suggests "
            "futility."
        )
    sentences += [
        f"The {'success' if each.outcome == 'efficacy' else 'futility'} threshold was crossed at “{each.review}”."
        for each in result.earlier
    ]
    headline = {
        "efficacy": f"the success threshold is crossed, in favour of {treatment}",
        "futility": "the futility threshold is crossed",
        "continue": "the success threshold is not crossed at the final analysis"
        if result.is_final
        else "no threshold is crossed",
    }[result.outcome]
    return Verdict(tone=_TONES[result.outcome], headline=f"{subject_of(plan, rule)}: {headline}", sentences=sentences)
