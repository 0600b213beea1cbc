"""The plan language as a JSON Schema, for editors. Loading a plan checks more than a schema can."""

from typing import Any

from app.plans.plan import Plan


def plan_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Plan.model_json_schema()}
