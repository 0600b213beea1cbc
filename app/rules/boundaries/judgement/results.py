"""What results store of a boundaries rule."""

from app.ledger.events import Rejection
from app.ledger.looks import Basis
from app.record import Record
from app.rules.base.judgement.reach import DoubtedGrowth
from app.rules.boundaries.judgement.listed_looks import ListedLooks
from app.rules.boundaries.judgement.look_rows import LookRow
from app.rules.boundaries.judgement.outlook import PowerCurve
from app.stats.estimable import NotEstimable
from app.stats.sequential.inference import Inference
from app.stats.sequential.power import Outlook
from app.stats.sequential.promising import Reestimation
from app.stats.sequential.promising_errors import TypeOneError
from app.stats.sequential.repeated import Repeated
from app.stats.sequential.scales import Outcome


class PromisingResult(Record):
    """The advice of a promising-zone rule, which is stored with the look that it reads."""

    planned: int
    decision: Reestimation
    type_one_error: TypeOneError | None
    """For the conventional final test, which an increase can inflate. The weighted test always holds its level."""

    @property
    def raised_error(self) -> float | None:
        """Return the type I error, if the rule is known to raise it above the level."""
        error = self.type_one_error
        return error.actual if error and not error.holds else None


class BoundariesResult(Record):
    z: float
    nominal_p: float
    outcome: Outcome
    """A hypothesis that has been rejected stays so, whatever today's z, unless the harm bound is crossed."""
    is_final: bool
    reached_maximum: bool
    """The review was planned as an interim one but has all the information, so it spends all the alpha left."""
    is_weighted: bool
    information: float
    maximum: float
    looks: list[LookRow]
    """Past looks, this one, and those projected."""
    outlook: Outlook | NotEstimable
    repeated: Repeated
    after_stopping: Inference | NotEstimable | None
    bias_adjusted_mean: float | NotEstimable | None
    promising_zone: PromisingResult | NotEstimable | None
    trail: ListedLooks
    power_curve: PowerCurve | None = None
    doubted_growth: DoubtedGrowth | None = None
    basis: Basis = "ordinary"
    alpha: float | None = None
    """The one-sided level of today's efficacy bounds."""
    is_funded: bool = True
    """False while the hypothesis holds no alpha. Its efficacy bounds are then those that it could come to have."""
    rejection: Rejection | None = None
    untested: NotEstimable | None = None
    """Why only harm could be tested."""
    after_resizing: Inference | NotEstimable | None = None
    """The estimate and the interval of a final analysis whose size could be chosen from the interim result."""

    @property
    def current(self) -> LookRow:
        return next(look for look in self.looks if look.bounds.status == "current")


class BoundariesStored(Record):
    boundaries: dict[str, BoundariesResult | NotEstimable] = {}
    trails: dict[str, ListedLooks] = {}
    """Every boundaries rule's looks so far, as the ledger holds them."""
