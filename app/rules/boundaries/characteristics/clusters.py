"""What randomising clusters does to a boundaries rule's information and power."""

from collections.abc import Iterator
from dataclasses import replace

from app.document.numbers import listed, percent
from app.language.tables import Clusters
from app.rules.base.characteristics.results import CheckFinding, CheckTable, TableColumn, TableRow, as_cell
from app.rules.boundaries.characteristics.approximation import NormalApproximation
from app.stats.clusters import design_effect
from app.stats.estimable import NotEstimable

_MULTIPLES = {"None": 0.0, "Half": 0.5, "As planned": 1.0, "Twice": 2.0}


def cluster_table(normal: NormalApproximation) -> Iterator[CheckTable]:
    """Yield the information and the power at the planned intracluster correlation, and at others."""
    clusters = normal.plan.clusters
    if clusters is None or clusters.size is None or (icc := clusters.icc_of(normal.rule.endpoint)) is None:
        return
    if normal.endpoint.gives("supplied"):
        return
    tried = {name: icc * each for name, each in _MULTIPLES.items() if each == 1 or (0 <= icc * each < 1 and icc)}
    variation = f", with an SD of {clusters.size_variation * clusters.size:.3g}" if clusters.size_variation else ""
    yield CheckTable(
        topic="size",
        title=f"What the clusters cost “{normal.name}”",
        method="quadrature",
        rows_are="Intracluster correlation",
        columns=[
            TableColumn(name="Design effect", unit="effect"),
            TableColumn(name="Information", note="1 / SE², at the end", unit="effect"),
            TableColumn(name="Power", unit="chance"),
        ],
        rows=[_row(normal, clusters, f"{name} ({value:g})", value) for name, value in tried.items()],
        notes=[
            f"The design effect multiplies the variance. It is for clusters of {clusters.size:g} subjects{variation}.",
            f"The rule's maximum information is {normal.sequential.maximum:,.5g}. Every power and size in this check "
            "allows for the planned design effect, and a larger size means more clusters.",
            "Power is that of a normal statistic. A review uses t, which has less where the clusters are few.",
            *_side_by_side(normal, clusters, icc),
        ],
    )


def early_maximum(normal: NormalApproximation) -> Iterator[CheckFinding]:
    """Yield a finding if chance in the estimate of the information could end a cluster trial's testing."""
    has_interims = len(normal.sequential.numbers) > 1 and not normal.rule.only_if_stopping
    if (
        normal.plan.clusters
        and normal.sequential.timing == "information"
        and has_interims
        and not normal.rule.states_efficacy
    ):
        yield CheckFinding(
            kind="other-model",
            headline=f"An interim look of “{normal.name}” may spend all its alpha",
            sentences=[
                "Clusters give much of their information early, and a review estimates it with much noise. A look "
                "that seems to have the maximum becomes the rule's last, whatever is still to be enrolled.",
                "Give the rule a spending function, and no `spending_time`. Then no look spends more than was planned "
                "for it, and the rule goes on.",
            ],
        )


def _row(normal: NormalApproximation, clusters: Clusters, label: str, icc: float) -> TableRow:
    other = replace(normal, plan=normal.plan.model_copy(update={"clusters": clusters.model_copy(update={"icc": icc})}))
    power = None
    if normal.endpoint.expected and not normal.rule.looks:
        found = other.operating(normal.endpoint.expected)
        power = found if isinstance(found, NotEstimable) else found.success
    cells = [other.plan.design_effect(normal.rule.endpoint), other.expected_information(), power]
    return TableRow(label=label, cells=list(map(as_cell, cells)))


def _side_by_side(normal: NormalApproximation, clusters: Clusters, icc: float) -> Iterator[str]:
    """Say how far ahead of its planned share each look would be, if every cluster enrols from the start."""
    assert clusters.size is not None
    if normal.rule.looks or normal.plan.reviews[-1].unit != "subjects" or len(normal.sequential.numbers) < 2:
        return
    fractions = normal.sequential.design.fractions
    effects = [
        design_effect(correlation=icc, size=max(1, share * clusters.size), size_variation=clusters.size_variation)
        for share in fractions
    ]
    reached = [percent(share * effects[-1] / effect) for share, effect in zip(fractions[:-1], effects, strict=False)]
    yield (
        "These tables take the clusters to be completed one after another. If they all enrol side by side, the "
        f"interim looks will have {listed(reached)} of the information."
    )
