"""A review under the plan that `interlock init` drafts."""

from app.intake.drafting import draft_plan
from app.intake.files import read_tables
from app.plans.loading import load_plan
from tests.support.reviews import Reviewed


def drafted_estimate(*uploads, **options):
    tables = [each for file in uploads for each in read_tables(file.name, file.content)]
    plan = load_plan("plan.yaml", draft_plan(tables, **options))
    (result,) = Reviewed(plan, *uploads).closed.endpoints.values()
    return next(iter(result.contrasts.values())).comparison.estimate.value
