"""One sensitivity or specificity in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.accuracy.fields import AccuracyEndpoint
from app.endpoints.base.r_check import EndpointCheck


class AccuracyCheck(EndpointCheck[AccuracyEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        """Name the function that computes z again. `check` is given the counts `right` and `n`, the `goal` and `z`."""
        return check("check_one_rate", needs=["one_rate"])
