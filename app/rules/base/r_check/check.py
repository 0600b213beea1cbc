"""A kind's calls in the R script. The functions that they need lie in its folder `functions`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Generic

from app.document.r_syntax import Call
from app.rules.base.blinded import S
from app.rules.base.fields import R
from app.rules.base.report.sections import ReportContext


@dataclass(frozen=True)
class RuleCheck(ABC, Generic[R, S]):
    context: ReportContext
    rules: Mapping[str, R]
    stored: S

    def endpoints_tested(self) -> Iterable[str]:
        """Name the endpoints whose z the calls take as given, and which the script must so compute first."""
        return ()

    @abstractmethod
    def calls(self) -> Iterator[Call]: ...
