"""The words for two survival curves."""

from app.document.numbers import percent
from app.endpoints.base.report import AbsoluteEffect, EndpointReport
from app.endpoints.base.results import Curve, EndpointResult
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.stats.estimable import NotEstimable


class TimeToEventReport(EndpointReport[TimeToEventEndpoint]):
    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect | None:
        curves = result.curves
        if curves is None or not curves.landmark:
            return None
        return AbsoluteEffect(
            label=f"{self.endpoint.label}, by {curves.landmark:,g} {self.endpoint.unit} (Kaplan-Meier)",
            seen={arm: _risk(each, curves.times.index(curves.landmark)) for arm, each in curves.arms.items()},
            differences=curves.differences,
        )


def _risk(curve: Curve, place: int) -> str:
    free = curve.event_free[place].value
    return f"{percent(free if isinstance(free, NotEstimable) else 1 - free)} of {curve.at_risk[0]:,}"
