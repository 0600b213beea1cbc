"""What results store of an endpoint, whatever its kind."""

from typing import Literal

from app.endpoints.base.supplied import SuppliedEstimate
from app.record import Record
from app.stats.binary.counts import Counts
from app.stats.comparison import Comparison, Estimate
from app.stats.descriptive import Summary
from app.stats.estimable import NotEstimable
from app.stats.jackknife import Spread
from app.tables.groups import ByArm


class Curve(Record):
    steps: list[tuple[float, float, float, float]]
    """Time, the height of the curve, and its 95% limits."""
    censored: list[tuple[float, float]]
    """Empty where there are too many to mark."""
    at_risk: list[int]
    event_free: list[Estimate] = []
    """The height at each round time, of a curve that falls from one."""
    cumulative: list[Estimate] = []
    """The same, of a curve that rises from zero."""


class Curves(Record):
    times: list[float]
    """Round times, at which each curve's height and numbers at risk are given."""
    arms: dict[str, Curve]
    landmark: float | None = None
    """The last of those at which a tenth of every arm is still at risk."""
    differences: dict[str, Estimate] = {}
    """In the risk of the event, or the mean count, by the landmark: each treatment arm less control."""
    shows: Literal["event-free", "incidence", "mean-count"] = "event-free"


class GroupSummary(Record):
    n: int
    """Subjects with an outcome."""
    missing: int
    """Subjects whose outcome is due but unknown. They are in `n` only if the plan imputes them."""
    events: int | None = None
    summary: Summary | None = None
    figures: dict[str, float | NotEstimable] = {}
    """Whatever else the kind says of a group, by name."""
    series: dict[str, list[float | NotEstimable]] = {}
    """The same, for what has a value at each grade, visit, level or time."""

    @property
    def counts(self) -> Counts:
        return Counts(self.events or 0, self.n)


class Outcomes(GroupSummary):
    pending: int
    median_time: float | NotEstimable | None = None


Sufficient = dict[str, list[int] | list[float]]
"""A table, by columns. Strata and categories are numbered, in the columns `group1`, `group2` and so on."""


class Clustering(Record):
    """What randomising whole clusters has cost one comparison."""

    clusters: tuple[int, int]
    """Those with a subject in the test: on treatment, and on control."""
    subjects: int
    spread: Spread | NotEstimable
    design_effect: float | NotEstimable
    """The variance, over what it would be if the subjects were independent."""
    correlation: float | NotEstimable
    """The intracluster correlation that the design effect implies."""

    @property
    def effective_size(self) -> float | NotEstimable:
        """The number of independent subjects that would tell as much."""
        effect = self.design_effect
        return effect if isinstance(effect, NotEstimable) else self.subjects / effect


class Pooling(Record):
    """What was pooled, where a comparison's missing outcomes were imputed."""

    imputations: int
    imputed: int
    """The subjects, of both arms, whose outcome was drawn."""
    missing_information: float | NotEstimable
    """The share of the information that is lost with their outcomes."""
    scores: Sufficient | None
    """Each imputation's `value`, which is a score or an estimate less the null, and its `variance`."""
    complete_df: float | None
    """The degrees of freedom with no outcome missing, if the test is a t test."""


class Contrast(Record):
    """One treatment arm against control."""

    comparison: Comparison
    supplied: SuppliedEstimate | None = None
    """The figures behind the comparison, if the statistician computed them outside Interlock."""
    pooling: Pooling | None = None
    complete_cases: "Contrast | None" = None
    """The same comparison without the subjects who were imputed. It decides nothing."""
    fisher_p: float | NotEstimable | None = None
    sufficient: Sufficient | None = None
    """The summary data behind the statistic, for checking it elsewhere."""
    difference: Estimate | None = None
    """In the share with the event: the plan's own estimate if that is a difference, and otherwise the crude one."""
    estimates: dict[str, Estimate] = {}
    """Whatever else the kind estimates of the two arms, by name."""
    figures: dict[str, float | NotEstimable] = {}
    """The same, for numbers that have no interval."""
    clustering: Clustering | None = None
    by_cluster: Sufficient | None = None
    """For checking a clustered statistic elsewhere: each cluster's `n` and `total`, or each refit's `estimate`."""
    groups: dict[str, Outcomes] = {}
    """The two groups compared, where they are not two whole arms: with concurrent controls, or for a factor."""
    interaction_p: float | NotEstimable | None = None
    """For a factor: whether its effect differs between the pairs of arms, by Cochran's Q."""


class EndpointResult(Record):
    outcomes: ByArm[Outcomes]
    contrasts: dict[str, Contrast] = {}
    also_in: dict[str, "EndpointResult"] = {}
    """The same in further populations, by their names."""
    curves: Curves | None = None
    factors: dict[str, Contrast] = {}

    def for_comparison(self, treatment: str) -> "EndpointResult":
        """Return the result with the two groups of one comparison as its arms. `treatment` is an arm or a factor."""
        contrast = self.factors.get(treatment) or self.contrasts[treatment]
        if not contrast.groups:
            return self
        outcomes = self.outcomes.model_copy(update={"arms": contrast.groups})
        return self.model_copy(update={"outcomes": outcomes, "contrasts": {treatment: contrast}, "factors": {}})
