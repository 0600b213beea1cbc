"""The closed parts of an endpoint of recurrent events."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.recurrent_events.comparison import RecurrentEventsComparer
from app.endpoints.recurrent_events.fields import RecurrentEventsEndpoint
from app.endpoints.recurrent_events.r_check import RecurrentEventsCheck
from app.endpoints.recurrent_events.report import RecurrentEventsReport

KIND = ClosedKind(
    fields=RecurrentEventsEndpoint,
    comparison=RecurrentEventsComparer,
    report=RecurrentEventsReport,
    r_check=RecurrentEventsCheck,
)
