"""Independent normal priors for logit(rate) = b0 + b1 x, where x is 1 for treatment and 0 for control."""

from dataclasses import dataclass

from app.stats.estimable import InvalidInput

# The range over which the quadrature has been checked.
LARGEST_MEAN = 50.0
SMALLEST_SD = 1e-4
LARGEST_SD = 1e4


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float

    def __post_init__(self) -> None:
        if not abs(self.mean) <= LARGEST_MEAN:
            raise InvalidInput("mean", f"must lie between {-LARGEST_MEAN:g} and {LARGEST_MEAN:g}")
        if not SMALLEST_SD <= self.sd <= LARGEST_SD:
            raise InvalidInput("sd", f"must lie between {SMALLEST_SD:g} and {LARGEST_SD:g}")


@dataclass(frozen=True, kw_only=True)
class Prior:
    control_log_odds: Normal = Normal(0.0, 10.0)
    log_odds_ratio: Normal = Normal(0.0, 1.0)

    def mirrored(self) -> "Prior":
        """Return the same beliefs, about the chance of not having the event."""
        return Prior(
            control_log_odds=Normal(-self.control_log_odds.mean, self.control_log_odds.sd),
            log_odds_ratio=Normal(-self.log_odds_ratio.mean, self.log_odds_ratio.sd),
        )


DEFAULT_PRIOR = Prior()


@dataclass(frozen=True)
class BetaPrior:
    """A beta distribution for the treated arm's share of cases. Each shape is worth that many cases in its arm."""

    treatment: float
    control: float

    @property
    def described(self) -> str:
        return f"Beta({self.treatment:.10g}, {self.control:.10g}) on the treated arm's share of cases"
