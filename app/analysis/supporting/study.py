"""A review's data together with its verdicts, for the supporting analyses that are held to them."""

from dataclasses import dataclass

from app.analysis.judging import JudgedRules
from app.analysis.study_data import StudyData


@dataclass(frozen=True, kw_only=True)
class JudgedStudy(StudyData):
    review: JudgedRules
