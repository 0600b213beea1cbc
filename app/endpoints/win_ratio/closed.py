"""The closed parts of a win ratio."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.win_ratio.comparison import WinRatioComparer
from app.endpoints.win_ratio.fields.endpoint import WinRatioEndpoint
from app.endpoints.win_ratio.r_check import WinRatioCheck
from app.endpoints.win_ratio.report.words import WinRatioReport

KIND = ClosedKind(fields=WinRatioEndpoint, comparison=WinRatioComparer, report=WinRatioReport, r_check=WinRatioCheck)
