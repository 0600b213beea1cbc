"""Reading a device's scores, the laboratory's counts and the reference standard."""

from app.endpoints.accuracy.fields import AccuracyEndpoint, StatedPair
from app.endpoints.base.reading import OwnTables
from app.tables.values import comparable_value

ROW = ["subject", "series", "order"]


def series_of(endpoint: StatedPair) -> str:
    return "" if endpoint.series is None else comparable_value(endpoint.series)


class AccuracyReader(OwnTables[AccuracyEndpoint]):
    pass
