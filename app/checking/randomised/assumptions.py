"""What a table of characteristics takes for granted, in words."""

from collections.abc import Iterator

from app.checking.randomised.running import Study
from app.checking.results import Method
from app.rules.bayesian.fields import BayesianRule
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.rules.boundaries.design.words import level_notes
from app.rules.boundaries.fields import BoundariesRule
from app.rules.promising_zone.design import promising_zone_of
from app.stats.operating.samples import SD_GRID


def assumptions(study: Study, method: Method) -> Iterator[str]:
    yield "Success is the type I error where the treatment has no benefit, and otherwise the power."
    yield "Every review falls at its size, the arms are filled as allocated, and no outcome is missing."
    yield from level_notes(study.plan, study.name)
    if study.has_own_looks:
        yield "Each of the rule's own looks reaches its planned information, and the size is the rule's own."
    yield from _of_method(study, method)
    if "planned-size" in study.variants:
        yield "Every new size that a rule proposes is adopted."
    if "triggers-stop" in study.variants:
        yield "A pooled-rate trigger only asks the board to consider stopping, so just one column obeys it."
    yield from _left_out(study)


def _of_method(study: Study, method: Method) -> Iterator[str]:
    endpoint = study.plan.endpoints[study.rule.endpoint]
    if method == "quadrature":
        yield "The test statistic is taken to be normal, with independent increments."
    elif isinstance(study.rule, BoundariesRule) and study.rule.information in ("events", "statistical"):
        yield "Each look is taken to reach its planned share of the information."
    if method == "simulation":
        yield f"Each scenario has {study.runs:,} simulated trials, from a fixed seed."
    if method == "simulation" and endpoint.type == "continuous":
        yield f"Outcomes are normal, and the pooled SD is rounded to {100 * SD_GRID:g}% of itself."
    if endpoint.adjustment_columns():
        yield "Strata and covariates are taken not to predict the outcome, so the test is the unadjusted one."
    if promising_zone_of(study.plan, study.name) and endpoint.type == "time-to-event":
        yield "Events that come after the interim review are taken to be independent of what it showed."


def _left_out(study: Study) -> Iterator[str]:
    plan = study.plan
    for name, rule in plan.rules_of(BlindedReestimationRule).items():
        if rule.endpoint != study.rule.endpoint:
            yield f"The rule “{name}” is left out, since it reads another endpoint."
    gated = [f"“{name}”" for name, rule in plan.rules_of(BayesianRule).items() if rule.after]
    if gated and isinstance(study.rule, BayesianRule):
        yield (
            f"The gated rules ({', '.join(gated)}) stop no trial. Their own chances depend on how the endpoints "
            "go together, which a plan does not state."
        )
    if any(review.held for review in plan.reviews):
        yield "Reviews already held count as planned, since their results are not in the plan."
