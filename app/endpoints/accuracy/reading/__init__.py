"""The readings and the reference standard both name a row by its `subject`, `series` and `order`."""

from app.endpoints.accuracy.fields import StatedPair
from app.tables.values import comparable_value

ROW = ["subject", "series", "order"]


def series_of(endpoint: StatedPair) -> str:
    return "" if endpoint.series is None else comparable_value(endpoint.series)
