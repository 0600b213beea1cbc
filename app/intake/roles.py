"""The tables that a plan reads, and the columns that it needs from each."""

from app.language.conditions import part_of
from app.language.reads import columns_from
from app.plans.derived import with_source_columns
from app.plans.plan import Plan
from app.tables.role import Role

SUBJECTS, ADVERSE_EVENTS, KEY = "subjects", "adverse_events", "key"


def roles_of(plan: Plan) -> list[Role]:
    """Return every table that the plan reads but the key, with the subject table first."""
    subject = plan.subjects.id
    roles = [Role(SUBJECTS, "Subjects", plan.subjects.file, plan.columns_in(None), subject)]
    if events := plan.adverse_events:
        roles.append(_of_rows(plan, ADVERSE_EVENTS, ADVERSE_EVENTS, "Adverse events", events.term))
    roles += [_of_rows(plan, name, f"tables.{name}", f"Table “{name}”") for name in plan.tables]
    return [*roles, *plan.own_tables]


def key_role(plan: Plan) -> Role:
    columns = plan.key_file_columns()
    return Role(KEY, "Key", None, columns, columns[0], plan.secret_columns()[0], is_optional=True)


def columns_wanted(plan: Plan) -> list[str]:
    return [column for role in (*roles_of(plan), key_role(plan)) for column in role.columns]


def outcome_columns(plan: Plan, section: str) -> dict[str, str]:
    """Return the columns of a table that hold an endpoint's outcome, in lower case, each with the endpoint's label.

    Those that an outcome is derived from are among them. The subject, the site and the subject's own dates are not.
    """
    table = None if section == SUBJECTS else section.removeprefix("tables.")
    framing = {column.casefold() for column in plan.subjects.columns()}
    return {
        column.casefold(): endpoint.label
        for name, endpoint in reversed(plan.all_endpoints.items())
        for column in columns_from(table, with_source_columns(plan.outcome_reads(name), plan.derived, anchors=False))
        if column.casefold() not in framing and section != ADVERSE_EVENTS
    }


def _of_rows(plan: Plan, name: str, section: str, title: str, telling: str | None = None) -> Role:
    """Describe a table by what its file must have, which for one that is unpivoted is not what the plan reads."""
    table, columns = plan.shape_of(name), plan.columns_in(name)
    assert table is not None
    as_they_are = {each.casefold() for each in columns if not (table.unpivot and table.unpivot.makes(each))}
    where = part_of(table.where, lambda column: column.casefold() in as_they_are)
    if table.unpivot:
        columns, telling = table.unpivot.in_file(columns), None
    return Role(section, title, table.file, columns, columns[0], telling or columns[-1], where)
