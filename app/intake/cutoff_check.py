"""Whether the cut-off that comes with an upload fits its data. A mistyped year passes every other check."""

from collections.abc import Iterator
from datetime import date

import pandas as pd

from app.intake.snapshot import Intake
from app.plans.plan import Plan
from app.tables.findings import Finding

_FAR = pd.Timedelta(days=120)
_REMEDY = "Check the cut-off and the export. If either is wrong, upload again and withdraw this snapshot."


def far_cutoff(plan: Plan, intake: Intake, cutoff: date) -> Iterator[Finding]:
    """Yield a note if the data end long before the cut-off, or if most subjects were enrolled after it."""
    data, late = intake.data, intake.tables[0].after_cutoff
    if late > data.enrolled:
        yield _note(f"Most subjects, {late:,} of {late + data.enrolled:,}, were enrolled after the cut-off, {cutoff}.")
    dates = {"enrolment": data.subjects["enrolled_latest"], "contact": data.subjects["last_seen"]}
    if data.adverse_events and "start" in data.adverse_events.rows:
        dates["adverse event"] = data.adverse_events.rows["start"]
    latest = {what: day for what, days in dates.items() if pd.notna(day := days.max())}
    # Once enrolment is complete, only the dates of contact tell how far follow-up goes.
    is_silent_for_a_reason = data.enrolled >= plan.enrolment.target and "contact" not in latest
    if latest and not late and not is_silent_for_a_reason:
        what = max(latest, key=lambda each: latest[each])
        if (gap := pd.Timestamp(cutoff) - latest[what]) > _FAR:
            problem = f"The data end {gap.days:,} days before the cut-off, {cutoff}"
            yield _note(f"{problem}: the latest {what} is on {latest[what].date()}.")


def _note(problem: str) -> Finding:
    return Finding(blocking=False, prominent=True, problem=problem, remedy=_REMEDY)
