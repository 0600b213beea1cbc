"""The first tables, their guards, and the job queue."""

from alembic import op
from procrastinate.schema import SchemaManager

revision = "0001"
down_revision = None

_RECORD = "id uuid PRIMARY KEY, created_at timestamptz NOT NULL"
_LABEL = "label varchar(40) NOT NULL CHECK (label IN ('open', 'closed'))"
_LABELLED = (
    f"{_RECORD}, trial_id uuid NOT NULL REFERENCES trials, {_LABEL}, created_by uuid NOT NULL REFERENCES accounts"
)

_TABLES = f"""
CREATE TABLE installation ({_RECORD}, keyring bytea NOT NULL, is_demo boolean NOT NULL);

CREATE TABLE accounts (
    {_RECORD},
    email text NOT NULL UNIQUE,
    name text NOT NULL,
    is_operator boolean NOT NULL,
    password_hash text,
    claimed_at timestamptz,
    second_factor bytea,
    last_code_step integer NOT NULL,
    recovery_hashes text[] NOT NULL,
    attempts integer NOT NULL,
    attempted_at timestamptz
);

CREATE TABLE links (
    {_RECORD},
    account_id uuid NOT NULL REFERENCES accounts,
    purpose varchar(40) NOT NULL,
    token_hash text NOT NULL UNIQUE,
    expires_at timestamptz NOT NULL,
    wrong_codes integer NOT NULL,
    issued_by uuid REFERENCES accounts
);
CREATE INDEX ON links (account_id);

CREATE TABLE sign_ins (
    {_RECORD},
    account_id uuid NOT NULL REFERENCES accounts,
    token_hash text NOT NULL UNIQUE,
    csrf_token text NOT NULL,
    last_seen_at timestamptz NOT NULL
);
CREATE INDEX ON sign_ins (account_id);

CREATE TABLE trials ({_RECORD}, code text NOT NULL UNIQUE, title text NOT NULL, unblinded_at timestamptz);

CREATE TABLE api_tokens (
    {_RECORD},
    account_id uuid NOT NULL REFERENCES accounts,
    trial_id uuid NOT NULL REFERENCES trials,
    name text NOT NULL,
    scope varchar(40) NOT NULL,
    token_hash text NOT NULL UNIQUE,
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON api_tokens (account_id);

CREATE TABLE audit_entries (
    {_RECORD},
    trial_id uuid REFERENCES trials,
    {_LABEL},
    position integer NOT NULL,
    actor_id uuid REFERENCES accounts,
    actor text NOT NULL,
    action text NOT NULL,
    target text NOT NULL,
    hash text NOT NULL,
    UNIQUE NULLS NOT DISTINCT (trial_id, label, position)
);
CREATE INDEX ON audit_entries (trial_id, target);

CREATE TABLE memberships (
    {_LABELLED},
    account_id uuid NOT NULL REFERENCES accounts,
    role varchar(40) NOT NULL,
    may_upload boolean NOT NULL,
    approved_at timestamptz,
    approved_by uuid REFERENCES accounts,
    after_reset boolean NOT NULL,
    shown_review_id uuid,
    shown_at timestamptz,
    revoked_at timestamptz
);
CREATE UNIQUE INDEX one_role_per_trial ON memberships (account_id, trial_id) WHERE revoked_at IS NULL;

CREATE TABLE contents (
    {_LABELLED},
    owner_id uuid NOT NULL,
    kind varchar(40) NOT NULL,
    position integer NOT NULL,
    sealed bytea NOT NULL,
    UNIQUE (owner_id, kind, position)
);
-- Ciphertext does not compress, so PostgreSQL need not try.
ALTER TABLE contents ALTER sealed SET STORAGE EXTERNAL;

CREATE TABLE plan_drafts ({_LABELLED}, number integer NOT NULL);

CREATE TABLE plan_versions (
    {_LABELLED},
    number integer NOT NULL,
    file text NOT NULL,
    text text NOT NULL,
    reason text,
    locked_at timestamptz NOT NULL,
    in_force_at timestamptz,
    declined_at timestamptz,
    answered_by uuid REFERENCES accounts,
    UNIQUE (trial_id, number)
);

CREATE TABLE snapshots (
    {_LABELLED},
    cutoff date NOT NULL,
    enrolled integer NOT NULL,
    plan_version_id uuid NOT NULL REFERENCES plan_versions,
    prevalence text,
    prevalence_is_precise boolean NOT NULL
);

CREATE TABLE keys (
    {_LABELLED},
    subjects integer NOT NULL,
    snapshot_id uuid REFERENCES snapshots,
    CONSTRAINT keys_are_closed CHECK (label = 'closed')
);

CREATE TABLE runs (
    {_LABELLED},
    name text NOT NULL,
    number integer,
    tests text[] NOT NULL,
    stopping_at integer,
    adaptations jsonb NOT NULL,
    plan_version_id uuid NOT NULL REFERENCES plan_versions,
    snapshot_id uuid NOT NULL REFERENCES snapshots,
    key_id uuid REFERENCES keys,
    follows_id uuid,
    corrects_id uuid,
    state varchar(40) NOT NULL,
    CONSTRAINT runs_are_closed CHECK (label = 'closed')
);

CREATE TABLE reviews (
    {_LABELLED},
    name text NOT NULL,
    number integer,
    cutoff date NOT NULL,
    enrolled integer NOT NULL,
    plan_version_id uuid NOT NULL REFERENCES plan_versions,
    run_id uuid NOT NULL UNIQUE REFERENCES runs,
    supersedes_id uuid UNIQUE REFERENCES reviews,
    adaptations jsonb NOT NULL
);

CREATE TABLE recommendations (
    {_LABELLED},
    review_id uuid NOT NULL REFERENCES reviews,
    supersedes_id uuid UNIQUE REFERENCES recommendations,
    advice varchar(40) NOT NULL,
    wording text NOT NULL,
    message text NOT NULL,
    adaptations jsonb NOT NULL,
    signed_by text NOT NULL
);

CREATE TABLE answers (
    {_LABELLED},
    recommendation_id uuid NOT NULL UNIQUE REFERENCES recommendations,
    accepted boolean NOT NULL,
    note text NOT NULL,
    answered_by text NOT NULL
);

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only';
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON plan_versions
    FOR EACH ROW WHEN (OLD.in_force_at IS NOT NULL OR OLD.declined_at IS NOT NULL) EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON runs EXECUTE FUNCTION refuse_change();
CREATE TRIGGER finished BEFORE UPDATE ON runs
    FOR EACH ROW WHEN (OLD.state IN ('done', 'failed')) EXECUTE FUNCTION refuse_change();
"""

_LABELLED_TABLES = "memberships contents plan_drafts plan_versions snapshots keys runs reviews recommendations answers"
_ANY_CHANGE = "UPDATE OR DELETE OR TRUNCATE"
_APPEND_ONLY = "audit_entries contents plan_drafts snapshots keys reviews recommendations answers"


def upgrade() -> None:
    # The driver's own connection, because SQLAlchemy would take the scripts' % and : for placeholders.
    connection = op.get_bind().connection.driver_connection
    assert connection is not None
    connection.execute(_TABLES)
    for table in _LABELLED_TABLES.split():
        connection.execute(f"CREATE INDEX ON {table} (trial_id)")
    for table in _APPEND_ONLY.split():
        connection.execute(
            f"CREATE TRIGGER append_only BEFORE {_ANY_CHANGE} ON {table} EXECUTE FUNCTION refuse_change()"
        )
    # This is the schema of the installed Procrastinate, whose minor version pyproject.toml therefore pins.
    connection.execute(SchemaManager.get_schema())
