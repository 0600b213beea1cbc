"""What a boundaries rule says today, in sentences. A rule advises: it never says that the trial is stopped."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isclose

from app.document.blocks import Tone, Verdict
from app.document.numbers import because, chance, confidence, percent, significant, span, z_value, z_values
from app.endpoints.base.results import EndpointResult
from app.ledger.accounts import Account
from app.ledger.adaptations import BOARD
from app.ledger.looks import SHORT, Look
from app.ledger.state import State
from app.ledger.terms import WHOLE
from app.rules.base.fields import ComparisonRule
from app.rules.base.labels import subject_of
from app.rules.base.outline import PlanOutline
from app.rules.base.report.cautions import Cautions, qualified
from app.rules.base.report.history import amendments_to, earlier_outcomes, look_at_the_stop, looks_in_the_overrun
from app.rules.base.report.splits import splits_sentence
from app.rules.base.report.verdicts import TONES, claim_of, does_worse, observed, standing_headline
from app.rules.base.report.words import alpha_text, has_ended
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.results import BoundariesResult
from app.rules.boundaries.report.detail import rule_scale
from app.rules.boundaries.report.given import given_sentences, is_in_the_mirror_triangle, true_errors
from app.stats.estimable import NotEstimable
from app.stats.sequential.inference import Inference
from app.stats.sequential.power import Outlook
from app.stats.sequential.rules import Stated
from app.stats.sequential.scales import effect_at
from app.stats.statistic import Statistic


def boundaries_verdict(
    plan: PlanOutline, name: str, result: BoundariesResult | NotEstimable, endpoint: EndpointResult, cautions: Cautions
) -> Verdict:
    rule, state = plan.rules_of(BoundariesRule)[name], cautions.state
    account, worse = state.drawn_on[name], does_worse(plan, rule, endpoint)
    doubts = cautions.beside([account])
    if isinstance(result, NotEstimable):
        stands = standing_headline(plan, rule, account) or _last_word_after_a_stop(state, account)
        opening = "There is no new test" if stands else "The test is not estimable"
        today = [f"{opening}, because {because(result)}. This review spends no alpha on it."]
        headline = stands or "the bounds cannot be judged"
        tone: Tone = "good" if account.rejection and not worse else "notice"
    else:
        comparison = endpoint.contrasts[plan.treatment_of(rule).name].comparison
        look = _Today(plan, name, rule, result, state, account, account.looks[-1], comparison.statistic)
        today, headline, tone = list(look.sentences()), look.headline(), look.tone(is_worse=bool(worse))
        today += _of_estimated_information(plan, name, result, look.look)
        doubts += filter(None, [comparison.caution, *_of_an_unrecorded_resizing(plan, name, result, account)])
    past = [*earlier_outcomes(state, account), *amendments_to(state, name)]
    return Verdict(
        tone=qualified(tone, doubts),
        headline=f"{subject_of(plan, rule)}: {headline}",
        sentences=[observed(plan, rule, endpoint), *worse, *today, *past, *doubts],
    )


def _last_word_after_a_stop(state: State, account: Account) -> str | None:
    """Give the last test's result, for the final analysis of a stopped trial that can add no test of its own."""
    tested = [look for look in account.looks if look.tested_efficacy and look.z is not None]
    if not (state.is_stopped and has_ended(state) and tested) or tested[-1].crosses:
        return None
    return f"the efficacy bound was not crossed at “{tested[-1].review}”"


def _of_estimated_information(plan: PlanOutline, name: str, result: BoundariesResult, look: Look) -> Iterator[str]:
    """Say where a look has other information, or another maximum, than its standard error and the plan gave it."""
    sequential = sequential_design(plan, name)
    if look.fallen_to:
        yield (
            "The data is new, but the standard error is no smaller than at the last look. To set the bound, the "
            "information is taken to have grown as planned, or as the subjects have if that is more: to "
            f"{percent(result.information / result.maximum)}. This does not change z."
        )
    if _planned_maximum(plan, name, result) < result.maximum:
        yield (
            "This interim look has passed the planned information. It keeps its own bounds, and any power supposes "
            "that the final analysis adds next to nothing."
        )
        return
    may_be_raised = sequential.unit == "statistical" and sequential.timing != "information"
    if may_be_raised and result.maximum > (planned := sequential.maximum):
        yield (
            f"An interim look has passed the information that the present plan expects at the end "
            f"({significant(planned)}). The rule spends by the plan's times and so goes on, with "
            f"{significant(result.maximum)} as its planned information."
        )


def _planned_maximum(plan: PlanOutline, name: str, result: BoundariesResult) -> float:
    """Return the planned information, which a rule with stated bounds raises once an interim look has passed it."""
    is_raised = plan.rules_of(BoundariesRule)[name].states_efficacy and not result.is_final
    return min(result.maximum, sequential_design(plan, name).maximum) if is_raised else result.maximum


def _of_an_unrecorded_resizing(
    plan: PlanOutline, name: str, result: BoundariesResult, account: Account
) -> Iterator[str]:
    """Yield a caution if a rule may have chosen the size from a result of which there is no record."""
    is_unknown = any(look.z is None and look.number == len(plan.reviews) - 1 for look in account.looks)
    is_resized = not SHORT <= result.information / result.maximum <= 1 / SHORT
    if result.is_final and is_unknown and is_resized and any(each.sized_from == name for each in plan.rules.values()):
        yield (
            "The size is not the planned one, and with no record of the interim z the stages cannot be combined. If "
            "that result chose the size, this test and its interval may not keep their error."
        )


def verdict_without_a_look(plan: PlanOutline, name: str, cautions: Cautions) -> Iterator[Verdict]:
    """Yield the verdict that stands, if there is one, of a rule that this review does not test."""
    rule, state = plan.rules_of(BoundariesRule)[name], cautions.state
    account = state.drawn_on[name]
    standing = standing_headline(plan, rule, account) or _without_a_claim_on_stopping(plan, rule, state, account)
    if headline := _dropped(plan, rule, account) or standing:
        is_compared = rule.only_if_stopping and bool(account.looks)
        doubts, which = cautions.beside([account]), ", as compared for stopping" if is_compared else ""
        past = [*earlier_outcomes(state, account), *amendments_to(state, name)]
        yield Verdict(
            tone=qualified("good" if account.rejection else "plain", doubts),
            headline=f"{subject_of(plan, rule)}{which}: {headline}",
            sentences=["The rule has no look at this review.", *past, *doubts],
        )


def _without_a_claim_on_stopping(plan: PlanOutline, rule: BoundariesRule, state: State, account: Account) -> str | None:
    """Give the last word on an endpoint that only a comparison for stopping tests, once the trial has ended."""
    compared = rule.endpoint, plan.treatment_of(rule).name
    own = [each for each in plan.rules_of(ComparisonRule).values() if each.claims_benefit and not each.waits_for_a_stop]
    has_another_verdict = compared in [(each.endpoint, plan.treatment_of(each).name) for each in own]
    if not (rule.only_if_stopping and has_ended(state)) or has_another_verdict:
        return None
    last = next((look for look in reversed(account.looks) if look.z is not None), None)
    if last is None and state.is_stopped:
        return "it has not been tested, as the comparison that follows a recommendation to stop was not run"
    if last is None:
        return "it has not been tested, as its rule is judged only after a recommendation to stop"
    if last.crosses:
        return f"z was past a bound at “{last.review}” that does not count, as the hypothesis holds no alpha"
    return f"the efficacy bound was not crossed at “{last.review}”"


def _dropped(plan: PlanOutline, rule: BoundariesRule, account: Account) -> str | None:
    is_dropped = plan.is_dropped(rule) and not account.rejection
    return "the arm has been dropped, and is tested no more" if is_dropped else None


@dataclass(frozen=True)
class _Today:
    plan: PlanOutline
    name: str
    rule: BoundariesRule
    result: BoundariesResult
    state: State
    account: Account
    look: Look
    statistic: Statistic | NotEstimable

    @property
    def _stop(self) -> Look | None:
        return look_at_the_stop(self.account, WHOLE)

    @property
    def _later_harm(self) -> Look | None:
        """Return the last look before an overrun if it found harm, and the look that the overrun repeats did not."""
        looks = looks_in_the_overrun(self.account, WHOLE)
        return looks[-1] if looks and looks[-1].outcome == "harm" and looks[0].outcome != "harm" else None

    def _when_crossed(self) -> str:
        """Say when the bound of today's outcome was crossed, since an overrun repeats an earlier look's outcome."""
        stop = self._stop
        if self._later_harm and self.result.outcome == "harm":
            return f"was crossed at “{self._later_harm.review}”"
        if stop is None or stop.outcome != self.result.outcome:
            return "is crossed"
        is_after = not stop.tested_efficacy and stop.position >= len(self.state.reviews_before_the_stop) > 0
        is_elsewhere = is_after or self.state.went_on_after(stop)
        return f"was crossed at “{stop.review}”" if is_elsewhere else "was crossed at the stop"

    @property
    def _is_short_of_a_standing_verdict(self) -> bool:
        return self.account.rejection is not None and self.look.tested_efficacy and not self.look.crosses

    def tone(self, *, is_worse: bool) -> Tone:
        outcome = self.result.outcome
        is_refused = self.result.untested is not None and not (self.account.rejection or self.account.is_settled)
        if outcome != "harm" and (is_worse or is_refused or self._is_short_of_a_standing_verdict):
            return "notice"
        return TONES[outcome]

    def headline(self) -> str:
        result, claim = self.result, claim_of(self.plan, self.rule)
        verb = self._when_crossed()
        if result.outcome == "harm":
            return f"the harm bound {verb}, against {self.plan.treatment_of(self.rule).name}"
        if self.account.rejection and (self.look.crosses or verb != "is crossed"):
            return f"the efficacy bound {verb}, {claim}"
        if self.account.rejection or result.untested:
            return (
                standing_headline(self.plan, self.rule, self.account)
                or _last_word_after_a_stop(self.state, self.account)
                or "only harm is tested, and its bound is not crossed"
            )
        if self._stop and result.outcome == "futility":
            return f"the futility bound {verb}"
        if self.look.crosses and self.look.decides and not self.look.counts:
            may_count = not has_ended(self.state) and self.state.can_be_funded(self.account)
            return f"z is past an efficacy bound that does not count{' yet' if may_count else ''}"
        if is_in_the_mirror_triangle(self.rule, result):
            return "the futility bound for benefit is crossed, and the test of harm goes on"
        if result.is_final and self.rule.efficacy:
            when = "the stop" if self._stop else "the final analysis" if has_ended(self.state) else "its last look"
            null = self.plan.endpoints[self.rule.endpoint].null
            missed = f", so {null.words.aim} is not shown" if null.has_margin else ""
            return f"the efficacy bound {'was' if self._stop else 'is'} not crossed at {when}{missed}"
        return "the futility bound is crossed" if result.outcome == "futility" else "no bound is crossed"

    def sentences(self) -> Iterator[str]:
        yield from self._at_the_stop()
        yield self._against_bounds()
        yield from self._harm_beside_a_weighted_z()
        yield from self._as_splits()
        if self.result.untested:
            if self.rule.efficacy or self.rule.futility:
                yield f"Efficacy is not tested, because {because(self.result.untested)}."
            return
        yield from given_sentences(self.plan, self.rule, self.result)
        yield from true_errors(self.rule, self.result)
        yield from self._beside_the_verdict()
        yield from self._level()
        yield from self._allowing_for_looks()
        yield from self._how_it_ends()
        yield from self._outlook()

    def _at_the_stop(self) -> Iterator[str]:
        if (stop := self._stop) and stop.z is not None:
            kind = stop.outcome if stop.outcome in ("futility", "harm") else "efficacy"
            bound = getattr(stop.standing.bounds, kind)
            against = "" if bound is None else f" and the {kind} bound {z_value(bound)}"
            # A hypothesis that was rejected before the stop keeps that verdict.
            is_earlier = self.account.rejection is not None and not stop.crosses
            verdict = "verdict on efficacy" if stop.crosses and self.result.outcome == "harm" else "verdict"
            opening = f"The trial ended early, {'at' if is_earlier else f'and the {verdict} is that of'}"
            yield (
                f"{opening} “{stop.review}”, where z was {z_value(stop.z)}"
                f"{against}. All the data is set against the same bounds, and spends no more alpha."
            )

    def _against_bounds(self) -> str:
        result, now = self.result, self.result.current.bounds
        bounds = {"efficacy": now.efficacy, "futility": None if result.is_final else now.futility, "harm": now.harm}
        tested = {kind: bound.z for kind, bound in bounds.items() if bound}
        if result.is_weighted:
            tested.pop("harm", None)
        z, *written = z_values(result.z, *tested.values())
        limits = [f"the {kind} bound is {bound}" for kind, bound in zip(tested, written, strict=True)]
        against = " and ".join(filter(None, [", ".join(limits[:-1]), *limits[-1:]]))
        name = "the weighted z" if result.is_weighted else "z"
        share = (self.look.fallen_to or result.information) / _planned_maximum(self.plan, self.name, result)
        return (
            f"At {percent(share)} of the planned information, {name} is "
            f"{z}; {against or 'no bound applies at this review'}."
        )

    def _harm_beside_a_weighted_z(self) -> Iterator[str]:
        harm = self.result.current.bounds.harm
        if self.result.is_weighted and harm and isinstance(self.statistic, Statistic):
            z, bound = z_values(self.statistic.z, harm.z)
            yield f"Harm is judged by the ordinary z, which is {z}; the harm bound is {bound}."

    def _as_splits(self) -> Iterator[str]:
        hidden = ("redrawn", "futility") if self.result.is_final else ("redrawn",)
        if splits := {kind: each for kind, each in self.result.current.splits.items() if kind not in hidden}:
            yield splits_sentence(splits, self.plan.treatment_of(self.rule).name)

    def _beside_the_verdict(self) -> Iterator[str]:
        if self.account.rejection and self.result.outcome == "harm":
            against = "today's result" if self._when_crossed() == "is crossed" else "the finding of harm"
            yield f"The earlier verdict of efficacy stays on record, and {against} goes against it."
        elif self._is_short_of_a_standing_verdict:
            whose = "With all the data, z" if self._stop else "Today's z"
            yield f"{whose} is short of the efficacy bound. A crossing at any one look decides, so the verdict stands."
        elif not self.account.rejection and self.look.crosses and not self.look.decides:
            yield "With all the data, z is past the efficacy bound, but that cannot change the verdict at the stop."

    def _level(self) -> Iterator[str]:
        if not self.look.alpha:
            return
        alpha, level = alpha_text(self.look.alpha), self.state.level(self.account)
        is_shared = any(each.planned.form == "graph" for each in self.state.families_of(self.account))
        if not self.look.is_funded and (has_ended(self.state) or not self.state.can_be_funded(self.account)):
            yield (
                "This hypothesis can no longer be shown, since none that could pass alpha to it can still be shown. "
                f"Its efficacy bound, and all that follows from it, assume a one-sided {alpha} that it will not get."
            )
        elif not self.look.is_funded:
            yield (
                "This hypothesis holds no alpha until one before it is shown. Its efficacy bound, and all that "
                f"follows from it, assume the most that it could get: one-sided {alpha}."
            )
        elif any(row.redrawn for row in self.result.looks):
            yield f"Its bounds, the earlier ones too, are solved at the one-sided {alpha} that it has come to hold."
        elif not (is_shared or self.account.is_late or isclose(self.look.alpha, self.account.test.alpha)):
            yield f"It is tested at the one-sided {alpha} that it holds, and not at the level that the plan now states."
        if self.look.is_last and 0 < level.held < level.most and not has_ended(self.state):
            yield "If more alpha passes to it later, its looks are tested again at lower bounds."

    def _allowing_for_looks(self) -> Iterator[str]:
        """Yield a sentence with the estimate or interval that allows for the looks.

        Once a bound is crossed the ordinary estimate flatters the result, so the board gets the adjusted one too.
        """
        result, scale = self.result, rule_scale(self.plan, self.rule)
        after, repeated = result.after_stopping, result.repeated.interval
        estimate = None
        if isinstance(after, Inference):
            # The mean rests on the projected looks too, so it goes with the orderings that do.
            estimate = after.median_unbiased if after.ordering == "stage-wise" else result.bias_adjusted_mean
        if isinstance(resized := result.after_resizing, Inference) and isinstance(resized.median_unbiased, float):
            effect = " ".join(filter(None, [scale.write(resized.median_unbiased), scale.unit]))
            yield (
                f"Allowing for the looks and for the choice of size, the {scale.in_a_sentence.name} is {effect} "
                f"(median-unbiased; {confidence(resized.level)} interval {span(resized.interval, scale.write)})."
            )
        elif isinstance(after, Inference) and isinstance(estimate, float) and len(result.looks) > 1:
            notes = ["median-unbiased" if after.ordering == "stage-wise" else "bias-adjusted mean"]
            notes.append(f"{confidence(after.level)} interval {span(after.interval, scale.write)}")
            if not isinstance(repeated, NotEstimable):
                notes.append(f"repeated interval {span(repeated, scale.write)}")
            effect = " ".join(filter(None, [scale.write(estimate), scale.unit]))
            opening = "Allowing" if result.is_final else "If the trial ends here, then allowing"
            yield f"{opening} for the looks, the {scale.in_a_sentence.name} is {effect} ({'; '.join(notes)})."
            yield from self._if_the_interval_claims_more(after)
            yield from self._if_the_interval_disagrees()
        elif self._stop and not isinstance(repeated, NotEstimable):
            interval = " ".join(filter(None, [span(repeated, scale.write), scale.unit]))
            yield f"The repeated interval, from those bounds, is {interval}."
            yield from self._if_the_interval_disagrees()

    def _if_the_interval_claims_more(self, after: Inference) -> Iterator[str]:
        """Warn of an adjusted interval that shows what the rule has not, as it can after a stop on other grounds."""
        if (
            self.account.rejection
            or isinstance(after.interval, NotEstimable)
            or isinstance(self.statistic, NotEstimable)
        ):
            return
        null = effect_at(0.0, self.statistic)
        if after.p_benefit < 0.5 and isinstance(null, float) and not after.interval[0] <= null <= after.interval[1]:
            yield (
                f"That {confidence(after.level)} interval excludes {rule_scale(self.plan, self.rule).write(null)}, "
                "but it is not the plan's test, and is no ground for a claim."
            )

    def _if_the_interval_disagrees(self) -> Iterator[str]:
        """Explain a repeated interval that includes the null past a bound, as Wald's can beside a log-rank test."""
        interval = self.result.repeated.interval
        if isinstance(interval, NotEstimable) or isinstance(self.statistic, NotEstimable):
            return
        null = effect_at(0.0, self.statistic)
        is_comparable = self.rule.effect_scale == "observed" and self.look.crosses
        if is_comparable and isinstance(null, float) and interval[0] < null < interval[1]:
            yield (
                f"The repeated interval includes {rule_scale(self.plan, self.rule).write(null)}, although z is past "
                "the bound. The interval and the test are worked out in different ways, and the test decides."
            )

    def _how_it_ends(self) -> Iterator[str]:
        if self.rule.efficacy is None:
            return
        result, is_short = self.result, self.result.is_final and self.look.is_short
        which = "final analysis" if has_ended(self.state) else "last look"
        if result.basis == "after-stop" and not self.rule.states_efficacy:
            yield "The trial ended early, so this look spends only the alpha that is due at its information."
        elif is_short and result.basis != "overrun" and not self.account.sums_p_values:
            is_kept = result.basis == "adapted" or self.look.rule.for_engine() == Stated()
            does = "keeps its planned bound" if is_kept else "spends all the alpha left"
            yield f"This {which} is well short of the planned information, and still {does}."
        fixing = next((each for each in self.account.looks if each.fixed_test and each.fixed_test.is_weighted), None)
        if fixing and fixing.fixed_test and fixing.fixed_test.sum_below and result.basis == "adapted":
            limit = f"{fixing.fixed_test.sum_below:.4g}"
            yield f"The test asks that the two stages' p-values add up to at most {limit}, which sets the bound on z."
        elif fixing and result.basis == "adapted":
            if fixing.zone is None and not any(each.sized_from == fixing.test for each in self.plan.rules.values()):
                yield f"Another rule's result at “{fixing.review}” could change the size, so this test is weighted."
            if fixing.zone is None and fixing.z is not None:
                share = percent(fixing.information / fixing.used.max_information)
                yield f"The first stage, whose z was {z_value(fixing.z)}, weighs as {share} of the planned size."
            if is_short:
                lower = "weighted" if result.is_weighted else "ordinary"
                yield f"A short trial must pass both the weighted and the ordinary test. The {lower} z is the lower."
            if is_short and not result.is_weighted and isinstance(result.after_resizing, Inference):
                yield "The adjusted interval goes by the weighted test alone, and so can disagree with the verdict."
        if fixing and any(each.rule == BOARD and each.review == fixing.number for each in self.state.adaptations):
            yield "The board chose the size. This test allows for any size, so its type I error still holds."
        if result.reached_maximum:
            yield (
                "The planned information has been reached, so this look is the final one and spends all the alpha left."
            )

    def _outlook(self) -> Iterator[str]:
        result, rule = self.result, self.rule
        is_open = result.outcome in ("continue", "futility") and not self.look.crosses
        if (
            is_open
            and isinstance(result.outlook, Outlook)
            and not (rule.only_if_stopping or self.account.sums_p_values)
        ):
            yield (
                "If the present trend holds, the chance of crossing the efficacy bound later (conditional power) is "
                f"{chance(result.outlook.trend.probability)}."
            )
        if result.outcome == "futility" and rule.futility and not result.is_final:
            if is_in_the_mirror_triangle(rule, result):
                return
            if self.look.is_binding:
                yield "The bound is binding: going on would raise the type I error."
            elif not rule.futility.binding:
                yield "The bound is not binding, so going on keeps the type I error."
        if result.outcome in ("futility", "harm") and len(self.plan.arms) > 2 and not result.is_final:
            is_factor = self.plan.treatment_of(rule).name in self.plan.factors
            ending = "stop giving this treatment" if is_factor else "drop its arm"
            yield (
                f"This concerns one comparison only. A recommendation to {ending} would tell the sponsor which "
                "bound it crossed, and nothing of the other treatments but that they go on."
            )
