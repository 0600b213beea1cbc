"""The words for two rates."""

from collections.abc import Callable

from app.document.blocks import Column
from app.document.numbers import p_value
from app.endpoints.base.report import AbsoluteEffect, EndpointReport
from app.endpoints.base.results import Contrast, EndpointResult
from app.endpoints.binary.fields import BinaryEndpoint
from app.stats.comparison import benefit_sign


class BinaryReport(EndpointReport[BinaryEndpoint]):
    def further_columns(self) -> dict[Column, Callable[[Contrast], str]]:
        column = Column(name="Fisher's p", note="two-sided, for any difference")
        return {column: lambda contrast: "" if contrast.fisher_p is None else p_value(contrast.fisher_p)}

    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect:
        endpoint = self.endpoint
        margin = endpoint.margin if endpoint.measure == "difference" else None
        return AbsoluteEffect(
            label=endpoint.label,
            seen={arm: each.counts for arm, each in result.outcomes.arms.items()},
            differences={arm: each.difference for arm, each in result.contrasts.items() if each.difference},
            margin=margin and -benefit_sign(endpoint.better) * margin,
        )
