"""The words for unordered categories."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from app.document.blocks import Block, Column, Table, row, words
from app.document.numbers import out_of, p_value, reasons
from app.endpoints.base.death_words import means_death
from app.endpoints.base.report import AbsoluteEffect
from app.endpoints.base.results import EndpointResult, Outcomes
from app.endpoints.binary.report import BinaryReport
from app.endpoints.categorical.fields import CategoricalEndpoint


@dataclass(frozen=True)
class CategoricalReport(BinaryReport):
    endpoint: CategoricalEndpoint

    def observed(self, arms: Mapping[str, Outcomes]) -> str:
        shares = (f"{out_of(each.events or 0, each.n)} on {arm}" for arm, each in arms.items())
        return f"{self.endpoint.event_name}: {' against '.join(shares)}"

    def deaths(self, outcome: pd.DataFrame) -> pd.Series | None:
        return outcome["value"] if means_death(self.endpoint.event_name) and self.endpoint.better == "lower" else None

    def displays(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        found = {arm: (each.complete_cases or each).figures["overall_p"] for arm, each in result.contrasts.items()}
        yield Table(
            title=f"{self.endpoint.label}: all the categories together, against control ({who})",
            columns=[words("Arm"), Column(name="p", note="for any difference")],
            rows=[row(arm, p_value(p)) for arm, p in found.items()],
            notes=[
                "Pearson's chi-square test, or Fisher's where a cell expects fewer than five subjects, unadjusted. It "
                "cannot say which arm is better, so no rule reads it, and it does not allow for repeated looks. The "
                f"table before compares the share in “{self.endpoint.event_name}”.",
                *reasons(found.values()),
            ],
        )

    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect:
        return replace(super().absolute_effect(result), label=f"{self.endpoint.label}: {self.endpoint.event_name}")
