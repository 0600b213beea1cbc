"""A kind before any data: the effect that a trial is designed for, and the noise that it is set against."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Generic, Self

from app.document.numbers import Format
from app.endpoints.base.fields import E
from app.language.section import Section
from app.stats.comparison import Interval, null_value
from app.stats.estimable import NotEstimable
from app.stats.exact.split_bounds import SplitModel
from app.stats.operating.samples import Samples
from app.stats.operating.tables import RateTestOverTables
from app.stats.sizing.signal import Signal
from app.stats.statistic import Measure

_POOLED_FACTORS = (0.8, 0.9, 1.0, 1.1, 1.25, 1.5)


@dataclass(frozen=True, kw_only=True)
class Nuisance:
    """The one pooled value from which a blinded re-estimation finds the noise."""

    name: str
    write: Format
    on_an_axis: Callable[[float], str]
    raises_size: bool = True
    """Whether a larger value calls for a larger trial. It does not apply to a share, for which the size has a peak."""
    is_share: bool = False
    """Whether it is a share of the subjects, and so lies between 0 and 1."""
    abbreviation: str | None = None
    """What a table's heading says in place of the name."""


@dataclass(frozen=True)
class EndpointDesign(ABC, Generic[E]):
    nuisance: ClassVar[Nuisance | None] = None
    """None for a kind whose size cannot be re-estimated blind."""
    scenario_fields: ClassVar[type[Section]]
    """What a scenario of the check can state of this kind. Each defaults to None, and means the same in any kind."""
    expected_fields: ClassVar[type[Section]]
    """The class of the endpoint's `expected`, which has every one of the `scenario_fields`."""
    defaults_from_expected: ClassVar[frozenset[str]] = frozenset()
    """The fields that a scenario may leave out, where the endpoint's `expected` states them."""
    measure_names: ClassVar[Mapping[Measure, str]] = {}
    """What a sentence calls each measure of effect whose own name would not do."""
    simulated_up_to: ClassVar[int] = 0
    """The size up to which the normal approximation is too coarse, so that the check simulates `samples`."""
    simulation_note: ClassVar[str | None] = None
    """What `samples` takes for granted, in a sentence."""
    nearly_normal: ClassVar[str] = "counts"
    """What it is that is not quite normal, when a small trial's type I error exceeds alpha."""
    assumed_missing: ClassVar[str] = "no outcome is missing"
    """What the check takes to be missing, as a clause."""

    endpoint: E

    @property
    def nuisance_unit(self) -> str:
        """What follows a value of the `nuisance` in a sentence, with a space before it."""
        return ""

    @abstractmethod
    def signal(self, allocation_ratio: float) -> Signal | None:
        """Return the effect that the trial was designed for, or None if the plan does not state it."""

    def pooled_signal(self, pooled: float, allocation_ratio: float) -> Signal | NotEstimable:
        """Return the plan's expected effect, against the noise that this value of the `nuisance` shows."""
        return NotEstimable(f"a {self.endpoint.type} endpoint has no pooled value to go by")

    def pooled_values_near(self, pooled: float) -> Interval:
        """Return the range of the `nuisance` over which a figure shows the size."""
        is_share = self.nuisance is not None and self.nuisance.is_share
        reach = min(0.12, 0.9 * pooled, 0.9 * (1 - pooled)) if is_share else 0.4 * pooled
        return Interval(pooled - reach, pooled + reach)

    def expected_pooled(self, treated_share: float) -> float | None:
        """Return the value of the `nuisance` under the expected effect, with this share of subjects on treatment."""
        return None

    def tabulated_pooled_values(self, treated_share: float) -> dict[str, float]:
        """Return the values of the `nuisance` at which the check tabulates a re-estimation, by their labels."""
        centre = self.expected_pooled(treated_share)
        return {} if centre is None else {f"{centre * factor:.4g}": centre * factor for factor in _POOLED_FACTORS}

    def needed_in_a_scenario(self) -> list[str]:
        """Return the fields that a scenario must state."""
        optional = self.defaults_from_expected if self.endpoint.expected else frozenset()
        return [field for field in self.scenario_fields.model_fields if field not in optional]

    def scenario_fault(self, scenario: Section) -> str | None:
        """Say what is wrong with the values of a scenario that states the right fields."""
        return None

    def effect_in(self, scenario: Section) -> Section:
        """Return the effect that a scenario states, in the form of the endpoint's `expected`."""
        stated = scenario.model_dump(include=set(self.scenario_fields.model_fields), exclude_none=True)
        return self.expected_fields.model_validate(dict(self.endpoint.expected or {}) | stated)

    def assuming(self, effect: Section | None) -> Self:
        """Return this design with another effect in place of the expected one, so that it describes a scenario."""
        return replace(self, endpoint=self.endpoint.model_copy(update={"expected": effect}))

    def null_effect(self) -> Section | None:
        """Return no difference, or the margin itself, with the rest as expected, or None if the rest is not known."""
        return None

    def precision_at_margin(self) -> float | None:
        """Return what a treated subject tells, over what a control does, where the effect lies on the margin.

        It is None if it turns on something that the plan does not state.
        """
        return 1.0

    def effect_in_words(self) -> str:
        """Describe the expected effect, for a scenario's label."""
        return ", ".join(f"{field.replace('_', ' ')} {value:g}" for field, value in self.endpoint.expected or ())

    def measure_name(self, measure: Measure) -> str:
        return self.measure_names.get(measure, measure.replace("-", " "))

    def events_per_subject(self) -> tuple[float, float] | None:
        """Return the events expected of a subject on treatment and on control, which turn events into subjects."""
        return None

    def other_tests(self) -> dict[str, E]:
        """Return the endpoint under each `test` that has a size formula of its own, which a document may have used."""
        return {}

    def test_over_tables(self) -> RateTestOverTables | None:
        """Return the test of every two-by-two table, for a kind whose trials can be summed exactly."""
        return None

    def split_model(self, allocation_ratio: float) -> SplitModel | None:
        """Return how cases fall between the arms, for a kind with the trait `split-of-cases`."""
        return None

    def treated_share(self, allocation_ratio: float) -> float | None:
        """Return the treated arm's share of those cases, under the expected effect."""
        return None

    def samples(self, runs: int) -> Samples | None:
        """Return this many simulated trials under the expected effect, as yet without subjects.

        Without them the check cannot follow a trial through a blinded re-estimation, and shows its planned size.
        """
        return None

    @property
    def _null(self) -> float:
        """The null hypothesis on the working scale, which is the log of a ratio."""
        endpoint = self.endpoint
        return null_value(measure=endpoint.effect_measure, better=endpoint.better, margin=endpoint.tested_margin)
