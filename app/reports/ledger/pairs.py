"""Every look that a diagnostic trial has taken, with a row for each pair at each review."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from app.document.blocks import Column, Row, RowStyle, Table, row, words
from app.document.numbers import day, whole, z_value
from app.ledger.looks import Look
from app.ledger.state import State
from app.reports.ledger.entries import LookEntry, shared_notes
from app.reports.ledger.looks import statistic_text
from app.rules.base.report.words import hypothesis_names


def pairs_table(state: State, entries: Sequence[LookEntry]) -> Table:
    """Group the looks by review, since all the pairs are tested together and there can be many of them."""
    names, rows = hypothesis_names(state), list[Row]()
    for _, group in groupby(sorted(entries, key=lambda entry: entry.place), key=lambda entry: entry.place):
        own = list(group)
        look = own[0].look
        rows.append(row(f"{look.review}, cut off on {day(look.cutoff)}" if look.cutoff else look.review, style="group"))
        for account, pair in groupby(own, key=lambda entry: entry.account):
            rows.append(_row(names[account.id], list(pair)))
    parts = entries[0].account.test.parts
    measures = [Column(name=each.capitalize(), note=note) for each in parts for note in ("subjects", "z", "bound")]
    return Table(
        title="Every look taken",
        columns=[words("Pair"), *measures, words("Outcome")],
        rows=rows,
        notes=[*_notes([entry.look for entry in entries]), *shared_notes(state, entries)],
    )


def _row(name: str, pair: list[LookEntry]) -> Row:
    parts = pair[0].account.test.parts
    by_measure, cells = {entry.look.part: entry for entry in pair}, list[str]()
    for entry in map(by_measure.get, parts):
        cells += [whole(entry.look.information), statistic_text(entry), _bound(entry.look)] if entry else ["", "", ""]
    marked = max(pair, key=lambda entry: len(entry.marks))
    style: RowStyle = "projected" if all(entry.is_withdrawn for entry in pair) else ""
    return row(marked.marked(name), *cells, _outcome([entry.look for entry in pair], len(parts)), style=style)


def _bound(look: Look) -> str:
    if look.used.efficacy_z is None:
        return ""
    used = z_value(look.used.efficacy_z)
    standing = "none" if look.standing.efficacy_z is None else z_value(look.standing.efficacy_z)
    if not look.counts:
        return f"({used})"
    return used if used == standing else f"{used}; now {standing}"


def _outcome(looks: list[Look], parts: int) -> str:
    if all(look.z is None for look in looks):
        return "Not known"
    if not any(look.tested_efficacy for look in looks):
        return "Not tested"
    if not any(look.counts for look in looks if look.tested_efficacy):
        return "Not reached"
    if not all(look.decides for look in looks):
        return "As at the stop"
    crossed = [look.part for look in looks if look.crosses]
    if len(crossed) == parts:
        return "Both crossed"
    return f"Only {crossed[0]} crossed" if crossed else "Not crossed"


def _notes(looks: Sequence[Look]) -> Iterator[str]:
    if any(look.tested_efficacy and not look.counts for look in looks):
        yield "A bound in brackets does not count, because the pairs before it in the order have not all been shown."
    if any("now" in _bound(look) for look in looks):
        yield "“Now” gives the bound as it was solved again, once the pair held more alpha."
