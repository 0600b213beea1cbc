"""What a test of one rate says today, in sentences."""

from collections.abc import Iterator

from app.document.blocks import Verdict
from app.document.numbers import (
    because,
    chance,
    confidence,
    counted,
    listed,
    out_of,
    p_equals,
    percent,
    span,
    stated_percent,
)
from app.ledger.looks import CountedStage
from app.ledger.state import State
from app.rules.base.outline import PlanOutline
from app.rules.base.report.cautions import Cautions, qualified
from app.rules.base.report.history import amendments_to
from app.rules.base.report.verdicts import TONES
from app.rules.base.report.words import has_ended
from app.rules.one_sample.design.designer import label_of_count
from app.rules.one_sample.design.stages import Staged
from app.rules.one_sample.fields import OneSampleRule
from app.rules.one_sample.judgement.results import OneSampleResult
from app.stats.binary.one_rate import clopper_pearson_interval
from app.stats.estimable import NotEstimable
from app.stats.exact.stages import Stage
from app.stats.sequential.scales import Outcome

_PASSED_OVER = "The stages whose subjects were tested before the hypothesis was amended are not judged again."


def one_sample_verdict(plan: PlanOutline, name: str, result: OneSampleResult, cautions: Cautions) -> Verdict:
    rule, state = plan.rules_of(OneSampleRule)[name], cautions.state
    staged, doubts = Staged.in_plan(plan, rule), cautions.beside([state.drawn_on[name]])
    if rule.alpha and result.error > rule.alpha * (1 + 1e-9) and result.outcome == "efficacy":
        doubts.append(f"The stages' exact type I error is above the plan's {rule.alpha:g}.")
    if result.undated:
        doubts.append(
            f"There is no date of enrolment for {counted(result.undated, 'subject')} with an outcome. Such subjects "
            "come last in the order, and another place could change a stage's result. Ask for the dates: a stage "
            "stands unless the review that judged it is corrected."
        )
    overtaken = _later_stage_that_falls_short(staged, result)
    sentences = [
        *_seen(rule, result, result.is_final or has_ended(state)),
        *_stages(staged, result, has_ended(state)),
        *([_PASSED_OVER] if state.drawn_on[name].is_late and _passes_over_stages(staged, result) else []),
        *_overtaken(staged, result, overtaken),
        *_going_on(staged, result, state),
        *_inference(result, has_ended(state)),
        *amendments_to(state, name),
    ]
    foregone = "continue" if has_ended(state) else _foregone(staged, result)
    if (result.judged or foregone != "continue") and not (result.is_final or has_ended(state)):
        sentences.append(
            "The plan's bounds are open, so a recommendation tells the sponsor on which side the count lies."
        )
    tone, headline = TONES[result.outcome], _headline(rule, staged, result, has_ended(state))
    if foregone != "continue":
        tone, headline = "notice", f"the next stage will cross its {foregone} bound, whatever the remaining outcomes"
    elif overtaken:
        tone, stage = "notice", result.judged[-1].stage
        headline = f"the efficacy bound was crossed at the stage of {stage.n:,}, and that stands"
    elif result.outcome == "efficacy" and not _still_crosses(staged, result):
        tone = "notice"
    return Verdict(
        tone=qualified(tone, doubts),
        headline=f"{label_of_count(plan, rule)}: {headline}",
        sentences=[*sentences, *doubts],
    )


def _still_crosses(staged: Staged, result: OneSampleResult) -> bool:
    """Say whether today's data, which may have been revised, would cross the bound of a stage that was judged."""
    stages = (each.stage for each in result.judged if each.stage.n <= len(result.running))
    today = (
        CountedStage(stage=each, successes=staged.good_count(result.running[each.n - 1], each.n)) for each in stages
    )
    return any(each.outcome == "efficacy" for each in today)


def _later_stage_that_falls_short(staged: Staged, result: OneSampleResult) -> Stage | None:
    """Find the last stage that the data has reached since a success, if its own count would be no success."""
    if result.outcome != "efficacy":
        return None
    reached = [each for each in staged.stages if result.judged[-1].stage.n < each.n <= len(result.running)]
    for stage in reversed(reached):
        outcome = CountedStage(stage=stage, successes=staged.good_count(result.running[stage.n - 1], stage.n)).outcome
        if stage.efficacy is not None or outcome == "futility":
            return None if outcome == "efficacy" else stage
    return None


def _overtaken(staged: Staged, result: OneSampleResult, stage: Stage | None) -> Iterator[str]:
    if stage:
        yield (
            f"The later subjects do not bear it out: the stage of {stage.n:,} would have "
            f"{result.running[stage.n - 1]:,}, where {_bounds(staged, stage)}. A crossing at any one stage decides, "
            "so the verdict and its estimate leave those subjects out."
        )


def _foregone(staged: Staged, result: OneSampleResult) -> Outcome:
    """Return the bound that the outcomes so far force the next stage to cross. The board need not wait for it."""
    counts = result.counts
    if result.outcome != "continue" or result.untested or not result.ahead or counts.n >= result.ahead[0].n:
        return "continue"
    stage, good = result.ahead[0], staged.good_count(counts.events, counts.n)
    worst, best = (CountedStage(stage=stage, successes=good + more).outcome for more in (0, stage.n - counts.n))
    return worst if worst == best else "continue"


def _headline(rule: OneSampleRule, staged: Staged, result: OneSampleResult, is_over: bool) -> str:
    null = stated_percent(rule.null_rate)
    if result.outcome == "efficacy":
        return f"the efficacy bound is crossed, for a rate better than {null}"
    if result.outcome == "futility":
        return "the futility bound is crossed"
    untested = result.untested and f"no {'further ' if result.judged else ''}stage is judged"
    if result.is_final or is_over:
        return f"{untested or 'the efficacy bound is not crossed'}, so a rate better than {null} is not shown"
    if untested or result.judged:
        return untested or "no bound is crossed"
    return f"the {'next' if _passes_over_stages(staged, result) else 'first'} stage has not been reached"


def _passes_over_stages(staged: Staged, result: OneSampleResult) -> bool:
    own = [*(each.stage for each in result.judged), *result.ahead]
    return bool(own) and own[0].n > staged.stages[0].n


def _seen(rule: OneSampleRule, result: OneSampleResult, is_over: bool) -> Iterator[str]:
    counts = result.counts
    if not counts.n:
        yield "No subject has an outcome yet."
        return
    interval = span(clopper_pearson_interval(counts), percent)
    yield (
        f"{'It' if is_over else 'So far it'} is {out_of(counts.events, counts.n)} (ordinary 95% interval {interval})."
    )
    if result.probability is not None:
        predictive = None if is_over else result.predictive
        ahead = "" if predictive is None else f", and that of success at the end is {chance(predictive)}"
        yield f"The probability of beating {stated_percent(rule.null_rate)} is {chance(result.probability, 2)}{ahead}."
        if result.judged and counts.n > result.judged[-1].stage.n:
            yield f"That rests on all {counts.n:,} subjects. The verdict goes by the stage, which counts fewer."


def _stages(staged: Staged, result: OneSampleResult, is_over: bool) -> Iterator[str]:
    if result.judged:
        last = result.judged[-1]
        events, n = staged.good_count(last.successes, last.stage.n), last.stage.n
        yield f"The stage of {n:,} subjects has {events:,}; {_bounds(staged, last.stage)}."
        if result.counts.n > n:
            yield (
                f"It counts the first {n:,} enrolled who have an outcome, and not the {result.counts.n - n:,} "
                "after them."
            )
        if result.passed_over:
            yield (
                f"It passes over {counted(result.passed_over, 'earlier subject')} with no outcome. If one is still to "
                "come, it could change the count, and the stage stands unless this review is corrected."
            )
    for each in result.judged:
        n, then = each.stage.n, staged.good_count(each.successes, each.stage.n)
        if n > len(result.running) or result.running[n - 1] != then:
            now = f"has {result.running[n - 1]:,}" if n <= len(result.running) else "has too few subjects"
            yield f"The stage of {n:,} stands as it was judged, with {then:,}, although today's data {now}."
    if failed := next((each for each in result.judged[:-1] if each.outcome == "futility"), None):
        yield f"The futility bound was first crossed at the stage of {failed.stage.n:,}."
    if result.is_shortened:
        yield "The trial ended short of its last stage, so that bound is set again, to keep the type I error."
    if result.untested:
        yield f"No further stage is judged, because {because(result.untested)}."
    elif result.ahead and result.outcome == "continue" and not is_over:
        yield f"The next stage is at {result.ahead[0].n:,} subjects, where {_bounds(staged, result.ahead[0])}."


def _going_on(staged: Staged, result: OneSampleResult, state: State) -> Iterator[str]:
    if result.outcome == "futility" and not (result.is_final or has_ended(state)):
        yield (
            "Going on would raise the type I error above its level."
            if staged.is_binding
            else "Going on keeps the type I error."
        )


def _bounds(staged: Staged, stage: Stage) -> str:
    bounds = [
        f"{kind} takes {words}" for kind in ("efficacy", "futility") if (words := staged.bound_in_words(stage, kind))
    ]
    return listed(bounds) if bounds else "no bound applies"


def _inference(result: OneSampleResult, is_over: bool) -> Iterator[str]:
    found = result.after_stopping
    if isinstance(found, NotEstimable):
        yield f"An estimate that allows for the stages is not estimable, because {because(found)}."
    elif found:
        opening = "Allowing" if result.is_final or is_over else "If the trial ends here, then allowing"
        yield (
            f"{opening} for the stages, the rate is {percent(found.unbiased)} ({confidence(found.level)} interval "
            f"{span(found.interval, percent)}; one-sided {p_equals(found.p)})."
        )
