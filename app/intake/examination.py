"""The jobs that the service gives a child process: files in, and everything that it needs to know out."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from hashlib import sha256

from app.intake.accounting import TableRead
from app.intake.arrangement import Upload, read_uploads, readable_tables
from app.intake.blinding import suspect_columns
from app.intake.child import Sent, in_child
from app.intake.choices import Choices
from app.intake.comparison import Comparison, Digest, compare
from app.intake.cutoff_check import far_cutoff
from app.intake.files import Table
from app.intake.key import Key, read_key
from app.intake.key_checks import check_key
from app.intake.mapping_checks import mapped_twice, unknown_names
from app.intake.preview import Preview, preview
from app.intake.redcap.arms import arms_in_events
from app.intake.redcap.labels import labelled, with_dictionary
from app.intake.roles import columns_wanted
from app.intake.snapshot import Intake, read_snapshot
from app.plans.plan import Plan
from app.rules.open import reviews_timed_by_rules
from app.tables.findings import Finding, UnusableData, stop_if_blocked
from app.tables.trial_data import TrialData


@dataclass(frozen=True)
class Setting:
    """What a snapshot's files are read against. For a blinded sender none of it comes from the closed side."""

    plan: Plan
    cutoff: date
    choices: Choices
    before: bytes | None
    """The digest of the snapshot before."""
    earlier_key: bytes | None = None
    resent: "Resent | None" = None


@dataclass(frozen=True)
class Resent:
    """The snapshot before, where it has this cut-off. If the files prove to be its own, it is the one being mended."""

    hashes: list[str]
    before: bytes | None
    """The digest to compare with in that case."""


@dataclass(frozen=True)
class Accepted:
    enrolled: int
    tables: list[TableRead]
    digest: bytes
    comparison: Comparison | None
    key: Key | None
    key_findings: list[Finding]
    has_unused_arms: bool
    schedule_data: TrialData | None


@dataclass(frozen=True)
class Examination:
    hashes: list[str]
    suspects: list[tuple[str, str | None]] = field(default_factory=list)
    """Where a blinded upload shows the arms. Nothing else is then examined, since a finding could quote them."""
    findings: list[Finding] = field(default_factory=list)
    accepted: Accepted | None = None
    preview: Preview | None = None
    doubts: list[Finding] = field(default_factory=list)
    """Those findings about the mapping that its sender should see before the snapshot is stored."""


def examine(files: Sequence[Sent], setting: Setting, asked: Choices, *, blinded: bool, previewed: bool) -> Examination:
    """Raises UnusableData if a file cannot be read at all. `asked` is the part of the choices that is new."""
    return in_child(_examine, files, setting, asked, blinded, previewed)


def reread(files: Sequence[Sent], setting: Setting, key: bytes | None) -> tuple[Intake, list[Finding]]:
    """A stored snapshot, with its changes among its findings; and apart from those, the checks of a stored key."""
    return in_child(_reread, files, setting, key)


def read_sent_key(plan: Plan, file: Sent) -> Key:
    return in_child(_read_key, [file], plan)


def _read_key(uploads: list[Upload], plan: Plan) -> Key:
    return read_key(plan, uploads[0])


def _examine(uploads: list[Upload], setting: Setting, asked: Choices, blinded: bool, previewed: bool) -> Examination:
    plan, mapping = setting.choices.settling(setting.plan), setting.choices.tables
    hashes = [sha256(upload.content).hexdigest() for upload in uploads]
    if setting.resent and sorted(setting.resent.hashes) == sorted(hashes):
        setting = replace(setting, before=setting.resent.before)
    tables, faults = readable_tables(uploads, plan.reading.encoding)
    uploads.clear()
    if blinded and (suspects := _showing_arms(plan, tables)):
        return Examination(hashes, suspects=suspects)
    tables = with_dictionary(tables, columns_wanted(plan))
    stop_if_blocked(faults)
    try:
        stop_if_blocked(unknown_names(plan, tables, asked))
        intake = read_snapshot(plan, tables, setting.cutoff, split_key=not blinded, mapping=mapping, sort=not blinded)
        doubts = list(mapped_twice(plan, intake.tables, setting.choices))
        stop_if_blocked(doubts)
    except UnusableData as error:
        return Examination(
            hashes, findings=error.findings, preview=preview(plan, tables, mapping, with_key=not blinded)
        )
    accepted = _accepted(plan, tables, setting, intake, blinded=blinded)
    findings = [*intake.findings, *(accepted.comparison.findings if accepted.comparison else [])]
    findings += [*doubts, *far_cutoff(plan, intake, setting.cutoff)]
    if accepted.has_unused_arms:
        problem = (
            f"A column looks like the key, but none is called `{plan.secret_columns()[0]}`, so none was split off."
        )
        findings.append(Finding(blocking=False, problem=problem, remedy="To use it, map it to the key."))
    is_shown = previewed or accepted.has_unused_arms or bool(doubts)
    shown = preview(plan, tables, mapping, with_key=not blinded) if is_shown else None
    return Examination(hashes, findings=findings, accepted=accepted, preview=shown, doubts=doubts)


def _showing_arms(plan: Plan, tables: list[Table]) -> list[tuple[str, str | None]]:
    """A data dictionary, or a file's own labels, can show that a column's harmless name or codes stand for the arms."""
    described = [labelled(table) for table in with_dictionary(tables) if table.value_labels]
    return suspect_columns(plan, tables) or suspect_columns(plan, described) or list(arms_in_events(plan, tables))


def _accepted(plan: Plan, tables: list[Table], setting: Setting, intake: Intake, *, blinded: bool) -> Accepted:
    return Accepted(
        enrolled=intake.data.enrolled,
        tables=intake.tables,
        digest=Digest.of(plan, intake).to_bytes(),
        comparison=_compared(plan, tables, intake, setting),
        key=intake.key,
        key_findings=_key_findings(plan, tables, setting, intake, intake.key) if intake.key else [],
        has_unused_arms=not blinded and intake.key is None and bool(suspect_columns(plan, tables)),
        schedule_data=intake.data if reviews_timed_by_rules(plan) else None,
    )


def _reread(uploads: list[Upload], setting: Setting, key: bytes | None) -> tuple[Intake, list[Finding]]:
    plan = setting.choices.settling(setting.plan)
    tables = read_uploads(plan, uploads)
    uploads.clear()
    intake = read_snapshot(plan, tables, setting.cutoff, split_key=False, mapping=setting.choices.tables)
    comparison = _compared(plan, tables, intake, setting)
    checks = _key_findings(plan, tables, setting, intake, _stored_key(plan, key)) if key else []
    return replace(intake, findings=[*intake.findings, *(comparison.findings if comparison else [])]), checks


def _compared(plan: Plan, tables: list[Table], intake: Intake, setting: Setting) -> Comparison | None:
    return compare(plan, intake, Digest.from_bytes(setting.before), tables) if setting.before else None


def _key_findings(plan: Plan, tables: list[Table], setting: Setting, intake: Intake, key: Key) -> list[Finding]:
    try:
        earlier = _stored_key(plan, setting.earlier_key) if setting.earlier_key else None
    except UnusableData:
        # An amendment has changed the key's columns or codes, so the two keys cannot be compared.
        earlier = None
    return check_key(plan, tables, setting.choices.tables, intake.data, key, earlier)


def _stored_key(plan: Plan, content: bytes) -> Key:
    return read_key(plan, Upload("key.csv", content))
