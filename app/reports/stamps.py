"""What every page and every export says about itself, so that a stray sheet is still known for what it is."""

from datetime import date, datetime, time

from app.document.blocks import Document, Verdict
from app.document.numbers import day, moment

_LABELS = {
    "open": "Open report: blinded",
    "closed": "Closed report: unblinded, for the board only",
    "none": "Holds no trial's data",
}
COLOURS = {"open": "#14577a", "closed": "#7d1f2e", "none": "#14577a"}


def label(document: Document) -> str:
    return _LABELS[document.label]


def cutoff(document: Document) -> str:
    when = day(document.cutoff) if document.cutoff else "not stated"
    return "" if document.label == "none" else f"Data cut-off {when}"


def occasion(document: Document) -> str:
    return " · ".join(filter(None, [document.trial_code, document.review, cutoff(document)]))


def rehearsal(document: Document) -> str:
    if document.has_true_results:
        return "Dry run on the true outcomes: not a review"
    return "Dry run on a dummy key: not the trial's results"


def warnings(document: Document) -> list[str]:
    dry_run = [rehearsal(document)] if document.dry_run else []
    return [*standing(document), *dry_run, *(["Synthetic data: no real subjects"] if document.synthetic else [])]


def standing(document: Document) -> list[str]:
    """Say in a few words whether a report has been superseded, and whether it is a correction."""
    superseded = ["Superseded: do not rely on it"] if document.superseded_at else []
    return [*superseded, *([f"Corrected (correction {document.correction.number})"] if document.correction else [])]


def notices(document: Document) -> list[Verdict]:
    """Explain a report's standing in full, for the top of its first page."""
    found = []
    if document.superseded_at:
        sentence = f"A correction was released on {moment(document.superseded_at)}. Read that, and not this."
        found.append(Verdict(tone="alert", headline="Superseded: this report no longer stands", sentences=[sentence]))
    if correction := document.correction:
        what = (
            f"It takes the place of the report on {document.review} that was released on "
            f"{moment(correction.earlier_release)}, with the data cut-off {day(correction.earlier_cutoff)}."
        )
        reason = " ".join(correction.reason.split()) if document.label == "closed" else ""
        why = f"The statistician's reason: {reason}" if reason else "The reason is on record for the board."
        withdrawn = [
            f"It withdraws a change that the sponsor had accepted: “{each}” That applies only if the board recommends "
            "it again, and the sponsor accepts."
            for each in correction.withdrawn
        ]
        found.append(Verdict(tone="notice", headline="Corrected report", sentences=[what, *withdrawn, why]))
    return found


def notices_in_lines(document: Document) -> list[str]:
    return [f"{each.headline}. {' '.join(each.sentences)}" for each in notices(document)]


def file_name(document: Document, trial_code: str) -> str:
    """Name a report's file, less its ending. What a reader must not miss comes first."""
    marks = {
        "SUPERSEDED": document.superseded_at,
        "CORRECTED": document.correction and not document.superseded_at,
        "DRY RUN": document.dry_run,
        "CLOSED": document.label == "closed",
    }
    name = " ".join([*(mark for mark, applies in marks.items() if applies), trial_code, document.review])
    which = f", correction {document.correction.number}" if document.correction else ""
    return f"{name}, {document.label} report{which}"


def dated(document: Document) -> datetime:
    """Return the date for a file's own properties. The clock would change its bytes, so the cut-off serves."""
    return datetime.combine(document.cutoff or date(2000, 1, 1), time())


def copy_of(reader: str | None) -> str:
    return f"Copy for {reader}" if reader else ""


def in_one_line(document: Document, reader: str | None) -> str:
    parts = [label(document), *warnings(document), document.title, occasion(document), copy_of(reader)]
    return " · ".join(filter(None, parts))
