"""What the board must be told of an imported look. Nothing is said unless it could change a bound."""

import json
from collections.abc import Iterator

from app.compat.old_results.designs import OldDesign
from app.compat.old_results.records import OldLook, OldReview
from app.ledger.cautions.families import OVERSPENT
from app.ledger.looks import Look
from app.ledger.state import State
from app.ledger.terms import PlannedTest

_OLD = "an earlier version of Interlock"
_RUN_AGAIN = "The statistician can settle this by running the earlier reviews again with this version, in order."
_GIVE_PLAN = "The statistician can settle this by running the analysis again with that plan as `--earlier-plan`."


def cautions_on_import(state: State, review: OldReview, old: OldLook, design: OldDesign, look: Look) -> Iterator[str]:
    """Yield a caution for each doubt that an imported look leaves about its bounds or the type I error.

    `state` is as the look found it.
    """
    account = state.drawn_on[look.test]
    # A Bayesian rule's later thresholds do not depend on its earlier looks, but a success is carried forward.
    has_effect = look.outcome == "efficacy" if account.test.is_bayesian else look.tested_efficacy
    if not has_effect or look.source != "analysed":
        return
    remedy = _GIVE_PLAN if review.results or review.match == "amended-since" else _RUN_AGAIN
    if review.is_amended and old.same_as and _has_unrecorded_parts(account.test):
        yield (
            f"The plan has been amended since {_OLD} tested this, and its results do not say how the outcome was "
            "derived or which subjects were counted. The bounds assume that neither has changed. If one has, the type "
            f"I error may not hold. {remedy}"
        )
    shares_alpha = any(len(family.members) > 1 for family in state.families_of(account))
    if not design.is_known and shares_alpha:
        yield (
            f"The bound used at “{look.review}” is not one that this plan gives, and the rule that gave it is not on "
            f"record. It stands, but a bound that is derived from that rule is approximate. {remedy}"
        )
    if 0 < state.level(account).most * OVERSPENT < min(look.spent, look.alpha):
        yield (
            f"At “{look.review}”, {_OLD} gave this hypothesis more alpha than an amendment had left for it. That bound "
            "stands, so the type I error may not hold. Only a new trial can make up for it."
        )
    earlier = account.looks_of(look.part)
    for gone in earlier[len(earlier) - look.replaces :]:
        if look.decides and gone.source == "analysed" and gone.tested_efficacy and gone.cutoff != look.cutoff:
            yield (
                f"“{look.review}” took the place of “{gone.review}”, which had as much information at another cut-off. "
                "If any outcome changed in between, that was a second test, and the type I error may not hold. The "
                "statistician can settle this by comparing the two snapshots."
            )


def on_a_second_bound(copy: OldLook) -> str:
    return (
        f"At “{copy.review}”, {_OLD} also tested this hypothesis as `{copy.test}`, against a lower bound. The bounds "
        "do not allow for that, so the type I error holds only if the board did not act on that test."
    )


def on_a_lost_comparison() -> str:
    return (
        f"A comparison after a recommendation to stop was made by {_OLD}, which kept no record of its size or bound. "
        f"The bounds assume that it had the planned size, so the type I error may not hold exactly. {_RUN_AGAIN}"
    )


def on_a_lost_step(review: str) -> str:
    return (
        f"This step was decided at “{review}” by {_OLD}, which did not carry the verdict forward. It cannot be tested "
        f"twice, so it counts as not shown here: read it in that review's report. {_RUN_AGAIN}"
    )


def _has_unrecorded_parts(test: PlannedTest) -> bool:
    """Say whether a hypothesis rests on a filter or a derived column, of which old results kept only the name."""
    definition = json.loads(test.hypothesis)
    parts = definition.get("outcome", {})
    is_derived = any(isinstance(value, dict) and (name != "table" or "where" in value) for name, value in parts.items())
    return is_derived or "population" in definition or "subjects" in definition
