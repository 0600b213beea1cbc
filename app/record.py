"""The base of everything in `results.json`."""

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    # A number that cannot be computed is NotEstimable, so a NaN here is a fault, and must not reach a report.
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)
