"""The base of everything in `results.json`."""

from collections.abc import Iterable

from pydantic import BaseModel, ConfigDict, create_model


class Record(BaseModel):
    # A number that cannot be computed is NotEstimable, so a NaN here is a fault, and must not reach a report.
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


def all_of(name: str, records: Iterable[type[Record]]) -> type[Record]:
    """Return a record that has the fields of all these, for a registry that lists them."""
    return create_model(name, __base__=tuple(each for each in records if each is not Record))
