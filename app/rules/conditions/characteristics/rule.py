"""Advice on several conditions in the check of a plan: how often it is given, in simulated trials."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from math import sqrt

import numpy as np

from app.endpoints.open import design_of
from app.rules.base.characteristics.results import NORMAL_ONLY, CheckTable, Computed, TableColumn, TableRow
from app.rules.base.characteristics.rule import RuleCharacteristics
from app.rules.base.characteristics.scenarios import EXPECTED, NO_BENEFIT
from app.rules.base.characteristics.stated import FigureKind, StatedFigure
from app.rules.base.fields import ComparisonRule
from app.rules.base.progress import interim_progress
from app.rules.conditions.characteristics.comparisons import SimulatedComparison
from app.rules.conditions.design.designer import ConditionsDesign
from app.rules.conditions.design.quantities import combined, comparison_of
from app.rules.conditions.design.words import ADVISED
from app.rules.conditions.fields import ConditionsRule, RuleCondition
from app.stats.columns import Flags, Floats, Whole
from app.stats.estimable import NotEstimable
from app.stats.operating.observed import Observed
from app.stats.operating.own_bounds import OwnBounds
from app.stats.operating.simulation import SEED

_RUNS = 100_000
Compared = tuple[str, str]
"""An endpoint and an arm."""


@dataclass(frozen=True)
class _Advised:
    first: Whole
    """The review at which each trial first meets the conditions, or 0."""
    approximation: str | None


class _CannotFollow(Exception):
    """The plan does not say enough. The message says what it lacks."""


class ConditionsCharacteristics(RuleCharacteristics[ConditionsRule]):
    figures = {"advised": FigureKind("chance that the advice is given", "chance", ("scenario",))}

    def figure_fault(self, stated: StatedFigure) -> str | None:
        if stated.about.scenario not in (NO_BENEFIT, EXPECTED):
            return f"Several conditions are followed only in the scenarios `{NO_BENEFIT}` and `{EXPECTED}`."
        return None if stated.review in (None, *self._numbers) else f"The rule `{self.name}` skips this review."

    def recompute(self, stated: StatedFigure) -> Computed | NotEstimable:
        return self._chance(stated.about.scenario or NO_BENEFIT, stated.review)

    def tables(self) -> Iterator[CheckTable]:
        names = [self.plan.reviews[number - 1].name for number in self._numbers]
        together = (
            f"The statistics of its comparisons are correlated at {self.rule.correlation:g}."
            if self.rule.correlation
            else "Different endpoints are independent, and arms on one endpoint share their control."
        )
        yield CheckTable(
            topic="characteristics",
            title=f"The chance that “{self.name}” advises {ADVISED[self.rule.advice]}",
            method="simulation",
            rows_are="Scenario",
            columns=[
                *(TableColumn(name="First", note=name, unit="chance") for name in names),
                TableColumn(name="At any", unit="chance"),
            ],
            rows=[
                TableRow(label=each, cells=[self._chance(each, n) for n in (*self._numbers, None)])
                for each in (NO_BENEFIT, EXPECTED)
            ],
            notes=[
                f"Every endpoint has no benefit, or every one its expected effect. {together}",
                "An endpoint has the looks of its own boundaries rule, or else the reviews' sizes. No "
                "subject awaits an outcome.",
                f"No other rule stops the trial. There are {_RUNS:,} simulated trials, from a fixed seed.",
            ],
        )

    def notes_on(self, rule: str) -> Iterator[str]:
        if any(leaf.rule == rule for leaf in self.rule.whole.leaves):
            yield f"These figures stop at any bound, although “{self.name}” advises on further conditions."

    @cached_property
    def _numbers(self) -> list[int]:
        return ConditionsDesign(self.plan, self.name, self.rule).numbers

    def _chance(self, scenario: str, review: int | None) -> Computed | NotEstimable:
        advised = self._advised(scenario)
        if isinstance(advised, NotEstimable):
            return advised
        value = float(np.mean(advised.first == review if review else advised.first > 0))
        error = sqrt(max(value * (1 - value), 1 / _RUNS) / _RUNS)
        return Computed(value=value, standard_error=error, approximation=advised.approximation)

    @cached_property
    def _advised(self) -> Callable[[str], _Advised | NotEstimable]:
        return cache(self._simulate)

    def _simulate(self, scenario: str) -> _Advised | NotEstimable:
        random, leaves, first = np.random.default_rng(SEED), self.rule.whole.leaves, np.zeros(_RUNS, dtype=np.int64)
        try:
            compared = {self._key(leaf): self._comparison(leaf, scenario) for leaf in leaves}
            reviews = {
                key: compared[key].reviews(random, luck, has_effect=scenario == EXPECTED)
                for key, luck in self._luck(random).items()
            }
            for place, number in enumerate(self._numbers):
                today = {key: next(each) for key, each in reviews.items()}
                answers = (
                    self._holds(leaf, compared[self._key(leaf)], place, today[self._key(leaf)]) for leaf in leaves
                )
                first[combined(self.rule.whole, answers) & (first == 0)] = number
        except _CannotFollow as lack:
            return NotEstimable(str(lack))
        reasons = (self._approximation(leaf, compared[self._key(leaf)]) for leaf in leaves)
        return _Advised(first, next(filter(None, reasons), None))

    def _luck(self, random: np.random.Generator) -> dict[Compared, Floats]:
        """Return each comparison's standard normals, by review, arm and trial."""
        shape, correlation = (len(self._numbers), 2, _RUNS), self.rule.correlation
        shared, controls = random.standard_normal(shape), dict[tuple[str, str], Floats]()
        found: dict[Compared, Floats] = {}
        for leaf in self.rule.whole.leaves:
            if (key := self._key(leaf)) in found:
                continue
            found[key] = sqrt(correlation) * shared + sqrt(1 - correlation) * random.standard_normal(shape)
            # A stated correlation is the whole of it, and so takes in what a shared control gives.
            if not correlation:
                control = self.plan.control_of(comparison_of(self.plan, leaf)).name
                found[key][:, 1] = controls.setdefault((key[0], control), found[key][:, 1])
        return found

    def _approximation(self, leaf: RuleCondition, compared: SimulatedComparison) -> str | None:
        if compared.samples is None:
            return NORMAL_ONLY
        if self.plan.reviews[-1].unit != "subjects":
            return "the reviews are timed by events, and each is taken to have its expected number of subjects"
        if leaf.rule is None:
            return None
        bounds = self._own_bounds[leaf.rule]
        return bounds.approximation if bounds else f"the bounds of “{leaf.rule}” are taken to be those planned"

    @cached_property
    def _own_bounds(self) -> dict[str, OwnBounds | None]:
        return {leaf.rule: self.whole.rules[leaf.rule].own_bounds() for leaf in self.rule.whole.leaves if leaf.rule}

    def _key(self, leaf: RuleCondition) -> Compared:
        compared = comparison_of(self.plan, leaf)
        return compared.endpoint, self.plan.treatment_of(compared).name

    def _comparison(self, leaf: RuleCondition, scenario: str) -> SimulatedComparison:
        plan, compared = self.plan, comparison_of(self.plan, leaf)
        endpoint, ratio = plan.endpoints[compared.endpoint], plan.allocation_ratio(compared)
        design = design_of(endpoint)
        # The standard error of a rate or a count depends on the effect, so each scenario has its own.
        truth = (design.null_effect() if scenario == NO_BENEFIT and endpoint.expected else None) or endpoint.expected
        signal = design.assuming(truth).signal(ratio)
        if signal is None:
            raise _CannotFollow(f"the endpoint “{endpoint.label}” does not state its `expected` effect")
        rules = plan.rules_of(ComparisonRule).items()
        own = (
            self.whole.rules[name].normal_looks(truth)
            for name, each in rules
            if (each.endpoint, plan.treatment_of(each).name) == self._key(leaf)
        )
        looks = next(
            (each for each in own if not isinstance(each, NotEstimable) and set(self._numbers) <= set(each)), None
        )
        is_counted, last = plan.reviews_count(compared.endpoint), len(plan.reviews)
        # Other events, and the subjects of another population, have only the sizes that a rule on them gives.
        is_sized = endpoint.sized_in == plan.reviews[-1].unit and is_counted if looks is None else True
        if not is_sized or (leaf.later_test and looks and not is_counted and last not in looks):
            raise _CannotFollow(
                f"the plan does not say how many {endpoint.sized_in} “{endpoint.label}” has at each review"
            )
        share = sum(plan.planned_shares(compared))
        reached = [*interim_progress(plan, compared), plan.reviews[-1].size]
        sizes = [looks[n].size if looks else share * reached[n - 1] for n in self._numbers]
        inflation = plan.design_effect(compared.endpoint) or 1.0
        final = looks[last].size if looks and not is_counted and last in looks else share * plan.reviews[-1].size
        return SimulatedComparison(
            endpoint=endpoint,
            truth=truth,
            signal=signal.inflated(inflation),
            ratio=ratio,
            sizes=sizes,
            final_size=final,
            design_effect=inflation,
            samples=None if plan.clusters else design.assuming(truth).samples(_RUNS),
        )

    def _holds(self, leaf: RuleCondition, compared: SimulatedComparison, place: int, seen: Observed | Floats) -> Flags:
        if leaf.rule is None or leaf.crosses is None:
            return compared.meets(leaf, self.rule.advice, place, seen)
        if not isinstance(seen, np.ndarray) and (bounds := self._own_bounds[leaf.rule]):
            return bounds.crossings(self._numbers[place] - 1, seen)[0][leaf.crosses]
        z = seen if isinstance(seen, np.ndarray) else seen.z
        looks = self.whole.rules[leaf.rule].normal_looks(compared.truth)
        if isinstance(looks, NotEstimable):
            raise _CannotFollow(looks.reason)
        look = looks.get(self._numbers[place])
        bound = getattr(look.bounds, leaf.crosses) if look else None
        return (
            np.zeros(z.size, dtype=bool)
            if bound is None
            else np.asarray(z >= bound if leaf.crosses == "efficacy" else z <= bound)
        )
