"""The design at a glance, beside the form that changes it: the check's findings, the bounds and the power."""

from app.checking.results import PlanCheck
from app.document.blocks import Block, Figure, Paragraph, Table, Verdict, every_block
from app.plans.plan import Plan
from app.reports.checking import check_blocks
from app.reports.checking.tables import written_table
from app.reports.rule_words import words_beside
from app.rules.open import designs_of


def outlook(plan: Plan, check: PlanCheck) -> list[Block]:
    designs = designs_of(plan)
    if not designs:
        return [Paragraph(text="The plan has no rules yet, so there are no bounds to draw.", quiet=True)]
    summaries = every_block(block for each in designs for block in each.summary(words_beside(plan, each.name)))
    return [
        *(verdict for each in designs for verdict in each.error_verdicts()),
        *(block for block in check_blocks(plan, check, drawn=False) if isinstance(block, Verdict)),
        *(block for block in summaries if isinstance(block, Figure | Table)),
        *(written_table(table) for table in check.tables if table.topic != "bounds"),
    ]
