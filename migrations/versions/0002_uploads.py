"""Uploads on their way to becoming snapshots, those that are quarantined, and the checks of keys."""

from alembic import op

revision = "0002"
down_revision = "0001"

_LABELLED = """
    id uuid PRIMARY KEY,
    created_at timestamptz NOT NULL,
    trial_id uuid NOT NULL REFERENCES trials,
    label varchar(40) NOT NULL CHECK (label IN ('open', 'closed')),
    created_by uuid NOT NULL REFERENCES accounts
"""
_TABLES = {
    "staged_uploads": "sealed bytea NOT NULL",
    "staged_parts": """
        upload_id uuid NOT NULL REFERENCES staged_uploads ON DELETE CASCADE,
        file integer NOT NULL,
        position integer NOT NULL,
        sealed bytea NOT NULL,
        UNIQUE (upload_id, file, position)
    """,
    "quarantines": """
        cutoff date NOT NULL,
        sent_by text NOT NULL,
        CONSTRAINT quarantines_are_closed CHECK (label = 'closed')
    """,
    "key_checks": """
        snapshot_id uuid NOT NULL REFERENCES snapshots,
        key_id uuid NOT NULL REFERENCES keys,
        plan_version_id uuid NOT NULL REFERENCES plan_versions,
        findings integer NOT NULL,
        CONSTRAINT key_checks_are_closed CHECK (label = 'closed')
    """,
}


def upgrade() -> None:
    for table, columns in _TABLES.items():
        op.execute(f"CREATE TABLE {table} ({_LABELLED}, {columns})")
        op.execute(f"CREATE INDEX ON {table} (trial_id)")
    for table in ("quarantines", "key_checks"):
        changes = "UPDATE OR DELETE OR TRUNCATE"
        op.execute(f"CREATE TRIGGER append_only BEFORE {changes} ON {table} EXECUTE FUNCTION refuse_change()")
    # Ciphertext does not compress, so PostgreSQL need not try.
    op.execute("ALTER TABLE staged_parts ALTER sealed SET STORAGE EXTERNAL")
