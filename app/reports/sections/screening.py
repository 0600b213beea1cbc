"""From screening to enrolment. Those who were not enrolled have no arm."""

from collections.abc import Iterator

from app.analysis.open_analysis import OpenResults
from app.analysis.screening import Screened
from app.document.blocks import Column, Table, row, words
from app.document.numbers import share, whole

_MOST_REASONS = 25


def commonest_reasons(found: Screened, most: int) -> list[tuple[str, int]]:
    """List the reasons for not enrolling, with the rarest as one if there are many."""
    reasons = list(found.reasons.items())
    if len(reasons) <= most + 1:
        return reasons
    return [*reasons[:most], (f"{len(reasons) - most:,} other reasons", sum(n for _, n in reasons[most:]))]


def screening(found: Screened | None, results: OpenResults) -> Iterator[Table]:
    if found is None:
        return
    total = found.failed + found.entered
    rows = [row("Screened", whole(total), style="group"), row("Not enrolled", share(found.failed, total))]
    rows += [row(name, share(n, total), style="nested") for name, n in commonest_reasons(found, _MOST_REASONS)]
    rows += [row("Treated outside the randomisation", share(results.safety_only, total))] if results.safety_only else []
    yield Table(
        title="Screening",
        columns=[words("Candidates"), Column(name="Number")],
        rows=[*rows, row("Enrolled", share(results.enrolled, total))],
        notes=["Each candidate counts once, by the last screening. Those still in screening are not counted."],
    )
