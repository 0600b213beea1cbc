"""A regression as a table of coefficients, with a joint test for each term."""

from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

from app.stats.columns import Floats
from app.stats.comparison import (
    EMPTY_ARM,
    Comparison,
    Estimate,
    Interval,
    Margin,
    critical_z,
    make_statistic,
    no_comparison,
    null_value,
    two_sided_p,
    wald_estimate,
)
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.means import compare_means
from app.stats.regression.design import Variable, make_design
from app.stats.regression.fit import Errors, Fit
from app.stats.regression.model import Model
from app.stats.regression.outcomes import Continuous, Outcome
from app.stats.significance import Significance
from app.stats.statistic import Better, Measure

_LARGEST_LOG_RATIO = 700
_TOO_LARGE = NotEstimable("the ratio for one unit is too far from 1 to be written as a number")


@dataclass(frozen=True)
class Coefficient:
    """One coefficient, for a level against the reference, or for one unit. `effect` is `beta` on the natural scale."""

    level: str | None
    beta: float | NotEstimable
    standard_error: float | NotEstimable
    effect: Estimate
    p: float | NotEstimable


@dataclass(frozen=True)
class Term:
    """One variable's coefficients and its joint test.

    `test` is of the whole term, given all the others (Type III).
    """

    name: str
    test: Significance | NotEstimable
    coefficients: tuple[Coefficient, ...]
    reference: str | None = None


@dataclass(frozen=True)
class Regression:
    method: str
    measure: Measure
    subjects: int
    events: int | None
    terms: tuple[Term, ...]
    notes: tuple[str, ...] = ()


def regress(
    *,
    outcome: Outcome,
    treated: ArrayLike | None,
    covariates: Covariates | None = None,
    errors: Errors = "model",
    alpha: float = 0.025,
) -> Regression:
    """Fit the model that suits the outcome, and give each term's coefficients and test.

    The treatment is the first term, unless `treated` is None. The intercept is fitted but not listed.

    >>> from app.stats.regression.outcomes import Binary
    >>> table = regress(
    ...     outcome=Binary([1, 0, 1, 0, 1, 1, 0, 0, 1, 0, 0, 1]),
    ...     treated=[0] * 6 + [1] * 6,
    ...     covariates=Covariates(numeric={"age": [70, 55, 62, 66, 58, 75, 60, 52, 73, 68, 57, 61]}),
    ... )
    >>> [(term.name, round(term.coefficients[0].beta, 3), round(term.test.p, 3)) for term in table.terms]
    [('treatment', -1.369, 0.33), ('age', 0.168, 0.142)]
    """
    design = make_design(covariates or Covariates(), size=outcome.subjects.size, treated=treated)
    return tabulate(Model(outcome, design, errors), alpha)


def compare_by_model(
    *,
    outcome: Outcome,
    treated: ArrayLike,
    better: Better,
    covariates: Covariates | None = None,
    errors: Errors = "model",
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> Comparison:
    """Compare the arms by the treatment's coefficient alone, with its Wald test.

    >>> from app.stats.regression.outcomes import TimeToEvent
    >>> result = compare_by_model(
    ...     outcome=TimeToEvent([6, 9, 13, 18, 23, 31, 3, 5, 8, 9, 12, 20], [1, 0, 1, 1, 0, 1, 1, 1, 1, 1, 0, 1]),
    ...     treated=[1] * 6 + [0] * 6,
    ...     covariates=Covariates(numeric={"age": [70, 55, 62, 66, 58, 75, 60, 52, 73, 68, 57, 61]}),
    ...     better="lower",
    ... )
    >>> round(result.statistic.z, 3), round(result.estimate.value, 3)
    (1.482, 0.32)
    """
    covariates = covariates or Covariates()
    if isinstance(outcome, Continuous):
        return compare_means(
            values=outcome.values,
            treated=treated,
            better=better,
            covariates=covariates,
            variance="pooled" if errors == "model" else "sandwich",
            margin=margin,
            alpha=alpha,
        )
    measure = outcome.measure
    null = null_value(measure=measure, better=better, margin=margin)
    model = Model(outcome, make_design(covariates, size=outcome.subjects.size, treated=treated), errors)
    method = f"{_method(model)}, adjusted for {', '.join(covariates.names) or 'no covariate'}; Wald test and interval"
    arm = model.design.variables[0]
    found = model.contrast(arm, model.design.selectors(arm)[0]) if arm.varies else EMPTY_ARM
    if isinstance(found, NotEstimable):
        return no_comparison(found, method, model.notes)
    beta, error = found
    if abs(beta) > _LARGEST_LOG_RATIO:
        return no_comparison(_TOO_LARGE, method, model.notes)
    statistic = make_statistic(estimate=beta, standard_error=error, null=null, measure=measure, better=better)
    estimate = wald_estimate(estimate=beta, standard_error=error, measure=measure, alpha=alpha)
    return Comparison(statistic, estimate, method, model.notes)


def tabulate(model: Model, alpha: float) -> Regression:
    """Lay out a model as a table of terms and coefficients.

    With an interaction by level, the treatment has a coefficient in each level and none overall.
    """
    critical_z(alpha)
    complete, events, variables = model.design.complete, model.outcome.events, model.design.variables
    by_level = any(variable.is_interaction and variable.levels for variable in variables)
    return Regression(
        method=_method(model),
        measure=model.outcome.measure,
        subjects=np.unique(model.outcome.subjects[complete]).size,
        events=None if events is None else int(events[complete].sum()),
        terms=tuple(_term(model, variable, alpha) for variable in variables[by_level:]),
        notes=model.notes,
    )


def _term(model: Model, variable: Variable, alpha: float) -> Term:
    selectors, reference = model.design.selectors(variable), None
    rows: dict[str | None, Floats] = dict(zip(variable.levels or [None], selectors, strict=True))
    if variable.levels and variable.is_interaction:
        treatment = model.design.selectors(model.design.variables[0])[0]
        rows = {level: row + treatment for level, row in rows.items()}
    elif variable.levels:
        reference = variable.levels[_reference(model.fit, selectors)]
        base = rows.pop(reference)
        rows = {level: row - base for level, row in rows.items()}
    coefficients = (_coefficient(model, level, model.contrast(variable, row), alpha) for level, row in rows.items())
    return Term(variable.name, model.test(variable), tuple(coefficients), reference)


def _reference(fit: Fit | NotEstimable, selectors: Floats) -> int:
    """Return the first of the levels that can be compared with the most others."""
    if isinstance(fit, NotEstimable):
        return 0
    # Two levels can be compared if the same of each is unseen. An arbitrary direction tells which are the same.
    unseen = selectors @ (fit.span.blind @ np.random.default_rng(0).uniform(1, 2, fit.span.blind.shape[1]))
    ordered = np.sort(unseen)
    return int(np.argmax(np.searchsorted(ordered, unseen + 1e-7) - np.searchsorted(ordered, unseen - 1e-7)))


def _coefficient(
    model: Model, level: str | None, found: tuple[float, float] | NotEstimable, alpha: float
) -> Coefficient:
    if isinstance(found, NotEstimable):
        return Coefficient(level, found, found, Estimate(found, found), found)
    (beta, error), measure = found, model.outcome.measure
    df = model.fit.df if isinstance(model.fit, Fit) else inf
    if df < inf:
        reach = -float(stdtrit(df, alpha)) * error
        effect = Estimate(beta, Interval(beta - reach, beta + reach))
        return Coefficient(level, beta, error, effect, 2 * float(stdtr(df, -abs(beta / error))))
    if measure != "mean-difference" and abs(beta) > _LARGEST_LOG_RATIO:
        effect = Estimate(_TOO_LARGE, _TOO_LARGE)
    else:
        effect = wald_estimate(estimate=beta, standard_error=error, measure=measure, alpha=alpha)
    return Coefficient(level, beta, error, effect, two_sided_p(beta / error))


def _method(model: Model) -> str:
    return f"{model.outcome.model}, with {'sandwich' if model.errors == 'sandwich' else 'model-based'} standard errors"
