"""The tables that a plan reads, and the columns that it needs from each."""

from dataclasses import dataclass

from app.language.conditions import Condition
from app.plans.plan import Plan

SUBJECTS, ADVERSE_EVENTS, KEY = "subjects", "adverse_events", "key"
READINGS, FEED = "diagnostic.readings", "diagnostic.prevalence"


@dataclass(frozen=True)
class Role:
    section: str
    """Where the plan describes the table."""
    title: str
    file: str | None
    columns: list[str]
    subject: str | None
    telling: str | None = None
    """The column by which the table is known among the others."""
    where: Condition | None = None
    is_optional: bool = False


def roles_of(plan: Plan) -> list[Role]:
    """The subject table first."""
    subject = plan.subjects.id
    roles = [Role(SUBJECTS, "Subjects", plan.subjects.file, plan.columns_in(None), subject)]
    if events := plan.adverse_events:
        columns = plan.adverse_event_columns()
        roles.append(Role(ADVERSE_EVENTS, "Adverse events", events.file, columns, columns[0], events.term))
    for name, table in plan.tables.items():
        columns = plan.columns_in(name)
        roles.append(
            Role(f"tables.{name}", f"Table “{name}”", table.file, columns, columns[0], columns[-1], table.where)
        )
    if plan.diagnostic:
        readings, feed = plan.diagnostic.readings, plan.diagnostic.prevalence
        columns = [subject, *readings.columns()]
        roles.append(Role(READINGS, "Readings", readings.file, columns, subject, columns[-1]))
        # The laboratory's counts matter only until the first interim review, so a snapshot may come without them.
        if feed:
            columns = feed.columns()
            roles.append(Role(FEED, "The laboratory's counts", feed.file, columns, None, columns[-1], is_optional=True))
    return roles


def key_role(plan: Plan) -> Role:
    columns = plan.key_file_columns()
    return Role(KEY, "Key", None, columns, columns[0], plan.secret_columns()[0], is_optional=True)
