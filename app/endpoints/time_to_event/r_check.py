"""Two hazards in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.time_to_event.fields import TimeToEventEndpoint


class TimeToEventCheck(EndpointCheck[TimeToEventEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        if self.endpoint.covariates:
            return check("check_cox", stratified=bool(self.endpoint.strata), ties=self.endpoint.ties, needs=["cox"])
        return check("check_hazards", test=self.endpoint.test, ties=self.endpoint.ties, needs=["hazards"])
