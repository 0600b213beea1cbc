"""Two arms on an ordered scale in R."""

from collections.abc import Callable
from math import log

from app.document.r_syntax import Call
from app.endpoints.base.r_check import EndpointCheck
from app.endpoints.ordinal.fields.endpoint import OrdinalEndpoint
from app.stats.comparison import benefit_sign


class OrdinalCheck(EndpointCheck[OrdinalEndpoint]):
    def statistic(self, check: Callable[..., Call]) -> Call:
        endpoint = self.endpoint
        if endpoint.measure == "odds-ratio":
            return check("check_proportional_odds", needs=["grade_terms", "proportional_odds"])
        needs = ["grade_terms", "grade_scores"]
        if endpoint.measure == "utility":
            return check("check_grade_scores", utilities=endpoint.utilities, needs=needs)
        return check("check_grade_scores", direction=benefit_sign(endpoint.better_grade), needs=needs)

    def pooled_signal(self, signal: Callable[..., Call]) -> Call:
        endpoint, expected = self.endpoint, self.endpoint.expected
        return signal(
            "grades_signal",
            measure=endpoint.measure,
            log_ratio=log(expected.odds_ratio) if expected else 0.0,
            control=expected.control_shares if expected else [1.0] * len(endpoint.levels),
            direction=benefit_sign(endpoint.better_grade),
            utilities=endpoint.utilities,
            needs=["grades_signal"],
        )
