"""A review's results alone, for tests that read no report."""

from app.analysis.provenance import FileRecord, Provenance
from app.analysis.results import Results
from app.analysis.review import analyse
from app.rules.base.which_review import Occasion
from tests.support.reviews import read


def results_of(plan, *uploads, number=1, after=None, cutoff=None, occasion=None, adaptations=(), control_is_a=True):
    intake = read(plan, *uploads, cutoff=cutoff)
    provenance = Provenance(plan=FileRecord.of("plan", b""), plan_version=1, files=[])
    occasion = occasion or Occasion.planned(plan, number)
    fresh = analyse(
        plan, intake, intake.key, occasion, after, provenance, adaptations=adaptations, control_is_a=control_is_a
    )
    return Results.model_validate_json(fresh.model_dump_json())
