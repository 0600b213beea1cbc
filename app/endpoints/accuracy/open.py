"""The open parts of diagnostic accuracy."""

from app.endpoints.accuracy.analyses import AccuracyAnalysis, MissingReadingsAnalysis, PrevalenceAnalysis
from app.endpoints.accuracy.design import AccuracyDesign
from app.endpoints.accuracy.fields import AccuracyEndpoint
from app.endpoints.accuracy.reading.reader import AccuracyReader
from app.endpoints.accuracy.simulation import AccuracySimulator
from app.endpoints.accuracy.summary import AccuracySummariser
from app.endpoints.base.open import OpenKind

KIND = OpenKind(
    fields=AccuracyEndpoint,
    reading=AccuracyReader,
    design=AccuracyDesign,
    summary=AccuracySummariser,
    simulation=AccuracySimulator,
    analyses=(AccuracyAnalysis, PrevalenceAnalysis, MissingReadingsAnalysis),
)
