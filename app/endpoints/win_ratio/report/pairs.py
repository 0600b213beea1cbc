"""How one arm's pairs with control were decided, as a contrast stores it."""

from dataclasses import dataclass

from app.endpoints.base.results import Contrast
from app.endpoints.win_ratio.comparison import TIES
from app.endpoints.win_ratio.fields.endpoint import WinRatioEndpoint


@dataclass(frozen=True)
class Decided:
    """The pairs that reach one level. The shares are of all pairs, with the strata weighted as the ratio has them."""

    label: str
    wins: float
    losses: float
    undecided: float
    share_won: float
    share_lost: float
    share_undecided: float


def decided_by_level(endpoint: WinRatioEndpoint, contrast: Contrast) -> list[Decided]:
    """Return each level in turn, or nothing if there is no pair."""
    stored = {name: value for name, value in contrast.figures.items() if isinstance(value, float)}
    left = sum(value for name, value in stored.items() if name.startswith(("wins_", "losses_", TIES)))
    if not left:
        return []
    levels, share_left = [], 1.0
    for number, level in enumerate(endpoint.levels, start=1):
        wins, losses, won, lost = (stored[f"{name}_{number}"] for name in ("wins", "losses", "share_won", "share_lost"))
        left, share_left = left - wins - losses, max(0.0, share_left - won - lost)
        by = f", by {level.threshold:g} or more" if level.threshold else ""
        levels.append(Decided(f"{number}. {level.label}{by}", wins, losses, left, won, lost, share_left))
    return levels


def overall(levels: list[Decided]) -> Decided:
    """Add up the levels."""
    return Decided(
        label="All levels",
        wins=sum(each.wins for each in levels),
        losses=sum(each.losses for each in levels),
        undecided=levels[-1].undecided,
        share_won=sum(each.share_won for each in levels),
        share_lost=sum(each.share_lost for each in levels),
        share_undecided=levels[-1].share_undecided,
    )
