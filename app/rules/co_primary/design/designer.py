"""The faults of a diagnostic trial's tests, and their terms in the ledger."""

from collections.abc import Collection, Iterator, Sequence

from app.document.blocks import Block
from app.endpoints.accuracy.fields import MEASURES
from app.language.problems import Path, Problem
from app.language.reviews import PlannedReview, Test
from app.ledger.terms import PlannedFamily, PlannedTest, PlannedZone
from app.rules.base.design import Define, RuleDesign, planned_family
from app.rules.co_primary.design.schedule import first_interim, looks_of, pair_design, sees_accuracy
from app.rules.co_primary.design.words import design_blocks, pairs_in_words
from app.rules.co_primary.fields import CoPrimaryRule
from app.stats.estimable import InvalidInput
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.graph import AlphaGraph


class CoPrimaryDesign(RuleDesign[CoPrimaryRule]):
    @property
    def path(self) -> Path:
        return ("diagnostic",)

    def feasibility_problems(self) -> Iterator[Problem]:
        problems = [*self._column_problems(), *self._endpoint_problems(), *self._schedule_problems(self.plan.reviews)]
        yield from problems
        try:
            if not problems:
                plan_boundaries(pair_design(self.rule, self.plan.reviews))
        except InvalidInput as error:
            path = ("reviews",) if error.field == "information" else (*self.path, *error.field.split("."))
            yield Problem(path, f"This {error.problem}.")

    def compares_efficacy(self, tests: Collection[Test], number: int | None) -> bool:
        return sees_accuracy(tests)

    def tests_at(self, number: int) -> set[Test]:
        return set(self.plan.reviews[number - 1].tests) - {"harm"}

    def planned_tests(self, define: Define) -> Iterator[PlannedTest]:
        """Each pair is one hypothesis."""
        looks = looks_of(self.plan.reviews, set_aside=0, total=self.plan.reviews[-1].size)
        tested = tuple(number for number, look in looks.items() if look.tests.efficacy)
        shared = {"kind": "accuracy", "alpha": self.rule.alpha, "parts": MEASURES, "efficacy_reviews": tested}
        for name in self._names:
            yield define(name, None).model_copy(update={"name": name, "endpoint": "", **shared})

    def planned_families(self) -> Iterator[PlannedFamily]:
        order = planned_family("The order of testing", "order", self.rule.alpha, AlphaGraph.fixed_order(self._names))
        yield order.model_copy(update={"stop_needs": self._names[: self.rule.early_stop_needs]})

    def planned_zones(self) -> Iterator[PlannedZone]:
        if zone := self.rule.promising_zone:
            review, is_weighted = len(self.plan.reviews) - 1, zone.test == "weighted"
            yield PlannedZone(name="promising_zone", review=review, is_weighted=is_weighted, tests=self._names)

    def open_steps(self) -> Iterator[tuple[str, str]]:
        feed, monitoring, primary = self.rule.prevalence, self.rule.monitoring, self.rule.primary.name.casefold()
        if feed:
            yield primary, f"`prevalence.every: {feed.every}`"
        if monitoring is None:
            return
        for share in monitoring.shares:
            name, step = share.name.casefold(), f"`monitoring.every: {monitoring.every}`"
            if primary not in (name, (share.label or "").casefold()):
                yield name, step
            elif feed:
                yield f"{name}, beside the prevalence", step
            else:
                yield primary, f"{step} and no `prevalence`"

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        yield from pairs_in_words(self.rule, beside)

    def summary(self, beside: Sequence[str]) -> Iterator[Block]:
        return design_blocks(self.rule, self.plan.reviews, beside)

    @property
    def _names(self) -> tuple[str, ...]:
        return tuple(endpoint.name for endpoint in self.rule.endpoints)

    def _column_problems(self) -> Iterator[Problem]:
        readings = self.rule.primary.readings
        blinded = {column.casefold() for column in readings.columns()}
        for index, endpoint in enumerate(self.rule.endpoints):
            at = ("diagnostic", "endpoints", index)
            if endpoint.score not in readings.scores:
                yield Problem((*at, "score"), f"Choose one of `readings.scores`: {', '.join(readings.scores)}.")
            if endpoint.reference.casefold() in blinded:
                yield Problem((*at, "reference"), "The reference standard is secret. Give it a column of its own.")
            if (endpoint.series is None) != (readings.series is None):
                yield Problem((*at, "series"), "Give `series` both here and under `readings`, or in neither place.")

    def _endpoint_problems(self) -> Iterator[Problem]:
        names = [endpoint.name for endpoint in self.rule.endpoints]
        for index, name in enumerate(names):
            if name in names[:index]:
                yield Problem(("diagnostic", "endpoints", index, "name"), "An earlier endpoint has this name.")
        if self.rule.early_stop_needs > len(names):
            yield Problem(("diagnostic", "early_stop_needs"), f"Give at most {len(names)}, the number of endpoints.")

    def _schedule_problems(self, reviews: Sequence[PlannedReview]) -> Iterator[Problem]:
        for index, review in enumerate(reviews):
            if review.subjects is None:
                yield Problem(("reviews", index, "events"), "A diagnostic trial times its reviews by `subjects`.")
        first = first_interim(reviews)
        if self.rule.auc_futility_below and (first is None or "futility" not in reviews[first - 1].tests):
            text = "This needs `futility` among the `tests` of the first interim review."
            yield Problem(("diagnostic", "auc_futility_below"), text)
        if self.rule.promising_zone and (
            len(reviews) < 2 or "sample-size" not in reviews[-2].tests or reviews[-2].held
        ):
            text = "This needs the last interim review to be still to come, and to test `sample-size`."
            yield Problem(("diagnostic", "promising_zone"), text)
        least = reviews[-1].size + (self.rule.promising_zone.min_increase if self.rule.promising_zone else 0)
        if (self.rule.promising_zone or self.rule.maximum) and (self.rule.maximum or 0) < least:
            yield Problem(("diagnostic", "maximum"), f"Give the most subjects in all: at least {least:,}.")
