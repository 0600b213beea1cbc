"""One treatment arm against control in a sample, by whichever method an analysis names."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import pandas as pd

from app.analysis.study_data import StudyData
from app.analysis.supporting.effects import Effect, Side
from app.endpoints.base.comparison.clustered import ClustersCompared
from app.endpoints.base.comparison.comparer import NO_OUTCOME
from app.endpoints.base.comparison.sample import Sample, beside, covariates_of
from app.endpoints.base.fields import Endpoint, Errors
from app.endpoints.base.results import Outcomes
from app.endpoints.closed import compare_arms, comparer_of
from app.plans.analyses.comparing import How, Method
from app.rules.base.fields import ComparisonRule
from app.stats.bayes.posterior import posterior
from app.stats.bayes.prior import DEFAULT_PRIOR, BetaPrior, Prior
from app.stats.comparison import Comparison, Estimate, no_comparison
from app.stats.estimable import NotEstimable
from app.stats.means import compare_means
from app.stats.shifts import compare_ranks, mean_estimate, pseudomedian

_COMPLETE_CASES = "complete cases only, although the main analysis imputes the missing outcomes"
_NO_Z = NotEstimable("a Bayesian analysis has none")


@dataclass(frozen=True)
class Estimator:
    arm: str
    method: Method = "planned"
    covariates: pd.DataFrame | None = None
    """For all subjects. None leaves the endpoint's own."""
    errors: Errors = "sandwich"
    measure: str | None = None
    prior: Prior | BetaPrior = DEFAULT_PRIOR

    @classmethod
    def for_analysis(cls, study: StudyData, endpoint: str, arm: str, how: How | None = None) -> Self:
        how = how or How()
        priors = [rule.engine_prior for rule in study.rules_on(endpoint, arm).values() if rule.claims_benefit]
        is_bayesian = any(priors[:1])
        usual: Method = "regression" if how.states_a_model else "bayesian" if is_bayesian else "planned"
        return cls(
            arm=arm,
            method=how.method or usual,
            covariates=None if how.covariates is None else study.frame(how.covariates),
            errors=how.errors or "sandwich",
            measure=how.measure,
            prior=next(filter(None, priors), DEFAULT_PRIOR),
        )

    @classmethod
    def for_rule(cls, rule: ComparisonRule, arm: str) -> Self:
        return cls(arm, "bayesian", prior=rule.engine_prior) if rule.engine_prior else cls(arm)

    def terms(self, sample: Sample) -> pd.DataFrame:
        if self.method in ("ranks", "bayesian"):
            return sample.adjusting[[]]
        return (
            comparer_of(sample.endpoint).own_terms(sample)
            if self.covariates is None
            else self.covariates.loc[sample.rows.index]
        )

    def adjusted_for(self, sample: Sample, further: pd.DataFrame) -> Self:
        """Return an estimator that is a regression on these further terms as well as its own."""
        method: Method = "linear" if self.method == "linear" else "regression"
        terms = self.terms(sample)
        own = [name for name in terms.columns if not any(same_split(terms[name], further[new]) for new in further)]
        return replace(self, method=method, covariates=beside(terms[own], further))

    def effect(self, whole: Sample, label: str) -> Effect:
        """Estimate the effect. Where the endpoint's own test imputes and this does not, a note says so."""
        found, is_imputed = self._effect(whole, label), self.method == "planned" and whole.imputer
        if whole.endpoint.imputation and not is_imputed and found.treatment.missing + found.control.missing:
            return found.model_copy(update={"method": f"{found.method or 'No comparison'}; {_COMPLETE_CASES}"})
        return found

    def _effect(self, whole: Sample, label: str) -> Effect:
        whole = self.on_scale(whole.against_control(self.arm))
        sample, sides = whole.analysed(), sides_of(whole, self.arm)
        if self.method == "planned" and (whole.supplied or whole.imputer):
            return effect_of(compare_arms(whole, self.arm).comparison, whole.endpoint, sides, arm=self.arm, label=label)
        if self.method == "bayesian" and all(side.n for side in sides):
            return self._bayesian(sample, sides, label)
        if self.method == "ranks":
            return self._ranks(sample, sides, label)
        return effect_of(self.compare(sample), sample.endpoint, sides, arm=self.arm, label=label)

    def errors_for(self, endpoint: Endpoint) -> Errors:
        """Choose the kind of standard errors for a further model of the same subjects.

        It takes unequal variances if the planned test does.
        """
        if self.method in ("regression", "linear"):
            return self.errors
        return comparer_of(endpoint).planned_errors()

    def on_scale(self, sample: Sample) -> Sample:
        measure = "difference" if self.method in ("linear", "bayesian") else self.measure
        return sample.with_endpoint(sample.endpoint.measured_by(measure))

    def compare(self, sample: Sample) -> Comparison:
        """Compare the two arms of a sample in which everyone has an outcome, by the plan's method or a regression."""
        if sample.treated.nunique() < 2:
            return no_comparison(NO_OUTCOME, "")
        if self.method == "planned" or (self.method == "bayesian" and isinstance(self.prior, BetaPrior)):
            return compare_arms(sample, self.arm).comparison
        return self.as_independent(sample) if sample.cluster_of is None else self._clustered(sample).comparison

    def _clustered(self, sample: Sample) -> ClustersCompared:
        is_linear = self.method == "linear" or comparer_of(sample.endpoint).compares_means
        return ClustersCompared(sample, self.as_independent, covariates_of(self.terms(sample)) if is_linear else None)

    def as_independent(self, sample: Sample) -> Comparison:
        """Compare the two arms as `compare` does, but with no regard to any clusters."""
        if self.method == "planned" or sample.treated.nunique() < 2:
            return compare_arms(replace(sample, cluster_of=None), self.arm).comparison
        endpoint, values, treated = sample.endpoint, sample.rows["value"], sample.treated
        covariates, better, margin = covariates_of(self.terms(sample)), endpoint.better, endpoint.tested_margin
        if self.method == "linear":
            variance: Literal["sandwich", "pooled"] = "sandwich" if self.errors == "sandwich" else "pooled"
            return compare_means(
                values=values, treated=treated, better=better, covariates=covariates, variance=variance, margin=margin
            )
        return comparer_of(endpoint).regress(sample, covariates, self.errors)

    def _bayesian(self, sample: Sample, sides: tuple[Side, Side], label: str) -> Effect:
        if isinstance(self.prior, BetaPrior):
            return self._by_own_posterior(sample, sides, label, self.prior)
        treatment, control = (side.counts for side in sides)
        belief = posterior(treatment=treatment, control=control, better=sample.endpoint.better, prior=self.prior)
        priors = " and ".join(f"N({each.mean:g}, {each.sd:g}²)" for each in vars(self.prior).values())
        return Effect(
            label=label,
            arm=self.arm,
            treatment=sides[0],
            control=sides[1],
            scale="difference",
            estimate=Estimate(belief.difference.mean, belief.difference.interval),
            z=_NO_Z,
            posterior=belief,
            method=f"Bayesian logistic model with priors {priors}, unadjusted; posterior mean and credible interval",
        )

    def _by_own_posterior(self, sample: Sample, sides: tuple[Side, Side], label: str, prior: BetaPrior) -> Effect:
        belief = compare_arms(sample, self.arm).posterior(prior)
        if isinstance(belief, NotEstimable):
            return effect_of(no_comparison(belief, ""), sample.endpoint, sides, arm=self.arm, label=label)
        found = effect_of(
            Comparison(_NO_Z, belief.effect, belief.method), sample.endpoint, sides, arm=self.arm, label=label
        )
        return found.model_copy(update={"posterior": belief})

    def _ranks(self, sample: Sample, sides: tuple[Side, Side], label: str) -> Effect:
        values = sample.rows["value"][sample.treated], sample.rows["value"][~sample.treated]
        better, null = sample.endpoint.better, sample.endpoint.null
        found = compare_ranks(treatment=values[0], control=values[1], better=better, margin=null.tested)
        treatment, control = (
            side.model_copy(update={"mean": mean_estimate(each), "pseudomedian": pseudomedian(each)})
            for side, each in zip(sides, values, strict=True)
        )
        return Effect(
            label=label,
            arm=self.arm,
            treatment=treatment,
            control=control,
            scale="shift",
            estimate=found.shift,
            z=found.z,
            margin=null.margin,
            superiority_margin=null.superiority_margin,
            method=found.method,
            chance_better=_chance_better(sample),
        )


def _chance_better(sample: Sample) -> float | None:
    """Return Mann and Whitney's U over the number of pairs, from mid-ranks."""
    treated, control = int(sample.treated.sum()), int((~sample.treated).sum())
    if not treated or not control:
        return None
    ranks = sample.rows["value"].rank(ascending=sample.endpoint.better == "higher")
    return float(ranks[sample.treated].sum() - treated * (treated + 1) / 2) / (treated * control)


def sides_of(sample: Sample, arm: str) -> tuple[Side, Side]:
    """Sum up a treatment arm, and control."""
    return _side(sample.outcomes_on(arm)), _side(sample.outcomes_on(sample.control))


def _side(found: Outcomes) -> Side:
    summary = found.summary and replace(found.summary, missing=found.missing)
    return Side(n=found.n, missing=found.missing, events=found.events, summary=summary, figures=found.figures)


def same_split(one: pd.Series, other: pd.Series) -> bool:
    """Say whether two categories sort the subjects alike, whatever their levels are called."""
    pairs = pd.concat([one, other], axis="columns", join="inner", ignore_index=True).dropna().drop_duplicates()
    return one.dtype.kind != "f" and other.dtype.kind != "f" and pairs[0].is_unique and pairs[1].is_unique


def effect_of(comparison: Comparison, endpoint: Endpoint, sides: tuple[Side, Side], *, arm: str, label: str) -> Effect:
    statistic = comparison.statistic
    return Effect(
        label=label,
        arm=arm,
        treatment=sides[0],
        control=sides[1],
        scale=endpoint.effect_measure,
        estimate=comparison.estimate,
        z=statistic if isinstance(statistic, NotEstimable) else statistic.z,
        margin=endpoint.null.margin,
        superiority_margin=endpoint.null.superiority_margin,
        method=comparison.method,
        notes=list(comparison.notes),
        caution=comparison.caution,
    )
