"""The closed parts of a counts endpoint."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.counts.comparison import CountsComparer
from app.endpoints.counts.fields import CountsEndpoint
from app.endpoints.counts.r_check import CountsCheck
from app.endpoints.counts.report import CountsReport

KIND = ClosedKind(fields=CountsEndpoint, comparison=CountsComparer, report=CountsReport, r_check=CountsCheck)
