"""What a report says of a trial that randomised whole clusters."""

from collections.abc import Iterator

from app.document.blocks import Column, Paragraph, Table, row, words
from app.document.numbers import fixed, reasons, significant, whole
from app.endpoints.base.fields import Endpoint
from app.endpoints.base.results import Clustering, EndpointResult
from app.plans.plan import Plan
from app.stats.estimable import NotEstimable

_TOO_SURE = "so those intervals are too narrow, and those p-values too small."
_NOT_ALLOWED_FOR = {
    "endpoints": "Each comparison that Interlock makes of the arms allows for that. The limits of one arm's curve or "
    f"rate, and any further test or check of a model, take subjects to be independent, {_TOO_SURE}",
    "safety": "The differences in the overview, in the planned tests and in deaths allow for that. Fisher's p and all "
    f"other intervals in this section take subjects to be independent, {_TOO_SURE}",
    "pooled": "Any interval here takes subjects to be independent, and so is too narrow.",
    "table": f"Any interval or test here takes subjects to be independent, {_TOO_SURE}",
}


def cluster_notice(plan: Plan, place: str) -> list[Paragraph]:
    """Say which figures at this place do not allow for the clusters, if there are any."""
    return [Paragraph(text=f"Whole clusters were randomised. {_NOT_ALLOWED_FOR[place]}")] if plan.clusters else []


def clusters_table(plan: Plan, endpoint: Endpoint, result: EndpointResult) -> Iterator[Table]:
    """Show how much the clusters tell, beside what the design assumed."""
    found = {arm: each.clustering for arm, each in result.contrasts.items() if each.clustering}
    if not found:
        return
    notes = [
        "Subjects of one cluster tend to be alike, so each tells less. The design effect is the factor by which that "
        "raises the variance, and the effective size is the number of independent subjects who would tell as much.",
        "The intracluster correlation is the one that the design effect implies. Both are rough where clusters are "
        "few, and chance can put the design effect below 1.",
        *_as_planned(plan, endpoint),
        *reasons(value for each in found.values() for value in (each.design_effect, each.correlation)),
    ]
    yield Table(
        title=f"{endpoint.label}: what the clusters tell",
        columns=[
            words("Arm"),
            Column(name="Clusters", note=f"against {plan.control.name}"),
            Column(name="Subjects", note="both arms"),
            Column(name="Effective size"),
            Column(name="Design effect"),
            Column(name="Intracluster correlation"),
            Column(name="Degrees of freedom"),
        ],
        rows=[row(arm, *_cells(each)) for arm, each in found.items()],
        notes=notes,
    )


def _cells(found: Clustering) -> list[str]:
    spread = found.spread
    return [
        " against ".join(map(whole, found.clusters)),
        whole(found.subjects),
        fixed(found.effective_size, 0),
        fixed(found.design_effect, 2),
        fixed(found.correlation, 3),
        fixed(spread if isinstance(spread, NotEstimable) else spread.degrees_of_freedom, 1),
    ]


def _as_planned(plan: Plan, endpoint: Endpoint) -> Iterator[str]:
    name = next(name for name, each in plan.endpoints.items() if each == endpoint)
    if plan.clusters and (effect := plan.design_effect(name)):
        yield (
            f"The design assumed a correlation of {plan.clusters.icc_of(name):g}, and so a design effect of "
            f"{significant(effect)} once the clusters are complete."
        )
