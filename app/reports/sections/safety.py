"""What the first page says of adverse events, beyond the planned tests."""

from collections.abc import Iterable, Iterator

from app.analysis.adverse_events import AdverseEventResults
from app.document.blocks import Verdict
from app.document.numbers import (
    counted,
    out_of,
    p_equals,
)
from app.document.places import section_number
from app.plans.plan import Plan
from app.rules.base.judgement.conclusions import SafetyTest

_MOST_NAMED = 4
_SCREENING_ALPHA = 0.05


def untested_safety(results: AdverseEventResults) -> Verdict:
    """Sum up the adverse events of a trial with one arm, which has no comparison to draw."""
    kinds = [f"{tally.name}: {out_of(tally.subjects.total, results.at_risk.total)}." for tally in results.overview]
    return Verdict(tone="plain", headline="Subjects with adverse events", sentences=[" ".join(kinds)])


def outstanding_terms(plan: Plan, results: AdverseEventResults, significant: Iterable[SafetyTest]) -> Iterator[Verdict]:
    """Yield a notice of any adverse event terms whose difference between the arms stands out.

    The planned tests cover what was foreseen. This brings up any other term that no reader should miss.
    """
    pairs = [
        (term, arm, p) for each in results.organ_classes for term in each.terms for arm, p in term.fisher_p.items()
    ]
    found = [(p, term, arm) for term, arm, p in pairs if isinstance(p, float) and p <= _SCREENING_ALPHA / len(pairs)]
    flagged = {(t.label.casefold(), t.arm, t.p) for t in significant}
    found = [(p, term, arm) for p, term, arm in found if (term.name.casefold(), arm, p) not in flagged]
    if not found:
        return
    sentences = []
    for p, term, arm in sorted(found, key=lambda each: each[0])[:_MOST_NAMED]:
        rates = (f"{out_of(term.subjects.arms[a], results.at_risk.arms[a])} on {a}" for a in (arm, plan.control.name))
        sentences.append(f"{term.name}: {' against '.join(rates)}, {p_equals(p)}.")
    sentences += (
        [f"Section {section_number('Safety')} has {len(found) - _MOST_NAMED:,} more."]
        if len(found) > _MOST_NAMED
        else []
    )
    level = f"{_SCREENING_ALPHA} divided by all {counted(len(pairs), 'comparison')} of terms"
    yield Verdict(
        tone="notice",
        headline=f"{counted(len(found), 'difference')} in adverse event terms "
        + ("stands out" if len(found) == 1 else "stand out"),
        sentences=[
            *sentences,
            f"This is a screen, not one of the plan's rules: Fisher's p is within {level}.",
            *(["It does not allow for the clusters, so it overstates the evidence."] if plan.clusters else []),
        ],
    )
