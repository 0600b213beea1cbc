"""What the check must say of a boundaries rule, whatever its document states."""

from collections.abc import Iterator
from math import isclose

from app.endpoints.open import design_of
from app.ledger.cautions.families import OVERSPENT
from app.rules.base.characteristics.comparison import ComparisonCharacteristics
from app.rules.base.characteristics.followed import FollowedTrials
from app.rules.base.characteristics.results import CheckFinding, Computed
from app.rules.base.characteristics.scenarios import RuleScenario
from app.rules.base.characteristics.stated import NOISE_LIMIT
from app.rules.boundaries.characteristics.approximation import NormalApproximation
from app.rules.boundaries.design.sequential import one_sided_level
from app.rules.boundaries.fields import BoundariesRule
from app.stats.sequential.rules import SharedControl, Stated

# An excess smaller than this does not show in the five decimals that are printed.
_UNSEEN = 5e-6
# Counts move in steps, so a textbook design's exact error lies a little to either side of its alpha.
_SLIGHT = 1.02
_NEAR_MAXIMUM = 0.1


def own_level(normal: NormalApproximation) -> float:
    """Return the one-sided error of a rule's bounds for a normal statistic. It is alpha if they are solved from it."""
    if isinstance(normal.sequential.design.efficacy, Stated | SharedControl):
        return float(f"{normal.without_benefit.cumulative_alpha[-1] / normal.rule.sides:.6g}")
    return one_sided_level(normal.plan, normal.name)


def stated_error(normal: NormalApproximation) -> Iterator[CheckFinding]:
    """Yield a finding if bounds that the plan states err more often than its alpha."""
    rule, spent = normal.rule, normal.without_benefit.cumulative_alpha[-1]
    sides = "two-sided" if rule.sides == 2 else "one-sided"
    is_routine = "efficacy" in normal.plan.routine_tests and normal.sequential.design.efficacy == Stated()
    if rule.efficacy is None or not (spent > rule.alpha * OVERSPENT or is_routine):
        return
    sentences = [f"With the numbered reviews as planned, their true type I error is {spent:.5f}."]
    if is_routine:
        sentences.append("Each routine review that tests efficacy adds to it.")
    sentences.append("Reviews apply the bounds as they are given, and put the true error beside each verdict.")
    if rule.efficacy.method != "triangular":
        sentences.append(
            "With `final: adjusted`, and values for the interim looks alone, the last bound would keep alpha."
        )
    does = "do" if spent > rule.alpha * OVERSPENT else "may"
    headline = f"The bounds of “{normal.name}” {does} not hold its {sides} alpha of {rule.alpha:g}"
    yield CheckFinding(kind="type-one-error", headline=headline, sentences=sentences)


def open_triangle(normal: NormalApproximation) -> Iterator[CheckFinding]:
    """Yield a finding if a triangular test reaches the planned size well before its lines meet."""
    given, last = normal.sequential.given, normal.sequential.design.schedule[-1]
    if given and given.triangle and last.tests.stated.efficacy is None:
        yield CheckFinding(
            kind="other-model",
            headline=f"The triangle of “{normal.name}” is still open at the final analysis",
            sentences=[
                "The last bound spends the alpha that is left, so the power is less than the lines were drawn for."
            ],
        )


def excess_error(rule: ComparisonCharacteristics[BoundariesRule]) -> Iterator[CheckFinding]:
    """Yield a finding if the type I error exceeds alpha in any scenario without benefit."""
    alpha = own_level(NormalApproximation(rule.plan, rule.name))
    errors = {each: rule.scenario_figure(each, "type-one-error") for each in rule.scenarios if each.is_null}
    over = {each: error for each, error in errors.items() if isinstance(error, Computed) and _exceeds(error, alpha)}
    if not over:
        return
    ignored = " with futility ignored" if rule.may_ignore_futility else ""
    sentences = [f"In the scenario {each.label} it is {_described(error)}{ignored}." for each, error in over.items()]
    worst = max(over, key=lambda each: over[each].value)
    resized = _from_resizing(rule, worst, alpha)
    is_alpha = isclose(alpha, one_sided_level(rule.plan, rule.name), rel_tol=1e-4)
    level = f"its one-sided alpha of {alpha:g}" if is_alpha else f"the one-sided {alpha:.5f} that its bounds spend"
    if resized is None and over[worst].value <= alpha * _SLIGHT:
        yield CheckFinding(
            kind="other-model",
            headline=f"The type I error of “{rule.name}” is slightly above {level}",
            sentences=[*sentences, _not_normal(rule), "So small an excess is usual, and needs no change."],
        )
        return
    yield CheckFinding(
        kind="type-one-error",
        headline=f"The type I error of “{rule.name}” exceeds {level}",
        sentences=[*sentences, resized or _not_normal(rule), "To hold that level, lower the rule's alpha a little."],
    )


def unfitting_maximum(normal: NormalApproximation) -> Iterator[CheckFinding]:
    """Yield a finding if a stated maximum belies the planned shares of the information."""
    final, reached, maximum = normal.plan.reviews[-1], normal.expected_information(), normal.sequential.maximum
    if reached is not None and abs(reached / maximum - 1) > _NEAR_MAXIMUM:
        yield CheckFinding(
            kind="other-model",
            headline=f"The `maximum` of “{normal.name}” does not fit the size of the final analysis",
            sentences=[
                f"Under the expected effect, {final.size:,} {final.unit} give information of {reached:,.4g}, "
                f"which is {reached / maximum:.0%} of the maximum of {maximum:,g}.",
                "The table of bounds takes each look to reach its planned share. Reviews held at their planned sizes "
                "would reach other shares, and so have other bounds.",
            ],
        )


def borrowed_maximum(normal: NormalApproximation) -> Iterator[CheckFinding]:
    """Yield a finding if a rule takes its maximum from reviews that count other events, or another population."""
    plan, rule, final = normal.plan, normal.rule, normal.plan.reviews[-1]
    if not (rule.maximum or rule.looks or plan.reviews_count(rule.endpoint)):
        counted = plan.endpoints[plan.timing_endpoint(final.unit) or rule.endpoint].label
        yield CheckFinding(
            kind="other-model",
            headline=f"“{normal.name}” takes its maximum from reviews that do not count its {final.unit}",
            sentences=[
                f"The reviews count the {final.unit} of “{counted}”. The bounds and these tables suppose that this "
                "rule's endpoint will have as many.",
                "If it will not, give the rule its own `maximum` or `looks`.",
            ],
        )


def _exceeds(error: Computed, alpha: float) -> bool:
    return error.value > max(alpha * OVERSPENT, alpha + max(_UNSEEN, NOISE_LIMIT * (error.standard_error or 0)))


def _described(error: Computed) -> str:
    noise = f" (standard error {error.standard_error:.5f})" if error.standard_error else ""
    return f"{error.value:.5f}{noise}"


def _from_resizing(rule: ComparisonCharacteristics[BoundariesRule], scenario: RuleScenario, alpha: float) -> str | None:
    fixed = rule.follow(scenario, "unadapted")
    if isinstance(fixed, FollowedTrials) and (error := fixed.operating.success) <= alpha + _UNSEEN:
        return f"At the planned size it would be {error:.5f}, so the excess comes with the change of size."
    return None


def _not_normal(rule: ComparisonCharacteristics[BoundariesRule]) -> str:
    values = design_of(rule.endpoint).nearly_normal
    cause = f"The bounds hold alpha for a normal statistic, and {values} of this size are not quite normal."
    if rule.endpoint.adjustment_columns():
        return f"{cause} This is for the unadjusted test; strata or covariates will move it a little."
    return cause
