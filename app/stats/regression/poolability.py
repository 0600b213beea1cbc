"""Whether the sites' results may be pooled, and whether baseline differences explain it if not."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from app.stats.baseline import compare_categories, t_test
from app.stats.columns import flag_column, sorted_level_codes
from app.stats.covariates import Covariates, numeric_column
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.regression.design import make_design
from app.stats.regression.interaction import modelled_interaction, suited_test
from app.stats.regression.model import JointTest, Model
from app.stats.regression.outcomes import Binary, Outcome
from app.stats.regression.sites import SiteGroup, merge_sites, name_groups
from app.stats.regression.table import Regression, regress, tabulate
from app.stats.significance import Significance, check_level, is_significant

_MERGED_BY_OUTCOME = "Some sites were merged because of their outcomes, which can hide differences between sites."


@dataclass(frozen=True)
class Association:
    """The test of the association of one baseline factor with the outcome."""

    name: str
    test: Significance | NotEstimable


@dataclass(frozen=True)
class Explanation:
    """The interaction tested again, adjusted for the associated factors.

    `model` has the treatment's effect at each site.
    """

    associations: tuple[Association, ...]
    adjusted_for: tuple[str, ...]
    interaction: Significance | NotEstimable
    poolable: bool | NotEstimable
    model: Regression


@dataclass(frozen=True)
class Poolability:
    groups: tuple[SiteGroup, ...]
    site_effect: Significance | NotEstimable
    interaction: Significance | NotEstimable
    poolable: bool | NotEstimable
    explanation: Explanation | None = None
    notes: tuple[str, ...] = ()


def poolability(
    *,
    outcome: Outcome,
    treated: ArrayLike,
    site: ArrayLike,
    smallest: int = 0,
    both_outcomes: bool = False,
    threshold: float = 0.15,
    explaining: Covariates | None = None,
    enter: float = 0.2,
    test: JointTest = "likelihood-ratio",
    alpha: float = 0.025,
) -> Poolability:
    """Test whether the treatment's effect differs between sites, after merging the small ones.

    Sites are poolable unless the treatment-by-site interaction has p <= `threshold`.
    """
    check_level("threshold", threshold)
    check_level("enter", enter)
    groups, labels = _grouped(outcome, treated, site, smallest, both_outcomes)
    design = make_design(Covariates(), size=outcome.subjects.size, treated=treated, last=("site", labels))
    interaction = modelled_interaction(outcome, design, "model", test)
    site_effect = Model(outcome, design, "model").test(design.variables[-1], suited_test(outcome, design, test))
    explanation = None
    if explaining is not None and is_significant(interaction.test, threshold):
        associations = tuple(_association(outcome, explaining.only([name])) for name in explaining.names)
        chosen = tuple(each.name for each in associations if is_significant(each.test, enter))
        design = make_design(explaining.only(chosen), size=design.complete.size, treated=treated, last=("site", labels))
        adjusted = modelled_interaction(outcome, design, "model", test).test
        model = tabulate(Model(outcome, design.with_interaction(design.variables[-1]), "model"), alpha)
        explanation = Explanation(associations, chosen, adjusted, _poolable(adjusted, threshold), model)
    poolable = _poolable(interaction.test, threshold)
    by_outcome = both_outcomes and groups != _grouped(outcome, treated, site, smallest, False)[0]
    notes = (*interaction.notes, _MERGED_BY_OUTCOME) if by_outcome else interaction.notes
    return Poolability(groups, site_effect, interaction.test, poolable, explanation, notes)


def _grouped(
    outcome: Outcome, treated: ArrayLike, site: ArrayLike, smallest: int, both_outcomes: bool
) -> tuple[tuple[SiteGroup, ...], ArrayLike]:
    """Return the groups, and the name of each row's."""
    if both_outcomes and not isinstance(outcome, Binary):
        raise InvalidInput("both_outcomes", "applies only to a binary outcome")
    subjects = outcome.subjects
    codes, sites = sorted_level_codes(site, "site", size=subjects.size)
    placed = codes >= 0
    sizes = np.bincount(np.unique([codes[placed], subjects[placed]], axis=1)[0], minlength=len(sites))
    arm = flag_column(treated, "treated", size=subjects.size)[placed]
    event = outcome.events[placed] if both_outcomes and isinstance(outcome, Binary) else None
    merged = merge_sites(site=codes[placed], sizes=sizes, smallest=smallest, treated=arm, event=event)
    groups = name_groups(merged, sites, sizes)
    names = np.full(len(sites) + 1, None, dtype=object)
    for members, group in zip(merged, groups, strict=True):
        names[members] = group.name
    return groups, names[codes]


def _association(outcome: Outcome, covariate: Covariates) -> Association:
    (name,) = covariate.names
    if not isinstance(outcome, Binary):
        return Association(name, regress(outcome=outcome, treated=None, covariates=covariate).terms[0].test)
    event = outcome.events
    if covariate.numeric:
        values = numeric_column(covariate.numeric[name], name, event.size)
        return Association(name, t_test(values[event], values[~event], equal_variances=True))
    labels = np.asarray(covariate.factors[name], dtype=object)
    return Association(name, compare_categories(treatment=labels[event], control=labels[~event], test="chi-square"))


def _poolable(interaction: Significance | NotEstimable, threshold: float) -> bool | NotEstimable:
    return interaction if isinstance(interaction, NotEstimable) else interaction.p > threshold
