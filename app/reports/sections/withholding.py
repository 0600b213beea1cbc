"""What a masked report must leave out, beyond what the analysis has already."""

import re

from app.analysis.results import Results
from app.plans.plan import Plan
from app.tables.findings import Finding

_SHORTEST_TELLING_NAME = 3
_WITHHELD = Finding(
    blocking=False, problem="A finding names an arm.", remedy="It is withheld until the mask is lifted."
)


def without_clues(written: Plan, results: Results) -> Results:
    """A key file's hash would let a reader try both meanings of the mask, and see which fits."""
    names = {str(name) for arm in written.arms for name in (arm.name, *arm.codes)}
    telling = [re.escape(name) for name in sorted(names) if len(name) >= _SHORTEST_TELLING_NAME]
    quoted = [f"“{re.escape(name)}”" for name in sorted(names)]
    naming = re.compile(rf"(?<!\w)({'|'.join([*telling, *quoted])})(?!\w)", re.IGNORECASE)
    findings = [_WITHHELD if naming.search(f"{each.problem} {each.remedy}") else each for each in results.findings]
    provenance = results.provenance.model_copy(update={"files": []})
    return results.model_copy(update={"findings": findings, "provenance": provenance})
