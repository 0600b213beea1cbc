"""The tables that a plan reads, and the columns that it needs from each."""

from app.plans.plan import Plan
from app.tables.role import Role

SUBJECTS, ADVERSE_EVENTS, KEY = "subjects", "adverse_events", "key"


def roles_of(plan: Plan) -> list[Role]:
    """Return every table that the plan reads but the key, with the subject table first."""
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
    return [*roles, *plan.own_tables]


def key_role(plan: Plan) -> Role:
    columns = plan.key_file_columns()
    return Role(KEY, "Key", None, columns, columns[0], plan.secret_columns()[0], is_optional=True)
