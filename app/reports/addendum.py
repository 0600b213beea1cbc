"""An addendum: a closed document of its own, which adds to a released review and changes nothing in it."""

from datetime import datetime

from app.analysis.results import Results
from app.document.blocks import Document, Section, Verdict
from app.document.numbers import moment
from app.plans.plan import Plan
from app.reports.extras import with_extras
from app.reports.sections.mask_notice import mask_notice


def addendum_report(written: Plan, results: Results, *, released_at: datetime, asked_at: datetime | None) -> Document:
    """Write an addendum without its text and supplements. `results` are the review's, with the addendum's extras."""
    name = results.open.occasion.name
    sentences = [
        *([f"It answers a request that the board made on {moment(asked_at)}."] if asked_at else []),
        f"The report released on {moment(released_at)} stands as it is.",
        "The addendum uses that review's data and key, spends no alpha and changes no verdict.",
    ]
    notice = Verdict(tone="plain", headline=f"An addendum to “{name}”", sentences=sentences)
    document = Document(
        label="closed",
        title=written.title,
        review=f"{name}, addendum",
        cutoff=results.open.cutoff,
        synthetic=written.synthetic,
        sections=[Section(title="Summary", blocks=[notice, *mask_notice(written, results)])],
    )
    return with_extras(document, written, results)
