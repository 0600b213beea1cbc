"""What each rule asks of a result at this review."""

from app.analysis.boundaries import BoundariesResult
from app.analysis.looks import unweighted
from app.analysis.supporting.effects import Standard
from app.analysis.supporting.study import Study
from app.plans.rules import BayesianRule
from app.stats.sequential.scales import ScaledBound


def standard_for(study: Study, endpoint: str, arm: str) -> Standard:
    """That of the endpoint's first rule."""
    name = next(iter(study.rules_on(endpoint, arm)), None)
    return Standard() if name is None else standard_of(study, name)


def standard_of(study: Study, name: str) -> Standard:
    """For the ordinary z, even where the rule's own is weighted."""
    look, belief = study.closed.boundaries.get(name), study.closed.bayesian.get(name)
    if isinstance(study.plan.rules[name], BayesianRule):
        return Standard.of_threshold(belief.threshold if belief else None)
    if not isinstance(look, BoundariesResult):
        return Standard() if study.is_last else Standard.of_bounds(efficacy=None, harm=None)
    bounds = look.current.bounds
    return Standard.of_bounds(efficacy=_ordinary(bounds.efficacy, look), harm=_ordinary(bounds.harm, look))


def _ordinary(bound: ScaledBound | None, look: BoundariesResult) -> float | None:
    if bound is None:
        return None
    return unweighted(bound.z, look.trail.looks, look.information) if look.is_weighted else bound.z
