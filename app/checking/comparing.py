"""Each stated figure against its recomputed value, and the disagreements in words."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from app.checking.figures import PlanFigures
from app.checking.results import ComparedFigure
from app.plans.plan import Plan
from app.rules.base.characteristics.results import CheckFinding, Computed, NumberForm
from app.rules.base.characteristics.stated import FigureKind, StatedFigure, noise
from app.stats.estimable import NotEstimable

_COMMON_RUNS = (100_000, 10_000, 1_000)
_MOST_LISTED = 8


@dataclass(frozen=True)
class _Judged:
    stated: StatedFigure
    compared: ComparedFigure


def compare(
    plan: Plan, stated: Sequence[StatedFigure], figures: PlanFigures
) -> tuple[list[ComparedFigure], list[CheckFinding]]:
    """Return each figure beside its recomputed value, and the findings on those that do not agree."""
    judged = [_Judged(each, _judge(plan, each, figures)) for each in stated]
    groups: dict[tuple[object, ...], list[_Judged]] = {}
    for each in judged:
        if each.compared.agrees is False:
            family = figures.kinds[each.stated.figure].family or each.stated.figure
            groups.setdefault((*each.stated.path[:3], family), []).append(each)
    findings = [
        (_other_model if figures.kinds[group[0].stated.figure].rests_on_a_model else _disagreement)(group, figures)
        for group in groups.values()
    ]
    return [each.compared for each in judged], [*findings, *_not_computed(judged)]


def _judge(plan: Plan, stated: StatedFigure, figures: PlanFigures) -> ComparedFigure:
    kind, computed = figures.kinds[stated.figure], figures.recompute(stated)
    slack = noise(computed, kind.form, stated.about.runs) if isinstance(computed, Computed) else 0.0
    return ComparedFigure(
        source=stated.source,
        figure=stated.figure,
        subject=_in_words(plan, stated, kind),
        unit=kind.form,
        stated=stated.printed,
        computed=computed,
        written=_written(stated, computed, kind.form),
        allowance=slack + (stated.rounding if stated.relation == "=" else 0.0),
        agrees=stated.admits(computed.value, slack) if isinstance(computed, Computed) else None,
    )


def _in_words(plan: Plan, stated: StatedFigure, kind: FigureKind) -> str:
    about = stated.about
    parts = [
        kind.label.format(bound=about.bound or "efficacy", level=f"{100 * (about.level or 0.95):.6g}%"),
        f"at “{plan.reviews[stated.review - 1].name}”" if stated.review else "",
        f"in the scenario “{about.scenario}”" if about.scenario else "",
        f"at a pooled value of {about.pooled:g}" if about.pooled else "",
        f"at a prevalence of {about.prevalence:g}" if about.prevalence else "",
        f"for {100 * about.power:.6g}% power" if about.power else "",
    ]
    return " ".join(filter(None, parts))


def _places(stated: StatedFigure) -> int:
    """Return the number of decimals printed."""
    digits = stated.printed.strip("<>≤≥=% ").replace(",", "").replace("−", "-")
    return min(max(-int(Decimal(digits).as_tuple().exponent), 0), 12)


def _written(stated: StatedFigure, computed: Computed | NotEstimable, form: NumberForm) -> str:
    if isinstance(computed, NotEstimable):
        return "not estimable"
    value = -computed.value if stated.about.reversed else computed.value
    is_percent, places = stated.printed.endswith("%"), 0 if form == "count" else _places(stated) + 2
    text = f"{value * (100 if is_percent else 1):z,.{places}f}"
    return text.replace("-", "−") + ("%" if is_percent else "")


def _disagreement(group: Sequence[_Judged], figures: PlanFigures) -> CheckFinding:
    first = group[0].compared
    sentences = [
        f"The {each.compared.subject} is given as {each.compared.stated}, but computes to {each.compared.written}."
        for each in group[:_MOST_LISTED]
    ]
    if len(group) > _MOST_LISTED:
        sentences.append(f"The table of figures that disagree lists the other {len(group) - _MOST_LISTED}.")
    explanation = figures.explain([each.stated for each in group]) or _common_explanation(group)
    count = "One figure" if len(group) == 1 else f"{len(group)} figures"
    return CheckFinding(
        kind="disagreement",
        headline=f"{count} in {first.source} {'disagrees' if len(group) == 1 else 'disagree'} with the plan's rules",
        sentences=[*sentences, explanation or "No common alternative that was tried explains the difference."],
    )


def _other_model(group: Sequence[_Judged], figures: PlanFigures) -> CheckFinding:
    source = group[0].compared.source
    sentences = [figures.explain([each.stated for each in group]), "The table below has them side by side."]
    headline = f"{source} differs from this simulation in {len(group)} of its figures"
    return CheckFinding(kind="other-model", headline=headline, sentences=list(filter(None, sentences)))


def _common_explanation(group: Sequence[_Judged]) -> str | None:
    found = [
        (each.stated, each.compared.unit, computed)
        for each in group
        if isinstance(computed := each.compared.computed, Computed)
    ]
    if all(stated.relation == "=" and stated.admits(-computed.value) for stated, _, computed in found):
        return "Only the sign differs. If the document counts the other way round, say so with `reversed`."
    if all(form != "count" and stated.admits(computed.value, _half_digit(stated)) for stated, form, computed in found):
        return "Only the last printed digit differs, as it can when intermediate results are rounded."
    for runs in _COMMON_RUNS:
        if all(
            not stated.about.runs and stated.admits(each.value, noise(each, form, runs)) for stated, form, each in found
        ):
            return f"The noise of {runs:,} simulated trials would explain it. If it was simulated, state its `runs`."
    return None


def _half_digit(stated: StatedFigure) -> float:
    return 0.5 * 10.0 ** -(_places(stated) + 2 * stated.printed.endswith("%"))


def _not_computed(judged: Sequence[_Judged]) -> list[CheckFinding]:
    sources: dict[str, list[str]] = {}
    for each in judged:
        if isinstance(each.compared.computed, NotEstimable):
            sources.setdefault(each.compared.computed.reason.rstrip("."), []).append(each.compared.source)
    sentences = [
        f"{len(listed)} in {', '.join(dict.fromkeys(listed))}: {reason[:1].lower()}{reason[1:]}."
        for reason, listed in sources.items()
    ]
    finding = CheckFinding(
        kind="not-computed", headline="Some stated figures could not be checked", sentences=sentences
    )
    return [finding] if sentences else []
