"""What the rest of the program may ask of any rule's fields. Rules advise; the board decides."""

from collections.abc import Mapping
from hashlib import sha256
from typing import Any, ClassVar, Self, TypeVar

from pydantic import model_validator

from app.language.conditions import Condition
from app.language.section import Probability, Section, Text
from app.stats.bayes.prior import BetaPrior, Prior


class EventGroup(Section):
    """Something whose frequency a safety test compares: a binary endpoint, or a kind of adverse event."""

    label: Text
    """The words that reports use."""
    endpoint: Text | None = None
    """In place of `where`, the name of a binary endpoint whose events count."""
    where: Condition | None = None
    """A condition on treatment-emergent adverse events. With neither this nor `endpoint`, any of them counts."""
    background: Probability | None = None
    """The rate expected in such subjects without the treatment, shown beside each arm's."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.endpoint is not None and self.where is not None:
            raise ValueError("give `endpoint` or `where`, not both")
        return self


class Rule(Section):
    can_share_alpha: ClassVar[bool] = False
    """Whether a family may list it."""
    may_restart: ClassVar[bool] = False
    """Whether it can propose to set aside the subjects so far."""
    is_judged_between_reviews: ClassVar[bool] = False
    """Whether each new snapshot is held against it."""
    needs_no_control: ClassVar[bool] = False
    """Whether it sets subjects against a fixed figure, and so suits a trial with no control arm."""
    reading_fields: ClassVar[dict[str, Any]] = {}
    """The fields that say only how data is read, in the form of pydantic's `exclude`. A correction may change them."""

    @property
    def event_groups(self) -> tuple[EventGroup, ...]:
        """The groups of events that it needs counted by arm."""
        return ()

    @property
    def alerts_by_arm(self) -> bool:
        """Whether its verdicts between reviews give a count in named arms."""
        return False

    @property
    def pooled_result(self) -> str | None:
        """The endpoint whose outcome, with the arms pooled, is this rule's test of efficacy."""
        return None

    @property
    def waits_for_a_stop(self) -> bool:
        """Whether it is judged only after the board has recommended stopping."""
        return False

    @property
    def sized_from(self) -> str | None:
        """The rule from whose unblinded result this one chooses a size, at the last interim review."""
        return None

    @property
    def chooses_a_size(self) -> bool:
        """Whether it chooses a new size, from an unblinded result or from pooled data."""
        return self.sized_from is not None or self.restores_information_of is not None

    @property
    def restores_information_of(self) -> str | None:
        """The endpoint to which a size from this rule gives the statistical information first planned."""
        return None

    @property
    def judges_futility(self) -> bool:
        return False

    @property
    def expects_success(self) -> bool:
        """Whether, once met, it advises ending enrolment because the results are good."""
        return False

    @property
    def definition(self) -> str:
        """A digest of what the rule asks, by which the ledger recalls that it was met."""
        stated = self.model_dump_json(exclude_defaults=True, exclude={"label": True, "events": {"label"}})
        return sha256(stated.encode()).hexdigest()[:16]

    def with_unsure_information(self) -> Self:
        """Return this rule with the defaults that it has where 1 / SE² is hard to foresee, as it is with clusters."""
        return self


class ComparisonRule(Rule):
    """A rule that can claim a benefit for one arm against control."""

    endpoint: Text
    """The entry of `endpoints` that the rule tests."""
    treatment: Text | None = None
    """The arm to compare with control. Needed only where there is more than one."""

    @property
    def claims_benefit(self) -> bool:
        """Whether it can declare success. Otherwise it only watches for futility or harm."""
        return True

    @property
    def judges_harm(self) -> bool:
        """Whether it has a bound for harm."""
        return False

    @property
    def gate(self) -> str | None:
        """The rule that must succeed at the same review before this one is tested."""
        return None

    @property
    def engine_prior(self) -> Prior | BetaPrior | None:
        """The prior, if the rule judges by a posterior. Supporting analyses then use the same."""
        return None


R = TypeVar("R", bound=Rule)


def only_rule(rules: Mapping[str, R]) -> R:
    """Return the rule of a kind of which a plan can have only one."""
    (rule,) = rules.values()
    return rule
