"""The commands that keep an installation safe: backup, restore and a change of secret."""

import secrets
from pathlib import Path

from sqlalchemy import select, text

from app.archives.job import queue_unfinished_archives
from app.cli.failure import Failure
from app.cli.running import as_failures, opened, read_settings
from app.firewall import audit, chains
from app.firewall.audit import Action
from app.private_files import private_file, write_private
from app.settings import Settings
from app.store import backups
from app.store.base import Label, now
from app.store.database import Db
from app.store.opening import database_of, secret_of, strong
from app.store.people import Installation
from app.store.workers import is_a_worker_alive
from app.trials.running.analysing import queue_unfinished
from app.trials.watching.job import queue_all

# A pooler keeps idle connections open for nobody. Behind one, an idle web process cannot be seen, but it refuses all
# work once the secret has changed.
_IS_IN_USE = text("""
SELECT EXISTS (
    SELECT FROM pg_stat_activity
    WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()
        AND NOT (:is_pooled AND state = 'idle')
)
""")


def backup(*, home: Path | None, file: Path) -> None:
    if file.exists():
        raise Failure(f"{file} exists. Choose a new name, so that no backup is lost.")
    with as_failures(), database_of(read_settings(home), may_create=False) as url, private_file(file) as out:
        backups.back_up(url, out)
    # No count of rows: in a nightly job's log, its growth would show when a board is at work.
    print(f"{file} holds every row. Restoring it needs the secret. Keep it from the blinded side even so.")


def restore(*, home: Path | None, file: Path) -> None:
    settings = read_settings(home)
    with as_failures(), file.open("rb") as source:
        secret = secret_of(settings)
        with database_of(settings) as url:
            manifest = backups.restore(url, source, secret)
            with opened(settings, demo=None) as store, store.unrestricted() as db:
                queue_unfinished(db)
                queue_all(db)
                queue_unfinished_archives(db)
                audit.append(db, None, Label.OPEN, None, Action.RESTORED, f"backup of {manifest.taken_at.isoformat()}")
                faults = list(chains.faults(db))
    if manifest.foreign_tables:
        print(f"These tables are not Interlock's, and were not restored: {', '.join(manifest.foreign_tables)}.")
    if faults:
        raise Failure("\n".join(["It is restored, but its audit trail has been tampered with.", *faults]))
    print(f"Restored as at {manifest.taken_at:%Y-%m-%d %H:%M} UTC. Every audit chain is unbroken.")


def rotate_secret(*, home: Path | None) -> None:
    settings = read_settings(home)
    path, new_path = settings.home / "secret", settings.home / "secret.new"
    with opened(settings, demo=None) as store, store.unrestricted() as db:
        _check_alone(db)
        secret = _new_secret(settings)
        # On disk before the database needs it, so that a crash between the two loses nothing.
        if settings.secret is None:
            write_private(new_path, f"{secret}\n")
        db.scalars(select(Installation)).one().keyring = store.vault.with_new_key().keyring(secret)
        audit.append(db, None, Label.OPEN, None, Action.SECRET_ROTATED, "the installation")
    if settings.secret is None:
        old = path.replace(path.with_name(f"secret.until-{now():%Y%m%dT%H%M%S}"))
        new_path.replace(path)
        print(f"The new secret is in {path}. Copy it to a safe place. Move {old} there too: earlier backups need it.")
    else:
        print("Done. Give INTERLOCK_SECRET the new value everywhere. Keep the old one: earlier backups need it.")


def _new_secret(settings: Settings) -> str:
    if settings.new_secret is not None:
        return strong(settings.new_secret.get_secret_value())
    if settings.secret is not None:
        raise Failure("Put the new secret in INTERLOCK_NEW_SECRET, and leave the present one in INTERLOCK_SECRET.")
    return secrets.token_urlsafe(32)


def _check_alone(db: Db) -> None:
    is_pooled = db.store.is_pooled
    if db.scalar(_IS_IN_USE, {"is_pooled": is_pooled}) or (is_pooled and is_a_worker_alive(db)):
        raise Failure(
            "Something else is using the database. Stop every web process and worker first. If they connect through "
            "a pooler, run this command through it too."
        )
