"""What a boundaries rule says today. A rule advises: it never says that the trial is stopped."""

from collections.abc import Iterator

from app.document.blocks import Tone, Verdict
from app.document.numbers import because, percent, significant
from app.endpoints.base.results import EndpointResult
from app.ledger.accounts import Account
from app.ledger.looks import SHORT, Look
from app.ledger.state import State
from app.rules.base.fields import ComparisonRule
from app.rules.base.labels import subject_of
from app.rules.base.outline import PlanOutline
from app.rules.base.report.cautions import Cautions, qualified
from app.rules.base.report.history import amendments_to, earlier_outcomes, is_contested
from app.rules.base.report.verdicts import does_worse, observed, standing_headline
from app.rules.base.report.words import has_ended
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.results import BoundariesResult
from app.rules.boundaries.report.sentences import sentences_of
from app.rules.boundaries.report.today import Today, harm_headline, last_word_after_a_stop, planned_maximum
from app.stats.estimable import NotEstimable


def boundaries_verdict(
    plan: PlanOutline, name: str, result: BoundariesResult | NotEstimable, endpoint: EndpointResult, cautions: Cautions
) -> Verdict:
    rule, state = plan.rules_of(BoundariesRule)[name], cautions.state
    account, worse = state.drawn_on[name], does_worse(plan, rule, endpoint)
    doubts = cautions.beside([account])
    if isinstance(result, NotEstimable):
        harm = _standing_harm(plan, rule, state, account)
        stands = harm or standing_headline(plan, rule, account) or last_word_after_a_stop(state, account)
        opening = "There is no new test" if stands else "The test is not estimable"
        today = [f"{opening}, because {because(result)}. This review spends no alpha on it."]
        headline = stands or "the bounds cannot be judged"
        tone: Tone = "alert" if harm else "notice" if worse else _standing_tone(account, otherwise="notice")
    else:
        comparison = endpoint.contrasts[plan.treatment_of(rule).name].comparison
        look = Today(plan, name, rule, result, state, account, account.looks[-1], comparison.statistic)
        today, headline, tone = list(sentences_of(look)), look.headline(), look.tone(is_worse=bool(worse))
        today += _of_estimated_information(plan, name, result, look.look)
        doubts += filter(None, [comparison.caution, *_of_an_unrecorded_resizing(plan, name, result, account)])
    past = [*earlier_outcomes(state, account), *amendments_to(state, name)]
    return Verdict(
        tone=qualified(tone, doubts),
        headline=f"{subject_of(plan, rule)}: {headline}",
        sentences=[observed(plan, rule, endpoint), *worse, *today, *past, *doubts],
    )


def _of_estimated_information(plan: PlanOutline, name: str, result: BoundariesResult, look: Look) -> Iterator[str]:
    """Say where a look has other information, or another maximum, than its standard error and the plan gave it."""
    sequential = sequential_design(plan, name)
    if look.fallen_to:
        yield (
            "The data is new, but the standard error is no smaller than at the last look. To set the bound, the "
            "information is taken to have grown as planned, or as the subjects have if that is more: to "
            f"{percent(result.information / result.maximum)}. This does not change z."
        )
    if planned_maximum(plan, name, result) < result.maximum:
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
    harm = _standing_harm(plan, rule, state, account)
    if plan.family_of(name) and not (harm or plan.is_dropped(rule)):
        # A family's own verdict speaks for its members, but only of efficacy.
        return
    standing = standing_headline(plan, rule, account) or _without_a_claim_on_stopping(plan, rule, state, account)
    if headline := harm or _dropped(plan, rule, account) or standing:
        is_compared = rule.only_if_stopping and bool(account.looks)
        doubts, which = cautions.beside([account]), ", as compared for stopping" if is_compared else ""
        past = [*earlier_outcomes(state, account), *amendments_to(state, name)]
        why = ", as its arm has been dropped" if harm and plan.is_dropped(rule) else ""
        yield Verdict(
            tone=qualified("alert" if harm else _standing_tone(account, otherwise="plain"), doubts),
            headline=f"{subject_of(plan, rule)}{which}: {headline}",
            sentences=[f"The rule has no look at this review{why}.", *past, *doubts],
        )


def _standing_tone(account: Account, *, otherwise: Tone) -> Tone:
    """Give the tone of a claim that no look bears out today, or `otherwise` if there is no claim."""
    return "notice" if is_contested(account) else "good" if account.rejection else otherwise


def _standing_harm(plan: PlanOutline, rule: BoundariesRule, state: State, account: Account) -> str | None:
    look = state.standing_harm(account.looks)
    return harm_headline(plan, rule, f"was crossed at “{look.review}”") if look else None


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
