"""Snapshots and keys that were sent by mistake, and have been set aside."""

from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.execute("""
        CREATE TABLE withdrawals (
            id uuid PRIMARY KEY,
            created_at timestamptz NOT NULL,
            trial_id uuid NOT NULL REFERENCES trials,
            label varchar(40) NOT NULL CHECK (label IN ('open', 'closed')),
            created_by uuid NOT NULL REFERENCES accounts,
            upload_id uuid NOT NULL,
            withdrawn_by text NOT NULL,
            UNIQUE (upload_id, label)
        )
    """)
    op.execute("CREATE INDEX ON withdrawals (trial_id)")
    changes = "UPDATE OR DELETE OR TRUNCATE"
    op.execute(f"CREATE TRIGGER append_only BEFORE {changes} ON withdrawals EXECUTE FUNCTION refuse_change()")
    op.execute("CALL protect('withdrawals')")
