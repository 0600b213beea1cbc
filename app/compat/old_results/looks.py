"""An old look as the ledger keeps one, with all that can be derived of it. Its bounds stay as they were used."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from math import inf

from app.compat.old_results.designs import OldDesign
from app.compat.old_results.fields import closed_part
from app.compat.old_results.records import OldLook, OldReview
from app.compat.old_results.terms import Designed
from app.ledger.looks import Basis, Look
from app.ledger.state import State
from app.rules.boundaries.judgement.results import PromisingResult
from app.rules.co_primary.judgement.increase import before_an_increase
from app.rules.promising_zone.design import promising_zone_of
from app.rules.promising_zone.judgement import after_zones, judge_promising_zone
from app.stats.sequential.crossing import Corridor
from app.stats.sequential.design import has_grown
from app.stats.sequential.kernel import ABOVE


def imported_look(state: State, review: OldReview, old: OldLook, design: OldDesign) -> Look:
    """Turn a look of the first release into a look of the ledger.

    `state` has the earlier looks. The first release's hash left out the outcomes, so the look has no digest.
    """
    account = state.drawn_on[old.test]
    earlier, is_analysed = account.looks_of(old.part), old.source == "analysed"
    basis = _basis(review, old, earlier)
    replaces = _count_replaced(old, earlier, basis)
    past = earlier[: len(earlier) - replaces]
    # A pair's look after an increase was kept at its real size, where the ledger has the planned one.
    used = replace(old.used, information=old.used.max_information) if basis == "adapted" else old.used
    is_crossed = old.z is not None and used.efficacy_z is not None and old.z >= used.efficacy_z
    fixed = next((each.fixed_test for each in past if each.fixed_test), None)
    look = Look(
        test=old.test,
        part=old.part,
        hypothesis=account.test.hypothesis_digest,
        review=old.review,
        number=old.number,
        position=len(state.reviews),
        cutoff=review.cutoff if is_analysed else None,
        source=old.source,
        basis=basis,
        information=old.information,
        used=used,
        rule=design.rule,
        alpha=design.alpha,
        sides=design.sides,
        is_binding=design.is_binding and not any(each.crossed_binding_futility for each in past),
        final_bound=_final_bound(old, design),
        z=old.z,
        is_weighted=basis == "adapted"
        and (old.result.is_weighted if old.result else bool(fixed and fixed.is_weighted)),
        posterior=old.posterior,
        outcome=old.outcome or (None if old.z is None else "efficacy" if is_crossed else "continue"),
        decides=basis != "overrun",
        is_last=used.final or (is_analysed and basis != "ordinary"),
        replaces=replaces,
        zone=old.zone,
        zone_error=_zone_error(review, old, design),
    )
    spent = _spent([*past, look]) if old.has_bounds else design.alpha
    return look.model_copy(update={"spent": spent, "spent_at_most": spent})


def with_fixed_test(look: Look, review: OldReview, looks: Designed) -> Look:
    """Record what the review's promising zones mean for a look's final test, as a review does today."""
    if section := review.plan.diagnostic:
        return (
            before_an_increase(section.promising_zone, section.endpoints[0].name, look) if review.is_increased else look
        )
    weighted = {old.test for old, _ in looks if old.zone and _weights_stages(review, old)}
    fixing = weighted | {old.test for old, _ in looks if old.zone == "promising"}
    return after_zones(look, fixing=fixing, weighted=weighted)


def _weights_stages(review: OldReview, old: OldLook) -> bool:
    """Say whether the final test after an old look's promising zone weights the stages.

    A stored zone shows which, since only the conventional test had its type I error computed.
    """
    if zone := _own_zone(old):
        return zone.type_one_error is None
    rule = promising_zone_of(review.plan, old.same_as or old.test)
    # Where the plan no longer says, the weighted test is the one that is sure to hold its level.
    return rule is None or rule.test == "weighted"


def _own_zone(old: OldLook) -> PromisingResult | None:
    zone = old.result.promising_zone if old.result and old.is_own else None
    return zone if isinstance(zone, PromisingResult) else None


def _zone_error(review: OldReview, old: OldLook, design: OldDesign) -> float | None:
    if old.zone is None:
        return None
    zone, rule = _own_zone(old), promising_zone_of(review.plan, old.same_as or old.test)
    if zone is None and rule and design.monitoring and old.z is not None:
        again = judge_promising_zone(rule, design.monitoring, old.z)
        zone = again if isinstance(again, PromisingResult) else None
    return zone.raised_error if zone else None


def _basis(review: OldReview, old: OldLook, earlier: Sequence[Look]) -> Basis:
    closed = closed_part(review.results) if review.results else None
    if closed is None or not old.is_own:
        return "ordinary"
    if old.kind == "accuracy" and closed.diagnostic:
        if closed.diagnostic.basis != "overrun":
            return "adapted" if closed.diagnostic.basis == "increased" and old.past else "ordinary"
        tested = [look for look in earlier if look.tested_efficacy]
        return "overrun" if tested and tested[-1].used not in old.past else "after-stop"
    zones = [look.zone for look in old.result.trail.looks] if old.result else []
    is_fixed = old.result is not None and (old.result.is_weighted or "promising" in zones)
    return "adapted" if is_fixed and old.used.final and review.occasion.is_final(review.plan) else "ordinary"


def _count_replaced(old: OldLook, earlier: Sequence[Look], basis: Basis) -> int:
    """Count the earlier looks whose place this one took.

    A look with no more information than the last took its place, as did a pair's overrun.
    """
    if not old.has_bounds:
        return 0

    def is_replaced(look: Look) -> bool:
        return look.used not in old.past if basis == "overrun" else not has_grown(look.information, old.information)

    return len(list(takewhile(is_replaced, reversed(earlier))))


def _final_bound(old: OldLook, design: OldDesign) -> float | None:
    if old.used.final or old.kind == "accuracy":
        return old.final_bound
    if old.is_own and old.result:
        bound = old.result.looks[-1].bounds.efficacy
        return bound.z if bound else None
    return design.monitoring.boundaries.efficacy_z[-1] if design.monitoring else None


def _spent(looks: Sequence[Look]) -> float:
    """Return the chance, with no effect, of crossing one of these looks' efficacy bounds.

    It is of this hypothesis's looks alone, whatever else the first release solved the last of them over.
    """
    last = looks[-1]
    kept = [look for look in looks[:-1] if has_grown(look.used.information, last.used.information)] + [last]
    upper = [inf if look.used.efficacy_z is None else look.used.efficacy_z for look in kept]
    futility = [look.used.futility_z if look.is_binding and last.is_binding else None for look in kept]
    lower = [-each for each in upper] if last.sides == 2 else [-inf if each is None else each for each in futility]
    fractions = [look.used.information / last.used.max_information for look in kept]
    return sum(Corridor(fractions, lower, upper).stops(ABOVE, 0.0))
