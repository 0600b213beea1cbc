"""Drawing the first plan of a trial. Each choice lists its simplest option first."""

from tests.ledger.proof.further_rules import with_further_rules
from tests.ledger.proof.hypotheses import rules_of
from tests.ledger.proof.snapshots import RENAMED, SCORES

OF, POCOCK = {"method": "lan-demets-obrien-fleming"}, {"method": "lan-demets-pocock"}
SPENDING = (POCOCK, OF, {"method": "hwang-shih-decani", "gamma": -2}, {"method": "kim-demets", "rho": 2})
SHAPES = ({"method": "haybittle-peto", "z": 2.4}, {"method": "unified", "p": 0.75})
GIVEN = (
    {"method": "stated", "p": 0.004},
    {"method": "haybittle-peto", "z": 2.6, "final": "unadjusted"},
    {"method": "triangular"},
    {"method": "final-only"},
)
GIVEN_FUTILITY = (
    {"method": "conditional-power", "below": 0.2},
    {"method": "predictive-power", "below": 0.1},
    {"method": "stated", "effect": 0.05},
    {"method": "stated", "z": 0.3, "binding": True},
)
HARM = POCOCK | {"alpha": 0.05}
BAYESIAN = {"type": "bayesian", "endpoint": "b", "success": 0.975}
SIZE = 360


def sometimes(random, one_in):
    return random.choice([False] * (one_in - 1) + [True])


def draw_plan(random):
    plan = random.choice([_single, _graph, _order, _diagnostic, _apart, _graph, _single, _shared])(random)
    return with_further_rules(random, plan) if "arms" in plan and sometimes(random, 3) else plan


def base_plan(sizes, arms=("Low",), **sections):
    score = {"type": "continuous", "better": "higher", "expected": {"difference": 0.35, "sd": 1}}
    endpoints = {name: score | {"label": f"Score {name}", "column": name} for name in SCORES}
    return _schedule(sizes) | {
        "arms": [{"name": "Control", "control": True}, *({"name": arm} for arm in arms)],
        "endpoints": endpoints | {"b": {"label": "Response", "type": "binary", "column": "b", "better": "higher"}},
        **sections,
    }


def boundaries(endpoint, efficacy, **fields):
    return {"type": "boundaries", "endpoint": endpoint, "efficacy": efficacy, **fields}


def draw_graph(random, names):
    """Draw Holm's procedure, a fixed order, a fallback or a circle, each written out as weights and transitions."""
    shares = random.choice([(1, 1, 1, 1), (4, 1, 0, 1), (1, 0, 0, 0), (1, 3, 1, 0)])
    shares = [shares[place % 4] for place in range(len(names))]
    weights = {name: share / sum(shares) for name, share in zip(names, shares, strict=True)}
    form = random.choice(["to all", "down the list", "round"]) if len(names) > 1 else "down the list"
    if form == "to all":
        transitions = {name: {other: 1 / (len(names) - 1) for other in names if other != name} for name in names}
    else:
        targets = names[1:] + (names[:1] if form == "round" else [])
        transitions = {name: {other: 1.0} for name, other in zip(names, targets, strict=False)}
    return {"weights": weights, "transitions": transitions}


def _schedule(sizes):
    return {
        "title": "A drawn trial",
        "subjects": {"id": "id"},
        "enrolment": {"target": sizes[-1]},
        "reviews": [{"name": f"Review {n}", "subjects": size} for n, size in enumerate(sizes, start=1)],
    }


def _randomised(random, arms=("Low",)):
    plan = base_plan(random.choice([(180, SIZE), (120, 240, SIZE), (120, 240, SIZE), (90, 180, 270, SIZE)]), arms)
    if len(plan["reviews"]) > 2 and sometimes(random, 3):
        random.choice(plan["reviews"][:-1])["tests"] = random.choice([["harm", "safety"], ["futility", "harm"]])
    return plan


def _rule(random, endpoint, *, is_member=False, **fields):
    rule = boundaries(endpoint, random.choice(SPENDING + (() if is_member else SHAPES + GIVEN)), **fields)
    extra = random.choice(["harm", "harm", "none", "futility", "binding", "sides", "given"])
    if extra == "given" and rule["efficacy"]["method"] != "triangular":
        return rule | {"futility": random.choice(GIVEN_FUTILITY), "harm": {"method": "stated", "z": -2.3}}
    if extra == "sides" and not is_member:
        return rule | {"sides": 2, "alpha": 2 * fields.get("alpha", 0.025)}
    if extra in ("futility", "binding") and rule["efficacy"] in SPENDING:
        rule["futility"] = POCOCK | {"binding": extra == "binding" and not is_member}
    return rule if extra == "none" else rule | {"harm": HARM}


def _with_adaptation_or_history(random, plan):
    rules, lead = plan["rules"], next(iter(rules_of(plan, "boundaries")), None)
    extra = random.choice(["none", "zone", "zone", "blinded", "held", "unblinded"]) if lead else "none"
    if extra == "zone":
        test = "weighted" if "families" in plan else random.choice(["weighted", "conventional"])
        limits = random.choice([(0.3, 0.9), (0.02, 0.9)])
        rules["zone"] = {"type": "promising-zone", "boundaries": lead, "zone": limits, "test": test}
        rules["zone"] |= {"target_power": 0.9, "maximum": 2 * SIZE, "step": 6}
    elif extra == "unblinded":
        rules["zone"] = {"type": "unblinded-reestimation", "boundaries": lead, "target_power": 0.9, "maximum": 2 * SIZE}
        rules["zone"] |= {"step": 6, "test": random.choice(["inverse-normal", "sum-of-p"])}
    elif extra == "blinded":
        rules["size"] = {"type": "blinded-reestimation", "endpoint": rules[lead]["endpoint"], "maximum": 2 * SIZE}
        if sometimes(random, 2):
            rules["size"]["automatic"], plan["open"] = True, ["blinded-reestimation"]
    elif extra == "held" and len(plan["reviews"]) > 2:
        first, arms = plan["reviews"][0], len(plan["arms"])
        first["held"] = {"information": dict.fromkeys(rules_of(plan, "boundaries"), 2 * first["subjects"] / arms + 6)}
    return plan


def _single(random):
    rule = (
        _rule(random, "y")
        if not sometimes(random, 8)
        else BAYESIAN | random.choice([{}, {"prior": {"effect": {"sd": 0.3}}}])
    )
    return _with_adaptation_or_history(random, _randomised(random) | {"rules": {"first": rule}})


def _shared(random):
    efficacy, arms = random.choice(SPENDING), {"first": "Low", "second": "High"}
    rules = {name: boundaries("y", efficacy, treatment=arm, harm=HARM) for name, arm in arms.items()}
    return _randomised(random, ("Low", "High")) | {
        "rules": rules,
        "families": {"efficacy": {"shared_control": list(arms)}},
    }


def _apart(random):
    alpha = random.choice([0.0125, 0.025])
    if sometimes(random, 2):
        plan = _randomised(random, ("Low", "High"))
        rules = [_rule(random, "y", alpha=alpha, treatment=arm) for arm in ("Low", "High")]
    else:
        plan, rules = _randomised(random), [_rule(random, name, alpha=alpha) for name in "yw"]
    return _with_adaptation_or_history(random, plan | {"rules": dict(zip(("first", "second"), rules, strict=True))})


def _order(random):
    rules = {"first": _rule(random, "y")}
    steps = [{"rule": "first"}]
    second = random.choice(["step", "rule", "if stopping", "posterior", "bayesian", "bayesian first"])
    if second == "rule":
        rules["second"] = _rule(random, "w")
    elif second == "if stopping":
        rules["second"] = boundaries("w", random.choice(SPENDING), only_if_stopping=True)
    elif second.startswith("bayesian"):
        rules["second"] = dict(BAYESIAN)
    steps.append(
        {"step": {"endpoint": "w"}, "posterior": {"endpoint": "b", "test": "posterior", "threshold": 0.95}}.get(
            second, {"rule": "second"}
        )
    )
    steps = steps[:: -1 if second == "bayesian first" else 1] + ([{"endpoint": "v"}] if sometimes(random, 2) else [])
    plan = _randomised(random) | {
        "rules": rules,
        "analyses": [{"type": "testing-order", "at": "every", "steps": steps}],
    }
    return _with_adaptation_or_history(random, plan)


def _graph(random):
    if sometimes(random, 4):
        plan = _randomised(random, ("Low", "High"))
        members = [_rule(random, "y", is_member=True, treatment=arm) for arm in ("Low", "High")]
    else:
        plan = _randomised(random)
        members = [_rule(random, name, is_member=True) for name in SCORES[: random.choice([2, 3])]]
    for rule in members:
        rule["spending_time"] = random.choice(["information", "planned", "lesser"])
    if sometimes(random, 2) and not any("tests" in review for review in plan["reviews"]):
        own = random.choice([plan["reviews"][:-1], plan["reviews"][1:], plan["reviews"][::2]])
        members[-1]["looks"] = {review["name"]: 2 * review["subjects"] / len(plan["arms"]) for review in own}
        if len(own) == 2 and sometimes(random, 2):
            members[-1]["spending_time"] = [0.7, 1]
    rules = dict(zip(("first", "second", "third"), members, strict=False))
    plan |= {"rules": rules, "families": {"efficacy": draw_graph(random, list(rules))}}
    return _with_adaptation_or_history(random, plan)


def accuracy_pair(name):
    return {"name": f"Pair {name}", "score": name, "threshold": 0.5, "reference": "truth"}


def _diagnostic(random):
    section = {
        "readings": {"scores": [name + ending for name in SCORES for ending in ("", RENAMED)]},
        "endpoints": [accuracy_pair(name) for name in SCORES[: random.choice([1, 2, 2])]],
        "goals": {"sensitivity": 0.7, "specificity": 0.5},
        "efficacy": random.choice(SPENDING),
        "maximum": 2 * SIZE,
    }
    plan = _schedule(random.choice([(120, 240, SIZE), (180, SIZE)])) | {"diagnostic": section}
    if not sometimes(random, 3):
        section["threshold_change"] = {}
    elif len(plan["reviews"]) > 2 and sometimes(random, 2):
        plan["reviews"][0]["held"] = {"information": 125}
    if sometimes(random, 2):
        test = random.choice(["weighted", "conventional"])
        section["promising_zone"] = {"zone": [0.2, 0.95], "target_power": 0.95, "test": test, "step": 5}
    if sometimes(random, 2):
        section["endpoints"][0]["prevalence"] = 0.4
    return plan
