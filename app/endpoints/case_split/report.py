"""The words for a split of cases."""

from collections.abc import Mapping

from app.endpoints.base.report import AbsoluteEffect, EndpointReport
from app.endpoints.base.results import EndpointResult, Outcomes
from app.endpoints.case_split.fields import CaseSplitEndpoint
from app.endpoints.case_split.summary import years_at_risk


class CaseSplitReport(EndpointReport[CaseSplitEndpoint]):
    def observed(self, arms: Mapping[str, Outcomes]) -> str:
        cases = " against ".join(f"{each.events or 0:,} on {arm}" for arm, each in arms.items())
        return f"Cases: {cases}, in {' and '.join(map(years_at_risk, arms.values()))} subject-years at risk"

    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect:
        return AbsoluteEffect(
            label=f"{self.endpoint.label}, so far",
            seen={arm: each.counts for arm, each in result.outcomes.arms.items()},
            differences={arm: each.difference for arm, each in result.contrasts.items() if each.difference},
            better="lower",
        )
