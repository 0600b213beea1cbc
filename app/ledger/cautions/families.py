"""Cautions on rules that claim benefit side by side, and share no alpha."""

from collections.abc import Iterable, Iterator

from app.ledger.accounts import Account
from app.ledger.levels import committed_by_all, ever_in
from app.ledger.state import State
from app.ledger.terms import PlannedTest, Terms

USUAL_ALPHA = 0.025
OVERSPENT = 1.002
BAYESIAN_APART = (
    "The plan's rules share no alpha, so the chance that at least one of them claims benefit wrongly is above that of "
    "each alone. A Bayesian rule states no level, so see the plan check for the familywise error."
)


def of_separate_families(state: State, account: Account) -> Iterator[str]:
    """Yield a caution on a rejected hypothesis if families that share no alpha together exceed the usual level.

    Only a claim of benefit is weakened by the other chances to make one. A chance that was taken stays counted.
    """
    if not account.rejection:
        return
    stated = max(_unshared_alpha(plan.terms) for plan in state.plans)
    claiming = [each for each in state.families if _claims(state.accounts[one].test for one in ever_in(each))]
    total = min(stated, sum(max(each.alpha if each.members else 0.0, committed_by_all(each)) for each in claiming))
    if _has_a_bayesian_rule_apart(state.terms):
        yield BAYESIAN_APART
    elif total > max([USUAL_ALPHA, *(each.alpha for each in claiming)]) * OVERSPENT:
        yield (
            "The plan's rules share no alpha, so the chance that at least one of them claims benefit wrongly can be as "
            f"high as {total:.3g}, one-sided."
        )


def _has_a_bayesian_rule_apart(terms: Terms) -> bool:
    """Say whether a Bayesian rule can claim benefit beside another family that holds alpha."""
    tests = {each.name: [terms.test(name) for name in each.weights] for each in terms.families}
    funded = {each.name for each in terms.families if each.alpha and _claims(tests[each.name])}
    return any(funded - {name} and any(test.is_bayesian for test in own) for name, own in tests.items())


def _unshared_alpha(terms: Terms) -> float:
    alphas = [each.alpha for each in terms.families if each.alpha and _claims(map(terms.test, each.weights))]
    return sum(alphas) if len(alphas) > 1 else 0.0


def _claims(tests: Iterable[PlannedTest]) -> bool:
    return any(test.kind in ("boundaries", "step") for test in tests)
