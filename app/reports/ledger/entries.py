"""Every look on record, with what has become of it. The tables of looks are made from these."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from app.document.blocks import RowStyle
from app.ledger.accounts import Account
from app.ledger.looks import Look
from app.ledger.state import State
from app.rules.base.report.history import look_at_the_stop

Fate = Literal["stands", "superseded", "replaced", "at the stop"]

_MARKS = {
    "superseded": "Superseded: a correction withdrew this look, so it decides nothing.",
    "replaced": "Replaced: a later look took its place, so alpha is spent once for the two.",
    "at the stop": "At the stop: this look gave the verdict, and the overrun repeats it on all the data.",
    "held elsewhere": "Held elsewhere: its result is not known here, but it spends its alpha.",
    "assumed": "Assumed: there is no result for it, so it is taken as held at its planned size, and spends its alpha.",
}


@dataclass(frozen=True)
class LookEntry:
    account: Account
    look: Look
    fate: Fate
    is_latest: bool = False
    """It was taken at the latest review."""
    correction: int = 0
    """Which of the trial's corrections withdrew it, from 1. One review can be corrected several times."""

    @property
    def is_withdrawn(self) -> bool:
        return self.fate in ("superseded", "replaced")

    @property
    def marks(self) -> list[str]:
        return [mark for mark in (self.look.source.replace("-", " "), self.fate) if mark in _MARKS]

    @property
    def style(self) -> RowStyle:
        if self.is_withdrawn:
            return "projected"
        return "current" if self.is_latest else ""

    @property
    def place(self) -> tuple[bool, int, bool, int]:
        """Order the entries in time. Looks with no result here come first, and a withdrawn one before its successor."""
        is_analysed = self.look.source == "analysed"
        when = self.look.position if is_analysed else self.look.number or 0
        return is_analysed, when, self.fate != "superseded", self.correction

    def marked(self, name: str) -> str:
        marks = [*self.marks, "overrun"] if self.look.basis == "overrun" else self.marks
        return f"{name} ({', '.join(marks)})" if marks else name


def entries_of(state: State) -> list[LookEntry]:
    """List the looks by hypothesis, and within each in the order in which they were taken."""
    own = (sorted(_own(state, account), key=lambda entry: entry.place) for account in state.accounts.values())
    return [entry for entries in own for entry in entries]


def _own(state: State, account: Account) -> Iterator[LookEntry]:
    for number, each in enumerate(state.corrections, start=1):
        own = (look for look in each.superseded.looks if _owner(state, look) is account)
        yield from (LookEntry(account, look, "superseded", correction=number) for look in own)
    for look in account.replaced:
        yield LookEntry(account, look, "at the stop" if look is look_at_the_stop(account, look.part) else "replaced")
    for look in account.looks:
        yield LookEntry(account, look, "stands", state.is_of_latest_review(look))


def _owner(state: State, look: Look) -> Account | None:
    """Find the account of a withdrawn look. After a clerical change there is only the name of its test to go by."""

    def likeness(account: Account) -> tuple[bool, bool]:
        return account.test.hypothesis_digest == look.hypothesis, account.test.name == look.test

    return max(reversed(state.accounts.values()), key=likeness, default=None)


def shared_notes(state: State, entries: Sequence[LookEntry]) -> Iterator[str]:
    looks = [entry.look for entry in entries]
    if any(look.is_weighted for look in looks):
        yield "* The z weights the two stages as they were planned."
    if any(entry.account in state.retired for entry in entries):
        yield "Retired: since an amendment or a restart, the trial no longer tests this hypothesis."
    marks = {mark for entry in entries for mark in entry.marks}
    yield from (note for mark, note in _MARKS.items() if mark in marks)
