"""`interlock audit`: checking the audit trail, taking a checkpoint to keep elsewhere, and listing accounts' events."""

from pathlib import Path

from pydantic import ValidationError

from app.cli.failure import Failure, read_file
from app.cli.running import opened, read_settings
from app.firewall import chains


def audit(*, home: Path | None, action: str, checkpoint: Path | None, export: Path | None = None) -> None:
    kept = _read(checkpoint) if checkpoint and action == "verify" else None
    if export and action == "verify":
        _verify_export(export, kept)
        return
    with opened(read_settings(home), demo=None) as store, store.unrestricted() as db:
        if action == "accounts":
            for entry in chains.of_accounts(db):
                print(entry.created_at.isoformat(timespec="seconds"), entry.action, entry.target, entry.actor, sep="\t")
            return
        if faults := list(chains.faults(db, kept)):
            raise Failure("\n".join(faults))
        if action == "checkpoint":
            print(chains.checkpoint(db).model_dump_json(indent=1))
        else:
            print(f"Every chain is unbroken{', and holds all that the checkpoint did' if kept is not None else ''}.")


def _verify_export(path: Path, kept: chains.Checkpoint | None) -> None:
    try:
        entries = [chains.Entry.model_validate_json(line) for line in read_file(path).splitlines()]
    except ValidationError:
        entries = []
    if not entries:
        raise Failure(f"{path} is not an exported chain. Download one from the trial's audit trail.")
    if faults := list(chains.faults_in_export(entries, kept)):
        raise Failure("\n".join(faults))
    print(f"Its {len(entries):,} entries are unbroken{', and hold all that the checkpoint did' if kept else ''}.")


def _read(path: Path) -> chains.Checkpoint:
    try:
        return chains.Checkpoint.model_validate_json(read_file(path))
    except ValidationError:
        raise Failure(f"{path} is not a checkpoint. Make one with: interlock audit checkpoint > FILE") from None
