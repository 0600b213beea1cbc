"""The two rules that can change the trial: new thresholds with a restart, and a larger size."""

from dataclasses import dataclass
from math import inf
from typing import Literal

import numpy as np

from app.analysis.diagnostic.results import Pair, Powers, Roc, Test, ThresholdAdvice, ZoneAdvice
from app.analysis.diagnostic.stage import RULE, Stage
from app.ledger.adaptations import Adaptation
from app.ledger.looks import FixedTest, Look
from app.plans.diagnostic import MEASURES, Increase, ThresholdChange, restarted_bounds
from app.stats.columns import Floats, Whole
from app.stats.diagnostic import guidelines
from app.stats.estimable import NotEstimable
from app.stats.sequential.promising import Zone


@dataclass(frozen=True)
class Trend:
    """Each array holds sensitivity, then specificity."""

    z: Floats
    fraction: Floats
    bound: Floats

    def powers(self, planned: int, size: int, *, weighted: bool = False) -> Floats:
        return guidelines.trend_power(
            z=self.z, fraction=self.fraction, bound=self.bound, growth=size / planned, weighted=weighted
        )


def advise_threshold(stage: Stage, rule: ThresholdChange, primary: Pair) -> ThresholdAdvice | NotEstimable:
    trend, roc = trend_of(primary), primary.roc
    if isinstance(roc, NotEstimable):
        return roc
    if isinstance(trend, NotEstimable):
        return trend
    if stage.enrolled >= stage.total:
        return NotEstimable("the planned size has been reached")
    going_on = _powers(trend.powers(stage.size, stage.size), stage.size)
    remaining = _restarted(stage, roc, stage.total - stage.enrolled)
    full = _restarted(stage, roc, min(stage.total, (stage.section.maximum or 2 * stage.total) - stage.enrolled))
    at_remaining, at_full = guidelines.restart_clauses(
        going_on=going_on.product, remaining=remaining.product, full=full.product, margin=rule.margin
    )
    is_same = all(roc.best.of(measure) == primary.accuracy.of(measure) for measure in MEASURES)
    can_change = not is_same and not stage.section.endpoints[0].keeps_threshold
    clause: Literal["remaining", "full"] | None = None
    if can_change and (at_remaining or at_full):
        clause = "remaining" if at_remaining else "full"
    restarted = full if (clause if rule.size == "guideline" else rule.size) == "full" else remaining
    return ThresholdAdvice(
        going_on=going_on,
        remaining=remaining,
        full=full,
        clause=clause,
        is_same=is_same,
        restarted=restarted if clause else None,
    )


def advise_size(stage: Stage, rule: Increase, primary: Pair) -> ZoneAdvice | NotEstimable:
    trend = trend_of(primary)
    if isinstance(trend, NotEstimable):
        return trend
    powers = trend.powers(stage.size, stage.size)
    zone = _zone(rule, powers, tests_futility="futility" in stage.occasion.tests)
    most = (stage.section.maximum or 0) - len(stage.set_aside)
    increased = None
    if zone == "promising" and most > stage.size:
        weighted = rule.test == "weighted"
        size = guidelines.increased_size(
            z=trend.z,
            fraction=trend.fraction,
            bound=trend.bound,
            planned=stage.size,
            sizes=sizes_allowed(rule, planned=stage.size, most=most, set_aside=len(stage.set_aside)),
            target=rule.target_power,
            weighted=weighted,
        ).item()
        increased = _powers(trend.powers(stage.size, size, weighted=weighted), size)
    return ZoneAdvice(zone=zone, planned=_powers(powers, stage.size), increased=increased)


def sizes_allowed(rule: Increase, *, planned: int, most: int, set_aside: int) -> Whole:
    least = planned + max(rule.min_increase, 1)
    return guidelines.allowed_sizes(least=least, most=most, step=rule.step, set_aside=set_aside)


def restart_proposal(stage: Stage, size: int) -> Adaptation:
    total = stage.enrolled + size
    text = (
        f"The trial restarts with new thresholds: the first {stage.enrolled:,} subjects are set aside, and "
        f"{size:,} more are to be enrolled, {total:,} in all."
    )
    return _proposal(stage, "restart", total, text)


def increase_proposal(stage: Stage, size: int) -> Adaptation:
    total = len(stage.set_aside) + size
    return _proposal(stage, "size", total, f"The trial grows from {stage.total:,} to {total:,} subjects in all.")


def before_an_increase(rule: Increase | None, look: Look) -> Look:
    """Fix the final test of a look at a review that proposes a larger size. It applies once the sponsor accepts."""
    is_weighted = rule is not None and rule.test == "weighted"
    fixed = None if look.is_last else FixedTest(is_weighted=is_weighted, needs_acceptance=True)
    return look.model_copy(update={"zone": "promising", "fixed_test": fixed})


def _proposal(stage: Stage, kind: Literal["size", "restart"], total: int, text: str) -> Adaptation:
    assert stage.occasion.number is not None
    planned = stage.reviews[-1].size
    return Adaptation(
        rule=RULE, kind=kind, review=stage.occasion.number, text=text, size=total, target=total, replaces=planned
    )


def _zone(rule: Increase, powers: Floats, *, tests_futility: bool) -> Zone:
    if tests_futility and powers.min() < rule.futility_below:
        return "futility"
    if guidelines.is_promising(powers, zone=rule.zone, judged_on=rule.judged_on):
        return "promising"
    return "unfavorable" if powers.min() < rule.zone[0] else "favorable"


def trend_of(pair: Pair) -> Trend | NotEstimable:
    rows = []
    for test in (pair.tests[measure] for measure in MEASURES):
        if not isinstance(test, Test):
            return test
        if test.now.final_bound is None:
            return NotEstimable("the planned information has been reached, or no alpha is left for a final analysis")
        rows.append((test.now.z, test.now.used.information / test.now.used.max_information, test.now.final_bound))
    return Trend(*np.array(rows).T)


def _restarted(stage: Stage, roc: Roc, size: int) -> Powers:
    goals, best = stage.section.goals_of(stage.section.endpoints[0]), roc.best
    bounds = restarted_bounds(stage.section, stage.reviews, set_aside=stage.enrolled, total=stage.enrolled + size)
    z = [guidelines.score_z(best.of(measure).events, best.of(measure).n, goals.of(measure)) for measure in MEASURES]
    bound = bounds[len(stage.reviews)] or inf
    return _powers(guidelines.fresh_power(z=z, growth=size / best.subjects, bound=bound), size)


def _powers(values: Floats, subjects: int) -> Powers:
    return Powers(sensitivity=float(values[0]), specificity=float(values[1]), subjects=subjects)
