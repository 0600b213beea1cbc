"""The versions of what is installed."""

import platform
from importlib.metadata import distributions

from app import __version__


def packages() -> dict[str, str]:
    # In reverse, so that of two copies of a package the one that Python imports is kept.
    found = {each.name: each.version for each in reversed(list(distributions())) if each.name}
    return dict(sorted(found.items(), key=lambda item: item[0].casefold()))


def versions() -> dict[str, str]:
    return {"Interlock": __version__, "Python": platform.python_version(), **packages()}
