"""A plan as the statistician checks it before locking, and as the board reads it."""

from collections.abc import Iterator

from app.checking.randomised.bounds import level_notes
from app.checking.results import PlanCheck
from app.document.blocks import Block, Bullets, Column, Heading, Paragraph, Table, Verdict, row, words
from app.document.numbers import day, whole
from app.language.reviews import Test
from app.plans import designs
from app.plans.feasibility import planned_promising_rule
from app.plans.plan import Plan
from app.plans.rules import (
    BayesianRule,
    BlindedReestimationRule,
    BoundariesRule,
    FisherRule,
    PooledRateRule,
    PromisingZoneRule,
)
from app.reports import diagnostic
from app.reports.checking import check_blocks
from app.reports.design_summary import design_summary
from app.reports.sections.methods import rules_in_words
from app.reports.sections.promising import final_test_sentence
from app.reports.sections.verdicts import subject_of
from app.stats.sequential.promising_errors import type_one_error


def plan_summary(plan: Plan, check: PlanCheck) -> list[Block]:
    arms = ", ".join(arm.name + (" (control)" if arm.control else "") for arm in plan.arms)
    allocation = ":".join(f"{arm.allocation:g}" for arm in plan.arms)
    design = "all in one arm" if plan.diagnostic else f"randomised {allocation} to {arms}"
    opened = f" and {', '.join(name.replace('-', ' ') for name in plan.open)}" if plan.open else ""
    rules = rules_in_words(plan)
    return [
        Heading(text=plan.title),
        Paragraph(text=f"{whole(plan.enrolment.target)} subjects, {design}."),
        Paragraph(text=f"The blinded side sees these columns, pooled: {', '.join(plan.open_columns())}{opened}."),
        _schedule(plan),
        Heading(text="Rules"),
        Bullets(items=rules or ["The plan has no decision rules, so its reviews only describe the data."]),
        *_error_checks(plan),
        Heading(text="The check of this plan"),
        *check_blocks(plan, check),
        *(diagnostic.design_blocks(plan.diagnostic, plan.reviews) if plan.diagnostic else _bounds(plan)),
    ]


def _schedule(plan: Plan) -> Table:
    rows = []
    for number, review in enumerate(plan.reviews, start=1):
        tests = [test.replace("-", " ") for test in _tests_with_rules(plan, review.tests, number)]
        note = "Held outside Interlock" if review.held else f"Expected about {day(review.due)}" if review.due else ""
        note = ". ".join(filter(None, [note, ("Masked as A and B" if review.masked else "")]))
        rows.append(row(review.name, whole(review.size), ", ".join(tests).capitalize(), note))
    columns = [words("Review"), Column(name=plan.reviews[0].unit.capitalize()), words("Tests"), words("Note")]
    return Table(title="Reviews", columns=columns, rows=rows)


def _tests_with_rules(plan: Plan, tests: tuple[Test, ...], number: int) -> list[Test]:
    if plan.diagnostic:
        return [test for test in tests if test != "harm"]
    review, beliefs = plan.reviews[number - 1], plan.rules_of(BayesianRule).values()
    due = {name: r for name, r in plan.rules_of(BoundariesRule).items() if not r.looks or review.name in r.looks}
    bounds = due.values()
    going_on = [rule for name, rule in due.items() if designs.last_look(plan, name) > number]
    to_go = len(plan.reviews) - number
    is_some_last = not to_go or len(going_on) < len(due)
    ruled: dict[Test, object] = {
        "efficacy": bounds or beliefs,
        "futility": to_go
        and (
            any(r.futility for r in going_on) or any(r.futility_below for r in beliefs) or plan.rules_of(PooledRateRule)
        ),
        "harm": any(rule.harm for rule in bounds),
        "safety": plan.rules_of(FisherRule),
        "sample-size": to_go
        and (plan.rules_of(BlindedReestimationRule) or (to_go == 1 and plan.rules_of(PromisingZoneRule))),
    }
    return [test for test, rules in ruled.items() if rules and (test in tests or (test == "efficacy" and is_some_last))]


def _error_checks(plan: Plan) -> Iterator[Block]:
    for rule in plan.rules_of(PromisingZoneRule).values():
        if rule.test == "conventional":
            planned, interim_z = planned_promising_rule(plan, rule)
            error = type_one_error(planned, interim_efficacy_z=interim_z)
            headline = f"The promising zone {'keeps' if error.holds else 'inflates'} the type I error"
            yield Verdict(
                tone="good" if error.holds else "alert", headline=headline, sentences=[final_test_sentence(error)]
            )


def _bounds(plan: Plan) -> Iterator[Block]:
    for name, rule in plan.rules_of(BoundariesRule).items():
        sequential = designs.sequential(plan, name)
        if len(sequential.numbers) == 1:
            continue
        yield Heading(
            text=subject_of(plan, rule) + (", if the board recommends stopping" if rule.only_if_stopping else "")
        )
        for note in level_notes(plan, name):
            yield Paragraph(text=note)
        yield from design_summary(sequential.design, [plan.reviews[number - 1].name for number in sequential.numbers])
