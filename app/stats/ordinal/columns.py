"""Checks on the grades, and on the number of subjects that each row stands for."""

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Floats, finite_column, flag_column
from app.stats.estimable import InvalidInput, NotEstimable

MOST_GRADES = 400
ONE_GRADE = NotEstimable("every subject has the same grade")


def graded_columns(grade: ArrayLike, treated: ArrayLike, count: ArrayLike | None) -> tuple[Floats, Flags, Floats]:
    """Return the grades, arms and counts as arrays. With no `count`, each row is one subject."""
    grades = finite_column(grade, "grade")
    counts = np.ones(grades.size) if count is None else finite_column(count, "count", size=grades.size)
    if ((counts < 0) | (counts != counts.round())).any():
        raise InvalidInput("count", "must hold whole numbers, 0 or more")
    if np.unique(grades).size > MOST_GRADES:
        raise InvalidInput("grade", f"may take at most {MOST_GRADES} values")
    return grades, flag_column(treated, "treated", size=grades.size), counts
