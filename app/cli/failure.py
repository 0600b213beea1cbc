"""How a command gives up."""

from pathlib import Path


class Failure(Exception):
    """An error that is printed without a traceback. The message says what to do."""


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise Failure(f"{path} cannot be read: {error.strerror}.") from None
