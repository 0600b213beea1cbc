"""The closed parts of a time-to-event endpoint."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.time_to_event.comparison import TimeToEventComparer
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.endpoints.time_to_event.r_check import TimeToEventCheck
from app.endpoints.time_to_event.report import TimeToEventReport

KIND = ClosedKind(
    fields=TimeToEventEndpoint, comparison=TimeToEventComparer, report=TimeToEventReport, r_check=TimeToEventCheck
)
