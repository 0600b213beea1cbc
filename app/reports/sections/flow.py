"""The flow of subjects through the trial, by arm."""

from collections.abc import Iterator, Mapping, Sequence

from app.analysis.closed_analysis import ClosedResults
from app.analysis.lists import names
from app.analysis.lists.names import (
    ENROLLED,
)
from app.analysis.safety import SafetyAndConduct
from app.analysis.screening import OnlyRandomised
from app.analysis.subjects import CategoryCount
from app.document.blocks import Figure, Table, row, words
from app.document.columns import cells, sized_columns
from app.document.counts import by_arm
from app.document.figures.colours import INK, arm_colours
from app.document.figures.flow import MOST_COLUMNS, Branch, Entry, flow_figure
from app.document.numbers import counted, whole
from app.plans.analyses.timing import populations_of_efficacy
from app.plans.plan import Plan
from app.reports.sections.conduct import Counted, fates_of, overlap_notes
from app.reports.sections.screening import ONLY_RANDOMISED, commonest_reasons, failed_label, reasons_after_randomisation
from app.reports.sections.subjects import SAFETY_ONLY
from app.tables.groups import ByArm

_REASONS_DRAWN = 4

LeftOut = Mapping[str, Sequence[CategoryCount]]
"""Why subjects are not in a population, by its name."""


def flow(plan: Plan, closed: ClosedResults, welfare: SafetyAndConduct, left_out: LeftOut) -> Iterator[Figure]:
    disposition, sets = welfare.disposition, list(_populations(plan, closed, left_out))
    boxes = [
        box for box in (list(fates_of(plan, disposition, _REASONS_DRAWN)), [*sets, *_analysed(plan, closed)]) if box
    ]
    colours = arm_colours(plan.arms) or {"": INK}
    if not plan.arms and not boxes and not welfare.screened:
        return

    later = welfare.screened.only_randomised if welfare.screened else None
    # Those who were randomised and not enrolled start in their arms, unless the key lacks some.
    in_arms = later if later and later.subjects.arms else None

    def branch(arm: str) -> Branch:
        head = _head(arm, closed.enrolled.arms[arm], in_arms) if arm else []
        rest = [[Entry(label, n.arms.get(arm, n.total), part) for label, n, part, _ in box] for box in boxes]
        return Branch(colours[arm], [*head, *rest])

    enrolled = closed.enrolled.total
    has_all_randomised = len(plan.arms) > 1 and later is in_arms
    start = Entry(
        "Randomised" if has_all_randomised else "Enrolled", enrolled + (in_arms.subjects.total if in_arms else 0)
    )
    before = list(_screening(welfare, enrolled))
    for first in range(0, len(colours), MOST_COLUMNS):
        yield Figure(
            title=f"The flow of subjects{', further arms' if first else ''} (All enrolled subjects; N = {enrolled:,})",
            description="The subjects of each arm, from enrolment to analysis. The tables give the same counts.",
            svg=flow_figure(start, [branch(arm) for arm in list(colours)[first : first + MOST_COLUMNS]], before),
            note=" ".join(overlap_notes(disposition)),
        )


def _head(arm: str, enrolled: int, later: OnlyRandomised | None) -> list[list[Entry]]:
    if later is None:
        return [[Entry(arm, enrolled)]]
    left, reasons = later.subjects.arms[arm], reasons_after_randomisation(later, _REASONS_DRAWN)
    why = [Entry(name, n.arms[arm], is_part=True) for name, n in reasons]
    return [[Entry(arm, enrolled + left)], [Entry("Not enrolled", left), *why, Entry("Enrolled", enrolled)]]


def _screening(welfare: SafetyAndConduct, enrolled: int) -> Iterator[Entry]:
    if found := welfare.screened:
        yield Entry("Screened", found.candidates)
        yield from [] if found.consented is None else [Entry("Consented", found.consented)]
        yield Entry(failed_label(found), found.failed)
        yield from (Entry(name, n, is_part=True) for name, n in commonest_reasons(found, _REASONS_DRAWN))
        yield from (
            [Entry("Treated outside the randomisation", found.entered - enrolled)] if found.entered > enrolled else []
        )
        if (later := found.only_randomised) and not later.subjects.arms:
            yield Entry(ONLY_RANDOMISED, later.subjects.total)


def _populations(plan: Plan, closed: ClosedResults, left_out: LeftOut) -> Iterator[Counted]:
    for name, n in closed.populations.items():
        yield plan.described(plan.populations[name]), n, False, names.population(name)
        for each in left_out.get(name, ()):
            yield f"Left out: {each.name}", each.subjects, True, names.left_out_of(name).where(reason=each.name)


def _analysed(plan: Plan, closed: ClosedResults) -> list[Counted]:
    """Count those analysed, pending and missing for the plan's first endpoint, if this review shows it."""
    name = next(iter(plan.endpoints), "")
    if name not in closed.endpoints or plan.endpoints[name].gives("supplied"):
        return []
    outcomes = closed.endpoints[name].outcomes
    analysed, pending, missing = (
        ByArm[int](
            arms={arm: getattr(each, field) for arm, each in outcomes.arms.items()},
            total=getattr(outcomes.total, field),
        )
        for field in ("n", "pending", "missing")
    )
    who, counts = names.endpoint(name, None), {"pending": pending, "missing": missing}
    gaps = [(f"Outcome {flag}", n, False, who.flagged(flag)) for flag, n in counts.items() if n.total]
    return [(f"Analysed: {plan.endpoints[name].label}", analysed, False, who.flagged("analysed")), *gaps]


def populations(plan: Plan, results: ClosedResults, safety_only: int, left_out: LeftOut) -> Table:
    counts: list[Counted] = [
        ("Enrolled, as randomised" if len(plan.arms) > 1 else "Enrolled", results.enrolled, False, ENROLLED),
        *_populations(plan, results, left_out),
    ]
    if (crossed := results.treated_otherwise) is not None:
        counts.append(
            ("Given another arm's treatment, as randomised", crossed, False, ENROLLED.flagged("treated otherwise"))
        )
    rows = [
        by_arm(row(label, *cells(n, whole), style="nested" if is_part else ""), n.arms, who)
        for label, n, is_part, who in counts
    ]
    columns = [column.model_copy(update={"note": ""}) for column in sized_columns(results.enrolled)]
    notes = [f"{SAFETY_ONLY}: {counted(safety_only, 'further subject')}."] if safety_only else []
    notes += ["Those left out are counted as randomised, each under one reason."] if any(left_out.values()) else []
    uncounted = populations_of_efficacy(plan) - results.populations.keys()
    withheld = [f"“{each.label}”" for name, each in plan.populations.items() if name in uncounted]
    notes += [f"Withheld, since the counts would tell of efficacy: {', '.join(withheld)}."] if withheld else []
    return Table(title="Populations", columns=[words("Population"), *columns], rows=rows, notes=notes)
