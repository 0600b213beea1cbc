"""What would follow from locking a plan. Whatever here is given the real ledger, a key or files is closed."""

from collections.abc import Iterator, Sequence

from app.document.blocks import Block, Tone, Verdict
from app.document.numbers import counted
from app.intake.accounting import NOTHING_READ
from app.intake.arrangement import Upload
from app.intake.examination import read_sent_key
from app.intake.key import Key
from app.ledger.folding import Ledger
from app.ledger.state import State
from app.plan_editing.bounds_to_come import bounds_table
from app.plan_editing.file_reading import TrialFiles
from app.plans.plan import Plan
from app.plans.terms import adoption_of
from app.plans.withheld_parts import columns_shown, populations_newly_shown
from app.reports.ledger.alpha import alpha_table
from app.tables.findings import UnusableData

_MOST_LISTED = 12


def for_the_files(plan: Plan, files: TrialFiles, name: str, *, is_sample: bool) -> Iterator[Block]:
    """Say whether files can be read under a plan. Sample files may hold the arms, which are then read too."""
    try:
        intake = files.read_under(plan, with_key=is_sample)
    except UnusableData as error:
        remedy = "Change the plan, or have the data manager send files that fit it once it is in force."
        yield _verdict("alert", f"A run would fail on {name}", [*error.messages[:_MOST_LISTED], remedy])
        return
    yield _verdict("good", f"The plan can read {name}", [f"It finds {counted(intake.data.enrolled, 'subject')}."])
    if unread := list(dict.fromkeys(str(each.file) for each in intake.findings if each.problem == NOTHING_READ)):
        remedy = "If the board should see what is there, name its columns under Adverse events or Further tables."
        yield _verdict("notice", f"The plan reads nothing from {', '.join(unread)}", [remedy])
    if intake.key:
        yield from _unused_arms(plan, intake.key)


def for_the_key(plan: Plan, content: bytes) -> Iterator[Block]:
    try:
        key = read_sent_key(plan, Upload("key.csv", content))
    except UnusableData as error:
        remedy = "Change the plan, or have the key holder send a key that fits it once it is in force."
        yield _verdict("alert", "A run would fail on the latest key", [*error.messages[:_MOST_LISTED], remedy])
        return
    yield from list(_unused_arms(plan, key)) or [_verdict("good", "The plan can read the latest key", [])]


def _unused_arms(plan: Plan, key: Key) -> Iterator[Block]:
    used = set() if plan.own_key else set(key.table["assigned"])
    for arm in plan.arms:
        if used and arm.name not in used:
            codes = ", ".join(map(str, arm.codes))
            sentence = f"No subject has the code {codes}. Unless the arm has yet to open, correct its code."
            yield _verdict("notice", f"The key has nobody in the arm “{arm.name}”", [sentence])


def for_the_blinded_side(before: Plan, after: Plan) -> Iterator[Block]:
    shown = columns_shown(before)
    columns = [each for each in columns_shown(after) if each not in shown]
    columns += [f"the population “{label}”" for label in populations_newly_shown(before, after)]
    if opened := [*columns, *(each.replace("-", " ") for each in after.open if each not in before.open)]:
        sentence = f"Open reports would also draw on: {', '.join(opened)}. What has been shown cannot be taken back."
        yield _verdict("notice", "The blinded side would see more", [sentence])


def for_the_sizes(recorded: Ledger, after: Plan) -> Iterator[Block]:
    """Name each accepted change of size that the amendment would overrule."""
    overruled = recorded.plus(adoption_of(after)).state.adaptations
    for each, amended in zip(recorded.state.adaptations, overruled, strict=True):
        if each.kind == "size" and each != amended:
            final = after.reviews[-1]
            sentence = f"The final analysis would be at {final.size:,} {final.unit}, as the amendment states."
            yield _verdict("notice", "An accepted change of size would be overruled", [each.text, sentence])


def for_the_hypotheses(ledger: Ledger, since: Sequence[Plan], after: Plan) -> Iterator[Block]:
    """Say what becomes of the looks and the alpha of each hypothesis.

    `ledger` is as the last review left it, and `since` has the plans that have come into force after that.
    """
    restart = ledger.state.restart
    ledger = ledger.plus(*(adoption_of(each, restart=restart) for each in since))
    before, amended = ledger.state, ledger.plus(adoption_of(after, restart=restart)).state
    yield from _accounts(before, amended)
    if table := alpha_table(amended):
        yield table.model_copy(update={"title": f"{table.title}, under the amendment"})


def for_the_bounds(ledger: Ledger, since: Sequence[Plan], before: Plan, after: Plan) -> Iterator[Block]:
    """Give the bounds to come under both plans. `ledger` and `since` are as for the hypotheses."""
    restart = ledger.state.restart
    ledger = ledger.plus(*(adoption_of(each, restart=restart) for each in since))
    if table := bounds_table(ledger, before, ledger.plus(adoption_of(after, restart=restart)), after):
        yield table


def _accounts(before: State, amended: State) -> Iterator[Block]:
    gone = {each.id for each in before.retired}
    for account in amended.retired:
        if account.id not in gone:
            sentence = "No rule tests it as it was defined. Its looks stay on record, and the alpha spent stays spent."
            yield _verdict("alert", f"“{account.test.label}” would be retired", [sentence])
    for account in dict.fromkeys(amended.drawn_on.values()):
        earlier, label = before.accounts.get(account.id), account.test.label
        if earlier is None and account.is_late:
            sentences = [
                "It has no earlier looks to build on, and can have only alpha that is unspent.",
                "If its definition has changed in form only, such as a renamed column, say so under Clerical changes.",
            ]
            yield _verdict("alert", f"“{label}” would be a new hypothesis", sentences)
        elif earlier and account.looks:
            looks = counted(len({look.position for look in account.looks}), "look")
            is_changed = (earlier.test.method, earlier.test.alpha) != (account.test.method, account.test.alpha)
            later = ["Its rule changes, for later looks only."] if is_changed else []
            sentences = ["The bounds that have been used stand.", *later]
            yield _verdict("notice" if is_changed else "plain", f"“{label}” keeps its {looks}", sentences)


def _verdict(tone: Tone, headline: str, sentences: list[str]) -> Verdict:
    return Verdict(tone=tone, headline=headline, sentences=sentences)
