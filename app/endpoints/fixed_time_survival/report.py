"""The words for two shares free of the event."""

from collections.abc import Mapping

from app.document.numbers import percent
from app.endpoints.base.null import Null
from app.endpoints.base.report import AbsoluteEffect
from app.endpoints.base.results import EndpointResult, Outcomes
from app.endpoints.fixed_time_survival.fields import FixedTimeSurvivalEndpoint, H
from app.endpoints.time_to_event.report import FollowedReport
from app.stats.comparison import Estimate, Interval
from app.stats.estimable import NotEstimable


class HorizonReport(FollowedReport[H]):
    def _as_shares(self, result: EndpointResult, label: str, whole: float) -> AbsoluteEffect:
        """Give the plan's own estimates as shares of `whole`."""

        def share(value: float | NotEstimable) -> float | NotEstimable:
            return value if isinstance(value, NotEstimable) else value / whole

        def scaled(each: Estimate) -> Estimate:
            limits = each.interval
            if isinstance(limits, NotEstimable):
                return Estimate(share(each.value), limits)
            return Estimate(share(each.value), Interval(limits.lower / whole, limits.upper / whole))

        endpoint, arms = self.endpoint, result.outcomes.arms
        margins = (each and each / whole for each in (endpoint.margin, endpoint.superiority_margin))
        return AbsoluteEffect(
            label=f"{label} ({endpoint.label})",
            seen={arm: f"{percent(share(each.figures['estimate']))} of {each.n:,}" for arm, each in arms.items()},
            differences={arm: scaled(each.comparison.estimate) for arm, each in result.contrasts.items()},
            null=Null(*margins),
        )


class FixedTimeSurvivalReport(HorizonReport[FixedTimeSurvivalEndpoint]):
    def observed(self, arms: Mapping[str, Outcomes]) -> str:
        shares = (f"{percent(each.figures['estimate'])} on {arm}" for arm, each in arms.items())
        return f"Free of the event at {self.endpoint.summary.when}: {' against '.join(shares)}"

    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect:
        return self._as_shares(result, f"Free of the event at {self.endpoint.summary.when}", 1.0)
