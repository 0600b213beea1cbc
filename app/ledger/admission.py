"""What a proposed look would be: new, the replacement of one on the same data, carried over, or refused."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isclose

from app.ledger.accounts import Account
from app.ledger.looks import ALL_KEPT, Look
from app.ledger.proposals import Admission, Admitted, CarriedOver, ProposedLook, Refused
from app.ledger.solving import solve
from app.ledger.state import State
from app.stats.estimable import InvalidInput
from app.stats.sequential.boundaries import Bounds
from app.stats.sequential.design import Tested, has_grown

_ENDING = ("futility", "harm")
_NO_ALPHA = (
    "an amendment added or changed this hypothesis after the trial had tested efficacy, and no alpha is left for it; "
    "a further amendment can put it in a family with a rule that has some"
)


def admit_look(state: State, proposal: ProposedLook) -> Admission:
    """Decide on the test of efficacy and futility. Harm is tested whatever the answer."""
    account = state.drawn_on[proposal.test]
    if not (account.test.has_thresholds or account.test.claims_nothing or state.level(account).most):
        return Refused(_NO_ALPHA)
    return _Case(state, account, proposal, account.looks_of(proposal.part)).admission()


def has_ended_early(state: State, test: str, *, is_short: bool) -> bool:
    """Say whether a final analysis follows an early stop.

    It does if the sponsor accepted one. With no such record, it does if it is short of the planned information
    and the family's leading hypotheses crossed at their last looks.
    """
    families = state.families_of(state.drawn_on[test])
    needed = [[state.drawn_on[name] for name in family.planned.stop_needs] for family in families]
    return state.is_stopped or (is_short and any(all(map(crossed_at_last_look, each)) for each in needed))


def crossed_at_last_look(account: Account) -> bool:
    last = [_last_test_of_efficacy(account.looks_of(part)) for part in account.test.parts]
    return account.rejection is not None and all(look is not None and look.crosses for look in last)


def _last_test_of_efficacy(looks: Sequence[Look]) -> Look | None:
    return next((look for look in reversed(looks) if look.tested_efficacy), None)


def _with_those_of(asked: Tested, had: Bounds) -> Tested:
    """Add the bounds that a replaced look had to those that today's review asks for."""
    return Tested(
        efficacy=asked.efficacy or had.efficacy is not None,
        futility=asked.futility or had.futility is not None,
        harm=asked.harm or had.harm is not None,
        stated=replace(
            asked.stated,
            efficacy=asked.stated.efficacy if asked.efficacy else had.efficacy,
            harm=asked.stated.harm if asked.harm else had.harm,
        ),
    )


def _tests_more(look: Look) -> bool:
    return look.tested_efficacy or look.used.futility_z is not None


@dataclass(frozen=True)
class _Case:
    state: State
    account: Account
    proposal: ProposedLook
    looks: list[Look]

    def admission(self) -> Admission:
        proposal = self.proposal
        last = next((look for look in self.looks if look.is_last), None)
        if self.account.test.is_step:
            return CarriedOver(last) if last else self._new()
        if last and not (last is self.looks[-1] and self._may_take_the_place_of(last)):
            return CarriedOver(last)
        if tested := self._same_subjects_before_an_amendment():
            return Refused(
                f"no subject is new since “{tested.review}” tested them, and the hypothesis has been amended"
            )
        if self.state.is_stopped and proposal.when.number is None and self.account.test.kind != "if-stopping":
            return Refused(
                "the sponsor has accepted a stop, so the verdict at the stop stands until the final analysis"
            )
        if proposal.when.ends_trial and (stopped := self._after_a_stop()):
            return stopped
        fixing = next((look for look in self.looks if look.fixed_test), None)
        if fixing and (adapted := self._after_an_adaptation(fixing)):
            return adapted
        if not (proposal.tests.efficacy or self.account.test.has_thresholds or self._is_below_maximum):
            return Refused("the planned information has been reached, so the next look must be the final analysis")
        return self._ordinary()

    @property
    def _is_below_maximum(self) -> bool:
        return has_grown(self.proposal.information, self.proposal.maximum)

    def _same_subjects_before_an_amendment(self) -> Look | None:
        """Find a former hypothesis's last test of efficacy, if it had just as many subjects as today's first look.

        A hypothesis that was chosen after one result gets no second chance on the very same subjects.
        """
        if self.looks or not self.account.is_late or self.account.test.unit != "subjects":
            return None
        former = self.state.former_hypotheses(self.account)
        last = (_last_test_of_efficacy(each.looks_of(self.proposal.part)) for each in former)
        return next((look for look in last if look and look.information == self.proposal.information), None)

    def _new(self) -> Admitted:
        """Admit today's look as a new one.

        A look that was only assumed cannot have had as much information as today's, so if it seems to, today's takes
        its place.
        """
        past = list(self.looks)
        while past and past[-1].source == "assumed" and not self._has_grown_since(past[-1]):
            past.pop()
        return Admitted(past=past, replaced=self.looks[len(past) :], tests=self.proposal.tests)

    def _ordinary(self) -> Admission:
        new = self._new()
        if new.past and self._may_take_the_place_of(new.past[-1]):
            # A look for harm alone may have had no more information than a test of efficacy before it.
            earlier = _last_test_of_efficacy(new.past[:-1]) if self.proposal.tests.efficacy else None
            if earlier is None or self._has_grown_since(earlier):
                return self._replacing(new.past[-1])
        # No bound is solved for a predictive probability, so it can be judged without new information.
        if self.account.test.is_bayesian and not self.proposal.tests.efficacy:
            return new
        # A look that tested harm alone spent no alpha, and so stands in the way of nothing but another like it.
        last = _last_test_of_efficacy(new.past) if self.proposal.tests.efficacy else next(reversed(new.past), None)
        if last is None or self._has_grown_since(last):
            return new
        if self.proposal.is_final and self._has_same_data(last):
            return self._replacing(last)
        return Refused(self._no_growth(last))

    def _may_take_the_place_of(self, look: Look) -> bool:
        """Say whether today's planned look may replace an unscheduled one on the same data.

        The sponsor knows nothing of an unscheduled review, so its data must still serve for the planned one.
        """
        return look.number is None and self.proposal.when.number is not None and self._has_same_data(look)

    def _replacing(self, look: Look) -> Admission:
        place = self._place_of(look)
        had = look.used.bounds
        tests = _with_those_of(self.proposal.tests, had)
        admitted = Admitted(past=self.looks[:place], replaced=self.looks[place:], tests=tests)
        if self.proposal.is_final or self._keeps_the_bounds(look, admitted):
            return admitted
        return Refused(
            f"“{look.review}” tested the same data before the plan or the size changed, and its bounds stand"
        )

    def _keeps_the_bounds(self, look: Look, admitted: Admitted) -> bool:
        """Say whether today's look would have the same efficacy bound as the look that it replaces.

        If not, taking the look's place would move a bound that was used, and could give its alpha back.
        """
        if self.proposal.design is None or look.used.efficacy_z is None:
            return True
        try:
            today = solve(self.proposal, admitted, self.state.level(self.account).drawn).bounds.efficacy
        except InvalidInput:
            return False
        used = look.standing.efficacy_z or 0
        # A planned review may state a lower bound than an unplanned one has, and is charged for it.
        return today is not None and (isclose(today, used, abs_tol=1e-6) or (look.rule.is_stated and today < used))

    def _after_a_stop(self) -> Admission | None:
        proposal = self.proposal
        if not has_ended_early(self.state, proposal.test, is_short=proposal.is_short):
            return None
        stop = self._look_at_the_stop()
        if stop and (crossed_at_last_look(self.account) or self._ended_the_trial(stop) or self._has_same_data(stop)):
            place = self._place_of(stop)
            return Admitted(past=self.looks[:place], replaced=self.looks[place:], tests=proposal.tests, basis="overrun")
        if self.account.test.has_thresholds or self._keeps_its_fixed_test:
            return None
        if stop is None and not self.state.rejected:
            # No result on efficacy chose the stop, so this is the rule's one chance to spend its alpha.
            return None
        if stop and not self._has_grown_since(stop):
            return Refused(self._no_alpha_due(stop) if self._has_the_subjects_of(stop) else self._no_growth(stop))
        return replace(self._new(), basis="after-stop")

    def _has_the_subjects_of(self, look: Look) -> bool:
        """Say whether today's data is as complete as a look's. Its information can be lower all the same."""
        if self.proposal.subjects and look.subjects:
            return self.proposal.subjects >= ALL_KEPT * look.subjects
        return self.proposal.information >= look.information

    def _no_alpha_due(self, stop: Look) -> str:
        return (
            f"the trial ended early with no more {self.proposal.counted} ({self.proposal.information:,.6g}) than it "
            f"had at “{stop.review}” ({stop.information:,.6g}), so no further alpha is due and that result stands"
        )

    @property
    def _keeps_its_fixed_test(self) -> bool:
        """A weighted test holds at any size, and a conventional one only from the planned size upward."""
        return any(
            look.fixed_test.is_weighted or self.proposal.information >= look.used.max_information
            for look in self.looks
            if look.fixed_test and not self._awaits_acceptance(look)
        )

    def _awaits_acceptance(self, fixing: Look) -> bool:
        """Say whether a look fixed its final test for a larger size that the trial has not taken up."""
        assert fixing.fixed_test is not None
        has_grown_into_it = fixing.number in self.proposal.when.outgrown
        return fixing.fixed_test.needs_acceptance and not (
            has_grown_into_it or self.state.is_resized_after(fixing.number)
        )

    def _look_at_the_stop(self) -> Look | None:
        analysed = [look for look in self.looks if look.source == "analysed"]
        # Of the looks since the stop, only the latest can decide the verdict.
        analysed = [look for look in analysed if look is analysed[-1] or not self.state.is_after_the_stop(look)]
        # A look that tested harm alone, and found none, gave no reason to stop or to go on.
        deciding = [
            each for each in analysed if each.used.harm_z is None or each.outcome == "harm" or _tests_more(each)
        ]
        if deciding and self._ended_the_trial(deciding[-1]) and not crossed_at_last_look(self.account):
            return deciding[-1]
        return _last_test_of_efficacy(analysed)

    def _ended_the_trial(self, look: Look) -> bool:
        """Say whether a look crossed a lower bound, and the board did not go on in spite of that."""
        return look.outcome in _ENDING and not self.state.went_on_after(look)

    def _after_an_adaptation(self, fixing: Look) -> Admission | None:
        if not self.proposal.is_final:
            rule = "the promising-zone rule has been applied" if fixing.zone else "a rule has reconsidered the size"
            return Refused(f"once {rule}, only harm is tested before the end")
        if self._awaits_acceptance(fixing):
            return None
        if not self._has_grown_since(fixing):
            return Refused(self._no_growth(fixing))
        return replace(self._new(), basis="adapted")

    def _place_of(self, look: Look) -> int:
        return next(place for place, each in enumerate(self.looks) if each is look)

    def _has_grown_since(self, look: Look) -> bool:
        return has_grown(look.information, self.proposal.information) or self._has_followed_longer_than(look)

    def _has_followed_longer_than(self, look: Look) -> bool:
        """Say whether a later cut-off has brought new data on the subjects that a look had already counted."""
        proposal, then, now = self.proposal, look.cutoff, self.proposal.when.cutoff
        is_later = then is None or now is None or now > then
        has_kept_them = proposal.information >= ALL_KEPT * look.information
        return proposal.gains_with_follow_up and is_later and has_kept_them and not self._has_same_data(look)

    def _has_same_data(self, look: Look) -> bool:
        """Say whether an earlier look had the same data as today's.

        An earlier release kept no digest, and then only the same snapshot is taken to hold the same data.
        """
        proposal = self.proposal
        if look.digest is not None:
            return look.digest == proposal.digest
        return look.cutoff is not None and (look.cutoff, look.information) == (
            proposal.when.cutoff,
            proposal.information,
        )

    def _no_growth(self, look: Look) -> str:
        return (
            f"this review has no more {self.proposal.counted} ({self.proposal.information:,.6g}) than the last look "
            f"({look.information:,.6g}); check that the snapshot is complete, or wait for more outcomes"
        )
