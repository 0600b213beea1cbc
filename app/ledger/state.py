"""Where a trial stands after its events. The state of the real events is closed."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from math import isclose

from app.ledger.accounts import Account
from app.ledger.adaptations import BOARD, Adaptation
from app.ledger.events import (
    PlanAdopted,
    Restart,
    ReviewReleased,
)
from app.ledger.funding import Family
from app.ledger.levels import levels_in
from app.ledger.looks import SHORT, Look
from app.ledger.terms import Terms


@dataclass(frozen=True)
class Correction:
    superseded: ReviewReleased
    review: ReviewReleased


@dataclass(frozen=True)
class Stop:
    """Where a trial stood when the sponsor accepted a recommendation to stop."""

    reviews: int
    """How many reviews stood."""
    terms: Terms | None
    """Those of the plan that the ledger had last adopted. It has none before the first review."""
    plans: int = 0
    """How many plans had been adopted."""


@dataclass(frozen=True)
class AlphaLevel:
    """The one-sided alpha that a hypothesis holds, and the most that it could."""

    held: float
    most: float
    """What the hypothesis would hold if all the others of its family were rejected."""

    @property
    def drawn(self) -> float:
        """The level at which bounds are drawn.

        A hypothesis that is still waiting for alpha is shown the bounds that it could come to have.
        """
        return self.held or self.most


@dataclass
class State:
    """Where a trial stands after the ledger's events. Only the fold changes one."""

    plans: list[PlanAdopted] = field(default_factory=list)
    accounts: dict[str, Account] = field(default_factory=dict)
    """All that were ever opened, by id."""
    drawn_on: dict[str, Account] = field(default_factory=dict)
    """By the name of each test of the plan in force."""
    families: list[Family] = field(default_factory=list)
    reviews: list[ReviewReleased] = field(default_factory=list)
    """Those that stand."""
    corrections: list[Correction] = field(default_factory=list)
    adaptations: list[Adaptation] = field(default_factory=list)
    proposals: list[Adaptation] = field(default_factory=list)
    """What the rules proposed at the last planned review."""
    ever_proposed: list[Adaptation] = field(default_factory=list)
    """All that they have proposed. A correction withdraws a proposal, but cannot undo what the trial did about it."""
    size_at: dict[int, int] = field(default_factory=dict)
    """By the number of each planned review: the final size in the text of the plan that it ran under."""
    ungated: set[str] = field(default_factory=set)
    """The ids of the accounts that an amendment freed from a Bayesian gate, which had been tested without success."""
    stop: Stop | None = None

    @property
    def is_stopped(self) -> bool:
        return self.stop is not None

    @property
    def reviews_before_the_stop(self) -> list[ReviewReleased]:
        """Return those that may have led to the stop, or all of them if none has been accepted."""
        return self.reviews[: self.stop.reviews] if self.stop else self.reviews

    @property
    def terms(self) -> Terms:
        return self.plans[-1].terms

    @property
    def last_planned_number(self) -> int:
        return max((review.number or 0 for review in self.reviews), default=0)

    @property
    def offered_restart(self) -> Restart | None:
        return next((review.restart for review in reversed(self.reviews) if review.restart), None)

    @property
    def possible_restart(self) -> Restart | None:
        """Return the restart that the board can choose, whether or not the guideline advises it."""
        offers = (review.restart or review.unadvised_restart for review in reversed(self.reviews))
        return next(filter(None, offers), None)

    @property
    def restart(self) -> Restart | None:
        """Return the restart, if the sponsor has accepted it."""
        offer = self.possible_restart
        accepted = [each.review for each in self.adaptations if each.kind == "restart"]
        return offer if offer and offer.review in accepted else None

    @property
    def retired(self) -> list[Account]:
        """Return the accounts that had looks, and on which the plan no longer draws."""
        return [each for each in self.accounts.values() if each.looks and each not in self.drawn_on.values()]

    @property
    def rejected(self) -> set[str]:
        return {each.id for each in self.accounts.values() if each.rejection}

    def rejected_before(self, account: Account) -> set[str]:
        """Return the hypotheses that were rejected before this one, or all those rejected if it is not.

        A review rejects in rounds, and lists its rejections in that order. This hypothesis's round began once it held
        the alpha at which it was rejected, so it owes nothing to those that come later.
        """
        ids = {each.rejection: each.id for each in self.accounts.values() if each.rejection}
        place = next((at for at, each in enumerate(self.reviews) if account.rejection in each.rejections), None)
        if place is None or account.rejection is None:
            return set(ids.values())
        since = [one for each in self.reviews[place:] for one in each.rejections]
        found = {member for rejection, member in ids.items() if rejection not in since}
        for rejection in since[: since.index(account.rejection)]:
            if account.rejection.alpha and isclose(self._held(account, found), account.rejection.alpha):
                break
            found |= {ids[rejection]} if rejection in ids else set()
        return found

    def can_be_funded(self, account: Account) -> bool:
        """Say whether a hypothesis holds alpha, or could once others that may yet be rejected have passed theirs."""
        hoped: set[str] = set()
        while more := {each.id for each in self.drawn_on.values() if self._may_be_rejected(each, hoped)} - hoped:
            hoped |= more
        return self.level(account, hoped).held > 0

    def _may_be_rejected(self, account: Account, hoped: set[str]) -> bool:
        """One with no looks left can be rejected only if more alpha arrives."""
        if account.rejection or account.test.is_dropped:
            return False
        if account.test.has_thresholds:
            return self.is_reached(account, hoped)
        return self.level(account, hoped).held > (self.level(account).held if account.is_settled else 0)

    def former_hypotheses(self, account: Account) -> list[Account]:
        """Return the retired accounts that a test of the same name drew on, in the same unit."""
        test = account.test
        return [each for each in self.retired if (each.test.name, each.test.unit) == (test.name, test.unit)]

    def opened_before(self, account: Account) -> list[Account]:
        return list(takewhile(lambda each: each is not account, self.accounts.values()))

    def is_of_latest_review(self, look: Look) -> bool:
        return look.source == "analysed" and look.position == len(self.reviews) - 1

    def is_after_the_stop(self, look: Look) -> bool:
        return self.stop is not None and look.source == "analysed" and look.position >= self.stop.reviews

    def went_on_after(self, look: Look) -> bool:
        """Say whether a review of later data came between a look and any stop, which the look then did not cause."""
        later = self.reviews_before_the_stop[look.position + 1 :]
        return any(each.cutoff != look.cutoff and each.number != len(self.terms.reviews) for each in later)

    def standing_harm(self, looks: Sequence[Look]) -> Look | None:
        """Find the look whose finding of harm is still a hypothesis's verdict, where efficacy is not tested again.

        It is the hypothesis's latest look, the one that ended its testing, or the one on which the trial stopped. Harm
        that was found after the stop stands unless a further look before the final analysis does not find it.
        """
        interim = [look for look in looks if look.number != len(self.terms.reviews)]

        def stands(look: Look) -> bool:
            is_by_the_stop = self.is_stopped and (not self.is_after_the_stop(look) or look is interim[-1])
            return look is looks[-1] or look.is_last or (is_by_the_stop and not self.went_on_after(look))

        return next((look for look in reversed(interim) if look.outcome == "harm" and stands(look)), None)

    def is_resized_after(self, number: int | None) -> bool:
        """Say whether the trial has taken a new size since this planned review.

        An amendment that raises the size counts too, since it can put the review's proposal into effect just as well.
        """
        is_raised = number in self.size_at and self.terms.size > self.size_at[number]
        return is_raised or any(each.kind == "size" and each.review == number for each in self.adaptations)

    def is_from_unblinded_results(self, adaptation: Adaptation) -> bool:
        """Say whether a rule chose this from results that only the board sees."""
        rules = {zone.name for plan in self.plans for zone in plan.terms.zones}
        return adaptation.rule in rules or (self.terms.is_diagnostic and adaptation.rule != BOARD)

    def sizes_proposed_at(self, number: int | None) -> list[int]:
        """List the sizes that a review proposed from its unblinded results, before a correction or after one."""
        proposed = (
            each for each in self.ever_proposed if each.review == number and self.is_from_unblinded_results(each)
        )
        return [each.size for each in proposed if not (each.kind == "restart" and self.restart)]

    def is_amended_as_proposed_at(self, number: int | None) -> bool:
        """Say whether an amendment has moved the size in the direction that a review's unblinded results called for."""
        if number is None or number not in self.size_at:
            return False
        then = self.size_at[number]
        return any((size - then) * (self.terms.size - then) > 0 for size in self.sizes_proposed_at(number))

    def outgrown(self, *, reached: int, size: int) -> tuple[int, ...]:
        """Return the reviews whose results seem to have raised the `size` in force, although nothing records that.

        Such a review proposed a size, or was corrected, which withdraws any that had been accepted. The trial has since
        `reached` that size, or gone well past the one in force.
        """
        corrected = {each.superseded.number for each in self.corrections if each.superseded.showed_efficacy}
        chosen = (each for each in self.adaptations if each.rule == BOARD or self.is_from_unblinded_results(each))
        on_record = {each.review for each in chosen}

        def is_outgrown(number: int) -> bool:
            proposed = self.sizes_proposed_at(number)
            is_well_past = SHORT * reached > size and bool(proposed or number in corrected)
            return is_well_past or any(size < each <= reached for each in proposed)

        numbers = (review.number for review in self.reviews if review.number and review.number not in on_record)
        return tuple(filter(is_outgrown, numbers))

    def reviews_meeting(self, definition: str) -> list[ReviewReleased]:
        """List the reviews that stand at which a rule of this definition was met."""
        return [each for each in self.reviews if any(met.definition == definition for met in each.rules_met)]

    def families_of(self, account: Account) -> list[Family]:
        return [family for family in self.families if account.id in family.members]

    def is_reached(self, account: Account, also_rejected: Collection[str] = ()) -> bool:
        """Say whether the hypothesis has any weight. This is all that a gate needs, since it carries no alpha."""
        gone = (self.rejected | set(also_rejected)) - {account.id}
        return all(family.graph.without(*gone).weights[account.id] > 0 for family in self.families_of(account))

    def level(self, account: Account, also_rejected: Collection[str] = ()) -> AlphaLevel:
        """Return the alpha that a hypothesis holds now, and the most that it could hold.

        A rejected hypothesis stays at the level that rejected it. One in two testing orders needs both.
        """
        if account.rejection:
            return AlphaLevel(account.rejection.alpha, account.rejection.alpha)
        held = self._held(account, [*self.rejected, *also_rejected])
        return AlphaLevel(held, self._held(account, self.accounts))

    def _held(self, account: Account, rejected: Collection[str]) -> float:
        others = set(rejected) - {account.id}
        levels = [levels_in(family, others)[account.id] for family in self.families_of(account)]
        return min(account.test.alpha, *levels) if levels else 0.0
