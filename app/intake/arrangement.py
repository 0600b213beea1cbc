"""Which uploaded table is which, judged by its columns unless the plan names the file."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.intake.files import Table, UnreadableFile, read_tables
from app.intake.findings import Finding, UnusableData, stop_if_blocked
from app.intake.sheet import column_in
from app.plans.plan import Plan
from app.plans.problems import choices


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


@dataclass(frozen=True)
class Arrangement:
    subjects: Table
    adverse_events: Table | None
    outcomes: dict[str, Table]
    readings: Table | None
    feed: Table | None
    spare: list[Table]


def read_uploads(plan: Plan, uploads: Sequence[Upload]) -> list[Table]:
    tables: list[Table] = []
    faults = [] if uploads else ["Choose at least one file."]
    for upload in uploads:
        try:
            tables += read_tables(upload.name, upload.content, encoding=plan.reading.encoding)
        except UnreadableFile as error:
            faults.append(str(error))
    if faults:
        raise UnusableData(faults)
    return tables


def arrange(plan: Plan, tables: Sequence[Table]) -> Arrangement:
    picker = _Picker(list(tables), [], {column.casefold() for column in plan.key_file_columns()}, tables)
    events = plan.adverse_events
    # Event and outcome tables often repeat the subject table's columns, so they are set aside first.
    adverse_events = (
        picker.take("adverse_events", events.file, plan.adverse_event_columns(), events.term) if events else None
    )
    outcomes = {
        name: picker.take(f"tables.{name}", table.file, plan.columns_in(name), plan.columns_in(name)[-1])
        for name, table in plan.tables.items()
    }
    readings, feed = _diagnostic_tables(plan, picker)
    subjects = picker.take("subjects", plan.subjects.file, plan.columns_in(None), None)
    stop_if_blocked(picker.findings)
    assert subjects is not None
    return Arrangement(
        subjects, adverse_events, {name: t for name, t in outcomes.items() if t}, readings, feed, picker.left
    )


def _diagnostic_tables(plan: Plan, picker: "_Picker") -> tuple[Table | None, Table | None]:
    if plan.diagnostic is None:
        return None, None
    readings, feed = plan.diagnostic.readings, plan.diagnostic.prevalence
    taken = picker.take(
        "diagnostic.readings", readings.file, [plan.subjects.id, *readings.columns()], readings.columns()[-1]
    )
    # The laboratory's counts matter only until the first interim review, so a snapshot may come without them.
    if feed is None or not picker.candidates(feed.file, feed.columns()[-1]):
        return taken, None
    return taken, picker.take("diagnostic.prevalence", feed.file, feed.columns(), feed.columns()[-1])


def missing_columns(table: Table, needed: Sequence[str], elsewhere: Sequence[Table] = ()) -> list[Finding]:
    return [
        Finding(
            blocking=True,
            file=table.file,
            column=column,
            problem="The plan reads this column, but the file does not have it.",
            remedy=f"Add it, or rename the column that holds it. {_hint(column, table, elsewhere)}".strip(),
        )
        for column in needed
        if column_in(table, column) is None
    ]


def _hint(column: str, table: Table, elsewhere: Sequence[Table]) -> str:
    if other := next((each for each in elsewhere if column_in(each, column)), None):
        return f"{other.file} has it: an endpoint reads another file through `table`."
    remedy = choices(column, table.frame.columns)
    return remedy if remedy.startswith("Did") else ""


@dataclass
class _Picker:
    left: list[Table]
    findings: list[Finding]
    key_columns: set[str]
    everything: Sequence[Table]

    def is_key(self, table: Table) -> bool:
        return {column.casefold() for column in table.frame.columns} == self.key_columns

    def candidates(self, file: str | None, telling: str | None) -> list[Table]:
        if file is not None:
            return [table for table in self.left if file.casefold() in (table.name, table.file.casefold())]
        return [table for table in self.left if telling is None or column_in(table, telling)]

    def take(self, section: str, file: str | None, needed: list[str], telling: str | None) -> Table | None:
        """The table with most of the `needed` columns, among those with the file's name or the `telling` column."""
        candidates = self.candidates(file, telling)
        if not candidates:
            wanted = f"named {file}" if file else f"with the columns {', '.join(needed)}"
            self._block(f"No file was found for the plan's `{section}`.", f"Add a file {wanted}.")
            return None
        scores = [sum(column_in(table, column) is not None for column in needed) for table in candidates]
        best = [table for table, score in zip(candidates, scores, strict=True) if score == max(scores)]
        # A key file also has the subject column, which is all that a very small plan needs.
        best = [table for table in best if not self.is_key(table)] or best
        rivals = best[1:]
        if rivals:
            files = " and ".join(table.file for table in [best[0], *rivals])
            self._block(f"{files} could each be the plan's `{section}`.", f"Send one, or set `{section}.file`.")
        self.left = [table for table in self.left if table is not best[0]]
        self.findings += missing_columns(best[0], needed, elsewhere=self.everything)
        return best[0]

    def _block(self, problem: str, remedy: str) -> None:
        self.findings.append(Finding(blocking=True, problem=problem, remedy=remedy))
