"""The examination of a randomised trial's plan."""

from collections.abc import Iterator, Sequence
from functools import cache, partial

from app.checking.comparing import NOISE_LIMIT
from app.checking.randomised.approximation import Approximation
from app.checking.randomised.bounds import bound_figure, bound_tables
from app.checking.randomised.characteristics import characteristics_tables, scenario_figure
from app.checking.randomised.explaining import explain
from app.checking.randomised.family_bounds import family_tables
from app.checking.randomised.familywise import Familywise
from app.checking.randomised.familywise_report import familywise_tables, unshared_alpha
from app.checking.randomised.figures import BOUND_FIGURES, FAMILYWISE, REESTIMATION_FIGURES, rule_of
from app.checking.randomised.running import Run, Runner
from app.checking.randomised.scenarios import Truth, deciding_rules, truth_of, truths
from app.checking.randomised.sharing import pools
from app.checking.randomised.sizes import reestimation_figure, required_size, size_tables
from app.checking.results import Claim, Computed, Examination, Finding
from app.plans.plan import Plan
from app.rules.boundaries.design.sequential import one_sided_level
from app.rules.boundaries.fields import BoundariesRule
from app.stats.estimable import NotEstimable

# An excess smaller than this does not show in the five decimals that are printed.
_UNSEEN = 5e-6
_NEAR_MAXIMUM = 0.1


def examine(plan: Plan) -> Examination:
    known = truths(plan)
    listed = list(known.values())
    runner, normal = Runner(plan, listed), cache(partial(Approximation, plan))
    familywise = Familywise(plan, runner, listed, pools(plan))

    def figure(claim: Claim) -> Computed | float | NotEstimable:
        if claim.figure == FAMILYWISE:
            return familywise.with_no_benefit
        if claim.figure in BOUND_FIGURES:
            return bound_figure(normal(rule_of(plan, claim), claim.about.information), claim)
        if claim.figure in REESTIMATION_FIGURES:
            return reestimation_figure(plan, rule_of(plan, claim), claim, claim.about.pooled or 0)
        if claim.figure == "required-size":
            return required_size(normal(rule_of(plan, claim)), claim.about.power)
        truth = truth_of(known, claim)
        assert truth is not None
        if claim.figure == "trigger":
            return runner.study(truth).trigger(truth, rule_of(plan, claim), claim.review or 0)
        return scenario_figure(runner, truth, claim.figure, claim.review)

    def recompute(claim: Claim) -> Computed | NotEstimable:
        found = figure(claim)
        return found if isinstance(found, Computed | NotEstimable) else Computed(value=found)

    return Examination(
        tables=[
            *family_tables(plan),
            *bound_tables(plan),
            *size_tables(plan),
            *characteristics_tables(plan, runner, listed),
            *familywise_tables(familywise),
        ],
        findings=[
            *unshared_alpha(familywise),
            *_excess_errors(plan, runner, listed),
            *_other_maxima(plan),
            *_not_run(plan, runner, listed),
        ],
        recompute=recompute,
        explain=partial(explain, plan, runner, known),
    )


def _excess_errors(plan: Plan, runner: Runner, listed: Sequence[Truth]) -> Iterator[Finding]:
    for name in plan.rules_of(BoundariesRule):
        alpha = one_sided_level(plan, name)
        nulls = [truth for truth in listed if truth.rule == name and truth.is_null]
        errors = {truth: scenario_figure(runner, truth, "type-one-error") for truth in nulls}
        over = {
            truth: error for truth, error in errors.items() if isinstance(error, Computed) and _exceeds(error, alpha)
        }
        if over:
            ignored = " with futility ignored" if "futility-ignored" in runner.study(nulls[0]).variants else ""
            sentences = [
                f"In the scenario {truth.label} it is {_described(each)}{ignored}." for truth, each in over.items()
            ]
            yield Finding(
                kind="type-one-error",
                headline=f"The type I error of “{name}” exceeds its one-sided alpha of {alpha:g}",
                sentences=[*sentences, _cause(plan, runner, max(over, key=lambda truth: over[truth].value), alpha)],
            )


def _other_maxima(plan: Plan) -> Iterator[Finding]:
    """The tables take each look to reach its planned share of the information, which a stated maximum can belie."""
    for name in plan.rules_of(BoundariesRule):
        normal, final = Approximation(plan, name), plan.reviews[-1]
        reached, maximum = normal.expected_information(), normal.sequential.maximum
        if reached is not None and abs(reached / maximum - 1) > _NEAR_MAXIMUM:
            yield Finding(
                kind="other-model",
                headline=f"The `maximum` of “{name}” does not fit the size of the final analysis",
                sentences=[
                    f"Under the expected effect, {final.size:,} {final.unit} give information of {reached:,.4g}, "
                    f"which is {reached / maximum:.0%} of the maximum of {maximum:,g}.",
                    "These tables take each look to reach its planned share. Reviews held at their planned sizes "
                    "would reach other shares, and so have other bounds.",
                ],
            )


def _exceeds(error: Computed, alpha: float) -> bool:
    return error.value > alpha + max(_UNSEEN, NOISE_LIMIT * (error.standard_error or 0))


def _described(error: Computed) -> str:
    noise = f" (standard error {error.standard_error:.5f})" if error.standard_error else ""
    return f"{error.value:.5f}{noise}"


def _cause(plan: Plan, runner: Runner, truth: Truth, alpha: float) -> str:
    fixed = runner.run(truth, "unadapted")
    if isinstance(fixed, Run) and (error := fixed.operating.success) <= alpha + _UNSEEN:
        return f"At the planned size it would be {error:.5f}, so the excess comes with the change of size."
    endpoint = plan.endpoints[runner.study(truth).rule.endpoint]
    values = "repeated t tests" if endpoint.type == "continuous" else "counts"
    cause = f"The bounds hold alpha for a normal statistic, and {values} of this size are not quite normal."
    if endpoint.adjustment_columns():
        return f"{cause} This is for the unadjusted test; strata or covariates will move it a little."
    return cause


def _not_run(plan: Plan, runner: Runner, listed: Sequence[Truth]) -> Iterator[Finding]:
    reasons: dict[str, list[str]] = {}
    for truth in listed:
        if isinstance(run := runner.run(truth, "applied"), NotEstimable):
            reasons.setdefault(run.reason, []).append(f"“{truth.name}”")
    sentences = [f"{', '.join(names)}: {reason}." for reason, names in reasons.items()]
    sentences += [
        f"The rule “{name}” has no scenario. Give its endpoint `expected` rates, or list `scenarios` under `check`."
        for name in deciding_rules(plan)
        if all(truth.rule != name for truth in listed)
    ]
    if sentences:
        yield Finding(kind="not-computed", headline="Some characteristics could not be computed", sentences=sentences)
