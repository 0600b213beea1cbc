"""The board's past recommendations, and the sponsor's answers. Both are open, once signed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from app.document.blocks import Block, Table, row, words
from app.document.numbers import day


@dataclass(frozen=True)
class PastRecommendation:
    review: str
    signed_on: date
    wording: str
    message: str = ""
    accepted: bool | None = None
    """None until the sponsor answers."""
    answered_on: date | None = None
    note: str = ""
    is_replaced: bool = False


def past_recommendations(recommendations: Sequence[PastRecommendation]) -> Iterator[Block]:
    if recommendations:
        yield Table(
            title="The board's recommendations so far",
            columns=[words("Review"), words("Signed"), words("Recommendation"), words("The sponsor's answer")],
            rows=[
                row(each.review, day(each.signed_on), f"{each.wording} {each.message}".strip(), _answer(each))
                for each in recommendations
            ],
        )


def _answer(each: PastRecommendation) -> str:
    if each.accepted is None:
        return "None is needed: the board replaced it." if each.is_replaced else "Not yet answered."
    when = f" on {day(each.answered_on)}" if each.answered_on else ""
    return f"{'Accepted' if each.accepted else 'Declined'}{when}. {each.note}".strip()
