"""What results store of a Bayesian rule."""

from typing import Literal

from app.record import Record
from app.rules.base.judgement.reach import DoubtedGrowth
from app.stats.bayes.effect import EffectPosterior
from app.stats.bayes.posterior import Posterior
from app.stats.estimable import NotEstimable
from app.stats.exact.split_bounds import SplitBound


class CrossedThreshold(Record):
    rule: str
    review: str
    outcome: Literal["efficacy", "futility"]
    question: str | None = None


class BayesianResult(Record):
    posterior: Posterior | EffectPosterior | None
    """That of two rates, or of the effect in any other model. It is None only where the rule is `unjudged`."""
    threshold: float | None
    """None where this review does not test for success."""
    predictive_probability: float | NotEstimable | None
    """None where this review does not test for futility."""
    outcome: Literal["efficacy", "futility", "continue"]
    """A success stands, whatever today's probability."""
    is_final: bool
    density: list[tuple[float, float]] = []
    """Of the effect, at evenly spaced values."""
    unjudged: NotEstimable | None = None
    """Why the rule gives no verdict. The posterior then says little but what the prior does, and is not shown."""
    earlier: list[CrossedThreshold] = []
    question: str | None = None
    """What was compared. An amendment can turn a rule to something else under the same name."""
    is_overrun: bool = False
    """The trial ended early. The threshold and the outcome are those of the look at the stop."""
    untested: NotEstimable | None = None
    """Why success is not tested at a review that was to test it."""
    final_information: float | None = None
    """The 1 / SE² that the predictive probability expects at the end, in a model of a normal estimate."""
    final_size: float | None = None
    """The rule's own subjects or events that the predictive probability expects at the end."""
    doubted_growth: DoubtedGrowth | None = None
    splits: dict[str, SplitBound] = {}
    """Today's thresholds for `efficacy` and `futility` as splits of cases, where the model is of those."""

    @property
    def probability(self) -> float:
        """The posterior probability of beating the null, for a rule that is judged."""
        assert self.posterior is not None
        return self.posterior.probability_better


class BayesianStored(Record):
    bayesian: dict[str, BayesianResult] = {}
    bayesian_crossings: list[CrossedThreshold] = []
    """Every threshold crossed so far, as the ledger holds them."""
