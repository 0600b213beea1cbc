"""A plan in the terms of the ledger: its tests, the hypothesis of each, and the families that share alpha."""

from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256
from typing import Literal

from app.endpoints.base.fields import Endpoint
from app.language.tables import Arm
from app.ledger.events import PlanAdopted
from app.ledger.terms import Kind, PlannedFamily, PlannedTest, PlannedZone, Terms
from app.plans import designs, hypotheses
from app.plans.analyses.comparing import OrderAnalysis, Step
from app.plans.diagnostic import MEASURES, Diagnostic, looks_of
from app.plans.plan import Plan
from app.plans.rules import BayesianRule, BoundariesRule, ComparisonRule, PromisingZoneRule
from app.stats.sequential.graph import AlphaGraph


def adoption_of(
    plan: Plan, version: int | None = None, *, thresholds: Mapping[str, float] = {}, restarted_after: int | None = None
) -> PlanAdopted:
    """Return the event of adopting a plan as written. A diagnostic trial's restart gives it other `thresholds`."""
    if plan.diagnostic:
        tests, families, zones = _diagnostic(plan, plan.diagnostic, thresholds, restarted_after)
    else:
        tests = [*_rules(plan), *_steps(plan)]
        families, zones = _families(plan, tests), _zones(plan)
    terms = Terms(
        reviews=tuple(review.name for review in plan.reviews),
        held_elsewhere=sum(review.held is not None for review in plan.reviews),
        sizes=tuple(review.size for review in plan.reviews),
        target=plan.enrolment.target,
        is_diagnostic=plan.diagnostic is not None,
        tests=tuple(tests),
        families=tuple(families),
        zones=tuple(zones),
    )
    digest = sha256(plan.model_dump_json(exclude_defaults=True).encode()).hexdigest()
    return PlanAdopted(terms=terms, version=version, plan_digest=digest)


def orders_of(plan: Plan) -> list[OrderAnalysis]:
    return [each for each in plan.analyses if isinstance(each, OrderAnalysis)]


def step_names(plan: Plan, order: OrderAnalysis) -> list[str]:
    """Name the test of each step: its rule, or else its place."""
    place = next(place for place, each in enumerate(orders_of(plan), start=1) if each is order)
    return [step.rule or f"testing order {place}, step {number}" for number, step in enumerate(order.steps, start=1)]


def step_endpoint(plan: Plan, step: Step) -> Endpoint:
    assert step.endpoint is not None
    endpoint = plan.all_endpoints[step.endpoint]
    return endpoint.model_copy(update={"margin": None}) if step.test in ("superiority", "posterior") else endpoint


def order_arm(plan: Plan, order: OrderAnalysis) -> Arm:
    return next(arm for arm in plan.treatments if order.treatment in (None, arm.name))


def label_of(plan: Plan, endpoint: Endpoint, treatment: str) -> str:
    """Name a comparison by its endpoint, and by its arm if the trial has several."""
    return f"{endpoint.label} ({treatment})" if len(plan.treatments) > 1 else endpoint.label


def _comparison(plan: Plan, name: str, kind: Kind, of: str, endpoint: Endpoint, arm: Arm) -> PlannedTest:
    return PlannedTest(
        name=name,
        kind=kind,
        label=label_of(plan, endpoint, arm.name),
        hypothesis=hypotheses.as_text(hypotheses.comparison_definition(plan, of, endpoint, arm)),
        question=hypotheses.as_text(hypotheses.comparison_question(plan, endpoint, arm)),
        alpha=0,
        endpoint=of,
        clerical=plan.clerical.get(of),
    )


def _rules(plan: Plan) -> Iterator[PlannedTest]:
    for name, rule in plan.rules_of(ComparisonRule).items():
        test = _comparison(
            plan, name, "bayesian", rule.endpoint, plan.endpoints[rule.endpoint], plan.treatment_of(rule)
        )
        method = rule.model_dump_json(exclude={"endpoint", "treatment"}, exclude_defaults=True)
        if isinstance(rule, BayesianRule):
            # Only these bear on its type I error.
            method = rule.model_dump_json(include={"prior", "success"}, exclude_defaults=True)
            yield test.model_copy(
                update={"method": method, "efficacy_reviews": (*designs.success_thresholds(plan, rule),)}
            )
        elif isinstance(rule, BoundariesRule):
            sequential, family = designs.sequential(plan, name), plan.family_of(name)
            looks = zip(sequential.numbers, sequential.design.schedule, strict=True)
            yield test.model_copy(
                update={
                    "kind": "if-stopping" if rule.only_if_stopping else "boundaries",
                    "alpha": family.alpha if family else rule.alpha / rule.sides,
                    "unit": sequential.unit,
                    "method": method,
                    "efficacy_reviews": tuple(
                        n for n, look in looks if look.tests.efficacy and not rule.only_if_stopping
                    ),
                }
            )


def _steps(plan: Plan) -> Iterator[PlannedTest]:
    for order in orders_of(plan):
        for name, step in zip(step_names(plan, order), order.steps, strict=True):
            if step.endpoint is not None:
                endpoint, kind = step_endpoint(plan, step), _kind_of(step)
                test = _comparison(plan, name, kind, step.endpoint, endpoint, order_arm(plan, order))
                aim = "non-inferiority" if endpoint.margin else "superiority"
                alpha = order.alpha if kind == "step" else 0
                yield test.model_copy(update={"label": f"{test.label}: {aim}", "alpha": alpha})


def _kind_of(step: Step) -> Kind:
    return "step" if step.threshold is None else "posterior-step"


def _families(plan: Plan, tests: Sequence[PlannedTest]) -> list[PlannedFamily]:
    alphas = {test.name: test.alpha for test in tests}
    families = [_family(name, "graph", each.alpha, each.graph()) for name, each in plan.families.items()]
    for order in orders_of(plan):
        names = list(dict.fromkeys(step_names(plan, order)))
        alpha = max(alphas[name] for name in names)
        families.append(_family(order.title or "The order of testing", "order", alpha, AlphaGraph.fixed_order(names)))
    grouped = {name for family in families for name in family.weights}
    alone = (test for test in tests if test.name not in grouped)
    return [
        *families,
        *(_family(each.name, "alone", each.alpha, AlphaGraph.fixed_order([each.name])) for each in alone),
    ]


def _family(name: str, form: Literal["alone", "order", "graph"], alpha: float, graph: AlphaGraph) -> PlannedFamily:
    return PlannedFamily(
        name=name,
        form=form,
        alpha=alpha,
        weights=dict(graph.weights),
        transitions={source: dict(row) for source, row in graph.transitions.items()},
        stop_needs=tuple(member for member, weight in graph.weights.items() if weight),
    )


def _zones(plan: Plan) -> list[PlannedZone]:
    return [
        PlannedZone(
            name=name, review=len(plan.reviews) - 1, is_weighted=rule.test == "weighted", tests=(rule.boundaries,)
        )
        for name, rule in plan.rules_of(PromisingZoneRule).items()
    ]


def _diagnostic(
    plan: Plan, section: Diagnostic, thresholds: Mapping[str, float], restarted_after: int | None
) -> tuple[list[PlannedTest], list[PlannedFamily], list[PlannedZone]]:
    """Each pair is one hypothesis, and the pairs are tested in a fixed order."""
    looks, tests = looks_of(plan.reviews, set_aside=0, total=plan.reviews[-1].size), []
    for each in section.endpoints:
        threshold = thresholds.get(each.name, each.threshold)
        tests.append(
            PlannedTest(
                name=each.name,
                kind="accuracy",
                label=each.name,
                hypothesis=hypotheses.as_text(
                    hypotheses.accuracy_definition(plan, each, threshold, after=restarted_after)
                ),
                question=hypotheses.as_text(
                    hypotheses.accuracy_question(plan, each, threshold) | {"after": restarted_after}
                ),
                alpha=section.alpha,
                parts=MEASURES,
                efficacy_reviews=tuple(number for number, look in looks.items() if look.tests.efficacy),
                clerical=plan.clerical.get(each.name),
            )
        )
    names = tuple(test.name for test in tests)
    order = _family("The order of testing", "order", section.alpha, AlphaGraph.fixed_order(names))
    zones = []
    if section.promising_zone:
        is_weighted = section.promising_zone.test == "weighted"
        zones.append(
            PlannedZone(name="promising_zone", review=len(plan.reviews) - 1, is_weighted=is_weighted, tests=names)
        )
    return tests, [order.model_copy(update={"stop_needs": names[: section.early_stop_needs]})], zones
