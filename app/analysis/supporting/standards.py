"""What each rule asks of a result at this review."""

from app.analysis.boundaries import BoundariesResult
from app.analysis.supporting.effects import Standard
from app.analysis.supporting.study import Study
from app.plans.rules import BayesianRule
from app.stats.sequential.promising import weighted_z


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
    efficacy, harm = (None if bound is None else _unweighted(bound.z, look) for bound in (bounds.efficacy, bounds.harm))
    return Standard.of_bounds(efficacy=efficacy, harm=harm)


def _unweighted(bound: float, look: BoundariesResult) -> float:
    """Given the first stage, the weighted z is a straight line in the ordinary one."""
    if not look.is_weighted:
        return bound
    interim = next(each for each in look.trail.looks if each.zone)
    assert interim.z is not None
    at_zero, at_one = (
        weighted_z(
            interim_z=interim.z,
            interim_information=interim.used.information,
            final_z=z,
            final_information=look.information,
            planned_fraction=interim.used.information / interim.used.max_information,
        )
        for z in (0, 1)
    )
    return (bound - at_zero) / (at_one - at_zero)
