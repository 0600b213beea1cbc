"""Row-level security: the database works out for itself which rows an account may see."""

from alembic import op

revision = "0004"
down_revision = "0003"

_FUNCTIONS = """
-- Once a transaction has taken the requests' role, no setting lifts the policies.
CREATE FUNCTION is_unrestricted() RETURNS boolean LANGUAGE sql STABLE AS $$
    SELECT current_user = session_user AND current_setting('interlock.unrestricted', true) = 'on'
$$;

CREATE FUNCTION trials_seen(closed boolean) RETURNS uuid[] LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN ARRAY(
        SELECT m.trial_id FROM memberships m JOIN trials t ON t.id = m.trial_id
        WHERE m.account_id = nullif(current_setting('interlock.account', true), '')::uuid
            AND m.approved_at IS NOT NULL AND m.revoked_at IS NULL
            AND (NOT closed OR m.shown_at IS NOT NULL OR t.unblinded_at IS NOT NULL
                OR m.role IN ('key-holder', 'statistician', 'member', 'chair', 'administrator'))
    );
END $$;

-- People add to chains that they may not read, as when a stranger is refused.
CREATE FUNCTION chain_end(trial uuid, side text, OUT last_position integer, OUT last_hash text)
LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE
    before text := current_setting('interlock.unrestricted', true);
BEGIN
    PERFORM set_config('interlock.unrestricted', 'on', true);
    IF trial IS NULL THEN
        SELECT position, hash INTO last_position, last_hash FROM audit_entries
        WHERE trial_id IS NULL AND label = side ORDER BY trial_id DESC, label DESC, position DESC LIMIT 1;
    ELSE
        SELECT position, hash INTO last_position, last_hash FROM audit_entries
        WHERE trial_id = trial AND label = side ORDER BY position DESC LIMIT 1;
    END IF;
    PERFORM set_config('interlock.unrestricted', before, true);
END $$;

-- Forced, so that it holds for the tables' owner too. Anyone may add a closed row, as a quarantine does.
CREATE PROCEDURE protect(name regclass) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', name);
    EXECUTE format($policy$
        CREATE POLICY firewall ON %s USING (
            (SELECT is_unrestricted())
            OR trial_id = ANY((SELECT trials_seen(true))::uuid[])
            OR label = 'open' AND trial_id = ANY((SELECT trials_seen(false))::uuid[])
        ) WITH CHECK (true)
    $policy$, name);
END $$;
"""

# The policies rest on memberships, which are all open.
_LABELLED_TABLES = """
SELECT table_name FROM information_schema.columns
WHERE table_schema = current_schema() AND column_name = 'label' AND table_name <> 'memberships'
"""


def upgrade() -> None:
    # The driver's own connection, because SQLAlchemy would take the script's % and : for placeholders.
    connection = op.get_bind().connection.driver_connection
    assert connection is not None
    connection.execute(_FUNCTIONS)
    for [table] in connection.execute(_LABELLED_TABLES).fetchall():
        connection.execute(f"CALL protect('{table}')")
