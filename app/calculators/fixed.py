"""The fixed-sample and Bayesian calculators."""

from app.calculators import fixed_bayes as bayes
from app.calculators import fixed_rates as rates
from app.calculators import fixed_subjects as subjects
from app.calculators.base import Calculator

CALCULATORS: tuple[Calculator, ...] = (
    Calculator(
        "sample-size",
        "The size needed to compare two rates, or the power at given sizes.",
        rates.SampleSizeInput,
        rates.sample_size,
    ),
    Calculator(
        "two-proportions",
        "Wald, score and exact comparisons of two rates.",
        rates.TwoProportionsInput,
        rates.two_proportions,
    ),
    Calculator(
        "one-proportion",
        "Exact and Wilson intervals for one rate, and its score test.",
        rates.OneProportionInput,
        rates.one_proportion,
    ),
    Calculator(
        "stratified-difference",
        "The difference in rates over strata, with Cochran-Mantel-Haenszel weights.",
        rates.StratifiedDifferenceInput,
        rates.stratified_difference,
    ),
    Calculator(
        "posterior",
        "The posterior of two rates and their difference under a logistic model.",
        bayes.PosteriorInput,
        bayes.posterior,
    ),
    Calculator(
        "predictive",
        "The predictive probability that the final posterior will pass a threshold.",
        bayes.PredictiveInput,
        bayes.predictive,
    ),
    Calculator(
        "roc",
        "The area under the ROC curve, and the threshold with the best Youden index.",
        subjects.RocInput,
        subjects.roc,
    ),
    Calculator(
        "survival",
        "Kaplan-Meier estimates, the log-rank test and the Cox hazard ratio.",
        subjects.SurvivalInput,
        subjects.survival,
    ),
    Calculator(
        "rank-sum",
        "The Wilcoxon rank-sum test and the Hodges-Lehmann shift.",
        subjects.RankSumInput,
        subjects.rank_sum,
    ),
)
