"""Where a hypothesis puts its null, and the words for what rejecting it shows."""

from dataclasses import dataclass

from app.stats.comparison import Margin, SuperiorityMargin, benefit_sign
from app.stats.statistic import Better


@dataclass(frozen=True, kw_only=True)
class NullWords:
    """The phrases that depend on where the null lies."""

    aim: str
    """What is shown, or not shown."""
    test: str
    """What the test is called in an order of testing."""
    positive_z: str
    """It follows “A positive z”."""
    above: str
    below: str
    """These label the two sides of a figure of z. They name the `treatment` or the `control`."""
    margin: str = ""
    """What a legend calls the margin."""


_NONE = NullWords(
    aim="benefit",
    test="superiority",
    positive_z="favours the treatment",
    above="Favours {treatment}",
    below="Favours {control}",
)
_LOSS = NullWords(
    aim="non-inferiority",
    test="non-inferiority",
    positive_z="supports non-inferiority",
    above="{treatment} is within the margin",
    below="{treatment} is worse than the margin",
    margin="Non-inferiority margin",
)
_BENEFIT = NullWords(
    aim="benefit beyond the margin",
    test="superiority by the margin",
    positive_z="supports a benefit beyond the margin",
    above="{treatment} does better than the margin",
    below="{treatment} falls short of the margin",
    margin="Superiority margin",
)


@dataclass(frozen=True)
class Null:
    """A null hypothesis: no effect, a loss that is tolerated, or a benefit that must be exceeded.

    Each margin is a positive difference or a ratio, and at most one is given.
    """

    margin: float | None = None
    superiority_margin: float | None = None

    @property
    def has_margin(self) -> bool:
        """Whether the null is anything but no effect. Its test is then one-sided, and a low z is no sign of harm."""
        return self.size is not None

    @property
    def size(self) -> float | None:
        return self.margin or self.superiority_margin

    @property
    def tested(self) -> Margin:
        """The null as the methods in `stats` take it."""
        return SuperiorityMargin(self.superiority_margin) if self.superiority_margin else self.margin or 0.0

    @property
    def words(self) -> NullWords:
        return _BENEFIT if self.superiority_margin else _LOSS if self.margin else _NONE

    def effect(self, better: Better, *, is_ratio: bool) -> float | None:
        """Return the effect of treatment against control that lies on the margin, if there is one."""
        if self.size is None or is_ratio:
            return self.size
        return benefit_sign(better) * (self.size if self.superiority_margin else -self.size)


NO_EFFECT = Null()
