"""The calculator for hypotheses that share alpha through a graph."""

from typing import Annotated, Any

from pydantic import Field

from app.calculators.base import Calculator, CalculatorInput
from app.calculators.sequential import MOST_PLANNED_LOOKS, RuleInput, check_spending_times
from app.stats.estimable import InvalidInput
from app.stats.sequential.design import check_fractions
from app.stats.sequential.graph import AlphaGraph, are_shares
from app.stats.sequential.monitoring import UsedLook
from app.stats.sequential.numeric import log_of, upper_quantile
from app.stats.sequential.rules import Rule, Spending
from app.stats.sequential.sequential_p import rejected_by, sequential_p

_MOST_HYPOTHESES = 20

Share = Annotated[float, Field(ge=0, le=1)]


class HypothesisInput(CalculatorInput):
    weight: Share
    efficacy: RuleInput
    information: list[float] = Field(max_length=MOST_PLANNED_LOOKS)
    p: list[Share] = Field(max_length=MOST_PLANNED_LOOKS)
    spending_time: list[float] | None = Field(default=None, max_length=MOST_PLANNED_LOOKS)

    def sequential_p(self, alpha: float) -> float:
        if len(self.p) != len(self.information):
            raise InvalidInput("p", "must list one p-value for each look")
        if self.information:
            check_fractions(self.information)
        if self.spending_time is not None:
            check_spending_times(self.spending_time, looks=len(self.information))
        rule, times = self._rule_and_times(alpha)
        # Every look has a spending time, so the maximum need only lie beyond them all. No look is then final.
        maximum = 2 * max(self.information, default=1.0)
        looks = [
            UsedLook(
                information=information,
                # The replay solves a bound for each look that had one, whatever it was.
                efficacy_z=None if number in self.efficacy.skip else 0.0,
                max_information=maximum,
                spending_time=time,
            )
            for number, (information, time) in enumerate(zip(self.information, times, strict=True), start=1)
        ]
        return sequential_p(looks, [rule] * len(looks), [upper_quantile(log_of(p)) for p in self.p])

    def _rule_and_times(self, alpha: float) -> tuple[Rule, list[float]]:
        """Return the spending function, and where each look reads it.

        A `user` rule lists amounts for the looks so far. It is given evenly spaced times, and one more look that
        spends the rest.
        """
        given, count = self.efficacy, len(self.information)
        even = [number / (count + 1) for number in range(1, count + 2)]
        if given.method == "user" and given.cumulative is not None:
            if any(amount > alpha for amount in given.cumulative):
                raise InvalidInput("efficacy.cumulative", f"must not exceed {alpha:g}")
            return given.model_copy(update={"cumulative": [*given.cumulative, alpha]}).rule("efficacy", even), even[:-1]
        rule = given.rule("efficacy", even)
        if not isinstance(rule, Spending):
            raise InvalidInput("efficacy.method", "must be a spending function")
        return rule, self.spending_time or self.information


class GraphInput(CalculatorInput):
    hypotheses: list[HypothesisInput] = Field(min_length=1, max_length=_MOST_HYPOTHESES)
    transitions: list[Annotated[list[Share], Field(max_length=_MOST_HYPOTHESES)]] = Field(max_length=_MOST_HYPOTHESES)
    alpha: float = Field(default=0.025, gt=0, lt=0.5)

    def graph(self) -> AlphaGraph:
        """Return the graph, in which each hypothesis is named by its place in the list."""
        names = [str(index) for index in range(len(self.hypotheses))]
        weights = [each.weight for each in self.hypotheses]
        if not are_shares(weights):
            raise InvalidInput("hypotheses", "must have weights that add up to at most 1")
        if [len(row) for row in self.transitions] != [len(names)] * len(names):
            raise InvalidInput("transitions", "must have one row and one column for each hypothesis")
        rows = (dict(zip(names, row, strict=True)) for row in self.transitions)
        return AlphaGraph(dict(zip(names, weights, strict=True)), dict(zip(names, rows, strict=True)))


def _graph(given: GraphInput) -> dict[str, Any]:
    graph, p_values = given.graph(), {}
    for name, hypothesis in zip(graph.names, given.hypotheses, strict=True):
        try:
            p_values[name] = hypothesis.sequential_p(given.alpha)
        except InvalidInput as error:
            raise InvalidInput(f"hypotheses.{name}.{error.field}", error.problem) from error
    rejected = rejected_by(graph, given.alpha, p_values)
    held = graph.without(*rejected).weights
    return {
        "sequential_p": list(p_values.values()),
        "rejected": [name in rejected for name in graph.names],
        "alpha_held": [given.alpha * held.get(name, 0.0) for name in graph.names],
    }


CALCULATORS = (
    Calculator("graph", "Which hypotheses a graph rejects over their looks, and the alpha left", GraphInput, _graph),
)
