"""Holding a chain's reviews by calling `analyse`, with each result passed through its stored form."""

import json

from app.analysis.provenance import FileRecord, Provenance
from app.analysis.results import Results
from app.analysis.review import analyse
from app.ledger.scheduling import admit_correction, admit_review
from app.plans.amending import amendment_faults
from app.plans.unscheduled import unscheduled_fault
from app.tables.findings import UnusableData
from tests.support.reviews import read


class Refusal(Exception):
    """The product said no, and gave a reason."""


class Direct:
    has_every_option = True
    """It can join a trial late and withdraw an adaptation, which the server and the command line cannot both do."""

    def begin(self, version):
        """Nothing is stored between reviews."""

    def recommend(self, *, adapts, stop, is_accepted):
        """Each request says what has been accepted."""

    def amend(self, versions, amended, last):
        held = {review.number for review in (last.chain if last else ()) if review.number}
        if faults := amendment_faults([each.plan for each in versions], amended.plan, held):
            raise Refusal(*faults)

    def hold(self, request):
        if reason := _reason_to_refuse(request):
            raise Refusal(reason)
        try:
            return analysed(request)
        except UnusableData as error:
            raise Refusal(str(error)) from None


def _reason_to_refuse(request):
    occasion = request.occasion
    if request.corrects:
        return admit_correction(request.corrects.state, cutoff=request.cutoff)
    if occasion.stopping_at:
        return None
    if occasion.number is None and (fault := unscheduled_fault(request.version.plan, occasion.tests)):
        return fault
    return request.previous and admit_review(request.previous.state, number=occasion.number, cutoff=request.cutoff)


def analysed(request):
    plan = request.version.plan
    intake = read(plan, *request.data.files(), cutoff=request.cutoff)
    fresh = analyse(
        plan,
        intake,
        intake.key,
        request.occasion,
        request.previous and request.previous.results,
        Provenance(plan=FileRecord.of("plan.json", request.version.text.encode()), plan_version=None, files=[]),
        adaptations=request.adaptations,
        control_is_a=True,
        corrected=request.corrects and request.corrects.results,
        earlier_plans=[each.plan for each in request.earlier_versions],
        is_stopped=request.is_stopped,
    )
    # Pydantic would store a NaN or an infinity as null, so they are looked for before it can.
    json.dumps(fresh.model_dump(), allow_nan=False, default=str)
    return Results.model_validate_json(fresh.model_dump_json())
