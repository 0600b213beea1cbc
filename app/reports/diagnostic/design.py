"""A diagnostic plan in tables and in words. Nothing here depends on any data."""

from collections.abc import Iterator, Sequence

from app.document.blocks import Block, Bullets, Column, Table, row, words
from app.document.numbers import counted, p_value, percent, stated_percent, whole
from app.language.reviews import PlannedReview
from app.plans.diagnostic import MEASURES, Diagnostic, looks_of
from app.reports.diagnostic.words import bound_text, first_pairs, threshold_text
from app.stats.sequential.boundaries import plan_boundaries

_SCORES = {"highest": "the one that points most to the condition", "mean": "the mean", "first": "the first"}
_OPTIMA = {"youden": "the highest Youden index", "goals": "the highest z for the weaker of its two tests"}
_SIZES = {
    "guideline": "the remaining size in the first case and the full size in the second",
    "remaining": "the remaining size",
    "full": "the full size",
}
_BOUNDS = {
    "lan-demets-obrien-fleming": "Lan-DeMets spending of the O'Brien-Fleming type",
    "lan-demets-pocock": "Lan-DeMets spending of the Pocock type",
    "kim-demets": "Kim-DeMets spending",
    "hwang-shih-decani": "Hwang-Shih-DeCani spending",
    "user": "the plan's own spending",
    "unified": "the unified family",
    "haybittle-peto": "the Haybittle-Peto rule",
}


def design_blocks(section: Diagnostic, reviews: Sequence[PlannedReview]) -> Iterator[Block]:
    yield Table(
        title="The pairs, in their order of testing",
        columns=[
            words("Pair"),
            words("Readings counted"),
            *(Column(name=name) for name in ("Threshold", "Sensitivity above", "Specificity above")),
        ],
        rows=[
            row(
                f"{place}. {each.name}",
                "All with a label" if each.first is None else f"The first {each.first} with a label",
                threshold_text(each, each.threshold),
                *(stated_percent(section.goals_of(each).of(measure)) for measure in MEASURES),
            )
            for place, each in enumerate(section.endpoints, start=1)
        ],
    )
    bounds = plan_boundaries(section.design(reviews))
    planned = [reviews[number - 1] for number in looks_of(reviews, set_aside=0, total=reviews[-1].size)]
    looks = zip(planned, bounds.fractions, bounds.efficacy_z, bounds.cumulative_alpha, strict=True)
    yield Table(
        title="The bound of each test, if the reviews fall as planned",
        columns=[words("Review"), *(Column(name=n) for n in ("Subjects", "Information", "Bound on z", "Alpha spent"))],
        rows=[row(r.name, whole(r.size), percent(t), bound_text(z), p_value(alpha)) for r, t, z, alpha in looks],
        notes=["At a review each bound is computed again, from the subjects with, or without, the condition."],
    )
    yield Bullets(items=list(_decisions(section)))


def in_words(section: Diagnostic) -> list[str]:
    is_stated = [each.prevalence is not None for each in section.endpoints]
    source = "stated in the plan, or else that observed" if any(is_stated) else "observed"
    return [
        "A subject counts by the first readings that have a reference label, and has the condition if any of them "
        f"shows it. Of their scores, the subject takes {_SCORES[section.readings.subject_score]}. Grey readings count "
        f"as {section.readings.grey_counts_as}. A subject with no label or no score is left out, and counted.",
        "Sensitivity and specificity are each tested by a one-sample score z at a one-sided level of "
        f"{section.alpha:g}, against a bound from {_BOUNDS[section.efficacy.method]}. Information is the number of "
        f"subjects with, or without, the condition; its maximum is the planned size times the share {source}.",
        *_decisions(section),
        "After an early stop, the final analysis includes the overrun, at the level that the spending rule allows for "
        "the new information. Intervals are Wilson's for shares and DeLong's for the AUC.",
    ]


def _decisions(section: Diagnostic) -> Iterator[str]:
    yield (
        "A pair crosses when both of its tests do, at the same review. Pairs are tested in a fixed order, and an early "
        f"stop needs {first_pairs(section.early_stop_needs)}."
    )
    if feed := section.prevalence:
        yield (
            f"The first interim review is due when the {stated_percent(feed.confidence)} Wald interval of prevalence "
            f"is at most {100 * feed.width:g} points wide, checked every {counted(feed.every, 'subject')}."
        )
    if section.auc_futility_below is not None:
        yield f"At the first interim review, a primary AUC below {section.auc_futility_below:g} suggests futility."
    if change := section.threshold_change:
        yield (
            f"At the first interim review, the threshold with {_OPTIMA[change.optimum]} is proposed if a restart with "
            "the remaining subjects has more power than going on, or one at the full size more than "
            f"{100 * change.margin:g} points more. The restarted trial has {_SIZES[change.size]}, and leaves out the "
            "subjects so far. Efficacy is tested at that review only if the guideline keeps the thresholds."
        )
    if rule := section.promising_zone:
        which = "the lower conditional power lies" if rule.judged_on == "lower" else "both conditional powers lie"
        futility = (
            f" Either below {stated_percent(rule.futility_below)} suggests futility." if rule.futility_below else ""
        )
        yield (
            f"At the last interim review, if {which} between {stated_percent(rule.zone[0])} and "
            f"{stated_percent(rule.zone[1])}, the size is raised until both reach {stated_percent(rule.target_power)}: "
            f"by at least {whole(max(rule.min_increase, 1))}, to at most {whole(section.maximum or 0)} subjects in "
            f"all. The final test is then the {rule.test} one.{futility}"
        ) + (f" Raised sizes are multiples of {rule.step:,}." if rule.step > 1 else "")
