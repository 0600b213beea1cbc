"""Each stated figure against its recomputed value, and the disagreements in words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import hypot, sqrt

from app.checking.results import Claim, Compared, Computed, Examination, FigureKind, Finding, Unit
from app.plans.plan import Plan
from app.stats.estimable import NotEstimable

# Chance alone puts one simulated figure in a thousand further out than this many standard errors.
NOISE_LIMIT = 3.3
_COMMON_RUNS = (100_000, 10_000, 1_000)
_MOST_LISTED = 8


@dataclass(frozen=True)
class _Judged:
    claim: Claim
    compared: Compared


def compare(
    plan: Plan, claims: Sequence[Claim], figures: Mapping[str, FigureKind], examination: Examination
) -> tuple[list[Compared], list[Finding]]:
    judged = [_Judged(claim, _judge(plan, claim, figures[claim.figure], examination)) for claim in claims]
    groups: dict[tuple[object, ...], list[_Judged]] = {}
    for each in judged:
        if each.compared.agrees is False:
            family = figures[each.claim.figure].family or each.claim.figure
            groups.setdefault((*each.claim.path[:3], family), []).append(each)
    findings = [
        (_other_model if figures[group[0].claim.figure].rests_on_a_model else _disagreement)(group, examination)
        for group in groups.values()
    ]
    return [each.compared for each in judged], [*findings, *_not_computed(judged)]


def noise(computed: Computed, unit: Unit, runs: int | None) -> float:
    """How far simulation alone can part the two figures: ours, and the document's if it had this many runs."""
    theirs = 0.0
    if runs and unit == "chance":
        # A rare outcome seen once or twice is no disagreement, although the normal approximation says so.
        theirs = sqrt(max(computed.value * (1 - computed.value), 0.0) / runs) + 0.5 / runs
    elif runs and computed.spread:
        theirs = computed.spread / sqrt(runs)
    return NOISE_LIMIT * hypot(theirs, computed.standard_error or 0.0)


def _judge(plan: Plan, claim: Claim, kind: FigureKind, examination: Examination) -> Compared:
    computed = examination.recompute(claim)
    slack = noise(computed, kind.unit, claim.about.runs) if isinstance(computed, Computed) else 0.0
    return Compared(
        source=claim.source,
        figure=claim.figure,
        subject=_subject(plan, claim, kind),
        unit=kind.unit,
        stated=claim.printed,
        computed=computed,
        written=_written(claim, computed, kind.unit),
        allowance=slack + (claim.rounding if claim.relation == "=" else 0.0),
        agrees=claim.admits(computed.value, slack) if isinstance(computed, Computed) else None,
    )


def _subject(plan: Plan, claim: Claim, kind: FigureKind) -> str:
    about = claim.about
    parts = [
        kind.label.format(bound=about.bound or "efficacy", level=f"{100 * (about.level or 0.95):.6g}%"),
        f"at “{plan.reviews[claim.review - 1].name}”" if claim.review else "",
        f"in the scenario “{about.scenario}”" if about.scenario else "",
        f"at a pooled value of {about.pooled:g}" if about.pooled else "",
        f"at a prevalence of {about.prevalence:g}" if about.prevalence else "",
        f"for {100 * about.power:.6g}% power" if about.power else "",
    ]
    return " ".join(filter(None, parts))


def _places(claim: Claim) -> int:
    """The decimals printed."""
    digits = claim.printed.strip("<>≤≥=% ").replace(",", "").replace("−", "-")
    return min(max(-int(Decimal(digits).as_tuple().exponent), 0), 12)


def _written(claim: Claim, computed: Computed | NotEstimable, unit: Unit) -> str:
    if isinstance(computed, NotEstimable):
        return "not estimable"
    value = -computed.value if claim.about.reversed else computed.value
    is_percent, places = claim.printed.endswith("%"), 0 if unit == "count" else _places(claim) + 2
    text = f"{value * (100 if is_percent else 1):z,.{places}f}"
    return text.replace("-", "−") + ("%" if is_percent else "")


def _disagreement(group: Sequence[_Judged], examination: Examination) -> Finding:
    first = group[0].compared
    sentences = [
        f"The {each.compared.subject} is given as {each.compared.stated}, but computes to {each.compared.written}."
        for each in group[:_MOST_LISTED]
    ]
    if len(group) > _MOST_LISTED:
        sentences.append(f"The table of figures that disagree lists the other {len(group) - _MOST_LISTED}.")
    explanation = examination.explain([each.claim for each in group]) or _common_explanation(group)
    count = "One figure" if len(group) == 1 else f"{len(group)} figures"
    return Finding(
        kind="disagreement",
        headline=f"{count} in {first.source} {'disagrees' if len(group) == 1 else 'disagree'} with the plan's rules",
        sentences=[*sentences, explanation or "No common alternative that was tried explains the difference."],
    )


def _other_model(group: Sequence[_Judged], examination: Examination) -> Finding:
    source = group[0].compared.source
    sentences = [examination.explain([each.claim for each in group]), "The table below has them side by side."]
    headline = f"{source} differs from this simulation in {len(group)} of its figures"
    return Finding(kind="other-model", headline=headline, sentences=list(filter(None, sentences)))


def _common_explanation(group: Sequence[_Judged]) -> str | None:
    found = [
        (each.claim, each.compared.unit, computed)
        for each in group
        if isinstance(computed := each.compared.computed, Computed)
    ]
    if all(claim.relation == "=" and claim.admits(-computed.value) for claim, _, computed in found):
        return "Only the sign differs. If the document counts the other way round, say so with `reversed`."
    if all(unit != "count" and claim.admits(computed.value, _half_digit(claim)) for claim, unit, computed in found):
        return "Only the last printed digit differs, as it can when intermediate results are rounded."
    for runs in _COMMON_RUNS:
        if all(
            not claim.about.runs and claim.admits(each.value, noise(each, unit, runs)) for claim, unit, each in found
        ):
            return f"The noise of {runs:,} simulated trials would explain it. If it was simulated, state its `runs`."
    return None


def _half_digit(claim: Claim) -> float:
    return 0.5 * 10.0 ** -(_places(claim) + 2 * claim.printed.endswith("%"))


def _not_computed(judged: Sequence[_Judged]) -> list[Finding]:
    sources: dict[str, list[str]] = {}
    for each in judged:
        if isinstance(each.compared.computed, NotEstimable):
            sources.setdefault(each.compared.computed.reason.rstrip("."), []).append(each.compared.source)
    sentences = [
        f"{len(listed)} in {', '.join(dict.fromkeys(listed))}: {reason[:1].lower()}{reason[1:]}."
        for reason, listed in sources.items()
    ]
    finding = Finding(kind="not-computed", headline="Some stated figures could not be checked", sentences=sentences)
    return [finding] if sentences else []
