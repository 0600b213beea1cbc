"""What every page and every export says about itself, so that a stray sheet is still known for what it is."""

from app.document.blocks import Document
from app.document.numbers import day

_LABELS = {
    "open": "Open report: blinded",
    "closed": "Closed report: unblinded, for the board only",
    "none": "Holds no trial's data",
}


def label(document: Document) -> str:
    return _LABELS[document.label]


def cutoff(document: Document) -> str:
    when = day(document.cutoff) if document.cutoff else "not stated"
    return "" if document.label == "none" else f"Data cut-off {when}"


def occasion(document: Document) -> str:
    return " · ".join(filter(None, [document.review, cutoff(document)]))


def warnings(document: Document) -> list[str]:
    dry_run = ["Dry run on a dummy key: not the trial's results"] if document.dry_run else []
    return [*dry_run, *(["Synthetic data: no real subjects"] if document.synthetic else [])]


def copy_of(reader: str | None) -> str:
    return f"Copy for {reader}" if reader else ""


def in_one_line(document: Document, reader: str | None) -> str:
    parts = [label(document), *warnings(document), document.title, document.review, cutoff(document), copy_of(reader)]
    return " · ".join(filter(None, parts))
