"""The open parts of an endpoint of recurrent events."""

from app.endpoints.base.open import OpenKind
from app.endpoints.recurrent_events.design import RecurrentEventsDesign
from app.endpoints.recurrent_events.fields import RecurrentEventsEndpoint
from app.endpoints.recurrent_events.reading.reader import RecurrentEventsReader
from app.endpoints.recurrent_events.simulation import RecurrentEventsSimulator
from app.endpoints.recurrent_events.summary import RecurrentEventsSummariser

KIND = OpenKind(
    fields=RecurrentEventsEndpoint,
    reading=RecurrentEventsReader,
    design=RecurrentEventsDesign,
    summary=RecurrentEventsSummariser,
    simulation=RecurrentEventsSimulator,
)
