"""The conditional powers of the primary pair, and the larger size that they can call for."""

from dataclasses import dataclass

import numpy as np

from app.endpoints.accuracy.fields import MEASURES
from app.ledger.adaptations import Adaptation
from app.ledger.looks import FixedTest, Look
from app.rules.co_primary.fields import Increase
from app.rules.co_primary.judgement.results import MeasureTest, Powers, TestedPair, ZoneAdvice
from app.rules.co_primary.judgement.stage import Stage
from app.stats.columns import Floats, Whole
from app.stats.diagnostic import guidelines
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.sequential.promising import PromisingRule, Zone
from app.stats.sequential.promising_errors import TypeOneError, type_one_error


@dataclass(frozen=True)
class Trend:
    """The two tests of a pair so far, from which their conditional power follows.

    Each array holds sensitivity, then specificity.
    """

    z: Floats
    fraction: Floats
    bound: Floats

    def powers(self, planned: int, size: int, *, weighted: bool = False) -> Floats:
        return guidelines.trend_power(
            z=self.z, fraction=self.fraction, bound=self.bound, growth=size / planned, weighted=weighted
        )


def advise_size(stage: Stage, rule: Increase, primary: TestedPair) -> ZoneAdvice | NotEstimable:
    trend = trend_of(primary)
    if isinstance(trend, NotEstimable):
        return trend
    powers = trend.powers(stage.size, stage.size)
    zone = _zone(rule, powers, tests_futility="futility" in stage.occasion.tests)
    most = (stage.rule.maximum or 0) - len(stage.set_aside)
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
        increased = as_powers(trend.powers(stage.size, size, weighted=weighted), size)
    return ZoneAdvice(zone=zone, planned=as_powers(powers, stage.size), increased=increased)


def raised_error(stage: Stage, primary: TestedPair) -> float | None:
    """Return the primary pair's type I error under a conventional final test, if the zone raises it above the level.

    The worst case has one measure on its goal and the other far above it, so that one test alone chooses the size. A
    zone that is judged on both powers never raises the size in that case.
    """
    rule = stage.rule.promising_zone
    if rule is None or rule.test != "conventional" or rule.judged_on != "lower":
        return None
    try:
        errors = [_error_of(stage, rule, test) for test in primary.tests.values() if isinstance(test, MeasureTest)]
    except InvalidInput:
        # A maximum with too many sizes to integrate over must not cost the trial its review.
        return None
    return max((error.actual for error in errors if error and not error.holds), default=None)


def _error_of(stage: Stage, rule: Increase, test: MeasureTest) -> TypeOneError | None:
    now, most = test.now.used, (stage.rule.maximum or 0) - len(stage.set_aside)
    interim = round(stage.size * now.information / now.max_information)
    if test.now.final_bound is None or not 0 < interim < stage.size < most:
        return None
    applied = PromisingRule(
        interim_n=interim,
        planned_n=stage.size,
        max_n=most,
        critical_z=test.now.final_bound,
        promising_zone=rule.zone,
        target_power=rule.target_power,
        min_increase=min(rule.min_increase, most - stage.size),
        step=rule.step,
    )
    earlier = [(look.used.information / now.max_information, look.used.efficacy_z) for look in test.looks[:-1]]
    return type_one_error(applied, interim_efficacy_z=now.efficacy_z, earlier=earlier)


def sizes_allowed(rule: Increase, *, planned: int, most: int, set_aside: int) -> Whole:
    least = planned + max(rule.min_increase, 1)
    return guidelines.allowed_sizes(least=least, most=most, step=rule.step, set_aside=set_aside)


def increase_proposal(stage: Stage, size: int) -> Adaptation:
    total = len(stage.set_aside) + size
    return stage.proposal("size", total, f"The trial grows from {stage.total:,} to {total:,} subjects in all.")


def before_an_increase(rule: Increase | None, primary: str, look: Look) -> Look:
    """Fix the final test of a look at a review that proposes a larger size. It applies once the sponsor accepts."""
    is_weighted = rule is not None and rule.test == "weighted"
    chosen_by = None if look.test == primary else primary
    fixed = None if look.is_last else FixedTest(is_weighted=is_weighted, needs_acceptance=True, chosen_by=chosen_by)
    return look.model_copy(update={"zone": "promising", "fixed_test": fixed})


def _zone(rule: Increase, powers: Floats, *, tests_futility: bool) -> Zone:
    if tests_futility and powers.min() < rule.futility_below:
        return "futility"
    if guidelines.is_promising(powers, zone=rule.zone, judged_on=rule.judged_on):
        return "promising"
    return "unfavorable" if powers.min() < rule.zone[0] else "favorable"


def trend_of(pair: TestedPair) -> Trend | NotEstimable:
    rows = []
    for test in (pair.tests[measure] for measure in MEASURES):
        if not isinstance(test, MeasureTest):
            return test
        if test.now.final_bound is None:
            return NotEstimable("the planned information has been reached, or no alpha is left for a final analysis")
        rows.append((test.now.z, test.now.used.information / test.now.used.max_information, test.now.final_bound))
    return Trend(*np.array(rows).T)


def as_powers(values: Floats, subjects: int) -> Powers:
    return Powers(sensitivity=float(values[0]), specificity=float(values[1]), subjects=subjects)
