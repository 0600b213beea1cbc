"""A review's data together with its verdicts, for the supporting analyses that are held to them."""

from dataclasses import dataclass

from app.analysis.closed_analysis import ClosedResults, ClosedReview
from app.analysis.study_data import StudyData


@dataclass(frozen=True, kw_only=True)
class Study(StudyData):
    review: ClosedReview

    @property
    def closed(self) -> ClosedResults:
        return self.review.results
