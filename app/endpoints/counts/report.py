"""The words for two rates of events."""

from collections.abc import Mapping

from app.document.numbers import significant
from app.endpoints.base.report import AbsoluteEffect, EndpointReport
from app.endpoints.base.results import EndpointResult, Outcomes
from app.endpoints.counts.fields import RateEndpoint
from app.endpoints.counts.summary import with_events


class CountsReport(EndpointReport[RateEndpoint]):
    def observed(self, arms: Mapping[str, Outcomes]) -> str:
        rates = (f"{significant(each.figures['rate'])} on {arm}" for arm, each in arms.items())
        return f"Events per {self.endpoint.subject_time}: {' against '.join(rates)}"

    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect:
        when = "" if self.endpoint.waits_out_its_window else " so far, over unequal times"
        return AbsoluteEffect(
            label=f"{self.endpoint.label}: at least one{when}",
            seen={arm: with_events(each) for arm, each in result.outcomes.arms.items()},
            differences={arm: each.difference for arm, each in result.contrasts.items() if each.difference},
        )
