"""The closed parts of a categorical endpoint."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.categorical.comparison import CategoricalComparer
from app.endpoints.categorical.fields import CategoricalEndpoint
from app.endpoints.categorical.r_check import CategoricalCheck
from app.endpoints.categorical.report import CategoricalReport

KIND = ClosedKind(
    fields=CategoricalEndpoint, comparison=CategoricalComparer, report=CategoricalReport, r_check=CategoricalCheck
)
