"""What an older version of a plan puts in the open report, and a later version does not."""

from collections.abc import Collection, Iterator, Mapping

from app.language.reads import Read, reads_of
from app.plans.derived import with_source_columns
from app.plans.plan import Plan
from app.plans.withheld_parts import populations_newly_shown, without_withheld_parts
from app.tables.values import comparable_value


def closed_since(older: Plan, later: Plan) -> list[str]:
    """Name each such thing, in words that follow "shows"."""
    kept, described = _opened(later), set(_describing(later))
    found = [words for what, words in _opened(older).items() if what not in kept]
    found += [f"the column `{read.column}`" for read in _describing(older) if read not in described and read.column]
    found += [f"the size of “{label}”" for label in populations_newly_shown(later, older)]
    if "pooled-outcomes" in older.open and "pooled-outcomes" in later.open:
        found += [f"“{each.label}”" for name, each in older.endpoints.items() if name in later.supporting_endpoints]
    return list(dict.fromkeys(found))


def _describing(plan: Plan) -> list[Read]:
    """List the columns behind the baseline characteristics and the populations that the open report shows."""
    plan = without_withheld_parts(plan)
    parts = [*(row.column for row in plan.baseline), *(each.where for each in plan.populations.values())]
    return list(with_source_columns(reads_of(None, *parts), plan.derived))


def _opened(plan: Plan) -> dict[str, str]:
    """Give the words for each thing that the plan opens, under a name by which two versions can be compared."""
    opened: dict[str, str] = {each: f"`{each}`" for each in plan.open}
    stopping, deviations, screening = plan.conduct.discontinuation, plan.conduct.deviations, plan.conduct.screening
    if stopping and stopping.is_open:
        opened.update(_named("the reason", stopping.open_reasons, stopping.reasons))
    if deviations:
        opened.update(_named("the deviation", deviations.open_categories, deviations.categories))
    if screening and screening.open:
        opened["screening"] = "the screen failures"
        opened.update(_named("the reason for not enrolling", screening.reasons, screening.reasons))
    return opened


def _named(kind: str, codes: Collection[str], names: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    for name in (names.get(code, code) for code in codes):
        yield f"{kind} {comparable_value(name)}", f"{kind} “{name}”"
