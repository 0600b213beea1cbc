"""Checks on derived columns: that each can be made, and which of them tell of an outcome."""

from collections.abc import Iterable, Iterator
from math import ceil

from app.language.arm_names import is_named_like_an_arm
from app.language.conditions import columns_of
from app.language.problems import Path, Problem, unknown
from app.language.reads import ADVERSE_EVENTS, Read, reads_of
from app.plans.derived import Arithmetic, DerivedBase, derivation_of, is_derived, with_source_columns
from app.plans.derived_totals import DaysIn, FromRows
from app.plans.plan import Plan
from app.plans.references import endpoint_path, row_tables


def derivation_problems(plan: Plan) -> Iterator[Problem]:
    if ADVERSE_EVENTS in plan.tables:
        yield Problem(("tables", ADVERSE_EVENTS), "This name means the `adverse_events` section. Choose another.")
    made: set[Read] = set()
    for name, each in plan.derived.items():
        yield from _can_be_made(plan, name, each, made)
        made.add(Read(each.target, name))
    yield from _windows(plan)


def _can_be_made(plan: Plan, name: str, each: DerivedBase, made: set[Read]) -> Iterator[Problem]:
    path: Path = ("derived", name)
    own, reads = Read(each.target, name), [*each.anchors(), *each.inputs()]
    yield from unknown((*path, "in"), each.target, row_tables(plan), "table")
    if isinstance(each, FromRows | DaysIn):
        yield from unknown((*path, "table"), each.table, plan.tables, "entry of `tables`")
        reads += reads_of(each.table, plan.tables[each.table].where) if each.table in plan.tables else []
    if own in made:
        yield Problem(path, "An earlier derived column has this name, but for its letter case.")
    if name.casefold() in {column.casefold() for column in _subject_columns(plan)}:
        yield Problem(path, "This column says whose each row is, so it cannot be derived. Choose another name.")
    for read in reads:
        if read == own:
            yield Problem(path, f"`{name}` cannot be derived from itself. Give the derived column a new name.")
        elif is_derived(read, plan.derived) and read not in made:
            yield Problem(path, f"This reads `{read.column}`, which is derived further down. Move that one above.")
        elif is_named_like_an_arm(read.column) and read.column not in plan.secret_columns():
            yield Problem(path, f"`{read.column}` is named like an arm, so no column may be derived from it.")


def _subject_columns(plan: Plan) -> list[str]:
    of_events = plan.adverse_events.subject if plan.adverse_events else None
    return columns_of(plan.subjects.id, of_events, *(table.subject for table in plan.tables.values()))


def _windows(plan: Plan) -> Iterator[Problem]:
    """Yield a problem for each endpoint whose `window_days` is shorter than the time over which it is derived.

    The open report counts pending subjects by `window_days`, and so does a review without a stated cut-off.
    """
    for name, endpoint in plan.endpoints.items():
        for source in endpoint.sources:
            reads = with_source_columns(reads_of(source.table, *source.outcome_columns()), plan.derived)
            made = [derivation_of(read, plan.derived) for read in reads]
            days = ceil(max((each.window_hours for each in made if each), default=0) / 24)
            if source.awaits_its_window and days > 1 and (source.window or 0) < days:
                outcome = f"“{source.label}”" if endpoint.components else "This outcome"
                text = f"{outcome} is derived over {days:,} days, so give a `window_days` of at least that."
                yield Problem((*endpoint_path(plan, name), "window_days"), text)


def outcome_sources(plan: Plan, outcomes: Iterable[Read]) -> set[Read]:
    """Return the columns that hold these outcomes or go into them, less any that the plan lists as baseline."""
    named = set(outcomes)
    at_baseline = reads_of(None, *plan.subjects.columns(), *(row.column for row in plan.baseline))
    derived = derived_after_enrolment(plan)
    harmless = {read for read in at_baseline if not is_derived(read, derived)}
    return named | (set(with_source_columns(named, derived, anchors=False)) - harmless)


def telling(plan: Plan, reads: Iterable[Read], sources: set[Read]) -> Read | None:
    """Find one of these columns, or of those behind them, that tells of the outcomes in `sources`.

    In an outcome's own table, every column does.
    """
    tables = {read.table for read in sources} - {None, ADVERSE_EVENTS}
    behind = with_source_columns(reads, derived_after_enrolment(plan))
    return next((read for read in behind if read in sources or read.table in tables), None)


def derived_after_enrolment(plan: Plan) -> dict[str, DerivedBase]:
    """Return the derived columns, less the values picked from a table's rows that the plan gives as known at enrolment.

    SDTM keeps the starting dates beside the deaths and the last doses, and a baseline score beside the later ones. Such
    a value is trusted as a column of the subject table would be, if something sets the later rows aside.
    """
    starts = reads_of(None, plan.subjects.enrolled, plan.subjects.first_dose)
    listed = reads_of(None, *(row.column for row in plan.baseline))

    def is_trusted(own: Read, each: FromRows) -> bool:
        table = plan.tables.get(each.table)
        is_early = each.take == "first" or bool(each.where or (table and table.where))
        return is_early and (own in starts or (own in listed and _only_goes_into_an_outcome(plan, own, each)))

    return {
        name: each
        for name, each in plan.derived.items()
        if not (isinstance(each, FromRows) and is_trusted(Read(None, name), each))
    }


def _only_goes_into_an_outcome(plan: Plan, own: Read, each: FromRows) -> bool:
    """Say whether a value is to an outcome as a baseline score is to the change from it."""
    outcomes = outcome_columns(plan)
    if each.column is None or each.since or own in outcomes or each.table in {read.table for read in outcomes}:
        return False
    changes = (derivation_of(read, plan.derived) for read in with_source_columns(outcomes, plan.derived))
    return any(isinstance(change, Arithmetic) and own in change.inputs() for change in changes)


def outcome_columns(plan: Plan) -> list[Read]:
    """List the columns of every outcome, with those that tell of one, as a death or the end of follow-up does."""
    outcomes = [
        read for name in plan.all_endpoints for read in plan.outcome_reads(name) if read.table != ADVERSE_EVENTS
    ]
    for source in (source for endpoint in plan.all_endpoints.values() for source in endpoint.sources):
        harmless = reads_of(None, *plan.subjects.columns(), *source.starting_columns())
        outcomes += [read for read in reads_of(None, *source.subject_columns()) if read not in harmless]
    return outcomes


def closed_outcomes(plan: Plan) -> list[Read]:
    """List the columns that stay closed unless the plan opens pooled outcomes."""
    outcomes = outcome_columns(plan)
    outcomes += set(reads_of(None, *plan.conduct.columns_in(None))) - set(reads_of(None, *plan.conduct.open_columns()))
    models = [*plan.analyses, *plan.deciding_imputations.values()]
    return outcomes + [Read(None, hazards.time) for each in models if (hazards := getattr(each, "hazards", None))]
