"""A kind's words for results by arm."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar, Generic

from app.document.blocks import Block, Column
from app.document.numbers import out_of
from app.endpoints.base.fields import E
from app.endpoints.base.null import NO_EFFECT, Null
from app.endpoints.base.results import Contrast, EndpointResult, Outcomes
from app.stats.binary.counts import Counts
from app.stats.comparison import Estimate


@dataclass(frozen=True)
class AbsoluteEffect:
    """An outcome in percentage points, as the first page sets benefits beside harms."""

    label: str
    seen: Mapping[str, Counts | str]
    """By arm. Text, where it is not a count."""
    differences: dict[str, Estimate]
    null: Null = NO_EFFECT
    """The endpoint's own, if its margin is on this scale."""


@dataclass(frozen=True)
class EndpointReport(Generic[E]):
    left_out_of_the_balance: ClassVar[str | None] = None
    """What the first page says if the kind has no absolute effect."""
    has_a_line_on_page_one: ClassVar[bool] = False
    """Whether the first page gives its result in a sentence, where no rule's verdict does."""

    endpoint: E

    def observed(self, arms: Mapping[str, Outcomes]) -> str:
        """Say what was seen on a treatment arm and on control, to open a verdict."""
        return "Events: " + " against ".join(
            f"{out_of(each.events or 0, each.n)} on {arm}" for arm, each in arms.items()
        )

    def remarks(self, contrast: Contrast) -> list[str]:
        """Return the sentences that follow the estimate in a verdict."""
        return []

    def analysed(self, result: EndpointResult, arms: Collection[str]) -> str:
        """Say how many subjects of these arms were analysed, for the title of a figure or a table."""
        return f"{sum(result.outcomes.arms[arm].n for arm in arms):,} analysed"

    def further_columns(self) -> dict[Column, Callable[[Contrast], str]]:
        """Return what the table of comparisons has beside the effect, z and p."""
        return {}

    def displays(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        """Yield what follows the table of comparisons. `who` names the population, and `colours` are by arm."""
        yield from ()

    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect | None:
        return None
