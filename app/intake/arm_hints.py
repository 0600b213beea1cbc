"""Columns whose name and values together suggest the arm, though neither is the standard's or the plan's own.

The plainer the name, the less is asked of the values. This decides only whether a new upload is quarantined: a plan or
a stored snapshot is never refused by it.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from string import ascii_letters, ascii_lowercase
from typing import Self

from app.intake.roles import roles_of
from app.language.arm_names import NO_ARM, Hint, hint_in
from app.plans.plan import Plan
from app.tables.likeness import are_dates, bare
from app.tables.sheet import column_in
from app.tables.table import Table
from app.tables.values import comparable_value
from app.tables.values.codes import FLAG_FORMS, forms_of
from app.tables.values.column import as_arrow, may_hold

_SAMPLE = 100
_RUNS, _RUN = 4, 250
_LETTERS = ascii_letters.encode()
_NO_ARM = forms_of(NO_ARM) | {"unknown", "blinded", "masked", "pending", "missing", "not randomised", "not randomized"}
_LIMBS = {"left", "right", "both", "l", "r"}
_PLACEBO = re.compile(r"\b(placebo|pbo|plcb|sham)\b(?! (run|lead).?in)")
_CONTROL = re.compile(r"(control|ctrl|comparator|vehicle|dummy|usual care|standard( of)? care|soc)( arm| group)?")
_ACTIVE = re.compile(r"(active|verum|experimental|investigational|intervention|treatment|treated|(study )?drug)\b.*")
_LETTERED = re.compile(r"(arm|treatment|trt|drug|group)[ _-]?([a-f]|[0-6]|i{1,3})\b.*")
_ABBREVIATION = 3
_MOST_RESULTS = 4


@dataclass(frozen=True)
class ArmHints:
    """What a plan says of its arms, in the form in which each of many columns is held against it."""

    labels: list[set[str]]
    """Each arm's name and codes."""
    read: set[str]
    """The columns that the plan reads. A statistician has chosen them, so their names count for nothing."""
    subject: str
    key_name: str | None
    """What the key is, where it is not the arm."""

    @classmethod
    def of(cls, plan: Plan) -> Self:
        read = {column.casefold() for role in roles_of(plan) for column in role.columns}
        labels = [forms_of((arm.name, *arm.codes)) for arm in plan.arms]
        return cls(labels, read, plan.subjects.id, plan.own_key.name if plan.own_key else None)

    def suggest_the_arm(self, table: Table, column: str) -> bool:
        """Say whether a column has few values, which with its name or its label make it likely to be the arm."""
        if column.casefold() in self.read:
            return False
        if self.key_name and re.fullmatch(f"{re.escape(bare(self.key_name))}(result|diagnosis)?", bare(column)):
            return 2 <= table.frame[column].nunique() <= _MOST_RESULTS and not self._is_dated(table, column)
        if len(self.labels) < 2:
            return False
        hints = {hint_in(name) for name in (column, table.labels.get(column)) if name}
        hint = Hint.OTHER if hints == {Hint.OTHER, Hint.NONE} else max(hints)
        if hint is Hint.OTHER or not self._may_have_few_values(table, column, needs_words=hint is Hint.NONE):
            return False
        counts = table.distinct(column).counts()
        values = forms_of(counts) - _NO_ARM if len(counts) <= 3 * self._most else set()
        if not 2 <= len(values) <= self._most or values <= _LIMBS:
            return False
        is_suggested = self._are_arm_words(values, hint) or self._fit(values, hint)
        return is_suggested and not self._is_dated(table, column) and self._is_fixed_for_a_subject(table, column)

    @property
    def _most(self) -> int:
        return 2 * len(self.labels) + 2

    def _may_have_few_values(self, table: Table, column: str, *, needs_words: bool) -> bool:
        """Rule out most columns from a few cells, taken from end to end since a file may be sorted by arm."""
        cells = as_arrow(table.frame[column])
        if needs_words and not may_hold(cells, _LETTERS):
            return False
        starts = range(0, len(cells), max(_RUN, len(cells) // _RUNS))
        seen = {value for start in starts for value in cells.slice(start, _RUN).unique().to_pylist() if value}
        if len(seen) > 3 * self._most:
            return False
        return not needs_words or any(map(self._is_arm_word, map(comparable_value, seen)))

    def _is_arm_word(self, value: str) -> bool:
        is_generic = _PLACEBO.search(value) or any(each.fullmatch(value) for each in (_CONTROL, _ACTIVE, _LETTERED))
        return bool(is_generic) or self._arm_abbreviated(value, _ABBREVIATION) is not None

    def _are_arm_words(self, values: set[str], hint: Hint) -> bool:
        """Say whether values tell the arm under any name: Active and Control, ZEN and PBO, or Arm A and Arm B."""
        if len(values) > len(self.labels) + 1:
            return False
        placebos = {value for value in values if _PLACEBO.search(value)}
        has_both = any(map(_CONTROL.fullmatch, values)) and any(map(_ACTIVE.fullmatch, values))
        # Streptococci, risk and age come in lettered groups too.
        stems = {found[1] if (found := _LETTERED.fullmatch(value)) else None for value in values}
        is_lettered = len(stems) == 1 and None not in stems and (stems <= {"arm", "trt"} or hint > Hint.NONE)
        return bool(placebos) or has_both or is_lettered or self._name_the_arms(values, _ABBREVIATION)

    def _fit(self, values: set[str], hint: Hint) -> bool:
        """Say whether values that tell nothing alone are enough beside the name."""
        if hint is Hint.PLAIN:
            return True
        is_one_for_each_arm = len(values) == len(self.labels)
        if hint is Hint.LIKELY:
            return is_one_for_each_arm and not values <= FLAG_FORMS
        are_letters = is_one_for_each_arm and values == set(ascii_lowercase[: len(values)])
        return hint is Hint.POSSIBLE and (are_letters or self._name_the_arms(values, 1))

    def _name_the_arms(self, values: Collection[str], shortest: int) -> bool:
        arms = {self._arm_abbreviated(value, shortest) for value in values}
        return None not in arms and len(arms) > 1

    def _arm_abbreviated(self, value: str, shortest: int) -> int | None:
        """Return the place of the arm whose name or code starts with this word."""
        if len(value) < shortest or not value[0].isalpha() or value in FLAG_FORMS:
            return None
        starts = (any(label.startswith(value) for label in labels) for labels in self.labels)
        return next((place for place, is_start in enumerate(starts) if is_start), None)

    def _is_dated(self, table: Table, column: str) -> bool:
        return are_dates(table.frame[column].dropna().head(_SAMPLE))

    def _is_fixed_for_a_subject(self, table: Table, column: str) -> bool:
        """A subject's other medicines change from row to row, and the arm does not."""
        subject = column_in(table, self.subject) or column_in(table, "USUBJID")
        if subject is None or subject == column:
            return subject is None
        pairs = table.frame[[subject, column]].dropna().drop_duplicates()
        return len(pairs) <= 1.1 * pairs[subject].nunique()
