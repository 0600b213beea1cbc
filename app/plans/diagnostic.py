"""A diagnostic-accuracy trial: one arm, a device's scores, and a secret reference standard."""

from collections.abc import Collection, Iterator, Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from app.calculators.sequential import RuleInput
from app.language.conditions import columns_of
from app.language.problems import Problem
from app.language.reviews import PlannedReview
from app.language.section import Code, Count, OneOrMore, Probability, Section, Text
from app.plans.rules import Bound
from app.stats.estimable import InvalidInput
from app.stats.sequential.boundaries import plan_boundaries, solve_boundaries
from app.stats.sequential.design import Design, PlannedLook, Tested

Measure = Literal["sensitivity", "specificity"]
MEASURES: tuple[Measure, Measure] = ("sensitivity", "specificity")


class Readings(Section):
    """The table with one row for each reading of the device. The key names its rows in the same way."""

    scores: OneOrMore[Text] = Field(min_length=1)
    """The columns that hold the device's scores."""
    file: Text | None = None
    """The file's name without its ending. Needed only where its columns do not tell it from the others."""
    series: Text | None = None
    """The column that says of which kind a reading is, where endpoints use different kinds."""
    order: Text | None = None
    """The column that numbers a subject's readings within a series. Without it there is one reading in each."""
    grey: OneOrMore[Code] = ("grey", "gray")
    """What stands in place of a score when the device gives no verdict."""
    grey_counts_as: Literal["missing", "positive", "negative"] = "missing"
    """How a grey reading enters the analysis. Reports count them in any case."""
    subject_score: Literal["highest", "mean", "first"] = "highest"
    """A subject's score from those of the counted readings. `highest` is the one that points most to the condition."""

    def naming_columns(self) -> list[str]:
        return columns_of(self.series, self.order)

    def columns(self) -> list[str]:
        return columns_of(*self.naming_columns(), *self.scores)


class Goals(Section):
    """The values that the trial must show to be exceeded."""

    sensitivity: Probability
    specificity: Probability

    def of(self, measure: Measure) -> float:
        return self.sensitivity if measure == "sensitivity" else self.specificity


class AccuracyEndpoint(Section):
    """A pair of hypotheses: the sensitivity and the specificity of one score against one reference."""

    name: Text
    score: Text
    """One of `readings.scores`."""
    threshold: float
    """A subject whose score reaches this is called positive."""
    positive: Literal["high", "low"] = "high"
    """Which scores point to the condition."""
    reference: Text
    """The key's column with the reference standard. A blank cell is a reading without a label."""
    present: OneOrMore[Code] = Field(default=("Y", 1), min_length=1)
    """The codes that say that the condition is present."""
    absent: OneOrMore[Code] = Field(default=("N", 0), min_length=1)
    """The codes that say that it is absent."""
    series: Code = None
    """Which readings this endpoint uses, as the column `readings.series` writes it. Default: all."""
    first: Count | None = None
    """A subject counts by this many readings: the first that have a reference label. Default: all."""
    goals: Goals | None = None
    """Where they differ from the trial's."""
    prevalence: Probability | None = None
    """Fixes the maximal numbers with and without the condition, as shares of the size. Default: the share observed."""
    keeps_threshold: bool = False
    """At a restart, this endpoint's threshold stays as it is."""

    @property
    def sign(self) -> int:
        return 1 if self.positive == "high" else -1


class PrevalenceFeed(Section):
    """The laboratory's running counts, which are open. The first interim review is due once they are precise."""

    file: Text | None = None
    date: Text = "date"
    subjects: Text = "subjects_read"
    """The column with the number of subjects read so far."""
    positive: Text = "subjects_positive"
    """The column with the number of those who have the condition."""
    width: Probability
    """The review is due when the Wald interval of the prevalence is at most this wide."""
    confidence: float = Field(default=0.95, ge=0.5, lt=1)
    every: Count = 50
    """The width is checked each time this many more subjects have been read."""

    def columns(self) -> list[str]:
        return columns_of(self.date, self.subjects, self.positive)


class ThresholdChange(Section):
    """At the first interim review: whether better thresholds are worth a restart without the subjects so far."""

    optimum: Literal["youden", "goals"] = "youden"
    """The new threshold has the highest sensitivity plus specificity, or the highest z for the weaker of the two."""
    margin: float = Field(default=0.025, ge=0, lt=1)
    """The gain in power that justifies a restart at the full planned size."""
    size: Literal["guideline", "remaining", "full"] = "guideline"
    """Of the restarted trial. `guideline` is the remaining size if that beats going on, and otherwise the full size."""


class Increase(Section):
    """At the last interim review: a larger trial if the primary pair's conditional powers are promising."""

    zone: tuple[Probability, Probability]
    """The conditional powers between which the size is raised, both included."""
    target_power: Probability
    """The size is raised until both conditional powers reach this."""
    min_increase: int = Field(default=0, ge=0)
    step: Count = 1
    """A raised total is a multiple of this, or `maximum`. The coarser the step, the less it tells the sponsor."""
    futility_below: float = Field(default=0, ge=0, lt=1)
    """Either conditional power below this suggests futility."""
    judged_on: Literal["lower", "both"] = "lower"
    """Whether the lower of the two conditional powers must lie in the zone, or both."""
    test: Literal["conventional", "weighted"] = "conventional"
    """The final test after an increase."""

    @model_validator(mode="after")
    def _zone_is_ordered(self) -> Self:
        if not self.futility_below <= self.zone[0] < self.zone[1]:
            raise ValueError("`zone` must run from low to high, and start at or above `futility_below`")
        return self


class Diagnostic(Section):
    """A single-arm trial of a device's accuracy against a reference standard."""

    readings: Readings
    endpoints: tuple[AccuracyEndpoint, ...] = Field(min_length=1, max_length=12)
    """In the order of testing. The first is the primary pair."""
    goals: Goals
    alpha: float = Field(default=0.025, gt=0, lt=0.5)
    """One-sided, for each test."""
    efficacy: Bound = Bound(method="lan-demets-obrien-fleming")
    """The bound of each test, whose information is the number of subjects with, or without, the condition."""
    early_stop_needs: Count = 1
    """How many pairs, from the first, must cross at one review to meet the condition for an early stop."""
    prevalence: PrevalenceFeed | None = None
    auc_futility_below: Probability | None = None
    """At the first interim review, a primary AUC below this suggests futility."""
    threshold_change: ThresholdChange | None = None
    promising_zone: Increase | None = None
    maximum: Count | None = None
    """The most subjects in all, with any set aside at a restart. A promising zone needs it."""

    def reference_columns(self) -> list[str]:
        return columns_of(*(endpoint.reference for endpoint in self.endpoints))

    def key_columns(self) -> list[str]:
        return columns_of(*self.readings.naming_columns(), *self.reference_columns())

    def goals_of(self, endpoint: AccuracyEndpoint) -> Goals:
        return endpoint.goals or self.goals

    def claim(self, endpoint: AccuracyEndpoint, measure: Measure, threshold: float) -> str:
        """Two z values test one hypothesis only if this is the same. Reviews store it."""
        score = (
            endpoint.score,
            endpoint.series,
            endpoint.first,
            self.readings.subject_score,
            self.readings.grey_counts_as,
        )
        truth = endpoint.reference, sorted(map(str, endpoint.present))
        return repr((*score, endpoint.positive, threshold, *truth, self.goals_of(endpoint).of(measure)))

    def design(self, reviews: Sequence[PlannedReview]) -> Design:
        """That of each single test. Raises InvalidInput where the engine cannot take it."""
        schedule = tuple(looks_of(reviews, set_aside=0, total=reviews[-1].size).values())
        rule = RuleInput(**self.efficacy.model_dump()).rule("efficacy", [look.fraction for look in schedule])
        return Design(schedule=schedule, efficacy=rule, alpha=self.alpha)

    def problems(self, reviews: Sequence[PlannedReview]) -> list[Problem]:
        problems = [*self._column_problems(), *self._endpoint_problems(), *self._schedule_problems(reviews)]
        try:
            if not problems:
                plan_boundaries(self.design(reviews))
        except InvalidInput as error:
            path = ("reviews",) if error.field == "information" else ("diagnostic", *error.field.split("."))
            problems.append(Problem(path, f"This {error.problem}."))
        return problems

    def _column_problems(self) -> Iterator[Problem]:
        blinded = {column.casefold() for column in self.readings.columns()}
        for index, endpoint in enumerate(self.endpoints):
            at = ("diagnostic", "endpoints", index)
            if endpoint.score not in self.readings.scores:
                yield Problem((*at, "score"), f"Choose one of `readings.scores`: {', '.join(self.readings.scores)}.")
            if endpoint.reference.casefold() in blinded:
                yield Problem((*at, "reference"), "The reference standard is secret. Give it a column of its own.")
            if (endpoint.series is None) != (self.readings.series is None):
                yield Problem((*at, "series"), "Give `series` both here and under `readings`, or in neither place.")

    def _endpoint_problems(self) -> Iterator[Problem]:
        names = [endpoint.name for endpoint in self.endpoints]
        for index, name in enumerate(names):
            if name in names[:index]:
                yield Problem(("diagnostic", "endpoints", index, "name"), "An earlier endpoint has this name.")
        if self.early_stop_needs > len(names):
            yield Problem(("diagnostic", "early_stop_needs"), f"Give at most {len(names)}, the number of endpoints.")

    def _schedule_problems(self, reviews: Sequence[PlannedReview]) -> Iterator[Problem]:
        for index, review in enumerate(reviews):
            if review.subjects is None:
                yield Problem(("reviews", index, "events"), "A diagnostic trial times its reviews by `subjects`.")
        first = first_interim(reviews)
        if self.threshold_change and (first is None or reviews[first - 1].held):
            text = "This needs a first interim review that is still to come, and tests more than safety."
            yield Problem(("diagnostic", "threshold_change"), text)
        if self.auc_futility_below and (first is None or "futility" not in reviews[first - 1].tests):
            text = "This needs `futility` among the `tests` of the first interim review."
            yield Problem(("diagnostic", "auc_futility_below"), text)
        if self.promising_zone and (len(reviews) < 2 or "sample-size" not in reviews[-2].tests or reviews[-2].held):
            text = "This needs the last interim review to be still to come, and to test `sample-size`."
            yield Problem(("diagnostic", "promising_zone"), text)
        least = reviews[-1].size + (self.promising_zone.min_increase if self.promising_zone else 0)
        if (self.promising_zone or self.maximum) and (self.maximum or 0) < least:
            yield Problem(("diagnostic", "maximum"), f"Give the most subjects in all: at least {least:,}.")


def sees_accuracy(tests: Collection[str]) -> bool:
    """Of an interim review. A diagnostic trial has no bound for harm."""
    return bool(set(tests) - {"safety", "harm"})


def looks_of(reviews: Sequence[PlannedReview], *, set_aside: int, total: int) -> dict[int, PlannedLook]:
    """By number, the reviews that see accuracy, as shares of a trial of `total` subjects less those set aside."""
    looks = {
        number: PlannedLook(
            (review.size - set_aside) / (total - set_aside), Tested(efficacy="efficacy" in review.tests)
        )
        for number, review in enumerate(reviews[:-1], start=1)
        if sees_accuracy(review.tests) and review.size > set_aside
    }
    return looks | {len(reviews): PlannedLook(1.0)}


def first_interim(reviews: Sequence[PlannedReview]) -> int | None:
    """The number of the first interim review that tests more than safety."""
    return next((n for n, review in enumerate(reviews[:-1], start=1) if sees_accuracy(review.tests)), None)


def restarted_bounds(
    section: Diagnostic, reviews: Sequence[PlannedReview], *, set_aside: int, total: int
) -> dict[int, float | None]:
    """By review, the bounds of a trial that starts afresh after the first interim one, if its looks fall as planned."""
    first = first_interim(reviews) or 0
    looks = looks_of(reviews, set_aside=set_aside, total=total)
    later = {n: look for n, look in looks.items() if n > first and (look.fraction < 1 or n == len(reviews))}
    fractions, tests = [look.fraction for look in later.values()], [look.tests for look in later.values()]
    bounds = solve_boundaries(section.design(reviews), fractions, used=(), tests=tests).efficacy_z
    return dict(zip(later, bounds, strict=True))
