"""The open parts of a time-to-event endpoint."""

from app.endpoints.base.open import OpenKind
from app.endpoints.time_to_event.design import TimeToEventDesign
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.endpoints.time_to_event.reading.reader import TimeToEventReader
from app.endpoints.time_to_event.simulation import FollowedSimulator
from app.endpoints.time_to_event.summary.summariser import TimeToEventSummariser

KIND = OpenKind(
    fields=TimeToEventEndpoint,
    reading=TimeToEventReader,
    design=TimeToEventDesign,
    summary=TimeToEventSummariser,
    simulation=FollowedSimulator,
)
