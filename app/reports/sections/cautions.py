"""What a reader must know before trusting a review's verdicts."""

from collections.abc import Iterator

from scipy.special import chdtrc

from app.analysis.results import Results
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule

_UNLIKELY = 0.001


def cautions(plan: Plan, results: Results) -> list[str]:
    """About the plan and the history. These hold no result, so a terminal may show them."""
    last, found = results.last_review, []
    if last and last.plan_sha256 != results.provenance.plan.sha256:
        found.append(f"The plan has changed since “{last.name}”. The bounds used until then stand.")
    for name, trail in results.closed.trails.items():
        rule = plan.rules_of(BoundariesRule).get(name)
        if rule is None:
            found.append(
                f"Earlier reviews used the rule “{name}”, which the plan no longer has. No other rule allows for "
                "its looks."
            )
        assumed = [look.review for look in trail.looks if look.source == "assumed"]
        found += [
            f"There is no record of “{review}”. The bounds assume that it was held at its planned size."
            for review in assumed
        ]
    return list(dict.fromkeys(found))


def data_cautions(plan: Plan, results: Results) -> Iterator[str]:
    yield from (str(finding) for finding in results.findings if finding.prominent)
    if plan.arms:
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
