"""A model's columns, grouped into named variables.

A factor has a column for every level, so the columns are redundant. No result then depends on which of them a fit
drops: a contrast is either determined by the data or reported as not estimable.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from app.stats.columns import Flags, Floats, Whole, flag_column, sorted_level_codes
from app.stats.covariates import Covariates, check_level_count, numeric_column
from app.stats.model_matrix import ModelMatrix

TREATMENT = "treatment"


@dataclass(frozen=True, eq=False)
class Variable:
    """One named term of a model, with its columns.

    A factor has `levels`. A numeric column is standardised, and `unit` is its SD.
    """

    name: str
    columns: sparse.csr_array
    levels: tuple[str, ...] = ()
    unit: float = 1.0
    is_interaction: bool = False

    @property
    def varies(self) -> bool:
        return len(self.levels) > 1 if self.levels else bool(self.columns.nnz and np.ptp(self.columns.toarray()))


@dataclass(frozen=True)
class ModelDesign:
    """The terms of a model, and the rows that have them all.

    The variables have a row for each row marked `complete`. Any treatment comes first.
    """

    complete: Flags
    variables: tuple[Variable, ...]

    @cached_property
    def matrix(self) -> ModelMatrix:
        intercept = sparse.csr_array(np.ones((int(self.complete.sum()), 1)))
        return ModelMatrix(sparse.hstack([intercept, *(each.columns for each in self.variables)], format="csr"))

    def selectors(self, variable: Variable) -> Floats:
        """Return a row for each of the variable's columns, which picks out its coefficient."""
        first = 1 + sum(each.columns.shape[1] for each in self.variables[: self.variables.index(variable)])
        return np.eye(variable.columns.shape[1], self.matrix.width, first)

    def hypothesis(self, variable: Variable) -> Floats:
        """Return the contrasts that are all zero if the variable has no effect."""
        selectors = self.selectors(variable)
        return selectors[1:] - selectors[:1] if variable.levels else selectors

    def without(self, variable: Variable) -> "ModelDesign":
        return replace(self, variables=tuple(each for each in self.variables if each is not variable))

    def with_interaction(self, variable: Variable) -> "ModelDesign":
        """Add the product of the treatment and this variable, as the last term."""
        columns = sparse.csr_array(sparse.diags_array(self.variables[0].columns.toarray().ravel()) @ variable.columns)
        product = replace(variable, name=f"{TREATMENT} by {variable.name}", columns=columns, is_interaction=True)
        return replace(self, variables=(*self.variables, product))


def make_design(
    covariates: Covariates, *, size: int, treated: ArrayLike | None, last: tuple[str, ArrayLike] | None = None
) -> ModelDesign:
    """Build a model's terms from the treatment, if there is one, and the covariates.

    `last` names one more factor, such as a subgroup, which takes the place of a covariate of the same name.
    """
    numeric = {name: numeric_column(values, name, size) for name, values in covariates.numeric.items()}
    labelled = [pair for pair in covariates.factors.items() if not last or pair[0] != last[0]] + (
        [last] if last else []
    )
    factors = {name: sorted_level_codes(labels, name, size=size) for name, labels in labelled}
    gaps = [np.isnan(values) for values in numeric.values()] + [codes < 0 for codes, _ in factors.values()]
    complete = ~np.any([np.zeros(size, dtype=bool), *gaps], axis=0)
    arm = [] if treated is None else [flag_column(treated, "treated", size=size)[complete].astype(float)]
    variables = [Variable(TREATMENT, sparse.csr_array(column[:, None])) for column in arm]
    variables += [_numeric(name, values[complete]) for name, values in numeric.items()]
    variables += [_factor(name, codes[complete], levels) for name, (codes, levels) in factors.items()]
    return ModelDesign(complete, tuple(variables))


def _numeric(name: str, values: Floats) -> Variable:
    if values.size == 0 or np.ptp(values) == 0:
        return Variable(name, sparse.csr_array((values.size, 1)))
    unit = float(values.std())
    return Variable(name, sparse.csr_array(((values - values.mean()) / unit)[:, None]), unit=unit)


def _factor(name: str, codes: Whole, levels: list[str]) -> Variable:
    present, level = np.unique(codes, return_inverse=True)
    check_level_count(present.size, name)
    places = np.arange(codes.size), level
    columns = sparse.csr_array((np.ones(codes.size), places), shape=(codes.size, max(present.size, 1)))
    return Variable(name, columns, tuple(levels[code] for code in present))
