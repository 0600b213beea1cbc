"""The check on the plan's page: disagreements first, and what agrees one click behind."""

from collections.abc import Iterator

from app.checking.results import PlanCheck
from app.document.blocks import Block, Details, Heading, Paragraph, Verdict
from app.document.numbers import counted
from app.plans.plan import Plan
from app.reports.checking.endings import endings_figure
from app.reports.checking.tables import stated_table, written_table
from app.rules.base.characteristics.results import CheckFinding
from app.rules.open import compares_efficacy

_ROUTINE_LOOKS = (
    "A routine review that tests a bound is one more look, and later bounds allow for it. The figures here follow "
    "the numbered reviews alone, so the real final bound will be somewhat stricter, and the power somewhat lower."
)


def check_blocks(plan: Plan, check: PlanCheck, *, drawn: bool = True) -> list[Block]:
    """Return the check as blocks. Without `drawn` they have no drawings, for a terminal."""
    agreeing = [figure for figure in check.stated if figure.agrees]
    others = [figure for figure in check.stated if not figure.agrees]
    bounds: list[Block] = [written_table(table) for table in check.tables if table.topic == "bounds"]
    blocks: list[Block] = [*map(_verdict, check.findings), _summary(plan, check)]
    if plan.outline.rules and compares_efficacy(plan, plan.routine_tests, None):
        blocks.append(Paragraph(text=_ROUTINE_LOOKS))
    if others:
        title = "The stated figures that disagree, or could not be checked"
        blocks.append(Details(summary=f"{title} ({len(others)})", blocks=[stated_table(title, others)]))
    blocks += [
        *_topic(check, "size", "Sample size", drawn),
        *_topic(check, "characteristics", "Operating characteristics", drawn),
    ]
    if bounds:
        blocks.append(Details(summary="The bounds on each scale", blocks=bounds))
    if agreeing:
        title = "The stated figures that agree"
        blocks.append(Details(summary=f"{title} ({len(agreeing)})", blocks=[stated_table(title, agreeing)]))
    return blocks


def _verdict(finding: CheckFinding) -> Verdict:
    tone = "notice" if finding.kind in ("other-model", "not-computed") else "alert"
    return Verdict.model_validate({"tone": tone, "headline": finding.headline, "sentences": finding.sentences})


def _summary(plan: Plan, check: PlanCheck) -> Block:
    if not plan.check.stated or not check.stated:
        text = "The plan lists none of its document's figures. List them under `check.stated` to have each recomputed."
        return Paragraph(text=text, quiet=True)
    agreeing, total = sum(bool(figure.agrees) for figure in check.stated), len(check.stated)
    if agreeing == total:
        return Verdict(tone="good", headline=f"Every stated figure agrees with the plan's rules ({total} checked)")
    verb = "agrees" if agreeing == 1 else "agree"
    return Paragraph(text=f"Of {counted(total, 'stated figure')}, {agreeing} {verb} with the plan's rules.")


def _topic(check: PlanCheck, topic: str, heading: str, drawn: bool) -> Iterator[Block]:
    tables = [table for table in check.tables if table.topic == topic]
    if tables:
        yield Heading(text=heading)
    for table in tables:
        if drawn and (figure := endings_figure(table)):
            yield figure
        yield written_table(table)
