"""Screening covariates one at a time, and then together, with the treatment in every model."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.regression.design import make_design
from app.stats.regression.fit import Errors
from app.stats.regression.interaction import modelled_interaction
from app.stats.regression.model import Model
from app.stats.regression.outcomes import Outcome
from app.stats.regression.table import Regression, Term, regress, tabulate
from app.stats.significance import Significance, check_level, is_significant


@dataclass(frozen=True)
class Candidate:
    """A covariate in a model with the treatment alone. `interaction` is None unless it was significant enough."""

    term: Term
    subjects: int
    interaction: Significance | NotEstimable | None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Screening:
    """The covariates that were screened, and the models built from them.

    `full` holds every covariate that `entered`, and `final` those `kept`.
    """

    candidates: tuple[Candidate, ...]
    entered: tuple[str, ...]
    kept: tuple[str, ...]
    full: Regression
    final: Regression
    notes: tuple[str, ...] = ()


def screen_covariates(
    *,
    outcome: Outcome,
    treated: ArrayLike,
    candidates: Covariates,
    enter: float = 0.1,
    stay: float = 0.1,
    interaction: float = 0.05,
    errors: Errors = "model",
    alpha: float = 0.025,
) -> Screening:
    """Test each covariate beside the treatment, and build a model from those that have p <= `enter`.

    Covariates leave the full model one at a time, the least significant first, until all have p <= `stay`.
    """
    for field, level in (("enter", enter), ("stay", stay), ("interaction", interaction)):
        check_level(field, level)

    def model_of(names: list[str]) -> Regression:
        return regress(outcome=outcome, treated=treated, covariates=candidates.only(names), errors=errors, alpha=alpha)

    alone = [
        _candidate(outcome, treated, candidates.only([name]), interaction, errors, alpha) for name in candidates.names
    ]
    entered = [candidate.term.name for candidate in alone if is_significant(candidate.term.test, enter)]
    kept, notes = list(entered), []
    full = final = model_of(kept)
    while failing := [term for term in final.terms[1:] if not is_significant(term.test, stay)]:
        weakest = _weakest(failing, alone)
        if isinstance(weakest.test, NotEstimable):
            notes.append(f"{weakest.name} was removed because it could not be tested: {weakest.test.reason}.")
        kept.remove(weakest.name)
        final = model_of(kept)
    return Screening(tuple(alone), tuple(entered), tuple(kept), full, final, tuple(notes))


def _candidate(
    outcome: Outcome, treated: ArrayLike, covariate: Covariates, level: float, errors: Errors, alpha: float
) -> Candidate:
    design = make_design(covariate, size=outcome.subjects.size, treated=treated)
    table = tabulate(Model(outcome, design, errors), alpha)
    term = table.terms[1]
    if not is_significant(term.test, level):
        return Candidate(term, table.subjects, None, table.notes)
    interaction = modelled_interaction(outcome, design, errors, "wald")
    return Candidate(term, table.subjects, interaction.test, tuple(dict.fromkeys(table.notes + interaction.notes)))


def _weakest(terms: list[Term], alone: list[Candidate]) -> Term:
    """Choose the term to remove next.

    A term that cannot be tested goes first; among several, the one that was weakest on its own.
    """
    p_alone = {candidate.term.name: _p_for_ranking(candidate.term) for candidate in alone}
    return max(reversed(terms), key=lambda term: (_p_for_ranking(term), round(p_alone[term.name], 12)))


def _p_for_ranking(term: Term) -> float:
    return term.test.p if isinstance(term.test, Significance) else 2.0
