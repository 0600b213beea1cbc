"""A backup holds every row or is not made, and one that lacks rows is not restored."""

import io
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from sqlalchemy import create_engine, inspect, make_url, text

from app.cli import maintenance
from app.cli.failure import Failure
from app.store import backups
from app.store.opening import migrate, set_up_connection
from tests.support.site import SECRET, group_login, owned_database

DEMO = Path(__file__).parents[1] / "formats/demo-backup-1.zip"
# PostgreSQL's binary copy of no rows: its signature, flags, an empty extension and the end mark.
NO_ROWS = b"PGCOPY\n\xff\r\n\0" + bytes(8) + b"\xff\xff"


def manifest_of(file):
    with zipfile.ZipFile(file) as packed:
        return backups.Manifest.model_validate_json(packed.read("manifest.json"))


def counts(manifest):
    return {table.name: table.rows for table in manifest.tables}


def holds_the_demo(manifest):
    return counts(manifest_of(DEMO)).items() <= counts(manifest).items()


@contextmanager
def superuser(postgres, url):
    engine = create_engine(postgres.set(drivername="postgresql+psycopg", database=make_url(url).database))
    with engine.begin() as connection:
        yield connection
    engine.dispose()


@pytest.fixture
def owner(postgres):
    """The demo, in a database whose owner row-level security binds."""
    url = owned_database(postgres)
    with DEMO.open("rb") as file:
        backups.restore(make_url(url), file, SECRET)
    return url


def test_a_backup_prints_no_count_by_which_to_see_the_board_at_work(owner, settle, tmp_path, capsys):
    file = tmp_path / "backup.zip"
    settle(database_url=owner, secret=SECRET)
    maintenance.backup(home=None, file=file)
    said = capsys.readouterr().out.removeprefix(str(file))
    assert ("holds every row" in said, any(map(str.isdigit, said))) == (True, False)


def test_a_login_that_defaults_to_the_owning_group_backs_up_and_restores_it_all(postgres, owner, settle, tmp_path):
    file, group = tmp_path / "backup.zip", owned_database(postgres)
    settle(database_url=group_login(postgres, owner), secret=SECRET)
    maintenance.backup(home=None, file=file)
    assert holds_the_demo(manifest_of(file))
    settle(database_url=group_login(postgres, group))
    maintenance.restore(home=None, file=file)
    with superuser(postgres, group) as connection:
        assert connection.scalar(text("SELECT count(*) FROM contents")) == counts(manifest_of(DEMO))["contents"]
        owners = connection.scalars(text("SELECT DISTINCT tableowner FROM pg_tables WHERE schemaname = 'public'"))
        assert owners.all() == [make_url(group).username]


def test_that_login_sees_every_row_before_an_upgrade_and_during_it(postgres):
    url = owned_database(postgres)
    with set_up_connection(make_url(url)) as connection, zipfile.ZipFile(DEMO) as packed:
        migrate(connection, "0004")
        for table in manifest_of(DEMO).tables:
            backups._copy_in(connection, table, packed)
    login = make_url(group_login(postgres, url))
    assert holds_the_demo(backups.back_up(login, io.BytesIO()))
    with set_up_connection(login) as connection:
        migrate(connection, "0005")
        assert connection.scalar(text("SELECT count(*) FROM contents")) == counts(manifest_of(DEMO))["contents"]


def test_an_owner_who_defaults_to_some_other_role_migrates_every_row(postgres, owner):
    with superuser(postgres, owner) as connection:
        name = make_url(owner).username
        connection.execute(text(f"GRANT pg_read_all_data TO {name}; ALTER ROLE {name} SET role pg_read_all_data"))
    with set_up_connection(make_url(owner)) as connection:
        assert connection.scalar(text("SELECT count(*) FROM contents")) == counts(manifest_of(DEMO))["contents"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("CREATE POLICY narrow ON contents AS RESTRICTIVE USING (label = 'open')", "hide rows of contents. Remove"),
        ("ALTER POLICY firewall ON votes USING (label = 'open')", "hide rows of votes. Remove"),
        ("ALTER POLICY firewall ON votes USING ((SELECT is_unrestricted()) AND label = 'open')", "rows of votes"),
        ("ALTER POLICY firewall ON votes TO pg_monitor", "hide rows of votes"),
        ("ALTER TABLE trials ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY", "hide rows of trials"),
        ("CREATE OR REPLACE FUNCTION is_unrestricted() RETURNS boolean RETURN false", "hide rows of .*audit_entries"),
        ("CREATE TABLE private_notes (note text)", "the rights of every table's owner"),
    ],
)
def test_a_backup_that_could_miss_rows_fails_and_leaves_no_file(postgres, owner, settle, tmp_path, change, message):
    with superuser(postgres, owner) as connection:
        connection.execute(text(change))
    settle(database_url=owner)
    with pytest.raises(Failure, match=message):
        maintenance.backup(home=None, file=tmp_path / "backup.zip")
    assert list(tmp_path.iterdir()) == []
    assert holds_the_demo(backups.back_up(postgres.set(database=make_url(owner).database), io.BytesIO()))


def test_a_backup_waits_for_a_migration_that_rewrites_a_table(postgres, owner):
    waiting = text("SELECT count(*) FROM pg_locks WHERE relation = 'votes'::regclass AND NOT granted")
    with ThreadPoolExecutor() as pool:
        with superuser(postgres, owner) as migration:
            migration.execute(text("ALTER TABLE votes ADD COLUMN drawn float DEFAULT random()"))
            backup = pool.submit(backups.back_up, make_url(owner), io.BytesIO())
            while not (migration.scalar(waiting) or backup.done()):
                time.sleep(0.01)
        assert holds_the_demo(backup.result())


def test_a_table_of_someone_elses_is_backed_up_and_stops_no_restore(postgres, owner, settle, tmp_path, capsys):
    with set_up_connection(make_url(owner)) as connection:
        connection.execute(text("CREATE TABLE links_kept AS SELECT 1 AS one"))
    settle(database_url=owner, secret=SECRET)
    maintenance.backup(home=None, file=tmp_path / "backup.zip")
    assert counts(manifest_of(tmp_path / "backup.zip"))["links_kept"] == 1
    settle(database_url=owned_database(postgres))
    maintenance.restore(home=None, file=tmp_path / "backup.zip")
    assert "were not restored: links_kept." in capsys.readouterr().out


def write_demo_without(path, *, emptied=(), dropped=()):
    """With counts that agree with what is left, as they do when rows were hidden from the backup."""
    manifest = manifest_of(DEMO)
    manifest.tables = [table for table in manifest.tables if table.name not in dropped]
    with zipfile.ZipFile(DEMO) as whole, zipfile.ZipFile(path, "w") as packed:
        for table in manifest.tables:
            entry = f"{table.name}.copy"
            packed.writestr(entry, NO_ROWS if table.name in emptied else whole.read(entry))
            table.rows = 0 if table.name in emptied else table.rows
        packed.writestr("manifest.json", manifest.model_dump_json())


PROTECTED = set(counts(manifest_of(DEMO))) - {"accounts", "installation", "trials", "memberships"}


@pytest.mark.parametrize(
    ("loss", "message"),
    [
        ({"emptied": PROTECTED}, "lacks the audit trail of .*SEPSIS-DEMO"),
        ({"emptied": PROTECTED | {"trials", "memberships"}}, "lacks the history of its accounts"),
        ({"emptied": {"contents"}}, "lacks the stored content of .*SEPSIS-DEMO"),
        ({"dropped": {"votes"}}, "lacks the table votes"),
    ],
)
def test_a_hollow_backup_is_refused_and_nothing_is_restored(postgres, settle, tmp_path, loss, message):
    url = owned_database(postgres)
    write_demo_without(tmp_path / "hollow.zip", **loss)
    settle(database_url=url, secret=SECRET)
    with pytest.raises(Failure, match=message):
        maintenance.restore(home=None, file=tmp_path / "hollow.zip")
    with superuser(postgres, url) as connection:
        assert inspect(connection).get_table_names() == []
