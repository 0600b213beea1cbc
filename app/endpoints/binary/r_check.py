"""Two rates in R."""

from collections.abc import Callable
from math import log

from scipy.special import logit

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.binary.fields import BinaryEndpoint


class BinaryCheck(EndpointCheck[BinaryEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        method = {"measure": self.endpoint.measure, "test": self.endpoint.rate_test}
        if self.endpoint.covariates:
            return check("check_logistic", **method, needs=["logistic"])
        return check("check_rates", **method, needs=["rates", "rates_test"])

    def pooled_signal(self, signal: Callable[..., Call]) -> Call:
        measure, rates = self.endpoint.measure, self.endpoint.expected
        link = {"difference": float, "ratio": log, "odds-ratio": logit}[measure]
        effect = link(rates.treatment) - link(rates.control) if rates else 0.0
        return signal(
            "rates_signal",
            effect=effect,
            measure=measure,
            test=self.endpoint.rate_test,
            needs=["rates", "rates_signal"],
        )
