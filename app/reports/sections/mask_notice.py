"""What the first page says of the A/B mask."""

from collections.abc import Iterator

from app.analysis.results import Results
from app.document.blocks import Verdict
from app.plans.analyses.timing import populations_of_efficacy
from app.plans.plan import Plan

_MASKED = "The plan masks this review. A significant safety test would name the arms."


_MASKS = {
    "masked": ("The arms are shown as A and B", _MASKED),
    "weak": (
        "The arms are shown as A and B",
        f"{_MASKED} The mask may not hold: the arms have been named before, or were once of unequal size, and either "
        "can be matched to these counts.",
    ),
    "released": (
        "The arms are named",
        "The plan masks this review, but lifts the mask when a safety test is significant.",
    ),
    "lifted": ("The arms are named", "The plan masks this review, but the chair has lifted the mask."),
    "impossible": (
        "The arms are named",
        "The plan asks for a mask here, but a mask needs just two arms, of one size and with no lead-in subjects.",
    ),
}


def mask_notice(plan: Plan, results: Results) -> Iterator[Verdict]:
    if results.mask in _MASKS:
        headline, sentence = _MASKS[results.mask]
        yield Verdict(tone="plain", headline=headline, sentences=[sentence, *_withheld(plan, results)])


def _withheld(plan: Plan, results: Results) -> Iterator[str]:
    if results.hides_arms:
        uncounted = plan.populations.keys() - results.closed.populations.keys()
        items = {
            "doses": plan.conduct.exposure and plan.conduct.exposure.doses,
            "deviations outside the open categories": plan.conduct.deviations,
            "populations that could tell the arms apart": uncounted - populations_of_efficacy(plan),
            "listings and profiles of subjects": results.welfare.cases is None,
            "comparisons against a margin": any(
                plan.all_endpoints[name].null.has_margin for name in results.closed.endpoints
            ),
            "whatever names or describes a cluster": plan.clusters,
            "the files' fingerprints, and any data check that could tell the arms apart": True,
        }
        yield f"Withheld until the mask is lifted: {'; '.join(item for item, applies in items.items() if applies)}."
        if plan.clusters:
            yield "Someone who knows the clusters' treatments and sizes could still tell A from B by their totals."
