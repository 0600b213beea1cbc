"""Lets the tables' owner past row-level security when it is a group, as it could when it was the login itself."""

from alembic import op

revision = "0005"
down_revision = "0004"

# Migrations and chain_end() run as the owner, whoever has logged in. An owner may always grant a right, and the
# requests' role never may. This form of body binds the table now, so that no other of its name can stand in for it.
_FUNCTION = """
CREATE OR REPLACE FUNCTION is_unrestricted() RETURNS boolean LANGUAGE sql STABLE
RETURN current_setting('interlock.unrestricted', true) = 'on' AND (
    current_user = session_user OR has_table_privilege('audit_entries'::regclass, 'SELECT WITH GRANT OPTION')
)
"""


def upgrade() -> None:
    op.execute(_FUNCTION)
