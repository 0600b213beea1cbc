import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    folder = os.environ.get("INTERLOCK_PUBLIC_DATA")
    if not folder:
        pytest.skip("set INTERLOCK_PUBLIC_DATA to the folder that holds the public trial datasets")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def postgres(tmp_path_factory):
    """The address of a real PostgreSQL server, in which tests make their own databases."""
    from app.store.embedded import embedded_server

    with embedded_server(tmp_path_factory.mktemp("postgres") / "database") as url:
        yield url


@pytest.fixture(scope="session")
def site(postgres):
    """A running installation. Each test works in a trial of its own."""
    from tests.support.site import running_site

    with running_site(postgres) as running:
        yield running


@pytest.fixture
def trial(site):
    return site.new_trial()
