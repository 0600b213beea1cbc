"""What became of the subjects: the flow diagram, disposition, exposure and deviations."""

from collections.abc import Iterator

from app.analysis.closed_analysis import ClosedResults
from app.analysis.conduct import DeviationResults, Disposition, ExposureResults
from app.analysis.open_analysis import OpenResults, opens_conduct
from app.document.blocks import Block, Figure, Paragraph, Row, Table, row, words
from app.document.columns import in_order, shares, sized_columns, with_events
from app.document.figures.colours import INK, arm_colours
from app.document.figures.flow import MOST_COLUMNS, Branch, Entry, flow_figure
from app.plans.plan import ALL_RANDOMISED, Plan
from app.reports.sections.populations import population, safety_population
from app.reports.sections.subjects import characteristic
from app.tables.groups import ByArm

_REASONS_DRAWN, _MOST_ROWS = 4, 25

_Counted = tuple[str, ByArm[int], bool]
"""A label, its counts, and whether they are part of the line above."""


def flow(plan: Plan, closed: ClosedResults, disposition: Disposition) -> Iterator[Figure]:
    sets: list[_Counted] = [
        (plan.described(plan.populations[name]), n, False) for name, n in closed.populations.items()
    ]
    boxes = [box for box in (list(_fates(plan, disposition, _REASONS_DRAWN)), [*sets, *_analysed(plan, closed)]) if box]
    colours = arm_colours(plan.arms) or {"": INK}
    if not plan.arms and not boxes:
        return

    def branch(arm: str) -> Branch:
        head = [[Entry(arm, closed.enrolled.arms[arm])]] if arm else []
        rest = [[Entry(label, n.arms.get(arm, n.total), part) for label, n, part in box] for box in boxes]
        return Branch(colours[arm], [*head, *rest])

    start = Entry("Randomised" if plan.arms else "Enrolled", closed.enrolled.total)
    for first in range(0, len(colours), MOST_COLUMNS):
        yield Figure(
            title=f"The flow of subjects{', further arms' if first else ''} "
            f"(All enrolled subjects; N = {start.count:,})",
            description="The subjects of each arm, from enrolment to analysis. The tables give the same counts.",
            svg=flow_figure(start, [branch(arm) for arm in list(colours)[first : first + MOST_COLUMNS]]),
            note=" ".join(_overlap(disposition)),
        )


def _overlap(disposition: Disposition) -> list[str]:
    note = "“Died” counts every death so far, also after completing or stopping, so the counts need not add up."
    return [note] if disposition.died and disposition.stopped else []


def _fates(plan: Plan, disposition: Disposition, most: int) -> Iterator[_Counted]:
    label = plan.conduct.discontinuation.label if plan.conduct.discontinuation else ""
    for name, counts in (("Completed", disposition.completed), ("Ongoing", disposition.ongoing)):
        yield from [(name, counts, False)] if counts else []
    if disposition.stopped:
        yield label, disposition.stopped, False
        has_reasons = plan.conduct.discontinuation and plan.conduct.discontinuation.reason
        reasons = disposition.reasons if has_reasons else []
        shown = reasons if len(reasons) <= most + 1 else reasons[:most]
        yield from ((reason.name, reason.subjects, True) for reason in shown)
        if others := [reason.subjects for reason in reasons[len(shown) :]]:
            arms = {arm: sum(each.arms[arm] for each in others) for arm in disposition.stopped.arms}
            yield f"{len(others):,} other reasons", ByArm(arms=arms, total=sum(each.total for each in others)), True
    if disposition.died:
        yield "Died", disposition.died, False


def _analysed(plan: Plan, closed: ClosedResults) -> list[_Counted]:
    """For the plan's first endpoint, if this review shows it."""
    name = next(iter(plan.endpoints), "")
    if name not in closed.endpoints:
        return []
    outcomes = closed.endpoints[name].outcomes
    analysed, pending, missing = (
        ByArm[int](
            arms={arm: getattr(each, field) for arm, each in outcomes.arms.items()},
            total=getattr(outcomes.total, field),
        )
        for field in ("n", "pending", "missing")
    )
    gaps = [(label, n, False) for label, n in (("Outcome pending", pending), ("Outcome missing", missing)) if n.total]
    return [(f"Analysed: {plan.endpoints[name].label}", analysed, False), *gaps]


def disposition_table(plan: Plan, disposition: Disposition, enrolled: ByArm[int], *notes: str) -> Iterator[Table]:
    if fates := list(_fates(plan, disposition, _MOST_ROWS)):
        yield Table(
            title=f"Disposition ({population(ALL_RANDOMISED, enrolled)})",
            columns=[words("Subjects"), *sized_columns(enrolled)],
            rows=[row(label, *shares(n, enrolled), style="nested" if part else "") for label, n, part in fates],
            notes=[*_overlap(disposition), *notes],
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
        yield Paragraph(text="The plan keeps discontinuations closed, even when pooled.")


def exposure_table(plan: Plan, exposure: ExposureResults | None) -> Iterator[Table]:
    if exposure:
        yield Table(
            title=f"Exposure ({safety_population(plan, exposure.at_risk)})",
            columns=[words("Measure"), *sized_columns(exposure.at_risk)],
            rows=[line for each in exposure.rows for line in characteristic(each, exposure.at_risk)],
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
        rows.append(row(name, *cells, style="group" if each is found.overall else ""))
        if section.major and any(in_order(each.major)):
            rows.append(row("With a major one", *shares(each.major, enrolled), style="nested"))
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
        columns=[words("Category"), *sized_columns(enrolled)],
        rows=rows,
        notes=notes,
    )
