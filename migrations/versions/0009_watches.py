"""Snapshots that were judged between reviews. They are closed for good. And runs that need no key."""

from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.execute("ALTER TABLE runs ADD is_keyless boolean NOT NULL DEFAULT false")
    op.execute("""
        CREATE TABLE watches (
            id uuid PRIMARY KEY,
            created_at timestamptz NOT NULL,
            trial_id uuid NOT NULL REFERENCES trials,
            label varchar(40) NOT NULL CHECK (label = 'closed'),
            created_by uuid NOT NULL REFERENCES accounts,
            snapshot_id uuid NOT NULL REFERENCES snapshots,
            key_id uuid REFERENCES keys,
            plan_version_id uuid NOT NULL REFERENCES plan_versions
        )
    """)
    op.execute("CREATE INDEX ON watches (trial_id)")
    changes = "UPDATE OR DELETE OR TRUNCATE"
    op.execute(f"CREATE TRIGGER append_only BEFORE {changes} ON watches EXECUTE FUNCTION refuse_change()")
    op.execute("CALL protect('watches')")
