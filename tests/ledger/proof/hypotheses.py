"""What each test of a drawn plan means, and how much alpha the plan has. Both are read from the plan's text alone."""

from dataclasses import dataclass, replace
from itertools import pairwise

USUAL_ALPHA = 0.025


@dataclass(frozen=True)
class Hypothesis:
    kind: str
    column: str
    sign: int = 1
    arm: str = ""
    unit: str = "subjects"
    threshold: float | None = None
    goals: tuple[float, float] | None = None
    set_aside: int = 0
    """The number of subjects from before a diagnostic trial's restart."""

    @property
    def claim(self):
        """Leave out the unit of information and the kind of bound, which are no part of what is claimed."""
        return replace(self, unit="", kind="bounded" if self.carries_alpha else "bayesian")

    @property
    def carries_alpha(self):
        return self.kind not in ("bayesian", "posterior-step")


def treatments_of(plan):
    return [arm["name"] for arm in plan.get("arms", ()) if not arm.get("control")]


def rules_of(plan, *kinds):
    """Leave out a boundaries rule that only watches for harm, since it tests no hypothesis."""
    rules = {name: rule for name, rule in plan.get("rules", {}).items() if rule["type"] in kinds}
    return {name: rule for name, rule in rules.items() if rule["type"] != "boundaries" or "efficacy" in rule}


def steps_of(plan):
    """Name each step of the testing order as the results do."""
    steps = plan["analyses"][0]["steps"] if plan.get("analyses") else []
    return {step.get("rule", f"testing order 1, step {n}"): step for n, step in enumerate(steps, start=1)}


def hypotheses_of(plan):
    if section := plan.get("diagnostic"):
        goals = (section["goals"]["sensitivity"], section["goals"]["specificity"])
        return {
            each["name"]: Hypothesis("accuracy", each["score"], threshold=each["threshold"], goals=goals)
            for each in section["endpoints"]
        }
    found = {}
    for name, rule in rules_of(plan, "boundaries", "bayesian").items():
        found[name] = _comparison(plan, "if-stopping" if rule.get("only_if_stopping") else rule["type"], rule)
    for name, step in steps_of(plan).items():
        if "endpoint" in step:
            found[name] = _comparison(plan, "posterior-step" if "threshold" in step else "step", step)
    return found


def _comparison(plan, kind, test):
    endpoint, arm = plan["endpoints"][test["endpoint"]], test.get("treatment", treatments_of(plan)[0])
    sign = 1 if endpoint["better"] == "higher" else -1
    return Hypothesis(kind, endpoint["column"], sign, arm, test.get("information", "subjects"))


def families_of(plan):
    """List each family's one-sided alpha, weights and transitions. A rule that is in none is a family by itself."""
    if section := plan.get("diagnostic"):
        return [(section.get("alpha", USUAL_ALPHA), *_in_order([each["name"] for each in section["endpoints"]]))]
    alphas = {name: USUAL_ALPHA if each.carries_alpha else 0.0 for name, each in hypotheses_of(plan).items()}
    for name, rule in rules_of(plan, "boundaries").items():
        alphas[name] = rule.get("alpha", USUAL_ALPHA) / rule.get("sides", 1)
    families = [(each.get("alpha", USUAL_ALPHA), *graph_of(each)) for each in plan.get("families", {}).values()]
    if steps := list(steps_of(plan)):
        families.append((max(alphas[name] for name in steps), *_in_order(steps)))
    grouped = {name for _, weights, _ in families for name in weights}
    return families + [(alpha, {name: 1.0}, {}) for name, alpha in alphas.items() if name not in grouped]


def graph_of(family):
    if names := family.get("shared_control"):
        others = {name: {other: 1 / (len(names) - 1) for other in names if other != name} for name in names}
        return dict.fromkeys(names, 1 / len(names)), others
    return family["weights"], family["transitions"]


def _in_order(names):
    weights = {name: float(name == names[0]) for name in names}
    return weights, {name: {following: 1.0} for name, following in pairwise(names)}
