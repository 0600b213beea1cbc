"""A plan as the blinded side may read it, where it closes its adaptation rule."""

import json

import yaml

from app.plans.document import parse
from app.plans.plan import Plan
from app.plans.rules import PromisingZoneRule

_WITHHELD = "withheld from the blinded side"


def without_adaptation_rule(plan: Plan, text: str) -> str:
    """Written out anew, since a comment or a stated figure could give the rule away too."""
    values = json.loads(json.dumps(parse(text).values))
    values.pop("check", None)
    for name in plan.rules_of(PromisingZoneRule):
        values["rules"][name] = _WITHHELD
    if plan.diagnostic is not None:
        values["diagnostic"] |= {
            part: _WITHHELD for part in ("promising_zone", "check") if part in values["diagnostic"]
        }
    return yaml.safe_dump(values, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)
