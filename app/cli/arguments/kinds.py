"""What the commands' arguments share."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from datetime import date

# From its name, the `module.function` that runs it, and a summary.
Command = Callable[[str, str, str], ArgumentParser]


def whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise ArgumentTypeError(f"must be a whole number from {least:,} to {most:,}")
        return int(text)

    return parse


def tests(text: str) -> list[str]:
    """Split a list of what an unscheduled review tests."""
    chosen = [each.strip() for each in text.split(",")]
    if not set(chosen) <= {"efficacy", "futility", "harm", "safety", "untested-efficacy"}:
        raise ArgumentTypeError(
            "must be efficacy, futility, harm or safety, or untested-efficacy, or several with commas between them"
        )
    return chosen


def day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError("must be a date such as 2025-03-31") from None
