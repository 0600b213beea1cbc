"""A kind's calls in the R script. The functions that they need lie in its folder `functions`."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

from app.document.r_syntax import Call
from app.endpoints.base.fields import E
from app.stats.estimable import InvalidInput


@dataclass(frozen=True)
class EndpointCheck(ABC, Generic[E]):
    endpoint: E

    @abstractmethod
    def statistic(self, check: Callable[..., Call]) -> Call:
        """Name the function that computes z again. `check` is `call`, given the `data`, `null`, `sign` and `z`."""

    def pooled_signal(self, signal: Callable[..., Call]) -> Call:
        """Name the function behind a blinded re-estimation. `signal` is `call`, given `pooled`, `shares` and `null`."""
        raise InvalidInput("endpoint", "has no pooled value to go by")
