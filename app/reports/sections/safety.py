"""What the first page says of adverse events, beyond the planned tests."""

from collections.abc import Iterable, Iterator

from app.analysis.adverse_events import AdverseEventResults
from app.analysis.lists import names
from app.analysis.lists.names import (
    AT_RISK,
    EVENTS,
)
from app.document.blocks import Verdict
from app.document.columns import each_arm
from app.document.counts import in_words, on_arms
from app.document.numbers import (
    counted,
    out_of,
    p_equals,
)
from app.document.places import section_number
from app.plans.plan import Plan
from app.reports.sections.events import of_terms
from app.rules.base.judgement.conclusions import SafetyTest
from app.rules.base.report.controls import against_all_controls

_MOST_NAMED = 4
_SCREENING_ALPHA = 0.05


def untested_safety(results: AdverseEventResults) -> Verdict:
    """Sum up the adverse events of a trial with one arm, which has no comparison to draw."""
    kinds = [f"{tally.name}: {out_of(tally.subjects.total, results.at_risk.total)}." for tally in results.overview]
    verdict = Verdict(tone="plain", headline="Subjects with adverse events", sentences=[" ".join(kinds)])
    for tally, text in zip(results.overview, kinds, strict=True):
        verdict = in_words(verdict, text, EVENTS.flagged(names.kind(tally.name)), of=AT_RISK)
    return verdict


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
    sentences, counts, events = [], [], of_terms(results)
    for p, term, arm in sorted(found, key=lambda each: each[0])[:_MOST_NAMED]:
        every = each_arm(term.subjects, results.at_risk, plan.arms)
        rates: dict[str | None, str] = {name: every[name] for name in (arm, plan.control.name)}
        sentences.append(f"{term.name}: {' against '.join(rates.values())}, {p_equals(p)}.")
        counts.append((rates, events[id(term)]))
    sentences += (
        [f"Section {section_number('Safety')} has {len(found) - _MOST_NAMED:,} more."]
        if len(found) > _MOST_NAMED
        else []
    )
    level = f"{_SCREENING_ALPHA} divided by all {counted(len(pairs), 'comparison')} of terms"
    verdict = Verdict(
        tone="notice",
        headline=f"{counted(len(found), 'difference')} in adverse event terms "
        + ("stands out" if len(found) == 1 else "stand out"),
        sentences=[
            *sentences,
            f"This is a screen, not one of the plan's rules: Fisher's p is within {level}.",
            *against_all_controls(plan, (arm for _, _, arm in found)),
            *(["It does not allow for the clusters, so it overstates the evidence."] if plan.clusters else []),
        ],
    )
    for rates, who in counts:
        verdict = on_arms(verdict, rates, who, of=AT_RISK)
    yield verdict
