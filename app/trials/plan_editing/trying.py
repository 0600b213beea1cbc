"""Trying a plan before it is locked. Each function reads through the gate, and returns the slow work for afterwards."""

from collections.abc import Callable, Iterator
from functools import partial
from uuid import UUID

from app.analysis.history.opening import with_adaptations
from app.document.blocks import Block, Document, Heading, Paragraph, Verdict
from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.firewall.refusals import Refused
from app.ledger.amendments import admit_amendment
from app.ledger.folding import Ledger
from app.plan_editing import consequences
from app.plan_editing.differences import differences
from app.plan_editing.rehearsal import rehearsed
from app.plan_editing.values import sections_of
from app.plans.plan import Plan
from app.plans.terms import adoption_of
from app.store.database import Db
from app.store.records import Kind, PlanVersion
from app.tables.findings import UnusableData
from app.trials import events, keys, ledgers, plan_versions
from app.trials.heavy_work import REHEARSALS
from app.trials.plan_editing import trial_files
from app.trials.uploads import key_checks


def preview(db: Db, member: Member, plan: Plan, text: str) -> Callable[[], list[Block]]:
    """Prepare the account of what a plan changes and of what would follow, which uses the key and the real looks."""
    member.require(Permission.WRITE_PLAN)
    in_force, sources = plan_versions.in_force(db, member), trial_files.sources(db, member)
    amending = list(_amending(db, member, in_force, plan, text)) if in_force else []
    files = [(trial_files.files_of(db, member, source), source) for source in sources]
    snapshot = next((source.row for source in sources if not source.is_sample), None)
    key = key_checks.key_for(db, member, snapshot.id) if snapshot else next(reversed(keys.usable(db, member)), None)
    content = gate.read(db, member, key.id, Kind.KEY) if key and plan.needs_a_key else None

    def blocks() -> list[Block]:
        found: list[Block] = []
        for each, source in files:
            found += consequences.for_the_files(plan, each, source.name, is_sample=source.is_sample)
        found += consequences.for_the_key(plan, content) if content else []
        untried = Paragraph(text="There are no files to try the plan on.", quiet=True)
        return [*amending, Heading(text="The trial's files"), *(found or [untried])]

    return blocks


def _amending(db: Db, member: Member, in_force: PlanVersion, plan: Plan, text: str) -> Iterator[Block]:
    if faults := admit_amendment(events.recorded(db, member.blinded).events, adoption_of(plan).terms):
        yield Verdict(tone="alert", headline="This amendment would be refused", sentences=faults)
    yield Heading(text=f"Differences from version {in_force.number}")
    yield differences(sections_of(in_force.text), sections_of(text))
    following = [
        *consequences.for_the_blinded_side(plan_versions.plan_of(in_force), plan),
        *consequences.for_the_sizes(events.recorded(db, member), plan),
    ]
    # The account says which hypotheses have been shown. Like "Looks and alpha", it is a reading of the closed report.
    review, ledger = (None, Ledger()) if faults else ledgers.latest(db, member)
    if review:
        last = gate.find(db, member, PlanVersion, review.plan_version_id).number
        since = [plan_versions.plan_of(each) for each in plan_versions.ever_in_force(db, member) if each.number > last]
        following += consequences.for_the_hypotheses(ledger, since, plan)
        # The sponsor may have accepted a new size or a stop since that review.
        now = events.recorded(db, member).state
        ledger = with_adaptations(ledger, now.adaptations)
        if not now.is_stopped:
            following += consequences.for_the_bounds(ledger, since, plan_versions.plan_of(in_force), plan)
    if following:
        yield Heading(text="What would follow")
        yield Paragraph(text="This is for you alone. Keep it out of the reason and the plan's comments.", quiet=True)
        yield from following


def rehearsal(
    db: Db, member: Member, plan: Plan, text: str, revision_id: UUID, *, review: int | None, closed: bool
) -> Callable[[], Document]:
    member.require(Permission.WRITE_PLAN)
    source = trial_files.latest(db, member)
    if source is None:
        raise Refused("A rehearsal needs data. Bring sample files first.")
    if review is not None and not 1 <= review <= len(plan.reviews):
        raise Refused(f"The plan's reviews are numbered 1 to {len(plan.reviews)}.")
    if not plan.needs_a_key and plan_versions.in_force(db, member):
        # It would be a look at the results that the board is never told of.
        raise Refused("With one arm there is no key to make up. Once this plan is in force, make a dry run instead.")
    files = trial_files.files_of(db, member, source)
    audit.record(db, member, Action.PLAN_REHEARSED, f"{Kind.WORKING_PLAN} {revision_id}")
    rehearse = partial(rehearsed, plan, text, files, review, closed=closed, seed=source.row.id.int)
    return lambda: REHEARSALS.call(rehearse, expected=(UnusableData,))
