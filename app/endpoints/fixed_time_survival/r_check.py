"""Two Kaplan-Meier curves compared up to a horizon, in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.fixed_time_survival.design import expected_difference
from app.endpoints.fixed_time_survival.fields import FixedTimeSurvivalEndpoint, H


class HorizonCheck(EndpointCheck[H]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        summary, adjusted = self.endpoint.summary, bool(self.endpoint.covariates)
        return check("check_horizon", horizon=summary.time, area=summary.of_area, adjusted=adjusted, needs=["horizon"])


class FixedTimeSurvivalCheck(HorizonCheck[FixedTimeSurvivalEndpoint]):
    def pooled_signal(self, signal: Callable[..., Call]) -> Call:
        return signal("survival_signal", effect=expected_difference(self.endpoint), needs=["survival_signal"])
