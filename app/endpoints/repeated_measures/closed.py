"""The closed parts of an endpoint of repeated measures."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.repeated_measures.comparison import RepeatedMeasuresComparer
from app.endpoints.repeated_measures.fields import RepeatedMeasuresEndpoint
from app.endpoints.repeated_measures.r_check import RepeatedMeasuresCheck
from app.endpoints.repeated_measures.report import RepeatedMeasuresReport

KIND = ClosedKind(
    fields=RepeatedMeasuresEndpoint,
    comparison=RepeatedMeasuresComparer,
    report=RepeatedMeasuresReport,
    r_check=RepeatedMeasuresCheck,
)
