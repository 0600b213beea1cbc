"""Where the board's advice departs from the plan's rules, and what that does to the error rate. This is closed."""

from collections.abc import Iterator

from app.analysis.boards_size import boards_size
from app.analysis.history.carried import ledger_of
from app.analysis.results import Results
from app.document.blocks import Verdict
from app.ledger.adaptations import Adaptation
from app.ledger.admission import crossed_at_last_look
from app.ledger.cautions.gathering import own_cautions
from app.ledger.events import AdaptationAccepted
from app.ledger.looks import Look
from app.ledger.state import State
from app.plans.plan import Plan
from app.record import Record
from app.reports.context import reported
from app.rules.base.report.sections import RuleSection

_NO_REASON = "No reason was recorded."
_WHY_IT_HOLDS = {
    "size": "Each test allows for any size, or has nothing left to claim.",
    "restart": "The restarted trial tests the new thresholds on new subjects, with the alpha that is unspent.",
}


class Departure(Record):
    """The board's own size or restart, or its advice to go on although a guideline is met."""

    size: Adaptation | None = None
    overruled: list[str] = []
    """Each guideline that was met, in a sentence."""
    error_holds: bool
    """Whether the type I error is still that which was planned, whatever the board's reason."""
    consequences: list[str]
    reason: str | None = None
    """None if the recommendation was signed through the API without one."""

    @property
    def is_restart(self) -> bool:
        return self.size is not None and self.size.kind == "restart"

    @property
    def error_rate(self) -> Verdict:
        headline = f"The type I error {'will still hold' if self.error_holds else 'may no longer hold'}"
        return Verdict(tone="plain" if self.error_holds else "notice", headline=headline, sentences=self.consequences)

    def on_record(self, review: str) -> Verdict:
        what = "chose its own size" if self.size else "advised going on, although a guideline was met"
        what = "chose a restart of its own" if self.is_restart else what
        reason = f"Its reason: {self.reason}" if self.reason else _NO_REASON
        return Verdict(
            tone="plain" if self.error_holds else "notice",
            headline=f"At “{review}” the board {what}",
            sentences=[*([self.size.text] if self.size else []), *self.overruled, reason, *self.consequences],
        )


def guidelines_met(plan: Plan, results: Results) -> list[str]:
    """Say in a sentence each which guidelines for stopping or pausing are met at a review. None is at the last."""
    if results.open.occasion.is_final(plan):
        return []
    review = reported(plan, results)
    state = review.context.record.state
    today = state.reviews[-1]
    crossed = [
        f"{state.drawn_on[look.test].test.label}: the {look.outcome} bound is crossed."
        for look in today.looks
        if _meets_its_guideline(state, look)
    ]
    # A rule on safety says by an alert that it is met.
    sections = [each for report in review.rules for each in (*report.safety_sections(), *report.other_sections())]
    labels = [getattr(plan.rules[each.rule], "label", None) for each in today.rules_met]
    others = [f"{label}: it is met." for label in labels if label]
    return list(dict.fromkeys([*crossed, *others, *_alerts(sections)]))


def departure(plan: Plan, results: Results, size: Adaptation | None) -> Departure | None:
    """Describe advice to go on after a review, with this size of the board's own or with none.

    Return None if the advice does not depart from the rules.
    """
    overruled = guidelines_met(plan, results)
    if size is None and not overruled:
        return None
    doubts = list(_doubts(plan, results, size))
    holds = [_WHY_IT_HOLDS[size.kind]] if size else []
    holds += ["No guideline that is met is a binding one."] if overruled else []
    return Departure(size=size, overruled=overruled, error_holds=not doubts, consequences=doubts or holds)


def departure_at_size(
    plan: Plan, results: Results, size: int | None, target: int | None, *, restart: bool
) -> Departure | None:
    """Describe the board's choice from the numbers that it gave, if any. Raise UnworkableSize if they cannot work."""
    chosen = None if size is None else boards_size(plan, results, size, target, restart=restart)
    return departure(plan, results, chosen)


def _meets_its_guideline(state: State, look: Look) -> bool:
    """Say whether a look's crossing advises a stop.

    Where a hypothesis has co-primary parts, all must cross, and so must the other hypotheses that a stop needs.
    """
    account = state.drawn_on[look.test]
    if look.outcome in (None, "continue") or account.test.is_step:
        return False
    if len(account.test.parts) == 1:
        return True
    needed = [name for family in state.families_of(account) for name in family.planned.stop_needs]
    return look.test in needed and all(crossed_at_last_look(state.drawn_on[name]) for name in needed)


def _alerts(sections: list[RuleSection]) -> Iterator[str]:
    verdicts = (each for section in sections for each in section.verdicts if isinstance(each, Verdict))
    return (f"{each.headline}." for each in verdicts if each.tone == "alert")


def _doubts(plan: Plan, results: Results, size: Adaptation | None) -> Iterator[str]:
    ledger = ledger_of(results, plan)
    now = ledger.state
    then = ledger.plus(AdaptationAccepted(adaptation=size)).state if size else now
    for name, account in now.drawn_on.items():
        if any(look.crossed_binding_futility and now.is_of_latest_review(look) for look in account.looks):
            yield (
                f"{account.test.label}: the futility bound is binding, so the efficacy bounds do not allow for going "
                "on past it."
            )
        known = set(own_cautions(now, account))
        yield from (
            f"{account.test.label}: {each}" for each in own_cautions(then, then.drawn_on[name]) if each not in known
        )
