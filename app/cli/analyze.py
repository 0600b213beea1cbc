"""`interlock analyze`: one review from files, with no server. The same input gives the same bytes."""

from datetime import date
from pathlib import Path

from pydantic import ValidationError

from app.analysis.occasion import Occasion
from app.analysis.provenance import FileRecord, Provenance
from app.analysis.results import Results
from app.analysis.review import analyse
from app.analysis.timing import likeliest_review
from app.cli.failure import Failure, read_file
from app.intake.arrangement import Upload, read_uploads
from app.intake.findings import UnusableData
from app.intake.snapshot import read_snapshot
from app.intake.trial_data import TrialData
from app.plans.loading import decode_plan, load_plan
from app.plans.plan import Plan
from app.plans.problems import InvalidPlan
from app.private_files import write_private
from app.reports.closed_report import cautions, closed_report
from app.reports.html import standalone_html
from app.reports.open_report import open_report


def analyze(
    *, plan_file: Path, files: list[Path], out: Path, cutoff: date | None, review: int | None, previous: Path | None
) -> None:
    plan_content = read_file(plan_file)
    uploads = [Upload(path.name, read_file(path)) for path in sorted(files, key=lambda path: path.name)]
    provenance = Provenance(
        plan=FileRecord.of(plan_file.name, plan_content),
        plan_version=None,
        files=[FileRecord.of(upload.name, upload.content) for upload in uploads],
    )
    earlier = _earlier_results(previous) if previous else None
    try:
        plan = load_plan(plan_file.name, decode_plan(plan_file.name, plan_content))
        intake = read_snapshot(plan, read_uploads(plan, uploads), cutoff, split_key=True)
        if intake.key is None:
            raise Failure(
                f"No file has arms in the column {plan.key.assigned}. Add the key, or correct `key.assigned`."
            )
        occasion = _occasion(plan, intake.data, review, earlier)
        results = analyse(plan, intake, intake.key, occasion, earlier, provenance)
    except (InvalidPlan, UnusableData) as error:
        raise Failure(str(error)) from None
    _write(out, plan, results)
    # No result is printed: a terminal or a log is easily seen by someone who must stay blind.
    print(f"Analysed as review {occasion.number}, “{occasion.name}”.", *cautions(plan, results.closed), sep="\n")
    print(f"Wrote open.html, closed.html and results.json in {out}. Only the first is blinded.")


def _earlier_results(path: Path) -> Results:
    try:
        return Results.model_validate_json(read_file(path))
    except ValidationError:
        raise Failure(f"{path} is not a results.json that Interlock wrote.") from None


def _occasion(plan: Plan, data: TrialData, number: int | None, earlier: Results | None) -> Occasion:
    held = earlier.last_planned_number if earlier else 0
    if earlier and earlier.title != plan.title:
        raise Failure(f"The previous results are of another trial, “{earlier.title}”. The plan's title must match.")
    if earlier and earlier.open.cutoff and data.cutoff and data.cutoff <= earlier.open.cutoff:
        raise Failure(f"The previous review had the cut-off {earlier.open.cutoff}. Give a later one with --cutoff.")
    number = number or likeliest_review(plan, data, after=held)
    if not held < number <= len(plan.reviews) or plan.reviews[number - 1].held:
        raise Failure(
            f"Review {number} is not still to come: the plan has {len(plan.reviews)}. Check --review and --previous."
        )
    return Occasion.planned(plan, number, assumes_earlier_reviews=earlier is None)


def _write(out: Path, plan: Plan, results: Results) -> None:
    blinded = standalone_html(open_report(plan, results.open))
    closed = standalone_html(closed_report(plan, results))
    out.mkdir(parents=True, exist_ok=True)
    write_private(out / "results.json", results.model_dump_json(indent=1) + "\n")
    write_private(out / "closed.html", closed)
    (out / "open.html").write_bytes(blinded.encode())
