"""Drawing an amendment. Each edit changes a plan in place, and may give one that does not load or is refused."""

import json

from tests.ledger.proof.hypotheses import graph_of, rules_of, steps_of, treatments_of
from tests.ledger.proof.plans import HARM, POCOCK, SPENDING, accuracy_pair, boundaries, draw_graph, sometimes
from tests.ledger.proof.snapshots import OTHER, RENAMED, SCORES


def draw_amendment(random, plan):
    """Return the name of an edit, and the plan after it."""
    edits = [*_OF_PAIRS] if "diagnostic" in plan else [*_OF_RULES] if rules_of(plan, "boundaries") else [resize, add]
    edits += (
        [reweigh] * 3 if plan.get("families") else [reorder, reorder, make_step, make_rule] if steps_of(plan) else []
    )
    edit, amended = random.choice(edits), json.loads(json.dumps(plan))
    edit(random, amended)
    return edit.__name__, amended


def _some_rule(random, plan):
    return random.choice(list(rules_of(plan, "boundaries").items()))


def _members(plan):
    return list(graph_of(plan["families"]["efficacy"])[0]) if plan.get("families") else []


def _new_name(plan):
    return next(name for number in range(1, 99) if (name := f"rule {number}") not in plan["rules"])


def rename(random, plan):
    name, _ = _some_rule(random, plan)
    plan |= json.loads(json.dumps(plan).replace(f'"{name}"', f'"{_new_name(plan)}"'))


def copy(random, plan):
    plan["rules"][_new_name(plan)] = dict(_some_rule(random, plan)[1])


def turn(random, plan):
    _, rule = _some_rule(random, plan)
    if len(treatments_of(plan)) > 1 and sometimes(random, 2):
        rule["treatment"] = next(arm for arm in treatments_of(plan) if arm != rule["treatment"])
    else:
        rule["endpoint"] = random.choice([name for name in SCORES if name != rule["endpoint"]])


def redefine(random, plan):
    name = random.choice([_some_rule(random, plan)[1]["endpoint"], "w"])
    endpoint, own = plan["endpoints"][name], name + RENAMED if name in plan.get("clerical", ()) else name
    if sometimes(random, 2):
        endpoint["better"] = "lower" if endpoint["better"] == "higher" else "higher"
        endpoint["expected"]["difference"] *= -1
    else:
        endpoint["column"] = own if endpoint["column"].endswith(OTHER) else name + OTHER


def clerical(random, plan):
    name = _some_rule(random, plan)[1]["endpoint"]
    if plan["endpoints"][name]["column"] == name:
        plan["endpoints"][name]["column"] = name + RENAMED
        plan.setdefault("clerical", {})[name] = f"The database renamed {name}."


def add(random, plan):
    name, arm = _new_name(plan), random.choice(treatments_of(plan))
    used = [rule["endpoint"] for rule in rules_of(plan, "boundaries").values()]
    endpoint = next((each for each in SCORES if each not in used), "v")
    plan["rules"][name] = boundaries(endpoint, random.choice(SPENDING), harm=HARM, treatment=arm)
    if not used and sometimes(random, 2):
        del plan["rules"][next(iter(plan["rules"]))]
    if sometimes(random, 4):
        return
    if steps_of(plan):
        plan["analyses"][0]["steps"].append({"rule": name})
    else:
        members = _members(plan) or list(rules_of(plan, "boundaries"))[:-1]
        for member in members:
            plan["rules"][member].pop("alpha", None)
        plan["families"] = {"efficacy": draw_graph(random, [*members, name])}


def drop(random, plan):
    name, _ = random.choice(list(rules_of(plan, "boundaries", "bayesian").items()))
    del plan["rules"][name]
    if name in steps_of(plan):
        plan["analyses"][0]["steps"].remove({"rule": name})
    if name in _members(plan):
        others = [each for each in _members(plan) if each != name]
        plan["families"] = {"efficacy": draw_graph(random, others)} if others else {}


def resize(random, plan):
    size = plan["reviews"][-1]["subjects"] + random.choice([120, -60, 360])
    plan["reviews"][-1]["subjects"] = plan["enrolment"]["target"] = size


def respend(random, plan):
    (plan.get("diagnostic") or _some_rule(random, plan)[1])["efficacy"] = random.choice(SPENDING)


def change_sides(random, plan):
    _, rule = _some_rule(random, plan)
    if rule.pop("sides", 1) == 2:
        rule |= {"alpha": rule["alpha"] / 2, "harm": HARM}
    else:
        rule |= {"alpha": 2 * rule.get("alpha", 0.025), "sides": 2, "harm": None, "futility": None}


def change_binding(random, plan):
    _, rule = _some_rule(random, plan)
    rule["futility"] = POCOCK | {"binding": not (rule.get("futility") or {}).get("binding")}


def change_alpha(random, plan):
    owner = plan.get("diagnostic") or plan.get("families", {}).get("efficacy") or _some_rule(random, plan)[1]
    owner["alpha"] = owner.get("alpha", 0.025) * random.choice([2, 0.5])


def change_unit(random, plan):
    _some_rule(random, plan)[1].update(information="statistical", maximum=90)


def split(random, plan):
    plan.pop("families", None)
    plan.pop("analyses", None)


def reweigh(random, plan):
    members = _members(plan)
    plan["families"]["efficacy"].pop("shared_control", None)
    plan["families"]["efficacy"] |= draw_graph(random, random.choice([members, members[::-1]]))


def reorder(random, plan):
    steps = plan["analyses"][0]["steps"]
    steps.insert(0, steps.pop(random.choice(range(len(steps)))))


def make_step(random, plan):
    step = plan["analyses"][0]["steps"][-1]
    if step.get("rule") in rules_of(plan, "boundaries"):
        step["endpoint"] = plan["rules"].pop(step.pop("rule"))["endpoint"]


def make_rule(random, plan):
    step, name = plan["analyses"][0]["steps"][-1], _new_name(plan)
    if step.get("endpoint") in SCORES:
        plan["rules"][name], step["rule"] = boundaries(step.pop("endpoint"), random.choice(SPENDING)), name


def move_threshold(random, plan):
    random.choice(plan["diagnostic"]["endpoints"])["threshold"] = random.choice([0.3, 0.5])


def move_goal(random, plan):
    plan["diagnostic"]["goals"]["sensitivity"] = random.choice([0.65, 0.7, 0.75])


def rename_score(random, plan):
    pair = random.choice(plan["diagnostic"]["endpoints"])
    if pair["score"] in SCORES:
        pair["score"] += RENAMED
        plan.setdefault("clerical", {})[pair["name"]] = "The device's export has new headings."


def add_pair(random, plan):
    plan["diagnostic"]["endpoints"].insert(random.choice([2, 0]), accuracy_pair("v"))


def reorder_pairs(random, plan):
    plan["diagnostic"]["endpoints"].reverse()


_OF_RULES = (rename, copy, turn, turn, redefine, clerical, add, add, drop, resize, respend, change_sides)
_OF_RULES += (change_binding, change_alpha, change_unit, split)
_OF_PAIRS = (resize, respend, move_threshold, move_goal, rename_score, add_pair, reorder_pairs, change_alpha)
CLERICAL = ("clerical", "rename_score")
