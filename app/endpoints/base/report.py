"""A kind's words for results by arm."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar, Generic

import pandas as pd

from app.document.blocks import Block, Column
from app.document.numbers import counted, out_of, with_interval, z_value
from app.endpoints.base.death_words import means_death
from app.endpoints.base.fields import E, Endpoint
from app.endpoints.base.listed import EVENT
from app.endpoints.base.null import NO_EFFECT, Null
from app.endpoints.base.results import Contrast, EndpointResult, Outcomes
from app.endpoints.open import scale_of
from app.stats.binary.counts import Counts
from app.stats.comparison import Estimate
from app.stats.estimable import NotEstimable
from app.stats.statistic import Better


@dataclass(frozen=True)
class AbsoluteEffect:
    """An outcome in percentage points, as the first page sets benefits beside harms."""

    label: str
    seen: Mapping[str, Counts | str]
    """By arm. Text, where it is not a count."""
    differences: dict[str, Estimate]
    null: Null = NO_EFFECT
    """The endpoint's own, if its margin is on this scale."""
    caveat: str | None = None
    """What the figure's note must say of it."""
    better: Better | None = None
    """The side that favours treatment, if it is not that of the endpoint."""
    flag: str = EVENT
    """That of the summariser's `flags` whose subjects are counted in `seen`."""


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
        complete, pooling, scale = contrast.complete_cases, contrast.pooling, scale_of(self.endpoint)
        if complete is None or pooling is None:
            return []
        if not pooling.imputed:
            return ["No outcome is missing, so none is imputed."]
        found, missing = complete.comparison, counted(pooling.imputed, "missing outcome")
        drawn = f"That estimate and z pool {pooling.imputations} imputations of {missing}."
        if isinstance(found.statistic, NotEstimable):
            return [drawn]
        alone = f"{with_interval(found.estimate, scale.write)}, with a z of {z_value(found.statistic.z)}"
        return [drawn, f"Complete cases alone, which decide nothing, give {alone}."]

    def analysed(self, result: EndpointResult, arms: Collection[str]) -> str:
        """Say how many subjects of these arms were analysed, for the title of a figure or a table."""
        groups = [result.outcomes.arms[arm] for arm in arms]
        known, missing = sum(each.n for each in groups), sum(each.missing for each in groups)
        return f"{known:,} observed and {missing:,} imputed" if self.endpoint.imputation else f"{known:,} analysed"

    def further_columns(self) -> dict[Column, Callable[[Contrast], str]]:
        """Return what the table of comparisons has beside the effect, z and p."""
        return {}

    def displays(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        """Yield what follows the table of comparisons. `who` names the population, and `colours` are by arm."""
        yield from ()

    def absolute_effect(self, result: EndpointResult) -> AbsoluteEffect | None:
        return None

    def deaths(self, outcome: pd.DataFrame) -> pd.Series | None:
        """Read deaths from the outcomes, for a plan with no column of its own for them, or return None.

        A subject has 1 for a death, 0 for none, and NaN where the outcome is pending or missing.
        """
        return deaths_in(self.endpoint, outcome)


def deaths_in(endpoint: Endpoint, outcome: pd.DataFrame) -> pd.Series | None:
    """Read deaths from an outcome whose label says that it is death, or survival, and nothing else."""
    if not means_death(endpoint.label):
        return None
    if endpoint.gives("shares"):
        return outcome["value"] if endpoint.better == "lower" else 1 - outcome["value"]
    return outcome["value"] if "time" in outcome and not endpoint.gives("recurrences") else None
