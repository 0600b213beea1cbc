"""The closed parts of a binary endpoint."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.binary.comparison import BinaryComparer
from app.endpoints.binary.fields import BinaryEndpoint
from app.endpoints.binary.r_check import BinaryCheck
from app.endpoints.binary.report import BinaryReport

KIND = ClosedKind(fields=BinaryEndpoint, comparison=BinaryComparer, report=BinaryReport, r_check=BinaryCheck)
