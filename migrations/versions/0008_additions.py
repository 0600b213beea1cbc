"""The statistician's own additions: extra analyses, commentary, supplements and addenda. All are closed for good."""

from alembic import op

revision = "0008"
down_revision = "0007"

_CLOSED = """
    id uuid PRIMARY KEY,
    created_at timestamptz NOT NULL,
    trial_id uuid NOT NULL REFERENCES trials,
    label varchar(40) NOT NULL CHECK (label = 'closed'),
    created_by uuid NOT NULL REFERENCES accounts
"""
_APPEND_ONLY = {
    "extra_analyses": "is_standing boolean NOT NULL",
    "commentaries": "draft_id uuid NOT NULL",
    "supplements": "draft_id uuid NOT NULL",
    "addition_removals": "addition_id uuid NOT NULL UNIQUE",
}
_ADDENDA = """
    review_id uuid NOT NULL REFERENCES reviews,
    request_id uuid REFERENCES comments,
    state varchar(40) NOT NULL,
    number integer,
    released_at timestamptz,
    UNIQUE (review_id, number)
"""


def upgrade() -> None:
    for table, columns in (_APPEND_ONLY | {"addenda": _ADDENDA}).items():
        op.execute(f"CREATE TABLE {table} ({_CLOSED}, {columns})")
        op.execute(f"CREATE INDEX ON {table} (trial_id)")
        op.execute(f"CALL protect('{table}')")
    for table in _APPEND_ONLY:
        _refuse("append_only", f"UPDATE OR DELETE OR TRUNCATE ON {table}")
    _refuse("append_only", "DELETE OR TRUNCATE ON addenda")
    _refuse("released_for_good", "UPDATE ON addenda FOR EACH ROW WHEN (OLD.released_at IS NOT NULL)")


def _refuse(name: str, changes: str) -> None:
    op.execute(f"CREATE TRIGGER {name} BEFORE {changes} EXECUTE FUNCTION refuse_change()")
