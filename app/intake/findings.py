"""What the data checks find. Some findings block an analysis; the rest are reported beside it."""

from collections.abc import Iterable

from pydantic import BaseModel, ConfigDict

_ROWS_NAMED = 5


class Finding(BaseModel):
    model_config = ConfigDict(frozen=True)

    blocking: bool
    prominent: bool = False
    """It could change a verdict, so the report's summary gives it."""
    file: str | None = None
    column: str | None = None
    rows: tuple[int, ...] = ()
    problem: str
    remedy: str

    @property
    def place(self) -> str:
        rows = ", ".join(map(str, self.rows[:_ROWS_NAMED]))
        if len(self.rows) > _ROWS_NAMED:
            rows += f" and {len(self.rows) - _ROWS_NAMED:,} more"
        parts = [self.file, rows and f"row{'s' * (len(self.rows) > 1)} {rows}", self.column and f"column {self.column}"]
        return ", ".join(filter(None, parts))

    def __str__(self) -> str:
        return " ".join(filter(None, [self.place and f"{self.place}:", self.problem, self.remedy]))


class UnusableData(Exception):
    """Raised with every blocking finding at once, so that one round of mending is enough."""

    def __init__(self, messages: Iterable[str]) -> None:
        self.messages = list(messages)
        super().__init__("\n".join(self.messages))


def stop_if_blocked(findings: Iterable[Finding]) -> None:
    if blocking := [str(finding) for finding in findings if finding.blocking]:
        raise UnusableData(dict.fromkeys(blocking))


def quoted(values: Iterable[str]) -> str:
    """A few distinct values, for a message."""
    distinct = sorted({"".join(each if each.isprintable() else "\ufffd" for each in value) for value in set(values)})
    shown = ", ".join(f"“{value[:40]}”" for value in distinct[:_ROWS_NAMED])
    return shown + (f" and {len(distinct) - _ROWS_NAMED:,} more" if len(distinct) > _ROWS_NAMED else "")
