"""The closed parts of an ordinal endpoint."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.ordinal.comparison import OrdinalComparer
from app.endpoints.ordinal.fields.endpoint import OrdinalEndpoint
from app.endpoints.ordinal.r_check import OrdinalCheck
from app.endpoints.ordinal.report import OrdinalReport

KIND = ClosedKind(fields=OrdinalEndpoint, comparison=OrdinalComparer, report=OrdinalReport, r_check=OrdinalCheck)
