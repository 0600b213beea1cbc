"""A snapshot against the one before it. A digest holds what that takes, and no arm."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import BaseModel

from app.endpoints.base.components import component_of
from app.endpoints.base.fields import Endpoint
from app.intake.accounting import Origin
from app.intake.files import Table
from app.intake.mended_mapping import mended_columns
from app.intake.roles import KEY, SUBJECTS
from app.intake.snapshot import Intake
from app.plans.plan import Plan
from app.tables.findings import MOST_ROWS_LISTED, Finding, quoted

# If an amendment changes one of these, the outcome is another, and its values cannot be compared.
_DEFINING = {"type", "table", "column", "event", "no_event", "missing", "time", "unit", "status", "censored"}
# These change who is analysed, and no value that is known. Stored digests lack them.
_NOT_DEFINING = {"window_days", "count_pending", "missing_as"}
_DEFINING |= {"window_days", "count_pending", "grades", "categories"}
# Files round differently.
_TOLERANCE = 1e-6


class Comparison(BaseModel):
    cutoff: date | None
    """That of the snapshot before."""
    subjects: int
    added: int
    gone: int
    changed: dict[str, int | None]
    """By endpoint's label: subjects whose known outcome is now another or unknown. None if it was not compared."""
    adverse_events: tuple[int, int] | None
    """Before and now."""
    findings: list[Finding]


@dataclass(frozen=True)
class _Source:
    """An endpoint, or one of its components, with what was read of it."""

    label: str
    endpoint: Endpoint
    outcome: pd.DataFrame
    origin: Origin


def _sources(plan: Plan, intake: Intake) -> dict[str, _Source]:
    found = {}
    for name, endpoint in plan.endpoints.items():
        outcome, origin = intake.data.outcomes[name], intake.origins[name]
        if not endpoint.components:
            found[name] = _Source(endpoint.label, endpoint, outcome, origin)
        for place, each in enumerate(endpoint.components):
            label = f"{endpoint.label}: {each.label}"
            found[f"{name}[{place}]"] = _Source(label, each, component_of(outcome, place), origin.components[place])
    return found


@dataclass(frozen=True)
class Digest:
    outcomes: pd.DataFrame
    """By subject: `value:ENDPOINT`, and `time:ENDPOINT` for a time to event."""
    about: dict[str, Any]

    @classmethod
    def of(cls, plan: Plan, intake: Intake) -> Self:
        data, sources = intake.data, _sources(plan, intake)
        outcomes = {name: each.outcome for name, each in sources.items()}
        columns = {
            f"{part}:{name}": outcome[part]
            for name, outcome in outcomes.items()
            for part in ("value", "time")
            if part in outcome
        }
        about = {
            "cutoff": data.cutoff and data.cutoff.isoformat(),
            "events": len(data.adverse_events.rows) if data.adverse_events else None,
            "endpoints": {name: _definition(each.endpoint) for name, each in sources.items()},
            "mapping": {table.section: table.columns for table in intake.tables if table.section != KEY},
        }
        return cls(pd.DataFrame(columns, index=data.subjects.index), about)

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        table = pq.ParquetFile(pa.BufferReader(content)).read()
        return cls(table.to_pandas().set_index("subject"), json.loads(table.schema.metadata[b"about"]))

    def to_bytes(self) -> bytes:
        columns = {"subject": self.outcomes.index.array} | {name: cells.array for name, cells in self.outcomes.items()}
        content = pa.BufferOutputStream()
        pq.write_table(pa.table(columns, metadata={"about": json.dumps(self.about)}), content, use_dictionary=False)
        return bytes(content.getvalue())


def _definition(endpoint: Endpoint) -> str:
    return endpoint.model_dump_json(include=_DEFINING | (endpoint.outcome_fields - _NOT_DEFINING))


def compare(plan: Plan, intake: Intake, before: Digest, tables: Sequence[Table] = ()) -> Comparison:
    """Compare a snapshot with the digest of an earlier one. The `tables` show whether its mapping was mended."""
    now, mended = Digest.of(plan, intake), mended_columns(plan, intake.tables, before.about.get("mapping"), tables)
    gone = before.outcomes.index.difference(now.outcomes.index)
    earlier = before.outcomes.reindex(now.outcomes.index)
    since = f"the snapshot of {before.about['cutoff']}"
    findings = [each.finding(since) for each in mended]
    # Under other identifiers, nobody can be followed from one snapshot to the next.
    is_relabelled = any(each.section == SUBJECTS and each.name == plan.subjects.id for each in mended)
    findings += [_gone(intake, gone, since)] if len(gone) and not is_relabelled else []
    sources = _sources(plan, intake)
    changed: dict[str, int | None] = dict.fromkeys(each.label for each in sources.values())
    for name, source in sources.items():
        is_remapped = is_relabelled or any(each.is_read_by(plan, source.endpoint) for each in mended)
        if before.about["endpoints"].get(name) == now.about["endpoints"][name] and not is_remapped:
            subjects = earlier.index[_has_changed(name, source.endpoint, earlier, now.outcomes)]
            changed[source.label] = len(subjects)
            findings += [_changed(source.origin, source.label, subjects, since)] if len(subjects) else []
    events = (before.about["events"], now.about["events"])
    if None not in events and events[1] < events[0]:
        problem = f"There are fewer adverse events than in {since}: {events[1]:,} against {events[0]:,}."
        findings.append(Finding(blocking=False, problem=problem, remedy="Check that the export is complete."))
    return Comparison(
        cutoff=before.about["cutoff"],
        subjects=len(before.outcomes),
        added=len(now.outcomes) - len(before.outcomes) + len(gone),
        gone=len(gone),
        changed=changed,
        adverse_events=None if None in events else events,
        findings=findings,
    )


def _has_changed(name: str, endpoint: Endpoint, before: pd.DataFrame, now: pd.DataFrame) -> pd.Series:
    was, value = before[f"value:{name}"], now[f"value:{name}"]
    if f"time:{name}" not in now:
        return was.notna() & ~_is_close(was, value)
    old, time = before[f"time:{name}"], now[f"time:{name}"]
    is_same = _is_close(old, time)
    if endpoint.gives("recurrences"):
        # A count may grow with its time at risk. Neither may shrink.
        return was.notna() & ~((is_same & value.eq(was)) | (~is_same & (time > old) & (value >= was)))
    # Censored follow-up may grow, and end in an event. It may not shrink, and an event may not move.
    return (was.eq(1) & ~(value.eq(1) & is_same)) | (was.eq(0) & ~(value.notna() & (is_same | (time > old))))


def _is_close(one: pd.Series, other: pd.Series) -> pd.Series:
    return (one - other).abs() <= _TOLERANCE * one.abs()


def _gone(intake: Intake, gone: pd.Index, since: str) -> Finding:
    return Finding(
        blocking=False,
        file=intake.tables[0].file,
        subjects=tuple(gone[:MOST_ROWS_LISTED].tolist()),
        unlisted=max(0, len(gone) - MOST_ROWS_LISTED),
        problem=f"Enrolled in {since}, but gone from this one: {quoted(gone)}.",
        remedy="They are not analysed. Check that the export is complete.",
    )


def _changed(origin: Origin, label: str, subjects: pd.Index, since: str) -> Finding:
    listed = subjects[:MOST_ROWS_LISTED]
    rows = origin.rows.reindex(listed)
    return Finding(
        blocking=False,
        file=origin.file,
        column=origin.column,
        rows=tuple(rows.astype(int).tolist()) if rows.notna().all() else (),
        subjects=tuple(listed.tolist()),
        unlisted=len(subjects) - len(listed),
        problem=f"“{label}” has changed since {since} for {quoted(subjects)}.",
        remedy="The new value counts. Check that the change was meant.",
    )
