"""The sentences that give the estimate and the interval that allow for the looks."""

from collections.abc import Iterator

from app.document.numbers import confidence, span
from app.rules.boundaries.report.detail import rule_scale
from app.rules.boundaries.report.today import Today
from app.stats.estimable import NotEstimable
from app.stats.sequential.inference import Inference
from app.stats.sequential.scales import effect_at


def allowing_for_looks(today: Today) -> Iterator[str]:
    """Yield a sentence with the estimate or interval that allows for the looks.

    Once a bound is crossed the ordinary estimate flatters the result, so the board gets the adjusted one too.
    """
    result, scale = today.result, rule_scale(today.plan, today.rule)
    after, repeated = result.after_stopping, result.repeated.interval
    estimate = None
    if isinstance(after, Inference):
        # The mean rests on the projected looks too, so it goes with the orderings that do.
        estimate = after.median_unbiased if after.ordering == "stage-wise" else result.bias_adjusted_mean
    if isinstance(resized := result.after_resizing, Inference) and isinstance(resized.median_unbiased, float):
        effect = " ".join(filter(None, [scale.write(resized.median_unbiased), scale.unit]))
        yield (
            f"Allowing for the looks and for the choice of size, the {scale.in_a_sentence.name} is {effect} "
            f"(median-unbiased; {confidence(resized.level)} interval {span(resized.interval, scale.write)})."
        )
        yield from _if_the_interval_claims_more(today, resized)
        yield from _if_the_interval_claims_less(today, resized)
    elif isinstance(after, Inference) and isinstance(estimate, float) and len(result.looks) > 1:
        notes = ["median-unbiased" if after.ordering == "stage-wise" else "bias-adjusted mean"]
        notes.append(f"{confidence(after.level)} interval {span(after.interval, scale.write)}")
        if not isinstance(repeated, NotEstimable):
            notes.append(f"repeated interval {span(repeated, scale.write)}")
        effect = " ".join(filter(None, [scale.write(estimate), scale.unit]))
        opening = "Allowing" if result.is_final else "If the trial ends here, then allowing"
        yield f"{opening} for the looks, the {scale.in_a_sentence.name} is {effect} ({'; '.join(notes)})."
        yield from _if_the_interval_claims_more(today, after)
        yield from _if_the_interval_claims_less(today, after)
    elif today.stop and not isinstance(repeated, NotEstimable):
        interval = " ".join(filter(None, [span(repeated, scale.write), scale.unit]))
        yield f"The repeated interval, from those bounds, is {interval}."
        yield from _if_the_interval_claims_less(today, None)


def _if_the_interval_claims_more(today: Today, after: Inference) -> Iterator[str]:
    """Warn of an adjusted interval that shows what the rule has not, as it can after a stop on other grounds."""
    if today.account.rejection or isinstance(after.interval, NotEstimable) or isinstance(today.statistic, NotEstimable):
        return
    null = effect_at(0.0, today.statistic)
    if after.p_benefit < 0.5 and isinstance(null, float) and not after.interval[0] <= null <= after.interval[1]:
        yield (
            f"That {confidence(after.level)} interval excludes {rule_scale(today.plan, today.rule).write(null)}, "
            "but it is not the plan's test, and is no ground for a claim."
        )


def _if_the_interval_claims_less(today: Today, adjusted: Inference | None) -> Iterator[str]:
    """Explain an interval that includes the null although z is past the efficacy bound.

    Wald's can beside a log-rank test. So can one at an even share of alpha, beside the bound for a shared control.
    """
    if isinstance(today.statistic, NotEstimable) or today.rule.effect_scale != "observed" or not today.look.crosses:
        return
    null, intervals = effect_at(0.0, today.statistic), {"repeated": today.result.repeated.interval}
    if adjusted:
        intervals[confidence(adjusted.level)] = adjusted.interval
    for name, interval in intervals.items():
        if isinstance(null, float) and not isinstance(interval, NotEstimable) and interval[0] < null < interval[1]:
            yield (
                f"The {name} interval includes {rule_scale(today.plan, today.rule).write(null)}, although z is past "
                "the bound. The interval and the test are worked out in different ways, and the test decides."
            )
            return
