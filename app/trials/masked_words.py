"""The statistician knows which arm is A, so their words to a masked board are searched for the arms' names."""

from collections.abc import Iterable
from uuid import UUID

from app.analysis.masking import naming_an_arm
from app.firewall import gate
from app.firewall.policy import Member
from app.firewall.refusals import Refused
from app.store.database import Db
from app.store.records import Kind
from app.trials import plan_versions


def arm_named_in(db: Db, member: Member, texts: Iterable[str]) -> str | None:
    """Return an arm's name or code that is in these texts. The board knows those of every version of the plan."""
    namings = [naming_an_arm(plan_versions.plan_of(each)) for each in plan_versions.ever_in_force(db, member)]
    # A column of R's or SAS's may be called n_placebo or pct.placebo.
    found = (naming.search(each) for text in texts for each in (text, text.replace("_", " ")) for naming in namings)
    return next((match[0] for match in found if match), None)


def objection(what: str, arm: str) -> str:
    return f"The board sees the arms as A and B, and {what} has “{arm}”, which names one."


def refuse_if_naming(db: Db, member: Member, review_id: UUID, text: str, what: str) -> None:
    """Refuse words that name an arm, if they concern a released review that the board reads in A and B."""
    is_masked = gate.holds(db, member, review_id, Kind.NAMED_REPORT) and not gate.mask_is_lifted(db, member)
    if is_masked and (arm := arm_named_in(db, member, [text])):
        raise Refused(f"{objection(what, arm)} Reword it.")
