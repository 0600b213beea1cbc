"""The main results at this review and at each one before it."""

from collections.abc import Iterator, Sequence

from app.analysis.results import Results
from app.analysis.reviews_so_far import Affected, ReviewSummary
from app.document.blocks import Block, Column, Heading, Paragraph, Row, Table, row, words
from app.document.numbers import day, listed, out_of, reasons, whole, with_interval
from app.endpoints.open import scale_of, summariser_of
from app.ledger.folding import fold
from app.plans.plan import Plan
from app.reports.sections.balance_outcomes import CONCURRENT
from app.stats.comparison import Estimate

_AMENDED = "A review marked * was held under another version of the plan, whose definitions may differ."


def reviews_so_far(plan: Plan, results: Results) -> Iterator[Block]:
    """Show the course of the results. An endpoint that today's review does not show is not recalled either."""
    reviews = results.reviews
    if len(reviews) < 2:
        return
    yield Heading(text="All reviews so far")
    held = fold(results.ledger).reviews
    if missing := [f"“{each.name}”" for each in held[: max(len(held) - len(reviews), 0)]]:
        yield Paragraph(
            text=f"An earlier version of Interlock kept no summary of {listed(missing)}. See each one's own report."
        )
    arms = [] if results.hides_arms else [arm.name for arm in plan.arms]
    if any(each.deaths or each.serious for each in reviews):
        yield _safety(reviews, arms, pools_deaths=results.welfare.pools_deaths)
    for name in reviews[-1].endpoints:
        if sum(name in each.endpoints for each in reviews) > 1:
            yield _endpoint(plan, name, reviews)


def _named(review: ReviewSummary, reviews: Sequence[ReviewSummary]) -> str:
    return review.name + ("" if review.plan_sha256 == reviews[-1].plan_sha256 else " *")


def _notes(reviews: Sequence[ReviewSummary]) -> list[str]:
    return [_AMENDED] if len({each.plan_sha256 for each in reviews}) > 1 else []


def _safety(reviews: Sequence[ReviewSummary], arms: list[str], *, pools_deaths: bool) -> Table:
    rows: list[Row] = []
    for each in reviews:
        cutoff = f", to {day(each.cutoff)}" if each.cutoff else ""
        rows.append(row(f"{_named(each, reviews)}{cutoff}: {whole(each.enrolled)} enrolled", style="group"))
        if each.deaths:
            rows.append(row("Died", *_cells(each.deaths, [""] * len(arms) if pools_deaths else arms), style="nested"))
        if each.serious:
            rows.append(row("Had a serious event", *_cells(each.serious, arms), style="nested"))
    is_pooled = any("" in each.cells for each in rows)
    return Table(
        title="Enrolment and safety at each review",
        columns=[
            words("Review"),
            *(Column(name=arm) for arm in arms),
            Column(name="Total" if arms else "All subjects"),
        ],
        rows=rows,
        notes=[
            "Each count is as that review gave it, and takes in all the time before.",
            *(["A cell is blank where the arms were masked, or the plan withholds the count."] if is_pooled else []),
            *_notes(reviews),
        ],
    )


def _cells(found: Affected, arms: list[str]) -> list[str]:
    subjects, of = found.subjects, found.of
    by_arm = (out_of(subjects.arms[arm], of.arms[arm]) if arm in of.arms else "" for arm in arms)
    return [*by_arm, out_of(subjects.total, of.total)]


def _endpoint(plan: Plan, name: str, reviews: Sequence[ReviewSummary]) -> Table:
    endpoint, rows, estimates = plan.endpoints[name], list[Row](), list[Estimate]()
    scale, brief = scale_of(endpoint), summariser_of(endpoint).in_brief
    today = reviews[-1].endpoints[name]
    compared = [each for each in plan.main_comparisons if each in today.estimates]
    shown = [each for each in reviews if name in each.endpoints]
    for each in shown:
        found = each.endpoints[name]
        if not found.is_comparable(today):
            rows.append(row(f"{_named(each, reviews)}: the endpoint was defined otherwise then"))
            continue
        estimates += (found.estimates[a] for a in compared if a in found.estimates)
        seen = (brief(found.outcomes[arm.name]) if arm.name in found.outcomes else "" for arm in plan.arms)
        effects = (with_interval(found.estimates[a], scale.write) if a in found.estimates else "" for a in compared)
        rows.append(row(_named(each, reviews), *seen, *effects, style="current" if each is reviews[-1] else ""))
    unit = f"{scale.unit}, " if scale.unit else ""
    return Table(
        title=f"{endpoint.label} at each review ({plan.described(plan.population(endpoint.population))})",
        columns=[
            words("Review"),
            *(Column(name=arm.name, note=scale.of_an_arm) for arm in plan.arms),
            *(
                Column(name=scale.name + (f": {arm}" if len(plan.treatments) > 1 else ""), note=f"{unit}95% interval")
                for arm in compared
            ),
        ],
        rows=rows,
        notes=[
            "The reviews share subjects, and the intervals do not allow for repeated looks.",
            *([CONCURRENT] if plan.arm_changes else []),
            *_notes(shown),
            *reasons(value for each in estimates for value in (each.value, each.interval)),
        ],
    )
