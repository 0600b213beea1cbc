"""A promising-zone rule: where the result falls, and the size that follows."""

from collections.abc import Iterator

from app.analysis.promising import PromisingResult
from app.document.blocks import Block, Figure, Verdict
from app.document.figures.colours import BLUE, GREEN, GREY, ORANGE
from app.document.figures.gauge import Zone, gauge_figure
from app.document.numbers import because, chance, fixed, stated_percent
from app.plans.rules import PromisingZoneRule
from app.stats.estimable import NotEstimable
from app.stats.sequential.promising_errors import TypeOneError

_ZONES = {"futility": "futility", "unfavorable": "unfavourable", "promising": "promising", "favorable": "favourable"}


def promising_verdict(rule: PromisingZoneRule, result: PromisingResult | NotEstimable, unit: str) -> Verdict:
    if isinstance(result, NotEstimable):
        why = f"No size is proposed, because {because(result)}."
        return Verdict(tone="notice", headline="Promising zone: not estimable", sentences=[why])
    decision, (low, high) = result.decision, map(stated_percent, rule.zone)
    sentences = [
        f"Conditional power at the planned {result.planned:,} {unit} is {chance(decision.conditional_power)}. The "
        f"promising zone runs from {low} to {high}."
    ]
    if decision.new_n > result.planned:
        sentences.append(
            f"With {decision.new_n:,} {unit} it would be {chance(decision.new_conditional_power)}; the rule aims "
            f"for {stated_percent(rule.target_power)}."
        )
    if decision.zone == "futility":
        sentences.append(f"Below {stated_percent(rule.futility_below)} suggests futility.")
    sentences.append(final_test_sentence(result.type_one_error))
    proposal = f"proposes {decision.new_n:,} {unit}" if decision.new_n > result.planned else "proposes no increase"
    return Verdict(
        tone="notice" if decision.zone in ("promising", "futility") else "plain",
        headline=f"Sample size: the result is in the {_ZONES[decision.zone]} zone, and the rule {proposal}",
        sentences=sentences,
    )


def final_test_sentence(error: TypeOneError | None) -> str:
    if error is None:
        return "The final test is weighted (Cui, Hung and Wang), which keeps the type I error whatever the size."
    figures = f"{fixed(error.actual, 5)} with the rule, against {fixed(error.without_increase, 5)} without it"
    if error.holds:
        return f"The conventional final test keeps the type I error: {figures}."
    return f"The conventional final test does not keep the type I error: {figures}. The weighted test would."


def zone_figure(rule: PromisingZoneRule, result: PromisingResult | NotEstimable) -> Iterator[Block]:
    if isinstance(result, PromisingResult):
        power, (low, high) = result.decision.conditional_power, rule.zone
        zones = [
            Zone("Futility", 0, rule.futility_below, ORANGE),
            Zone("Unfavourable", rule.futility_below, low, GREY),
            Zone("Promising: raise the size", low, high, BLUE),
            Zone("Favourable", high, 1, GREEN),
        ]
        yield Figure(
            title="The promising zone",
            description=f"Conditional power is {chance(power)}, in the {_ZONES[result.decision.zone]} zone.",
            svg=gauge_figure(
                power, chance(power), zones, axis="Conditional power at the planned size, under the trend"
            ),
        )
