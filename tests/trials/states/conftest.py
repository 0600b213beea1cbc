import pytest

from tests.support.site import running_site


@pytest.fixture(scope="module")
def site(postgres):
    """A site of the module's own, since a home page takes time for each trial on it."""
    with running_site(postgres) as running:
        yield running
