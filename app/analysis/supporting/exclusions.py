"""Why enrolled subjects are not in a population."""

import pandas as pd

from app.analysis.subjects import CategoryCount
from app.analysis.supporting.displays import Excluded
from app.analysis.supporting.study import JudgedStudy
from app.plans.analyses.conduct import ExclusionsAnalysis
from app.rules.base.outline import ALL_RANDOMISED
from app.tables.groups import count

_OTHER = "No reason given"


def excluded_for(study: JudgedStudy, analysis: ExclusionsAnalysis) -> dict[str, pd.Series]:
    """Flag the subjects who are left out for each reason. A subject has the first that holds."""
    left = study.data.in_population(None) & ~study.data.in_population(analysis.population)
    found = {}
    for label, condition in analysis.reasons.items():
        found[label] = left & study.meets(condition)
        left = left & ~found[label]
    return found | {_OTHER: left | found.get(_OTHER, False)}


def exclusions(study: JudgedStudy, analysis: ExclusionsAnalysis) -> Excluded:
    """Count them as randomised, since some were never treated."""
    arms, found = study.arms(ALL_RANDOMISED), excluded_for(study, analysis)
    return Excluded(
        reasons=[CategoryCount(name=name, subjects=count(flags, arms)) for name, flags in found.items() if flags.any()]
    )
