"""Runs every example in the docstrings of `app.stats`. `examples.R` computes their figures independently."""

import doctest
import importlib
import pkgutil

import pytest

import app.stats

MAIN_METHODS = [
    "accuracy.predictive_values",
    "bayes.posterior.posterior",
    "bayes.posterior.probability_better",
    "bayes.predictive.predictive_probability",
    "bayes.split.split_posterior",
    "binary.adjusted.compare_adjusted_rates",
    "binary.fisher.fisher_p",
    "binary.proportions.proportion",
    "binary.rates.compare_rates",
    "binary.rates.compare_stratified_rates",
    "clustered_means.compare_clustered_means",
    "competing.compare.compare_incidence",
    "competing.incidence.cumulative_incidence",
    "counts.mean_count.mean_cumulative_count",
    "counts.pooled.fit_pooled_counts",
    "counts.rates.compare_counts",
    "counts.recurrent.compare_recurrent_events",
    "diagnostic.fixed_size.joint_power",
    "elimination.eliminate",
    "event_rates.compare_event_rates",
    "exact.case_split.split_cases",
    "exact.crossing.exact_crossing",
    "exact.split_comparison.compare_case_split",
    "exact.toxicity.toxicity_bounds",
    "exact.two_stage.two_stage_designs",
    "means.compare_means",
    "missing.by_regression.impute_by_regression",
    "missing.inference.analyse_imputed",
    "missing.pooling.combine",
    "missing.tipping.tipping_grid",
    "operating.normal.integrate",
    "ordinal.compare.compare_grades",
    "ordinal.probability.probability_better",
    "ordinal.proportionality.proportional_odds_test",
    "ordinal.scores.compare_chances",
    "ordinal.scores.compare_utilities",
    "regression.interaction.interaction_test",
    "regression.table.compare_by_model",
    "regression.table.regress",
    "repeated.compare.compare_repeated_measures",
    "roc.roc_curve",
    "sequential.boundaries.plan_boundaries",
    "sequential.crossing.crossing_probabilities",
    "sequential.graph.AlphaGraph",
    "sequential.inference.infer_after_stopping",
    "sequential.monitoring.monitor",
    "sequential.multi_arm.multi_arm_boundaries",
    "sequential.power.conditional_power",
    "sequential.power.outlook",
    "sequential.power.predictive_power",
    "sequential.promising.promising_zone",
    "sequential.promising.weighted_z",
    "sequential.promising_errors.type_one_error",
    "sequential.repeated.repeated_inference",
    "sequential.sequential_p.rejected_by",
    "sequential.sequential_p.sequential_p",
    "shifts.compare_ranks",
    "sizing.blinded.reestimate",
    "sizing.counts.blinded_counts_signal",
    "sizing.counts.counts_signal",
    "sizing.ordinal.odds_signal",
    "sizing.signal.hazards_signal",
    "sizing.signal.means_signal",
    "sizing.signal.rates_signal",
    "sizing.wins.wins_signal",
    "survival.curve_summaries.restricted_mean",
    "survival.hazards.compare_hazards",
    "survival.horizon.compare_restricted_means",
    "survival.horizon.compare_survival_at",
    "survival.kaplan_meier.kaplan_meier",
    "survival.monitored_horizon.Horizon.compare",
    "wins.compare.compare_hierarchy",
    "wins.compare.compare_wins",
    "wins.levels.share_of_ties",
]

MODULES = [app.stats.__name__, *(each.name for each in pkgutil.walk_packages(app.stats.__path__, "app.stats."))]
EXAMPLES = {
    found.name.removeprefix("app.stats."): found
    for module in MODULES
    for found in doctest.DocTestFinder().find(importlib.import_module(module))
    if found.examples
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_what_it_shows(name):
    report = []
    results = doctest.DocTestRunner(verbose=False).run(EXAMPLES[name], out=report.append, clear_globs=False)
    assert results.failed == 0, "".join(report)


def test_every_main_method_has_an_example_that_shows_a_result():
    shown = {name for name, found in EXAMPLES.items() if any(example.want for example in found.examples)}
    assert set(MAIN_METHODS) - shown == set()
