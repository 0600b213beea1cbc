"""The mixed model in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.repeated_measures.design import retained
from app.endpoints.repeated_measures.fields import RepeatedMeasuresEndpoint


class RepeatedMeasuresCheck(EndpointCheck[RepeatedMeasuresEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        return check(
            "check_mixed_model",
            tested=self._tested,
            by_visit=self.endpoint.covariates_by_visit,
            kenward_roger=self.endpoint.standard_error == "kenward-roger",
            needs=["mixed_model"],
        )

    def pooled_signal(self, signal: Callable[..., Call]) -> Call:
        expected = self.endpoint.expected
        assert expected is not None
        return signal(
            "visits_signal",
            effect=expected.difference,
            retained=retained(self.endpoint, expected.dropout),
            correlation=expected.correlation,
            tested=self._tested,
            needs=["visits_signal"],
        )

    @property
    def _tested(self) -> list[int]:
        return [place + 1 for place in self.endpoint.tested_places]
