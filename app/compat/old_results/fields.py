"""The rules' fields in results of the first release, for the type checker."""

from typing import TYPE_CHECKING, cast

from app.analysis.closed_analysis import ClosedResults
from app.analysis.results import Results
from app.rules.bayesian.judgement.results import BayesianStored
from app.rules.boundaries.judgement.results import BoundariesStored
from app.rules.co_primary.judgement.results import CoPrimaryStored

if TYPE_CHECKING:

    class OldClosedResults(ClosedResults, BoundariesStored, BayesianStored, CoPrimaryStored): ...

else:
    OldClosedResults = ClosedResults


def closed_part(results: Results) -> OldClosedResults:
    return cast(OldClosedResults, results.closed)
