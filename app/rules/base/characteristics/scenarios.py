"""The truths under which a rule is run: the plan's own scenarios, and those that follow from its endpoint."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from app.endpoints.base.design import EndpointDesign
from app.endpoints.base.fields import Endpoint
from app.endpoints.open import design_of
from app.language.section import Section
from app.rules.base.characteristics.fields import Scenario
from app.rules.base.outline import P
from app.stats.operating.lattice import Rates

NO_BENEFIT, EXPECTED = "no-benefit", "expected"

Variant = Literal["applied", "futility-ignored", "planned-size", "unadapted", "triggers-stop", "formula"]
"""Which of the plan's rules are obeyed while a trial is followed.

`applied` obeys every bound and adopts every new size. `unadapted` is `planned-size` with futility ignored.
"""

VARIANT_WORDS: dict[Variant, str] = {
    "applied": "as reviews apply the rules",
    "futility-ignored": "if futility is ignored",
    "planned-size": "if the size never changes",
    "triggers-stop": "if a trigger stops the trial",
    "formula": "by the normal approximation",
}
AT_PLANNED_SIZE: tuple[Variant, ...] = ("planned-size", "unadapted", "formula")


@dataclass(frozen=True, kw_only=True)
class RuleScenario:
    """A scenario as one rule runs it, with its effect in the terms of that rule's endpoint."""

    name: str
    label: str
    rule: str
    effect: Section | None
    """None for no benefit where the rest of the truth is not known. Only the normal approximation can run that."""
    is_null: bool
    rates: Rates | None
    """Each arm's share of subjects with the event, where that is the outcome."""
    interims: tuple[int, ...] | None


def scenarios_of(rule: str, endpoint: Endpoint, written: Mapping[str, Scenario]) -> list[RuleScenario]:
    """Return a rule's default scenarios, and then those written for it. One of the same name replaces a default."""
    design = design_of(endpoint)
    stated = {name: design.effect_in(scenario) for name, scenario in written.items()}
    null = design.assuming(endpoint.expected or next(iter(stated.values()), None)).null_effect()
    effects = {NO_BENEFIT: null, **({EXPECTED: endpoint.expected} if endpoint.expected else {}), **stated}
    return [
        _scenario(name, rule, design.assuming(effect), written[name].interims if name in written else None)
        for name, effect in effects.items()
    ]


def _scenario(name: str, rule: str, truth: EndpointDesign[Endpoint], interims: tuple[int, ...] | None) -> RuleScenario:
    effect, signal = truth.endpoint.expected, truth.signal(1.0)
    looks = f"; reviews at {', '.join(map(str, interims))}" if interims else ""
    return RuleScenario(
        name=name,
        label=f"{name} ({truth.effect_in_words()}{looks})" if effect else name,
        rule=rule,
        effect=effect,
        is_null=signal is None or not signal.is_beneficial,
        rates=truth.events_per_subject() if truth.endpoint.gives("shares") else None,
        interims=interims,
    )


def with_interims(plan: P, interims: tuple[int, ...] | None) -> P:
    """Return the plan with its interim reviews at these sizes, or as it is for None."""
    if interims is None:
        return plan
    moved = [
        review.model_copy(update={review.unit: size}) for review, size in zip(plan.reviews, interims, strict=False)
    ]
    return plan.model_copy(update={"reviews": (*moved, plan.reviews[-1])})
