"""The words for two means."""

from collections.abc import Mapping

from app.document.numbers import significant
from app.document.places import section_number
from app.endpoints.base.report import EndpointReport
from app.endpoints.base.results import Outcomes
from app.endpoints.continuous.fields import ContinuousEndpoint


class ContinuousReport(EndpointReport[ContinuousEndpoint]):
    left_out_of_the_balance = f"Measurements have other scales, and are in section {section_number('Endpoints')}."

    def observed(self, arms: Mapping[str, Outcomes]) -> str:
        means = (f"{significant(each.summary.mean, 4)} on {arm}" for arm, each in arms.items() if each.summary)
        return f"Mean: {' against '.join(means)}"
