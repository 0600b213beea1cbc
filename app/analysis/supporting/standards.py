"""What each test asks of a result at this review, so that no supporting analysis claims what its rule did not."""

from app.analysis.supporting.effects import Standard
from app.analysis.supporting.study import JudgedStudy
from app.ledger.drawing import ordinary_z_at
from app.ledger.looks import Look
from app.plans.terms import order_arm, orders_of, step_endpoint, step_names
from app.rules.base.design import ComparisonDesign
from app.rules.base.fields import ComparisonRule
from app.rules.open import designs_of
from app.stats.statistic import Statistic


def standard_for(study: JudgedStudy, endpoint: str, arm: str) -> Standard:
    """Return the standard of the endpoint's first rule or step that tests benefit today.

    With no rule or step at all, it is the usual standard. A rule that waits for a stop counts at every review.
    """
    plan, rules = study.plan, study.plan.rules_of(ComparisonRule).items()
    names = [name for name, rule in rules if rule.endpoint == endpoint and rule.treatment in (None, arm)]
    for order in (each for each in orders_of(plan) if order_arm(plan, each).name == arm):
        for name, step in zip(step_names(plan, order), order.steps, strict=True):
            if step.endpoint == endpoint and step_endpoint(plan, step) == plan.all_endpoints[endpoint]:
                names.append(name)
    standards = [_with_standing(study, name) for name in names] or [Standard()]
    return max(standards, key=lambda each: (each.tests_benefit, each.shown_at is not None))


def _with_standing(study: JudgedStudy, name: str) -> Standard:
    """Return today's standard, marked if the hypothesis holds no alpha or an earlier result has decided it."""
    state = study.review.ledger.state
    account, standard = state.drawn_on[name], standard_of(study, name)
    crosses_today = any(look.crosses and state.is_of_latest_review(look) for look in account.looks)
    if account.test.alpha and not (account.rejection or standard.tests_benefit or state.level(account).held):
        return standard.model_copy(update={"lacks_alpha": True})
    if account.rejection is None or crosses_today:
        return standard
    return standard.model_copy(update={"shown_at": account.rejection.crossed_at})


def standard_of(study: JudgedStudy, name: str) -> Standard:
    """Return today's standard for the ordinary z, even where the test's own is weighted."""
    state = study.review.ledger.state
    account = state.drawn_on[name]
    today = next((look for look in account.looks if state.is_of_latest_review(look) and look.outcome), None)
    if today is None:
        return Standard.of_threshold(None) if account.test.is_bayesian else Standard.of_bounds(efficacy=None, harm=None)
    if today.posterior:
        return _under_the_prior(study, name, standard_at(today))
    # No check may show benefit while the hypothesis holds no alpha, or where an overrun cannot change its verdict.
    bound = today.standing.efficacy_z if today.counts and (today.decides or account.rejection) else None
    if bound is not None:
        bound = ordinary_z_at(bound, today, account.looks)
    return Standard.of_bounds(efficacy=bound, harm=today.used.harm_z)


def _under_the_prior(study: JudgedStudy, name: str, standard: Standard) -> Standard:
    """Ask of a check the z at which the rule itself would succeed, if the rule has a prior on the effect."""
    design = next((each for each in designs_of(study.plan) if each.name == name), None)
    if not (standard.tests_benefit and isinstance(design, ComparisonDesign) and (model := design.effect_model)):
        return standard
    statistic = study.evidence(design.rule.endpoint, study.plan.treatment_of(design.rule).name).whole.statistic
    assert isinstance(statistic, Statistic), "a rule with no statistic takes no look"
    z = model.z_for(standard.threshold, statistic.information)
    return standard.model_copy(update={"efficacy_z": z, "harm_z": min(standard.harm_z, z), "set_by": "prior"})


def standard_at(look: Look) -> Standard:
    """Return what a look's own statistic had to reach."""
    if look.posterior:
        return Standard.of_threshold(look.posterior.threshold)
    return Standard.of_bounds(efficacy=look.standing.efficacy_z, harm=None if look.is_weighted else look.used.harm_z)
