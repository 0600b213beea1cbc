"""The closed parts of a split of cases."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.case_split.comparison import CaseSplitComparer
from app.endpoints.case_split.fields import CaseSplitEndpoint
from app.endpoints.case_split.r_check import CaseSplitCheck
from app.endpoints.case_split.report import CaseSplitReport

KIND = ClosedKind(
    fields=CaseSplitEndpoint, comparison=CaseSplitComparer, report=CaseSplitReport, r_check=CaseSplitCheck
)
