"""What the review's page takes from the first page of the closed report."""

from dataclasses import dataclass

from app.document.blocks import Commentary, Document, Verdict

# A stored report knows this block only by its headline.
_NEWS = "New since the last review"


@dataclass(frozen=True)
class Opening:
    verdicts: list[Verdict]
    news: list[Verdict]
    commentary: list[Commentary]


def opening(document: Document) -> Opening:
    summary = document.sections[0].blocks
    verdicts = [block for block in summary if isinstance(block, Verdict)]
    return Opening(
        verdicts=[each for each in verdicts if not each.headline.startswith(_NEWS)],
        news=[each for each in verdicts if each.headline.startswith(_NEWS)],
        commentary=[block for block in summary if isinstance(block, Commentary)],
    )
