"""What a reader must know before trusting a review's verdicts."""

from collections.abc import Iterator

from scipy.special import chdtrc

from app.analysis.history.carried import ledger_of
from app.analysis.results import Results
from app.document.numbers import listed
from app.ledger.cautions.gathering import assumed_looks
from app.ledger.state import State
from app.plans.plan import Plan

_UNLIKELY = 0.001


def cautions(plan: Plan, results: Results) -> list[str]:
    """Return the cautions about the plan and the history. These hold no result, so a terminal may show them."""
    return history_cautions(ledger_of(results, plan).state, results)


def history_cautions(state: State, results: Results) -> list[str]:
    last, found = results.last_review, []
    if last and last.plan_sha256 != results.provenance.plan.sha256:
        found.append(f"The plan has changed since “{last.name}”. The bounds used until then stand.")
    found += _retired(state)
    found += [sentence for account in state.drawn_on.values() for sentence in assumed_looks(account)]
    return list(dict.fromkeys(found))


def _retired(state: State) -> Iterator[str]:
    """Yield one sentence for all the tests that share a fate, since a restart retires every pair at once."""
    groups: dict[tuple[str, bool], dict[str, None]] = {}
    # Whether a Bayesian rule or a step has had a look can depend on a result, so those are left out.
    for account in (each for each in state.retired if each.test.has_bounds_at_reviews):
        if not account.test.is_pair or account.has_tested_efficacy:
            name, noun = account.test.name, "pair" if account.test.is_pair else "rule"
            groups.setdefault((noun, name in state.drawn_on), {})[f"“{name}”"] = None
    for (noun, goes_on), names in groups.items():
        which, they = (noun, "it") if len(names) == 1 else (f"{noun}s", "they")
        changed = "when it tested another hypothesis" if len(names) == 1 else "when they tested other hypotheses"
        fate = changed if goes_on else "which the plan no longer has"
        yield f"Earlier reviews used the {which} {listed(names)}, {fate}. Any alpha that {they} spent stays spent."


def data_cautions(plan: Plan, results: Results) -> Iterator[str]:
    yield from results.closed.arm_cautions
    # Clusters differ in size, so chance alone can leave their arms far from the allocation.
    if len(plan.arms) > 1 and not (plan.clusters or plan.arm_changes):
        enrolled, shares = results.closed.enrolled, sum(arm.allocation for arm in plan.arms)
        expected = {arm.name: enrolled.total * arm.allocation / shares for arm in plan.arms}
        misfit = sum((enrolled.arms[name] - size) ** 2 / size for name, size in expected.items())
        if chdtrc(len(plan.arms) - 1, misfit) < _UNLIKELY:
            sizes, ratio = (
                ", ".join(f"{n:,}" for n in enrolled.arms.values()),
                ":".join(f"{a.allocation:g}" for a in plan.arms),
            )
            yield (
                f"The arms' sizes ({sizes}) do not fit the plan's allocation of {ratio}. Check the key and "
                "`allocation`."
            )
