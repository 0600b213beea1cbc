"""A backup is a ZIP of every table as PostgreSQL copies it out. Content stays sealed, and the secret is not in it."""

import zipfile
from collections.abc import Iterator
from datetime import datetime
from typing import IO, Literal

import psycopg
from psycopg import sql
from pydantic import BaseModel
from sqlalchemy import URL, Connection, create_engine, inspect, text

from app import __version__
from app.store.base import now
from app.store.opening import NO_INSTALLATION, CannotOpen, migrate, set_up_connection, unlock

# Jobs are made again from the runs. Sessions, links and tokens that were ended since must not come back.
_LEFT_OUT = ("procrastinate_", "alembic_version", "sign_ins", "links", "api_tokens", "staged_")
_MANIFEST = "manifest.json"
_CHUNK = 1 << 20


class Copied(BaseModel):
    name: str
    columns: list[str]
    rows: int


class Manifest(BaseModel):
    format: Literal[1] = 1
    software: str
    revision: str
    taken_at: datetime
    tables: list[Copied]
    """Each after those that it refers to."""


def back_up(url: URL, file: IO[bytes]) -> Manifest:
    """As at one instant, while the service runs. It changes nothing, so it can come before an upgrade."""
    engine = create_engine(url.set(drivername="postgresql+psycopg"), isolation_level="REPEATABLE READ")
    try:
        with engine.begin() as connection, zipfile.ZipFile(file, "w") as packed:
            connection.execute(text("SELECT set_config('interlock.unrestricted', 'on', true)"))
            if not _is_installed(connection):
                raise CannotOpen(NO_INSTALLATION)
            manifest = Manifest(
                software=__version__,
                revision=connection.scalar(text("SELECT version_num FROM alembic_version")),
                taken_at=now(),
                tables=[_copy_out(connection, name, packed) for name in _tables(connection)],
            )
            packed.writestr(_MANIFEST, manifest.model_dump_json(indent=1))
            return manifest
    finally:
        engine.dispose()


def restore(url: URL, file: IO[bytes], secret: str) -> Manifest:
    """Into an empty database, whole or not at all. An older backup is migrated once it is in."""
    try:
        with zipfile.ZipFile(file) as packed, set_up_connection(url) as connection:
            manifest = Manifest.model_validate_json(packed.read(_MANIFEST))
            if inspect(connection).get_table_names():
                raise CannotOpen("This database is not empty. Restore into a new home folder or a new database.")
            migrate(connection, manifest.revision)
            for table in manifest.tables:
                _copy_in(connection, table, packed)
            unlock(connection.scalar(text("SELECT keyring FROM installation")), secret)
            migrate(connection)
            connection.execute(text("ANALYZE"))
            return manifest
    except (zipfile.BadZipFile, KeyError, ValueError, psycopg.DataError, psycopg.IntegrityError):
        raise CannotOpen("This is not a whole backup, so nothing was restored. Try another copy.") from None


def _is_installed(connection: Connection) -> bool:
    return inspect(connection).has_table("installation")


def _tables(connection: Connection) -> Iterator[str]:
    for name, _ in inspect(connection).get_sorted_table_and_fkc_names():
        if name is not None and not name.startswith(_LEFT_OUT):
            yield name


def _copy_out(connection: Connection, name: str, packed: zipfile.ZipFile) -> Copied:
    table = Copied(name=name, columns=[column["name"] for column in inspect(connection).get_columns(name)], rows=0)
    with _cursor(connection) as cursor, packed.open(f"{name}.copy", "w", force_zip64=True) as entry:
        with cursor.copy(_statement(table, "TO STDOUT")) as copy:
            for block in copy:
                entry.write(block)
        return table.model_copy(update={"rows": cursor.rowcount})


def _copy_in(connection: Connection, table: Copied, packed: zipfile.ZipFile) -> None:
    name = sql.Identifier(table.name)
    with _cursor(connection) as cursor, packed.open(f"{table.name}.copy") as entry:
        # PostgreSQL copies into no table whose policies bind the copier.
        is_forced = "SELECT 1 FROM pg_class WHERE oid = %s::regclass AND relforcerowsecurity"
        was_forced = cursor.execute(is_forced, [table.name]).fetchone()
        cursor.execute(sql.SQL("ALTER TABLE {} NO FORCE ROW LEVEL SECURITY").format(name))
        with cursor.copy(_statement(table, "FROM STDIN")) as copy:
            while block := entry.read(_CHUNK):
                copy.write(block)
        if cursor.rowcount != table.rows:
            raise ValueError(table.name)
        if was_forced:
            cursor.execute(sql.SQL("ALTER TABLE {} FORCE ROW LEVEL SECURITY").format(name))


def _statement(table: Copied, direction: Literal["TO STDOUT", "FROM STDIN"]) -> sql.Composed:
    columns = sql.SQL(", ").join(map(sql.Identifier, table.columns))
    return sql.SQL("COPY {} ({}) {} (FORMAT binary)").format(sql.Identifier(table.name), columns, sql.SQL(direction))


def _cursor(connection: Connection) -> psycopg.Cursor[tuple[object, ...]]:
    driver = connection.connection.driver_connection
    assert isinstance(driver, psycopg.Connection)
    return driver.cursor()
