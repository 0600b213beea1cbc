"""The split of cases in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.case_split.fields import CaseSplitEndpoint


class CaseSplitCheck(EndpointCheck[CaseSplitEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        return check("check_case_split", needs=["case_split"])
