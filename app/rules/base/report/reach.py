"""The words beside a chance of later success that may suppose too much information."""

from collections.abc import Iterator

from app.document.numbers import percent
from app.rules.base.judgement.reach import DoubtedGrowth


def growth_in_doubt(growth: DoubtedGrowth | None) -> Iterator[str]:
    if growth is None:
        return
    yield (
        "With no more subjects to come, that chance supposes that follow-up alone will add "
        f"{percent(growth.supposed - 1)} to the information. "
        + (
            "Check that enough follow-up remains, since nobody's is known to be over."
            if growth.most is None
            else f"The follow-up that remains can add at most about {percent(growth.most - 1)}."
        )
    )
