"""How an effect is named and written."""

from dataclasses import dataclass

from app.document.numbers import Format, points


@dataclass(frozen=True)
class Scale:
    name: str
    unit: str
    write: Format
    neutral: float = 0.0
    of_an_arm: str = "events"
    """What a table gives of each arm, beside this effect."""

    @property
    def described(self) -> str:
        return f"{self.name}, in {self.unit}" if self.unit else self.name


RISK_DIFFERENCE = Scale("Difference", "percentage points", points)
