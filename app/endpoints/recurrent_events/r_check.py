"""Recurrent events in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.counts.r_check import CountsCheck
from app.endpoints.recurrent_events.fields import RecurrentEventsEndpoint


class RecurrentEventsCheck(EndpointCheck[RecurrentEventsEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        if self.endpoint.model == "negative-binomial":
            return CountsCheck(self.endpoint).statistic(check)
        return check("check_proportional_rates", stratified=bool(self.endpoint.strata), needs=["proportional_rates"])

    def pooled_signal(self, signal: Callable[..., Call]) -> Call:
        return CountsCheck(self.endpoint).pooled_signal(signal)
