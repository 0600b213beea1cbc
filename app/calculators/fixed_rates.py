"""The calculators for rates: sample size, one and two proportions, and the stratified difference."""

from typing import Annotated, Any

from pydantic import Field

from app.calculators.base import CalculatorInput, Refused
from app.calculators.fixed_inputs import LARGEST_COUNT, Alpha, Arm, FilledArm, RateMargin, limits, number, z_of
from app.stats.binary.counts import Table
from app.stats.binary.fisher import fisher_p
from app.stats.binary.one_rate import clopper_pearson_interval, one_rate_statistic, wilson_interval
from app.stats.binary.rates import RateTest, compare_rates, compare_stratified_rates, relative_risk
from app.stats.estimable import NotEstimable
from app.stats.sizing.signal import Signal, arm_shares, rates_signal
from app.stats.statistic import Better

_TESTS: dict[str, RateTest] = {
    "wald": "wald",
    "farrington_manning": "score",
    "miettinen_nurminen": "miettinen-nurminen",
}


class PlannedArm(CalculatorInput):
    rate: Annotated[float, Field(ge=0, le=1)]
    # Not necessarily whole, so that the unrounded sizes this calculator gives can be given back to it.
    n: Annotated[float, Field(ge=1, le=LARGEST_COUNT)] | None = None


class SampleSizeInput(CalculatorInput):
    treatment: PlannedArm
    control: PlannedArm
    alpha: Alpha = 0.025
    better: Better = "lower"
    margin: RateMargin = 0.0
    power: Annotated[float, Field(gt=0, lt=1)] = 0.9
    allocation_ratio: Annotated[float, Field(ge=1e-6, le=1e6)] = 1.0

    def signal(self, allocation_ratio: float) -> Signal:
        return rates_signal(
            treatment_rate=self.treatment.rate,
            control_rate=self.control.rate,
            better=self.better,
            margin=self.margin,
            allocation_ratio=allocation_ratio,
        )


def sample_size(given: SampleSizeInput) -> dict[str, Any]:
    treated, controls = given.treatment.n, given.control.n
    if treated is not None and controls is not None:
        return {"power": number(given.signal(treated / controls).power(size=treated + controls, alpha=given.alpha))}
    if treated is not None or controls is not None:
        raise Refused("treatment.n" if treated is None else "control.n", "is required when the other arm has a size")
    signal = given.signal(given.allocation_ratio)
    total = signal.size(power=given.power, alpha=given.alpha)
    if isinstance(total, NotEstimable):
        raise Refused("power" if signal.is_beneficial else "treatment.rate", total.reason)
    treatment, control = arm_shares(given.allocation_ratio)
    return {"treatment": {"n": total * treatment}, "control": {"n": total * control}, "total_n": total}


class TwoProportionsInput(CalculatorInput):
    treatment: FilledArm
    control: FilledArm
    alpha: Alpha = 0.025
    better: Better = "lower"
    margin: RateMargin = 0.0


def two_proportions(given: TwoProportionsInput) -> dict[str, Any]:
    treatment, control = given.treatment.counts(), given.control.counts()
    result: dict[str, Any] = {"difference": treatment.rate - control.rate}
    for name, test in _TESTS.items():
        comparison = compare_rates(
            treatment=treatment, control=control, better=given.better, test=test, margin=given.margin, alpha=given.alpha
        )
        result |= {f"{name}_z": z_of(comparison.statistic), f"{name}_ci": limits(comparison.estimate.interval)}
    ratio = relative_risk(treatment=treatment, control=control, alpha=given.alpha)
    return result | {
        "relative_risk": number(ratio.value),
        "relative_risk_ci": limits(ratio.interval),
        "fisher_p": number(fisher_p(treatment=treatment, control=control)),
    }


class OneProportionInput(FilledArm):
    alpha: Alpha = 0.025
    better: Better = "lower"
    null_rate: Annotated[float, Field(gt=0, lt=1)] | None = None


def one_proportion(given: OneProportionInput) -> dict[str, Any]:
    counts, null_rate = given.counts(), given.null_rate
    return {
        "rate": counts.rate,
        "clopper_pearson_ci": limits(clopper_pearson_interval(counts, alpha=given.alpha)),
        "wilson_ci": limits(wilson_interval(counts, alpha=given.alpha)),
        "z": None if null_rate is None else z_of(one_rate_statistic(counts, null_rate=null_rate, better=given.better)),
    }


class Stratum(CalculatorInput):
    treatment: Arm
    control: Arm


class StratifiedDifferenceInput(CalculatorInput):
    strata: Annotated[list[Stratum], Field(max_length=50_000, fail_fast=True)]
    alpha: Alpha = 0.025
    better: Better = "lower"
    margin: RateMargin = 0.0


def stratified_difference(given: StratifiedDifferenceInput) -> dict[str, Any]:
    strata = [Table(treatment=stratum.treatment.counts(), control=stratum.control.counts()) for stratum in given.strata]
    comparison = compare_stratified_rates(strata=strata, better=given.better, margin=given.margin, alpha=given.alpha)
    difference, statistic = number(comparison.estimate.value), comparison.statistic
    # Given a difference, only a standard error of zero leaves no statistic.
    standard_error = 0.0 if isinstance(statistic, NotEstimable) else statistic.standard_error
    return {
        "difference": difference,
        "standard_error": None if difference is None else standard_error,
        "z": z_of(statistic),
        "difference_ci": limits(comparison.estimate.interval),
    }
