"""Checks between the sections of a plan, each of which is already valid by itself."""

import re
from collections.abc import Iterator
from itertools import pairwise

from app.language.arm_names import is_named_like_an_arm
from app.language.problems import Problem, unknown
from app.plans.analyses.checks import analysis_problems
from app.plans.arm_checks import arm_problems
from app.plans.cluster_checks import cluster_problems
from app.plans.derived_checks import derivation_problems
from app.plans.family_checks import family_problems
from app.plans.open_derivations import open_derivation_problems
from app.plans.plan import Plan
from app.plans.references import endpoint_path
from app.plans.schedule_checks import due_count_problems
from app.plans.shape_checks import shape_problems
from app.rules.open import designs_of


def inconsistencies(plan: Plan) -> list[Problem]:
    return [
        *(arm_problems(plan) if plan.compares_arms else _one_arm(plan)),
        *_references(plan),
        *_key_stays_apart(plan),
        *_schedule(plan),
        *_routine(plan),
        *due_count_problems(plan),
        *family_problems(plan),
        *_dates(plan),
        *derivation_problems(plan),
        *open_derivation_problems(plan),
        *shape_problems(plan),
        *analysis_problems(plan),
        *cluster_problems(plan),
        *plan.conduct.problems(plan.tables),
    ]


def _one_arm(plan: Plan) -> Iterator[Problem]:
    for section in ("arms", "endpoints", "supporting_endpoints", "rules"):
        if getattr(plan, section):
            yield Problem(
                (section,), "A diagnostic trial has one arm, and its rules go under `diagnostic`. Remove this."
            )


def _references(plan: Plan) -> Iterator[Problem]:
    endpoints = plan.outline.endpoints | plan.all_endpoints
    for name in plan.clerical:
        yield from unknown(("clerical", name), name, endpoints, "endpoint")
    if plan.adverse_events:
        yield from unknown(
            ("adverse_events", "population"), plan.adverse_events.population, plan.populations, "population"
        )
    for name, endpoint in plan.all_endpoints.items():
        path = endpoint_path(plan, name)
        yield from unknown((*path, "population"), endpoint.population, plan.populations, "population")
        for table in dict.fromkeys(each.table for each in (endpoint, *endpoint.components)):
            yield from unknown((*path, "table"), table, plan.tables, "table")
        for population in endpoint.also_in:
            yield from unknown((*path, "also_in"), population, plan.populations, "population")
    for design in designs_of(plan):
        yield from design.reference_problems()


def _key_stays_apart(plan: Plan) -> Iterator[Problem]:
    read = [*plan.columns_in(None), *plan.adverse_event_columns(), *plan.derived]
    read += [column for table in plan.tables for column in plan.columns_in(table)]
    for column in plan.secret_columns():
        if column.casefold() in {name.casefold() for name in read}:
            yield Problem(
                ("key",),
                f"`{column}` holds the key, so no other part of the plan may read it. "
                "Define populations and characteristics by blinded columns.",
            )
    for column in plan.open_columns():
        if is_named_like_an_arm(column) and column not in plan.secret_columns():
            yield Problem(
                ("key",),
                f"`{column}` is named like an arm, and the open report would read it. "
                "Use a blinded column, or rename this one in the data if it is harmless.",
            )


def _schedule(plan: Plan) -> Iterator[Problem]:
    for index, (earlier, later) in enumerate(pairwise(plan.reviews), start=1):
        if later.unit != earlier.unit:
            yield Problem(("reviews", index), "Time all reviews by `subjects`, or all by `events`.")
        elif later.size <= earlier.size:
            yield Problem(("reviews", index), f"Each review needs more {later.unit} than the one before it.")
        if later.held and not earlier.held:
            yield Problem(("reviews", index, "held"), "The review before must be `held` too.")
    if len({review.name for review in plan.reviews}) < len(plan.reviews):
        yield Problem(("reviews",), "Two reviews have the same name.")
    if plan.reviews[-1].held:
        yield Problem(("reviews", len(plan.reviews) - 1, "held"), "The final analysis cannot be already held.")


def _routine(plan: Plan) -> Iterator[Problem]:
    if (routine := plan.routine_reviews) is None:
        return
    if "sample-size" in routine.tests:
        yield Problem(("routine_reviews", "tests"), "Only an entry of `reviews` can change the size. Remove this test.")
    if routine.first is None and plan.enrolment.start is None:
        yield Problem(("routine_reviews",), "Say when the first is due, with `first` or `enrolment.start`.")
    if any(re.fullmatch(rf"{re.escape(routine.name)} \d+", review.name) for review in plan.reviews):
        yield Problem(("routine_reviews", "name"), "With its number, this is the name of an entry of `reviews`.")


def _dates(plan: Plan) -> Iterator[Problem]:
    for name, endpoint in plan.all_endpoints.items():
        if (field := endpoint.field_that_needs_enrolment) and not plan.subjects.enrolled:
            what = "A window needs a date" if field == "window_days" else "This counts days from enrolment"
            yield Problem((*endpoint_path(plan, name), field), f"{what}: add `subjects.enrolled`.")
