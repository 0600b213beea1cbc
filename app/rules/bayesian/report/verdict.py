"""What a Bayesian rule says today, in sentences."""

from collections.abc import Iterator

from app.document.blocks import Tone, Verdict
from app.document.numbers import because, chance, stated_percent
from app.endpoints.base.results import EndpointResult
from app.ledger.accounts import Account
from app.ledger.cautions.families import BAYESIAN_APART
from app.ledger.cautions.gathering import cautions_on
from app.ledger.state import State
from app.ledger.terms import WHOLE
from app.rules.base.labels import subject_of
from app.rules.base.outline import PlanOutline
from app.rules.base.report.cautions import Cautions, qualified
from app.rules.base.report.history import amendments_to, first_crossing, look_at_the_stop, look_today
from app.rules.base.report.reach import growth_in_doubt
from app.rules.base.report.splits import splits_sentence
from app.rules.base.report.verdicts import TONES, claim_of, does_worse, observed, standing_headline
from app.rules.base.report.words import has_ended
from app.rules.bayesian.fields import BayesianRule
from app.rules.bayesian.judgement.results import BayesianResult
from app.rules.bayesian.report.detail import claimed
from app.stats.estimable import NotEstimable


def bayesian_verdict(
    plan: PlanOutline, name: str, result: BayesianResult, endpoint: EndpointResult, cautions: Cautions
) -> Verdict:
    rule, state = plan.rules_of(BayesianRule)[name], cautions.state
    account, worse = state.drawn_on[name], does_worse(plan, rule, endpoint)
    if result.unjudged:
        today = [f"The probabilities are not estimable, because {because(result.unjudged)}."]
        headline = standing_headline(plan, rule, account) or "the thresholds cannot be judged"
        tone: Tone = "notice"
    else:
        today = [*worse, *_probabilities(plan, rule, result), *_beside_the_verdict(state, account, result)]
        headline, tone = _headline(plan, rule, result, state, account)
    earlier = [
        f"The {'success' if each.outcome == 'efficacy' else 'futility'} threshold was crossed at “{each.review}”."
        for each in result.earlier
    ]
    doubts = cautions.beside([account])
    if account.rejection and _has_several_chains(plan, state) and BAYESIAN_APART not in cautions_on(state, name):
        doubts.append(BAYESIAN_APART)
    if not result.unjudged and (caution := endpoint.contrasts[plan.treatment_of(rule).name].comparison.caution):
        doubts.append(caution)
    return Verdict(
        tone=qualified("notice" if worse and tone == "good" else tone, doubts),
        headline=f"{subject_of(plan, rule)}: {headline}",
        sentences=[observed(plan, rule, endpoint), *today, *earlier, *amendments_to(state, name), *doubts],
    )


def _has_several_chains(plan: PlanOutline, state: State) -> bool:
    """Say whether two Bayesian rules can each succeed without the other. The ledger does not record `after`."""
    ungated = {name for name, rule in plan.rules_of(BayesianRule).items() if rule.after is None}
    return sum(not ungated.isdisjoint(family.weights) for family in state.terms.families) > 1


def _headline(
    plan: PlanOutline, rule: BayesianRule, result: BayesianResult, state: State, account: Account
) -> tuple[str, Tone]:
    look = look_today(state, account)
    if result.is_overrun and result.outcome != "efficacy":
        at_stop = "the futility threshold was" if result.outcome == "futility" else "no threshold was"
        return f"{at_stop} crossed at the stop", TONES[result.outcome]
    if account.rejection and look and look.crosses:
        return f"the success threshold is crossed, {claim_of(plan, rule)}", "good"
    if account.rejection:
        is_borne_out = result.threshold is None and not _has_fallen_back(result, account)
        return standing_headline(plan, rule, account) or "", "good" if is_borne_out else "notice"
    if result.outcome == "efficacy":
        return f"the success threshold has been passed, but does not count{'' if has_ended(state) else ' yet'}", "plain"
    if result.outcome == "futility":
        return "the futility threshold is crossed", TONES["futility"]
    if result.untested:
        return standing_headline(plan, rule, account) or "success cannot be tested at this review", "notice"
    missed = "the success threshold is not crossed at the final analysis"
    return missed if result.is_final else "no threshold is crossed", "plain"


def _has_fallen_back(result: BayesianResult, account: Account) -> bool:
    """Say whether today's probability, which no threshold tests, is short of the one that declared success."""
    success = first_crossing(account)
    passed = success.posterior.threshold if success and success.posterior else None
    today = result.probability
    return result.threshold is None and passed is not None and isinstance(today, float) and today <= passed


def _probabilities(plan: PlanOutline, rule: BayesianRule, result: BayesianResult) -> Iterator[str]:
    if result.untested:
        needed = f"Success is not tested, because {because(result.untested)}."
    elif result.threshold is None:
        needed = "This review does not test for success."
    else:
        needed = f"Success needs more than {stated_percent(result.threshold)}."
    posterior = _apart_from(result.probability, result.threshold, places=2)
    yield f"The posterior probability that {claimed(plan, rule)} is {posterior}. {needed}"
    if isinstance(predictive := result.predictive_probability, NotEstimable):
        yield f"Futility cannot be judged, because {because(predictive)}."
    elif predictive is not None:
        yield (
            "The predictive probability of success at the end is "
            f"{_apart_from(predictive, rule.futility_below, places=1)}. Below "
            f"{stated_percent(rule.futility_below or 0)} suggests futility."
        )
        yield from growth_in_doubt(result.doubted_growth)
    if result.splits:
        yield splits_sentence(result.splits, plan.treatment_of(rule).name)


def _apart_from(probability: float | NotEstimable, limit: float | None, *, places: int) -> str:
    """Write a probability with the further decimals that it takes to tell it from its limit, up to three."""
    tried = range(places, places + 4) if limit else ()
    apart = (each for each in tried if chance(probability, each) != chance(limit or 0, each))
    return chance(probability, next(apart, places))


def _beside_the_verdict(state: State, account: Account, result: BayesianResult) -> Iterator[str]:
    look = look_today(state, account)
    if stop := look_at_the_stop(account, WHOLE):
        # A success that was declared before the stop keeps its verdict.
        decided_at = account.rejection.crossed_at if account.rejection and not stop.crosses else stop.review
        yield (
            f"This analysis follows a stop, and the verdict is that of “{decided_at}”. All the data is shown beside "
            "it, and cannot change it."
        )
    elif account.rejection and look and look.tested_efficacy and not look.crosses:
        yield "Today's probability is short of the threshold, but a success once declared stands."
    elif _has_fallen_back(result, account):
        yield "Today's probability is short of the threshold that was crossed, but a success once declared stands."
    if result.outcome == "efficacy" and not account.rejection:
        yield "In the plan's order of testing, it counts only once the steps before it are shown."
