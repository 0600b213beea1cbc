"""The fold from a trial's events to its state."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import assert_never

from app.ledger.accounts import Account, is_newly_clerical, match_accounts
from app.ledger.clerical import ClericalChange
from app.ledger.events import (
    AdaptationAccepted,
    AdaptationsProposed,
    AdaptationWithdrawn,
    AnyEvent,
    LooksAssumed,
    PlanAdopted,
    ReviewReleased,
    ReviewSuperseded,
    StopAccepted,
    StopWithdrawn,
)
from app.ledger.funding import families_as_planned, inherit
from app.ledger.state import Correction, State, Stop
from app.ledger.terms import Terms


@dataclass(frozen=True)
class Ledger:
    """The events so far, with their state."""

    events: tuple[AnyEvent, ...] = ()

    @cached_property
    def state(self) -> State:
        return fold(self.events)

    def plus(self, *events: AnyEvent) -> "Ledger":
        return Ledger((*self.events, *events)) if events else self


def fold(events: Sequence[AnyEvent]) -> State:
    """Work out where the trial stands. A superseded review leaves no look, rejection or adaptation behind."""
    state, withdrawn = State(), _superseded_places(events)
    latest: ReviewReleased | None = None
    corrected: ReviewReleased | None = None
    for place, event in enumerate(events):
        match event:
            case PlanAdopted():
                _adopt(state, event)
            case LooksAssumed():
                for look in () if event.rests_on_next_review and place + 1 in withdrawn else event.looks:
                    state.drawn_on[look.test].record(look)
            case ReviewReleased():
                if corrected:
                    state.corrections.append(Correction(corrected, event))
                elif event.number is not None and event.number < len(state.terms.reviews):
                    # A further interim review shows that the trial went on. The correction of one shows nothing.
                    state.stop = None
                if event.number is not None:
                    state.proposals = []
                latest, corrected = event, None
                if place not in withdrawn:
                    _release(state, event)
            case ReviewSuperseded():
                assert latest is not None
                corrected = latest
                state.adaptations = [each for each in state.adaptations if each.review != corrected.number]
            case AdaptationsProposed():
                state.proposals = list(event.adaptations)
                state.ever_proposed += event.adaptations
            case AdaptationAccepted():
                state.adaptations.append(event.adaptation)
            case AdaptationWithdrawn():
                state.adaptations = [each for each in state.adaptations if not each.is_same_change(event.adaptation)]
            case StopAccepted():
                state.stop = state.stop or Stop(
                    len(state.reviews), state.terms if state.plans else None, len(state.plans)
                )
            case StopWithdrawn():
                state.stop = None
            case _:
                assert_never(event)
    return state


def _superseded_places(events: Sequence[AnyEvent]) -> set[int]:
    standing: list[int] = []
    withdrawn = set()
    for place, event in enumerate(events):
        if isinstance(event, ReviewReleased):
            standing.append(place)
        elif isinstance(event, ReviewSuperseded):
            withdrawn.add(standing.pop())
    return withdrawn


def _adopt(state: State, event: PlanAdopted) -> None:
    terms, before = event.terms, state.drawn_on
    if state.plans and (state.terms.size, state.terms.target) != (terms.size, terms.target):
        state.adaptations = [each.overruled() for each in state.adaptations]
        state.proposals = [each.overruled() for each in state.proposals]
    state.plans.append(event)
    state.drawn_on = _open_accounts(state, terms)
    planned = families_as_planned(terms, state.drawn_on)
    has_spent = any(each.spent_at_most for each in state.accounts.values())
    state.families = inherit(state.families, planned, before=before, accounts=state.accounts) if has_spent else planned


def _open_accounts(state: State, terms: Terms) -> dict[str, Account]:
    earlier = list(state.accounts.values())
    drawn_on = match_accounts(earlier, state.drawn_on, terms)
    # In reverse, so that an account with a copy goes by the test that was matched to it first.
    for name, account in reversed(drawn_on.items()):
        test = terms.test(name)
        if test.clerical and not test.has_hypothesis_of(account.test) and is_newly_clerical(account, test):
            account.clerical_changes.append(ClericalChange(test.clerical, account.test, test))
        old, new = account.test.clusters, test.clusters
        if account.has_tested_efficacy and old is not None and new is not None and old != new:
            account.cluster_changes.append((old, new))
        was, now = ((each.method, each.efficacy_reviews) for each in (account.test, test))
        has_looked = account.has_tested_efficacy if test.kind == "bayesian" else test.kind == "counts" and account.looks
        if has_looked and was != now:
            account.has_new_thresholds = True
        gate = state.drawn_on.get(account.test.after or "")
        if gate and gate is not drawn_on.get(test.after or "") and gate.has_tested_efficacy and not gate.rejection:
            state.ungated.add(account.id)
        account.test = test
    for test in (each for each in terms.tests if each.name not in drawn_on):
        account = Account(str(len(state.accounts) + 1), test, is_late=any(each.has_tested_efficacy for each in earlier))
        # A stage that could only fail tested no efficacy, but the new question was still chosen after its result.
        is_after_a_stage = any(each.test.kind == "counts" and each.looks for each in earlier)
        account.has_new_thresholds = test.kind == "counts" and is_after_a_stage and not account.is_late
        # Counting its information in another unit, or testing it as a step, does not undo a hypothesis's rejection.
        same = (each for each in earlier if each.test.has_hypothesis_of(test) and each.rejection)
        alike = (each for each in same if each.test.has_thresholds == test.has_thresholds)
        account.rejection = None if test.claims_nothing else next((each.rejection for each in alike), None)
        state.accounts[account.id] = drawn_on[test.name] = account
    return {test.name: drawn_on[test.name] for test in terms.tests}


def _release(state: State, review: ReviewReleased) -> None:
    for redrawn in review.redrawn:
        account = state.drawn_on[redrawn.test]
        bounds = iter(redrawn.bounds)
        account.looks = [
            look.model_copy(update={"redrawn": next(bounds, look.redrawn)}) if look.part == redrawn.part else look
            for look in account.looks
        ]
    for look in review.looks:
        state.drawn_on[look.test].record(look)
    for rejection in review.rejections:
        state.drawn_on[rejection.test].rejection = rejection
    if review.number is not None:
        state.size_at[review.number] = state.terms.size
    state.reviews.append(review)
