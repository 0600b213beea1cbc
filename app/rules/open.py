"""The open registry: every kind of rule, by the parts that need no key."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, get_args

from app.language.reviews import Test
from app.language.section import any_of
from app.record import Record, all_of
from app.rules.base.blinded import Blinded
from app.rules.base.characteristics.comparison import ComparisonCharacteristics
from app.rules.base.characteristics.fields import Scenario
from app.rules.base.characteristics.rule import PlanCharacteristics
from app.rules.base.design import RuleDesign
from app.rules.base.fields import Rule
from app.rules.base.open import OpenKind
from app.rules.base.outline import PlanOutline
from app.rules.bayesian import open as bayesian
from app.rules.blinded_reestimation import open as blinded_reestimation
from app.rules.boundaries import open as boundaries
from app.rules.co_primary import open as co_primary
from app.rules.conditions import open as conditions
from app.rules.fisher import open as fisher
from app.rules.one_sample import open as one_sample
from app.rules.pause import open as pause
from app.rules.pooled_rate import open as pooled_rate
from app.rules.promising_zone import open as promising_zone
from app.rules.restart import open as restart
from app.rules.toxicity import open as toxicity
from app.rules.unblinded_reestimation import open as unblinded_reestimation

KINDS: tuple[OpenKind, ...] = (
    boundaries.KIND,
    bayesian.KIND,
    one_sample.KIND,
    pooled_rate.KIND,
    blinded_reestimation.KIND,
    promising_zone.KIND,
    unblinded_reestimation.KIND,
    conditions.KIND,
    pause.KIND,
    toxicity.KIND,
    fisher.KIND,
    co_primary.KIND,
    restart.KIND,
)
_BY_FIELDS = {kind.fields: kind for kind in KINDS}

# The type checker sees only the base classes, so code outside the folders cannot lean on one kind's fields.
if TYPE_CHECKING:
    AnyRule = Rule
    OpenRuleResults = Record
else:
    AnyRule = any_of(kind.fields for kind in KINDS if "type" in kind.fields.model_fields)
    OpenRuleResults = all_of("OpenRuleResults", (kind.blinded.stored for kind in KINDS))


def designs_of(plan: PlanOutline) -> list[RuleDesign[Rule]]:
    """Return the design of each rule, in the plan's order."""
    outline = plan.outline
    return [_BY_FIELDS[type(rule)].design(outline, name, rule) for name, rule in outline.rules.items()]


def blinded_parts(plan: PlanOutline) -> list[Blinded[Rule, Record]]:
    """Return what the blinded side may know, for each kind of rule that the plan has."""
    outline = plan.outline
    return [kind.blinded(outline, rules) for kind in KINDS if (rules := outline.rules_of(kind.fields))]


def characteristics_of(plan: PlanOutline, scenarios: Mapping[str, Scenario]) -> PlanCharacteristics:
    """Return every rule's part of the check, which computes nothing until it is asked."""
    return PlanCharacteristics(plan.outline, scenarios, {kind.fields: kind.characteristics for kind in KINDS})


def kinds_running_scenarios() -> str:
    """Name the kinds under which two-arm trials can be followed, for a message."""
    kinds = [kind.fields for kind in KINDS if issubclass(kind.characteristics, ComparisonCharacteristics)]
    return " or ".join(f"`{get_args(fields.model_fields['type'].annotation)[0]}`" for fields in kinds)


def compares_efficacy(plan: PlanOutline, tests: Collection[Test], number: int | None) -> bool:
    """Say whether a review with these tests judges the arms on efficacy. Only a planned one has a `number`."""
    if number == len(plan.reviews) or "efficacy" in tests:
        return True
    return any(design.compares_efficacy(tests, number) for design in designs_of(plan))


def shows_efficacy(plan: PlanOutline, tests: Collection[Test], number: int | None) -> bool:
    """Say whether a review with these tests shows the endpoints by arm, tested or not."""
    return "untested-efficacy" in tests or compares_efficacy(plan, tests, number)


def tests_fault(plan: PlanOutline, tests: Collection[Test]) -> str | None:
    """Say why an interim review with these tests would get no answer."""
    if "untested-efficacy" in tests and "efficacy" in tests:
        return "A review cannot both test efficacy and leave it untested. Keep one of the two."
    if "untested-efficacy" in tests and not plan.arms:
        return "`untested-efficacy` shows the arms side by side, and this trial has only one. Remove it."
    return next(filter(None, (design.tests_fault(tests) for design in designs_of(plan))), None)


def reviews_timed_by_rules(plan: PlanOutline) -> set[int]:
    """Return the numbers of the reviews that fall due by a rule's notice, and not by their size."""
    return {number for part in blinded_parts(plan) if (number := part.review_timed())}
