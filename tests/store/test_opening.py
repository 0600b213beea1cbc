import os
import shutil
from datetime import timedelta
from pathlib import Path

import procrastinate
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import select

from app.settings import Settings
from app.store.base import Base
from app.store.opening import CannotOpen, open_store
from app.store.people import Installation
from tests.support.site import SECRET, new_database


def opens(demo=False, **settings):
    with open_store(Settings(**settings), demo=demo) as store:
        return store.vault._keys


def test_models_and_migrations_agree(site):
    def is_ours(name, kind, _):
        return kind != "table" or not name.startswith("procrastinate")

    with site.store.engine.connect() as connection:
        assert (
            compare_metadata(MigrationContext.configure(connection, opts={"include_name": is_ours}), Base.metadata)
            == []
        )


def test_times_come_back_in_utc_wherever_the_database_is(site, monkeypatch):
    monkeypatch.setenv("PGTZ", "Pacific/Auckland")
    with open_store(site.store.settings) as store, store.transaction() as db:
        assert db.scalar(select(Installation.created_at)).utcoffset() == timedelta(0)


def test_the_queue_has_no_schema_change_that_lacks_a_migration():
    newest = max((Path(procrastinate.__file__).parent / "sql/migrations").glob("*.sql"))
    assert newest.name.startswith("03.04.00_50")


def test_a_database_opens_only_with_its_own_secret(postgres, tmp_path):
    url = new_database(postgres)
    first = opens(database_url=url, home=tmp_path)
    assert (tmp_path / "secret").stat().st_mode & 0o077 == 0
    assert opens(database_url=url, secret=(tmp_path / "secret").read_text()) == first
    with pytest.raises(CannotOpen, match="another secret"):
        opens(database_url=url, secret=SECRET)
    with pytest.raises(CannotOpen, match="is missing"):
        opens(database_url=url, home=tmp_path / "elsewhere")


@pytest.mark.parametrize("demo", [False, True])
def test_demo_and_real_databases_never_mix(postgres, demo):
    url = new_database(postgres)
    opens(demo, database_url=url, secret=SECRET)
    with pytest.raises(CannotOpen, match="Choose another"):
        opens(not demo, database_url=url, secret=SECRET)


def test_bad_settings_say_how_to_mend_them(postgres, tmp_path):
    for url, secret, remedy in (
        ("sqlite:///trial.db", SECRET, "must look like postgresql://"),
        (f"postgresql:///none?host={tmp_path}", SECRET, "cannot be reached"),
        (new_database(postgres), "short", "at least 32"),
    ):
        with pytest.raises(CannotOpen, match=remedy):
            opens(database_url=url, secret=secret)


@pytest.mark.parametrize("name", ["home", "My Trials", "long" * 30])
def test_the_embedded_server_starts_in_any_folder_with_a_private_socket(tmp_path, name):
    with open_store(Settings(home=tmp_path / name, database_url=None)) as store:
        assert Path(store.url.query["host"]).stat().st_mode & 0o077 == 0


def test_root_leaves_another_users_embedded_database_alone(tmp_path, monkeypatch):
    (tmp_path / "database").mkdir()
    if os.geteuid() == 0:
        shutil.chown(tmp_path / "database", "nobody")
    else:
        # Only root can give a folder away, so this user keeps it and the command takes itself for root.
        monkeypatch.setattr(os, "geteuid", lambda: 0)
    owner = (tmp_path / "database").owner()
    with pytest.raises(CannotOpen, match=f"sudo -u '{owner}'"):
        opens(home=tmp_path, database_url=None)
    assert (tmp_path / "database").owner() == owner
