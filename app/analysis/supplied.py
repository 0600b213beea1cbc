"""The estimates that the statistician gives to a run: which are due, whether they fit, and those of a rehearsal."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import exp, sqrt

import numpy as np
from pydantic import ValidationError

from app.analysis.allocation import Allocation
from app.endpoints.base.fields import Endpoint
from app.endpoints.base.supplied import SuppliedEstimate
from app.endpoints.open import design_of, scale_of
from app.intake.key import Key
from app.language.problems import choices
from app.plain_words import fault_in_words
from app.plans.plan import Plan
from app.rules.base.fields import ComparisonRule
from app.rules.base.which_review import Occasion
from app.rules.open import designs_of, shows_efficacy
from app.stats.comparison import RATIO_MEASURES, null_value
from app.tables.trial_data import TrialData

# No trial has such a z, but a standard error on another scale does.
_LARGEST_Z = 30


@dataclass(frozen=True)
class Wanted:
    """A comparison whose estimate the statistician supplies."""

    name: str
    endpoint: Endpoint
    arm: str
    control: str

    @property
    def is_ratio(self) -> bool:
        return self.endpoint.effect_measure in RATIO_MEASURES

    @property
    def effect(self) -> str:
        return scale_of(self.endpoint).described

    @property
    def null(self) -> float:
        """The null hypothesis on the working scale."""
        endpoint = self.endpoint
        return null_value(measure=endpoint.effect_measure, better=endpoint.better, margin=endpoint.tested_margin)

    @property
    def key(self) -> tuple[str, str]:
        return self.name, self.arm


class UnreadableEstimates(Exception):
    def __init__(self, messages: Sequence[str]) -> None:
        super().__init__("\n".join(messages))
        self.messages = messages


def wanted_estimates(plan: Plan) -> list[Wanted]:
    return [
        Wanted(name, endpoint, arm.name, plan.control.name)
        for name, endpoint in plan.endpoints.items()
        if endpoint.gives("supplied")
        for arm in plan.treatments
    ]


def read_estimates(entries: Iterable[Mapping[str, object]]) -> list[SuppliedEstimate]:
    """Read the entries of a form or a file, or raise UnreadableEstimates. No message repeats a figure."""
    estimates, messages = [], []
    for place, entry in enumerate(entries, start=1):
        try:
            estimates.append(SuppliedEstimate.model_validate(entry))
        except ValidationError as error:
            name, arm = entry.get("endpoint"), entry.get("arm")
            which = _named(str(name), str(arm)) if name and arm else f"Supplied estimate {place}"
            for fault in error.errors():
                text = fault_in_words(fault)
                messages.append(", ".join([which, *(f"`{step}`" for step in fault["loc"])]) + f": {text}.")
    if messages:
        raise UnreadableEstimates(messages)
    return estimates


def estimate_faults(plan: Plan, occasion: Occasion, given: Sequence[SuppliedEstimate]) -> Iterator[str]:
    """Yield why a review cannot be run with these estimates. It needs no data, so a run is refused when asked for."""
    wanted = {each.key: each for each in wanted_estimates(plan)}
    if given and not wanted:
        yield "The plan has no endpoint of `type: supplied`. Leave the supplied estimates out."
    elif not shows_efficacy(plan, occasion.tests, occasion.number):
        if given:
            yield f"“{occasion.name}” does not show efficacy, so it takes no supplied estimate. Leave the figures out."
    else:
        times = Counter((each.endpoint, each.arm) for each in given)
        yield from (f"{_named(*key)} is given twice. Remove one." for key, count in times.items() if count > 1)
        yield from filter(None, (_misfit(each, wanted) for each in given))
        for key in (key for key, each in wanted.items() if key not in times and _is_due(plan, occasion, each)):
            yield (
                f"{_named(*key)} is due at “{occasion.name}”, and is missing. Give it with the run, or say why it "
                "is not estimable."
            )


def subject_faults(plan: Plan, data: TrialData, key: Key, given: Sequence[SuppliedEstimate]) -> Iterator[str]:
    """Yield each estimate that rests on more subjects than the snapshot has, as one from a later cut would."""
    for each in given:
        if each.subjects and each.subjects > (most := _subjects(plan, data, key, each.endpoint, each.arm)):
            yield (
                f"{_named(each.endpoint, each.arm)} is of {each.subjects:,} subjects, and the endpoint's population "
                f"has {most:,} in that arm and control."
            )


def made_up_estimates(
    plan: Plan, data: TrialData, key: Key, occasion: Occasion, *, seed: int
) -> list[SuppliedEstimate]:
    """Make up a dry run's estimates, under the null hypothesis and with the noise that the plan expects."""
    random, made = np.random.default_rng(seed), []
    for each in wanted_estimates(plan) if shows_efficacy(plan, occasion.tests, occasion.number) else ():
        subjects, signal = _subjects(plan, data, key, *each.key), design_of(each.endpoint).signal(1.0)
        entry: dict[str, object] = {"endpoint": each.name, "arm": each.arm, "model": "made up for a dry run"}
        if subjects < 2 or signal is None:
            made.append(SuppliedEstimate.model_validate(entry | {"not_estimable": "too few subjects"}))
            continue
        error = signal.sd / sqrt(subjects)
        value = float(random.normal(each.null, error))
        figures = (
            {"ratio": exp(value), "standard_error_of_log": error}
            if each.is_ratio
            else {"difference": value, "standard_error": error}
        )
        made.append(SuppliedEstimate.model_validate(entry | figures | {"subjects": subjects}))
    return made


def _named(endpoint: str, arm: str) -> str:
    return f"The supplied estimate of `{endpoint}` for {arm}"


def _is_due(plan: Plan, occasion: Occasion, wanted: Wanted) -> bool:
    """Say whether this is the final analysis, or a rule tests this comparison today. A dropped arm's is never due."""
    if plan.has_dropped(wanted.arm):
        return False
    return occasion.is_final(plan) or any(
        rule.waits_for_a_stop if occasion.stopping_at else design.compares_efficacy(occasion.tests, occasion.number)
        for design in designs_of(plan)
        if isinstance(rule := design.rule, ComparisonRule)
        and (rule.endpoint, plan.treatment_of(rule).name) == wanted.key
    )


def _misfit(given: SuppliedEstimate, wanted: Mapping[tuple[str, str], Wanted]) -> str | None:
    names, arms = (list(dict.fromkeys(each)) for each in zip(*wanted, strict=True))
    if given.endpoint not in names:
        return f"There is no supplied endpoint `{given.endpoint}`. {choices(given.endpoint, names)}"
    if given.arm not in arms:
        return f"There is no treatment arm `{given.arm}`. {choices(given.arm, arms)}"
    if given.working is None:
        return None
    which, comparison = _named(given.endpoint, given.arm), wanted[given.endpoint, given.arm]
    if comparison.is_ratio and given.ratio is None:
        return f"{which} is a ratio in the plan. Give `ratio` and `standard_error_of_log`."
    if not comparison.is_ratio and given.difference is None:
        return f"{which} is a difference in the plan. Give `difference` and `standard_error`."
    estimate, error = given.working
    if abs(estimate - comparison.null) > _LARGEST_Z * error:
        return f"{which} is over {_LARGEST_Z} standard errors from the null hypothesis. Check both figures' scale."
    return None


def _subjects(plan: Plan, data: TrialData, key: Key, name: str, arm: str) -> int:
    population = plan.endpoints[name].population
    arms = Allocation(plan, key.of(data.subjects.index)).arms(plan.population(population))
    return int((data.in_population(population) & (arms[arm] | arms[plan.control.name])).sum())
