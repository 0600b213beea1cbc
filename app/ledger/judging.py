"""Judging all of a review's looks together, since alpha passes between their hypotheses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from app.ledger.accounts import Account
from app.ledger.admission import admit_look
from app.ledger.drawing import Drawing, LookDrawer, standing_looks
from app.ledger.events import BoundsRedrawn, LooksAssumed, Rejection, ReviewReleased
from app.ledger.folding import Ledger
from app.ledger.looks import Look
from app.ledger.pacing import pace_for
from app.ledger.proposals import ProposedLook, Refused
from app.ledger.solving import tests_harm
from app.ledger.state import AlphaLevel, State
from app.ledger.terms import WHOLE

_NOT_DUE = Refused("it is not due at this review")

Drawings = dict[str, Drawing]
"""By part."""


@dataclass(frozen=True)
class Judgement:
    """What a review adds to the ledger, and the drawings behind it."""

    state: State
    drawings: Mapping[str, Drawings]
    """By the id of each account in force."""
    redrawn: tuple[BoundsRedrawn, ...]
    rejections: tuple[Rejection, ...]

    def recorded_in(self, review: ReviewReleased) -> ReviewReleased:
        looks = tuple(each.look for parts in self.drawings.values() for each in parts.values() if each.look)
        return review.model_copy(update={"redrawn": self.redrawn, "looks": looks, "rejections": self.rejections})

    def with_looks(self, change: Callable[[Look], Look]) -> "Judgement":
        """Add to today's looks what was decided from them, such as the final test that an adaptation fixes."""
        drawings = {
            account: {part: replace(each, look=each.look and change(each.look)) for part, each in parts.items()}
            for account, parts in self.drawings.items()
        }
        return replace(self, drawings=drawings)

    def drawing(self, test: str, part: str = WHOLE) -> Drawing:
        return self.drawings[self.state.drawn_on[test].id][part]

    def rejection(self, test: str) -> Rejection | None:
        account = self.state.drawn_on[test]
        return account.rejection or next((each for each in self.rejections if each.test == account.test.name), None)


def judge(state: State, proposals: Sequence[ProposedLook], *, review: str) -> Judgement:
    """Draw each look, reject what crosses, pass its alpha on, and draw again until nothing more is rejected.

    A hypothesis that has no look today is still rejected if new alpha puts one of its earlier z values past the bound.
    Reference: Maurer and Bretz (2013), Statistics in Biopharmaceutical Research 5, 311-320.
    """
    # A copy of a rule has the verdict of its original. Steps come last, as they keep pace with a rule's looks.
    accounts = sorted(dict.fromkeys(state.drawn_on.values()), key=lambda account: account.test.is_step)
    drawings: dict[str, Drawings] = {}
    levels: dict[str, AlphaLevel] = {}
    rejections: dict[str, Rejection] = {}
    while True:
        for account in (each for each in accounts if each.id not in rejections):
            level = state.level(account, rejections)
            if levels.get(account.id) != level:
                levels[account.id] = level
                drawings[account.id] = {
                    part: _draw(state, account, part, proposals, level, drawings) for part in account.test.parts
                }
        crossed = {
            account.id: Rejection(test=account.test.name, review=review, crossed_at=at, alpha=levels[account.id].held)
            for account in accounts
            if not (account.rejection or account.id in rejections)
            and (state.is_reached(account, rejections) if account.test.has_thresholds else levels[account.id].held)
            and (at := _first_crossing(drawings[account.id]))
        }
        if not crossed:
            break
        rejections |= crossed
    funded = [account for account in accounts if levels[account.id].held]
    redrawn = tuple(chain.from_iterable(_redrawn(account, drawings[account.id]) for account in funded))
    return Judgement(state, drawings, redrawn, tuple(rejections.values()))


def assume_looks(ledger: Ledger, proposals: Sequence[ProposedLook], *, rests_on_next_review: bool = False) -> Ledger:
    """Record looks that have no result here, in order, so that they spend their alpha."""
    looks: list[Look] = []
    for proposal in proposals:
        state = ledger.plus(LooksAssumed(looks=tuple(looks))).state
        account = state.drawn_on[proposal.test]
        if look := _draw(state, account, proposal.part, [proposal], state.level(account), {}).look:
            looks.append(look)
    return ledger.plus(LooksAssumed(looks=tuple(looks), rests_on_next_review=rests_on_next_review)) if looks else ledger


def _draw(
    state: State,
    account: Account,
    part: str,
    proposals: Sequence[ProposedLook],
    level: AlphaLevel,
    drawn: Mapping[str, Drawings],
) -> Drawing:
    shared = [each for each in proposals if state.drawn_on[each.test] is account and each.part == part]
    own = next((each for each in shared if each.test == account.test.name), None)
    watching = [each for each in shared if each.design and tests_harm(each.design, each.tests)]
    watch = next(iter(watching), None) if own not in watching else None
    if (proposal := own or watch) is None:
        return Drawing(_NOT_DUE, standing_looks(account, part, level.held))
    admission = admit_look(state, own) if own else _NOT_DUE
    drawer = LookDrawer(account, proposal, admission, level, position=len(state.reviews), watch=watch)
    if account.test.has_thresholds:
        return drawer.as_gate()
    if account.test.is_step:
        rules = {member: parts[WHOLE] for member, parts in drawn.items()}
        return drawer.as_step(pace_for(state, account, rules, ends_trial=proposal.when.ends_trial))
    return drawer.with_bounds()


def _first_crossing(drawings: Drawings) -> str | None:
    """Name the first review at which every part crossed. A part that has had its last look keeps its verdict."""
    crossings = [
        [look for look in each.looks if look.decides and look.counts and look.crosses] for each in drawings.values()
    ]
    for look in sorted(chain.from_iterable(crossings), key=lambda look: look.position):
        if all(
            any(each.position == look.position or (each.is_last and each.position < look.position) for each in part)
            for part in crossings
        ):
            return look.review
    return None


def _redrawn(account: Account, drawings: Drawings) -> list[BoundsRedrawn]:
    found = []
    for part, drawing in drawings.items():
        if any(now.redrawn != was.redrawn for now, was in zip(drawing.past, account.looks_of(part), strict=False)):
            bounds = tuple(look.redrawn for look in drawing.past)
            found.append(BoundsRedrawn(test=account.test.name, part=part, bounds=bounds))
    return found
