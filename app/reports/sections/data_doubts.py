"""The findings of the data checks that could change a conclusion, for the closed report's first page."""

from collections.abc import Iterator

from app.analysis.results import Results
from app.document.blocks import Verdict
from app.document.numbers import counted

# The page must stay one page. The data checks list them all.
_MOST_SHOWN = 4


def data_doubts(results: Results) -> Iterator[Verdict]:
    doubts = list(dict.fromkeys(str(finding) for finding in results.findings if finding.prominent))
    if len(doubts) > _MOST_SHOWN:
        rest = counted(len(doubts) - _MOST_SHOWN + 1, "more such finding")
        doubts = [*doubts[: _MOST_SHOWN - 1], f"The data checks have {rest}, marked “Could change a conclusion”."]
    if doubts:
        yield Verdict(tone="notice", headline="Faults in the data could change a conclusion", sentences=doubts)
