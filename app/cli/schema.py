"""`interlock schema`."""

import json

from app.plans.schema import plan_schema


def schema() -> None:
    print(json.dumps(plan_schema(), indent=1))
