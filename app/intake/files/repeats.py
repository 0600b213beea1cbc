"""Columns that share a name, as a REDCap label export has one `Complete?` for each form."""

from collections.abc import Sequence

from app.intake.files.notes import Note, same_name
from app.language.arm_names import is_named_like_an_arm
from app.tables.table import UnreadableFile

_MOST_NAMED = 5
_RENAME = "Rename or remove all but one of them"


def told_apart(file: str, names: Sequence[str], row: int | None) -> tuple[list[str], dict[str, list[int]]]:
    """Number the later columns of each name, and say where each repeated name stands.

    Names that differ only in case count as the same, because a plan may spell a name in any case.
    """
    places: dict[str, list[int]] = {}
    for position, name in enumerate(names, start=1):
        places.setdefault(name.casefold(), []).append(position)
    distinct, taken, repeats = list(names), set(places), {}
    for form, positions in places.items():
        if not form or len(positions) == 1:
            continue
        if is_named_like_an_arm(form):
            # Under another name, the second could pass into a blinded snapshot.
            raise UnreadableFile(file, same_name(positions), _RENAME, row, names[positions[1] - 1])
        repeats[names[positions[0] - 1]] = positions
        count = 1
        for position in positions[1:]:
            while f"{form} ({(count := count + 1)})" in taken:
                pass
            distinct[position - 1] = f"{names[position - 1]} ({count})"
    return distinct, repeats


def check_distinct(file: str, names: Sequence[str]) -> None:
    """Refuse a repeated name, in a format whose own rules forbid one."""
    for positions in told_apart(file, names, None)[1].values():
        raise UnreadableFile(file, same_name(positions), _RENAME, None, names[positions[1] - 1])


def notes_on(repeats: dict[str, list[int]]) -> list[Note]:
    if not repeats:
        return []
    names = ", ".join(f"“{name}”" for name in list(repeats)[:_MOST_NAMED])
    more = f" and {len(repeats) - _MOST_NAMED:,} more" if len(repeats) > _MOST_NAMED else ""
    problem = f"Several columns have the same name: {names}{more}."
    return [Note(problem, "The later ones are numbered (2), (3) and so on. A plan cannot read the bare name.")]
