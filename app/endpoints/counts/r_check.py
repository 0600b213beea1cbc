"""Two rates of events in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.counts.fields import RateEndpoint


class CountsCheck(EndpointCheck[RateEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        return check("check_counts", needs=["counts"])

    def pooled_signal(self, signal: Callable[..., Call]) -> Call:
        expected = self.endpoint.expected
        assert expected is not None
        return signal("counts_signal", **expected.model_dump(exclude={"control_rate"}), needs=["counts_signal"])
