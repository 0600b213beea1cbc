"""Whether the files show that whole wards, clinics or villages were randomised."""

from dataclasses import dataclass

import pandas as pd

from app.intake.cluster_checks import is_named_like_a_cluster, is_randomised_whole
from app.intake.drafting.layout import Layout
from app.intake.files import Table
from app.language.reading import Reading
from app.language.writing import field, remark
from app.tables.likeness import is_called
from app.tables.sheet import Sheet


@dataclass(frozen=True)
class DraftCluster:
    lines: list[str]
    is_stated: bool = False
    """If not, the lines are only comments."""


def drafted_cluster(layout: Layout) -> DraftCluster:
    """State the cluster if the key shows one. Without a key, only suggest a column by its name."""
    named = [each for each in layout.subjects.frame.columns if each != layout.subject and is_named_like_a_cluster(each)]
    arms = _arms(layout)
    if arms is None:
        # Most trials have sites, and few randomise them.
        column = next((each for each in named if not is_called("site", each)), "COLUMN")
        return DraftCluster([_suggestion(column)])
    groups = {each: _by_subject(layout.subjects, layout.subject, each).reindex(arms.index) for each in named}
    whole = [each for each in named if is_randomised_whole(groups[each], arms)]
    if not whole:
        return DraftCluster([_suggestion("COLUMN")])
    # Where whole hospitals were randomised, their wards have one arm too.
    column = min(whole, key=lambda each: groups[each].nunique())
    entry = {"column": column, "size": max(2, round(groups[column].value_counts().mean())), "icc": 0.02}
    words = f"CHECK: every {column} has one arm, as if it was randomised whole. `size` and `icc` are placeholders."
    return DraftCluster([*remark(words, 1), field("cluster", entry, 1)], is_stated=True)


def _suggestion(column: str) -> str:
    return f"  # {field('cluster', column)}  # if whole wards, clinics or villages were randomised"


def _arms(layout: Layout) -> pd.Series | None:
    """Return each randomised subject's arm, if the files hold a key."""
    if layout.key is None or layout.arm is None or (subject := layout.subject_in(layout.key)) is None:
        return None
    arms = _by_subject(layout.key, subject, layout.arm)
    return arms[arms.isin(layout.arm_codes)]


def _by_subject(table: Table, subject: str, column: str) -> pd.Series:
    sheet = Sheet(table, Reading(), [])
    ids = sheet.text(subject)
    return sheet.categories(column).set_axis(pd.Index(ids))[(ids.notna() & ~ids.duplicated()).to_numpy()]
