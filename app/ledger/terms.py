"""What the ledger needs to know of a plan. All of it is open: it follows from the plan's text."""

from hashlib import sha256
from typing import Any, Literal

from pydantic import Field

from app.record import Record

Kind = Literal["boundaries", "if-stopping", "bayesian", "step", "posterior-step", "accuracy", "watch", "counts"]
"""The ways in which the ledger accounts for a test. A kind of rule gives each of its tests one of them."""
Unit = Literal["subjects", "events", "statistical"]

WHOLE = ""
"""The one part of a hypothesis that is not a co-primary pair."""


class PlannedTest(Record):
    """How a plan tests one hypothesis: by a rule, a step of a testing order, or a diagnostic pair."""

    name: str
    kind: Kind
    label: str
    hypothesis: str
    """The resolved definition. Two tests are of one hypothesis if this is the same, or their `essence` is."""
    essence: str | None = Field(default=None, exclude_if=lambda essence: essence is None)
    """The definition without any names or order that make no difference to it. Older records have none."""
    question: str
    """The part of the definition that no clerical change can touch, such as the direction and the margin."""
    roles: dict[str, str] = Field(default={}, exclude_if=lambda roles: not roles)
    """What a clerical change may rename, but may not otherwise change. Older records have none."""
    clusters: str | None = Field(default=None, exclude_if=lambda clusters: clusters is None)
    """The column of the clusters that the test allows for, or "" if there are none. Older records do not say."""
    alpha: float
    """The highest one-sided level at which it may be tested. A Bayesian test carries none."""
    unit: Unit = "subjects"
    measure: str | None = None
    """That of the effect, where the information is 1 / SE² and so is on its scale. Older records have none."""
    effect_unit: str | None = Field(default=None, exclude_if=lambda unit: unit is None)
    """The unit of the effect, where it is a time. Older records have none."""
    parts: tuple[str, ...] = (WHOLE,)
    """The statistics that must all cross for the hypothesis to be rejected."""
    method: str = ""
    """The rule's other fields, by which a copy is told from a second design."""
    efficacy_reviews: tuple[int, ...] = ()
    """The planned reviews at which it tests efficacy."""
    endpoint: str = ""
    """The name of the endpoint, which is what a plan's `clerical` speaks of. A diagnostic pair is its own."""
    clerical: str | None = None
    """The reason, if the plan declares a change to the definition to be clerical."""
    is_dropped: bool = Field(default=False, exclude_if=lambda is_dropped: not is_dropped)
    """Whether its arm has been dropped, so that its rule is tested no more. Older records do not say."""
    after: str | None = Field(default=None, exclude_if=lambda after: after is None)
    """The Bayesian test that must succeed before this one is tested. Older records do not say."""

    def has_hypothesis_of(self, other: "PlannedTest") -> bool:
        return self.hypothesis == other.hypothesis or (self.essence is not None and self.essence == other.essence)

    def roles_changed_from(self, before: "PlannedTest") -> list[str]:
        return [name for name, role in self.roles.items() if before.roles.get(name, role) != role]

    @property
    def claims_nothing(self) -> bool:
        """Whether it has bounds for futility or harm alone, and so needs no alpha."""
        return self.kind == "watch"

    @property
    def has_thresholds(self) -> bool:
        """Whether it is judged against thresholds that the ledger does not solve, and so carries no alpha."""
        return self.is_bayesian or self.kind == "counts"

    @property
    def is_bayesian(self) -> bool:
        return self.kind in ("bayesian", "posterior-step")

    @property
    def has_margin(self) -> bool:
        """Whether its null is a margin. A stored question names one only if it is stated."""
        return any(f'"{field}":' in self.question for field in ("margin", "superiority_margin"))

    @property
    def is_step(self) -> bool:
        return self.kind in ("step", "posterior-step")

    @property
    def hypothesis_digest(self) -> str:
        return sha256(self.hypothesis.encode()).hexdigest()[:16]

    @property
    def is_monitored(self) -> bool:
        """Whether it is a comparison that a rule tests from review to review."""
        return self.kind in ("boundaries", "bayesian")

    @property
    def has_bounds_at_reviews(self) -> bool:
        return self.kind in ("boundaries", "accuracy")

    @property
    def is_pair(self) -> bool:
        return len(self.parts) > 1


class PlannedFamily(Record):
    """Tests that share alpha. A rule that is in no stated family or testing order is a family by itself."""

    name: str
    form: Literal["alone", "order", "graph"]
    alpha: float
    weights: dict[str, float]
    transitions: dict[str, dict[str, float]] = {}
    stop_needs: tuple[str, ...]
    """The tests that must all have crossed for a short final analysis to be read as following an early stop."""


class PlannedZone(Record):
    """A promising zone, on which the final analysis of some tests depends."""

    name: str
    review: int
    is_weighted: bool
    tests: tuple[str, ...]


class Terms(Record):
    reviews: tuple[str, ...]
    held_elsewhere: int
    """How many of the first reviews took place before the trial came to Interlock."""
    sizes: tuple[int, ...]
    """That of each review."""
    target: int
    is_diagnostic: bool
    tests: tuple[PlannedTest, ...]
    families: tuple[PlannedFamily, ...]
    zones: tuple[PlannedZone, ...] = ()
    timed_by_an_arm: tuple[int, ...] = ()
    """The reviews that fall due by one arm's events."""
    opens_counts: bool = False
    """Whether the blinded side sees any pooled outcomes or adverse events."""
    open_steps: dict[str, str] = Field(default={}, exclude_if=lambda steps: not steps)
    """For each running count that is open, the settings that choose which of its values are shown, in words.

    Older records have none.
    """

    @property
    def size(self) -> int:
        return self.sizes[-1]

    def is_same(self, other: "Terms") -> bool:
        """Say whether two records of one plan agree. One may lack the fields that older records do not have."""
        newer = {"measure", "is_dropped", "after", "essence", "effect_unit", "roles", "clusters"}
        unmeasured: dict[str, Any] = {"tests": {"__all__": newer}, "opens_counts": True, "open_steps": True}
        return self.model_dump(exclude=unmeasured) == other.model_dump(exclude=unmeasured)

    def test(self, name: str) -> PlannedTest:
        return next(test for test in self.tests if test.name == name)
