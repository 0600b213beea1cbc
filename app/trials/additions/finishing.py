"""Joining commentary, supplements and matters arising to a draft's reports, for a preview and the release alike."""

import json
from collections.abc import Iterator

from app.analysis.extra_results import ExtraResults
from app.document.blocks import Document
from app.firewall import gate
from app.firewall.policy import Member
from app.firewall.refusals import Refused
from app.reports.commentary import with_commentary
from app.reports.recommendations import with_matters_arising
from app.reports.supplements import with_supplements
from app.store.database import Db
from app.store.records import Kind, Run
from app.trials import masked_words
from app.trials.additions import commentaries, drafts, supplements
from app.trials.additions.drafts import Draft
from app.trials.follow_up.signed import past_recommendations

_RELEASED_AS = {
    Kind.DRAFT_RESULTS: Kind.RESULTS,
    Kind.DRAFT_OPEN_REPORT: Kind.OPEN_REPORT,
    Kind.DRAFT_CLOSED_REPORT: Kind.CLOSED_REPORT,
    Kind.DRAFT_NAMED_RESULTS: Kind.NAMED_RESULTS,
    Kind.DRAFT_NAMED_REPORT: Kind.NAMED_REPORT,
    Kind.DRAFT_LISTS: Kind.LISTS,
    Kind.DRAFT_NAMED_LISTS: Kind.NAMED_LISTS,
}


def preview(db: Db, member: Member, draft: Draft) -> Document:
    """Return the closed report as the board would get it now."""
    is_named = drafts.has_two_reports(db, member, draft) and gate.mask_is_lifted(db, member)
    document = _finished(db, member, draft, Kind.DRAFT_NAMED_REPORT if is_named else Kind.DRAFT_CLOSED_REPORT)
    return document.model_copy(update={"trial_code": member.trial_code})


def for_release(db: Db, member: Member, draft: Draft, commentary: str | None) -> dict[Kind, bytes]:
    """Return a draft's contents under the kinds that the board may read. `commentary` replaces what is saved."""
    saved = commentaries.saved(db, member, draft) if commentary is None else None
    text = (saved or commentaries.save(db, member, draft, commentary or "")).text
    if reason := commentaries.why_not_releasable(db, member, draft, text) or _extra_naming_an_arm(db, member, draft):
        raise Refused(reason)
    return {
        released: _finished(db, member, draft, kind).model_dump_json().encode()
        if kind in (Kind.DRAFT_CLOSED_REPORT, Kind.DRAFT_NAMED_REPORT)
        else gate.read(db, member, draft.id, kind)
        for kind, released in _RELEASED_AS.items()
        if gate.holds(db, member, draft.id, kind)
    }


def _extra_naming_an_arm(db: Db, member: Member, draft: Draft) -> str | None:
    """Object to an extra analysis whose heading, titles or labels would name an arm to a masked board."""
    if not drafts.is_masked(db, member, draft):
        return None
    remedy = "End it, add it in other words, and run the review again." if isinstance(draft, Run) else "Reword it."
    stored = json.loads(gate.read(db, member, draft.id, Kind.DRAFT_RESULTS)).get("extras", ())
    for extra in map(ExtraResults.model_validate, stored):
        if arm := masked_words.arm_named_in(db, member, [extra.name, *_wording(json.loads(extra.definition or "{}"))]):
            return f"{masked_words.objection(f'the extra analysis “{extra.name}”', arm)} {remedy}"
    return None


def _wording(definition: object) -> Iterator[str]:
    """Yield the titles and labels in a definition. Its columns and codes are the data's, and cannot be reworded."""
    if isinstance(definition, dict):
        yield from (str(definition[field]) for field in ("title", "label") if field in definition)
        definition = list(definition.values())
    for part in definition if isinstance(definition, list) else ():
        yield from _wording(part)


def _finished(db: Db, member: Member, draft: Draft, kind: Kind) -> Document:
    document = Document.model_validate_json(gate.read(db, member, draft.id, kind))
    saved, uploaded = commentaries.saved(db, member, draft), supplements.listed(db, member, draft)
    is_masked = kind is Kind.DRAFT_CLOSED_REPORT and drafts.has_two_reports(db, member, draft)
    document = with_supplements(document, [each for _, each in uploaded], is_masked=is_masked)
    if isinstance(draft, Run):
        document = with_matters_arising(document, past_recommendations(db, member))
    return with_commentary(document, saved.text, saved.author)
