"""What every kind of endpoint hands to the sequential core."""

from dataclasses import dataclass
from typing import Literal

Better = Literal["lower", "higher"]
Measure = Literal[
    "difference",
    "ratio",
    "odds-ratio",
    "mean-difference",
    "difference-over-visits",
    "hazard-ratio",
    "subdistribution-hazard-ratio",
    "survival-difference",
    "restricted-mean-difference",
    "rate-ratio",
    "supplied-difference",
    "supplied-ratio",
    "recurrence-ratio",
    "win-ratio",
    "common-odds-ratio",
    "excess-chance",
    "utility-difference",
    "category-difference",
    "efficacy",
]


@dataclass(frozen=True)
class Statistic:
    """A comparison of treatment with control, on the scale where it is close to normal.

    `estimate` and `null` are on that working scale: treatment minus control for differences, the log of
    treatment over control for ratios, and minus that log for efficacy, which is 1 minus a ratio.
    With s = -1 where lower is better and +1 where higher is,
    z = s * (estimate - null) / standard_error, so positive z favours treatment. For a score test the
    identity defines `estimate` or `standard_error`, and the function that made it says which.
    """

    z: float
    estimate: float
    standard_error: float
    null: float
    measure: Measure
    better: Better

    @property
    def information(self) -> float:
        return self.standard_error**-2
