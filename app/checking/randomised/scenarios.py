"""The truths under which a plan's rules are run: its own, and those that follow from its endpoints."""

from dataclasses import dataclass
from math import exp

from scipy.special import expit, logit

from app.checking.results import Claim
from app.endpoints.base.fields import Endpoint
from app.endpoints.binary.fields import BinaryEndpoint, ExpectedRates
from app.endpoints.continuous.fields import ContinuousEndpoint, ExpectedDifference
from app.endpoints.open import design_of
from app.endpoints.time_to_event.fields import ExpectedHazardRatio, TimeToEventEndpoint
from app.language.section import Section
from app.plans.checks import Scenario
from app.plans.plan import Plan
from app.rules.bayesian.fields import BayesianRule
from app.rules.boundaries.fields import BoundariesRule
from app.stats.comparison import null_value

NO_BENEFIT, EXPECTED = "no-benefit", "expected"

DecidingRule = BoundariesRule | BayesianRule
Effect = Section


@dataclass(frozen=True, kw_only=True)
class Truth:
    name: str
    rule: str
    effect: Effect | None
    """None for no benefit at an unknown control rate, which only the normal approximation can run."""
    is_null: bool
    interims: tuple[int, ...] | None = None

    @property
    def rates(self) -> tuple[float, float] | None:
        return (self.effect.treatment, self.effect.control) if isinstance(self.effect, ExpectedRates) else None

    @property
    def label(self) -> str:
        match self.effect:
            case ExpectedRates(treatment=treatment, control=control):
                described = f"{100 * treatment:.4g}% against {100 * control:.4g}%"
            case ExpectedDifference(difference=difference, sd=sd):
                described = f"difference {difference:zg}, SD {sd:g}"
            case ExpectedHazardRatio(hazard_ratio=ratio):
                described = f"hazard ratio {ratio:g}"
            case _:
                return self.name
        looks = f"; reviews at {', '.join(map(str, self.interims))}" if self.interims else ""
        return f"{self.name} ({described}{looks})"


def deciding_rules(plan: Plan) -> dict[str, DecidingRule]:
    """Those that can declare success by themselves."""
    return {
        name: rule
        for name, rule in plan.rules.items()
        if (isinstance(rule, BoundariesRule) and not rule.only_if_stopping)
        or (isinstance(rule, BayesianRule) and rule.after is None)
    }


def rule_name(plan: Plan, scenario: Scenario) -> str | None:
    return scenario.rule or next(iter(deciding_rules(plan)), None)


def truths(plan: Plan) -> dict[tuple[str, str], Truth]:
    """By rule and name. A scenario of the plan's own replaces a default one of the same name."""
    found = {}
    for name, rule in deciding_rules(plan).items():
        endpoint = plan.endpoints[rule.endpoint]
        own = {key: each for key, each in plan.check.scenarios.items() if rule_name(plan, each) == name}
        effects = {key: _effect(endpoint, each) for key, each in own.items()}
        for key, effect in (_defaults(endpoint, rule, list(effects.values())) | effects).items():
            interims = own[key].interims if key in own else None
            is_null = effect is None or _has_no_benefit(endpoint, effect)
            found[name, key] = Truth(name=key, rule=name, effect=effect, is_null=is_null, interims=interims)
    return found


def truth_of(known: dict[tuple[str, str], Truth], claim: Claim) -> Truth | None:
    name, rule = claim.about.scenario or NO_BENEFIT, None if claim.figure == "trigger" else claim.about.rule
    return next((truth for truth in known.values() if truth.name == name and rule in (None, truth.rule)), None)


def with_interims(plan: Plan, interims: tuple[int, ...] | None) -> Plan:
    if interims is None:
        return plan
    moved = [
        review.model_copy(update={review.unit: size}) for review, size in zip(plan.reviews, interims, strict=False)
    ]
    return plan.model_copy(update={"reviews": (*moved, plan.reviews[-1])})


def _effect(endpoint: Endpoint, scenario: Scenario) -> Effect:
    if isinstance(endpoint, BinaryEndpoint):
        return ExpectedRates.model_validate(scenario.model_dump(include={"treatment", "control"}))
    if isinstance(endpoint, TimeToEventEndpoint):
        return ExpectedHazardRatio.model_validate(scenario.model_dump(include={"hazard_ratio"}))
    assert isinstance(endpoint, ContinuousEndpoint)
    sd = scenario.sd or (endpoint.expected and endpoint.expected.sd)
    return ExpectedDifference.model_validate({"difference": scenario.difference, "sd": sd})


def _defaults(endpoint: Endpoint, rule: DecidingRule, own: list[Effect]) -> dict[str, Effect | None]:
    null = _null_effect(endpoint, endpoint.expected or next(iter(own), None))
    can_run = null is not None or isinstance(rule, BoundariesRule)
    defaults: dict[str, Effect | None] = {NO_BENEFIT: null} if can_run else {}
    return defaults | ({EXPECTED: endpoint.expected} if endpoint.expected else {})


def _null_effect(endpoint: Endpoint, like: Effect | None) -> Effect | None:
    """No difference, or the margin itself, with the control rate or the SD of `like`."""
    better, margin = endpoint.better, endpoint.margin or 0.0
    if isinstance(endpoint, TimeToEventEndpoint):
        return ExpectedHazardRatio(hazard_ratio=exp(null_value(measure="hazard-ratio", better=better, margin=margin)))
    if isinstance(endpoint, ContinuousEndpoint):
        difference = null_value(measure="mean-difference", better=better, margin=margin)
        return ExpectedDifference(difference=difference, sd=like.sd) if isinstance(like, ExpectedDifference) else None
    if not isinstance(like, ExpectedRates):
        return None
    null, control = null_value(measure=endpoint.effect_measure, better=better, margin=margin), like.control
    rates = {"difference": control + null, "ratio": control * exp(null), "odds-ratio": expit(logit(control) + null)}
    rate = round(float(rates[endpoint.effect_measure]), 14)
    return ExpectedRates(treatment=rate, control=control) if 0 < rate < 1 else None


def _has_no_benefit(endpoint: Endpoint, effect: Effect) -> bool:
    signal = design_of(endpoint.model_copy(update={"expected": effect})).signal(1.0)
    return signal is not None and not signal.is_beneficial
