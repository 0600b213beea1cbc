"""A starter plan, drafted from the data. Whatever is guessed says so in a comment.

A plan is open, so nothing in the draft counts outcomes or arms.
"""

from collections.abc import Iterable, Iterator, Sequence

from app.intake.drafting import endpoints, safety, subjects
from app.intake.drafting.clusters import drafted_cluster
from app.intake.drafting.layout import Layout
from app.intake.drafting.redcap import layout_of
from app.intake.files import Table
from app.language.writing import field, remark
from app.tables.sheet import column_in

__all__ = ["draft_plan"]


def draft_plan(
    tables: Sequence[Table],
    *,
    arm: str | None = None,
    outcome: str | None = None,
    reference: str | None = None,
    single_arm: bool = False,
) -> str:
    """Raises UnusableData if no table has one row for each subject, or a named column is not there."""
    readable = [table for table in tables if not table.passed_over]
    if single_arm:
        sections = _with_one_arm(tables, layout_of(readable, None, has_arms=False), outcome)
    elif reference:
        sections = _with_own_key(tables, layout_of(readable, None, has_arms=False), reference)
    else:
        sections = _randomised(tables, layout_of(readable, arm), outcome)
    return "\n\n".join(filter(None, ("\n".join(lines) for lines in sections))) + "\n"


def _with_own_key(tables: Sequence[Table], layout: Layout, reference: str) -> list[Iterable[str]]:
    return [
        _heading(tables, layout),
        subjects.subject_table(layout),
        subjects.baseline(layout, taken=[column_in(layout.subjects, reference) or reference]),
        endpoints.drafted_with_own_key(layout, reference),
        _schedule(layout, by_events=False),
    ]


def _randomised(tables: Sequence[Table], layout: Layout, outcome: str | None) -> list[Iterable[str]]:
    drafted, cluster = endpoints.drafted(layout, outcome), drafted_cluster(layout)
    return [
        _heading(tables, layout),
        subjects.arms(layout),
        subjects.subject_table(layout, cluster.lines),
        subjects.populations(layout),
        subjects.baseline(layout, taken=drafted.columns),
        safety.adverse_events(layout),
        _tables(drafted.tables | safety.tables(layout)),
        safety.conduct(layout),
        drafted.lines,
        _rules(layout, drafted.primary, needs_maximum=cluster.is_stated and not drafted.has_expected),
        _schedule(layout, by_events=drafted.is_sized_in_events),
    ]


def _with_one_arm(tables: Sequence[Table], layout: Layout, outcome: str | None) -> list[Iterable[str]]:
    drafted = endpoints.drafted(layout, outcome)
    return [
        _heading(tables, layout),
        ["# CHECK: the name of the treatment that every subject gets.", "arms:", "  - {name: Treatment}"],
        subjects.subject_table(layout),
        subjects.baseline(layout, taken=drafted.columns),
        safety.adverse_events(layout),
        _tables(drafted.tables | safety.tables(layout)),
        safety.conduct(layout),
        drafted.lines,
        _rules_of_one_arm(layout, drafted.primary if drafted.gives_a_rate else None),
        _schedule(layout, by_events=drafted.is_sized_in_events),
    ]


def _rules_of_one_arm(layout: Layout, primary: str | None) -> Iterator[str]:
    if not (primary or layout.events):
        return
    yield "# CHECK: these rules and their rates are placeholders, and not your protocol's."
    yield "rules:"
    if primary:
        size = max(2, layout.enrolled)
        rule = {"type": "one-sample", "endpoint": primary, "method": "bayesian", "null_rate": 0.2}
        yield "  efficacy:"
        yield from (field(name, value, 2) for name, value in (rule | {"success": 0.95}).items())
        yield field("stages", [size, 2 * size], 2)
        yield field("futility_below", 0.05, 2)
    if layout.events:
        yield field(
            "safety",
            {
                "type": "toxicity",
                "events": {"label": "Any adverse event"},
                "method": "bayesian",
                "rate": 0.5,
                "above": 0.9,
            },
            1,
        )


def _heading(tables: Sequence[Table], layout: Layout) -> Iterator[str]:
    yield from remark(
        f"A starter plan, drafted from {', '.join(each.file for each in tables if not each.passed_over)}."
    )
    yield "# The data cannot tell the trial's design. Hold every CHECK against the protocol before you lock the plan."
    if layout.value_labels:
        yield "# It names codes by their labels, so send the data dictionary with each export."
    yield "title: Untitled trial  # CHECK"


def _tables(entries: dict[str, dict[str, object]]) -> Iterator[str]:
    if entries:
        yield "# Further tables, and which of their rows to read."
        yield "tables:"
        yield from (field(name, entry, 1) for name, entry in entries.items())


def _rules(layout: Layout, primary: str | None, *, needs_maximum: bool) -> Iterator[str]:
    treatments = layout.arm_codes[1:] if primary else []
    if not (treatments or layout.events):
        return
    yield "# CHECK: these rules are a common choice, and not your protocol's."
    if len(treatments) > 1:
        yield "# Each comparison with control has its own alpha. Divide it, if the protocol adjusts for several."
    yield "rules:"
    for number, code in enumerate(treatments, start=1):
        yield f"  efficacy{f'-{number}' if len(treatments) > 1 else ''}:"
        yield from (field(name, value, 2) for name, value in {"type": "boundaries", "endpoint": primary}.items())
        if len(treatments) > 1:
            yield field("treatment", subjects.arm_name(layout, code), 2)
        yield from ("    sides: 2", "    alpha: 0.05", "    efficacy: {method: lan-demets-obrien-fleming}")
        if needs_maximum:
            yield field(
                "maximum", 100, 2, "CHECK: a placeholder for the final 1 / SE². Or give the endpoint `expected`."
            )
    if layout.events:
        yield field("safety", {"type": "fisher", "events": [{"label": "Any adverse event"}]}, 1)


def _schedule(layout: Layout, *, by_events: bool) -> Iterator[str]:
    size = max(2, layout.enrolled)
    unit, half = ("events", size // 2) if by_events else ("subjects", size)
    yield "# CHECK: these sizes are placeholders, as if half of the subjects were enrolled. The bounds depend on them."
    yield field("enrolment", {"target": 2 * size})
    yield "reviews:"
    yield f"  - {{name: Interim review, {unit}: {half}}}"
    yield f"  - {{name: Final analysis, {unit}: {2 * half}}}"
