"""The design of a trial that measures each subject at several visits."""

from math import sqrt

import numpy as np
from pydantic import Field

from app.document.numbers import plain, significant
from app.endpoints.base.design import EndpointDesign, Nuisance
from app.endpoints.repeated_measures.fields import ExpectedOverVisits, RepeatedMeasuresEndpoint
from app.language.section import Section
from app.stats.estimable import NotEstimable
from app.stats.sizing.repeated import dropout_inflation
from app.stats.sizing.signal import Signal, means_signal


class RepeatedMeasuresScenario(Section):
    difference: float | None = Field(default=None, ge=-1e12, le=1e12)
    """The true difference in means, treatment minus control."""
    sd: float | None = Field(default=None, ge=1e-12, le=1e12)
    """The true standard deviation. Default: the expected one."""
    dropout: float | None = Field(default=None, ge=0, le=0.95)
    """The true share who leave before the last visit tested. Default: the expected one."""
    correlation: float | None = Field(default=None, ge=0, le=0.99)
    """The true correlation between two visits. Default: the expected one."""


class RepeatedMeasuresDesign(EndpointDesign[RepeatedMeasuresEndpoint]):
    nuisance = Nuisance(name="standard deviation", write=significant, on_an_axis=plain, abbreviation="SD")
    scenario_fields = RepeatedMeasuresScenario
    expected_fields = ExpectedOverVisits
    defaults_from_expected = frozenset({"sd", "dropout", "correlation"})
    measure_names = {"difference-over-visits": "difference in means"}
    nearly_normal = "repeated t tests"
    assumed_missing = "subjects drop out at a steady rate, whatever their values"

    def signal(self, allocation_ratio: float) -> Signal | None:
        expected = self.endpoint.expected
        return self._signal(expected, expected.sd, allocation_ratio) if expected else None

    def pooled_signal(self, pooled: float, allocation_ratio: float) -> Signal | NotEstimable:
        """Take the pooled SD. The dropout and the correlation stay as the plan expects them."""
        if (expected := self.endpoint.expected) is None:
            return NotEstimable("the endpoint does not state its `expected` difference")
        if pooled <= 0:
            return NotEstimable("the outcomes do not vary")
        return self._signal(expected, pooled, allocation_ratio)

    def expected_pooled(self, treated_share: float) -> float | None:
        return self.endpoint.expected.sd if self.endpoint.expected else None

    def needed_in_a_scenario(self) -> list[str]:
        return ["difference"] if self.endpoint.expected else ["difference", "sd"]

    def null_effect(self) -> ExpectedOverVisits | None:
        expected = self.endpoint.expected
        return expected.model_copy(update={"difference": self._null}) if expected else None

    def effect_in_words(self) -> str:
        each = self.endpoint.expected
        return f"difference {each.difference:zg}, SD {each.sd:g}, dropout {100 * each.dropout:g}%" if each else ""

    def _signal(self, expected: ExpectedOverVisits, sd: float, allocation_ratio: float) -> Signal:
        endpoint = self.endpoint
        inflation = dropout_inflation(
            retained=retained(endpoint, expected.dropout),
            correlation=expected.correlation,
            tested_visits=endpoint.tested_places,
        )
        return means_signal(
            difference=expected.difference,
            sd=sd * sqrt(inflation),
            better=endpoint.better,
            margin=endpoint.tested_margin,
            allocation_ratio=allocation_ratio,
        )


def retained(endpoint: RepeatedMeasuresEndpoint, dropout: float) -> list[float]:
    """Return the share still there at each visit up to the last one tested, if they leave at a steady rate.

    Those analysed are taken to have the first visit. Visits without a `day` are taken to be evenly spaced.
    """
    visits = endpoint.visits[: endpoint.tested_places[-1] + 1]
    days = np.array([each.day or place for place, each in enumerate(visits)])
    return [float((1 - dropout) ** ((day - days[0]) / (np.ptp(days) or 1))) for day in days]
