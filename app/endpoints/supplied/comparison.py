"""A supplied estimate as evidence."""

import json
from dataclasses import replace
from functools import cached_property
from hashlib import sha256
from math import inf, sqrt

from app.document.numbers import significant
from app.endpoints.base.comparison.compared import OwnComparison
from app.endpoints.base.comparison.comparer import USUAL_ALPHA
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.results import Contrast, Sufficient
from app.endpoints.supplied.fields import SuppliedEndpoint
from app.stats.binary.counts import Counts
from app.stats.comparison import Comparison, Interval, no_comparison
from app.stats.estimable import NotEstimable
from app.stats.supplied import compare_supplied

_NOT_GIVEN = NotEstimable("no estimate was supplied for this review")
# A variance in the place of a standard error, or another scale or unit, is usually further out than this.
_MOST_SURPRISE = 2.0


class SuppliedComparison(OwnComparison):
    def __init__(self, sample: Sample, arm: str) -> None:
        super().__init__(sample, arm)
        assert isinstance(sample.endpoint, SuppliedEndpoint)
        self._endpoint, self._given = sample.endpoint, sample.supplied.get(arm)
        self.is_t_test = bool(self._given and self._given.degrees_of_freedom)

    @cached_property
    def comparison(self) -> Comparison:
        return replace(self._compare(USUAL_ALPHA), caution=self._caution())

    def interval(self, alpha: float) -> Interval | NotEstimable:
        return self._compare(alpha).estimate.interval

    @property
    def subjects(self) -> int:
        return (self._given and self._given.subjects) or 0

    @property
    def events(self) -> int:
        return 0

    @property
    def counts(self) -> tuple[Counts, ...]:
        return ()

    @property
    def digest(self) -> str:
        """The figures alone, since another wording of the note makes no new data."""
        return sha256(json.dumps(self._given.figures if self._given else {}).encode()).hexdigest()

    def contrast(self) -> Contrast:
        table: Sufficient = {name: [value] for name, value in self._given.figures.items()} if self._given else {}
        return Contrast(comparison=self.comparison, supplied=self._given, sufficient=table or None)

    def _compare(self, alpha: float) -> Comparison:
        given = self._given
        if given is None or given.working is None:
            why = NotEstimable(f"the statistician reports: “{given.not_estimable}”") if given else _NOT_GIVEN
            return no_comparison(why, "No comparison")
        estimate, standard_error = given.working
        return compare_supplied(
            estimate=estimate,
            standard_error=standard_error,
            degrees_of_freedom=given.degrees_of_freedom or inf,
            measure=self._endpoint.effect_measure,
            better=self._endpoint.better,
            margin=self._endpoint.tested_margin,
            alpha=alpha,
        )

    def _caution(self) -> str | None:
        """Warn of a standard error that is far from the plan's, since it sets both z and the alpha that is spent."""
        if self._given is None or self._given.working is None:
            return None
        expected, error = self._endpoint.expected, self._given.working[1]
        planned = expected.standard_error * sqrt(expected.subjects / self.subjects)
        if 1 / _MOST_SURPRISE <= error / planned <= _MOST_SURPRISE:
            return None
        return (
            f"The supplied standard error is {significant(error)}, where the plan expects about "
            f"{significant(planned)} from {self.subjects:,} subjects followed to the end. Ask the statistician to "
            "confirm it and its scale."
        )
