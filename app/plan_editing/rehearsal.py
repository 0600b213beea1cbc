"""A whole review under a plan that is not yet locked, on a dummy key. Nothing of it is stored."""

from app.analysis.dummy_key import dummy_key
from app.analysis.provenance import FileRecord, Provenance
from app.analysis.review import analyse
from app.analysis.supplied import made_up_estimates
from app.analysis.timing import likeliest_review
from app.document.blocks import Document
from app.plan_editing.file_reading import TrialFiles
from app.plan_editing.values import FILE
from app.plans.plan import Plan
from app.reports.closed_report import closed_report
from app.reports.open_report import open_report
from app.rules.base.which_review import Occasion


def rehearsed(plan: Plan, text: str, files: TrialFiles, number: int | None, *, closed: bool, seed: int) -> Document:
    """Return the closed or the open report of a review: by default, of the one that fits the data.

    The files are read without their key, so arms that they may hold reach no result. Raises UnusableData.
    """
    intake = files.read_under(plan)
    number = number or likeliest_review(plan, intake.data, after=0) or len(plan.reviews)
    occasion = Occasion.planned(plan, number, assumes_earlier_reviews=True)
    key = dummy_key(plan, intake.data, seed=seed)
    records = [FileRecord.of(each.name, each.content) for each in files.uploads]
    provenance = Provenance(plan=FileRecord.of(FILE, text.encode()), plan_version=None, files=records)
    supplied = made_up_estimates(plan, intake.data, key, occasion, seed=seed)
    results = analyse(plan, intake, key, occasion, None, provenance, control_is_a=True, supplied=supplied)
    report = closed_report(plan, results) if closed else open_report(plan, results.open)
    return report.model_copy(update={"dry_run": True, "has_true_results": not plan.needs_a_key})
