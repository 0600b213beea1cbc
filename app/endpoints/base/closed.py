"""The parts of a kind of endpoint that work with the key, or with results by arm."""

from dataclasses import dataclass
from typing import Any

from app.endpoints.base.comparison.compared import OwnComparison
from app.endpoints.base.comparison.comparer import Comparer
from app.endpoints.base.comparison.own_analyses import OwnAnalysis
from app.endpoints.base.comparison.own_evidence import OwnEvidence
from app.endpoints.base.fields import Endpoint
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.base.report import EndpointReport


@dataclass(frozen=True, kw_only=True)
class ClosedKind:
    fields: type[Endpoint]
    comparison: type[Comparer[Any]] | type[OwnComparison] | type[OwnEvidence[Any]]
    report: type[EndpointReport[Any]]
    r_check: type[EndpointCheck[Any]]
    analyses: tuple[OwnAnalysis, ...] = ()
