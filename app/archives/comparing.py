"""How a recomputed result differs from the one in an archive."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isclose
from typing import Any

# Another machine's arithmetic can differ in the last digits, and a root finder's steps with it.
TOLERANCE = 1e-7
_MAY_DIFFER = {"open.software"}
_VERDICTS = (".outcome", ".status", ".conclusion")
_INPUTS = ("key_sha256", "open.data_sha256", "open.cutoff", "open.occasion", "open.plan_version", "provenance")


@dataclass(frozen=True)
class Difference:
    path: str
    archived: Any
    recomputed: Any

    @property
    def is_of_an_input(self) -> bool:
        """Say whether it shows that the review had other inputs. No correction to a method can explain that."""
        return self.path.startswith(_INPUTS)

    @property
    def is_of_a_verdict(self) -> bool:
        """Whether the field that differs holds a verdict.

        A row of a table of looks has a `status` too, which says only whether the look is past.
        """
        return self.path.endswith(_VERDICTS) and not self.path.endswith(".bounds.status")

    def __str__(self) -> str:
        if isinstance(self.archived, list) and isinstance(self.recomputed, list):
            archived, recomputed = len(self.archived), len(self.recomputed)
            return f"{self.path} lists {archived:,} in the archive, and {recomputed:,} when recomputed."
        return f"{self.path} is {self.archived!r:.80} in the archive, and {self.recomputed!r:.80} when recomputed."


def differences_between(archived: Any, again: Any, path: str = "") -> Iterator[Difference]:
    """Yield each place at which archived results and their recomputation differ.

    A field that only a later Interlock computes is no difference.
    """
    if isinstance(archived, dict) and isinstance(again, dict):
        for name, value in archived.items():
            yield from differences_between(value, again.get(name, "nothing"), f"{path}.{name}".lstrip("."))
    elif isinstance(archived, list) and isinstance(again, list):
        if len(archived) != len(again):
            yield Difference(path, archived, again)
        for place, (one, other) in enumerate(zip(archived, again, strict=False)):
            yield from differences_between(one, other, f"{path}[{place}]")
    elif not (archived == again or path in _MAY_DIFFER or _are_close(archived, again)):
        yield Difference(path, archived, again)


def _are_close(one: Any, other: Any) -> bool:
    return isinstance(one, float) and isinstance(other, float) and isclose(one, other, rel_tol=TOLERANCE, abs_tol=1e-12)
