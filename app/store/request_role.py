"""The unprivileged database role under which requests run. It owns nothing, so it can switch no guard off."""

from sqlalchemy import Connection, text

_STATE = text("""
SELECT rolsuper OR rolcreaterole, (SELECT pg_has_role(oid, 'member') FROM pg_roles WHERE rolname = :name)
FROM pg_roles WHERE rolname = current_user
""")


def request_role_name(connection: Connection) -> str:
    # Roles belong to the whole server, so each database has its own.
    return str(connection.scalar(text("SELECT (left(current_database(), 50) || '_requests')::name")))


def prepare_request_role(connection: Connection) -> str | None:
    """Make the database role that requests run as, grant it its rights, and return its name.

    Return None where the role can be neither made nor used. The tables force their policies on their owner too.
    """
    name = request_role_name(connection)
    may_create, is_member = connection.execute(_STATE, {"name": name}).one()
    if not (is_member or (may_create and is_member is None)):
        return None
    quote = connection.dialect.identifier_preparer.quote_identifier
    role, schema = quote(name), quote(str(connection.scalar(text("SELECT current_schema()"))))
    statements = [f"CREATE ROLE {role} NOLOGIN", f"GRANT {role} TO CURRENT_USER"] if is_member is None else []
    statements += [
        f"GRANT USAGE ON SCHEMA {schema} TO {role}",
        f"GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA {schema} TO {role}",
        f"GRANT USAGE ON ALL SEQUENCES IN SCHEMA {schema} TO {role}",
        f"REVOKE UPDATE, DELETE ON audit_entries, contents FROM {role}",
        f"REVOKE INSERT, UPDATE, DELETE ON installation, alembic_version FROM {role}",
    ]
    for statement in statements:
        connection.exec_driver_sql(statement)
    return name
