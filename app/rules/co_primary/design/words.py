"""A diagnostic plan in tables and in words. Nothing here depends on any data."""

from collections.abc import Iterator, Sequence

from app.document.blocks import Block, Bullets, Column, Table, row, words
from app.document.numbers import counted, p_value, percent, stated_percent, whole, z_value
from app.endpoints.accuracy.fields import MEASURES, threshold_text
from app.language.reviews import PlannedReview
from app.rules.base.bounds import bound_in_words
from app.rules.co_primary.design.schedule import looks_of, pair_design
from app.rules.co_primary.fields import CoPrimaryRule
from app.stats.sequential.boundaries import plan_boundaries

_SCORES = {"highest": "the one that points most to the condition", "mean": "the mean", "first": "the first"}


def design_blocks(
    co_primary: CoPrimaryRule, reviews: Sequence[PlannedReview], beside: Sequence[str]
) -> Iterator[Block]:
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
                *(stated_percent(each.goals.of(measure)) for measure in MEASURES),
            )
            for place, each in enumerate(co_primary.endpoints, start=1)
        ],
    )
    bounds = plan_boundaries(pair_design(co_primary, reviews))
    planned = [reviews[number - 1] for number in looks_of(reviews, set_aside=0, total=reviews[-1].size)]
    looks = zip(planned, bounds.fractions, bounds.efficacy_z, bounds.cumulative_alpha, strict=True)
    yield Table(
        title="The bound of each test, if the reviews fall as planned",
        columns=[words("Review"), *(Column(name=n) for n in ("Subjects", "Information", "Bound on z", "Alpha spent"))],
        rows=[row(r.name, whole(r.size), percent(t), bound_text(z), p_value(alpha)) for r, t, z, alpha in looks],
        notes=["At a review each bound is computed again, from the subjects with, or without, the condition."],
    )
    yield Bullets(items=list(_decisions(co_primary, beside)))


def pairs_in_words(co_primary: CoPrimaryRule, beside: Sequence[str]) -> list[str]:
    readings, bound = co_primary.primary.readings, bound_in_words(co_primary.efficacy)
    is_stated = [each.prevalence is not None for each in co_primary.endpoints]
    source = "stated in the plan, or else that observed" if any(is_stated) else "observed"
    return [
        "A subject counts by the first readings that have a reference label, and has the condition if any of them "
        f"shows it. Of their scores, the subject takes {_SCORES[readings.subject_score]}. Grey readings count "
        f"as {readings.grey_counts_as}. A subject with no label or no score is left out, and counted.",
        "Sensitivity and specificity are each tested by a one-sample score z at a one-sided level of "
        f"{co_primary.alpha:g}, against a bound from {bound}. Information is the number of "
        f"subjects with, or without, the condition; its maximum is the planned size times the share {source}.",
        *_decisions(co_primary, beside),
        "After an early stop, the final analysis includes the overrun, at the level that the spending rule allows for "
        "the new information. Intervals are Wilson's for shares and DeLong's for the AUC.",
    ]


def _decisions(co_primary: CoPrimaryRule, beside: Sequence[str]) -> Iterator[str]:
    yield (
        "A pair crosses when both of its tests do, at the same review. Pairs are tested in a fixed order, and an early "
        f"stop needs {first_pairs(co_primary.early_stop_needs)}."
    )
    if feed := co_primary.prevalence:
        yield (
            f"The first interim review is due when the {stated_percent(feed.confidence)} Wald interval of prevalence "
            f"is at most {100 * feed.width:g} points wide, checked every {counted(feed.every, 'subject')}."
        )
    if co_primary.auc_futility_below is not None:
        yield f"At the first interim review, a primary AUC below {co_primary.auc_futility_below:g} suggests futility."
    yield from beside
    if rule := co_primary.promising_zone:
        which = "the lower conditional power lies" if rule.judged_on == "lower" else "both conditional powers lie"
        futility = (
            f" Either below {stated_percent(rule.futility_below)} suggests futility." if rule.futility_below else ""
        )
        yield (
            f"At the last interim review, if {which} between {stated_percent(rule.zone[0])} and "
            f"{stated_percent(rule.zone[1])}, the size is raised until both reach {stated_percent(rule.target_power)}: "
            f"by at least {whole(max(rule.min_increase, 1))}, to at most {whole(co_primary.maximum or 0)} subjects in "
            f"all. The final test is then the {rule.test} one.{futility}"
        ) + (f" Raised sizes are multiples of {rule.step:,}." if rule.step > 1 else "")


def first_pairs(count: int) -> str:
    return "the primary pair" if count == 1 else f"the first {count} pairs"


def bound_text(bound: float | None) -> str:
    return "none" if bound is None else z_value(bound)
