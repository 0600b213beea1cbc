"""The board's meetings, and what a second person screens."""

from alembic import op

revision = "0003"
down_revision = "0002"

_LABELLED = """
    id uuid PRIMARY KEY,
    created_at timestamptz NOT NULL,
    trial_id uuid NOT NULL REFERENCES trials,
    label varchar(40) NOT NULL CHECK (label IN ('open', 'closed')),
    created_by uuid NOT NULL REFERENCES accounts
"""
_SCREENED = """
    author text NOT NULL,
    audience varchar(40) NOT NULL,
    state varchar(40) NOT NULL,
    screened_by text,
    screened_at timestamptz
"""
_CLOSED_FOR_GOOD = {
    "key_requests": "cutoff date NOT NULL, asked_by text NOT NULL",
    "mask_liftings": "lifted_by text NOT NULL",
    "declarations": "review_id uuid NOT NULL REFERENCES reviews",
    "votes": "review_id uuid NOT NULL REFERENCES reviews",
    "comments": "review_id uuid REFERENCES reviews, is_request boolean NOT NULL, answers_id uuid REFERENCES comments",
}
_SCREENED_ONCE = {
    "documents": f"{_SCREENED}, category varchar(40) NOT NULL, review_id uuid REFERENCES reviews",
    "messages": _SCREENED,
    "unblindings": f"""{_SCREENED},
        membership_id uuid REFERENCES memberships, review_id uuid REFERENCES reviews, by_chair boolean NOT NULL""",
}
_MEETINGS = "name text NOT NULL, starts_at timestamptz NOT NULL, minutes integer NOT NULL, cancelled_at timestamptz"


def upgrade() -> None:
    for table, columns in (_CLOSED_FOR_GOOD | _SCREENED_ONCE | {"meetings": _MEETINGS}).items():
        op.execute(f"CREATE TABLE {table} ({_LABELLED}, {columns})")
        op.execute(f"CREATE INDEX ON {table} (trial_id)")
    for table in _CLOSED_FOR_GOOD:
        op.execute(f"ALTER TABLE {table} ADD CONSTRAINT {table}_are_closed CHECK (label = 'closed')")
        _refuse(f"UPDATE OR DELETE OR TRUNCATE ON {table}")
    for table in _SCREENED_ONCE:
        _refuse(f"UPDATE OR DELETE ON {table} FOR EACH ROW WHEN (OLD.state <> 'waiting')")


def _refuse(changes: str) -> None:
    op.execute(f"CREATE TRIGGER append_only BEFORE {changes} EXECUTE FUNCTION refuse_change()")
