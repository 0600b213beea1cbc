"""Whether the treatment's effect differs between subgroups."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import log, sqrt

import numpy as np
from numpy.typing import ArrayLike

from app.stats.binary.adjusted import compare_adjusted_rates
from app.stats.binary.counts import BinaryMeasure
from app.stats.binary.wald import WaldFit
from app.stats.columns import Flags, flag_column, sorted_level_codes
from app.stats.covariates import Covariates
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.regression.design import ModelDesign, make_design
from app.stats.regression.fit import Errors
from app.stats.regression.model import JointTest, Model
from app.stats.regression.outcomes import Binary, Continuous, Outcome
from app.stats.significance import Significance, heterogeneity
from app.stats.statistic import Measure, Statistic

_FEW_EVENTS = 5
_FEW_FOR_A_SANDWICH = 10


@dataclass(frozen=True)
class Interaction:
    test: Significance | NotEstimable
    notes: tuple[str, ...] = ()


def interaction_test(
    *,
    outcome: Outcome,
    treated: ArrayLike,
    subgroup: ArrayLike,
    measure: Measure | None = None,
    covariates: Covariates | None = None,
    errors: Errors = "model",
    test: JointTest = "likelihood-ratio",
) -> Interaction:
    """Test whether the treatment's effect differs between the levels of a subgroup.

    The test is on the model's own scale, unless a binary outcome's `measure` is the difference or ratio of rates.

    >>> result = interaction_test(
    ...     outcome=Continuous([5.1, 6.3, 4.2, 5.0, 7.8, 8.6, 4.6, 5.5]),
    ...     treated=[1, 1, 0, 0] * 2,
    ...     subgroup=["young"] * 4 + ["old"] * 4,
    ... )
    >>> result.test.method, round(result.test.p, 3)
    ('F test', 0.095)
    """
    covariates, size = covariates or Covariates(), outcome.subjects.size
    codes, levels = sorted_level_codes(subgroup, "subgroup", size=size)
    design = make_design(covariates, size=size, treated=treated, last=("the subgroup", subgroup))
    if measure in (None, outcome.measure):
        return modelled_interaction(outcome, design, errors, test)
    if not isinstance(outcome, Binary) or measure not in ("difference", "ratio"):
        raise InvalidInput("measure", f"cannot be {measure} for this kind of outcome")
    groups = {level: codes == code for code, level in enumerate(levels)}
    result = _interaction_of_rates(outcome.events, flag_column(treated, "treated"), groups, covariates, measure)
    left_out = int(np.sum(~design.complete))
    notes = (f"Subjects with a missing subgroup or covariate are left out ({left_out}).",) if left_out else ()
    return replace(result, notes=(*notes, *result.notes, *_small_group_notes(outcome, design, "model")))


def interaction_of_estimates(groups: Mapping[str, Statistic | NotEstimable]) -> Interaction:
    """Test whether the effects in separate groups of subjects differ, by Cochran's Q. It needs no joint model."""
    found = {level: each for level, each in groups.items() if isinstance(each, Statistic)}
    test = heterogeneity([each.estimate for each in found.values()], [each.standard_error for each in found.values()])
    return Interaction(test, tuple(_left_out_notes([level for level in groups if level not in found])))


def modelled_interaction(outcome: Outcome, design: ModelDesign, errors: Errors, test: JointTest) -> Interaction:
    """Test the interaction between the treatment and the design's last variable."""
    arm, variable = design.variables[0].columns.toarray().ravel(), design.variables[-1]
    model = Model(outcome, design.with_interaction(variable), errors)
    notes = list(model.notes)
    if variable.levels:
        both_arms = (variable.columns.T @ arm > 0) & (variable.columns.T @ (1 - arm) > 0)
        if both_arms.sum() < 2:
            return Interaction(NotEstimable("fewer than two groups have subjects in both arms"))
        notes += _left_out_notes([level for level, both in zip(variable.levels, both_arms, strict=True) if not both])
    notes += _small_group_notes(outcome, design, errors)
    return Interaction(model.test(model.design.variables[-1], suited_test(outcome, design, test)), tuple(notes))


def _small_group_notes(outcome: Outcome, design: ModelDesign, errors: Errors) -> list[str]:
    arm, variable = design.variables[0].columns.toarray().ravel(), design.variables[-1]
    what = "subjects with the event, or without it," if isinstance(outcome, Binary) else "events"
    few, lack = _sparse_groups(outcome, design), f"fewer than {_FEW_EVENTS} {what} are expected in an arm"
    if not few and errors == "sandwich" and variable.levels:
        few = int(np.sum(np.minimum(variable.columns.T @ arm, variable.columns.T @ (1 - arm)) < _FEW_FOR_A_SANDWICH))
        lack = f"an arm has fewer than {_FEW_FOR_A_SANDWICH} subjects, so the sandwich variance is too low"
    return [f"The p-value is rough: in {few} of the {len(variable.levels)} groups, {lack}."] if few else []


def suited_test(outcome: Outcome, design: ModelDesign, asked: JointTest) -> JointTest:
    """Return the test that was asked for, or the score test in place of an unreliable likelihood ratio.

    With sparse groups the likelihood ratio finds differences far too often; the score test does so much less.
    """
    return "score" if asked == "likelihood-ratio" and _sparse_groups(outcome, design) else asked


def _sparse_groups(outcome: Outcome, design: ModelDesign) -> int:
    """Count the levels of the last variable whose smaller arm expects few events, or few subjects without one."""
    variable = design.variables[-1]
    if isinstance(outcome, Continuous) or not variable.levels:
        return 0
    events, totals = outcome.events[design.complete].astype(float), variable.columns.T
    share = totals @ design.variables[0].columns.toarray().ravel() / totals.sum(axis=1)
    counts = np.minimum(totals @ events, totals @ (1 - events)) if isinstance(outcome, Binary) else totals @ events
    return int(np.sum(counts * np.minimum(share, 1 - share) < _FEW_EVENTS))


def _interaction_of_rates(
    event: Flags, arm: Flags, groups: dict[str, Flags], covariates: Covariates, measure: BinaryMeasure
) -> Interaction:
    fits = {level: _effect(event[rows], arm[rows], covariates.rows(rows), measure) for level, rows in groups.items()}
    found = {level: fit for level, fit in fits.items() if fit is not None}
    notes = _left_out_notes([level for level in fits if level not in found])
    halved = [level for level in found if _has_empty_cell(_cells(event[groups[level]], arm[groups[level]]))]
    if halved and not covariates.names:
        listed = _list_levels(halved)
        notes.append(f"For this test, a half is added to each count of a group with an empty cell: {listed}.")
    test = heterogeneity([fit.estimate for fit in found.values()], [fit.standard_error for fit in found.values()])
    return Interaction(test, tuple(notes))


def _effect(event: Flags, arm: Flags, covariates: Covariates, measure: BinaryMeasure) -> WaldFit | None:
    if arm.all() or not arm.any() or (measure == "ratio" and not event.any()):
        return None
    if covariates.names:
        statistic = compare_adjusted_rates(
            event=event, treated=arm, covariates=covariates, better="higher", measure=measure
        ).statistic
        return None if isinstance(statistic, NotEstimable) else WaldFit(statistic.estimate, statistic.standard_error)
    cells = _cells(event, arm)
    half = 0.5 if _has_empty_cell(cells) else 0.0
    (treated, n_treated), (control, n_control) = (((yes + half) / (n + 2 * half), n + 2 * half) for yes, n in cells)
    variances = treated * (1 - treated) / n_treated, control * (1 - control) / n_control
    if measure == "difference":
        return WaldFit(treated - control, sqrt(sum(variances)))
    return WaldFit(log(treated / control), sqrt(variances[0] / treated**2 + variances[1] / control**2))


def _cells(event: Flags, arm: Flags) -> list[tuple[int, int]]:
    """Count the events and subjects, on treatment and then on control."""
    return [(int(event[side].sum()), int(side.sum())) for side in (arm, ~arm)]


def _has_empty_cell(cells: list[tuple[int, int]]) -> bool:
    return any(events in (0, n) for events, n in cells)


def _left_out_notes(levels: list[str]) -> list[str]:
    return (
        [f"The arms cannot be compared in these groups, which add nothing: {_list_levels(levels)}."] if levels else []
    )


def _list_levels(levels: list[str], most: int = 8) -> str:
    return ", ".join(levels[:most]) + (f" and {len(levels) - most} more" if len(levels) > most else "")
