"""The open parts of an endpoint of repeated measures."""

from app.endpoints.base.open import OpenKind
from app.endpoints.repeated_measures.design import RepeatedMeasuresDesign
from app.endpoints.repeated_measures.fields import RepeatedMeasuresEndpoint
from app.endpoints.repeated_measures.reading.reader import RepeatedMeasuresReader
from app.endpoints.repeated_measures.simulation import RepeatedMeasuresSimulator
from app.endpoints.repeated_measures.summary import RepeatedMeasuresSummariser

KIND = OpenKind(
    fields=RepeatedMeasuresEndpoint,
    reading=RepeatedMeasuresReader,
    design=RepeatedMeasuresDesign,
    summary=RepeatedMeasuresSummariser,
    simulation=RepeatedMeasuresSimulator,
)
