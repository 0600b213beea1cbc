"""A supplied estimate in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.supplied.fields import SuppliedEndpoint


class SuppliedCheck(EndpointCheck[SuppliedEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        return check("check_supplied", needs=["supplied"])
