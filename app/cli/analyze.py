"""`interlock analyze`: one review from files, with no server. The same input gives the same bytes."""

from datetime import date
from hashlib import sha256
from pathlib import Path

from pydantic import ValidationError

from app.analysis.masking import meaning
from app.analysis.occasion import Occasion
from app.analysis.provenance import FileRecord, Provenance
from app.analysis.results import Results
from app.analysis.review import analyse
from app.analysis.timing import likeliest_review
from app.cli.failure import Failure, read_file
from app.intake.arrangement import Upload, read_uploads
from app.intake.findings import Finding, UnusableData, as_rows
from app.intake.key import Key
from app.intake.key_checks import check_key
from app.intake.snapshot import read_snapshot
from app.intake.trial_data import TrialData
from app.ledger.adaptations import Adaptation
from app.plans.loading import decode_plan, load_plan
from app.plans.plan import Plan
from app.plans.problems import InvalidPlan
from app.plans.resizing import adapted
from app.plans.rules import BoundariesRule
from app.private_files import write_private
from app.reports.closed_report import closed_report
from app.reports.html import standalone_html
from app.reports.open_report import open_report
from app.reports.pdf import pdf
from app.reports.sections.cautions import cautions
from app.spreadsheets import csv_file

_SUBJECTS_IN_MASK = 20


def analyze(
    *,
    plan_file: Path,
    files: list[Path],
    out: Path,
    cutoff: date | None,
    review: int | None,
    previous: Path | None,
    accepted: bool,
    if_stopping: bool,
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
        tables = read_uploads(plan, uploads)
        intake = read_snapshot(plan, tables, cutoff, split_key=True)
        if intake.key is None:
            raise Failure(
                f"No file holds the key, in the column {plan.secret_columns()[0]}. Add the key, or name its column "
                "in the plan: for arms, as `key.assigned`."
            )
        adaptations = _adaptations(earlier, accepted=accepted)
        occasion = (
            _if_stopping(plan, intake.data, earlier)
            if if_stopping
            else _occasion(adapted(plan, adaptations), intake.data, review, earlier)
        )
        control_is_a = _mask(intake.data, intake.key)
        results = analyse(
            plan, intake, intake.key, occasion, earlier, provenance, adaptations=adaptations, control_is_a=control_is_a
        )
    except (InvalidPlan, UnusableData) as error:
        raise Failure(str(error)) from None
    _write(out, plan, results)
    _write_key_checks(out / "key-checks.csv", check_key(plan, tables, {}, intake.data, intake.key, None))
    if results.mask in ("masked", "weak"):
        letters = meaning(plan, control_is_a=control_is_a)
        write_private(out / "mask.txt", "".join(f"{letter} is {arm}\n" for arm, letter in letters.items()))
        print("The arms are masked. Their meaning is in mask.txt, which is not for the board.")
    # No result is printed: a terminal or a log is easily seen by someone who must stay blind.
    print(f"Analysed as “{occasion.name}”.", *cautions(plan, results), sep="\n")
    print(f"Wrote the open and closed reports, as HTML and PDF, and results.json in {out}. Only open.* is blinded.")


def _earlier_results(path: Path) -> Results:
    try:
        return Results.model_validate_json(read_file(path))
    except ValidationError:
        raise Failure(f"{path} is not a results.json that Interlock wrote.") from None


def _adaptations(earlier: Results | None, *, accepted: bool) -> list[Adaptation]:
    if accepted and not (earlier and earlier.closed.proposals):
        raise Failure("--accepted needs --previous, with the results of a review whose rules proposed a change.")
    return [*earlier.open.adaptations, *earlier.closed.proposals * accepted] if earlier else []


def _mask(data: TrialData, key: Key) -> bool:
    """With no server to keep a secret, the arms of the first subjects serve: they stay the same at every review."""
    first = data.subjects.sort_values("enrolled", kind="stable").index[:_SUBJECTS_IN_MASK]
    return sha256(key.of(first).to_csv(lineterminator="\n").encode()).digest()[0] % 2 == 0


def _if_stopping(plan: Plan, data: TrialData, earlier: Results | None) -> Occasion:
    number = earlier.open.occasion.number if earlier else None
    if not any(rule.only_if_stopping for rule in plan.rules_of(BoundariesRule).values()):
        raise Failure("--if-stopping needs a rule with `only_if_stopping`.")
    if earlier is None or number is None or number >= len(plan.reviews) or earlier.open.cutoff != data.cutoff:
        raise Failure("--if-stopping needs --previous, with the results of an interim review at the same cut-off.")
    return Occasion.if_stopping(number)


def _occasion(plan: Plan, data: TrialData, number: int | None, earlier: Results | None) -> Occasion:
    held = earlier.last_planned_number if earlier else 0
    if earlier and earlier.title != plan.title:
        raise Failure(f"The previous results are of another trial, “{earlier.title}”. The plan's title must match.")
    if earlier and earlier.open.cutoff and data.cutoff and data.cutoff <= earlier.open.cutoff:
        raise Failure(f"The previous review had the cut-off {earlier.open.cutoff}. Give a later one with --cutoff.")
    number = number or likeliest_review(plan, data, after=held)
    if number is None:
        remedy = f"If you mean it, add --review {len(plan.reviews)}."
        raise Failure(
            f"Only the final analysis is left, and the data is short of its {plan.reviews[-1].size:,} "
            f"{plan.reviews[-1].unit}. {remedy}"
        )
    if not held < number <= len(plan.reviews) or plan.reviews[number - 1].held:
        raise Failure(
            f"Review {number} is not still to come: the plan has {len(plan.reviews)}. Check --review and --previous."
        )
    return Occasion.planned(plan, number, assumes_earlier_reviews=earlier is None)


def _write(out: Path, plan: Plan, results: Results) -> None:
    blinded, closed = open_report(plan, results.open), closed_report(plan, results)
    private = {
        "results.json": f"{results.model_dump_json(indent=1)}\n".encode(),
        "closed.html": standalone_html(closed).encode(),
        "closed.pdf": pdf(closed),
    }
    public = {"open.html": standalone_html(blinded).encode(), "open.pdf": pdf(blinded)}
    out.mkdir(parents=True, exist_ok=True)
    for name, content in private.items():
        write_private(out / name, content)
    for name, content in public.items():
        (out / name).write_bytes(content)


def _write_key_checks(path: Path, findings: list[Finding]) -> None:
    """Apart from the results: a column that predicts the arm would see through a mask."""
    if findings:
        write_private(path, csv_file(as_rows(findings)))
        print(f"The checks of the key found something. It is in {path.name}, which is for the statistician alone.")
    else:
        path.unlink(missing_ok=True)
