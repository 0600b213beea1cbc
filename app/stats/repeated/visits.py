"""A trial's repeated measures, checked and reduced to the subjects whom a model can use."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from app.stats.columns import Flags, Floats, flag_column
from app.stats.covariates import Covariates, model_columns, numeric_column
from app.stats.estimable import InvalidInput

MOST_VISITS = 30


@dataclass(frozen=True)
class Visits:
    """The subjects with every covariate and at least one value. `baseline` has one column, or none if unused."""

    values: Floats
    arm: Flags
    baseline: Floats
    covariates: sparse.csr_array
    notes: tuple[str, ...]


def usable_visits(values: ArrayLike, treated: ArrayLike, baseline: ArrayLike | None, covariates: Covariates) -> Visits:
    """Check the columns, and leave out the subjects who lack a covariate or have no value yet."""
    table = _table(values)
    arm = flag_column(treated, "treated", size=len(table))
    before = np.zeros(arm.size) if baseline is None else numeric_column(baseline, "baseline", arm.size)
    columns = model_columns(covariates, size=arm.size)
    notes, kept = list(columns.notes), columns.complete
    for lacking, what in (
        (np.isnan(before), "no baseline value"),
        (np.isnan(table).all(axis=1), "no value at any visit"),
    ):
        if count := np.count_nonzero(kept & lacking):
            notes.append(f"Subjects with {what} are left out ({count}).")
        kept = kept & ~lacking
    slope = _centred(before[kept])
    if baseline is not None and slope.shape[1] == 0:
        notes.append("The baseline value does not vary and is left out of the model.")
    return Visits(
        table[kept], arm[kept], slope, columns.matrix.rows(kept[columns.complete]).columns[:, 1:], tuple(notes)
    )


def visit_weights(tested: Sequence[int] | None, count: int) -> Floats:
    """Weigh the tested visits equally, and the others not at all. By default the last one is tested."""
    tested = [count - 1] if tested is None else tested
    if not tested or len(set(tested)) < len(tested) or not set(tested) <= set(range(count)):
        raise InvalidInput("tested_visits", f"must list different visits, from 0 to {count - 1}")
    return np.isin(np.arange(count), tested) / len(tested)


def _table(values: ArrayLike) -> Floats:
    wrong_shape = InvalidInput("values", f"must have a row for each subject, with the same 1 to {MOST_VISITS} visits")
    try:
        table = np.asarray(values, dtype=float)
    except ValueError as error:
        raise wrong_shape from error
    if table.ndim != 2 or not 1 <= table.shape[1] <= MOST_VISITS:
        raise wrong_shape
    if np.isinf(table).any():
        raise InvalidInput("values", "must be finite or missing")
    return table


def _centred(values: Floats) -> Floats:
    if values.size == 0 or np.ptp(values) == 0:
        return np.zeros((values.size, 0))
    return np.asarray((values - values.mean()) / np.ptp(values))[:, None]
