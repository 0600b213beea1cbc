"""The open parts of a win ratio."""

from app.endpoints.base.open import OpenKind
from app.endpoints.win_ratio.design import WinRatioDesign
from app.endpoints.win_ratio.fields.endpoint import WinRatioEndpoint
from app.endpoints.win_ratio.reading.reader import WinRatioReader
from app.endpoints.win_ratio.simulation import WinRatioSimulator
from app.endpoints.win_ratio.summary import WinRatioSummariser

KIND = OpenKind(
    fields=WinRatioEndpoint,
    reading=WinRatioReader,
    design=WinRatioDesign,
    summary=WinRatioSummariser,
    simulation=WinRatioSimulator,
)
