"""Logging a fault without its message, which may quote a trial's data or results."""

import logging
import secrets
import traceback

_log = logging.getLogger("interlock")


def log_fault(error: BaseException) -> str:
    """Log the kind of error and where it arose, and return a reference by which to find that line."""
    reference = secrets.token_hex(4)
    frames = "".join(traceback.format_tb(error.__traceback__))
    _log.error("Fault %s: %s\n%s", reference, type(error).__qualname__, frames)
    return reference
