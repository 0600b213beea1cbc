"""A plan as the statistician checks it before locking, and as the board reads it."""

from app.checking.results import PlanCheck
from app.document.blocks import Block, Bullets, Column, Heading, Paragraph, Table, row, words
from app.document.numbers import day, whole
from app.language.reviews import ALL_TESTS, Test
from app.plans.plan import Plan
from app.plans.withheld_parts import columns_shown
from app.reports.checking import check_blocks
from app.reports.disclosures import disclosure_warnings
from app.reports.rule_words import routine_in_words, rules_in_words, words_beside
from app.rules.open import designs_of


def plan_summary(plan: Plan, check: PlanCheck) -> list[Block]:
    arms = ", ".join(arm.name + (" (control)" if arm.control else "") for arm in plan.arms)
    allocation = ":".join(f"{arm.allocation:g}" for arm in plan.arms)
    by = f" by whole clusters ({plan.clusters.column})" if plan.clusters else ""
    design = f"randomised {allocation} to {arms}{by}" if len(plan.arms) > 1 else "all in one arm"
    opened = f" and {', '.join(name.replace('-', ' ') for name in plan.open)}" if plan.open else ""
    rules, designs = rules_in_words(plan), designs_of(plan)
    return [
        Heading(text=plan.title),
        Paragraph(text=f"{whole(plan.enrolment.target)} subjects, {design}."),
        Paragraph(text=f"The blinded side sees these columns, pooled: {', '.join(columns_shown(plan))}{opened}."),
        *disclosure_warnings(plan),
        _schedule(plan),
        Heading(text="Rules"),
        Bullets(items=rules or ["The plan has no decision rules, so its reviews only describe the data."]),
        *(verdict for each in designs for verdict in each.error_verdicts()),
        Heading(text="The check of this plan"),
        *check_blocks(plan, check),
        *(block for each in designs for block in each.summary(words_beside(plan, each.name))),
    ]


def _schedule(plan: Plan) -> Table:
    rows = []
    for number, review in enumerate(plan.reviews, start=1):
        ruled = {test for design in designs_of(plan) for test in design.tests_at(number)}
        tests = [test for test in ALL_TESTS if test in ruled] + [t for t in review.tests if t not in ALL_TESTS]
        note = "Held outside Interlock" if review.held else f"Expected about {day(review.due)}" if review.due else ""
        note = ". ".join(filter(None, [note, ("Masked as A and B" if review.masked else "")]))
        rows.append(row(review.name, whole(review.size), _listed(tests), note))
    columns = [words("Review"), Column(name=plan.reviews[0].unit.capitalize()), words("Tests"), words("Note")]
    return Table(title="Reviews", columns=columns, rows=rows, notes=routine_in_words(plan))


def _listed(tests: list[Test]) -> str:
    return ", ".join(tests).replace("-", " ").capitalize()
