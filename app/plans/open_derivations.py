"""The check that no derived column carries a closed outcome into the open report."""

from collections.abc import Iterator

from app.language.problems import Problem
from app.language.reads import ADVERSE_EVENTS, Read, reads_of
from app.plans.derived_checks import closed_outcomes, outcome_sources, telling
from app.plans.plan import Plan
from app.plans.withheld_parts import withheld_parts


def open_derivation_problems(plan: Plan) -> Iterator[Problem]:
    if "pooled-outcomes" in plan.open or not plan.derived:
        return
    closed, opened = outcome_sources(plan, closed_outcomes(plan)), _unguarded_reads(plan)
    for name, each in plan.derived.items():
        own = Read(each.target, name)
        if own in opened and (source := telling(plan, [own], closed)):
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


def _unguarded_reads(plan: Plan) -> set[Read]:
    """Return what the open report reads, less the last contact and the populations withheld or opened by name."""
    withheld = withheld_parts(plan).populations
    populations = {name: each for name, each in plan.populations.items() if name not in withheld and not each.open}
    subjects = plan.subjects.model_copy(update={"last_seen": None})
    reads = set(plan.model_copy(update={"populations": populations, "subjects": subjects}).open_reads())
    reads.update(read for table in plan.tables for read in reads_of(table, *plan.conduct.columns_in(table)))
    if "pooled-safety" in plan.open:
        reads.update(plan.named_in(ADVERSE_EVENTS))
    return reads
