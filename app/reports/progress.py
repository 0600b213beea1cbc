"""How near a review's count is, and when it will be reached, in words."""

from collections.abc import Iterator

from app.analysis.forecast import Progress, follow_up_in_words
from app.document.blocks import Paragraph
from app.document.numbers import because, day
from app.stats.estimable import NotEstimable


def progress_in_words(progress: Progress) -> str:
    text = f"“{progress.review}” is due at {progress.wanted:,} {progress.counted}, and there are {progress.reached:,}."
    if progress.not_judged:
        text += f" The key lacks the arms of {progress.not_judged:,} more, which are not judged."
    forecast = progress.forecast
    if forecast is None:
        return text
    if isinstance(forecast, NotEstimable):
        return f"{text} The date is not estimable, because {because(forecast)}."
    if forecast.earliest == forecast.latest:
        return f"{text} Those already enrolled will reach it on {day(forecast.expected)}."
    latest = day(forecast.latest) if forecast.latest else "never"
    limit = f", with {follow_up_in_words(forecast.follow_up_days)}," if forecast.follow_up_days else ""
    return (
        f"{text} At the present rates{limit} it will be reached about {day(forecast.expected)} "
        f"(95% prediction interval {day(forecast.earliest)} to {latest})."
    )


def progress_blocks(*progress: Progress | None) -> Iterator[Paragraph]:
    """Yield each count once. The open and the closed analysis can both have it."""
    return (Paragraph(text=text) for text in dict.fromkeys(progress_in_words(each) for each in progress if each))
