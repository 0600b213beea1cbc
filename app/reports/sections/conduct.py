"""What became of the subjects: the flow diagram, disposition, exposure and deviations."""

from collections.abc import Iterator

from app.analysis.conduct import DeviationResults, Disposition, ExposureResults
from app.analysis.lists import names
from app.analysis.lists.names import (
    AT_RISK,
    DEVIATIONS,
    ENROLLED,
)
from app.analysis.open_analysis import OpenResults
from app.document.blocks import Block, Paragraph, Row, Table, row, words
from app.document.columns import in_order, shares, sized_columns, with_events
from app.document.counts import by_arm
from app.document.selections import Selection
from app.plans.closed_data import opens_conduct
from app.plans.plan import Plan
from app.reports.one_arm import even_when_pooled
from app.reports.sections.populations import population, safety_population
from app.reports.sections.subjects import characteristic
from app.rules.base.outline import ALL_RANDOMISED
from app.tables.groups import ByArm

_MOST_ROWS = 25

Counted = tuple[str, ByArm[int], bool, Selection]
"""A label, its counts, whether they are part of the line above, and whom they count."""


def overlap_notes(disposition: Disposition) -> list[str]:
    note = "“Died” counts every death so far, also after completing or stopping, so the counts need not add up."
    return [note] if disposition.died and disposition.stopped else []


def fates_of(plan: Plan, disposition: Disposition, most: int) -> Iterator[Counted]:
    label = plan.conduct.discontinuation.label if plan.conduct.discontinuation else ""
    for name, counts in (("Completed", disposition.completed), ("Ongoing", disposition.ongoing)):
        yield from [(name, counts, False, ENROLLED.flagged(name.lower()))] if counts else []
    if disposition.stopped:
        yield label, disposition.stopped, False, ENROLLED.flagged("stopped")
        has_reasons = plan.conduct.discontinuation and plan.conduct.discontinuation.reason
        reasons = disposition.reasons if has_reasons else []
        shown = reasons if len(reasons) <= most + 1 else reasons[:most]
        yield from ((reason.name, reason.subjects, True, ENROLLED.where(reason=reason.name)) for reason in shown)
        if others := [reason.subjects for reason in reasons[len(shown) :]]:
            arms = {arm: sum(each.arms[arm] for each in others) for arm in disposition.stopped.arms}
            counts = ByArm(arms=arms, total=sum(each.total for each in others))
            who = ENROLLED.where(reason=tuple(reason.name for reason in reasons[len(shown) :]))
            yield f"{len(others):,} other reasons", counts, True, who
    if disposition.died:
        yield "Died", disposition.died, False, ENROLLED.flagged("died")


def disposition_table(plan: Plan, disposition: Disposition, enrolled: ByArm[int], *notes: str) -> Iterator[Table]:
    if fates := list(fates_of(plan, disposition, _MOST_ROWS)):
        yield Table(
            title=f"Disposition ({population(ALL_RANDOMISED, enrolled)})",
            columns=[words("Subjects"), *sized_columns(enrolled, ENROLLED)],
            rows=[
                by_arm(row(label, *shares(n, enrolled), style="nested" if part else ""), n.arms, who)
                for label, n, part, who in fates
            ],
            notes=[*overlap_notes(disposition), *notes],
        )


def pooled_disposition(plan: Plan, results: OpenResults, enrolled: ByArm[int]) -> Iterator[Block]:
    section = plan.conduct.discontinuation
    if opens_conduct(plan):
        yield from disposition_table(plan, results.disposition, enrolled)
    elif section and section.is_open:
        opened = section.model_copy(update={"label": f"{section.label}, for a reason that the plan opens"})
        plan = plan.model_copy(update={"conduct": plan.conduct.model_copy(update={"discontinuation": opened})})
        note = "Other reasons, completions and deaths are closed, since they would tell of outcomes or safety."
        yield from disposition_table(plan, results.disposition, enrolled, note)
    elif section:
        yield Paragraph(text=f"The plan keeps discontinuations closed{even_when_pooled(plan)}.")


def exposure_table(plan: Plan, exposure: ExposureResults | None) -> Iterator[Table]:
    if exposure:
        yield Table(
            title=f"Exposure ({safety_population(plan, exposure.at_risk)})",
            columns=[words("Measure"), *sized_columns(exposure.at_risk, AT_RISK)],
            rows=[
                line
                for each in exposure.rows
                for line in characteristic(each, exposure.at_risk, AT_RISK, names.exposure(each.label))
            ],
        )


def deviation_table(
    plan: Plan, found: DeviationResults | None, enrolled: ByArm[int], *, only_open: bool
) -> Iterator[Block]:
    section = plan.conduct.deviations
    if section is None:
        return
    if found is None or (only_open and not section.open_categories):
        yield Paragraph(text="Protocol deviations are not shown, since the plan lists no category of them as open.")
        return
    rows: list[Row] = []
    for each in [found.overall, *found.categories[:_MOST_ROWS]]:
        name = "Any in these categories" if only_open and each is found.overall else each.name
        cells = (
            with_events(each.subjects, each.deviations, enrolled) if section.table else shares(each.subjects, enrolled)
        )
        which = DEVIATIONS if each is found.overall else DEVIATIONS.where(category=each.name)
        line = row(name, *cells, style="group" if each is found.overall else "")
        rows.append(by_arm(line, enrolled.arms, which, records=which.rows))
        if section.major and any(in_order(each.major)):
            line = row("With a major one", *shares(each.major, enrolled), style="nested")
            rows.append(by_arm(line, enrolled.arms, which.flagged("major")))
    notes = (
        ["Each cell gives the subjects, their share of N, and in brackets the number of deviations."]
        if section.table
        else []
    )
    notes += ["Only the categories that the plan lists as open are counted."] if only_open else []
    rare = len(found.categories) - _MOST_ROWS
    notes += [f"The {rare:,} rarest categories count only in the first row."] if rare > 0 else []
    yield Table(
        title=f"Protocol deviations ({population(ALL_RANDOMISED, enrolled)})",
        columns=[words("Category"), *sized_columns(enrolled, ENROLLED)],
        rows=rows,
        notes=notes,
    )
