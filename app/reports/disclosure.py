"""For the chair, before signing: what the sponsor could work out from a proposal. This text is closed."""

from collections.abc import Iterator, Sequence
from math import inf

from app.analysis.disclosure.proposals import disclosure
from app.analysis.disclosure.results import (
    AccuracyDisclosure,
    EffectDisclosure,
    PooledDisclosure,
    RestartDisclosure,
    Window,
)
from app.analysis.results import Results
from app.document.numbers import Format, because, chance, percent, significant, z_value
from app.endpoints.base.fields import Endpoint
from app.endpoints.binary.fields import BinaryEndpoint
from app.endpoints.open import scale_of
from app.ledger.adaptations import Adaptation
from app.plans import designs
from app.plans.diagnostic import MEASURES, Diagnostic
from app.plans.plan import Plan
from app.plans.rules import BlindedReestimationRule, BoundariesRule, PromisingZoneRule
from app.stats.comparison import Interval
from app.stats.estimable import NotEstimable

_KNOWS = "A sponsor who knows the plan's rule, and how much data this review had, can work back from the new size."
_IN_ADVANCE = "A plan sets this with `step`, before any result is seen."


def what_the_sponsor_learns(plan: Plan, results: Results, carried: Sequence[Adaptation] | None = None) -> list[str]:
    """`plan` is as written. `carried` are the proposals that the recommendation carries; by default, all."""
    proposals = results.closed.proposals if carried is None else carried
    return [sentence for proposal in proposals for sentence in _sentences(plan, results, proposal)]


def _sentences(plan: Plan, results: Results, proposal: Adaptation) -> Iterator[str]:
    match told := disclosure(plan, results, proposal):
        case EffectDisclosure():
            return _effect(plan, plan.rules_of(PromisingZoneRule)[proposal.rule].boundaries, told)
        case PooledDisclosure():
            return _pooled(plan.endpoints[plan.rules_of(BlindedReestimationRule)[proposal.rule].endpoint], told)
        case AccuracyDisclosure():
            return _accuracy(told)
        case RestartDisclosure():
            assert plan.diagnostic is not None
            return _restart(plan.diagnostic, told)


def _effect(plan: Plan, boundaries: str, told: EffectDisclosure) -> Iterator[str]:
    endpoint = plan.endpoints[plan.rules_of(BoundariesRule)[boundaries].endpoint]
    yield _KNOWS
    yield (
        f"For “{endpoint.label}”, it would learn that {_effects(endpoint, told.window)}: z is "
        f"{_range(told.window.z, z_value)}, and conditional power at the planned size is "
        f"{_range(told.window.conditional_power, chance)}."
    )
    if (family := plan.family_of(boundaries)) and family.initial_level(boundaries) < family.highest_level(boundaries):
        yield (
            "That supposes that it guesses how much alpha the hypothesis holds, which it is not told. It could work "
            "out such a range for each level that the family allows, and the size may rule some levels out. That "
            "would tell it whether another hypothesis has been shown."
        )
    if coarser := told.coarser:
        yield (
            f"With sizes in steps of {coarser.step:,}, the rule would have proposed {coarser.size:,} "
            f"{designs.sequential(plan, boundaries).unit}, which shows only that {_effects(endpoint, coarser.window)}. "
            f"{_IN_ADVANCE}"
        )


def _effects(endpoint: Endpoint, window: Window) -> str:
    scale = scale_of(endpoint)
    name = f"the interim {scale.name.lower()}"
    if isinstance(window.effect, NotEstimable):
        return f"{name} is extreme ({because(window.effect)})"
    return f"{name} is {_range(window.effect, scale.write)} {scale.unit}".rstrip()


def _accuracy(told: AccuracyDisclosure) -> Iterator[str]:
    lowest = min(window.conditional_power.lower for window in told.windows.values())
    highest = max(window.conditional_power.upper for window in told.windows.values())
    yield _KNOWS
    yield (
        f"For the primary pair, it would learn that {_weaker(told)}. The size does not show which. The weaker "
        f"test's conditional power at the planned size is {_range(Interval(lowest, highest), chance)}."
    )
    if coarser := told.coarser:
        yield (
            f"With sizes in steps of {coarser.step:,}, the rule would have proposed {coarser.size:,} subjects, which "
            f"shows only that {_weaker(coarser)}. {_IN_ADVANCE}"
        )


def _weaker(told: AccuracyDisclosure) -> str:
    rates = {measure: rate for measure in MEASURES if isinstance(rate := told.windows[measure].effect, Interval)}
    return "either " + ", or ".join(
        f"{one} is {_range(rates[one], percent)} with {other} at least {percent(rates[other].lower)}"
        for one, other in (MEASURES, MEASURES[::-1])
    )


def _pooled(endpoint: Endpoint, told: PooledDisclosure) -> Iterator[str]:
    is_rate = isinstance(endpoint, BinaryEndpoint)
    name, write = ("rate", percent) if is_rate else ("standard deviation", significant)
    yield "The new size was computed with the arms pooled, so by itself it tells nothing of the treatment's effect."
    ranges = ", or ".join(_range(each, write) for each in told.ranges)
    yield (
        f"A sponsor who knows the plan's rule can work out that the pooled {name} of “{endpoint.label}” is {ranges}."
        + (" The open report already gives the value itself." if told.is_open else "")
    )
    if is_rate:
        yield "Someone who knew the control arm's rate from elsewhere could use that to guess at the other arm's."


def _restart(section: Diagnostic, told: RestartDisclosure) -> Iterator[str]:
    assert section.threshold_change is not None
    margin = f"{100 * section.threshold_change.margin:g} points"
    yield (
        "A restart tells the sponsor that another threshold sorts the primary pair's subjects better than the present "
        "one, by enough to be worth setting them aside."
    )
    if told.clause == "remaining":
        yield "Its size shows that a restart with only the remaining subjects has more power than going on."
    if told.clause == "full":
        yield (
            "Its size shows that a restart with only the remaining subjects would not beat going on, and that this "
            f"larger one does, by more than {margin} of power."
        )
    if section.auc_futility_below is not None:
        yield f"It also shows that the AUC did not fall below {section.auc_futility_below:g}."
    yield (
        "It gives no range for sensitivity or specificity, since both sides of that comparison are unknown to the "
        "sponsor. The proposal does not carry the new thresholds."
    )


def _range(interval: Interval, write: Format) -> str:
    if interval.upper == inf:
        return f"at least {write(interval.lower)}" if interval.lower else "any value"
    low, high = map(write, interval)
    if low == high:
        return f"almost exactly {low}"
    return f"at most {high}" if interval.lower == 0 else f"between {low} and {high}"
