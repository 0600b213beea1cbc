"""Two cumulative incidences in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.competing_risks.fields import CompetingRisksEndpoint


class CompetingRisksCheck(EndpointCheck[CompetingRisksEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        endpoint = self.endpoint
        test = "wald" if endpoint.covariates else endpoint.test
        return check("check_incidence", stratified=bool(endpoint.strata), test=test, needs=["incidence"])
