"""The figures that the document of a randomised trial can state, and the rule that each is read from."""

from app.checking.results import Claim, FigureKind
from app.plans.plan import Plan
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.rules.boundaries.fields import BoundariesRule
from app.rules.pooled_rate.fields import PooledRateRule

_LOOK, _TRUTH, _BOTH = ("review",), ("scenario",), ("scenario", "review")

BOUND_FIGURES = {
    "bound-z": FigureKind("{bound} bound on z", "z", _LOOK, "bound"),
    "bound-p": FigureKind("nominal p of the {bound} bound", "p", _LOOK, "bound"),
    "bound-effect": FigureKind("effect on the {bound} bound", "effect", _LOOK, "bound"),
    "alpha-spent": FigureKind("cumulative alpha", "p", _LOOK, "bound"),
    "adjusted-mean": FigureKind("bias-adjusted estimate on the {bound} bound", "effect", _LOOK, "estimate"),
    "adjusted-median": FigureKind("median-unbiased estimate on the {bound} bound", "effect", _LOOK, "estimate"),
    "adjusted-p": FigureKind("adjusted one-sided p on the {bound} bound", "p", _LOOK, "estimate"),
    "interval-lower": FigureKind("lower end of the {level} interval on the {bound} bound", "effect", _LOOK, "interval"),
    "interval-upper": FigureKind("upper end of the {level} interval on the {bound} bound", "effect", _LOOK, "interval"),
}
REESTIMATION_FIGURES = {
    "reestimated-size": FigureKind("re-estimated size", "count", ("pooled",), "reestimation"),
    "reestimated-enrolment": FigureKind("re-estimated enrolment", "count", ("pooled",), "reestimation"),
}
SCENARIO_FIGURES = {
    "power": FigureKind("chance of success", "chance", _TRUTH, "success"),
    "type-one-error": FigureKind("type I error", "chance", (), "success"),
    "power-at-planned-size": FigureKind("chance of success at the planned size", "chance", _TRUTH),
    "power-by-formula": FigureKind("power by the normal approximation", "chance", _TRUTH),
    "power-if-triggers-stop": FigureKind("chance of success if a trigger stops the trial", "chance", _TRUTH),
    "expected-size": FigureKind("expected size", "size", _TRUTH),
    "increase": FigureKind("chance of a larger trial", "chance", _TRUTH),
    "stop-for-efficacy": FigureKind("chance of stopping for efficacy", "chance", _TRUTH, "success"),
    "stop-for-futility": FigureKind("chance of stopping for futility", "chance", _TRUTH, "success"),
    "stop-for-harm": FigureKind("chance of stopping for harm", "chance", _TRUTH, "success"),
}
FAMILYWISE = "familywise-error"
FIGURES = {
    FAMILYWISE: FigureKind("familywise error", "chance"),
    **BOUND_FIGURES,
    "required-size": FigureKind("required size", "count"),
    **REESTIMATION_FIGURES,
    **SCENARIO_FIGURES,
    "trigger": FigureKind("chance of the pooled-rate trigger", "chance", _BOTH),
}


def rules_for(plan: Plan, figure: str) -> list[str]:
    """The rules that have this figure, the default first. Not for a scenario's figures, whose rule is its own."""
    if figure in REESTIMATION_FIGURES:
        return list(plan.rules_of(BlindedReestimationRule))
    if figure == "trigger":
        return list(plan.rules_of(PooledRateRule))
    rules = plan.rules_of(BoundariesRule)
    return sorted(rules, key=lambda name: rules[name].only_if_stopping)


def rule_of(plan: Plan, claim: Claim) -> str:
    return claim.about.rule or rules_for(plan, claim.figure)[0]
