"""The words for two restricted means."""

from collections.abc import Mapping

from app.document.numbers import significant
from app.endpoints.base.report import AbsoluteEffect
from app.endpoints.base.results import EndpointResult, Outcomes
from app.endpoints.fixed_time_survival.report import HorizonReport
from app.endpoints.restricted_mean.fields import RestrictedMeanEndpoint


class RestrictedMeanReport(HorizonReport[RestrictedMeanEndpoint]):
    def observed(self, arms: Mapping[str, Outcomes]) -> str:
        means = " against ".join(f"{significant(each.figures['estimate'], 4)} on {arm}" for arm, each in arms.items())
        return f"Mean {self.endpoint.unit} free of the event, of the first {self.endpoint.horizon:,g}: {means}"

    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect:
        """Divide the mean by the horizon, which gives the share free of the event on an average day."""
        label = f"Free of the event, averaged over {self.endpoint.summary.when}"
        return self._as_shares(result, label, self.endpoint.horizon)
