"""The background job: one run, from stored files to stored drafts. It can be repeated after a crash."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from uuid import UUID

from app.analysis.occasion import Occasion
from app.analysis.provenance import FileRecord, Provenance
from app.analysis.results import Results
from app.analysis.review import analyse
from app.faults import log_fault
from app.firewall import accounts, audit, gate, memberships
from app.firewall.audit import Action
from app.firewall.policy import Member
from app.firewall.refusals import NotVisible
from app.intake.arrangement import Upload, read_uploads
from app.intake.findings import UnusableData
from app.intake.key import Key, read_key
from app.intake.snapshot import read_snapshot
from app.plans.adaptations import Adaptation
from app.plans.plan import Plan
from app.reports.closed_report import closed_report
from app.reports.open_report import open_report
from app.store.database import Db, Store
from app.store.people import Role
from app.store.records import Kind, PlanVersion, Review, Run, RunState
from app.trials import adaptations, masks, plan_versions, reviews, snapshots
from app.trials.history import history

_FINISHED = (RunState.DONE, RunState.FAILED)


@dataclass(frozen=True)
class _Inputs:
    plan: Plan
    occasion: Occasion
    cutoff: date
    files: list[Upload]
    key: Upload
    previous: Results | None
    corrected: Results | None
    earlier_key: Upload | None
    provenance: Provenance
    adaptations: list[Adaptation]
    control_is_a: bool


def carry_out(store: Store, run_id: UUID) -> None:
    try:
        _carry_out(store, run_id)
    except UnusableData as error:
        give_up(store, run_id, error.messages)
    except NotVisible:
        give_up(store, run_id, ["The statistician who asked for this run no longer holds that role."])
    except Exception as error:
        reference = log_fault(error)
        give_up(store, run_id, [f"A fault in Interlock stopped the run. Give the operator the reference {reference}."])


def give_up(store: Store, run_id: UUID, messages: Sequence[str]) -> None:
    _finish(store, run_id, RunState.FAILED, {Kind.RUN_FAILURE: json.dumps(messages)})


def _carry_out(store: Store, run_id: UUID) -> None:
    if not _advance(store, run_id, RunState.READING):
        return
    with store.transaction() as db:
        inputs = _read(db, db.get_one(Run, run_id))
    plan = inputs.plan
    intake = read_snapshot(plan, read_uploads(plan, inputs.files), inputs.cutoff, split_key=False)
    key = read_key(plan, inputs.key)
    _advance(store, run_id, RunState.ANALYSING)
    results = analyse(
        plan,
        intake,
        key,
        inputs.occasion,
        inputs.previous,
        inputs.provenance,
        adaptations=inputs.adaptations,
        control_is_a=inputs.control_is_a,
        corrected=inputs.corrected,
        earlier_key=_readable_key(plan, inputs.earlier_key),
    )
    _advance(store, run_id, RunState.WRITING)
    drafts = {
        Kind.DRAFT_RESULTS: results.model_dump_json(),
        Kind.DRAFT_OPEN_REPORT: open_report(plan, results.open).model_dump_json(),
        Kind.DRAFT_CLOSED_REPORT: closed_report(plan, results).model_dump_json(),
    }
    _finish(store, run_id, RunState.DONE, drafts)


def _read(db: Db, run: Run) -> _Inputs:
    # The job reads as the person who asked for it, so it passes the same gate and leaves the same trail.
    member = memberships.member_of(db, accounts.person_of(run.statistician), run.trial_id)
    version = gate.find(db, member, PlanVersion, run.plan_version_id)
    files = snapshots.files(db, member, run.snapshot_id)
    key, earlier = _key_of(db, member, run), _built_on(db, member, run)
    provenance = Provenance(
        plan=FileRecord.of(version.file, version.text.encode()),
        plan_version=version.number,
        files=[FileRecord.of(file.name, file.content) for file in files],
    )
    return _Inputs(
        plan=plan_versions.plan_of(version),
        occasion=Occasion.model_validate(run, from_attributes=True),
        cutoff=run.snapshot.cutoff,
        files=files,
        key=key,
        previous=reviews.results(db, member, earlier.id) if earlier else None,
        corrected=reviews.results(db, member, run.corrects_id) if run.corrects_id else None,
        earlier_key=_key_of(db, member, gate.find(db, member, Run, earlier.run_id)) if earlier else None,
        provenance=provenance,
        adaptations=adaptations.loaded(run.adaptations),
        control_is_a=masks.control_is_a(db, member),
    )


def _built_on(db: Db, member: Member, run: Run) -> Review | None:
    """A correction builds on whatever the corrected review did."""
    released = {review.id: review for review in history(db, member).released}
    while run.corrects_id is not None:
        run = gate.find(db, member, Run, released[run.corrects_id].run_id)
    return released[run.follows_id] if run.follows_id else None


def _key_of(db: Db, member: Member, run: Run) -> Upload:
    return Upload("key.csv", gate.read(db, member, run.key_id, Kind.KEY))


def _readable_key(plan: Plan, stored: Upload | None) -> Key | None:
    try:
        return read_key(plan, stored) if stored else None
    except UnusableData:
        # An amendment has changed the key's columns or codes, so the two keys cannot be compared.
        return None


def _advance(store: Store, run_id: UUID, state: RunState) -> bool:
    with store.transaction() as db:
        run = _unfinished(db, run_id)
        if run is not None:
            run.state = state
        return run is not None


def _finish(store: Store, run_id: UUID, state: RunState, contents: dict[Kind, str]) -> None:
    with store.transaction() as db:
        run = _unfinished(db, run_id)
        if run is None:
            return
        # Writing needs no right to read, so the outcome is kept even if the role has since been revoked.
        author = Member(accounts.person_of(run.statistician), run.trial_id, "", "", Role.STATISTICIAN)
        for kind, text in contents.items():
            gate.write(db, author, run, kind, text.encode())
        run.state = state
        audit.record(db, author, Action.RUN_FINISHED if state is RunState.DONE else Action.RUN_FAILED, f"run {run.id}")


def _unfinished(db: Db, run_id: UUID) -> Run | None:
    run = db.get_one(Run, run_id)
    db.lock(run.trial_id)
    db.refresh(run)
    return None if run.state in _FINISHED else run
