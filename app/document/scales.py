"""How an effect is named and written."""

from dataclasses import dataclass, replace

from app.document.numbers import Format, percent, points


@dataclass(frozen=True)
class Scale:
    name: str
    unit: str
    write: Format
    neutral: float = 0.0
    of_an_arm: str = "events"
    """What a table gives of each arm, beside this effect."""
    drawn_within: tuple[float, float] | None = None
    """The furthest that an axis reaches, for an effect whose limits can lie very far out."""
    has_bare_margin: bool = False
    """Whether a ratio's margin is given without its name and side, as issued reports have it."""

    @property
    def factor(self) -> float:
        """What an axis multiplies the effect by."""
        return 100 if self.write in (points, percent) else 1

    @property
    def on_an_axis(self) -> str:
        return f"{self.name}, in per cent" if self.write is percent and not self.unit else self.described

    @property
    def described(self) -> str:
        return f"{self.name}, in {self.unit}" if self.unit else self.name

    @property
    def in_a_sentence(self) -> "Scale":
        """This scale with its name's capital dropped. An abbreviation, and a unit such as mL, keep theirs."""
        return self if self.name[1:2].isupper() else replace(self, name=self.name[:1].lower() + self.name[1:])


RISK_DIFFERENCE = Scale("Difference", "percentage points", points)
