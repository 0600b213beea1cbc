"""Checks on how a plan reshapes its files: no new name may hide a column that the plan must not read."""

from collections.abc import Iterator

from app.language.arm_names import is_named_like_an_arm
from app.language.problems import Path, Problem
from app.language.reads import ADVERSE_EVENTS, Read
from app.language.shapes import Unpivot, field_and_event
from app.plans.derived import is_derived
from app.plans.plan import Plan
from app.plans.references import row_tables


def shape_problems(plan: Plan) -> Iterator[Problem]:
    for column in plan.columns_in(None):
        field, event = field_and_event(column)
        is_named_as_such = column in (plan.subjects.site, plan.subjects.cluster_column)
        if event and not is_named_as_such and (reason := _not_to_be_renamed(plan, field)):
            yield Problem(("subjects",), f"`{field}` {reason}, so it cannot be read as `{column}`.")
    for name in row_tables(plan):
        if (table := plan.shape_of(name)) and table.unpivot:
            path: Path = (ADVERSE_EVENTS, "unpivot") if name == ADVERSE_EVENTS else ("tables", name, "unpivot")
            yield from _unpivot_problems(plan, path, name, table.unpivot, table.subject or plan.subjects.id)


def _unpivot_problems(plan: Plan, path: Path, table: str, unpivot: Unpivot, subject: str) -> Iterator[Problem]:
    if unpivot.makes(subject):
        yield Problem(path, f"`{subject}` says whose each row is, so it cannot be a new column. Choose another name.")
    for column in unpivot.sources():
        if reason := _not_to_be_renamed(plan, column):
            yield Problem(path, f"`{column}` {reason}, so it cannot fill another column.")
    for column in (unpivot.name, *unpivot.filled(), *unpivot.sources()):
        if is_derived(Read(table, column), plan.derived):
            yield Problem(path, f"`{column}` is derived in this table, which happens only once it is unpivoted.")


def _not_to_be_renamed(plan: Plan, column: str) -> str | None:
    if column.casefold() in {each.casefold() for each in plan.secret_columns()}:
        return "holds the key"
    if is_named_like_an_arm(column):
        return "is named like an arm"
    clusters = (plan.subjects.cluster_column, plan.subjects.site) if plan.clusters else ()
    is_cluster = column.casefold() in {field_and_event(each)[0].casefold() for each in clusters if each}
    return "tells the cluster, and so the arm" if is_cluster else None
