"""What has changed since the last review. Counts are pooled, so that a mask on either review holds."""

from collections.abc import Iterator

from app.analysis.lists.names import (
    DEATHS,
    EVENTS,
)
from app.analysis.results import Results
from app.document.blocks import Verdict
from app.document.counts import in_words
from app.document.numbers import counted, day
from app.reports.context import Reported
from app.rules.base.judgement.conclusions import LastReview


def changes(review: Reported) -> Iterator[Verdict]:
    if last := review.results.last_review:
        since = f"{last.name}, cut off on {day(last.cutoff)}" if last.cutoff else last.name
        sentences = [_counts(review.results, last), *(each for report in review.rules for each in report.changes(last))]
        verdict = Verdict(
            tone="plain", headline=f"New since the last review ({since})", sentences=[" ".join(sentences)]
        )
        news, events = review.results.welfare.news, EVENTS.flagged("is_new").rows
        verdict = in_words(verdict, counted(news.events or 0, "adverse event"), events)
        verdict = in_words(verdict, f"{news.serious or 0:,} of them serious", events.flagged("serious"))
        yield in_words(verdict, counted(news.deaths or 0, "death"), DEATHS.flagged("is_new"))


def _counts(results: Results, last: LastReview) -> str:
    news, gained = results.welfare.news, results.open.enrolled - last.enrolled
    parts = [
        f"{counted(gained, 'subject')} enrolled" if gained >= 0 else f"{counted(-gained, 'subject')} fewer in the data"
    ]
    if news.events is not None:
        serious = "" if news.serious is None else f", {news.serious:,} of them serious"
        parts.append(counted(news.events, "adverse event") + serious)
    if news.deaths is not None:
        parts.append(counted(news.deaths, "death"))
    return f"{'; '.join(parts)}."
