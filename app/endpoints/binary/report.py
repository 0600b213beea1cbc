"""The words for two rates."""

from collections.abc import Callable

from app.document.blocks import Column
from app.document.numbers import p_value
from app.endpoints.base.null import NO_EFFECT
from app.endpoints.base.report import AbsoluteEffect, EndpointReport
from app.endpoints.base.results import Contrast, EndpointResult
from app.endpoints.binary.fields import BinaryEndpoint


class BinaryReport(EndpointReport[BinaryEndpoint]):
    def further_columns(self) -> dict[Column, Callable[[Contrast], str]]:
        if self.endpoint.imputation:
            return {}
        column = Column(name="Fisher's p", note="two-sided, for any difference")
        return {column: lambda contrast: "" if contrast.fisher_p is None else p_value(contrast.fisher_p)}

    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect:
        endpoint = self.endpoint
        return AbsoluteEffect(
            label=f"{endpoint.label} (with imputation)" if endpoint.imputation else endpoint.label,
            seen={arm: each.counts for arm, each in result.outcomes.arms.items()},
            differences={arm: each.difference for arm, each in result.contrasts.items() if each.difference},
            null=endpoint.null if endpoint.measure == "difference" else NO_EFFECT,
        )
