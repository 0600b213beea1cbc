"""Imputation of an event by a horizon, from a stratified Cox model in each arm."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from app.stats.columns import Floats, Whole, flag_column, sorted_level_codes
from app.stats.covariates import Covariates
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.missing.follow_up import FollowUp, Stretches, history
from app.stats.missing.hazard_draws import HazardDraws, draw_hazards
from app.stats.missing.imputation import Imputation, Timing, describe, generators
from app.stats.missing.predictors import PRIOR_NOTE, can_predict, predictors
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.cox import CoxLikelihood
from app.stats.regression.fit import Fit
from app.stats.survival.risk_sums import Spells


@dataclass(frozen=True)
class _Predictors:
    """The imputation model's columns, with rows for each subject and for each row of follow-up.

    The last of those is for a subject who has none.
    """

    fixed: ModelMatrix
    varying: ModelMatrix

    def of(self, stretches: Stretches) -> ModelMatrix:
        parts = self.fixed.columns[stretches.subject], self.varying.columns[stretches.row]
        return ModelMatrix(sparse.hstack(parts, format="csr"))


def impute_from_hazards(
    *,
    follow_up: FollowUp,
    horizon: float,
    treated: ArrayLike,
    covariates: Covariates | None = None,
    stratum: ArrayLike | None = None,
    complete_cases: bool = False,
    imputations: int,
    seed: int,
    proper: bool = True,
) -> Imputation | NotEstimable:
    """Impute whether each subject with incomplete follow-up had the event by the horizon, from a Cox model.

    `treated`, `covariates` and `stratum` have an entry for each subject.

    The model is fitted to all the time observed, or with `complete_cases` only to subjects whose outcome is known.
    """
    arm, covariates = flag_column(treated, "treated"), covariates or Covariates()
    streams, past = (
        generators(seed=seed, imputations=imputations),
        history(follow_up, horizon=horizon, subjects=arm.size),
    )
    strata, missing = _strata(stratum, arm.size), np.isnan(past.outcomes)
    columns, notes = _columns(covariates, follow_up, arm.size)
    arms: list[HazardDraws] = []
    for (whom, own), generator in zip(
        {"the treatment arm": arm, "the control arm": ~arm}.items(), streams, strict=True
    ):
        seen = past.observed.chosen((own & ~(missing & complete_cases))[past.observed.subject])
        gaps = past.gaps.chosen(own[past.gaps.subject])
        if gaps.subject.size == 0:
            continue
        spells = Spells(seen.start, seen.stop, seen.stop == past.event_time[seen.subject], strata[seen.subject])
        likelihood, known, wanted = CoxLikelihood(spells, seen.subject, "efron"), columns.of(seen), columns.of(gaps)
        fit = _fit(likelihood, known, wanted, whom, notes)
        if isinstance(fit, NotEstimable):
            return fit
        notes += _zero_hazard_notes(spells, gaps, strata[gaps.subject], whom)
        arms.append(draw_hazards(likelihood, fit, known, wanted, gaps, strata, generator, imputations, proper))

    def gathered(by_arm: list[Floats]) -> Floats:
        drawn = np.zeros((imputations, int(missing.sum())))
        for draws, values in zip(arms, by_arm, strict=True):
            drawn[:, np.cumsum(missing)[draws.subjects] - 1] = values
        return drawn

    def times(offsets: Floats) -> Floats:
        own = [draws.times(offsets[np.cumsum(missing)[draws.subjects] - 1]) for draws in arms]
        return np.minimum(gathered(own), horizon)

    terms = ", ".join([*covariates.names, *(f"{name} over time" for name in follow_up.varying.names)])
    model = f"a {'' if stratum is None else 'stratified '}Cox model in each arm, on {terms or 'no covariate'}"
    fitted_to = ", fitted to complete cases" if complete_cases else ""
    method = describe(model + fitted_to, imputations=imputations, seed=seed, proper=proper)
    latent, timing = gathered([draws.latent for draws in arms]), Timing(np.minimum(past.event_time, horizon), times)
    return Imputation(past.outcomes, arm, latent, "hazard", method, tuple(notes), timing)


def _strata(stratum: ArrayLike | None, size: int) -> Whole:
    codes, _ = sorted_level_codes(np.zeros(size) if stratum is None else stratum, "stratum", size=size)
    if (codes < 0).any():
        raise InvalidInput("stratum", "must not be missing")
    return codes


def _columns(covariates: Covariates, follow_up: FollowUp, subjects: int) -> tuple[_Predictors, list[str]]:
    fixed, notes = predictors(covariates, size=subjects)
    varying, more_notes = predictors(follow_up.varying, size=np.size(follow_up.subject))
    average = sparse.csr_array(np.asarray(varying.columns.sum(axis=0))[None, :] / max(varying.columns.shape[0], 1))
    return _Predictors(
        fixed, ModelMatrix(sparse.vstack([varying.columns, average], format="csr")[:, 1:])
    ), notes + more_notes


def _fit(
    likelihood: CoxLikelihood, known: ModelMatrix, wanted: ModelMatrix, whom: str, notes: list[str]
) -> Fit | NotEstimable:
    """Fit one arm's model, with the prior if that is needed, and then say so in `notes`."""
    if likelihood.subject.size == 0:
        return NotEstimable(f"{whom} has no follow-up to impute from")
    fit = likelihood.fit(known, "model")
    # Only differences between rows matter, so the wanted rows are measured from one that has an event.
    origin = known.columns[np.full(wanted.columns.shape[0], np.argmax(likelihood.spells.event))]
    if isinstance(fit, Fit) and fit.limit is likelihood and can_predict(fit, ModelMatrix(wanted.columns - origin)):
        return fit
    notes.append(PRIOR_NOTE.format(whom=whom))
    fit = _fit_with_prior(likelihood.spells, known)
    return fit if isinstance(fit, Fit) else NotEstimable(f"the imputation model for {whom} failed: {fit.reason}")


def _fit_with_prior(spells: Spells, known: ModelMatrix) -> Fit | NotEstimable:
    """Fit the model with a weak prior.

    For each coefficient, the prior is two made-up strata of two rows that differ by one unit: each fails first in one.
    """
    count = known.width - 1
    unit, zero = sparse.eye_array(known.width, format="csr")[1:], sparse.csr_array((count, known.width))
    pair = spells.stratum.max() + 1 + np.arange(2 * count)
    widened = Spells(
        start=np.concatenate([spells.start, np.zeros(4 * count)]),
        stop=np.concatenate([spells.stop, np.ones(4 * count)]),
        event=np.concatenate([spells.event, np.repeat([True, False], 2 * count)]),
        stratum=np.concatenate([spells.stratum, pair, pair]),
    )
    matrix = ModelMatrix(sparse.vstack([known.columns, unit, zero, zero, unit], format="csr"))
    return CoxLikelihood(widened, np.arange(widened.start.size), "efron").fit(matrix, "model")


def _zero_hazard_notes(spells: Spells, gaps: Stretches, stratum: Whole, whom: str) -> list[str]:
    """Return notes on where the estimated hazard is zero only for want of data."""
    reach = np.zeros(max(spells.stratum.max(), stratum.max()) + 1)
    np.maximum.at(reach, spells.stratum, spells.stop)
    eventless = ~np.isin(stratum, spells.stratum[spells.event])
    reasons = {
        "their stratum has had no event, so none is imputed": eventless,
        "no one in their stratum is followed to the end, so no late event is imputed": ~eventless
        & (gaps.stop > reach[stratum]),
    }
    counts = {reason: np.unique(gaps.subject[which]).size for reason, which in reasons.items()}
    return [f"For {count} of {whom}'s missing outcomes, {reason}." for reason, count in counts.items() if count]
