"""A look, with all that was true of it. Nothing here is ever rebuilt from a later plan."""

from dataclasses import asdict, replace
from datetime import date
from typing import Literal, Self

from pydantic import Field

from app.ledger.terms import WHOLE
from app.record import Record
from app.stats.exact.stages import Stage
from app.stats.sequential import rules
from app.stats.sequential.monitoring import UsedLook
from app.stats.sequential.promising import Zone
from app.stats.sequential.scales import Outcome

Source = Literal["analysed", "held-elsewhere", "assumed"]
Basis = Literal["ordinary", "adapted", "overrun", "after-stop"]
"""`adapted` is the final test that an unblinded adaptation fixed. After an early stop, `overrun` repeats the look that
ended the trial on all the data, and `after-stop` is a further look at a hypothesis that had crossed no bound."""

SHORT = 0.9
"""A final analysis with less than this share of the planned information is well short of it."""

ALL_KEPT = 0.95
"""The share of the last look's subjects that a later one must still have. A few may withdraw their data."""

NOT_RECORDED = 0.0
"""The information of a look of which the first release kept no count. Any later look has more, so none is refused."""

_METHODS: dict[str, type[rules.Rule]] = {
    "lan-demets-obrien-fleming": rules.LanDeMetsOBrienFleming,
    "lan-demets-pocock": rules.LanDeMetsPocock,
    "kim-demets": rules.KimDeMets,
    "hwang-shih-decani": rules.HwangShihDeCani,
    "user": rules.UserSpending,
    "unified": rules.Unified,
    "haybittle-peto": rules.HaybittlePeto,
    "stated": rules.Stated,
}


def method_of(rule: rules.Rule) -> str:
    """Return the name that a plan gives this spending function or shape."""
    rule = rule.spending if isinstance(rule, rules.SharedControl) else rule
    return next(name for name, kind in _METHODS.items() if kind is type(rule))


class Sharing(Record):
    """The treatments with whose bounds this one's were solved, since they share a control."""

    treatments: int
    allocation_ratio: float
    family_alpha: float


class StoredRule(Record):
    """The spending function or shape from which an efficacy bound was solved."""

    method: str = "lan-demets-obrien-fleming"
    parameters: dict[str, bool | float | tuple[float, ...]] = {}
    sharing: Sharing | None = None

    @classmethod
    def from_engine(cls, rule: rules.Rule) -> Self:
        if isinstance(rule, rules.SharedControl):
            sharing = Sharing.model_validate(rule, from_attributes=True)
            return cls(method=method_of(rule), parameters=asdict(rule.spending), sharing=sharing)
        return cls(method=method_of(rule), parameters=asdict(rule))

    def for_engine(self) -> rules.Rule:
        rule = _METHODS[self.method](**self.parameters)  # type: ignore[arg-type]
        if self.sharing and isinstance(rule, rules.Spending):
            return rules.SharedControl(spending=rule, **self.sharing.model_dump())
        return rule

    @property
    def is_stated(self) -> bool:
        return self.method == "stated"


class FixedTest(Record):
    """The final test that an unblinded adaptation fixed at a look."""

    is_weighted: bool
    needs_acceptance: bool = False
    """It applies only once the sponsor has accepted a new size, or an amendment has raised it."""
    sum_below: float | None = None
    """Where the two stages' p-values are added in the place of weighting them: the sum that rejects."""
    is_lagging: bool = Field(default=False, exclude_if=lambda is_lagging: not is_lagging)
    """Many of its subjects were still pending, although they had counted in the choice of size."""
    chosen_by: str | None = Field(default=None, exclude_if=lambda chosen_by: chosen_by is None)
    """The diagnostic pair whose result chose the size, if that is another than this one. Older records do not say."""


class Redrawn(Record):
    """A look's efficacy bound, solved again after its hypothesis came to hold more alpha."""

    alpha: float
    efficacy_z: float | None
    spent: float


class Belief(Record):
    """A Bayesian test's posterior probability of benefit, and what it had to exceed."""

    probability: float
    threshold: float | None


class CountedStage(Record):
    """One stage of a test of one rate, with the count that it found. Counts are of the good outcome."""

    stage: Stage
    successes: int

    @property
    def outcome(self) -> Outcome:
        efficacy, futility = self.stage.efficacy, self.stage.futility
        if efficacy is not None and self.successes >= efficacy:
            return "efficacy"
        return "futility" if futility is not None and self.successes <= futility else "continue"


class Look(Record):
    test: str
    part: str = WHOLE
    hypothesis: str
    review: str
    number: int | None
    """That of the planned review. None for an unscheduled one."""
    position: int
    """How many reviews stood before this one, by which the parts of a pair are matched."""
    cutoff: date | None = None
    source: Source = "analysed"
    basis: Basis = "ordinary"
    digest: str | None = None
    """Of the data, outcomes included. None where it is not known."""
    information: float
    subjects: int | None = None
    """Those tested. They are kept where the information is 1 / SE², which can fall although they grow."""
    fallen_to: float | None = None
    """Its own 1 / SE², if that was no more than the last look's, and `information` is therefore assumed."""
    has_planned_size: bool = False
    """It has the subjects or events that were planned for the end, whatever information they turned out to give.

    So has a final analysis that an earlier stage of a test of one rate decides, since that stage was planned, and a
    look with the information first planned, whose maximum has since been raised.
    """
    used: UsedLook
    """As the engine solved it. A final test that an adaptation fixed stands at the planned information."""
    rule: StoredRule = StoredRule()
    alpha: float = 0
    """The one-sided level at which the efficacy bound was solved."""
    is_funded: bool = True
    """False if the hypothesis held no alpha yet, so that its bound was only the one that it could come to have."""
    sides: Literal[1, 2] = 1
    is_binding: bool = False
    spent: float = 0
    """The chance, with no effect, of crossing the efficacy bound at this look or before."""
    spent_at_most: float = 0
    """The same, had the hypothesis held all the alpha that its family could pass to it."""
    final_bound: float | None = None
    """The efficacy bound then projected for the last look."""
    z: float | None = None
    is_weighted: bool = False
    posterior: Belief | None = None
    stages: tuple[CountedStage, ...] = ()
    """Those of a test of one rate that this review was the first to judge."""
    outcome: Outcome | None = None
    decides: bool = True
    """False for an overrun with new data, which is shown beside the verdict at the stop and does not change it."""
    is_last: bool = False
    """No test of efficacy can follow it."""
    replaces: int = 0
    """How many of the latest looks it takes the place of."""
    zone: Zone | None = None
    zone_error: float | None = None
    """The type I error of the promising-zone rule applied here, where it is known to be above the level."""
    fixed_test: FixedTest | None = None
    unknown: tuple[str, ...] = ()
    """Sentences on what an earlier release did not record of this look, where that could change a bound."""
    redrawn: Redrawn | None = None
    """Set by the fold, from later events."""

    @property
    def tested_efficacy(self) -> bool:
        if self.stages:
            return any(each.stage.efficacy is not None for each in self.stages)
        return self.posterior.threshold is not None if self.posterior else self.used.efficacy_z is not None

    @property
    def standing(self) -> UsedLook:
        """Return the bounds on which later ones build."""
        return replace(self.used, efficacy_z=self.redrawn.efficacy_z) if self.redrawn else self.used

    @property
    def standing_alpha(self) -> float:
        return self.redrawn.alpha if self.redrawn else self.alpha

    @property
    def standing_spent(self) -> float:
        return self.redrawn.spent if self.redrawn else self.spent

    @property
    def counts(self) -> bool:
        """Say whether the hypothesis has come to hold the alpha of this look's standing bound."""
        return self.is_funded or self.redrawn is not None

    @property
    def crosses(self) -> bool:
        if self.stages:
            return self.outcome == "efficacy"
        if self.posterior:
            return self.posterior.threshold is not None and self.posterior.probability > self.posterior.threshold
        bound = self.standing.efficacy_z
        return self.z is not None and bound is not None and self.z >= bound

    @property
    def crossed_binding_futility(self) -> bool:
        if self.stages:
            return self.is_binding and self.outcome == "futility"
        bound = self.used.futility_z
        is_below = self.z is not None and bound is not None and self.z <= bound
        return self.is_binding and is_below and not self.used.final

    @property
    def goes_on_for_harm(self) -> bool:
        """Whether z lies within the mirror of a two-triangle test, which then rules benefit out and itself goes on."""
        bound = self.used.futility_z
        return self.sides == 2 and self.crossed_binding_futility and -(self.z or 0) > (bound or 0)

    @property
    def is_short(self) -> bool:
        return not self.has_planned_size and (self.fallen_to or self.information) < SHORT * self.used.max_information
