"""Whether each rule of a consistent plan can be carried out. Better to learn it now than at the review."""

from app.endpoints.open import design_of
from app.language.problems import Path, Problem
from app.language.reviews import Test
from app.plans.plan import Plan
from app.rules.open import designs_of, shows_efficacy, tests_fault


def infeasibilities(plan: Plan) -> list[Problem]:
    problems = []
    for name, endpoint in plan.endpoints.items():
        signal = design_of(endpoint).signal(1.0)
        if signal is not None and signal.gap <= 0:
            text = (
                f"This effect is no benefit where {endpoint.better} is better. Check `better`, `margin` and the arms."
            )
            if endpoint.superiority_margin:
                text = "This effect does not exceed the `superiority_margin`. Check that, `better` and the arms."
            problems.append(Problem(("endpoints", name, "expected"), text))
    designs = designs_of(plan)
    for design in sorted(designs, key=lambda each: each.rests_on_another):
        if not (problems and design.rests_on_another):
            problems += design.feasibility_problems()
    return problems or [*_masks(plan), *_tests(plan), *(each for one in designs for each in one.review_problems())]


def _tests(plan: Plan) -> list[Problem]:
    asked: dict[Path, tuple[Test, ...]] = {("reviews", n): review.tests for n, review in enumerate(plan.reviews[:-1])}
    asked[("routine_reviews",)] = plan.routine_tests
    return [Problem((*path, "tests"), fault) for path, tests in asked.items() if (fault := tests_fault(plan, tests))]


def _masks(plan: Plan) -> list[Problem]:
    text = "A rule's verdict on efficacy would give the arms away. Remove `masked`, or test only safety at this review."
    routine = plan.routine_reviews
    paths: list[Path] = [
        ("reviews", number - 1)
        for number, review in enumerate(plan.reviews, start=1)
        if review.masked and shows_efficacy(plan, review.tests, number)
    ]
    if routine and routine.masked and shows_efficacy(plan, routine.tests, None):
        paths.append(("routine_reviews",))
    return [Problem((*path, "masked"), text) for path in paths if plan.can_be_masked]
