"""A Bayesian rule before any data."""

from collections.abc import Collection, Iterator, Sequence
from itertools import takewhile

from app.endpoints.base.fields import Endpoint
from app.endpoints.open import aim_text
from app.language.problems import Problem, unknown
from app.language.reviews import Test
from app.ledger.terms import PlannedTest
from app.rules.base.design import ComparisonDesign, Define, for_each_review
from app.rules.base.labels import subject_of
from app.rules.base.later_information import grows_with_size
from app.rules.base.outline import PlanOutline
from app.rules.bayesian.fields import BayesianRule, EffectPrior
from app.stats.bayes.normal import NormalModel
from app.stats.bayes.prior import BetaPrior
from app.stats.bayes.split import posterior_chances, predictive_chances
from app.stats.comparison import LOGGED_MEASURES, benefit_sign, null_value, working_scale
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.exact.split_bounds import SplitBound, SplitModel


def success_thresholds(plan: PlanOutline, rule: BayesianRule) -> dict[int, float]:
    """By the number of each review that tests efficacy."""
    last = len(plan.reviews)
    numbers = [n for n, review in enumerate(plan.reviews, start=1) if "efficacy" in review.tests or n == last]
    return for_each_review(numbers, rule.success, "success", "review that tests efficacy")


def expected_shares(plan: PlanOutline, rule: BayesianRule) -> tuple[float, float] | NotEstimable:
    """Return the rule's own subjects or events on treatment and on control, for each one that the reviews count."""
    treated, controls = plan.planned_shares(rule)
    if plan.reviews_count(rule.endpoint):
        return treated, controls
    if rule.expected_size is None:
        unit, label = plan.reviews[-1].unit, plan.endpoints[rule.endpoint].label
        return NotEstimable(
            f"the reviews count other {unit} than those of “{label}”, so the rule on it must state its `expected_size`"
        )
    ratio = rule.expected_size / sum(plan.planned_sizes(rule))
    return treated * ratio, controls * ratio


def normal_model(endpoint: Endpoint, prior: EffectPrior) -> NormalModel:
    measure = endpoint.effect_measure
    centre = 0.0 if prior.centre is None else working_scale(prior.centre, measure)
    if isinstance(centre, NotEstimable):
        raise InvalidInput("prior.effect.centre", f"cannot be {prior.centre:g} on this endpoint's scale")
    null = null_value(measure=measure, better=endpoint.better, margin=endpoint.tested_margin)
    return NormalModel(gap=benefit_sign(endpoint.better) * (centre - null), precision=prior.sd**-2 if prior.sd else 0.0)


def effect_prior_in_words(endpoint: Endpoint, prior: EffectPrior) -> str:
    if prior.sd is None:
        return "a flat prior"
    centre = "no effect" if prior.centre is None else f"{prior.centre:g}"
    return (
        f"a normal prior about {centre}, with an SD of "
        f"{prior.sd:g}{' on the log scale' if endpoint.effect_measure in LOGGED_MEASURES else ''}"
    )


class BayesianDesign(ComparisonDesign[BayesianRule]):
    @property
    def effect_model(self) -> NormalModel | None:
        prior = self.rule.prior.effect
        return None if prior is None else normal_model(self.plan.endpoints[self.rule.endpoint], prior)

    def reference_problems(self) -> Iterator[Problem]:
        yield from super().reference_problems()
        earlier = takewhile(self.name.__ne__, self.plan.rules_of(BayesianRule))
        yield from unknown((*self.path, "after"), self.rule.after, earlier, "earlier Bayesian rule")

    def check(self) -> None:
        plan, rule = self.plan, self.rule
        endpoint = plan.endpoints[rule.endpoint]
        if rule.prior.effect:
            normal_model(endpoint, rule.prior.effect)
        else:
            self._check_exact_model(endpoint)
        if rule.futility_below is not None and plan.reviews[-1].unit != endpoint.sized_in:
            raise InvalidInput("futility_below", f"needs reviews that are timed by `{endpoint.sized_in}`")
        if rule.futility_below is not None and not (grows_with_size(plan, endpoint) or endpoint.expected):
            raise InvalidInput(
                "futility_below", "needs the endpoint's `expected` effect, to tell its final information"
            )
        if rule.expected_size is not None and plan.reviews_count(rule.endpoint):
            raise InvalidInput("expected_size", "is given by the last review's size, so remove it")
        success_thresholds(plan, rule)
        # The engine refuses a prior that it cannot integrate.
        _ = rule.engine_prior

    def _check_exact_model(self, endpoint: Endpoint) -> None:
        plan, rule = self.plan, self.rule
        if plan.clusters:
            raise InvalidInput(
                "type",
                "has a model of independent subjects, and here clusters are randomised. Write `prior: {effect: {}}`",
            )
        if endpoint.gives("split-of-cases"):
            if endpoint.adjustment_columns():
                raise InvalidInput("endpoint", "must have no strata, since the prior is on one share of all the cases")
            if rule.prior.share_of_cases is None:
                raise InvalidInput("prior", "must state `share_of_cases`, such as {treatment: 1, control: 1}")
        elif not endpoint.gives("shares") or endpoint.null.has_margin or endpoint.adjustment_columns():
            raise InvalidInput(
                "endpoint",
                "must be binary, with no margin, strata or covariates, or else a split of cases, for this prior. Any "
                "other endpoint takes one on its effect, such as `prior: {effect: {sd: 0.5}}`",
            )
        elif rule.prior.share_of_cases:
            raise InvalidInput("prior.share_of_cases", "is for a split of cases, and this endpoint is binary")
        if endpoint.imputation:
            raise InvalidInput("endpoint", "has `imputation`, and a Bayesian rule reads only the counts observed")

    def compares_efficacy(self, tests: Collection[Test], number: int | None) -> bool:
        return "futility" in tests and self.rule.futility_below is not None

    def tests_at(self, number: int) -> set[Test]:
        if number == len(self.plan.reviews):
            return {"efficacy"}
        return self._among(number, "efficacy") | (
            self._among(number, "futility") if self.rule.futility_below else set()
        )

    def planned_tests(self, define: Define) -> Iterator[PlannedTest]:
        yield define(self.rule.endpoint, self.plan.treatment_of(self.rule)).model_copy(
            update={
                "name": self.name,
                "kind": "bayesian",
                # Only these bear on its type I error.
                "method": self.rule.model_dump_json(include={"prior", "success"}, exclude_defaults=True),
                "efficacy_reviews": (*success_thresholds(self.plan, self.rule),),
                "after": self.rule.after,
            }
        )

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        plan, rule = self.plan, self.rule
        endpoint = plan.endpoints[rule.endpoint]
        aim = aim_text(endpoint) if endpoint.null.has_margin else "benefit"
        thresholds = ", then ".join(f"{threshold:g}" for threshold in rule.success)
        text = (
            f"{subject_of(plan, rule)}: {_model(endpoint, rule)}. Success is a posterior probability of {aim} "
            f"above {thresholds}."
        )
        if rule.futility_below:
            text += f" Futility is a predictive probability below {rule.futility_below:g}."
        if rule.after:
            text += f" It is tested only once “{subject_of(plan, plan.rules_of(BayesianRule)[rule.after])}” succeeds."
        yield text


def _model(endpoint: Endpoint, rule: BayesianRule) -> str:
    if rule.prior.effect:
        return f"a Bayesian model of a normal estimate, with {effect_prior_in_words(endpoint, rule.prior.effect)}"
    if isinstance(prior := rule.engine_prior, BetaPrior):
        return f"a Bayesian model of the split of cases, with the prior {prior.described}"
    normals = (f"{name.replace('_', ' ')} N({each.mean:g}, {each.sd:g}²)" for name, each in rule.prior.normals.items())
    return f"a Bayesian logistic model, by quadrature, with the priors {' and '.join(normals)}"


def split_bounds(
    model: SplitModel, rule: BayesianRule, *, cases: int, final: int, success: float | None, futility: float | None
) -> dict[str, SplitBound]:
    """Return the thresholds of a look as splits of its cases."""
    prior, bounds = rule.engine_prior, {}
    assert isinstance(prior, BetaPrior)
    if success is not None:
        bounds["efficacy"] = model.bound_on(posterior_chances(model, prior, cases) > success, is_efficacy=True)
    if futility is not None:
        chances = predictive_chances(model, prior, cases=cases, final=final, threshold=rule.success[-1])
        bounds["futility"] = model.bound_on(chances < futility, is_efficacy=False)
    return bounds
