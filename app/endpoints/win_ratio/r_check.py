"""The win ratio in R."""

from collections.abc import Callable

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.win_ratio.fields.endpoint import WinRatioEndpoint
from app.endpoints.win_ratio.fields.levels import TimeLevel


class WinRatioCheck(EndpointCheck[WinRatioEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        levels = self.endpoint.levels
        # A lower hazard is a longer time.
        higher_wins = [(level.better == "higher") != isinstance(level, TimeLevel) for level in levels]
        return check("check_wins", higher_wins=higher_wins, least=[each.threshold for each in levels], needs=["wins"])

    def pooled_signal(self, signal: Callable[..., Call]) -> Call:
        expected = self.endpoint.expected
        return signal("wins_signal", win_ratio=expected.win_ratio if expected else 1.0, needs=["wins_signal"])
