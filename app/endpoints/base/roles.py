"""The roles that an endpoint gives to its columns and codes.

A clerical change may rename any of them. It may not give another role to one that keeps its name, since that asks
another question of the same data. The ledger stores these texts, so their form must not change.
"""

from collections.abc import Iterable

from app.language.section import Code

Roles = dict[str, str]
"""Each key names something in words, for a refusal to print. Its value is compared between two plans that have it."""

_SPELLINGS = {"y": "1", "yes": "1", "true": "1", "n": "0", "no": "0", "false": "0"}


def named(*columns: str | None) -> str:
    """Write some columns in one way, whatever their order and letter case."""
    return ", ".join(sorted({column.casefold() for column in columns if column}))


def spelt(names: Iterable[Code]) -> str:
    """Write some codes in one way, whatever their order and spelling."""
    texts = (str(name).strip().casefold().removesuffix(".0") for name in names if name is not None)
    return ", ".join(sorted({_SPELLINGS.get(text, text) for text in texts}))


def dealt(what: str, *groups: Iterable[Code]) -> Roles:
    """Say how one set of codes is dealt among some roles, such as the event and its absence.

    The set is part of the key, so a database that goes from 1 and 2 to 0 and 1 has only renamed its codes.
    """
    listed = [list(group) for group in groups]
    return {f"{what} ({spelt(code for group in listed for code in group)})": " | ".join(map(spelt, listed))}
