"""`interlock analyze`: one review from files, with no server. The same input gives the same bytes."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import pyarrow as pa

from app.analysis.allocation import implied_key
from app.analysis.extras import ExtraData, analyse_extras
from app.analysis.lists.roster import RosterMaker
from app.analysis.provenance import FileRecord, Provenance
from app.analysis.results import Results
from app.analysis.review import analyse
from app.analysis.supplied import estimate_faults
from app.backticks import with_quotes
from app.cli.failure import Failure, read_file
from app.cli.mask import draw_mask, mask_text, read_mask, subjects_of_draw
from app.cli.review_choice import comparison_if_stopping, planned_review, routine_review, unscheduled_review
from app.cli.review_history import BoardsChoice, read_history, read_plan
from app.cli.supplied_file import read_supplied
from app.document.blocks import Verdict
from app.intake.arrangement import Upload, read_uploads
from app.intake.files import Table
from app.intake.key_checks import check_key
from app.intake.snapshot import read_snapshot
from app.intake.splitting import why_no_key
from app.language.problems import InvalidPlan
from app.language.reviews import Test
from app.plans.extras import Extra, extended
from app.plans.loading import decode_plan
from app.plans.plan import Plan
from app.private_files import write_private
from app.reports.added_sections import with_section
from app.reports.closed_report import closed_report
from app.reports.disclosures import disclosure_warnings
from app.reports.extras import with_extras
from app.reports.formats import Ending, written
from app.reports.lists.appendix import appendix
from app.reports.lists.linking import with_links
from app.reports.open_report import open_report
from app.reports.sections.cautions import cautions
from app.spreadsheets import csv_file
from app.tables.findings import Finding, UnusableData, as_rows

_FORMATS: dict[Ending, str] = {"html": "HTML", "pdf": "PDF", "docx": "Word", "pptx": "slides", "xlsx": "workbooks"}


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
    unscheduled: Sequence[Test] | None = None,
    earlier_plans: Sequence[Path] = (),
    is_stopped: bool | None = None,
    routine: bool = False,
    supplied: Path | None = None,
    also: Sequence[Ending] = (),
    extras: Sequence[Path] = (),
    listings: bool = False,
    board_size: int | None = None,
    board_target: int | None = None,
    board_reason: str | None = None,
    board_restart: bool = False,
    mask: Path | None = None,
) -> None:
    if (review is not None) + (unscheduled is not None) + if_stopping + routine > 1:
        raise Failure("Give only one of --review, --routine, --unscheduled and --if-stopping.")
    if is_stopped is not None and previous is None:
        raise Failure("--stopped and --went-on need --previous, with the results of the last review.")
    try:
        plans = [read_plan(path) for path in (*earlier_plans, plan_file)]
        choice = BoardsChoice(board_size, board_target, board_reason, board_restart)
        plan, past = plans[-1].plan, read_history(previous, plans, accepted=accepted, choice=choice)
        uploads = [Upload(path.name, read_file(path)) for path in sorted(files, key=lambda path: path.name)]
        records = [FileRecord.of(upload.name, upload.content) for upload in uploads]
        estimates = []
        if supplied is not None:
            content = read_file(supplied)
            estimates = read_supplied(supplied.name, content)
            records.append(FileRecord.of(supplied.name, content))
        tables = read_uploads(plan, uploads)
        # Each form of the data is let go once the next is made. A large trial would otherwise hold them all at once.
        del uploads
        intake = read_snapshot(plan, tables, cutoff, split_key=True)
        key = intake.key if plan.needs_a_key else implied_key(plan, intake.data)
        if key is None:
            raise Failure(why_no_key(plan, tables))
        added = [_read_extra(path, plan, tables, cutoff) for path in extras]
        is_stopped = past.state.is_stopped if is_stopped is None else is_stopped
        if if_stopping:
            occasion = comparison_if_stopping(plan, intake.data, past.state)
        elif routine:
            occasion = routine_review(plan, intake.data, past.state)
        elif unscheduled is not None:
            occasion = unscheduled_review(plan, intake.data, past.state, unscheduled)
        else:
            occasion = planned_review(plan, intake.data, past, review, is_stopped=is_stopped)
        if faults := list(estimate_faults(plan, occasion, estimates)):
            raise Failure("\n".join([*faults, *([] if supplied else ["Name a file of them with --supplied."])]))
        drawn_from = subjects_of_draw(plan, intake.data, past.previous)
        if mask:
            control_is_a = read_mask(mask, plan)
        else:
            is_masked = plan.can_be_masked and occasion.is_masked(plan)
            control_is_a = is_masked and draw_mask(plan, intake.data, key, drawn_from)
        key_findings = check_key(plan, tables, {}, intake.data, key, None) if plan.needs_a_key else []
        del tables
        rosters: list[RosterMaker] = []
        results = analyse(
            plan,
            intake,
            key,
            occasion,
            past.previous,
            Provenance(plan=plans[-1].record, plan_version=None, files=records),
            adaptations=past.adaptations,
            control_is_a=control_is_a,
            earlier_plans=[each.plan for each in plans[:-1]],
            is_stopped=is_stopped,
            past=past.ledger,
            supplied=estimates,
            keep_roster=rosters.append if listings else None,
        )
        found = analyse_extras(plan, results, key, added, control_is_a=control_is_a)
        results = results.model_copy(update={"extras": found, "mask_subjects": drawn_from})
    except (InvalidPlan, UnusableData) as error:
        raise Failure(str(error)) from None
    del intake, key, added
    # Arrow keeps what it has freed, and the typesetter could not use that.
    pa.default_memory_pool().release_unused()
    endings = [each for each in _FORMATS if each in ("html", "pdf", *also)]
    _write(out, plan, results, endings, past.departure)
    _write_listings(out / "closed-listings.zip", plan, results, rosters, is_asked=listings)
    _write_key_checks(out / "key-checks.csv", key_findings)
    if results.hides_arms:
        write_private(out / "mask.txt", mask_text(plan, control_is_a=control_is_a))
        print("The arms are masked. Their meaning is in mask.txt, which is not for the board.")
        print("Nor is results.json: its record of the files and its data checks can give the meaning away.")
    # No result is printed: a terminal or a log is easily seen by someone who must stay blind.
    print(f"Analysed as “{occasion.name}”.", *map(with_quotes, cautions(plan, results)), sep="\n")
    if (routine or unscheduled is not None) and previous is None:
        print("With no --previous, this is taken to be the trial's first review, and no earlier look is allowed for.")
    for warning in disclosure_warnings(plan):
        print(f"{warning.headline}.", *warning.sentences)
    blinded = "Only open.* is blinded." if occasion.is_open else "Even open.* would tell the sponsor of this review."
    *others, last = (_FORMATS[each] for each in endings)
    print(f"Wrote the open and closed reports, as {', '.join(others)} and {last}, and results.json in {out}. {blinded}")


def _read_extra(path: Path, plan: Plan, tables: Sequence[Table], cutoff: date | None) -> ExtraData:
    extra = Extra(name=path.name, text=decode_plan(path.name, read_file(path)))
    return ExtraData(extra, read_snapshot(extended(plan, extra).plan, tables, cutoff, split_key=True))


def _write(out: Path, plan: Plan, results: Results, endings: Sequence[Ending], departure: Verdict | None) -> None:
    blinded, closed = open_report(plan, results.open), with_extras(closed_report(plan, results), plan, results)
    if departure:
        closed = with_section(closed, "The board's own choice", [departure])
    private = {"results.json": f"{results.model_dump_json(indent=1)}\n".encode()}
    private |= {f"closed.{ending}": written(closed, ending) for ending in endings}
    public = {f"open.{ending}": written(blinded, ending) for ending in endings}
    out.mkdir(parents=True, exist_ok=True)
    for name, content in private.items():
        write_private(out / name, content)
    for name, content in public.items():
        (out / name).write_bytes(content)
    older = [f"{side}.{ending}" for ending in _FORMATS if ending not in endings for side in ("open", "closed")]
    if stale := [name for name in older if (out / name).exists()]:
        print(f"Left from an earlier run, and not written again: {', '.join(stale)}. Remove them, or give --also.")


def _write_listings(path: Path, plan: Plan, results: Results, rosters: list[RosterMaker], *, is_asked: bool) -> None:
    if rosters:
        write_private(path, appendix(with_links(closed_report(plan, results), rosters[0]())[1]))
        print(f"The full listings are in {path.name}. They are closed, and give each subject's arm.")
        return
    if is_asked:
        print("No listings are written, since at this review they would tell what A and B mean.")
    if path.exists():
        print(f"Left from an earlier run, and not written again: {path.name}. Remove it.")


def _write_key_checks(path: Path, findings: list[Finding]) -> None:
    """Write what the checks of the key found to a file of its own, or remove that file if they found nothing.

    It is kept apart from the results, since a column that predicts the arm would see through a mask.
    """
    if findings:
        write_private(path, csv_file(as_rows(findings)))
        print(f"The checks of the key found something. It is in {path.name}, which is for the statistician alone.")
    else:
        path.unlink(missing_ok=True)
