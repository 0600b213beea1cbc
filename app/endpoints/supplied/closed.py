"""The closed parts of a supplied estimate."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.supplied.comparison import SuppliedComparison
from app.endpoints.supplied.fields import SuppliedEndpoint
from app.endpoints.supplied.r_check import SuppliedCheck
from app.endpoints.supplied.report import SuppliedReport

KIND = ClosedKind(fields=SuppliedEndpoint, comparison=SuppliedComparison, report=SuppliedReport, r_check=SuppliedCheck)
