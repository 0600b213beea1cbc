"""The check that no derived column carries a closed outcome into the open report."""

from collections.abc import Iterator

from app.language.problems import Problem
from app.language.reads import ADVERSE_EVENTS, Read, reads_of
from app.plans.conduct import Discontinuation
from app.plans.derived import derivation_of
from app.plans.derived_checks import closed_outcomes, outcome_columns, outcome_sources, telling
from app.plans.derived_totals import FromRows
from app.plans.plan import Plan
from app.plans.withheld_parts import with_only_what_is_counted


def open_derivation_problems(plan: Plan) -> Iterator[Problem]:
    if "pooled-outcomes" in plan.open or not plan.derived:
        return
    closed, opened = outcome_sources(plan, closed_outcomes(plan)), _unguarded_reads(plan)
    for name, each in plan.derived.items():
        own = Read(each.target, name)
        if own in opened and (source := _closed_source(plan, own, closed)):
            remedy = (
                "give the rows that are known at enrolment their own entry of `tables`, with a `where`"
                if source.table in plan.tables
                else "list that one under `baseline` if it is known by then"
            )
            opening = "" if len(plan.arms) == 1 else ", or add `pooled-outcomes` to `open`"
            yield Problem(
                ("derived", name),
                f"The open report reads `{name}`, which would show a closed outcome through "
                f"`{source.column or source.table}`. Derive it from other columns, or {remedy}{opening}.",
            )


def _closed_source(plan: Plan, own: Read, closed: set[Read]) -> Read | None:
    """Find what a column would tell of. Adverse events may be timed from the last dose, as ADaM's own flag is."""
    exposure = plan.conduct.exposure
    if own.table != ADVERSE_EVENTS or exposure is None:
        return telling(plan, [own], closed)
    ends = set(reads_of(None, exposure.last_dose)) - outcome_sources(plan, outcome_columns(plan))
    derived = {name: each for name, each in plan.derived.items() if Read(each.target, name) not in ends}
    return telling(plan.model_copy(update={"derived": derived}), [own], closed - ends)


def _unguarded_reads(plan: Plan) -> set[Read]:
    """Return what the open report reads, less what has a guard of its own, such as a population opened by name."""
    shown = with_only_what_is_counted(plan)
    populations = {name: each for name, each in shown.populations.items() if not each.open}
    conduct = plan.conduct.model_copy(update={"discontinuation": None})
    reads = set(shown.model_copy(update={"populations": populations, "conduct": conduct}).open_reads())
    if (stopping := plan.conduct.discontinuation) and stopping.is_open:
        reads |= set(reads_of(None, *stopping.columns())) - _first_picked(plan, stopping)
    reads.update(read for table in plan.tables for read in reads_of(table, *plan.conduct.columns_in(table)))
    if "pooled-safety" in plan.open:
        reads.update(plan.named_in(ADVERSE_EVENTS))
    return reads


def _first_picked(plan: Plan, stopping: Discontinuation) -> set[Read]:
    """Return the reason for stopping and its date, if each is the first in a table such as DS, which holds deaths too.

    Only those who stopped for one of `open_reasons` are counted, as when the subject table has the reason. Were it the
    last, each later death would take one from those counts.
    """
    made = {read: derivation_of(read, plan.derived) for read in reads_of(None, stopping.reason, stopping.date)}
    return {read for read, each in made.items() if isinstance(each, FromRows) and each.take == "first"}
