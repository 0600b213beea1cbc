"""One look's bounds at the alpha that its hypothesis holds, and what its z says against them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isclose, isfinite, log
from typing import Any

from app.ledger.accounts import Account
from app.ledger.looks import SHORT, Basis, Look, StoredRule
from app.ledger.proposals import Admission, Admitted, ProposedLook, Refused
from app.ledger.solving import cumulative_error, harm_bound, is_last_for_harm, redraw, solve, tests_harm
from app.ledger.state import AlphaLevel
from app.stats.estimable import InvalidInput
from app.stats.sequential.combining import bound_for_sum, error_of_sum
from app.stats.sequential.design import has_grown
from app.stats.sequential.monitoring import Monitoring, UsedLook
from app.stats.sequential.promising import weighted_z
from app.stats.sequential.replay import replay_bounds
from app.stats.sequential.scales import classify


@dataclass(frozen=True)
class Drawing:
    admission: Admission
    past: list[Look]
    """The earlier looks that stand, with their bounds at today's level."""
    look: Look | None = None
    """None if no bound could be tested."""
    monitoring: Monitoring | None = None
    """None unless a design's efficacy bounds were solved."""

    @property
    def looks(self) -> list[Look]:
        return [*self.past, self.look] if self.look else self.past

    @property
    def replaced(self) -> Sequence[Look]:
        return self.admission.replaced if isinstance(self.admission, Admitted) else ()


@dataclass(frozen=True)
class LookDrawer:
    account: Account
    proposal: ProposedLook
    admission: Admission
    level: AlphaLevel
    position: int
    watch: ProposedLook | None = None
    """The look of a copy of the rule, where that tests harm today and the rule itself does not."""

    def with_bounds(self) -> Drawing:
        """Draw the look of a rule that has a group-sequential design."""
        admitted = self.admission
        if not isinstance(admitted, Admitted):
            return self._harm_alone(admitted)
        admitted = replace(admitted, past=redraw(admitted.past, self.level.drawn))
        try:
            monitoring = solve(self.proposal, admitted, self.level.drawn)
        except InvalidInput as error:
            return self._harm_alone(Refused(f"the bounds cannot be solved: `{error.field}` {error.problem}"))
        if admitted.basis == "overrun":
            return self._overrun(admitted, monitoring)
        summed = next((look for look in admitted.past if look.fixed_test and look.fixed_test.sum_below), None)
        if summed and admitted.basis == "adapted":
            return self._by_the_sum_of_p(admitted, monitoring, summed)
        z, is_weighted = self._statistic(admitted)
        used = replace(monitoring.used, harm_z=self._harm(admitted, monitoring))
        look = self._look(admitted, used, z=z, is_weighted=is_weighted, **self._facts_of(monitoring))
        return Drawing(admitted, list(admitted.past), self._with_most_spent(look, admitted.past), monitoring)

    def as_gate(self) -> Drawing:
        """Record the look of a test that has thresholds, and so spends no alpha."""
        proposal, admitted = self.proposal, self.admission
        if not isinstance(admitted, Admitted):
            return Drawing(admitted, self.account.looks_of(proposal.part))
        used = UsedLook(information=proposal.information, max_information=proposal.maximum, final=proposal.is_final)
        decides = admitted.basis != "overrun" or admitted.replaced[0].digest == proposal.digest
        facts = {"posterior": proposal.posterior, "outcome": proposal.outcome, "decides": decides}
        look = self._look(
            admitted, used, is_funded=True, stages=proposal.stages, is_binding=proposal.is_binding, **facts
        )
        return Drawing(admitted, list(admitted.past), look)

    def as_step(self, pace: Sequence[Look]) -> Drawing:
        """Test a step once, against the bound that it would have if it had been monitored like the leading rule.

        The trial could have ended at any of that rule's looks, and the step would then have been tested there.
        """
        proposal, admitted = self.proposal, self.admission
        if not isinstance(admitted, Admitted):
            return Drawing(admitted, self._redrawn_past())
        alone = UsedLook(information=proposal.information, max_information=proposal.information, final=True)
        used = [replace(each, efficacy_z=0.0) for each in [look.used for look in pace] or [alone]]
        # Stated bounds hold at one level only, so a step that follows them gets the usual spending function.
        rules = [(StoredRule() if look.rule.is_stated else _alone(look.rule)).for_engine() for look in pace]
        rules = rules or [StoredRule().for_engine()]
        bound = replay_bounds(used, rules, log(self.level.drawn))[-1]
        tested = replace(alone, efficacy_z=bound if bound is not None and isfinite(bound) else None)
        spent = self.level.drawn
        look = self._look(admitted, tested, z=proposal.z, spent=spent, spent_at_most=self.level.most)
        return Drawing(admitted, list(admitted.past), look)

    def _redrawn_past(self) -> list[Look]:
        return standing_looks(self.account, self.proposal.part, self.level.drawn)

    def _harm_alone(self, admission: Admission) -> Drawing:
        proposal, past = self.proposal, self._redrawn_past()
        bound = self._harm_bound(past)
        if bound is None:
            return Drawing(admission, past)
        used = UsedLook(information=proposal.information, harm_z=bound, max_information=proposal.maximum)
        spent = max((look.standing_spent for look in past), default=0.0)
        new = Admitted(past=past, replaced=(), tests=proposal.tests)
        return Drawing(admission, past, self._look(new, used, z=proposal.z, spent=spent, is_last=False))

    def _harm_bound(self, past: Sequence[Look], basis: Basis = "ordinary") -> float | None:
        proposal = self.watch or self.proposal
        assert proposal.design is not None
        is_last = is_last_for_harm(proposal.design, basis, is_final=proposal.is_final)
        return harm_bound(proposal, past, is_final=is_last) if tests_harm(proposal.design, proposal.tests) else None

    def _harm(self, admitted: Admitted, monitoring: Monitoring) -> float | None:
        design = self.proposal.design
        assert design is not None
        if not tests_harm(design, admitted.tests):
            return self._harm_bound(admitted.past, admitted.basis) if self.watch else None
        is_mirror = design.sides == 2 and isclose(design.alpha, monitoring.design.alpha)
        if is_mirror and monitoring.bounds.harm is not None:
            return monitoring.bounds.harm
        # A look that is replaced had the same data, so its harm bound applies again.
        looks = [*admitted.past, *(() if self.proposal.is_final else admitted.replaced)]
        is_last = is_last_for_harm(design, admitted.basis, is_final=monitoring.final)
        return harm_bound(self.proposal, looks, is_final=is_last)

    def _overrun(self, admitted: Admitted, monitoring: Monitoring) -> Drawing:
        """Draw the look at all the data that came in after a stop.

        The earlier looks keep their places, and all the data takes that of the look at the stop.
        """
        proposal, stop = self.proposal, redraw([*admitted.past, admitted.replaced[0]], self.level.drawn)[-1]
        facts = self._facts_of(monitoring) | {"z": proposal.z, "decides": stop.digest == proposal.digest}
        if proposal.overrun == "keep-bounds" or not has_grown(stop.information, proposal.information):
            monitoring = _with_bounds_of(stop.standing, monitoring)
            facts |= {"spent": stop.standing_spent, "is_binding": stop.is_binding, "final_bound": None}
        harm = monitoring.used.harm_z
        if harm is None:
            # The look at the stop did not test harm, and so has no bound to keep.
            harm = self._harm_bound([*admitted.past, *admitted.replaced], admitted.basis)
        used = replace(monitoring.used, information=proposal.information, harm_z=harm)
        look = self._look(admitted, used, **facts)
        if not look.decides and look.outcome != "harm":
            standing = "efficacy" if self.account.rejection else stop.outcome
            # An earlier claim of benefit must not hide the harm on which the trial ended.
            is_harmed = "harm" in (stop.outcome, admitted.replaced[-1].outcome)
            look = look.model_copy(update={"outcome": "harm" if is_harmed else standing})
        return Drawing(admitted, list(admitted.past), look, monitoring)

    def _by_the_sum_of_p(self, admitted: Admitted, monitoring: Monitoring, first: Look) -> Drawing:
        """Draw the final look with the bound on the ordinary z at which the stages' p-values add up to their limit."""
        assert first.fixed_test and first.fixed_test.sum_below and first.z is not None
        limit, information = first.fixed_test.sum_below, self.proposal.information
        bound = bound_for_sum(limit, interim_z=first.z, share=first.information / information)
        used = replace(monitoring.used, information=information, efficacy_z=bound, futility_z=None)
        used = replace(used, harm_z=self._harm(admitted, monitoring))
        floor = first.used.futility_z if first.is_binding and not first.crossed_binding_futility else None
        spent = error_of_sum(limit, efficacy_z=first.standing.efficacy_z, futility_z=floor)
        facts = self._facts_of(monitoring) | {"spent": spent, "spent_at_most": spent}
        return Drawing(
            admitted, list(admitted.past), self._look(admitted, used, z=self.proposal.z, **facts), monitoring
        )

    def _statistic(self, admitted: Admitted) -> tuple[float | None, bool]:
        """Return the z to test, and whether its stages are weighted."""
        z = self.proposal.z
        fixing = _weighting_look(admitted.basis, admitted.past)
        if fixing is None or z is None:
            return z, False
        weighted = weight_stages(z, fixing, self.proposal.information)
        if _must_pass_both(fixing, self.proposal.information) and z < weighted:
            return z, False
        return weighted, True

    def _facts_of(self, monitoring: Monitoring) -> dict[str, Any]:
        design, solved = monitoring.design, monitoring.boundaries
        return {
            "rule": StoredRule.from_engine(design.efficacy),
            "is_binding": design.binding,
            "spent": solved.cumulative_alpha[monitoring.index] / design.sides,
            "final_bound": None if monitoring.final else solved.efficacy_z[-1],
        }

    def _with_most_spent(self, look: Look, past: Sequence[Look]) -> Look:
        most = look.spent
        if look.tested_efficacy and self.level.most > look.alpha:
            tested = [each for each in redraw([*past, look], self.level.most) if each.tested_efficacy]
            most = cumulative_error(
                [each.used.information for each in tested], [each.standing.efficacy_z for each in tested]
            )[-1]
        return look.model_copy(update={"spent_at_most": most})

    def _look(self, admitted: Admitted, used: UsedLook, **facts: Any) -> Look:
        proposal, is_funded = self.proposal, self.level.held > 0 or self.account.test.claims_nothing
        usual = {
            "test": self.account.test.name,
            "part": proposal.part,
            "hypothesis": self.account.test.hypothesis_digest,
            "review": proposal.when.review,
            "number": proposal.when.number,
            "position": self.position,
            "cutoff": proposal.when.cutoff,
            "source": proposal.source,
            "basis": admitted.basis,
            "digest": proposal.digest,
            "information": proposal.information,
            "subjects": proposal.subjects,
            "fallen_to": proposal.fallen_to,
            "has_planned_size": proposal.has_planned_size,
            "used": used,
            "alpha": self.level.drawn,
            "is_funded": is_funded,
            "sides": proposal.design.sides if proposal.design else 1,
            "is_last": used.final or proposal.is_final,
            "replaces": len(admitted.replaced),
        }
        look = Look.model_validate(usual | facts)
        return look if look.z is None else look.model_copy(update={"outcome": self._outcome(look)})

    def _outcome(self, look: Look) -> str:
        """Judge a look against its bounds, and name the outcome.

        Harm is read from the ordinary z, since its bound is solved at the real information.
        """
        assert look.z is not None and self.proposal.z is not None
        bounds = look.used.bounds
        if bounds.harm is not None and self.proposal.z <= bounds.harm:
            return "harm"
        return classify(
            z=look.z, bounds=replace(bounds, harm=None, efficacy=bounds.efficacy if look.is_funded else None)
        ).outcome


def _alone(rule: StoredRule) -> StoredRule:
    return rule.model_copy(update={"sharing": None})


def standing_looks(account: Account, part: str, alpha: float) -> list[Look]:
    """Return a hypothesis's looks at this level. A step's bound rests on another rule's looks, so it has just one."""
    looks = account.looks_of(part)
    is_fixed = account.test.is_step and not all(isclose(look.alpha, alpha) for look in looks)
    return redraw(looks, alpha) if alpha and not is_fixed else looks


def weight_stages(z: float, fixing: Look, information: float) -> float:
    """Weight the stages of a final z as planned, on either side of the look that fixed the test."""
    assert fixing.z is not None
    return weighted_z(
        interim_z=fixing.z,
        interim_information=fixing.information,
        final_z=z,
        final_information=information,
        planned_fraction=fixing.information / fixing.used.max_information,
    )


def ordinary_z_at(bound: float, look: Look, looks: Sequence[Look]) -> float:
    """Return the least ordinary z with which a look would reach a bound. `looks` are those of the same test."""
    fixing = _weighting_look(look.basis, looks)
    if fixing is None:
        return bound
    # Given the first stage, the weighted z is a straight line in the ordinary one.
    at_zero, at_one = (weight_stages(each, fixing, look.information) for each in (0, 1))
    needed = (bound - at_zero) / (at_one - at_zero)
    return max(needed, bound) if _must_pass_both(fixing, look.information) else needed


def _weighting_look(basis: Basis, looks: Sequence[Look]) -> Look | None:
    """Find the look that ended the first stage, if a look on this basis weights its stages."""
    fixing = (each for each in looks if (test := each.fixed_test) and test.is_weighted and not test.sum_below)
    return next(fixing, None) if basis == "adapted" else None


def _must_pass_both(fixing: Look, information: float) -> bool:
    # A few late subjects would carry the weight of the whole second stage, so a short trial needs the ordinary z too.
    return information < SHORT * fixing.used.max_information


def _with_bounds_of(stop: UsedLook, monitoring: Monitoring) -> Monitoring:
    solved, index = monitoring.boundaries, monitoring.index
    bounds: dict[str, Any] = {
        name: (*getattr(solved, name)[:index], getattr(stop, name), *getattr(solved, name)[index + 1 :])
        for name in ("efficacy_z", "futility_z", "harm_z")
    }
    return replace(monitoring, boundaries=replace(solved, **bounds), used=stop, reached_maximum=False)
