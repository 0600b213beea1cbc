"""Two restricted means in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.fixed_time_survival.r_check import HorizonCheck
from app.endpoints.restricted_mean.fields import RestrictedMeanEndpoint


class RestrictedMeanCheck(HorizonCheck[RestrictedMeanEndpoint]):
    def pooled_signal(self, signal: Callable[..., Call]) -> Call:
        effect = self.endpoint.expected.time_gained if self.endpoint.expected else 0.0
        return signal("means_signal", effect=effect, needs=["means_signal"])
