"""`interlock watch`: one snapshot held to the rules that do not wait for a review, with no server."""

from datetime import date
from pathlib import Path

from app.analysis import watching
from app.cli.failure import Failure, read_file
from app.cli.review_history import read_history, read_plan
from app.intake.arrangement import Upload, read_uploads
from app.intake.key import read_key
from app.intake.snapshot import read_snapshot
from app.language.problems import InvalidPlan
from app.ledger.scheduling import numbers_to_come
from app.private_files import write_private
from app.reports.progress import progress_in_words
from app.rules.resizing import adapted
from app.tables.findings import UnusableData


def watch(
    *,
    plan_file: Path,
    files: list[Path],
    key_file: Path | None,
    cutoff: date | None,
    previous: Path | None,
    out: Path | None,
) -> None:
    """Print the verdicts, or write them to `out`. The exit status never tells of an alert."""
    try:
        written = read_plan(plan_file)
        plan, state = written.plan, read_history(previous, [written], accepted=False).state
        if not watching.is_watched(plan):
            raise Failure("The plan has nothing to judge between reviews: no pause rule, toxicity bound or `when`.")
        if key_file and not plan.needs_a_key:
            raise Failure("The plan has one arm, so it needs no key. Leave out --key.")
        tables = read_uploads(plan, [Upload(path.name, read_file(path)) for path in sorted(files)])
        intake = read_snapshot(plan, tables, cutoff, split_key=key_file is None)
        key = read_key(plan, Upload(key_file.name, read_file(key_file))) if key_file else intake.key
        ahead = next(iter(numbers_to_come(state)), None)
        found = watching.watch(adapted(plan, state.adaptations), intake.data, key, ahead)
    except (InvalidPlan, UnusableData) as error:
        raise Failure(str(error)) from None
    if out:
        write_private(out, f"{found.model_dump_json(indent=1)}\n")
        print(f"Wrote {out}, which is for the chair and the statistician alone.")
        return
    print("CLOSED: for the chair and the statistician alone.")
    for verdict in found.verdicts:
        print(f"\n{'ALERT. ' if verdict.tone == 'alert' else ''}{verdict.headline}", *verdict.sentences, sep="\n  ")
    if found.progress:
        print(f"\n{'DUE. ' if found.review_is_due else ''}{progress_in_words(found.progress)}")
