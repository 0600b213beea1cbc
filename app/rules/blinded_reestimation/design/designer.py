"""A blinded re-estimation before any data."""

from collections.abc import Iterator, Sequence

from app.document.numbers import stated_percent
from app.endpoints.open import design_of, kinds_resized_blind
from app.language.problems import Problem
from app.language.reviews import Test
from app.rules.base.design import RuleDesign
from app.rules.base.fields import Rule
from app.rules.blinded_reestimation.design.sizing import loss_allowed, size_limits
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.rules.boundaries.design.faults import sizing_problems
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.boundaries.design.smallest_size import check_smallest_size
from app.stats.estimable import InvalidInput


class ReestimationDesign(RuleDesign[BlindedReestimationRule]):
    @property
    def rests_on_another(self) -> bool:
        return self.rule.boundaries is not None

    def reference_problems(self) -> Iterator[Problem]:
        yield from self._unknown_endpoint(self.rule.endpoint)
        yield from sizing_problems(self.plan, (*self.path, "boundaries"), self.rule.boundaries)

    def check(self) -> None:
        plan, rule = self.plan, self.rule
        endpoint = plan.endpoints[rule.endpoint]
        if endpoint.gives("supplied"):
            raise InvalidInput("endpoint", "is a supplied estimate, which is closed and has no pooled outcome to go by")
        if plan.clusters:
            raise InvalidInput(
                "type",
                "cannot be done blind where clusters are randomised. The size turns on how much the clusters differ, "
                "and without the key that holds the effect of treatment too. Remove the rule",
            )
        if design_of(endpoint).nuisance is None or len(plan.arms) != 2 or plan.reviews[-1].subjects is None:
            raise InvalidInput("endpoint", f"must be {kinds_resized_blind()}, in a two-arm trial timed by `subjects`")
        if endpoint.expected is None and endpoint.margin is None:
            raise InvalidInput("endpoint", "must state `expected`, the effect that the new size is to detect")
        if rule.maximum is not None and rule.maximum < (rule.minimum or plan.reviews[-1].size):
            raise InvalidInput("maximum", "must be at least `minimum`, which by default is the last review's size")
        if rule.minimum is not None:
            check_smallest_size(plan, rule.minimum)
        if not plan.interims_testing("sample-size"):
            raise InvalidInput("type", "needs an interim review that has `sample-size` among its `tests`")
        if rule.automatic and "blinded-reestimation" not in plan.open:
            raise InvalidInput(
                "automatic", "needs `open: blinded-reestimation`, since the sponsor must learn the new size"
            )
        if rule.boundaries is not None and sequential_design(plan, rule.boundaries).unit != "subjects":
            raise InvalidInput("boundaries", "must count its information in subjects")

    def tests_at(self, number: int) -> set[Test]:
        return {"sample-size"} if number in self.plan.interims_testing("sample-size") else set()

    def resized(self, size: int, cause: Rule | None) -> BlindedReestimationRule:
        # A later re-estimation may come down again, as far as the size first planned.
        minimum = self.rule.minimum or self.plan.reviews[-1].size
        return self.rule.model_copy(update={"minimum": minimum, "loss": loss_allowed(self.plan, self.rule)})

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        plan, rule = self.plan, self.rule
        cap = f" and at most {rule.maximum:,}" if rule.maximum else ""
        yield (
            f"{plan.endpoints[rule.endpoint].label}: the size is re-estimated from pooled data, without the key, for "
            f"{stated_percent(rule.power)} power, with at least {size_limits(plan, rule).floor:,}{cap} subjects. "
            f"A new size {'is automatic' if rule.automatic else 'needs the board and the sponsor to agree'}."
        )
