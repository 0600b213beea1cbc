"""The design under which the first release solved a look: its level, sides and rule, and whether futility bound.

Its results kept only the bounds. A design is taken to be a look's own if solving under it gives those bounds again.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import isclose
from typing import Literal

from scipy.special import ndtr

from app.compat.old_results.records import OldLook, OldReview
from app.ledger.cautions.families import USUAL_ALPHA
from app.ledger.looks import StoredRule
from app.ledger.solving import cumulative_error
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.rules.co_primary.design.schedule import pair_design
from app.rules.resizing import adapted
from app.stats.estimable import InvalidInput
from app.stats.sequential import rules
from app.stats.sequential.design import Design, PlannedLook, Tested
from app.stats.sequential.monitoring import Monitoring, monitor

_SAME_BOUND = 1e-6


@dataclass(frozen=True, kw_only=True)
class OldDesign:
    alpha: float
    """One-sided."""
    sides: Literal[1, 2] = 1
    rule: StoredRule = field(default_factory=StoredRule)
    is_binding: bool = False
    is_known: bool = True
    """False if the rule is only one that would have spent as much by this look."""
    monitoring: Monitoring | None = None
    """The look solved again, if the plan's whole design gives the bounds that were used."""


def design_behind(look: OldLook, review: OldReview) -> OldDesign:
    if not look.has_bounds:
        bound = look.used.efficacy_z
        return OldDesign(alpha=0.0 if bound is None else _rounded(float(ndtr(-bound))))
    planned, later = _as_planned(look, review)
    if planned:
        monitoring = _solved_again(look, planned, later, with_futility=True)
        if monitoring or review.match == "own":
            return replace(_facts_of(planned), is_binding=planned.binding, monitoring=monitoring)
    used = look.used
    is_mirrored = used.efficacy_z is not None and used.harm_z == -used.efficacy_z
    sides: Literal[1, 2] = 2 if is_mirrored and not (planned and planned.harm) else 1
    alpha = _level_in_result(look) or (planned.alpha / planned.sides if planned else USUAL_ALPHA)
    for design in _other_designs(look, planned, alpha, sides):
        if _solved_again(look, design, later, with_futility=False):
            return _facts_of(design)
    return _fitted(look, alpha, sides)


def _facts_of(design: Design) -> OldDesign:
    rule = StoredRule.from_engine(design.efficacy)
    return OldDesign(alpha=design.alpha / design.sides, sides=design.sides, rule=rule)


def _as_planned(look: OldLook, review: OldReview) -> tuple[Design | None, list[PlannedLook]]:
    """Return the plan's design at the size that the look had, with the looks that were then still to come."""
    plan, name = review.plan, look.same_as or look.test
    if look.kind == "accuracy" and plan.diagnostic:
        design = pair_design(plan.diagnostic.tests, plan.reviews)
    elif name in plan.rules_of(BoundariesRule):
        changes = [*review.adopted, *review.automatic]
        sizes = [sequential_design(adapted(plan, changes[:count]), name) for count in range(len(changes), -1, -1)]
        sequential = next((each for each in sizes if isclose(each.maximum, look.used.max_information)), sizes[0])
        if isclose(sequential.maximum, look.used.max_information) and look.number:
            return sequential.design, sequential.looks_after(look.number)
        design = sequential.design
        if isclose(sequential.maximum, look.used.max_information):
            return design, list(design.schedule)
    else:
        design = None
    return design, [PlannedLook(each / look.used.max_information) for each in look.used.projected_information]


def _level_in_result(look: OldLook) -> float | None:
    """Work out the one-sided alpha of a look's rule from its stored result, if that shows it.

    A result's last row has all of its rule's alpha, and its p-values show whether that was of one side or two.
    """
    row = look.result.looks[-1] if look.result else None
    if row is None or (bound := row.bounds.efficacy) is None:
        return None
    sides = 2 if bound.nominal_p > 1.5 * ndtr(-bound.z) else 1
    return _rounded(row.cumulative_alpha / sides)


def _rounded(alpha: float) -> float:
    return float(f"{alpha:.6g}")


def _other_designs(look: OldLook, planned: Design | None, alpha: float, sides: Literal[1, 2]) -> Iterator[Design]:
    """Give the plan's efficacy rule alone, and then the rules that have no parameter to guess."""
    usual: list[rules.Rule] = [rules.LanDeMetsOBrienFleming(), rules.LanDeMetsPocock()]
    for rule in [planned.efficacy, *usual] if planned else usual:
        try:
            yield Design(schedule=(PlannedLook(1.0),), efficacy=rule, alpha=alpha * sides, sides=sides)
        except InvalidInput:
            continue


def _solved_again(look: OldLook, design: Design, later: list[PlannedLook], *, with_futility: bool) -> Monitoring | None:
    """Solve an old look's bounds again with this design, or return None unless they come out as they were used."""
    used = look.used
    tests = Tested(
        efficacy=used.efficacy_z is not None, futility=used.futility_z is not None, harm=used.harm_z is not None
    )
    try:
        monitoring = monitor(
            design=design,
            past=look.past,
            information=used.information,
            max_information=used.max_information,
            remaining=later,
            tests=tests,
            final=used.final,
        )
    except InvalidInput:
        return None
    again = monitoring.used
    is_same = _is_same(used.efficacy_z, again.efficacy_z)
    return monitoring if is_same and (not with_futility or _is_same(used.futility_z, again.futility_z)) else None


def _is_same(one: float | None, other: float | None) -> bool:
    return one is other if one is None or other is None else abs(one - other) < _SAME_BOUND


def _fitted(look: OldLook, alpha: float, sides: Literal[1, 2]) -> OldDesign:
    """Stand a spending function in for the rule, which spends by this look what the bounds really spent."""
    looks, fraction = [*look.past, look.used], look.used.information / look.used.max_information
    spent = cumulative_error([each.information for each in looks], [each.efficacy_z for each in looks])[-1]
    if look.used.final or fraction >= 1:
        return OldDesign(alpha=alpha, sides=sides)
    rule = rules.UserSpending(fractions=(fraction, 1.0), cumulative=(spent * sides, max(alpha, spent) * sides))
    return OldDesign(alpha=alpha, sides=sides, rule=StoredRule.from_engine(rule), is_known=False)
