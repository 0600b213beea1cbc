"""Which tables and columns a plan keeps closed, and so which parts of the plan read closed data.

A derived column is as closed as anything that goes into it.
"""

from app.language.conditions import Condition, columns_of, requirements_of
from app.language.reads import ADVERSE_EVENTS, Read, reads_of
from app.language.shapes import field_and_event
from app.language.standard_names import OF_DEATH, OF_TIME_IN_TRIAL, POPULATIONS
from app.plans.derived import is_derived, with_source_columns
from app.plans.derived_checks import derived_after_enrolment, outcome_columns, outcome_sources, telling
from app.plans.derived_totals import FromRows
from app.plans.plan import Plan


def opens_conduct(plan: Plan) -> bool:
    """Say whether the plan opens both pooled outcomes and pooled safety.

    Deaths, and totals that would give deaths or closed reasons by subtraction, are both outcome and safety.
    """
    return {"pooled-outcomes", "pooled-safety"} <= set(plan.open)


def closed_outcomes_read(plan: Plan, *parts: Condition | str | None, with_stopping: bool = True) -> list[str]:
    """Name the columns of these parts that tell of a closed outcome or harm, a death, or the end of follow-up.

    CDISC's names for these count too, since they stand in for the plan's own where a file lacks those.
    In a cluster trial these are closed whatever the plan opens, since such a count can come from a few clusters.
    """
    if plan.clusters:
        plan = plan.model_copy(update={"open": ()})
    stopping = plan.conduct.discontinuation if with_stopping else None
    fates = [*death_columns(plan), *reads_of(None, *OF_DEATH, *(stopping.columns() if stopping else ()))]
    closed = (
        set() if opens_conduct(plan) else outcome_sources(plan, fates) - set(reads_of(None, plan.subjects.last_seen))
    )
    if with_stopping and not opens_conduct(plan):
        closed |= _time_in_trial(plan)
    closed = _with_other_spellings(plan, closed)
    outcomes = outcome_sources(plan, outcome_columns(plan))
    closed = closed - outcomes if "pooled-outcomes" in plan.open else closed | with_copies(plan, outcomes)
    if "pooled-safety" not in plan.open:
        closed |= {Read(name, "") for name in tables_of_adverse_events(plan)}
        closed |= with_copies(plan, set(_describing_events(plan)))
    return list(dict.fromkeys(read.column for read in reads_of(None, *parts) if telling(plan, [read], closed)))


def later_data_read(plan: Plan, *parts: Condition | str | None) -> list[str]:
    """Name the columns of these parts that may rest on what came after enrolment, and that the plan does not open.

    That is any further table, any other event of a REDCap export, the doses and the deviations. By listing a column
    under `baseline`, the plan says that it is known at enrolment, whatever it is derived from.
    """
    at_enrolment = known_at_enrolment(plan)
    first_events = {None, *(_event(read) for read in at_enrolment)}
    derived = {name: each for name, each in plan.derived.items() if Read(each.target, name) not in at_enrolment}
    outcomes = outcome_sources(plan, outcome_columns(plan)) if "pooled-outcomes" in plan.open else set()
    open_tables = _open_tables(plan)
    of_treatment = set(with_source_columns(_doses_and_deviations(plan), derived, anchors=False))
    of_treatment = _with_other_spellings(plan, of_treatment)
    copies = {read for name in plan.tables if name not in open_tables for read in _unpivoted(plan, name)}
    copies |= {Read(None, read.column) for read in closed_table_reads(plan) if _may_share(plan, read.table)}

    def is_later(read: Read) -> bool:
        if read in at_enrolment or read in outcomes:
            return False
        if read in of_treatment or read in copies:
            return True
        return _event(read) not in first_events if read.table is None else read.table not in open_tables

    reads = reads_of(None, *parts)
    return [read.column for read in reads if any(map(is_later, with_source_columns([read], derived)))]


def closed_table_reads(plan: Plan) -> list[Read]:
    """List what the plan reads in the further tables that it does not open, or filters them by.

    ADaM repeats the populations' flags in every table. Those come from the subject table, so they are left out.
    """
    opened, flags = _open_tables(plan), POPULATIONS.values()
    closed = (name for name in plan.tables if name not in opened)
    return [Read(name, column) for name in closed for column in plan.columns_in(name) if column.upper() not in flags]


def site_reads_closed_data(plan: Plan) -> bool:
    """Say whether the column of sites is one that the plan also reads as closed data."""
    site = plan.subjects.site
    of_treatment = _with_other_spellings(plan, set(_doses_and_deviations(plan)))
    return bool(closed_outcomes_read(plan, site) or telling(plan, reads_of(None, site), of_treatment))


def with_copies(plan: Plan, reads: set[Read]) -> set[Read]:
    """Add the subject table's columns that may hold the same values, unless they are listed as known at enrolment.

    One file can serve several tables. So a column of the same name is taken to be a copy, as is one that is unpivoted.
    """
    at_enrolment = reads_of(None, *plan.subjects.columns(), *(row.column for row in plan.baseline))
    copies = {Read(None, read.column) for read in reads if read.table and read.column and _may_share(plan, read.table)}
    copies |= {copy for read in reads if read.table for copy in _unpivoted(plan, read.table)}
    return reads | (copies - set(at_enrolment)) | _summaries_of(plan, reads)


def _summaries_of(plan: Plan, reads: set[Read]) -> set[Read]:
    """Return the derived columns that summarise an outcome's rows through another entry of `tables` on its file.

    Any of their columns can tell of the outcome, as AVAL does of CHG, except one that repeats the baseline in each row.
    """
    sources = [source for endpoint in plan.all_endpoints.values() for source in endpoint.sources]
    baselines = {name.casefold() for name in columns_of("BASE", *(getattr(each, "baseline", None) for each in sources))}
    tables = {read.table for read in reads.intersection(outcome_columns(plan))}

    def keeps_its_rows(each: FromRows, table: str | None) -> bool:
        one, other = plan.tables.get(each.table), plan.tables.get(table or "")
        if not (one and other and one.file and other.file) or one.file.casefold() != other.file.casefold():
            return False
        met = requirements_of(other.where)
        return one.unpivot == other.unpivot and all(test in met for test in requirements_of(one.where, each.where))

    return {
        Read(None, name)
        for name, each in derived_after_enrolment(plan).items()
        if isinstance(each, FromRows) and not each.since and (each.column or "").casefold() not in baselines
        if any(keeps_its_rows(each, table) for table in tables)
    }


def known_at_enrolment(plan: Plan) -> set[Read]:
    named = reads_of(None, *plan.subjects.columns(), *(row.column for row in plan.baseline))
    return set(named) - set(reads_of(None, plan.subjects.last_seen))


def death_columns(plan: Plan) -> list[Read]:
    return reads_of(None, plan.conduct.died, plan.conduct.death_date, plan.conduct.cause_of_death)


def tables_of_adverse_events(plan: Plan) -> set[str]:
    """Name the entries of `tables` that read the adverse events' file.

    Where the plan does not name both files, a column that describes an event shows that they are one.
    """
    if (events := plan.adverse_events) is None:
        return set()
    kinds = [read.column for read in _describing_events(plan)]

    def is_shared(name: str, file: str | None) -> bool:
        if file and (events.file or file == plan.subjects.file):
            return file == events.file != plan.subjects.file
        return file == ADVERSE_EVENTS or not set(plan.named_in(name)).isdisjoint(reads_of(name, *kinds))

    return {name for name, table in plan.tables.items() if is_shared(name, table.file)}


def _with_other_spellings(plan: Plan, reads: set[Read]) -> set[Read]:
    """Add the plan's other names for these REDCap fields. A field of one event can be named with it or without."""
    fields = {field_and_event(read.folded) for read in reads if read.table is None}

    def is_same(field: str, event: str | None) -> bool:
        return any(field == other and None in (event, at) for other, at in fields)

    return reads | {read for read in plan.named_in(None) if is_same(*field_and_event(read.folded))}


def _describing_events(plan: Plan) -> list[Read]:
    if (events := plan.adverse_events) is None:
        return []
    kinds = (events.term, events.organ_class, events.serious, events.fatal, events.related, events.severity)
    return reads_of(ADVERSE_EVENTS, *kinds)


def _unpivoted(plan: Plan, table: str) -> list[Read]:
    """List the columns that fill a table's rows, as the subject table has them if it is read from the same file."""
    shape = plan.shape_of(table)
    return reads_of(None, *shape.unpivot.sources()) if shape and shape.unpivot and _may_share(plan, table) else []


def _open_tables(plan: Plan) -> set[str | None]:
    outcomes = outcome_sources(plan, outcome_columns(plan)) if "pooled-outcomes" in plan.open else set()
    harms = tables_of_adverse_events(plan) if "pooled-safety" in plan.open else set()
    return {*(read.table for read in outcomes), *harms}


def _may_share(plan: Plan, table: str | None) -> bool:
    """Say whether a table may be read from the subject table's file."""
    shape = plan.shape_of(table)
    return not (shape and shape.file and plan.subjects.file) or shape.file.casefold() == plan.subjects.file.casefold()


def _time_in_trial(plan: Plan) -> set[Read]:
    """Return the columns of exposure and of the end of follow-up, which death or failing treatment cuts short.

    The subject table's columns behind them count too, as do those that an analysis reads to this end, unless they are
    known at enrolment.
    """
    exposure = plan.conduct.exposure
    named = reads_of(None, plan.subjects.last_seen, *OF_TIME_IN_TRIAL, *(exposure.columns() if exposure else ()))
    analysed = [read for each in plan.analyses for read in each.follow_up_reads()]
    analysed += [Read(None, each.hazards.time) for each in plan.deciding_imputations.values() if each.hazards]
    behind = with_source_columns([*named, *analysed], plan.derived, anchors=False)
    recorded = {read for read in behind if read.table is None and not is_derived(read, plan.derived)}
    return set(named) | (recorded - known_at_enrolment(plan))


def _doses_and_deviations(plan: Plan) -> list[Read]:
    """List the columns that can tell which treatment was given. No entry of `open` opens them whole."""
    exposure, deviations = plan.conduct.exposure, plan.conduct.deviations
    doses = reads_of(None, *(dose.column for dose in exposure.doses)) if exposure else []
    return [*doses, *(reads_of(deviations.table, *deviations.columns()) if deviations else ())]


def _event(read: Read) -> str | None:
    return field_and_event(read.folded)[1] or None
