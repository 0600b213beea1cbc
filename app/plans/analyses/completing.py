"""What a supporting analysis takes over from the rest of the plan as the plan loads."""

import re
from collections.abc import Mapping
from typing import Any

from app.language.analyses import Grouping
from app.language.reads import ADVERSE_EVENTS, Read, reads_of
from app.plans.analyses import AnyAnalysis
from app.plans.analyses.describing import Divisible
from app.plans.analyses.safety import DiscontinuationAnalysis

_OF_A_ROW = re.compile(
    r"a?visit[\W_]?(n|num|name)?|a?tpt|timepoint|cycle|param(cd)?|(lb|vs|eg)test(cd)?", re.IGNORECASE
)


def completed(analysis: AnyAnalysis, sections: Mapping[str, Any]) -> AnyAnalysis:
    """Fill in an analysis from the plan's earlier sections, which are by name. One that is invalid is absent."""
    if isinstance(analysis, DiscontinuationAnalysis) and analysis.stop_date is None:
        stopping = (conduct := sections.get("conduct")) and conduct.discontinuation
        return analysis.model_copy(update={"stop_date": stopping.date}) if stopping and stopping.date else analysis
    if not (isinstance(analysis, Divisible) and analysis.table):
        return analysis
    own = [each for each in analysis.by if _is_own(each, analysis, sections)]
    by, per = (each for each in analysis.by if each not in own), (each.variable for each in own)
    return analysis.model_copy(update={"by": tuple(by), "per": (*analysis.per, *per)}) if own else analysis


def _is_own(grouping: Grouping, analysis: Divisible, sections: Mapping[str, Any]) -> bool:
    """Say whether a grouping under `by` is plainly a column of the analysis's own table, and not of the subjects'."""
    if grouping.column is None:
        return False
    table, subjects, events = analysis.table, sections.get("subjects"), sections.get("adverse_events")
    known = [*analysis.model_copy(update={"by": ()}).reads()]
    known += reads_of(
        None, *(subjects.columns() if subjects else ()), *(r.column for r in sections.get("baseline", ()))
    )
    known += reads_of(ADVERSE_EVENTS, *(events.columns() if events else ()))
    known += [Read(each.target, name) for name, each in sections.get("derived", {}).items()]
    if Read(None, grouping.column) in known:
        return False
    return Read(table, grouping.column) in known or _OF_A_ROW.fullmatch(grouping.column) is not None
