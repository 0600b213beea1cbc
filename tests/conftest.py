import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    folder = os.environ.get("INTERLOCK_PUBLIC_DATA")
    if not folder:
        pytest.skip("set INTERLOCK_PUBLIC_DATA to the folder that holds the public trial datasets")
    return Path(folder).resolve()
