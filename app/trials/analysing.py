"""The background job: one run, from stored files to stored drafts. It can be repeated after a crash."""

import json
from collections.abc import Sequence
from uuid import UUID

from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.exc import OperationalError

from app.faults import log_fault
from app.firewall import accounts, audit, gate, memberships, staging
from app.firewall.audit import Action
from app.firewall.policy import Member
from app.firewall.refusals import NeedsSecondFactor, NotVisible
from app.reports.closed_report import closed_report
from app.reports.open_report import open_report
from app.store.database import Db, Store
from app.store.people import Role
from app.store.queue import Job, enqueue
from app.store.records import Kind, Run, RunState
from app.tables.findings import UnusableData
from app.trials.run_inputs import read_inputs
from app.trials.status import past_recommendations

_FINISHED = (RunState.DONE, RunState.FAILED)


def carry_out(store: Store, run_id: UUID) -> None:
    try:
        _carry_out(store, run_id)
    except UnusableData as error:
        give_up(store, run_id, error.messages)
    except (NotVisible, NeedsSecondFactor):
        give_up(store, run_id, ["The statistician who asked for this run no longer holds that role."])
    except OperationalError:
        # The database went away, which is no fault of the run. It is tried again.
        raise
    except Exception as error:
        reference = log_fault(error)
        give_up(store, run_id, [f"A fault in Interlock stopped the run. Give the operator the reference {reference}."])


def give_up(store: Store, run_id: UUID, messages: Sequence[str]) -> None:
    _finish(store, run_id, RunState.FAILED, {Kind.RUN_FAILURE: json.dumps(messages).encode()})


def queue_unfinished(db: Db) -> None:
    """Queue every unfinished run again after a restore, since a backup holds no jobs."""
    for run_id in db.scalars(select(Run.id).where(Run.state.not_in(_FINISHED))).all():
        enqueue(db, Job.ANALYSE, run_id=str(run_id))


def tidy_up(store: Store) -> None:
    with store.unrestricted() as db:
        staging.purge(db)


def _carry_out(store: Store, run_id: UUID) -> None:
    if not _advance(store, run_id, RunState.READING):
        return
    with store.unrestricted() as db:
        run = db.get_one(Run, run_id)
    with store.transaction(run.created_by) as db:
        # Before the first read, so that the mask cannot be lifted between two of them.
        db.lock(run.trial_id)
        member = memberships.member_of(db, accounts.person_of(run.statistician), run.trial_id)
        (inputs, loaded), past = read_inputs(db, member, run), past_recommendations(db, member)
    read = loaded.read()
    with store.transaction(run.created_by) as db:
        loaded.keep_key_findings(db, member, read)
    _advance(store, run_id, RunState.ANALYSING)
    results = inputs.results(read.intake)
    # Kept from the board until the chair lifts the mask, which may be in the middle of the meeting.
    named = inputs.results(read.intake, named=True) if results.hides_arms and not run.is_dry else None
    _advance(store, run_id, RunState.WRITING)
    plan, marked = inputs.plan, {"dry_run": run.is_dry}
    drafts: dict[Kind, BaseModel] = {
        Kind.RECIPE: inputs.recipe,
        Kind.DRAFT_RESULTS: results,
        Kind.DRAFT_OPEN_REPORT: open_report(plan, results.open, past).model_copy(update=marked),
        Kind.DRAFT_CLOSED_REPORT: closed_report(plan, results).model_copy(update=marked),
    }
    if named is not None:
        drafts |= {Kind.DRAFT_NAMED_RESULTS: named, Kind.DRAFT_NAMED_REPORT: closed_report(plan, named)}
    contents = {kind: draft.model_dump_json().encode() for kind, draft in drafts.items()}
    _finish(store, run_id, RunState.DONE, contents | {Kind.COMPARED_DIGEST: loaded.setting.before or b""})


def _advance(store: Store, run_id: UUID, state: RunState) -> bool:
    with store.unrestricted() as db:
        run = _unfinished(db, run_id)
        if run is not None:
            run.state = state
        return run is not None


def _finish(store: Store, run_id: UUID, state: RunState, contents: dict[Kind, bytes]) -> None:
    with store.unrestricted() as db:
        run = _unfinished(db, run_id)
        if run is None:
            return
        # Writing needs no right to read, so the outcome is kept even if the role has since been revoked.
        author = Member(accounts.person_of(run.statistician), run.trial_id, "", "", Role.STATISTICIAN)
        for kind, content in contents.items():
            gate.write(db, author, run, kind, content)
        run.state = state
        audit.record(db, author, Action.RUN_FINISHED if state is RunState.DONE else Action.RUN_FAILED, f"run {run.id}")


def _unfinished(db: Db, run_id: UUID) -> Run | None:
    run = db.get_one(Run, run_id)
    db.lock(run.trial_id)
    db.refresh(run)
    return None if run.state in _FINISHED else run
