"""The group-sequential calculators."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Field

from app.calculators.base import Calculator, CalculatorInput
from app.stats.estimable import InvalidInput
from app.stats.sequential import rules
from app.stats.sequential.boundaries import Boundaries, plan_boundaries, with_final_fraction
from app.stats.sequential.crossing import crossing_probabilities
from app.stats.sequential.design import (
    LARGEST_FRACTION,
    MOST_LOOKS,
    Design,
    Futility,
    PlannedLook,
    Tested,
    check_fractions,
)
from app.stats.sequential.inference import infer_at
from app.stats.sequential.power import conditional_power
from app.stats.sequential.promising import FinalTest, PromisingRule, promising_zone
from app.stats.sequential.repeated import planned_repeated_inference
from app.stats.statistic import Better, Statistic

MOST_PLANNED_LOOKS = 20

Method = Literal[
    "lan-demets-obrien-fleming",
    "lan-demets-pocock",
    "kim-demets",
    "hwang-shih-decani",
    "user",
    "unified",
    "haybittle-peto",
]
PARAMETER_OF = {
    "kim-demets": "rho",
    "hwang-shih-decani": "gamma",
    "user": "cumulative",
    "unified": "p",
    "haybittle-peto": "z",
}
BoundList = Annotated[list[float | None], Field(max_length=MOST_LOOKS)]


class RuleInput(CalculatorInput):
    method: Method
    rho: float | None = None
    gamma: float | None = None
    cumulative: Annotated[list[float], Field(max_length=MOST_PLANNED_LOOKS)] | None = None
    p: float | None = None
    z: float | None = None
    skip: list[int] = Field(default=[], max_length=MOST_PLANNED_LOOKS)

    def rule(self, field: str, fractions: list[float]) -> rules.SolvedRule:
        """Errors are reported under `field`, the rule's own name in the input."""
        try:
            if not all(1 <= look < len(fractions) for look in self.skip):
                raise InvalidInput("skip", f"must list interim looks, from 1 to {len(fractions) - 1}")
            for parameter in PARAMETER_OF.values():
                if getattr(self, parameter) is not None and parameter != PARAMETER_OF.get(self.method):
                    raise InvalidInput(parameter, f"is not a parameter of {self.method}")
            return self._build(fractions)
        except InvalidInput as error:
            raise InvalidInput(f"{field}.{error.field}", error.problem) from error

    def _build(self, fractions: list[float]) -> rules.SolvedRule:
        match self.method:
            case "lan-demets-obrien-fleming":
                return rules.LanDeMetsOBrienFleming()
            case "lan-demets-pocock":
                return rules.LanDeMetsPocock()
            case "haybittle-peto":
                return rules.HaybittlePeto() if self.z is None else rules.HaybittlePeto(self.z)
            case "kim-demets" if self.rho is not None:
                return rules.KimDeMets(self.rho)
            case "hwang-shih-decani" if self.gamma is not None:
                return rules.HwangShihDeCani(self.gamma)
            case "unified" if self.p is not None:
                return rules.Unified(self.p)
            case "user" if self.cumulative is not None:
                return rules.UserSpending(fractions=tuple(fractions), cumulative=tuple(self.cumulative))
        raise InvalidInput(PARAMETER_OF[self.method], f"is required by {self.method}")


def check_spending_times(times: list[float], *, looks: int) -> None:
    if len(times) != looks:
        raise InvalidInput("spending_time", "must list one time for each look")
    if not all(earlier <= later for earlier, later in pairwise([0, *times, LARGEST_FRACTION])):
        raise InvalidInput("spending_time", f"must lie between 0 and {LARGEST_FRACTION:g}, and never fall")


class FutilityInput(RuleInput):
    binding: bool = False


class BoundariesInput(CalculatorInput):
    information: list[float] = Field(min_length=2, max_length=MOST_PLANNED_LOOKS)
    alpha: float = 0.025
    power: float = 0.9
    efficacy: RuleInput
    futility: FutilityInput | None = None
    final_information: float | None = None
    spending_time: list[float] | None = Field(default=None, max_length=MOST_PLANNED_LOOKS)

    def design(self) -> Design:
        check_fractions(self.information)
        if self.information[-1] != 1:
            raise InvalidInput("information", "must end at 1")
        efficacy = self.efficacy.rule("efficacy", self.information)
        no_futility = self.futility.skip if self.futility else []
        schedule = tuple(
            PlannedLook(
                fraction, Tested(efficacy=look not in self.efficacy.skip, futility=look not in no_futility), time
            )
            for look, (fraction, time) in enumerate(zip(self.information, self._times(efficacy), strict=True), start=1)
        )
        futility = self._futility(efficacy)
        return Design(schedule=schedule, efficacy=efficacy, alpha=self.alpha, power=self.power, futility=futility)

    def boundaries(self, design: Design) -> Boundaries:
        planned = plan_boundaries(design)
        if self.final_information is None:
            return planned
        return with_final_fraction(design, planned, self.final_information)

    def _times(self, efficacy: rules.Rule) -> Sequence[float | None]:
        unstated = [None] * len(self.information)
        if self.spending_time is None:
            return unstated
        check_spending_times(self.spending_time, looks=len(self.information))
        if self.spending_time[-1] != 1:
            raise InvalidInput("spending_time", "must end at 1")
        if not isinstance(efficacy, rules.Spending):
            raise InvalidInput("spending_time", "needs a spending function for efficacy")
        # A `user` rule lists what each look spends, whatever its time.
        return unstated if isinstance(efficacy, rules.UserSpending) else self.spending_time

    def _futility(self, efficacy: rules.Rule) -> Futility | None:
        if self.futility is None:
            return None
        rule = self.futility.rule("futility", self.information)
        if isinstance(rule, rules.HaybittlePeto):
            raise InvalidInput("futility.method", "haybittle-peto is a rule for efficacy only")
        if not isinstance(efficacy, rules.Unified if isinstance(rule, rules.Unified) else rules.Spending):
            raise InvalidInput("futility.method", "a spending rule goes with spending efficacy, unified with unified")
        return Futility(rule, self.futility.binding)


class InferenceInput(BoundariesInput):
    look: int
    z: float = Field(ge=-1e4, le=1e4)
    standard_error: float = Field(gt=0, le=1e100)
    better: Better = "lower"


class CrossingInput(CalculatorInput):
    information: list[float] = Field(min_length=1, max_length=MOST_LOOKS)
    efficacy_z: BoundList
    futility_z: BoundList | None = None
    drift: float = 0.0


class ConditionalPowerInput(CalculatorInput):
    information: list[float] = Field(min_length=2, max_length=MOST_LOOKS)
    efficacy_z: BoundList
    futility_z: BoundList | None = None
    look: int
    z: float
    drift: float | None = None


class PromisingZoneInput(CalculatorInput):
    z: float
    interim_n: int
    planned_n: int
    max_n: int
    critical_z: float
    promising_zone: list[float] = Field(min_length=2, max_length=2)
    target_power: float
    min_increase: int = 0
    step: int = 1
    futility_limit: float = 0.0
    test: FinalTest = "conventional"


def _boundaries(given: BoundariesInput) -> dict[str, Any]:
    result = asdict(given.boundaries(given.design()))
    return {key: result[key] for key in ("efficacy_z", "futility_z", "cumulative_alpha", "drift", "inflation_factor")}


def _crossing(given: CrossingInput) -> dict[str, Any]:
    result = crossing_probabilities(
        fractions=given.information, efficacy_z=given.efficacy_z, futility_z=given.futility_z, drift=given.drift
    )
    return {"efficacy_probability": result.efficacy, "futility_probability": result.futility}


def _conditional_power(given: ConditionalPowerInput) -> dict[str, Any]:
    result = conditional_power(fractions=given.information, **given.model_dump(exclude={"information"}))
    return {"conditional_power": result.probability, "drift": result.drift}


def _promising_zone(given: PromisingZoneInput) -> dict[str, Any]:
    low, high = given.promising_zone
    rule = PromisingRule(promising_zone=(low, high), **given.model_dump(exclude={"z", "promising_zone"}))
    return asdict(promising_zone(rule, z=given.z))


def _inference(given: InferenceInput) -> dict[str, Any]:
    design = given.design()
    if not 1 <= given.look <= len(given.information):
        raise InvalidInput("look", f"must lie between 1 and {len(given.information)}")
    statistic = Statistic(
        z=given.z,
        estimate=(-1 if given.better == "lower" else 1) * given.z * given.standard_error,
        standard_error=given.standard_error,
        null=0.0,
        measure="mean-difference",
        better=given.better,
    )
    index = given.look - 1
    stagewise = infer_at(design, given.boundaries(design), statistic, index)
    repeated = planned_repeated_inference(design, statistic, index=index, final_fraction=given.final_information)
    return {
        "stagewise_p": stagewise.p_benefit,
        "estimate": stagewise.median_unbiased,
        "estimate_ci": stagewise.interval,
        "repeated_ci": repeated.interval,
        "repeated_p": repeated.p,
    }


CALCULATORS = (
    Calculator("boundaries", "Efficacy and futility bounds of a group-sequential design", BoundariesInput, _boundaries),
    Calculator("crossing", "The chance of stopping at each look, for given bounds", CrossingInput, _crossing),
    Calculator(
        "conditional-power",
        "The chance of an efficacy stop at a later look, given the data so far",
        ConditionalPowerInput,
        _conditional_power,
    ),
    Calculator("promising-zone", "The Mehta-Pocock zone and new sample size", PromisingZoneInput, _promising_zone),
    Calculator(
        "sequential-inference",
        "Stage-wise and repeated p-values and intervals after a group-sequential trial stops",
        InferenceInput,
        _inference,
    ),
)
