"""Two means in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.continuous.fields import ContinuousEndpoint


class ContinuousCheck(EndpointCheck[ContinuousEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        return check("check_means", variance=self.endpoint.variance, needs=["means"])

    def pooled_signal(self, signal: Callable[..., Call]) -> Call:
        effect = self.endpoint.expected.difference if self.endpoint.expected else 0.0
        return signal("means_signal", effect=effect, needs=["means_signal"])
