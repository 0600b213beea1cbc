"""A restart in R."""

from collections.abc import Iterator

from app.document.r_syntax import Call, heading, unchecked
from app.rules.base.r_check.check import RuleCheck
from app.rules.co_primary.judgement.results import CoPrimaryStored, ThresholdAdvice
from app.rules.restart.fields import RestartRule


class RestartCheck(RuleCheck[RestartRule, CoPrimaryStored]):
    def calls(self) -> Iterator[Call]:
        if self.stored.diagnostic and isinstance(self.stored.diagnostic.threshold, ThresholdAdvice):
            yield heading("The change of thresholds")
            yield unchecked("The advice on thresholds needs each subject's score, which this script does not carry.")
