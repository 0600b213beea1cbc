"""A plan in the terms of the ledger: its tests, the hypothesis of each, and the families that share alpha."""

from collections.abc import Iterator, Sequence
from hashlib import sha256

from app.endpoints.base.fields import Endpoint
from app.language.tables import Arm
from app.ledger.events import PlanAdopted, Restart
from app.ledger.terms import Kind, PlannedFamily, PlannedTest, Terms
from app.plans import hypotheses
from app.plans.analyses.comparing import OrderAnalysis, OrderStep
from app.plans.plan import Plan
from app.rules.base.design import RuleDesign, planned_family
from app.rules.base.fields import Rule
from app.rules.base.labels import label_of
from app.rules.open import designs_of
from app.stats.sequential.graph import AlphaGraph


def adoption_of(plan: Plan, version: int | None = None, restart: Restart | None = None) -> PlanAdopted:
    """Return the event of adopting a plan as written, with any changes that a restart has made to its endpoints."""
    designs, endpoints = designs_of(plan), plan.endpoints_after(restart)

    def define(name: str, arm: Arm | None) -> PlannedTest:
        return _test(plan, name, endpoints[name], arm, restart.review if restart else None)

    tests = [*(test for design in designs for test in design.planned_tests(define)), *_steps(plan)]
    terms = Terms(
        reviews=tuple(review.name for review in plan.reviews),
        held_elsewhere=sum(review.held is not None for review in plan.reviews),
        sizes=tuple(review.size for review in plan.reviews),
        target=plan.enrolment.target,
        is_diagnostic=not plan.compares_arms,
        tests=tuple(tests),
        families=tuple(_families(plan, designs, tests)),
        timed_by_an_arm=tuple(n for n, each in enumerate(plan.reviews, start=1) if each.when and each.when.arm),
        opens_counts=bool(plan.open),
        open_steps={name: step for design in designs for name, step in design.open_steps()},
        zones=tuple(zone for design in designs for zone in design.planned_zones()),
    )
    digest = sha256(plan.model_dump_json(exclude_defaults=True).encode()).hexdigest()
    return PlanAdopted(terms=terms, version=version, plan_digest=digest)


def orders_of(plan: Plan) -> list[OrderAnalysis]:
    return [each for each in plan.analyses if isinstance(each, OrderAnalysis)]


def step_names(plan: Plan, order: OrderAnalysis) -> list[str]:
    """Name the test of each step: its rule, or else its place."""
    place = next(place for place, each in enumerate(orders_of(plan), start=1) if each is order)
    return [step.rule or f"testing order {place}, step {number}" for number, step in enumerate(order.steps, start=1)]


def step_endpoint(plan: Plan, step: OrderStep) -> Endpoint:
    assert step.endpoint is not None
    endpoint = plan.all_endpoints[step.endpoint]
    return endpoint.without_margin() if step.test in ("superiority", "posterior") else endpoint


def order_arm(plan: Plan, order: OrderAnalysis) -> Arm:
    return next(arm for arm in plan.compared_arms if order.treatment in (None, arm.name))


def _test(plan: Plan, name: str, endpoint: Endpoint, arm: Arm | None, restarted_after: int | None) -> PlannedTest:
    """Return a test of the endpoint `name`, for a rule or a step to give its own name, kind and alpha."""
    evened, cluster = endpoint.evened_out(), plan.subjects.cluster
    return PlannedTest(
        name=name,
        kind="step",
        label=label_of(plan, endpoint, arm.name) if arm else endpoint.label,
        hypothesis=hypotheses.as_text(hypotheses.definition(plan, name, endpoint, arm, restarted_after)),
        essence=hypotheses.as_text(hypotheses.definition(plan, name, evened, arm, restarted_after)) if evened else None,
        question=hypotheses.as_text(hypotheses.question(plan, endpoint, arm, restarted_after)),
        roles=hypotheses.roles(plan, endpoint, arm),
        clusters=cluster.column.casefold() if cluster else "",
        alpha=0,
        effect_unit=endpoint.effect_unit,
        endpoint=name,
        clerical=plan.clerical.get(name),
        is_dropped=arm is not None and plan.has_dropped(arm.name),
    )


def _steps(plan: Plan) -> Iterator[PlannedTest]:
    for order in orders_of(plan):
        for name, step in zip(step_names(plan, order), order.steps, strict=True):
            if step.endpoint is not None:
                endpoint, kind = step_endpoint(plan, step), _kind_of(step)
                test = _test(plan, step.endpoint, endpoint, order_arm(plan, order), None)
                aim = endpoint.null.words.test
                alpha = order.alpha if kind == "step" else 0
                yield test.model_copy(
                    update={"name": name, "kind": kind, "label": f"{test.label}: {aim}", "alpha": alpha}
                )


def _kind_of(step: OrderStep) -> Kind:
    return "step" if step.threshold is None else "posterior-step"


def _families(plan: Plan, designs: Sequence[RuleDesign[Rule]], tests: Sequence[PlannedTest]) -> list[PlannedFamily]:
    alphas = {test.name: test.alpha for test in tests}
    families = [planned_family(name, "graph", each.alpha, each.graph()) for name, each in plan.families.items()]
    families += [family for design in designs for family in design.planned_families()]
    for order in orders_of(plan):
        names = list(dict.fromkeys(step_names(plan, order)))
        alpha = max(alphas[name] for name in names)
        families.append(
            planned_family(order.title or "The order of testing", "order", alpha, AlphaGraph.fixed_order(names))
        )
    grouped = {name for family in families for name in family.weights}
    alone = (test for test in tests if test.name not in grouped)
    return [
        *families,
        *(planned_family(each.name, "alone", each.alpha, AlphaGraph.fixed_order([each.name])) for each in alone),
    ]
